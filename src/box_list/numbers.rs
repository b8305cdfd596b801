//! Numbers as they are written around the world. `1.024` is a fraction in one country and 1024 in the next, so
//! the other numbers of the list decide.

/// These only ever separate thousands.
const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Number {
    /// With the decimal mark that its spelling proves, if it does.
    Certain(f64, Option<char>),
    /// One mark with three digits after it. `digits` is the number without that mark.
    Ambiguous { digits: u32, mark: char },
}

impl Number {
    /// `None` unless it is a number of at least 0.
    pub fn parse(cell: &str) -> Option<Self> {
        let cell = cell.strip_suffix("px").unwrap_or(cell).trim_end();
        let cell = cell.strip_prefix('+').unwrap_or(cell);
        let (mantissa, exponent) = cell.split_at(cell.find(['e', 'E']).unwrap_or(cell.len()));
        let Some((whole, fraction)) = mantissa.rsplit_once(['.', ',']) else {
            return Self::certain(&ungrouped(mantissa, &GROUP_MARKS)?, "", exponent, None);
        };
        let mark = char::from(mantissa.as_bytes()[whole.len()]);
        let other = if mark == '.' { ',' } else { '.' };
        if let Some(digits) = ungrouped(mantissa, &[mark]).filter(|_| exponent.is_empty()) {
            return if whole.contains(mark) {
                Self::certain(&digits, "", "", Some(other))
            } else {
                Some(Self::Ambiguous { digits: digits.parse().ok()?, mark })
            };
        }
        let whole = ungrouped(whole, &[other]).or_else(|| ungrouped(whole, &GROUP_MARKS))?;
        Self::certain(&whole, fraction, exponent, Some(mark))
    }

    fn certain(whole: &str, fraction: &str, exponent: &str, mark: Option<char>) -> Option<Self> {
        let value = format!("{whole}.{fraction}{exponent}").parse().ok();
        Some(Self::Certain(value.filter(|value: &f64| value.is_finite())?, mark))
    }
}

/// The digits of `text`, which may have `marks` between its thousands and nothing else.
fn ungrouped(text: &str, marks: &[char]) -> Option<String> {
    let groups = Vec::from_iter(text.split(marks));
    let (first, later) = groups.split_first()?;
    let starts_well = later.is_empty() || ((1..=3).contains(&first.len()) && !first.starts_with('0'));
    let is_grouped = starts_well && later.iter().all(|group| group.len() == 3);
    Some(groups.concat()).filter(|digits| is_grouped && digits.bytes().all(|digit| digit.is_ascii_digit()))
}

/// What a list shows of how it writes numbers.
pub(super) struct Notation {
    decimal_mark: Option<char>,
}

impl Notation {
    /// From each row's separator and numbers.
    pub fn of<'a>(rows: impl Iterator<Item = (u8, &'a [Number])>) -> Self {
        let (mut proven, mut is_fixed_point) = (Vec::new(), true);
        for (separator, numbers) in rows {
            for number in numbers {
                // A program that prints three decimals does so for every number, and puts commas between them.
                is_fixed_point &= separator == b',' && matches!(number, Number::Ambiguous { mark: '.', .. });
                if let Number::Certain(_, Some(mark)) = number
                    && !proven.contains(mark)
                {
                    proven.push(*mark);
                }
            }
        }
        Self {
            decimal_mark: if let [mark] = proven[..] { Some(mark) } else { is_fixed_point.then_some('.') },
        }
    }

    /// The error is the cause and the remedy.
    pub fn value(&self, number: &Number) -> Result<f64, String> {
        match (number, self.decimal_mark) {
            (&Number::Certain(value, _), _) => Ok(value),
            (&Number::Ambiguous { digits, mark }, Some(decimal_mark)) => {
                Ok(f64::from(digits) / if mark == decimal_mark { 1000.0 } else { 1.0 })
            }
            (&Number::Ambiguous { digits, mark }, None) => {
                let written = format!("{}{mark}{:03}", digits / 1000, digits % 1000);
                Err(format!(
                    "{written} may be a fraction, or may mean {digits}. Write {written}0 or {digits}."
                ))
            }
        }
    }
}
