// Computes the colour of one sample. `shade` evaluates every light there. An atlas of light enters at `color_with`
// instead, and traced light at `color_under`, since both bring a part of the lighting with them.

import package::gpu_scene::lights::{SHADOW_SIDE, sample_light, daylight, is_light, sun_visibility_pcf};
import package::gpu_scene::material::{UNLIT, WORKFLOW, material};
import package::gpu_scene::surface::Surface;
import package::shading::point::{ShadingPoint, reflected, shading_point, ibl_and_emission};
import package::shading::tone::{MATERIAL_ALONE, PART, output_color, output_light};
import package::shading::user_shader::{Point, user_shade};

// Returns the colour, with the alpha for blending.
fn shade(surface: Surface) -> vec4f {
    let point = shading_point(surface);
    var punctual = vec3f(0.0);
    if WORKFLOW != UNLIT {
        for (var index = 0u; is_light(index); index++) {
            let light = sample_light(index, point.position);
            punctual += reflected(point, light.to_light) * light.intensity;
        }
    }
    return color_with(point, punctual * daylight.exposure);
}

// `punctual` is what the point reflects of the punctual lights, after the exposure.
fn color_with(point: ShadingPoint, punctual: vec3f) -> vec4f {
    return color_under(point, punctual, sun_visibility_pcf(point.position, point.geometric_normal));
}

// `sun` is the sun's visibility, from 0 in shadow to 1.
fn color_under(point: ShadingPoint, punctual: vec3f, sun: f32) -> vec4f {
    let alpha = select(1.0, saturate(point.material.alpha), material.blended != 0u);
    if WORKFLOW == UNLIT { return vec4f(output_color(point.material.diffuse), alpha); }
    let base = point.material.diffuse + point.material.f0 * point.material.metallic;
    if PART == MATERIAL_ALONE { return vec4f(output_color(base), alpha); }
    let sunlight = reflected(point, daylight.toward) * daylight.intensity * sun;
    let lit = Point(
        ibl_and_emission(point) + sunlight * daylight.exposure + punctual,
        point.position, point.material.normal, point.uv, point.to_eye, daylight.toward, sun,
        base, point.material.roughness, point.material.metallic, daylight.shadow_layers[0].texel_size * f32(SHADOW_SIDE),
    );
    return vec4f(output_light(user_shade(lit)), alpha);
}
