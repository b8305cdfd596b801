// A sample with its material, ready to reflect light toward the eye.

import package::gpu::vectors::{PI, largest_of, unit_or};
@if(EXTENDED) import package::gpu_scene::extended::{
    ANISOTROPIC, COATED, ExtendedSample, HAS_SHEEN, REFRACTS, sample_extensions,
};
import package::gpu_scene::material_sample::{MIN_ROUGHNESS, MaterialSample, side_of, smooth_normal, sample_material};
import package::gpu_scene::lights::daylight;
import package::gpu_scene::surface::Surface;
import package::gpu_scene::environment_light::{PANORAMIC, ambient, environment};
import package::shading::brdf::{GGX_ALBEDO, core_reflected, fitted_integral, specular_ggx, half_vector, environment_brdf, schlick_weight};
import package::shading::glass::transmitted_light;
import package::shading::lobes::{SHEEN_ALBEDO, sheen_lobe, anisotropic_ggx, apply_extensions};
import package::shading::tone::{LIGHT_ALONE, PART};

// A traced reflection fades out between these two roughnesses.
const MIRROR_ROUGHNESS = vec2f(0.3, 0.5);

struct ShadingPoint {
    position: vec3f,
    uv: vec2f,
    to_eye: vec3f,
    // This is the triangle's own normal, turned toward the eye.
    geometric_normal: vec3f,
    material: MaterialSample,
    // This factor restores the energy that a single-scattering BRDF loses on a rough surface.
    energy_compensation: vec3f,
    // This is the mean radiance over the normal's hemisphere, which lights the diffuse term.
    diffuse_ambient: vec3f,
    // The specular term reflects the environment times `specular_sky`, plus `specular_ambient`.
    specular_sky: f32,
    specular_ambient: vec3f,
    // With traced light, a smooth lobe takes this share of its radiance from a reflection that was traced: the
    // environment times `mirror_sky`, plus `mirror_radiance`.
    mirror_share: f32,
    mirror_sky: f32,
    mirror_radiance: vec3f,
    @if(EXTENDED) extended: ExtendedSample,
}

fn toward_eye(surface: Surface) -> vec3f {
    return unit_or(surface.eye.xyz - surface.position * surface.eye.w, vec3f(0.0, 1.0, 0.0));
}

fn geometric_normal_of(surface: Surface, to_eye: vec3f) -> vec3f {
    let normal = unit_or(cross(surface.position_dx, surface.position_dy), to_eye);
    return faceForward(normal, -to_eye, normal);
}

fn shading_point(surface: Surface) -> ShadingPoint {
    var point: ShadingPoint;
    point.position = surface.position;
    point.uv = surface.uvs.at.xy;
    point.to_eye = toward_eye(surface);
    point.geometric_normal = geometric_normal_of(surface, point.to_eye);
    point.material = sample_material(surface, point.geometric_normal);
    if PART == LIGHT_ALONE {
        let normal = smooth_normal(surface, point.geometric_normal) * side_of(surface);
        point.material = MaterialSample(vec3f(0.3), vec3f(0.04), 1.0, 0.04, 0.0, 1.0, normal, 1.0, vec3f(0.0), point.material.alpha);
    }
    // A panorama has detail that would sparkle where the surface curves within a sample. The sky has none.
    let curvature = select(0.0, surface.curvature, PANORAMIC);
    point.material.roughness = min(point.material.roughness + curvature, 1.0);
    @if(EXTENDED) {
        point.extended = sample_extensions(surface, point.geometric_normal, point.material.normal);
        point.extended.coat_roughness = min(point.extended.coat_roughness + curvature, 1.0);
        point.material = apply_extensions(point.material, point.extended, point.to_eye);
    }
    let albedo = fitted_integral(GGX_ALBEDO, dot(point.material.normal, point.to_eye), point.material.roughness);
    point.energy_compensation = 1.0 + point.material.f0 * (1.0 / albedo - 1.0);
    point.diffuse_ambient = ambient(point.material.normal) * daylight.sky;
    point.specular_sky = daylight.sky;
    return point;
}

// Reads the prefiltered environment in the dominant direction of the specular lobe.
fn prefiltered_radiance(point: ShadingPoint, normal: vec3f, roughness: f32) -> vec3f {
    let alpha = roughness * roughness;
    let direction = normalize(mix(reflect(-point.to_eye, normal), normal, alpha * alpha) + vec3f(0.0, 1e-4, 0.0));
    let sky = environment(direction, roughness);
    let blurred = sky * point.specular_sky + point.specular_ambient;
    if point.mirror_share == 0.0 { return blurred; }
    // One triangle can have rough texels too, and a coat can lie on a rough base.
    let share = point.mirror_share * (1.0 - smoothstep(MIRROR_ROUGHNESS.x, MIRROR_ROUGHNESS.y, roughness));
    return mix(blurred, sky * point.mirror_sky + point.mirror_radiance, share);
}

// The share of the environment's light that gets past the surface, to be scattered or transmitted.
fn base_transmittance(point: ShadingPoint) -> f32 {
    let own = environment_brdf(vec3f(point.material.dielectric_f0), point.material.f90, dot(point.material.normal, point.to_eye), point.material.roughness);
    return 1.0 - own.single_scatter.x - own.multi_scatter.x;
}

