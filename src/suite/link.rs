//! Results in a link's fragment, and reading them from whatever was pasted or dropped.
//!
//! Each result is `r=VERSION.DATA`, and `&` joins several. DATA is base64 for URLs of a checksum, the count of rows, the
//! rows, and then the texts and the other values, each on a line.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use super::plan::{Case, LIGHTS, SIZES, VARIANTS, size_name};
use super::result::{
    About, Check, Course, Ending, Row, SuiteResult, VERSION, check_version, damaged, figure_code, figure_of,
};
use crate::error::{Error, Result};

/// A result's file has about 15 kB.
const MOST_BYTES: usize = 1 << 20;
const ROW_BYTES: usize = 13;
const NO_FIGURE: u16 = u16::MAX;
const ENDINGS: [Ending; 3] = [Ending::Finished, Ending::Cancelled, Ending::Failed];

/// Without the `#`.
pub(crate) fn fragment(results: &[SuiteResult]) -> String {
    Vec::from_iter(
        results.iter().map(|result| format!("r={VERSION}.{}", URL_SAFE_NO_PAD.encode(encoded(result)))),
    )
    .join("&")
}

/// From a result's JSON, or from any text with links in it. An error starts in lower case.
pub(crate) fn read(text: &str) -> Result<Vec<SuiteResult>> {
    if text.len() > MOST_BYTES {
        return Err(Error::new(
            "it is over 1 MiB, which no result is. Give a link, or the JSON file, of the suite.",
        ));
    }
    if text.trim_start().starts_with('{') {
        let json: serde_json::Value =
            serde_json::from_str(text).map_err(|_| damaged("it is not whole JSON"))?;
        check_version(json["suite"].as_u64().ok_or_else(|| {
            Error::new(
                "it is not a result of the suite. Give the file that Save JSON or fastatlas suite writes.",
            )
        })?)?;
        let result: SuiteResult =
            serde_json::from_value(json).map_err(|error| damaged(&format!("{:.80}", error.to_string())))?;
        return Ok(vec![result.completed()?]);
    }
    let is_data = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
    let read_one = |linked: &str| {
        let (version, rest) = linked.split_once('.').unwrap_or_default();
        check_version(version.parse().unwrap_or(0))?;
        let data = URL_SAFE_NO_PAD.decode(rest.split(|letter| !is_data(letter)).next().unwrap_or_default());
        data.ok()
            .and_then(|bytes| decoded(&bytes))
            .ok_or_else(|| damaged("the link is cut short or changed"))?
            .completed()
    };
    // A label in the text around a link may hold anything.
    let is_link =
        |linked: &&str| linked.split_once('.').is_some_and(|(version, _)| version.parse::<u64>().is_ok());
    let results = text
        .split(['#', '&'])
        .skip(1)
        .filter_map(|part| part.strip_prefix("r="))
        .filter(is_link)
        .map(read_one)
        .collect::<Result<Vec<_>>>()?;
    if results.is_empty() {
        Err(Error::new("it holds no result. Give a link from Copy link, or the JSON file of the suite."))
    } else {
        Ok(results)
    }
}

/// FNV-1a.
fn checksum(bytes: &[u8]) -> [u8; 4] {
    bytes
        .iter()
        .fold(0x811c_9dc5_u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
        .to_le_bytes()
}

fn encoded(result: &SuiteResult) -> Vec<u8> {
    let SuiteResult { about, course, rows, .. } = result;
    let mut bytes = vec![rows.len() as u8];
    for row in rows {
        bytes.extend([row.case.level as u8, row.case.variant as u8, row.samples]);
        let figures = [Some(row.ms), Some(row.forward_ms), Some(row.flip), row.spread, row.atlasing_ms];
        bytes.extend(
            figures.into_iter().flat_map(|figure| figure.map_or(NO_FIGURE, figure_code).to_le_bytes()),
        );
    }
    let ending = ENDINGS.iter().position(|ending| *ending == course.ended);
    let numbers = [
        about.triangles,
        about.software.into(),
        about.check.passed.into(),
        about.check.stages.into(),
        result.size_index().unwrap_or(0) as u64,
        course.seconds.into(),
        course.timestamps.into(),
        course.hidden.into(),
        ending.unwrap_or(0) as u64,
    ];
    let texts = [
        &about.product,
        &about.date,
        &about.label,
        &about.adapter,
        &about.browser,
        &about.scene,
        &about.camera,
    ];
    let lines = texts
        .into_iter()
        .cloned()
        .chain([about.check.failure.clone().unwrap_or_default()])
        .chain(numbers.map(|number| number.to_string()));
    bytes.extend(Vec::from_iter(lines).join("\n").bytes());
    [&checksum(&bytes)[..], &bytes].concat()
}

fn decoded(bytes: &[u8]) -> Option<SuiteResult> {
    let (_, rest) = bytes.split_first_chunk().filter(|(sum, rest)| **sum == checksum(rest))?;
    let (&count, rest) = rest.split_first()?;
    let (rows, lines) = rest.split_at_checked(ROW_BYTES * usize::from(count))?;
    let lines = Vec::from_iter(std::str::from_utf8(lines).ok()?.split('\n').map(String::from));
    let (texts, numbers) = lines.split_first_chunk()?;
    let [product, date, label, adapter, browser, scene, camera, failure] = texts.clone();
    let numbers = numbers.iter().map(|number| number.parse().ok()).collect::<Option<Vec<u64>>>()?;
    let [triangles, software, passed, stages, size, seconds, timestamps, hidden, ending] = numbers[..] else {
        return None;
    };
    let size = usize::try_from(size).ok().filter(|size| *size < SIZES.len())?;
    let row = |&[level, variant, samples, ref codes @ ..]: &[u8; ROW_BYTES]| {
        let case = Some(Case { level: level.into(), variant: variant.into() })
            .filter(|case| case.level < LIGHTS.len() && case.variant < VARIANTS.len())?;
        let [ms, forward_ms, flip, spread, atlasing_ms] = std::array::from_fn(|index| {
            Some(u16::from_le_bytes(codes.as_chunks().0[index]))
                .filter(|code| *code != NO_FIGURE)
                .map(figure_of)
        });
        Some(Row {
            settings: case.settings(size),
            ms: ms?,
            forward_ms: forward_ms?,
            spread,
            flip: flip?,
            samples,
            atlasing_ms,
            case,
        })
    };
    let check = Check {
        passed: passed != 0,
        stages: stages as u32,
        failure: Some(failure).filter(|failure| !failure.is_empty()),
    };
    Some(SuiteResult {
        about: About {
            suite: VERSION,
            product,
            date,
            label,
            adapter,
            browser,
            software: software != 0,
            scene,
            triangles,
            camera,
            check,
        },
        course: Course {
            size: size_name(size),
            seconds: seconds as u32,
            timestamps: timestamps != 0,
            hidden: hidden != 0,
            ended: *ENDINGS.get(ending as usize)?,
        },
        verdict: Vec::new(),
        rows: rows.as_chunks().0.iter().map(row).collect::<Option<_>>()?,
    })
}
