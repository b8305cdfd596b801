//! One row for each setting. The struct, its defaults, the flags, the URL's parameters and the help are made from it.

use glam::{DVec3, UVec2, Vec2};

use super::choices::{BakeFor, Effect, Filter, Holds, Lighting, Method, PackerChoice, Part, Reuse};
use super::values::{
    Auto, CameraChoice, Clip, Environment, Spelled, Srgb, direction, length, numbers, point, power_of_two,
    size, switch, within,
};
use InLibrary::{Applies, Ignores, Refuses};

pub(crate) const MAX_EXTRA_LIGHTS: u32 = 1024;
/// A link carries it.
pub(crate) const MOST_SHADER_BYTES: usize = 16_000;

/// Work that outlives a frame, until a setting changes that invalidates it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cached {
    /// The frame that `reuse` draws on.
    KeptFrame,
    /// The atlas of a headbox or of a row of views. Whether the camera has left it is judged apart.
    SharedAtlas,
    /// Whether a change of the time invalidates it depends on the size of the step.
    TracedLight,
    /// The page builds these before a frame, and does not take that frame's time for a typical one.
    Pipelines,
}

const NOTHING: &[Cached] = &[];
const KEPT_FRAME: &[Cached] = &[Cached::KeptFrame];
const PIPELINES: &[Cached] = &[Cached::Pipelines];
const SHADING: &[Cached] = &[Cached::KeptFrame, Cached::SharedAtlas];
const SHADING_AND_LIGHT: &[Cached] = &[Cached::KeptFrame, Cached::SharedAtlas, Cached::TracedLight];
/// Right for most settings: they may change a frame's passes, but not the light in the scene.
const PASSES: &[Cached] = &[Cached::KeptFrame, Cached::SharedAtlas, Cached::Pipelines];
const EVERYTHING: &[Cached] =
    &[Cached::KeptFrame, Cached::SharedAtlas, Cached::TracedLight, Cached::Pipelines];

/// What [`Atlas`](crate::Atlas) does with a setting.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum InLibrary {
    Applies,
    /// It concerns the caller's own scene, camera or lights, or only tunes something that is refused.
    Ignores,
    /// Any value but the default is an error.
    Refuses,
}

pub(crate) struct SettingOption {
    pub name: &'static str,
    pub invalidates: &'static [Cached],
    pub in_library: InLibrary,
    /// A value other than the default. The tests try it together with the other settings.
    #[cfg(test)]
    pub example: &'static str,
    #[cfg(not(target_arch = "wasm32"))]
    pub help: &'static str,
    /// What it takes, in words.
    pub values: fn() -> String,
    pub differs: fn(&Settings, &Settings) -> bool,
    pub(super) get: fn(&Settings) -> Option<String>,
    pub(super) set: fn(&mut Settings, &str) -> Option<()>,
}

macro_rules! options {
    ($($name:ident: $type:ty = $default:expr, $invalidates:ident, $in_library:ident, $example:literal,
        $help:literal, $values:expr, $parse:expr;)+) => {
        /// What to draw and how. Any option is set by the name and value that the command line takes, and the
        /// common ones by a typed method too. A value that is refused changes nothing.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Settings {
            $(pub(crate) $name: $type),+
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($name: $default),+ }
            }
        }

        pub(crate) const OPTIONS: &[SettingOption] = &[$(SettingOption {
            name: stringify!($name),
            invalidates: $invalidates,
            in_library: $in_library,
            #[cfg(test)]
            example: $example,
            #[cfg(not(target_arch = "wasm32"))]
            help: $help,
            values: || $values.into(),
            differs: |first, second| first.$name != second.$name,
            get: |settings| settings.$name.spelled(),
            set: |settings, text| {
                let parse: fn(&str) -> Option<$type> = $parse;
                settings.$name = if text.is_empty() { $default } else { parse(text)? };
                Some(())
            },
        }),+];
    };
}

const SWITCH: &str = "true or false";
const POINT: &str = "three numbers, as in 0,1.5,-2";