// Computes image-based lighting (IBL) by the split-sum approximation (Karis 2013): the prefiltered radiance times the
// environment BRDF. The specular term reflects about `reflection_normal`.
fn core_ibl(point: ShadingPoint, diffuse: vec3f, reflection_normal: vec3f) -> vec3f {
    let pbr = point.material;
    let cos_eye = dot(pbr.normal, point.to_eye);
    let specular = environment_brdf(pbr.f0, pbr.f90, cos_eye, pbr.roughness);
    // Baked occlusion says little of a narrow reflection (Lagarde and de Rousiers, 2014).
    let specular_occlusion = saturate(pow(max(cos_eye, 0.0) + pbr.occlusion + 1e-6, exp2(-16.0 * pbr.roughness - 1.0)) - 1.0 + pbr.occlusion);
    let diffuse_light = (diffuse * base_transmittance(point) + specular.multi_scatter) * point.diffuse_ambient * pbr.occlusion;
    return diffuse_light + specular.single_scatter * prefiltered_radiance(point, reflection_normal, pbr.roughness) * specular_occlusion;
}

// Returns the radiance that the point reflects toward the eye, for a unit of light from one direction.
@if(!EXTENDED)
fn reflected(point: ShadingPoint, to_light: vec3f) -> vec3f {
    let lobe = specular_ggx(point.material.normal, point.material.roughness, point.to_eye, to_light);
    return core_reflected(point.material, lobe * point.energy_compensation, point.to_eye, to_light);
}

// Returns the image-based light plus the emission, after the exposure.
@if(!EXTENDED)
fn ibl_and_emission(point: ShadingPoint) -> vec3f {
    return (point.material.emission + core_ibl(point, point.material.diffuse, point.material.normal)) * daylight.exposure;
}

@if(EXTENDED)
fn sheen_albedo(point: ShadingPoint) -> vec3f {
    return point.extended.sheen * fitted_integral(SHEEN_ALBEDO, dot(point.material.normal, point.to_eye), point.extended.sheen_roughness);
}

// Returns the fractions of the light that pass through the sheen (x), and through the clear coat above it (y).
@if(EXTENDED)
fn layer_transmittance(point: ShadingPoint) -> vec2f {
    let coat = point.extended.coat * mix(0.04, 1.0, schlick_weight(dot(point.extended.coat_normal, point.to_eye)));
    return 1.0 - vec2f(largest_of(sheen_albedo(point)), coat);
}

@if(EXTENDED)
fn reflected(point: ShadingPoint, to_light: vec3f) -> vec3f {
    let own = point.extended;
    let transmittance = layer_transmittance(point);
    var pbr = point.material;
    pbr.diffuse *= 1.0 - own.transmission;
    var lobe = specular_ggx(pbr.normal, pbr.roughness, point.to_eye, to_light);
    if ANISOTROPIC { lobe = anisotropic_ggx(pbr, own.anisotropy_direction, own.anisotropy, point.to_eye, to_light); }
    var light = core_reflected(pbr, lobe * point.energy_compensation, point.to_eye, to_light) * transmittance.x;
    if HAS_SHEEN { light += own.sheen * sheen_lobe(pbr.normal, own.sheen_roughness, point.to_eye, to_light); }
    if !COATED { return light; }
    let fresnel = mix(0.04, 1.0, schlick_weight(dot(point.to_eye, half_vector(point.to_eye, to_light))));
    let coat = specular_ggx(own.coat_normal, own.coat_roughness, point.to_eye, to_light) * saturate(dot(own.coat_normal, to_light)) / PI;
    return light * transmittance.y + own.coat * fresnel * coat;
}

@if(EXTENDED)
fn ibl_and_emission(point: ShadingPoint) -> vec3f {
    let own = point.extended;
    let pbr = point.material;
    let transmittance = layer_transmittance(point);
    var reflection_normal = pbr.normal;
    if ANISOTROPIC {
        // A bent normal, that of a cylinder across the anisotropy's direction, stretches the reflection along it.
        let axis = cross(pbr.normal, own.anisotropy_direction);
        let kept = 1.0 - own.anisotropy * (1.0 - pbr.roughness);
        reflection_normal = normalize(mix(unit_or(point.to_eye - axis * dot(axis, point.to_eye), reflection_normal), reflection_normal, kept * kept * kept * kept));
    }
    var around = core_ibl(point, pbr.diffuse * (1.0 - own.transmission), reflection_normal) * transmittance.x;
    if HAS_SHEEN { around += sheen_albedo(point) * point.diffuse_ambient * pbr.occlusion; }
    around *= transmittance.y;
    if COATED {
        let coat = environment_brdf(vec3f(0.04), 1.0, dot(own.coat_normal, point.to_eye), own.coat_roughness).single_scatter;
        around += own.coat * coat * prefiltered_radiance(point, own.coat_normal, own.coat_roughness) * pbr.occlusion;
    }
    let light = (pbr.emission * transmittance.y + around) * daylight.exposure;
    if !REFRACTS { return light; }
    let through = pbr.diffuse * own.transmission * base_transmittance(point) * transmittance.x * transmittance.y;
    // The least roughness is there to widen highlights. A traced backdrop is sharp enough to show its blur.
    let roughness = max(pbr.roughness - MIN_ROUGHNESS * point.mirror_share, 0.0);
    return light + through * transmitted_light(point.position, point.to_eye, pbr, roughness, own.thickness);
}
