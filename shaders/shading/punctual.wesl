// Sums the punctual lights into one `IncidentLight` at a texel, and reflects that sum at a pixel. This is not in the
// paper.

import package::gpu::vectors::{PI, unit_or};
import package::gpu_scene::lights::{LightSample, sample_light, daylight, is_light};
import package::shading::brdf::environment_brdf;
import package::shading::point::{ShadingPoint, reflected, layer_transmittance};
import package::texels::incident_light::{IncidentLight, luminance};

// How much the roughness of the main highlight grows as the light spreads from one direction to all.
const SPREAD_ROUGHNESS = 0.35;

fn incident_diffuse(point: ShadingPoint, light: IncidentLight) -> vec3f {
    var albedo = point.material.diffuse * (1.0 - point.material.dielectric_f0);
    @if(EXTENDED) { albedo *= layer_transmittance(point).x; }
    return albedo * light.color * (saturate(dot(light.direction, point.material.normal)) / PI);
}

// The light is split into one directional light and an ambient term that is uniform over the hemisphere.
fn incident_specular(point: ShadingPoint, light: IncidentLight) -> vec3f {
    let pbr = point.material;
    // The ambient share is the one that leaves the directional light a vector of unit length. It is the root of a
    // quadratic.
    let lean = 2.0 - dot(light.direction, pbr.normal);
    let ambient_share = saturate((lean - sqrt(max(lean * lean - 3.0 + 3.0 * dot(light.direction, light.direction), 0.0))) / 1.5);
    var widened = point;
    widened.material.diffuse = vec3f(0.0);
    widened.material.roughness = sqrt(mix(pbr.roughness * pbr.roughness, 1.0, SPREAD_ROUGHNESS * ambient_share));
    let direct = reflected(widened, unit_or(light.direction - 0.5 * ambient_share * pbr.normal, pbr.normal));
    let uniform_response = environment_brdf(pbr.f0, pbr.f90, dot(pbr.normal, point.to_eye), pbr.roughness);
    return light.color * mix(direct, (uniform_response.single_scatter + uniform_response.multi_scatter) / (2.0 * PI), ambient_share);
}

struct PunctualSum {
    irradiance: vec3f,
    // These are the sums of the directions, weighted by luminance, and of the luminances.
    moments: vec4f,
}

fn add_punctual(sum: PunctualSum, direct: LightSample, normal: vec3f) -> PunctualSum {
    let cosine = dot(normal, direct.to_light);
    let moments = vec4f(direct.to_light, 1.0) * select(0.0, luminance(direct.intensity), cosine > 0.0);
    return PunctualSum(sum.irradiance + direct.intensity * max(cosine, 0.0), sum.moments + moments);
}

fn as_incident(sum: PunctualSum) -> IncidentLight {
    // The hue is that of the irradiance, so that a diffuse surface comes out exactly.
    let color = sum.irradiance * (sum.moments.w / max(luminance(sum.irradiance), 1e-30));
    return IncidentLight(color, sum.moments.xyz / max(sum.moments.w, 1e-30), 1.0);
}

// Returns the sum after the exposure.
fn sum_punctual_lights(point: ShadingPoint) -> IncidentLight {
    var sum: PunctualSum;
    var exact = vec3f(0.0);
    for (var index = 0u; is_light(index); index++) {
        let direct = sample_light(index, point.position);
        sum = add_punctual(sum, direct, point.material.normal);
        exact += reflected(point, direct.to_light) * direct.intensity;
    }
    let light = as_incident(sum);
    let specular_scale = luminance(exact - incident_diffuse(point, light)) / max(luminance(incident_specular(point, light)), 1e-30);
    return IncidentLight(light.color * daylight.exposure, light.direction, specular_scale);
}

// The same where the material is not known, so the highlight is not corrected.
fn punctual_light_on(position: vec3f, normal: vec3f) -> IncidentLight {
    var sum: PunctualSum;
    for (var index = 0u; is_light(index); index++) { sum = add_punctual(sum, sample_light(index, position), normal); }
    let light = as_incident(sum);
    return IncidentLight(light.color * daylight.exposure, light.direction, 1.0);
}
