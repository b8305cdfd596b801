//! The formats that the command writes, and the extensions that ask for them.

use std::fmt;
use std::path::Path;

use crate::cli::console;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::cli) enum Format {
    Png,
    Jpeg,
    WebP,
    Json,
    Glb,
    Gltf,
    Html,
    Svg,
}

impl Format {
    /// The one of `formats` that the extension names, or else the first, with a warning if there is an extension.
    pub(super) fn chosen(path: &Path, formats: &[Self]) -> Self {
        let named = formats.iter().find(|format| format.is_named_by(path));
        if let (None, Some(extension)) = (named, path.extension()) {
            let known = Vec::from_iter(formats.iter().map(|format| format!(".{}", format.extensions()[0])));
            console::warn(&format!(
                "{} is written as {}, although its name ends in .{}. End the name in {}.",
                path.display(),
                formats[0],
                extension.display(),
                known.join(" or ")
            ));
        }
        *named.unwrap_or(&formats[0])
    }

    pub fn is_named_by(self, path: &Path) -> bool {
        path.extension()
            .is_some_and(|given| self.extensions().iter().any(|own| given.eq_ignore_ascii_case(own)))
    }

    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::Json | Self::Gltf | Self::Html | Self::Svg)
    }

    /// The usual one comes first.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Png => &["png"],
            Self::Jpeg => &["jpg", "jpeg"],
            Self::WebP => &["webp"],
            Self::Json => &["json", "txt", "log"],
            Self::Glb => &["glb"],
            Self::Gltf => &["gltf"],
            Self::Html => &["html", "htm"],
            Self::Svg => &["svg"],
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Png => "PNG",
            Self::Jpeg => "JPEG",
            Self::WebP => "WebP",
            Self::Json => "JSON",
            Self::Glb => "GLB",
            Self::Gltf => "glTF",
            Self::Html => "HTML",
            Self::Svg => "SVG",
        })
    }
}
