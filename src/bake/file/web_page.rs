//! Writes one HTML file that holds a bake and its player. It is `play.html`, with all that this would fetch put in.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::Value;

const PAGE: &str = include_str!("../../../play.html");
/// `scripts/bundle-player.js` makes it. It is committed, so that building the command needs no npm.
const PLAYER: &str = include_str!("../../../assets/player.js");
const PLAYER_TAG: &str = r#"<script type="module" src="assets/player.js"></script>"#;

/// `glb` is a bake. Returns `None` if it is not.
pub(crate) fn web_page(glb: &[u8], title: &str) -> Option<String> {
    let json_length = u32::from_le_bytes(*glb.get(12..)?.first_chunk()?) as usize;
    let (json, binary) = glb.get(20..)?.split_at_checked(json_length)?;
    let document: Value = serde_json::from_slice(json).ok()?;
    let poster = binary.get(8..8 + document["bufferViews"][0]["byteLength"].as_u64()? as usize)?;
    // Base64 hides a file's repeats from a server's compression, so they are taken out first.
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(glb).ok()?;
    let [poster, packed] = [poster, &packer.finish().ok()?].map(|bytes| BASE64_STANDARD.encode(bytes));

    let (title, credit) =
        (escaped(title), escaped(document["asset"]["copyright"].as_str().unwrap_or_default()));
    let bake = &document["scenes"][0]["extras"]["bake"];
    let (kind, background) = (bake["for"].as_str()?, bake["background"].as_str()?);
    let poster = format!(
        r#"<img id="poster" class="{kind}" alt="{title}" style="background:#{background}" src="data:image/jpeg;base64,{poster}">"#
    );
    let scripts = format!(
        r#"<script type="application/gzip" id="bake">{packed}</script><script type="module">{PLAYER}</script>"#
    );
    let page = PAGE
        .replacen("<title>FastAtlas player</title>", &format!("<title>{title}</title>"), 1)
        .replacen(r#"<main id="player">"#, &format!(r#"<main id="player">{poster}"#), 1)
        .replacen(r#"<footer id="credit">"#, &format!(r#"<footer id="credit">{credit}"#), 1);
    Some(page.replacen(PLAYER_TAG, &scripts, 1))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
