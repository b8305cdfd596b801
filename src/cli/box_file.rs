//! Reads `width,height` rows, as people and spreadsheets save them.

use glam::UVec2;

use crate::error::{Error, Result};
use crate::layout::standalone::MAX_BOX_SIDE;

pub(super) fn parse(bytes: &[u8]) -> Result<Vec<UVec2>> {
    let text = crate::text::decode(bytes).replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r']));
    let rows: Vec<_> = lines
        .map(|(number, line)| (number, line, cells(line)))
        .filter(|(_, line, cells)| {
            cells.iter().any(|cell| !cell.is_empty())
                // A comment's sign stands apart, unlike that of a spreadsheet's #N/A.
                && line.split_whitespace().next() != Some("#")
                && !line.starts_with("sep=")
        })
        .collect();

    // With a header, the columns may come in any order, among others, and below a title.
    let column = |cells: &[&str], name| cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
    let header = rows.iter().enumerate().find_map(|(index, (_, _, cells))| {
        Some((index + 1, [column(cells, "width")?, column(cells, "height")?], cells.len()))
    });
    let (first_row, columns, width) = header.unwrap_or((0, [0, 1], 2));

    let size = |(number, line, cells): &(u32, &str, Vec<&str>)| {
        let fits = cells.iter().skip(width).all(|cell| cell.is_empty());
        let sides = columns.map(|column| cells.get(column).filter(|_| fits).and_then(|cell| side(cell)));
        let [Some(width), Some(height)] = sides else {
            let shown: String = line.chars().take(60).collect();
            return Err(Error::new(format!(
                "line {number} is \"{shown}\". Write each box as width,height, in whole numbers from 1 to {MAX_BOX_SIDE}."
            )));
        };
        Ok(UVec2::new(width, height))
    };
    rows[first_row..].iter().map(size).collect()
}

fn cells(line: &str) -> Vec<&str> {
    let separator = [';', '\t', '|', ','].into_iter().find(|separator| line.trim().contains(*separator));
    let parts: Vec<_> = separator
        .map_or_else(|| line.split_whitespace().collect(), |separator| line.split(separator).collect());
    parts.into_iter().map(|cell| cell.trim().trim_matches('"').trim()).collect()
}

/// Takes 12, 12.0 and 1.2E+01, but not 1.000, which may mean a thousand.
fn side(cell: &str) -> Option<u32> {
    if cell.contains(['e', 'E']) {
        let side: f64 = cell.replace(',', ".").parse().ok()?;
        return (side.fract() == 0.0 && (1.0..=f64::from(MAX_BOX_SIDE)).contains(&side))
            .then_some(side as u32);
    }
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| cell.strip_suffix(zeros)).unwrap_or(cell);
    whole.parse().ok().filter(|side| (1..=MAX_BOX_SIDE).contains(side))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ways_of_saving_give_the_same_boxes() {
        let utf16: Vec<u8> =
            "\u{feff}width\theight\r\n3\t4\r\n50\t6\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let files: [&[u8]; 7] = [
            b"3,4\n50,6",
            b"\xef\xbb\xbfwidth,height\r\n3,4\r\n\r\n50,6\r\n,\r\n",
            b"sep=;\nMy boxes\nname;Height;Width\na;4,0;3\nb;6;50\n",
            b"# boxes\r\"3\", \"4\"\r50.0,6\r",
            b"3.00E+00;4e0\n5,00E+01;6",
            b"3 4\n 50  6\n",
            &utf16,
        ];
        for file in files {
            assert_eq!(parse(file), Ok(vec![UVec2::new(3, 4), UVec2::new(50, 6)]));
        }
    }

    #[test]
    fn a_bad_row_is_named() {
        for row in
            ["0,4", "-3,4", "3", "3,4,5", "3.5,4", "1.000,4", "3.46E+01,4", "x,y", "#N/A,4", "3,99999999999"]
        {
            let message = parse(format!("width,height\n1,1\n{row}\n").as_bytes()).unwrap_err().to_string();
            assert!(message.contains("line 3") && message.contains(row), "{message}");
        }
    }
}
