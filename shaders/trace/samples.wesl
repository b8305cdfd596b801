// The points whose light is traced, as a list, and what each has accumulated so far. This is not in the paper.

import package::gpu::records::Count;
import package::gpu::vectors::{from_octahedral, to_octahedral};
import package::texels::traced::TracedLight;
import package::trace::records::{AccumulatedLight, AccumulatedReflection, SurfaceSample};

@group(0) @binding(7) var<uniform> sample_count: Count;
@group(0) @binding(102) var<storage> surface_samples: array<SurfaceSample>;
@group(0) @binding(103) var<storage> accumulated_light: array<AccumulatedLight>;
@group(0) @binding(113) var<storage> accumulated_reflections: array<AccumulatedReflection>;

// A sample traces reflections if its triangle is smoother than this.
const SMOOTH_ROUGHNESS = 0.3;
// In texels of the shadow map: the widest penumbra that a sample can record.
const WIDEST_PENUMBRA = 64.0;

// A vertex of a path: an unpacked `SurfaceSample`, or a point where the path bounces.
struct SurfacePoint {
    position: vec3f,
    geometric_normal: vec3f,
    normal: vec3f,
    ray_offset: f32,
    bulge: f32,
}

fn pack_octahedral(unit: vec3f) -> u32 {
    return pack2x16snorm(to_octahedral(unit));
}

fn unpack_octahedral(packed: u32) -> vec3f {
    return from_octahedral(unpack2x16snorm(packed));
}

fn unpack_surface_point(own: SurfaceSample) -> SurfacePoint {
    return SurfacePoint(own.position, unpack_octahedral(own.geometric_normal), unpack_octahedral(own.normal), own.ray_offset, own.bulge);
}

// Returns from 0 to 1 whether a sample lies on the same smooth surface as `own`, which may bend away by `tolerance`
// between the two.
fn coplanarity(own: SurfacePoint, index: u32, tolerance: f32) -> f32 {
    let gap = dot(surface_samples[index].position - own.position, own.geometric_normal) / tolerance;
    let alike = saturate(2.0 * dot(own.normal, unpack_octahedral(surface_samples[index].normal)) - 1.0);
    return alike * alike * saturate(1.0 - gap * gap);
}

// The fields of an `AccumulatedLight` that are means over paths, unpacked so that they can be added and scaled.
struct PathMeans {
    irradiance: vec3f,
    second_moment: f32,
    direction: vec3f,
    sun: f32,
    sky_visibility: f32,
    // This is a share of WIDEST_PENUMBRA, and is 0 for a path that sees the sun.
    penumbra: f32,
}

fn add_means(a: PathMeans, b: PathMeans) -> PathMeans {
    return PathMeans(
        a.irradiance + b.irradiance, a.second_moment + b.second_moment, a.direction + b.direction,
        a.sun + b.sun, a.sky_visibility + b.sky_visibility, a.penumbra + b.penumbra,
    );
}

fn scale_means(own: PathMeans, factor: f32) -> PathMeans {
    return PathMeans(
        own.irradiance * factor, own.second_moment * factor, own.direction * factor,
        own.sun * factor, own.sky_visibility * factor, own.penumbra * factor,
    );
}

fn means_of(own: AccumulatedLight) -> PathMeans {
    let last = unpack2x16snorm(own.direction_and_sun.y);
    let shares = unpack2x16unorm(own.sky_and_penumbra);
    return PathMeans(own.irradiance, own.second_moment, vec3f(unpack2x16snorm(own.direction_and_sun.x), last.x), last.y, shares.x, shares.y);
}

fn to_accumulated(means: PathMeans, paths: f32) -> AccumulatedLight {
    let direction_and_sun = vec2u(pack2x16snorm(means.direction.xy), pack2x16snorm(vec2f(means.direction.z, means.sun)));
    return AccumulatedLight(means.irradiance, paths, direction_and_sun, pack2x16unorm(vec2f(means.sky_visibility, means.penumbra)), means.second_moment);
}

// Returns the mean of two reflections, in which `other` counts for `paths` and `own` for its own.
fn merge_reflections(own: AccumulatedReflection, other: AccumulatedReflection, paths: f32) -> AccumulatedReflection {
    let share = paths / max(own.paths + paths, 1e-20);
    return AccumulatedReflection(
        mix(own.radiance, other.radiance, share), own.paths + paths,
        mix(own.sky_visibility, other.sky_visibility, share), mix(own.light_visibility, other.light_visibility, share), vec2u(0u),
    );
}

// A sample that the list had no room for gets the sun, and a little light from all around.
const UNTRACED = TracedLight(vec3f(0.5), vec3f(0.0), 1.0, 0.0, 0.0, 0.0, vec3f(0.0), 0.0, 0.0);

fn exposed_light(means: PathMeans, reflection: AccumulatedReflection, exposure: f32) -> TracedLight {
    return TracedLight(
        means.irradiance * exposure, means.direction, means.sun, means.sky_visibility, 0.0,
        f32(reflection.paths > 0.0), reflection.radiance * exposure, reflection.sky_visibility, saturate(reflection.light_visibility),
    );
}
