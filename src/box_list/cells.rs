//! Splits a row into cells. Lists that were pasted together may have another separator in each row.

use std::collections::BTreeMap;
use std::io::Cursor;

use csv::{ByteRecord, Position, Reader, ReaderBuilder};

/// A row that has several of these is split at the first, since names and decimal fractions have the later ones.
const SEPARATORS: [u8; 4] = *b";\t|,";
/// Stands for any run of white space.
const SPACE: u8 = b' ';

pub(super) struct Cells {
    /// Without the blanks and the quotes around them.
    pub texts: Vec<String>,
    pub separator: u8,
}

/// Keeps a parser for each separator, since making one takes far longer than reading a row.
#[derive(Default)]
pub(super) struct Splitter(BTreeMap<u8, Reader<Cursor<Vec<u8>>>>);

impl Splitter {
    pub fn split(&mut self, row: &str, separator: u8) -> Cells {
        // A quote that is never closed quotes nothing.
        let texts = self.parse(row, separator).or_else(|| self.parse(&row.replace('"', ""), separator));
        let trimmed = |text: &String| text.trim().trim_matches('"').trim().to_owned();
        Cells { texts: texts.unwrap_or_default().iter().map(trimmed).collect(), separator }
    }

    /// At the separator that the row itself suggests.
    pub fn split_at_own(&mut self, row: &str) -> Cells {
        let present = SEPARATORS.into_iter().filter(|&separator| row.trim().contains(char::from(separator)));
        let cells = present.map(|separator| self.split(row, separator)).find(|cells| cells.texts.len() > 1);
        cells.unwrap_or_else(|| self.split(row, SPACE))
    }

    pub fn leaves_quote_open(&mut self, line: &str, separator: u8) -> bool {
        line.contains('"') && self.parse(line, separator).is_none()
    }

    /// `None` unless the row is one whole record.
    fn parse(&mut self, row: &str, separator: u8) -> Option<Vec<String>> {
        let reader = self.0.entry(separator).or_insert_with(|| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(separator).has_headers(false).flexible(true).from_reader(Cursor::default())
        });
        // The record must end at the first of these line breaks. An open quote takes in the second too.
        let input = tightened(row, separator) + "\n\n";
        let end = input.len() as u64 - 1;
        *reader.get_mut() = Cursor::new(input.into_bytes());
        let mut record = ByteRecord::new();
        reader.seek_raw(std::io::SeekFrom::Start(0), Position::new()).ok()?;
        reader.read_byte_record(&mut record).ok()?;
        let texts = record.iter().map(|cell| String::from_utf8_lossy(cell).into_owned());
        (reader.position().byte() == end).then(|| texts.collect())
    }
}

/// Without blanks after the separators, since CSV heeds a quote only at the very start of a cell.
fn tightened(row: &str, separator: u8) -> String {
    if separator == SPACE {
        return Vec::from_iter(row.split_whitespace()).join(" ");
    }
    let separator = char::from(separator);
    Vec::from_iter(row.split(separator).map(|part| part.trim_start_matches([' ', '\t'])))
        .join(&separator.to_string())
}

/// Spreadsheets save an empty row as its separators alone.
pub(super) fn is_blank(line: &str) -> bool {
    line.chars()
        .all(|letter| letter.is_whitespace() || letter == '"' || SEPARATORS.map(char::from).contains(&letter))
}
