//! The one set of options behind the flags, the URL and the page's API.

mod rules;
mod values;

use glam::{DVec3, UVec2, Vec2};

use crate::error::{Error, Result};
pub(crate) use rules::{Effective, MOST_TRACED_SAMPLES, SceneFacts};
pub(crate) use values::{Auto, Environment, Srgb};
use values::{Spelled, length, numbers, point, power_of_two, size, switch, within};

/// What to draw and how. Any option is set by the name and value that the command line takes, and the
/// common ones by a typed method too. A value that is refused changes nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) packer: PackerChoice,
    pub(crate) size: Option<UVec2>,
    pub(crate) atlas: u32,
    pub(crate) rate: f32,
    pub(crate) holds: Holds,
    pub(crate) lighting: Lighting,
    pub(crate) paths: u32,
    pub(crate) path_budget: u32,
    pub(crate) shader: Option<String>,
    pub(crate) part: Part,
    pub(crate) filter: Filter,
    pub(crate) scales: u32,
    pub(crate) weld: bool,
    pub(crate) clip: bool,
    pub(crate) pixel_boxes: bool,
    pub(crate) cell: u32,
    pub(crate) exact_fold: bool,
    pub(crate) sparse: bool,
    pub(crate) guided: bool,
    pub(crate) mip_bias: f32,
    pub(crate) reuse: Reuse,
    pub(crate) refresh: u32,
    pub(crate) tint_reused: bool,
    pub(crate) headbox: Auto<f32>,
    pub(crate) headbox_turn: f32,
    pub(crate) views: u32,
    pub(crate) baseline: Auto<f32>,
    pub(crate) frozen_eye: Option<DVec3>,
    pub(crate) frozen_target: Option<DVec3>,
    pub(crate) effect: Effect,
    pub(crate) focus: Vec2,
    pub(crate) samples: u32,
    pub(crate) environment: Environment,
    pub(crate) sun: bool,
    pub(crate) exposure: Auto<f32>,
    pub(crate) background: Auto<Srgb>,
    pub(crate) variant: Option<String>,
    pub(crate) camera: Option<Auto<usize>>,
    pub(crate) eye: Option<DVec3>,
    pub(crate) target: Option<DVec3>,
    pub(crate) fov: Option<f32>,
    pub(crate) lights: u32,
    pub(crate) animation: Option<usize>,
    pub(crate) time: f32,
    pub(crate) texture_budget: Option<u32>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::FastAtlas,
            packer: PackerChoice::Auto,
            size: None,
            atlas: 2048,
            rate: 1.0,
            holds: Holds::Color,
            lighting: Lighting::Direct,
            paths: 256,
            path_budget: 1 << 19,
            shader: None,
            part: Part::All,
            filter: Filter::Edges,
            scales: 64,
            weld: true,
            clip: true,
            pixel_boxes: true,
            cell: 64,
            exact_fold: true,
            sparse: true,
            guided: true,
            mip_bias: -1.0,
            reuse: Reuse::Off,
            refresh: 10,
            tint_reused: false,
            headbox: Auto::Given(0.0),
            headbox_turn: 5.0,
            views: 1,
            baseline: Auto::Auto,
            frozen_eye: None,
            frozen_target: None,
            effect: Effect::None,
            focus: Vec2::splat(0.5),
            samples: 1,
            environment: Environment::Auto,
            sun: true,
            exposure: Auto::Auto,
            background: Auto::Auto,
            variant: None,
            camera: None,
            eye: None,
            target: None,
            fov: None,
            lights: 0,
            animation: None,
            time: 0.0,
            texture_budget: None,
        }
    }
}

