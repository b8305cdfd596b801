//! Reads a list of boxes from CSV, as programs, people and spreadsheets save it. `docs/command.md` has the format.

mod cells;
mod columns;
mod numbers;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use glam::UVec2;

use crate::error::{Error, Result};
use cells::Splitter;
use columns::{Columns, Row};
use numbers::{Notation, Number};

/// As many as the GPU's packers take.
pub(crate) const MOST_BOXES: u32 = 1 << 18;
const MAX_BOX_SIDE: u32 = 1 << 20;
/// Of one quoted cell. It bounds the search for a closing quote.
const MOST_LINES: usize = 100;
const MOST_SHOWN_LETTERS: usize = 60;

#[derive(Debug, Default)]
pub(crate) struct BoxList {
    /// In the file's order, with each copy of a box listed.
    pub boxes: Vec<ListedBox>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ListedBox {
    /// The box is empty if a side is 0.
    pub size: UVec2,
    /// Copies share it.
    pub name: Option<std::sync::Arc<str>>,
    /// Counted from 1.
    pub line: usize,
}

impl BoxList {
    /// An error starts in lower case, so that the file's name can go before it.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let text = crate::text::decode(bytes).replace("\r\n", "\n");
        let mut reader = Reader { lines: text.split(['\n', '\r']).collect(), ..Reader::default() };
        let rows = reader.rows()?;
        let boxes = reader.boxes(&rows)?;
        Ok(Self { boxes, warnings: reader.warnings() })
    }

    pub fn sizes(&self) -> Vec<UVec2> {
        self.boxes.iter().map(|listed| listed.size).collect()
    }
}

/// Something about a line that its author may not have meant.
#[derive(Clone, Copy, PartialEq)]
enum Doubt {
    Comment,
    AboveHeader,
    ExtraCells,
    Quantity,
    Total,
}

impl Doubt {
    fn cause_and_remedy(self) -> (&'static str, &'static str) {
        match self {
            Self::Comment => ("is left out as a comment", "If it is a box, put its name in quotes"),
            Self::AboveHeader => {
                ("is left out, since it is above the header", "If it is a box, move it down")
            }
            Self::ExtraCells => (
                "has more cells than the header",
                "If its name has a separator in it, put the name in quotes",
            ),
            Self::Quantity => ("has no whole number as its quantity, and counts once", "Write such a number"),
            Self::Total => ("is packed as a box", "If it is a sum, delete it"),
        }
    }
}

#[derive(Default)]
struct Reader<'a> {
    lines: Vec<&'a str>,
    splitter: Splitter,
    /// Each with the index of its first line, and how many lines have it.
    doubts: Vec<(Doubt, usize, usize)>,
}

