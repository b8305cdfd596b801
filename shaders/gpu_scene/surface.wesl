// A point on a triangle, in the world.

import package::gpu::vectors::unit_or;
import package::gpu_scene::material::{Uvs, uv_direction};

// All that shading needs of one sample, be it a pixel or a texel.
struct Surface {
    position: vec3f,
    position_dx: vec3f,
    position_dy: vec3f,
    normal: vec3f,
    tangent: vec4f,
    uvs: Uvs,
    color: vec4f,
    front: bool,
    // How far the unit normal turns from one sample to the next.
    curvature: f32,
    // Of its instance.
    scale: f32,
    // What it is shaded for. This is homogeneous, as in `View`.
    eye: vec4f,
}

// Linear, and so not of unit length: it is the same whether it is interpolated before or after.
fn world_normal(normal: vec3f, transform: mat3x4f, mirrored: bool) -> vec3f {
    let rows = mat3x3f(transform[0].xyz, transform[1].xyz, transform[2].xyz);
    let cofactors = mat3x3f(cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1]));
    return normal * cofactors * select(1.0, -1.0, mirrored);
}

fn world_tangent(tangent: vec4f, transform: mat3x4f, mirrored: bool) -> vec4f {
    return vec4f(tangent.xyz * mat3x3f(transform[0].xyz, transform[1].xyz, transform[2].xyz), tangent.w * select(1.0, -1.0, mirrored));
}

fn mean_scale(transform: mat3x4f) -> f32 {
    return length(vec3f(length(transform[0].xyz), length(transform[1].xyz), length(transform[2].xyz))) * sqrt(1.0 / 3.0);
}

// A draw's flags hold its instance's colour from bit 2 on: 10 bits a channel, of 1 less its square root.
fn instance_color(flags: u32) -> vec4f {
    let root = 1.0 - vec3f((vec3u(flags) >> vec3u(2u, 12u, 22u)) & vec3u(1023u)) / 1023.0;
    return vec4f(root * root, 1.0);
}

fn curvature_of(normal: vec3f, normal_dx: vec3f, normal_dy: vec3f) -> f32 {
    let change = max(abs(normal_dx), abs(normal_dy));
    return min(max(change.x, max(change.y, change.z)) / max(length(normal), 1e-30), 1.0);
}

// The most that a texture may be stretched along one axis, as a reciprocal, and still give a tangent.
const FLATTEST_UVS = 0.02;

// Columns: the tangent, the bitangent and `normal`. `rows` are those of the texture that the frame is for.
fn tangent_frame(surface: Surface, normal: vec3f, rows: mat3x4f) -> mat3x3f {
    var tangent = surface.tangent.xyz;
    var handedness = surface.tangent.w;
    if handedness == 0.0 {
        // Without tangents in the file, take the direction in which u grows across the triangle.
        let dx = uv_direction(rows, surface.uvs.dx);
        let dy = uv_direction(rows, surface.uvs.dy);
        let uv_area = dx.x * dy.y - dx.y * dy.x;
        let area = dot(cross(surface.position_dx, surface.position_dy), normal);
        let size2 = dot(surface.position_dx, surface.position_dx) + dot(surface.position_dy, surface.position_dy);
        // A triangle whose UVs lie on a line has no tangent, and rounding would pick one at random.
        let spread = abs(uv_area) > FLATTEST_UVS * (dot(dx, dx) + dot(dy, dy)) * (abs(area) / size2);
        let winding = select(0.0, sign(uv_area), spread);
        tangent = (surface.position_dx * dy.y - surface.position_dy * dx.y) * winding;
        // glTF's v points down the image and the bitangent up.
        handedness = -winding * area;
    }
    tangent = unit_or(tangent - normal * dot(normal, tangent), vec3f(0.0));
    return mat3x3f(tangent, cross(normal, tangent) * sign(handedness), normal);
}

fn normal_mapped(frame: mat3x3f, texel: vec4f, strength: f32) -> vec3f {
    return unit_or(frame * ((texel.xyz * 2.0 - 1.0) * vec3f(strength, strength, 1.0)), frame[2]);
}
