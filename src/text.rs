//! Text files, in the encodings that editors and spreadsheets save.

use std::borrow::Cow;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Stray bytes count as Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>()).into()
    };
    match bytes {
        [0xff, 0xfe, text @ ..] | text @ [1..=0x7f, 0, ..] => utf16(text, u16::from_le_bytes),
        [0xfe, 0xff, text @ ..] | text @ [0, 1..=0x7f, ..] => utf16(text, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, text @ ..] | text => std::str::from_utf8(text)
            .map_or_else(|_| text.utf8_chunks().fold(String::new(), or_latin1).into(), Cow::from),
    }
}

fn or_latin1(mut text: String, chunk: std::str::Utf8Chunk) -> String {
    text += chunk.valid();
    text.extend(chunk.invalid().iter().copied().map(char::from));
    text
}
