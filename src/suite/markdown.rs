//! A result as a few lines for a chat or a bug report.

use super::comparing::FAMILIES;
use super::link;
use super::plan::LIGHTS;
use super::result::SuiteResult;
use super::verdict::{MOST_ERROR, rounded};

/// A code span, which no renderer turns into a link, a mention or a tag.
fn literal(text: &str) -> String {
    format!("`{}`", text.replace('`', "'"))
}

/// `page` is the address of `suite.html`.
pub(crate) fn markdown(result: &SuiteResult, page: &str) -> String {
    let SuiteResult { about, course, verdict, .. } = result;
    let label = if about.label.is_empty() { String::new() } else { format!(": {}", literal(&about.label)) };
    let [adapter, browser, scene] = [&about.adapter, &about.browser, &about.scene].map(|text| literal(text));
    let mut lines = vec![
        format!("**FastAtlas suite**{label}. {scene} at {} on {adapter}, in {browser}.", course.size),
        String::new(),
    ];
    let failure = about.check.failure.as_deref().filter(|failure| !about.check.passed && !failure.is_empty());
    lines.extend(verdict.iter().enumerate().map(|(index, sentence)| match failure.filter(|_| index == 0) {
        Some(failure) => format!(
            "- {}",
            sentence.replacen(&format!("in {failure},"), &format!("in {},", literal(failure)), 1)
        ),
        None => format!("- {sentence}"),
    }));
    if !result.levels().is_empty() {
        lines.push(format!("\nThe quickest of each kind within a FLIP error of {MOST_ERROR}, in ms:\n"));
        lines.push(format!(
            "| Lights | {} |\n|---{}|",
            FAMILIES.map(|(_, name)| name).join(" | "),
            "|---".repeat(FAMILIES.len())
        ));
    }
    for level in result.levels() {
        let cells = FAMILIES
            .map(|(family, _)| result.quickest(level, family).map_or("–".into(), |row| rounded(row.ms)));
        lines.push(format!("| {} | {} |", LIGHTS[level], cells.join(" | ")));
    }
    lines.push(format!("\n[All figures]({page}#{})", link::fragment(std::slice::from_ref(result))));
    lines.join("\n")
}
