// What tells one surface from another, whichever view sees it: its kind, its normal and its depth. Triangle IDs would
// not do, since a triangle that is smaller than a pixel shows in one view and not in the next.
//
// The k-buffer has such a key beside each ID: 18 bits of the depth's logarithm, 10 of the normal, and 4 of the kind.

import package::gpu::vectors::{from_octahedral, to_octahedral};

// BLEND materials take the kinds above this one in turn, so that a decal is not taken for the wall that it lies on.
const SOLID_KIND = 0u;
const KINDS = 16u;
const ANY_KIND = KINDS;

// Steps of a key's depth in one octave. The depth wraps around after 32 octaves, which no view spans.
const DEPTH_STEPS = 8192.0;
const DEPTH_SHIFT = 14u;

struct SoughtSurface {
    position: vec3f,
    // This is the triangle's own, turned toward `eye`.
    normal: vec3f,
    eye: vec3f,
    kind: u32,
    // This is the triangle's number in the scene.
    triangle: u32,
}

fn kind_of(material: u32, blends: bool) -> u32 {
    return select(SOLID_KIND, 1u + material % (KINDS - 1u), blends);
}

fn pack_normal_bits(unit: vec3f, bits: u32) -> u32 {
    let steps = vec2u((to_octahedral(unit) * 0.5 + 0.5) * f32((1u << bits) - 2u) + 0.5);
    return (steps.x << bits) | steps.y;
}

fn unpack_normal_bits(packed: u32, bits: u32) -> vec3f {
    let steps = vec2u(packed >> bits, packed) & vec2u((1u << bits) - 1u);
    return from_octahedral(vec2f(steps) * (2.0 / f32((1u << bits) - 2u)) - 1.0);
}

// An entry of `triangle_normals`.
fn pack_triangle(normal: vec3f, kind: u32) -> u32 {
    return pack_normal_bits(normal, 14u) * KINDS + kind;
}

fn triangle_normal(packed: u32) -> vec3f {
    return unpack_normal_bits(packed / KINDS, 14u);
}

fn depth_key(depth: f32) -> u32 {
    // The offset keeps the wrap away from a depth of 1.
    return u32(i32((log2(depth) + 16.0) * DEPTH_STEPS)) << DEPTH_SHIFT;
}

fn surface_key(surface: SoughtSurface, depth: f32) -> u32 {
    return depth_key(depth) | (pack_normal_bits(surface.normal, 5u) * KINDS + surface.kind);
}

fn key_normal(key: u32) -> vec3f {
    return unpack_normal_bits(key / KINDS, 5u);
}

// Returns by what share the depths of two keys differ, less what rounding could explain.
fn depth_gap(key: u32, other: u32) -> f32 {
    const LN_2 = 0.6931;
    let steps = abs(i32(((key >> DEPTH_SHIFT) - (other >> DEPTH_SHIFT)) << DEPTH_SHIFT) >> DEPTH_SHIFT);
    return f32(max(steps - 1, 0)) * (LN_2 / DEPTH_STEPS);
}
