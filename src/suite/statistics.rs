//! Medians and spreads, which one disturbed sample does not move.

/// Between the two nearest values. There must be at least one.
fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let [below, above] = [place.floor(), place.ceil()].map(|index| sorted[index as usize]);
    below + place.fract() * (above - below)
}

pub(super) fn median(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| quantile(values, 0.5))
}

/// The interquartile range, as a share of the median. One value has none.
pub(super) fn spread(values: &[f64]) -> Option<f64> {
    (values.len() > 1).then(|| (quantile(values, 0.75) - quantile(values, 0.25)) / quantile(values, 0.5))
}
