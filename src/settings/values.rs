//! The kinds of value that settings have, and how each is read and spelled.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use glam::{DVec3, UVec2, Vec2};

/// A value, or `auto` to leave it to the renderer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Auto<T> {
    Auto,
    Given(T),
}

impl<T> Auto<T> {
    pub(super) fn or(text: &str, parse: fn(&str) -> Option<T>) -> Option<Self> {
        if text == "auto" { Some(Self::Auto) } else { parse(text).map(Self::Given) }
    }

    pub fn given(self) -> Option<T> {
        match self {
            Self::Auto => None,
            Self::Given(value) => Some(value),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Srgb(pub [u8; 3]);

impl Srgb {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let digits = Some(text.strip_prefix('#').unwrap_or(text));
        let digits = digits
            .filter(|digits| digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        let [_, channels @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        Some(Self(channels))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Environment {
    /// The studio for an object, and the sky for a place.
    Auto,
    Sky,
    Studio,
    None,
    /// A path or a URL.
    File(String),
}

impl Environment {
    const NAMED: [(&str, Self); 4] =
        [("auto", Self::Auto), ("sky", Self::Sky), ("studio", Self::Studio), ("none", Self::None)];

    pub(super) fn parse(text: &str) -> Option<Self> {
        let named =
            Self::NAMED.into_iter().find(|(name, _)| *name == text).map(|(_, environment)| environment);
        // A word alone is a misspelt name, not a file.
        named.or_else(|| text.contains(['.', '/', '\\']).then(|| Self::File(text.into())))
    }
}

/// Which camera a view starts from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CameraChoice {
    /// One that frames the whole scene, which is spelled `auto`.
    Outside,
    Inside,
    /// One of the file's.
    File(usize),
}

impl CameraChoice {
    pub(super) fn parse(text: &str) -> Option<Self> {
        match text {
            "auto" => Some(Self::Outside),
            "inside" => Some(Self::Inside),
            _ => text.parse().ok().map(Self::File),
        }
    }
}

/// Which of the file's animations play.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Clip {
    One(usize),
    All,
}

impl Clip {
    pub const FIRST: Self = Self::One(0);

    pub(super) fn parse(text: &str) -> Option<Self> {
        if text == "all" { Some(Self::All) } else { text.parse().ok().map(Self::One) }
    }
}

pub(super) fn within<T: FromStr + PartialOrd>(text: &str, range: RangeInclusive<T>) -> Option<T> {
    text.trim().parse().ok().filter(|value| range.contains(value))
}

pub(super) fn power_of_two(text: &str, range: RangeInclusive<u32>) -> Option<u32> {
    within(text, range).filter(|value| value.is_power_of_two())
}

pub(super) fn switch(text: &str) -> Option<bool> {
    match text {
        "true" | "1" | "on" => Some(true),
        "false" | "0" | "off" => Some(false),
        _ => None,
    }
}

pub(super) fn size(text: &str) -> Option<UVec2> {
    let (width, height) = text.split_once(['x', 'X', '×'])?;
    let size = UVec2::new(within(width, 1..=8192)?, within(height, 1..=8192)?);
    // A claim holds a pixel's index and layer, and needs bits to spare for a distance.
    (size.element_product() <= 1 << 25).then_some(size)
}

pub(super) fn length(text: &str) -> Option<Auto<f32>> {
    // `abs` spells -0 as 0.
    Auto::or(text, |text| within(text, 0.0..=1e12).map(f32::abs))
}

pub(super) fn point(text: &str) -> Option<DVec3> {
    numbers(text, -1e15..=1e15).map(DVec3::from)
}

pub(super) fn numbers<T: FromStr + PartialOrd + Clone, const N: usize>(
    text: &str,
    range: RangeInclusive<T>,
) -> Option<[T; N]> {
    text.split(',').map(|part| within(part, range.clone())).collect::<Option<Vec<T>>>()?.try_into().ok()
}

/// An azimuth and an elevation, in degrees.
pub(super) fn direction(text: &str) -> Option<Vec2> {
    numbers(text, -360.0..=360.0).map(Vec2::from).filter(|angles| angles.y.abs() <= 90.0)
}

pub(super) trait Spelled {
    fn spelled(&self) -> Option<String>;
}

trait Plain: Display {}
impl Plain for bool {}
impl Plain for u32 {}
impl Plain for usize {}
impl Plain for f32 {}
impl Plain for String {}

impl<T: Plain> Spelled for T {
    fn spelled(&self) -> Option<String> {
        Some(self.to_string())
    }
}

impl<T: Spelled> Spelled for Option<T> {
    fn spelled(&self) -> Option<String> {
        self.as_ref()?.spelled()
    }
}

impl Spelled for UVec2 {
    fn spelled(&self) -> Option<String> {
        Some(format!("{}x{}", self.x, self.y))
    }
}

impl Spelled for Vec2 {
    fn spelled(&self) -> Option<String> {
        Some(format!("{},{}", self.x, self.y))
    }
}

impl Spelled for DVec3 {
    fn spelled(&self) -> Option<String> {
        Some(format!("{},{},{}", self.x, self.y, self.z))
    }
}

impl<T: Spelled> Spelled for Auto<T> {
    fn spelled(&self) -> Option<String> {
        match self {
            Self::Auto => Some("auto".into()),
            Self::Given(value) => value.spelled(),
        }
    }
}

impl Spelled for CameraChoice {
    fn spelled(&self) -> Option<String> {
        match self {
            Self::Outside => Some("auto".into()),
            Self::Inside => Some("inside".into()),
            Self::File(index) => index.spelled(),
        }
    }
}

impl Spelled for Clip {
    fn spelled(&self) -> Option<String> {
        match self {
            Self::One(index) => index.spelled(),
            Self::All => Some("all".into()),
        }
    }
}

impl Spelled for Srgb {
    fn spelled(&self) -> Option<String> {
        Some(self.0.map(|channel| format!("{channel:02x}")).concat())
    }
}

impl Spelled for Environment {
    fn spelled(&self) -> Option<String> {
        match self {
            Self::File(name) => Some(name.clone()),
            _ => Self::NAMED.iter().find(|(_, other)| other == self).map(|(name, _)| name.to_string()),
        }
    }
}
