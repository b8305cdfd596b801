// From light to what a screen shows.

import package::gpu::srgb::to_srgb;

// What a target takes: sRGB; the same before its encoding, for a target that encodes; or light, before the tone curve.
override OUTPUT: u32;
const ENCODED = 0u;
const UNENCODED = 1u;
const LIGHT = 2u;

// Whether a part of the picture is shown alone: the light on a plain grey material, or the base colour unlit.
override PART: u32;
const WHOLE = 0u;
const LIGHT_ALONE = 1u;
const MATERIAL_ALONE = 2u;

// Within what a half float holds, with room to add a few.
const BRIGHTEST = 1e4;

// The Khronos PBR Neutral tone curve.
fn tone_mapped(radiance: vec3f) -> vec3f {
    const KNEE = 0.76;
    const SHOULDER = 1.0 - KNEE;
    let bounded = clamp(radiance, vec3f(0.0), vec3f(1e6));
    let darkest = min(min(bounded.r, min(bounded.g, bounded.b)), 0.08);
    let color = bounded - (darkest - darkest * darkest / 0.16);
    let peak = max(max(color.r, max(color.g, color.b)), KNEE);
    let squeezed = 1.0 - SHOULDER * SHOULDER / (peak - KNEE + SHOULDER);
    let saturation = 1.0 / (1.0 + 0.15 * (peak - squeezed));
    return mix(vec3f(squeezed), color * squeezed / peak, saturation);
}

// For a linear colour that is shown as it is.
fn output_color(color: vec3f) -> vec3f {
    if OUTPUT == ENCODED { return to_srgb(color); }
    return saturate(color);
}

fn output_light(radiance: vec3f) -> vec3f {
    if OUTPUT == LIGHT { return clamp(radiance, vec3f(0.0), vec3f(BRIGHTEST)); }
    return output_color(tone_mapped(radiance));
}
