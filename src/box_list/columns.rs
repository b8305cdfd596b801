//! Finds the columns in a header, and reads a row by them.

use super::cells::{Cells, Splitter};
use super::numbers::Number;

// Titles in lower case, with the most telling first.
const WIDTH: [&str; 2] = ["width", "w"];
const HEIGHT: [&str; 2] = ["height", "h"];
const QUANTITY: [&str; 7] = ["quantity", "qty", "copies", "count", "pieces", "pcs", "demand"];
const NAME: [&str; 7] = ["name", "label", "filename", "file", "sprite", "glyph", "id"];

pub(super) struct Columns {
    pub separator: u8,
    /// Whether the header has the very words `width` and `height`.
    pub is_spelled_out: bool,
    sides: [usize; 2],
    quantity: Option<usize>,
    name: Option<usize>,
    count: usize,
    /// Whether a row may be one quoted cell with empty ones after it, as when a spreadsheet did not split it.
    may_be_wrapped: bool,
}

pub(super) struct Row {
    pub sides: [Number; 2],
    /// The cell, unless it is empty.
    pub quantity: Option<String>,
    pub name: Option<String>,
    pub separator: u8,
    /// Whether a separator in its name may have pushed its sides to the right.
    pub is_shifted: bool,
}

impl Columns {
    /// `None` unless `line` names the width and the height.
    pub fn of_header(splitter: &mut Splitter, line: &str) -> Option<Self> {
        let own = splitter.split_at_own(line);
        if let Some(inner) = wrapped(&own) {
            return Some(Self { may_be_wrapped: true, ..Self::titled(&splitter.split_at_own(inner))? });
        }
        Self::titled(&own).or_else(|| Self::titled(&splitter.split(line, b',')))
    }

    /// The width and the height, after a name if the `first` row starts with one.
    pub fn without_header(splitter: &mut Splitter, first: &str) -> Self {
        let plain = Self {
            separator: b',',
            is_spelled_out: false,
            sides: [0, 1],
            quantity: None,
            name: None,
            count: 2,
            may_be_wrapped: true,
        };
        let named = Self { sides: [1, 2], name: Some(0), count: 3, may_be_wrapped: false, ..plain };
        let name = named.row(splitter, first).and_then(|row| row.name);
        // Three numbers could as well be a width, a height and a quantity, and #N/A stands for a number.
        let is_name = |name: String| {
            name.contains(char::is_alphabetic) && !name.starts_with('#') && Number::parse(&name).is_none()
        };
        if name.is_some_and(is_name) && plain.row(splitter, first).is_none() { named } else { plain }
    }

    fn titled(Cells { texts, separator }: &Cells) -> Option<Self> {
        let exact = |title: &str| texts.iter().position(|text| text.eq_ignore_ascii_case(title));
        let column = |titles: &[&str]| {
            let with_unit = |title: &str| texts.iter().position(|text| without_unit(text) == title);
            titles.iter().find_map(|title| exact(title).or_else(|| with_unit(title)))
        };
        let (sides, quantity) = ([column(&WIDTH)?, column(&HEIGHT)?], column(&QUANTITY));
        let is_first_free = !sides.contains(&0) && quantity != Some(0);
        Some(Self {
            separator: *separator,
            is_spelled_out: exact(WIDTH[0]).and(exact(HEIGHT[0])).is_some(),
            sides,
            quantity,
            name: column(&NAME).or(is_first_free.then_some(0)),
            count: texts.len(),
            may_be_wrapped: false,
        })
    }

    /// `None` unless `text` is a box.
    pub fn row(&self, splitter: &mut Splitter, text: &str) -> Option<Row> {
        self.read(&splitter.split(text, self.separator)).or_else(|| {
            let own = splitter.split_at_own(text);
            match wrapped(&own).filter(|_| self.may_be_wrapped || own.texts.len() == 1) {
                Some(inner) => self.read(&splitter.split_at_own(inner)),
                None => self.read(&own),
            }
        })
    }

    fn read(&self, Cells { texts, separator }: &Cells) -> Option<Row> {
        if texts.iter().skip(self.count).any(|text| !text.is_empty()) {
            return None;
        }
        let number = |column: usize| Number::parse(texts.get(column)?);
        let text = |column: Option<usize>| texts.get(column?).filter(|text| !text.is_empty()).cloned();
        let [first, last] = [self.sides[0].min(self.sides[1]), self.sides[0].max(self.sides[1])];
        Some(Row {
            sides: [number(self.sides[0])?, number(self.sides[1])?],
            quantity: text(self.quantity),
            name: text(self.name),
            separator: *separator,
            is_shifted: texts.len() > self.count && first > 0 && number(last + 1).is_some(),
        })
    }
}

/// The first cell, if it is the only one with any text.
fn wrapped(cells: &Cells) -> Option<&str> {
    let (first, others) = cells.texts.split_first()?;
    others.iter().all(String::is_empty).then_some(first)
}

/// In lower case, and without an ending such as that of `Width (mm)` or `width_px`.
fn without_unit(title: &str) -> String {
    let title = title.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let bare = title.strip_suffix("px").or(title.strip_suffix("pixels")).unwrap_or(&title);
    bare.trim_end_matches([' ', '_', '.']).to_owned()
}
