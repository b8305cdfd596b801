// Computes the colour of one sample. `shade` evaluates every light there. An atlas of light enters at `color_with`
// instead, and traced light at `color_under`, since both bring a part of the lighting with them.

import package::gpu_scene::lights::{SHADOW_SIDE, sample_light, daylight, is_light, sun_visibility_pcf};
import package::gpu_scene::material::{UNLIT, WORKFLOW, material};
import package::gpu_scene::surface::Surface;
import package::shading::point::{ShadingPoint, geometric_normal_of, ibl_and_emission, reflected, shading_point, toward_eye};
import package::shading::tone::{MATERIAL_ALONE, PART, output_color, output_light};
import package::shading::user_shader::{Point, user_shade};

// Returns the colour, with the alpha for blending. The loop comes last, so that only what `reflected` reads stays in
// registers through it.
fn shade(surface: Surface) -> vec4f {
    let sun = sun_visibility_pcf(surface.position, geometric_normal_of(surface, toward_eye(surface)));
    let point = shading_point(surface);
    let daylit = daylight_on(point, sun);
    var punctual = vec3f(0.0);
    if WORKFLOW != UNLIT {
        for (var index = 0u; is_light(index); index++) {
            let light = sample_light(index, point.position);
            punctual += reflected(point, light.to_light) * light.intensity;
        }
    }
    return displayed(point, daylit + punctual * daylight.exposure, sun);
}

// `punctual` is what the point reflects of the punctual lights, after the exposure.
fn color_with(point: ShadingPoint, punctual: vec3f) -> vec4f {
    return color_under(point, punctual, sun_visibility_pcf(point.position, point.geometric_normal));
}

// `sun` is the sun's visibility, from 0 in shadow to 1.
fn color_under(point: ShadingPoint, punctual: vec3f, sun: f32) -> vec4f {
    return displayed(point, daylight_on(point, sun) + punctual, sun);
}

// What the point reflects of the environment and the sun, and what it emits, after the exposure.
fn daylight_on(point: ShadingPoint, sun: f32) -> vec3f {
    return ibl_and_emission(point) + reflected(point, daylight.toward) * daylight.intensity * sun * daylight.exposure;
}

// Passes the point's light through the user's shader and the tone curve.
fn displayed(point: ShadingPoint, light: vec3f, sun: f32) -> vec4f {
    let alpha = select(1.0, saturate(point.material.alpha), material.blended != 0u);
    if WORKFLOW == UNLIT { return vec4f(output_color(point.material.diffuse), alpha); }
    let base = point.material.diffuse + point.material.f0 * point.material.metallic;
    if PART == MATERIAL_ALONE { return vec4f(output_color(base), alpha); }
    let lit = Point(
        light, point.position, point.material.normal, point.uv, point.to_eye, daylight.toward, sun,
        base, point.material.roughness, point.material.metallic, daylight.shadow_layers[0].texel_size * f32(SHADOW_SIDE),
    );
    return vec4f(output_light(user_shade(lit)), alpha);
}
