//! Sorts results into groups that can be compared, and gives the page what it plots.

use serde::Serialize;

use super::plan::{Family, LIGHTS};
use super::result::{About, SuiteResult};
use super::verdict::MOST_ERROR;

pub(super) const FAMILIES: [(Family, &str); 5] = [
    (Family::Forward, "Forward"),
    (Family::Upsample, "Upsample"),
    (Family::Screen, "Screen buffer"),
    (Family::Atlas, "Atlas"),
    (Family::Headbox, "In a headbox"),
];

#[derive(Serialize)]
pub(crate) struct Comparison {
    most_error: f64,
    families: [(Family, &'static str); 5],
    pub groups: Vec<Group>,
}

#[derive(Serialize)]
pub(crate) struct Group {
    /// Why it is kept apart from the first group. That one has none.
    pub reason: String,
    pub members: Vec<Member>,
}

#[derive(Serialize)]
pub(crate) struct Member {
    /// Among the results that were given.
    pub index: usize,
    title: String,
    answer: String,
    points: Vec<Point>,
}

/// One for each row, in their order.
#[derive(Serialize)]
struct Point {
    name: &'static str,
    family: Family,
    lights: u32,
    /// Of its time to forward rendering's.
    ratio: f64,
    /// Whether it is the quickest of its family within the error.
    is_best: bool,
}

/// Devices draw at sizes of their own, which is no reason: a chart shows ratios to forward rendering.
fn difference(own: &About, other: &About) -> Option<&'static str> {
    let differences = [
        (
            own.check.passed != other.check.passed,
            if own.check.passed {
                "These devices passed the check."
            } else {
                "These devices did not pass the check."
            },
        ),
        (
            own.software != other.software,
            if own.software {
                "These are software adapters, which say nothing about a GPU."
            } else {
                "These are real GPUs, and not software adapters."
            },
        ),
        ((&own.scene, own.triangles) != (&other.scene, other.triangles), "These measured another scene."),
        (own.camera != other.camera, "These measured another view of the scene."),
        (own.product != other.product, "These come from another version of FastAtlas."),
    ];
    differences.into_iter().find(|(differs, _)| *differs).map(|(_, reason)| reason)
}

pub(crate) fn compare(results: &[SuiteResult]) -> Comparison {
    let mut groups = Vec::<Group>::new();
    for (index, result) in results.iter().enumerate() {
        let point = |row: &super::result::Row| Point {
            name: row.case.name(),
            family: row.case.family(),
            lights: LIGHTS[row.case.level],
            ratio: row.ratio(),
            is_best: result.quickest(row.case.level, row.case.family()) == Some(row),
        };
        let member = Member {
            index,
            title: result.title(),
            answer: result.answer(),
            points: result.rows.iter().map(point).collect(),
        };
        match groups
            .iter_mut()
            .find(|group| difference(&result.about, &results[group.members[0].index].about).is_none())
        {
            Some(group) => group.members.push(member),
            None => groups.push(Group {
                reason: difference(&result.about, &results[0].about).unwrap_or_default().into(),
                members: vec![member],
            }),
        }
    }
    Comparison { most_error: MOST_ERROR, families: FAMILIES, groups }
}
