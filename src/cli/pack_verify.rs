//! `fastatlas pack --verify`: checks a layout that someone else's packer has made.

use std::ops::Range;

use glam::{UVec2, Vec2Swizzles};
use serde_json::Value;

use crate::box_list::{BoxList, ListedBox};
use crate::error::{Error, Result};
use crate::packed_boxes::PackedBox;
use crate::twins::pack::GUTTERS;

const FORM: &str =
    r#"Write it as {"scale": 1, "boxes": [{"x": 0, "y": 0, "width": 3, "height": 3, "rotated": false}]}."#;

/// Returns the layout's scale. An error starts in lower case, so that the file's name can go before it.
pub(super) fn verify(bytes: &[u8], list: &BoxList, side: u32) -> Result<f64> {
    let layout: Value = serde_json::from_str(&crate::text::decode(bytes))
        .map_err(|error| Error::new(format!("it is not JSON: {error}. {FORM}")))?;
    let (Some(scale), Some(boxes)) =
        (layout["scale"].as_f64().filter(|scale| *scale > 0.0), layout["boxes"].as_array())
    else {
        return Err(Error::new(format!("it needs a scale above 0, and a list of boxes. {FORM}")));
    };
    if boxes.len() != list.boxes.len() {
        let (placed, listed) = (boxes.len(), list.boxes.len());
        return Err(Error::new(format!(
            "it has {placed} boxes, and the list has {listed}. Give one for each, in the list's order."
        )));
    }
    let (mut taken, mut placed) = (vec![false; (side * side) as usize], Vec::<PackedBox>::new());
    for (index, (json, ListedBox { size, name, line })) in boxes.iter().zip(&list.boxes).enumerate() {
        let name = name.as_ref().map_or(String::new(), |name| format!("\"{name:.60}\", "));
        let wrong =
            |cause: String| Error::new(format!("box {index} ({name}on line {line} of the list) {cause}"));
        let own = read_box(json).ok_or_else(|| {
            wrong(format!("needs an x, a y, a width and a height in whole texels from 0. {FORM}"))
        })?;
        let needed = needed_size(if own.rotated { size.yx() } else { *size }, scale);
        if own.width < needed.x || own.height < needed.y {
            let (found, turned) =
                (format!("{}x{}", own.width, own.height), if own.rotated { ", turned" } else { "" });
            return Err(wrong(format!(
                "is {found}, but at a scale of {scale}{turned} it needs {}x{}. Round each side up, and add 2 for the gutters.",
                needed.x, needed.y
            )));
        }
        let [columns, rows] = spans(&own);
        if columns.end.max(rows.end) > side as usize {
            return Err(wrong(format!(
                "reaches ({}, {}), outside an atlas of {side}. Move it, or name the right side with --atlas.",
                columns.end, rows.end
            )));
        }
        for row in rows {
            let texels = &mut taken[row * side as usize..][columns.clone()];
            if let Some(column) = texels.iter().position(|&texel| texel).map(|offset| columns.start + offset)
            {
                let holds =
                    |other: &PackedBox| spans(other)[0].contains(&column) && spans(other)[1].contains(&row);
                let other = placed.iter().position(holds).expect("a box has taken the texel");
                return Err(wrong(format!("overlaps box {other} at ({column}, {row}). Move one of them.")));
            }
            texels.fill(true);
        }
        placed.push(own);
    }
    Ok(scale)
}

/// Many programs write a whole number as 3.0, and leave out a `rotated` that is false.
fn read_box(json: &Value) -> Option<PackedBox> {
    let whole = |name| {
        json[name]
            .as_f64()
            .filter(|number| number.fract() == 0.0 && (0.0..1e9).contains(number))
            .map(|number| number as u32)
    };
    let rotated = json["rotated"] == true || json["rotated"] == 1;
    Some(PackedBox {
        x: whole("x")?,
        y: whole("y")?,
        width: whole("width")?,
        height: whole("height")?,
        rotated,
    })
}

fn needed_size(size: UVec2, scale: f64) -> UVec2 {
    // A float's error, as in 10 times 0.7, must not ask for another texel.
    let scaled =
        |side: u32| ((f64::from(side) * scale * (1.0 - 1e-12)).ceil() as u32).saturating_add(GUTTERS);
    if size.min_element() == 0 { UVec2::ZERO } else { size.map(scaled) }
}

/// Its columns and its rows.
fn spans(placed: &PackedBox) -> [Range<usize>; 2] {
    [(placed.x, placed.width), (placed.y, placed.height)]
        .map(|(start, length)| start as usize..(start + length) as usize)
}
