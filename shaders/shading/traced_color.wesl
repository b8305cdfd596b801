// The colour of a sample under traced light. Not in the paper; see docs/traced.md.

import package::gpu::vectors::{PI, unit_or};
import package::gpu_scene::material_sample::{side_of, smooth_normal};
import package::gpu_scene::lights::{daylight, is_light, sample_light, sun_visibility_pcf};
import package::gpu_scene::surface::Surface;
import package::shading::punctual::SPREAD_ROUGHNESS;
import package::shading::lighting::color_under;
import package::shading::point::{ShadingPoint, reflected};
@if(EXTENDED) import package::shading::point::layer_transmittance;
import package::texels::incident_light::luminance;
import package::texels::traced::TracedLight;

// Light starts to count as directional when its mean direction is this long. A uniform sky gives 2/3, give or take
// noise.
const LEAST_FOCUSED = 0.75;
// Keeps ratios of cosines finite where the light grazes.
const GRAZING = 0.05;

// Returns the diffuse part of `reflected`, without its small dependence on the Fresnel term's angle.
fn diffuse_reflected(point: ShadingPoint, to_light: vec3f) -> vec3f {
    var albedo = point.material.diffuse * (1.0 - point.material.dielectric_f0);
    @if(EXTENDED) { albedo *= (1.0 - point.extended.transmission) * layer_transmittance(point).x * layer_transmittance(point).y; }
    return albedo * (saturate(dot(point.material.normal, to_light)) / PI);
}

// Returns the highlights of all punctual lights, without their shadows. A smooth surface shows each light apart, which
// one mean direction cannot hold.
fn punctual_highlights(point: ShadingPoint) -> vec3f {
    var specular = point;
    specular.material.diffuse = vec3f(0.0);
    var sum = vec3f(0.0);
    for (var index = 0u; is_light(index); index++) {
        let light = sample_light(index, point.position);
        sum += reflected(specular, light.to_light) * light.intensity;
    }
    return sum * daylight.exposure;
}

// For light that was traced at a lower rate than the point is shaded at: takes the sun's shadow from its map, where
// that is the sharper of the two.
fn with_mapped_sun(traced: TracedLight, point: ShadingPoint) -> TracedLight {
    var light = traced;
    if light.shadow_map_share > 0.0 {
        // The map leaks light along corners, so it lights a point only if a texel nearby sees the sun too.
        let mapped = sun_visibility_pcf(point.position, point.geometric_normal) * f32(light.sun > 0.0);
        light.sun = mix(light.sun, mapped, light.shadow_map_share);
    }
    return light;
}

// The irradiance is split into one directional light and an ambient term, so that normal maps and highlights respond to
// it.
fn traced_color(surface: Surface, unlit: ShadingPoint, light: TracedLight) -> vec4f {
    var point = unlit;
    let normal = smooth_normal(surface, point.geometric_normal) * side_of(surface);
    let focus = saturate((length(light.direction) - LEAST_FOCUSED) / (1.0 - LEAST_FOCUSED));
    let tilt = (saturate(dot(light.direction, point.material.normal)) + GRAZING) / (saturate(dot(light.direction, normal)) + GRAZING);
    let ambient_radiance = light.irradiance * ((1.0 - focus) * tilt / (PI * daylight.exposure));

    // The specular term reflects the environment as far as that is visible, and the rest of the ambient term. It never
    // reflects more than that term, so a panorama's sun does not shine into its own shadow.
    let sky_share = min(light.sky_visibility, luminance(ambient_radiance) / max(luminance(point.diffuse_ambient), 1e-20));
    point.specular_ambient = max(ambient_radiance - point.diffuse_ambient * sky_share, vec3f(0.0));
    point.specular_sky *= sky_share;
    let per_mirror = 1.0 / max(light.mirror_share, 1e-3);
    point.mirror_share = light.mirror_share;
    point.mirror_sky = daylight.sky * saturate(light.reflected_sky * per_mirror);
    point.mirror_radiance = light.reflection * (per_mirror / daylight.exposure);
    point.diffuse_ambient = ambient_radiance;
    // The rays have found what baked occlusion stands in for.
    point.material.occlusion = 1.0;

    var widened = point;
    widened.material.roughness = sqrt(mix(point.material.roughness * point.material.roughness, 1.0, SPREAD_ROUGHNESS * (1.0 - focus)));
    let toward = unit_or(light.direction, normal);
    let intensity = light.irradiance * (focus / max(dot(toward, normal), GRAZING));
    var direct = reflected(widened, toward) * intensity;
    if light.mirror_share > 0.0 {
        // The traced shadow scales the exact highlights, as in the ratio estimator of Heitz et al. (2018).
        let highlights = punctual_highlights(point) * saturate(light.light_visibility * per_mirror);
        direct = mix(direct, diffuse_reflected(point, toward) * intensity + highlights, light.mirror_share);
    }
    return color_under(point, direct, light.sun);
}