// name: type = default, what a change invalidates, what the library does, an example,
//     the help, the values in words, the parser;
options! {
    method: Method = Method::FastAtlas, PASSES, Applies, "tight",
        "How the frame is shaded", Method::all(), Method::parse;
    packer: PackerChoice = PackerChoice::Auto, PASSES, Applies, "superblock",
        "fastatlas and meshlet: how charts are packed", PackerChoice::all(), PackerChoice::parse;
    size: Option<UVec2> = None, PASSES, Ignores, "640x360",
        "The frame's size in pixels", "WIDTHxHEIGHT, each 1 to 8192, at most 7680x4320 in area", |text| size(text).map(Some);
    atlas: u32 = 2048, PASSES, Applies, "512",
        "The atlas's side in texels", "a power of two from 256 to 8192", |text| power_of_two(text, 256..=8192);
    rate: f32 = 1.0, PASSES, Applies, "0.5",
        "Texels a pixel along one axis", "a number from 0.0625 to 2", |text| within(text, 0.0625..=2.0);
    holds: Holds = Holds::Color, PASSES, Applies, "light",
        "What the atlas holds: finished colour, or light that each pixel applies its material to", Holds::all(), Holds::parse;
    lighting: Lighting = Lighting::Direct, PASSES, Refuses, "traced",
        "Light straight from its sources, or traced, with soft shadows and bounces", Lighting::all(), Lighting::parse;
    paths: u32 = 256, PASSES, Ignores, "1",
        "traced: the paths that each sample gathers before it has settled", "a whole number from 1 to 4096", |text| within(text, 1..=4096);
    path_budget: u32 = 1 << 19, NOTHING, Ignores, "4096",
        "traced: about the most paths that one frame follows", "a whole number from 4096 to 16777216", |text| within(text, 1 << 12..=1 << 24);
    shader: Option<String> = None, PASSES, Refuses, "fn shade(at: Point) -> vec3f { return at.light * vec3f(1.0, 0.7, 0.5); }",
        "A shading function of your own", "WGSL of at most 16,000 bytes", |text| (text.len() <= MOST_SHADER_BYTES).then(|| Some(text.into()));
    part: Part = Part::All, PASSES, Refuses, "light",
        "Show the light on plain grey, or the base colour unlit", Part::all(), Part::parse;
    filter: Filter = Filter::Edges, PASSES, Applies, "bilinear",
        "How pixels read the atlas", Filter::all(), Filter::parse;
    scales: u32 = 64, PASSES, Applies, "16",
        "How many candidate scales the packer tries", "16, 32 or 64", |text| power_of_two(text, 16..=64);
    weld: bool = true, PASSES, Ignores, "false",
        "Join triangles by position rather than by vertex index", SWITCH, switch;
    clip: bool = true, PASSES, Applies, "false",
        "Clip triangles against one plane before bounding them", SWITCH, switch;
    pixel_boxes: bool = true, PASSES, Applies, "false",
        "tight: bound visible pixels rather than triangles", SWITCH, switch;
    cell: u32 = 64, PASSES, Applies, "0",
        "tight: the side of the screen cells that cut charts", "0 for none, or a power of two from 16 to 512", |text| power_of_two(text, 16..=512).or(within(text, 0..=0));
    exact_fold: bool = true, PASSES, Applies, "false",
        "tight: end rows exactly and search scales finely", SWITCH, switch;
    sparse: bool = true, PASSES, Applies, "false",
        "tight: shade only the texels that pixels read", SWITCH, switch;
    guided: bool = true, PASSES, Applies, "false",
        "tight: weigh texels by depth and normal", SWITCH, switch;
    mip_bias: f32 = -1.0, PASSES, Applies, "0",
        "Mip levels by which textures are sharpened below the full rate", "a number from -4 to 0", |text| within(text, -4.0..=0.0);
    reuse: Reuse = Reuse::Off, PASSES, Refuses, "atlas",
        "Where pixels that an earlier frame shaded come from", Reuse::all(), Reuse::parse;
    refresh: u32 = 10, PASSES, Ignores, "1",
        "Frames between full shadings under reuse", "a whole number from 1 to 1000", |text| within(text, 1..=1000);
    tint_reused: bool = false, PIPELINES, Ignores, "true",
        "Show the reused pixels in green", SWITCH, switch;
    headbox: Auto<f32> = Auto::Given(0.0), PASSES, Refuses, "1",
        "The side of the cube of eyes that one atlas serves", "0 for none, auto, or a length of at most 1e12 in the scene's units", length;
    headbox_turn: f32 = 5.0, PASSES, Ignores, "20",
        "How far the view may turn in the headbox", "degrees from 0 to 180, which is all around", |text| within(text, 0.0..=180.0);
    views: u32 = 1, PASSES, Refuses, "2",
        "How many views in a row are drawn from one atlas", "a whole number from 1 to 100", |text| within(text, 1..=100);
    baseline: Auto<f32> = Auto::Auto, PASSES, Ignores, "1",
        "The distance between the outer two views", "auto, or a length of at most 1e12 in the scene's units", length;
    bake_for: BakeFor = BakeFor::Auto, NOTHING, Ignores, "object",
        "What a bake holds: one view, a room all around, or an object from all sides", BakeFor::all(), BakeFor::parse;
    frozen_eye: Option<DVec3> = None, PASSES, Refuses, "1,0,3",
        "Make the atlas for this eye, and draw the frame from it without shading more", POINT, |text| point(text).map(Some);
    frozen_target: Option<DVec3> = None, PASSES, Refuses, "9,0,3",
        "What the frozen atlas's camera looks at", POINT, |text| point(text).map(Some);
    effect: Effect = Effect::None, PASSES, Refuses, "foveated",
        "A blur under which a second, smaller atlas is enough", Effect::all(), Effect::parse;
    focus: Vec2 = Vec2::splat(0.5), SHADING, Ignores, "0,0",
        "What is in focus, or where the fovea is", "two fractions of the frame from its top left, as in 0.5,0.5", |text| numbers(text, 0.0..=1.0).map(Vec2::from);
    samples: u32 = 1, PASSES, Refuses, "4",
        "Points a pixel at which visibility is found", "1 or 4", |text| within(text, 1..=1).or(within(text, 4..=4));
    environment: Environment = Environment::Auto, EVERYTHING, Ignores, "studio",
        "The light from all around", "auto, sky, studio, none, or the path or URL of an .hdr, .exr, .jpg or .png", Environment::parse;
    sun: bool = true, EVERYTHING, Ignores, "false",
        "Add a sun to a scene that has none", SWITCH, switch;
    sun_from: Option<Vec2> = None, SHADING_AND_LIGHT, Ignores, "0,20",
        "Where the added sun stands", "an azimuth from +Z toward +X of -360 to 360 degrees and an elevation of -90 to 90, as in 75,59", |text| direction(text).map(Some);
    exposure: Auto<f32> = Auto::Auto, SHADING_AND_LIGHT, Ignores, "-1",
        "How bright the picture is", "auto, or stops from -30 to 30", |text| Auto::or(text, |text| within(text, -30.0..=30.0));
    background: Auto<Srgb> = Auto::Auto, PASSES, Ignores, "808080",
        "What shows behind the scene", "auto, or an sRGB colour, as in 808080", |text| Auto::or(text, Srgb::parse);
    variant: Option<String> = None, PASSES, Ignores, "0",
        "Which of the file's material variants is drawn", "its name, or its number from 0", |text| Some(Some(text.into()));
    camera: Option<CameraChoice> = None, KEPT_FRAME, Ignores, "auto",
        "Which camera to start from", "auto to frame the scene, inside for a view from within it, or the number of one of the file's, counted from 0", |text| CameraChoice::parse(text).map(Some);
    eye: Option<DVec3> = None, NOTHING, Ignores, "0,1,2",
        "Where the camera is", POINT, |text| point(text).map(Some);
    target: Option<DVec3> = None, NOTHING, Ignores, "1,0,0",
        "What the camera looks at", POINT, |text| point(text).map(Some);
    fov: Option<f32> = None, KEPT_FRAME, Ignores, "45",
        "The vertical field of view in degrees", "a number from 1 to 170", |text| within(text, 1.0..=170.0).map(Some);
    lights: u32 = 0, EVERYTHING, Ignores, "2",
        "Extra point lights", "a whole number from 0 to 1024", |text| within(text, 0..=MAX_EXTRA_LIGHTS);
    animation: Option<Clip> = None, EVERYTHING, Ignores, "all",
        "Which of the file's animations plays", "all, or a whole number, counted from 0", |text| Clip::parse(text).map(Some);
    time: f32 = 0.0, SHADING, Ignores, "1",
        "Animation time in seconds", "a number from 0 to 1000000", |text| within(text, 0.0..=1e6);
    texture_budget: Option<u32> = None, PASSES, Ignores, "50",
        "The most GPU memory that the scene's textures may take, in MB", "a whole number from 1 to 16000", |text| within(text, 1..=16_000).map(Some);
}
