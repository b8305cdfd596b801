//! The values of the settings that are one of a few names.

use super::values::Spelled;

macro_rules! choices {
    ($(#[$meta:meta])* $visibility:vis $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $name { $($(#[$doc])* $variant),+ }

        impl $name {
            pub(super) fn parse(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$variant),)+ _ => None }
            }

            pub(super) fn all() -> String {
                format!("one of {}", [$($text),+].join(", "))
            }
        }

        impl Spelled for $name {
            fn spelled(&self) -> Option<String> {
                Some(match self { $(Self::$variant => $text),+ }.into())
            }
        }
    };
}

choices!(
    /// How a frame is shaded.
    #[non_exhaustive]
    pub Method {
        /// The paper's method.
        FastAtlas = "fastatlas",
        /// The same with tighter boxes, which shades only the texels that pixels read.
        Tight = "tight",
        /// Every pixel, without an atlas.
        Forward = "forward",
        /// `Forward` at the rate times the frame's size, scaled up.
        Upsample = "upsample",
        /// The rival with meshlets for charts.
        Meshlet = "meshlet",
        /// The rival of shading atlas streaming.
        Sas = "sas",
        /// The rival with one atlas for the whole scene.
        Static = "static",
        /// The rival with meshlets that are laid flat once.
        MeshletUv = "meshlet_uv",
        /// The rival without charts: a screen buffer at the rate, with the filter and the history of `Tight`.
        Screen = "screen",
    }
);
choices!(pub(crate) PackerChoice { Auto = "auto", Fold = "fold", Superblock = "superblock" });
choices!(pub(crate) Holds { Color = "color", Light = "light" });
choices!(pub(crate) Lighting { Direct = "direct", Traced = "traced" });
choices!(pub(crate) Part { All = "all", Light = "light", Material = "material" });
choices!(pub(crate) Filter { Edges = "edges", Bilinear = "bilinear" });
choices!(pub(crate) Reuse { Off = "off", Atlas = "atlas", Reproject = "reproject" });
choices!(pub(crate) BakeFor { Auto = "auto", View = "view", Room = "room", Object = "object" });
choices!(pub(crate) Effect { None = "none", Dof = "dof", Foveated = "foveated" });

impl Effect {
    /// How many times smaller an atlas is enough under its blur.
    pub(crate) fn shrink(self) -> u32 {
        match self {
            Self::None => 1,
            Self::Dof => 8,
            Self::Foveated => 4,
        }
    }
}