impl Reader<'_> {
    /// Each row comes with the index of its first line.
    fn rows(&mut self) -> Result<Vec<(usize, Row)>> {
        let (header, mut columns) = match self.header() {
            Some((index, columns)) => (Some(index), columns),
            None => (None, self.guessed_columns()),
        };
        let (mut rows, mut next) = (Vec::new(), 0);
        while let Some(&line) = self.lines.get(next) {
            let index = next;
            next += 1;
            if cells::is_blank(line) {
                continue;
            }
            if is_comment(line) || Some(index) <= header {
                if columns.row(&mut self.splitter, line).is_some() {
                    self.doubt(if is_comment(line) { Doubt::Comment } else { Doubt::AboveHeader }, index);
                }
                continue;
            }
            next = index + self.lines_of_row(index, &columns);
            let text = self.lines[index..next].join("\n");
            match columns.row(&mut self.splitter, &text) {
                Some(_) if rows.len() == MOST_BOXES as usize => return Err(too_many(index)),
                Some(row) => rows.push((index, row)),
                // Files that were joined have a header each.
                None => {
                    columns =
                        Columns::of_header(&mut self.splitter, &text).ok_or_else(|| self.bad_row(index))?
                }
            }
        }
        Ok(rows)
    }

    /// The first line that spells out `width` and `height`, or else the first that abbreviates them.
    fn header(&mut self) -> Option<(usize, Columns)> {
        let mut abbreviated = None;
        let may_be_header = |line: &str| line.contains(['w', 'W']) && !is_comment(line);
        for (index, line) in self.lines.iter().enumerate().filter(|(_, line)| may_be_header(line)) {
            match Columns::of_header(&mut self.splitter, line) {
                Some(columns) if columns.is_spelled_out => return Some((index, columns)),
                columns => abbreviated = abbreviated.or(columns.map(|columns| (index, columns))),
            }
        }
        abbreviated
    }

    fn guessed_columns(&mut self) -> Columns {
        let first = self.lines.iter().find(|line| !cells::is_blank(line) && !is_comment(line));
        Columns::without_header(&mut self.splitter, first.unwrap_or(&""))
    }

    /// More than 1 if a quoted cell has line breaks in it.
    fn lines_of_row(&mut self, index: usize, columns: &Columns) -> usize {
        let lines = &self.lines[index..self.lines.len().min(index + MOST_LINES)];
        if !self.splitter.leaves_quote_open(lines[0], columns.separator) {
            return 1;
        }
        let closing = (1..lines.len()).find(|&later| lines[later].matches('"').count() % 2 == 1);
        // Where all these lines are boxes as they stand, the quotes are strays, such as ditto marks.
        let mut is_box =
            |own: usize| cells::is_blank(lines[own]) || columns.row(&mut self.splitter, lines[own]).is_some();
        closing.filter(|&closing| !(0..=closing).all(&mut is_box)).map_or(1, |closing| closing + 1)
    }

    fn boxes(&mut self, rows: &[(usize, Row)]) -> Result<Vec<ListedBox>> {
        let notation = Notation::of(rows.iter().map(|(_, row)| (row.separator, &row.sides[..])));
        let mut boxes = Vec::new();
        for (index, row) in rows {
            let value =
                |number: &Number| notation.value(number).map_err(|doubt| self.refusal(*index, &doubt));
            let [width, height] = [value(&row.sides[0])?, value(&row.sides[1])?].map(rounded_up);
            if width.max(height) > MAX_BOX_SIDE {
                return Err(self.bad_row(*index));
            }
            let quantity = match &row.quantity {
                Some(cell) => {
                    Number::parse(cell).as_ref().map(value).transpose()?.filter(|count| count.fract() == 0.0)
                }
                None => Some(1.0),
            };
            let copies = quantity.unwrap_or(1.0) as usize;
            if copies > MOST_BOXES as usize - boxes.len() {
                return Err(too_many(*index));
            }
            let name = row.name.as_deref();
            let is_total = name.is_some_and(|name| ["total", "sum"].contains(&name.to_lowercase().as_str()));
            let doubts = [
                (quantity.is_none(), Doubt::Quantity),
                (row.is_shifted, Doubt::ExtraCells),
                (is_total, Doubt::Total),
            ];
            doubts.into_iter().filter(|(holds, _)| *holds).for_each(|(_, doubt)| self.doubt(doubt, *index));
            let listed =
                ListedBox { size: UVec2::new(width, height), name: name.map(Into::into), line: index + 1 };
            boxes.extend(std::iter::repeat_n(listed, copies));
        }
        Ok(boxes)
    }

    fn doubt(&mut self, doubt: Doubt, index: usize) {
        match self.doubts.iter_mut().find(|(known, ..)| *known == doubt) {
            Some((.., count)) => *count += 1,
            None => self.doubts.push((doubt, index, 1)),
        }
    }

    fn warnings(&self) -> Vec<String> {
        let worded = |&(doubt, index, count): &(Doubt, usize, usize)| {
            let (cause, remedy) = doubt.cause_and_remedy();
            let others = if count > 1 { format!(" There are {count} such lines.") } else { String::new() };
            format!("Line {}, \"{}\", {cause}.{others} {remedy}.", index + 1, self.shown(index))
        };
        self.doubts.iter().map(worded).collect()
    }

    fn bad_row(&self, index: usize) -> Error {
        let remedy = format!(
            "Write each box as width,height, in numbers from 0 to {MAX_BOX_SIDE}. With further columns, name them all in a header, and put a name that has a separator in quotes."
        );
        self.refusal(index, &remedy)
    }

    fn refusal(&self, index: usize, remedy: &str) -> Error {
        Error::new(format!("line {} is \"{}\". {remedy}", index + 1, self.shown(index)))
    }

    fn shown(&self, index: usize) -> String {
        self.lines[index].chars().take(MOST_SHOWN_LETTERS).collect()
    }
}

/// A comment's sign stands apart, unlike that of a spreadsheet's #N/A. `sep=` is a hint for Excel.
fn is_comment(line: &str) -> bool {
    line.split_whitespace().next() == Some("#") || line.starts_with("sep=")
}

/// Up, so that the box holds its content, but not for the error of a float such as 30.000000000000004.
fn rounded_up(side: f64) -> u32 {
    (side * (1.0 - 1e-12)).ceil() as u32
}

fn too_many(index: usize) -> Error {
    Error::new(format!(
        "line {} takes the list past the limit of {MOST_BOXES} boxes. Pack fewer at a time.",
        index + 1
    ))
}
