// The environment: an analytic sky and ground, as a background and as a light. Also the tone curve.

import package::atlas::view::screen_to_ndc;
import package::gpu::srgb::to_srgb;
import package::shading::records::SkyRays;

@group(0) @binding(56) var<uniform> sky_rays: SkyRays;

const ZENITH = vec3f(0.42, 0.56, 0.82);
const HORIZON = vec3f(0.86, 0.84, 0.80);
const GROUND = vec3f(0.30, 0.26, 0.22);

// The radiance from `direction`, blurred as a surface of this roughness reflects it.
fn environment(direction: vec3f, roughness: f32) -> vec3f {
    let sky = mix(HORIZON, ZENITH, sqrt(saturate(direction.y)));
    let horizon_width = 0.04 + roughness;
    let sharp = mix(GROUND, sky, smoothstep(-horizon_width, horizon_width, direction.y));
    return mix(sharp, ambient(direction), roughness * roughness);
}

// The mean radiance over the hemisphere about `normal`. The tilt tells walls in shade apart.
fn ambient(normal: vec3f) -> vec3f {
    let skyward = dot(normal, vec3f(0.25, 0.95, 0.18));
    return mix(GROUND, mix(ZENITH, HORIZON, 0.55), 0.5 + 0.5 * skyward);
}

fn background(pixel: vec2f) -> vec3f {
    let ndc = screen_to_ndc(pixel);
    let direction = normalize((sky_rays.center + ndc.x * sky_rays.right + ndc.y * sky_rays.up).xyz);
    return display(environment(direction, 0.3));
}

// The Khronos PBR Neutral tone curve, then sRGB.
fn display(radiance: vec3f) -> vec3f {
    const KNEE = 0.76;
    const SHOULDER = 1.0 - KNEE;
    let bounded = clamp(radiance, vec3f(0.0), vec3f(1e6));
    let darkest = min(min(bounded.r, min(bounded.g, bounded.b)), 0.08);
    let color = bounded - (darkest - darkest * darkest / 0.16);
    let peak = max(max(color.r, max(color.g, color.b)), KNEE);
    let squeezed = 1.0 - SHOULDER * SHOULDER / (peak - KNEE + SHOULDER);
    let saturation = 1.0 / (1.0 + 0.15 * (peak - squeezed));
    return to_srgb(mix(vec3f(squeezed), color * squeezed / peak, saturation));
}