impl Settings {
    /// Sets one option. An empty value restores its default; a refused one changes nothing.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let Some(option) = OPTIONS.iter().find(|option| option.name == name) else {
            let names: Vec<_> = OPTIONS.iter().map(|option| option.name).collect();
            return Err(Error::new(format!(
                "\"{name}\" is not a setting. Use one of: {}.",
                names.join(", ")
            )));
        };
        (option.set)(self, value.trim()).ok_or_else(|| {
            Error::new(format!("{name} cannot be \"{value:.200}\". Use {}.", (option.values)()))
        })
    }

    /// Chooses how the frame is shaded.
    pub fn set_method(&mut self, method: Method) {
        self.method = method;
    }

    /// The frame's size in pixels: each side 1 to 8192, and at most 7680x4320 in area.
    pub fn set_size(&mut self, width: u32, height: u32) -> Result<()> {
        self.set_typed("size", UVec2::new(width, height))
    }

    /// The atlas's side in texels: a power of two from 256 to 8192.
    pub fn set_atlas(&mut self, side: u32) -> Result<()> {
        self.set_typed("atlas", side)
    }

    /// Texels a pixel along one axis: 0.0625 to 2.
    pub fn set_rate(&mut self, rate: f32) -> Result<()> {
        self.set_typed("rate", rate)
    }

    /// Where the camera is.
    pub fn set_eye(&mut self, eye: [f64; 3]) -> Result<()> {
        self.set_typed("eye", DVec3::from(eye))
    }

    /// What the camera looks at.
    pub fn set_target(&mut self, target: [f64; 3]) -> Result<()> {
        self.set_typed("target", DVec3::from(target))
    }

    /// The vertical field of view: 1 to 170 degrees.
    pub fn set_fov(&mut self, degrees: f32) -> Result<()> {
        self.set_typed("fov", degrees)
    }

    /// Extra point lights: 0 to 1024.
    pub fn set_lights(&mut self, count: u32) -> Result<()> {
        self.set_typed("lights", count)
    }

    /// The animation's time: 0 to a million seconds.
    pub fn set_time(&mut self, seconds: f32) -> Result<()> {
        self.set_typed("time", seconds)
    }

    /// Through the table, so that each limit is stated once. Numbers read back exactly as they are printed.
    fn set_typed(&mut self, name: &str, value: impl Spelled) -> Result<()> {
        self.set(name, &value.spelled().unwrap_or_default())
    }

    /// Every option that has a value, spelled as [`Settings::set`] takes it.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, String)> {
        OPTIONS.iter().filter_map(|option| Some((option.name, (option.get)(self)?)))
    }

    fn value(&self, name: &str) -> Option<String> {
        (OPTIONS.iter().find(|option| option.name == name)?.get)(self)
    }

    /// Whether light that was traced with `other` still holds.
    pub(crate) fn has_same_light(&self, other: &Self) -> bool {
        OPTIONS.iter().all(|option| !option.resets_light || (option.get)(self) == (option.get)(other))
    }

    pub(crate) fn frame_size(&self) -> UVec2 {
        self.size.unwrap_or(UVec2::new(1280, 720))
    }
}

