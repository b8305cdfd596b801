//! The one set of options behind the flags, the URL and the page's API.

mod choices;
mod effective;
mod rules;
mod table;
mod values;

use glam::{DVec3, UVec2};

use crate::error::{Error, Result};
pub use choices::Method;
pub(crate) use choices::{BakeFor, Effect, Filter, Holds, Lighting, PackerChoice, Part, Reuse};
pub(crate) use effective::Effective;
pub(crate) use rules::{MOST_TRACED_SAMPLES, SceneFacts};
pub use table::Settings;
pub(crate) use table::{Cached, InLibrary, MAX_EXTRA_LIGHTS, OPTIONS};
#[cfg(not(target_arch = "wasm32"))]
pub(crate) use table::{MOST_SHADER_BYTES, SettingOption};
use values::Spelled;
pub(crate) use values::{Auto, CameraChoice, Clip, Environment};

impl Settings {
    /// Sets one option. An empty value restores its default; a refused one changes nothing.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        self.set_as(name, name, value)
    }

    /// As [`Settings::set`], but an error calls the option `alias`. Some of the page's settings take another's values.
    pub(crate) fn set_as(&mut self, name: &str, alias: &str, value: &str) -> Result<()> {
        let Some(option) = OPTIONS.iter().find(|option| option.name == name) else {
            let names: Vec<_> = OPTIONS.iter().map(|option| option.name).collect();
            return Err(Error::new(format!(
                "\"{name}\" is not a setting. Use one of: {}.",
                names.join(", ")
            )));
        };
        (option.set)(self, value.trim()).ok_or_else(|| {
            Error::new(format!("{alias} cannot be \"{value:.200}\". Use {}.", (option.values)()))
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

    pub(crate) fn value(&self, name: &str) -> Option<String> {
        (OPTIONS.iter().find(|option| option.name == name)?.get)(self)
    }

    pub(crate) fn frame_size(&self) -> UVec2 {
        self.size.unwrap_or(UVec2::new(1280, 720))
    }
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
    fn each_example_is_a_value_other_than_the_default() {
        for option in OPTIONS {
            let mut settings = Settings::default();
            settings.set(option.name, option.example).unwrap();
            assert!((option.differs)(&settings, &Settings::default()), "{}", option.name);
        }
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
