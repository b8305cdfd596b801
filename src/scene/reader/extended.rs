//! Reads the `KHR_materials_` extensions that add to a material's light.

use glam::{DVec3, Vec2, Vec3};
use serde_json::Value;

use super::document::numbers;
use super::source::Source;
use crate::scene::limits::bounded;
use crate::scene::{Extended, Texture};

/// `None` if they change nothing.
pub(super) fn read(
    source: &Source,
    extensions: &Value,
    mut texture: impl FnMut(&Value) -> Option<Texture>,
) -> Option<Box<Extended>> {
    let of = |name: &str| &extensions[format!("KHR_materials_{name}")];
    let mut extended = factors(of);
    for (map, (name, key)) in Extended::MAPS.into_iter().enumerate() {
        let matters = match name {
            "transmission" | "volume" => extended.transmission > 0.0,
            "sheen" => extended.sheen_color != Vec3::ZERO,
            "clearcoat" => extended.clearcoat > 0.0,
            "iridescence" => extended.iridescence > 0.0,
            "anisotropy" => extended.anisotropy > 0.0,
            _ => true,
        };
        let Some(found) = matters.then(|| texture(&of(name)[key])).flatten() else { continue };
        let found = (found, key.ends_with("ColorTexture"));
        if !extended.textures.contains(&found) && extended.textures.len() < Extended::MOST_TEXTURES {
            extended.textures.push(found.clone());
        }
        extended.maps[map] = extended.textures.iter().position(|other| *other == found);
        if extended.maps[map].is_none() {
            let most = Extended::MOST_TEXTURES;
            source.warn(format!(
                "A material's extensions have more than {most} textures, so its {key} is left out."
            ));
        }
    }
    (extended != Extended::default()).then(|| Box::new(extended))
}

/// An extension whose strength is 0 keeps its defaults, so that the material does not pay for it.
fn factors<'a>(of: impl Fn(&str) -> &'a Value) -> Extended {
    let number =
        |name, key: &str, default: f32| of(name)[key].as_f64().map_or(default, |own| bounded(own as f32));
    let share = |name, key, default| number(name, key, default).clamp(0.0, 1.0);
    let color = |name, key: &str, default| {
        numbers(&of(name)[key]).map_or(default, |own| DVec3::from(own).as_vec3().map(bounded).max(Vec3::ZERO))
    };
    let ior = number("ior", "ior", 1.5);
    let mut own = Extended {
        // The extension's 0 stands for an infinite one.
        ior: if ior == 0.0 { 1e3 } else { ior.clamp(1.0, 1e3) },
        specular: share("specular", "specularFactor", 1.0),
        specular_color: color("specular", "specularColorFactor", Vec3::ONE),
        transmission: share("transmission", "transmissionFactor", 0.0),
        clearcoat: share("clearcoat", "clearcoatFactor", 0.0),
        sheen_color: color("sheen", "sheenColorFactor", Vec3::ZERO).min(Vec3::ONE),
        iridescence: share("iridescence", "iridescenceFactor", 0.0),
        anisotropy: share("anisotropy", "anisotropyStrength", 0.0),
        ..Extended::default()
    };
    if own.transmission > 0.0 {
        own.thickness = number("volume", "thicknessFactor", 0.0).max(0.0);
        let left = color("volume", "attenuationColor", Vec3::ONE).clamp(Vec3::splat(1e-6), Vec3::ONE);
        let distance =
            Some(number("volume", "attenuationDistance", 0.0)).filter(|distance| *distance > 1e-20);
        own.absorption = distance.map_or(Vec3::ZERO, |distance| -left.map(f32::ln) / distance);
    }
    if own.clearcoat > 0.0 {
        own.clearcoat_roughness = share("clearcoat", "clearcoatRoughnessFactor", 0.0);
        own.clearcoat_normal_scale = of("clearcoat")["clearcoatNormalTexture"]["scale"]
            .as_f64()
            .map_or(1.0, |scale| bounded(scale as f32));
    }
    if own.sheen_color != Vec3::ZERO {
        own.sheen_roughness = share("sheen", "sheenRoughnessFactor", 0.0);
    }
    if own.iridescence > 0.0 {
        own.iridescence_ior = number("iridescence", "iridescenceIor", 1.3).clamp(1.0, 10.0);
        let least = number("iridescence", "iridescenceThicknessMinimum", 100.0);
        own.iridescence_thickness =
            Vec2::new(least, number("iridescence", "iridescenceThicknessMaximum", 400.0)).max(Vec2::ZERO);
    }
    if own.anisotropy > 0.0 {
        own.anisotropy_rotation = number("anisotropy", "anisotropyRotation", 0.0);
    }
    own
}