macro_rules! choices {
    ($(#[$meta:meta])* $visibility:vis $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $name { $($(#[$doc])* $variant),+ }

        impl $name {
            fn parse(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$variant),)+ _ => None }
            }

            fn all() -> String {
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

pub(crate) const MAX_EXTRA_LIGHTS: u32 = 1024;
/// A link carries it.
pub(crate) const MOST_SHADER_BYTES: usize = 16_000;

/// One row of the table that parsing, printing and the command's help are made from.
pub(crate) struct SettingOption {
    pub name: &'static str,
    #[cfg(not(target_arch = "wasm32"))]
    pub help: &'static str,
    pub values: fn() -> String,
    /// Whether a change of it makes traced light start again.
    resets_light: bool,
    get: fn(&Settings) -> Option<String>,
    set: fn(&mut Settings, &str) -> Option<()>,
}

macro_rules! options {
    ($($field:ident $([$resets:ident])?: $help:literal, $values:expr, $parse:expr;)+) => {
        pub(crate) const OPTIONS: &[SettingOption] = &[$(SettingOption {
            name: stringify!($field),
            #[cfg(not(target_arch = "wasm32"))]
            help: $help,
            values: || $values.into(),
            resets_light: !stringify!($($resets)?).is_empty(),
            get: |settings| settings.$field.spelled(),
            set: |settings, text| {
                let parse: fn(&str) -> Option<_> = $parse;
                settings.$field = if text.is_empty() { Settings::default().$field } else { parse(text)? };
                Some(())
            },
        }),+];
    };
}

const SWITCH: &str = "true or false";
const POINT: &str = "three numbers, as in 0,1.5,-2";
const INDEX: &str = "a whole number, counted from 0";

options! {
    method: "How the frame is shaded", Method::all(), Method::parse;
    packer: "fastatlas and meshlet: how charts are packed", PackerChoice::all(), PackerChoice::parse;
    size: "The frame's size in pixels", "WIDTHxHEIGHT, each 1 to 8192, at most 7680x4320 in area", |text| size(text).map(Some);
    atlas: "The atlas's side in texels", "a power of two from 256 to 8192", |text| power_of_two(text, 256..=8192);
    rate: "Texels a pixel along one axis", "a number from 0.0625 to 2", |text| within(text, 0.0625..=2.0);
    holds: "What the atlas holds: finished colour, or light that each pixel applies its material to", Holds::all(), Holds::parse;
    lighting: "Light straight from its sources, or traced, with soft shadows and bounces", Lighting::all(), Lighting::parse;
    paths: "traced: the paths that each sample gathers before it has settled", "a whole number from 1 to 4096", |text| within(text, 1..=4096);
    path_budget: "traced: about the most paths that one frame follows", "a whole number from 4096 to 16777216", |text| within(text, 1 << 12..=1 << 24);
    shader: "A shading function of your own", "WGSL of at most 16,000 bytes", |text| (text.len() <= MOST_SHADER_BYTES).then(|| Some(text.into()));
    part: "Show the light on plain grey, or the base colour unlit", Part::all(), Part::parse;
    filter: "How pixels read the atlas", Filter::all(), Filter::parse;
    scales: "How many candidate scales the packer tries", "16, 32 or 64", |text| power_of_two(text, 16..=64);
    weld: "Join triangles by position rather than by vertex index", SWITCH, switch;
    clip: "Clip triangles against one plane before bounding them", SWITCH, switch;
    pixel_boxes: "tight: bound visible pixels rather than triangles", SWITCH, switch;
    cell: "tight: the side of the screen cells that cut charts", "0 for none, or a power of two from 16 to 512", |text| power_of_two(text, 16..=512).or(within(text, 0..=0));
    exact_fold: "tight: end rows exactly and search scales finely", SWITCH, switch;
    sparse: "tight: shade only the texels that pixels read", SWITCH, switch;
    guided: "tight: weigh texels by depth and normal", SWITCH, switch;
    mip_bias: "Mip levels by which textures are sharpened below the full rate", "a number from -4 to 0", |text| within(text, -4.0..=0.0);
    reuse: "Where pixels that an earlier frame shaded come from", Reuse::all(), Reuse::parse;
    refresh: "Frames between full shadings under reuse", "a whole number from 1 to 1000", |text| within(text, 1..=1000);
    tint_reused: "Show the reused pixels in green", SWITCH, switch;
    headbox: "The side of the cube of eyes that one atlas serves", "0 for none, auto, or a length in the scene's units", length;
    headbox_turn: "How far the view may turn in the headbox", "degrees from 0 to 180, which is all around", |text| within(text, 0.0..=180.0);
    views: "How many parallel views in a row are drawn from one atlas", "a whole number from 1 to 64", |text| within(text, 1..=64);
    baseline: "The distance between the outer two views", "auto, or a length in the scene's units", length;
    frozen_eye: "Make the atlas for this eye, and draw the frame from it without shading more", POINT, |text| point(text).map(Some);
    frozen_target: "What the frozen atlas's camera looks at", POINT, |text| point(text).map(Some);
    effect: "A blur under which a second, smaller atlas is enough", Effect::all(), Effect::parse;
    focus: "What is in focus, or where the fovea is", "two fractions of the frame from its top left, as in 0.5,0.5", |text| numbers(text, 0.0..=1.0).map(Vec2::from);
    samples: "Points a pixel at which visibility is found", "1 or 4", |text| within(text, 1..=1).or(within(text, 4..=4));
    environment [resets_light]: "The light from all around", "auto, sky, studio, none, or the path or URL of an .hdr, .exr, .jpg or .png", Environment::parse;
    sun [resets_light]: "Add a sun to a scene that has none", SWITCH, switch;
    exposure [resets_light]: "How bright the picture is", "auto, or stops from -30 to 30", |text| Auto::or(text, |text| within(text, -30.0..=30.0));
    background: "What shows behind the scene", "auto, or an sRGB colour, as in 808080", |text| Auto::or(text, Srgb::parse);
    variant: "Which of the file's material variants is drawn", "its name, or its number from 0", |text| Some(Some(text.into()));
    camera: "Which of the file's cameras to start from", "auto to frame the scene, or a whole number, counted from 0", |text| Auto::or(text, |text| text.parse().ok()).map(Some);
    eye: "Where the camera is", POINT, |text| point(text).map(Some);
    target: "What the camera looks at", POINT, |text| point(text).map(Some);
    fov: "The vertical field of view in degrees", "a number from 1 to 170", |text| within(text, 1.0..=170.0).map(Some);
    lights [resets_light]: "Extra point lights", "a whole number from 0 to 1024", |text| within(text, 0..=MAX_EXTRA_LIGHTS);
    animation [resets_light]: "Which of the file's animations plays", INDEX, |text| text.parse().ok().map(Some);
    time: "Animation time in seconds", "a number from 0 to 1000000", |text| within(text, 0.0..=1e6);
    texture_budget: "The most GPU memory that the scene's textures may take, in MB", "a whole number from 1 to 16000", |text| within(text, 1..=16_000).map(Some);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_read_back_as_they_were_set() {
        let mut settings = Settings::default();
        for (name, value) in
            [("eye", "-1.5, 2,6378137.125"), ("size", "640x360"), ("clip", "0"), ("rate", ".25")]
        {
            settings.set(name, value).unwrap();
        }
        assert_eq!(settings.eye, Some(DVec3::new(-1.5, 2.0, 6_378_137.125)));
        let mut copy = Settings::default();
        settings.values().for_each(|(name, value)| copy.set(name, &value).unwrap());
        assert_eq!(copy, settings);
    }

    #[test]
    fn typed_setters_keep_the_tables_limits() {
        let (mut typed, mut spelled) = (Settings::default(), Settings::default());
        typed.set_method(Method::Tight);
        let accepted = [
            typed.set_size(640, 360),
            typed.set_atlas(512),
            typed.set_rate(0.1),
            typed.set_eye([0.1, 2.0, -3.0]),
            typed.set_target([1.0, 0.0, 0.0]),
            typed.set_fov(45.0),
            typed.set_lights(7),
            typed.set_time(1.5),
        ];
        assert_eq!(accepted, [const { Ok(()) }; 8]);
        let pairs =
            "method=tight size=640x360 atlas=512 rate=0.1 eye=0.1,2,-3 target=1,0,0 fov=45 lights=7 time=1.5";
        pairs
            .split(' ')
            .filter_map(|pair| pair.split_once('='))
            .for_each(|(name, value)| spelled.set(name, value).unwrap());
        let refused =
            [typed.set_size(0, 1), typed.set_atlas(1000), typed.set_rate(f32::NAN), typed.set_lights(1025)];
        assert!(refused.iter().all(Result::is_err));
        assert_eq!(typed, spelled);
    }

    #[test]
    fn a_refused_value_is_named_and_changes_nothing() {
        let refused = [
            ("atlas", "1000"),
            ("rate", "NaN"),
            ("eye", "1,2"),
            ("eye", "inf,0,0"),
            ("size", "0x10"),
            ("size", "8192x8192"),
            ("method", "best"),
            ("colour", "red"),
        ];
        for (name, value) in refused {
            let mut settings = Settings::default();
            let message = settings.set(name, value).unwrap_err().to_string();
            assert!(message.contains(name) && message.contains("Use "), "{message}");
            assert_eq!(settings, Settings::default());
        }
    }
}
