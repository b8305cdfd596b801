// Casts a ray through a bounding volume hierarchy with four children a node. WebGPU has no ray queries.

import package::gpu::random::{hash_u32, unit_float};
import package::gpu::work::NOTHING;
import package::trace::opacity::opacity_at;
import package::trace::records::BvhNode;
import package::trace::triangle::{ONE_SIDED, bvh_triangles};

@group(0) @binding(100) var<storage> bvh_nodes: array<BvhNode>;

// Marks a child that is a triangle.
const LEAF = 0x80000000u;

// A ray's flags. With the first it ends at any hit, rather than the nearest.
const ANY_HIT = 1u;
// A punctual light often sits in an emissive bulb, which must not shadow it.
const SKIP_EMITTERS = 2u;
// These two apply to one-sided triangles. The eye skips their backs, and light that is let in skips their fronts.
const SKIP_BACKS = 4u;
const SKIP_FRONTS = 8u;

// The values of `TraceStep.opening`. Where no light reaches what the eye sees, shadow rays leave through the one-sided
// walls that the eye enters by. If that is not enough either, they ignore all that is far away.
const SEALED = 0u;
const THROUGH_BACK_FACES = 1u;
const THROUGH_DISTANT_WALLS = 2u;

// A back face counts as this much farther, so that of two coincident faces a ray meets the one that faces it.
const BACK_FACE_BIAS = 1.0002;

// A ray that needs more than these ends with what it has found. In real scenes none comes near.
const MOST_RAY_STEPS = 1024u;
// In barycentrics: triangles overlap by this much, so that no ray slips between two.
const EDGE_OVERLAP = 1e-5;

// The nodes that still have children to visit. An entry has the node's index above its lowest byte, and in that byte two
// bits for each of those children's slots, under a leading 1. One entry a node keeps the array small enough for
// registers: Apple's compiler would spill one with an entry for each child. A full stack skips the farther children.
const TRAVERSAL_STACK_SIZE = 16u;
var<private> traversal_stack: array<u32, TRAVERSAL_STACK_SIZE>;

const NO_SLOTS = 1u;

struct Ray {
    origin: vec3f,
    direction: vec3f,
    t_max: f32,
    // The seed drives stochastic transparency: it decides which of the partly covered triangles stop the ray.
    seed: u32,
    flags: u32,
}

struct Hit {
    distance: f32,
    // NOTHING for a miss.
    triangle: u32,
    is_front: bool,
}

struct Intersection {
    // This is 0 for a miss.
    distance: f32,
    // These are the weights of the two edges.
    barycentrics: vec2f,
    is_front: bool,
}

// This is the intersection test of Möller and Trumbore (1997), for both sides.
fn intersect_triangle(ray: Ray, number: u32) -> Intersection {
    let first_edge = bvh_triangles[number].first_edge;
    let second_edge = bvh_triangles[number].second_edge;
    let offset = ray.origin - bvh_triangles[number].corner;
    let across = cross(ray.direction, second_edge);
    let along = cross(offset, first_edge);
    let area = dot(first_edge, across);
    let found = vec3f(dot(offset, across), dot(ray.direction, along), dot(second_edge, along)) / select(area, 1.0, area == 0.0);
    let inside = area != 0.0 && min(min(found.x, found.y), 1.0 - found.x - found.y) >= -EDGE_OVERLAP;
    return Intersection(select(0.0, found.z, inside), found.xy, area > 0.0);
}

fn biased_distance(found: Intersection) -> f32 {
    return found.distance * select(BACK_FACE_BIAS, 1.0, found.is_front);
}

fn stops(ray: Ray, number: u32, found: Intersection) -> bool {
    if (ray.flags & SKIP_EMITTERS) != 0u && bvh_triangles[number].emission != 0u { return false; }
    if (ray.flags & select(SKIP_BACKS, SKIP_FRONTS, found.is_front)) != 0u && (bvh_triangles[number].traits & ONE_SIDED) != 0u { return false; }
    return unit_float(hash_u32(ray.seed + number)) < opacity_at(number, found.barycentrics);
}

// A slab test finds the children whose boxes the ray enters before `t_max`. Returns their slots, nearest first, as
// an entry of the stack has them.
fn entered_children(node: BvhNode, origin: vec3f, inverse_direction: vec3f, t_max: f32) -> u32 {
    let low = node.lows.xyz;
    let high = vec3u(node.origin.w, node.extent.w, node.lows.w);
    let near = select(low, high, inverse_direction < vec3f(0.0));
    let far = select(high, low, inverse_direction < vec3f(0.0));
    let start = (bitcast<vec3f>(node.origin.xyz) - origin) * inverse_direction;
    let span = bitcast<vec3f>(node.extent.xyz) * inverse_direction;
    let entry = max(
        max(start.x + span.x * unpack4x8unorm(near.x), start.y + span.y * unpack4x8unorm(near.y)),
        max(start.z + span.z * unpack4x8unorm(near.z), vec4f(0.0)),
    );
    let exit = min(
        min(start.x + span.x * unpack4x8unorm(far.x), start.y + span.y * unpack4x8unorm(far.y)),
        min(start.z + span.z * unpack4x8unorm(far.z), vec4f(t_max)),
    );

    // Positive floats sort as their bits do, and the two lowest can spare a child's slot. The factor covers rounding.
    var keys = select(vec4u(NOTHING), (bitcast<vec4u>(entry) & vec4u(0x7ffffffcu)) | vec4u(0u, 1u, 2u, 3u), entry <= exit * 1.000001);
    keys = vec4u(min(keys.xy, keys.zw), max(keys.xy, keys.zw));
    keys = vec4u(min(keys.xz, keys.yw), max(keys.xz, keys.yw));
    keys = vec4u(keys.x, min(keys.y, keys.z), max(keys.y, keys.z), keys.w);
    return prepend_slot(keys.x, prepend_slot(keys.y, prepend_slot(keys.z, prepend_slot(keys.w, NO_SLOTS))));
}

fn prepend_slot(key: u32, slots: u32) -> u32 {
    return select((slots << 2u) | (key & 3u), slots, key == NOTHING);
}

fn first_child(children: vec4u, slots: u32) -> u32 {
    let pair = select(children.xy, children.zw, (slots & 2u) != 0u);
    return select(pair.x, pair.y, (slots & 1u) != 0u);
}

// The inner loop only finds the next triangle that the ray meets. Whether that stops the ray may take textures to
// tell, which would make every step of the traversal heavier. Hardware any-hit shaders stand apart in the same way.
fn cast_ray(ray: Ray) -> Hit {
    let inverse_direction = 1.0 / select(ray.direction, vec3f(1e-12), abs(ray.direction) < vec3f(1e-12));
    var hit = Hit(ray.t_max, NOTHING, false);
    var t_max = ray.t_max;
    // The latest entry stays out of the array, and is 0 if there is none.
    var top = 0u;
    var stack_size = 0u;
    var next = 0u;
    var steps = 0u;
    loop {
        var candidate = NOTHING;
        var found: Intersection;
        loop {
            if next < LEAF {
                let node = bvh_nodes[next];
                let slots = entered_children(node, ray.origin, inverse_direction, t_max);
                if (slots >> 2u) > NO_SLOTS && stack_size < TRAVERSAL_STACK_SIZE {
                    traversal_stack[stack_size] = top;
                    stack_size++;
                    top = (next << 8u) | (slots >> 2u);
                }
                next = select(first_child(node.children, slots), NOTHING, slots == NO_SLOTS);
            }
            if next >= LEAF && next != NOTHING {
                found = intersect_triangle(ray, next - LEAF);
                if found.distance > 0.0 && biased_distance(found) < t_max { candidate = next - LEAF; }
                next = NOTHING;
            }
            if next == NOTHING && top != 0u {
                next = bvh_nodes[top >> 8u].children[top & 3u];
                top = (top & ~255u) | ((top & 255u) >> 2u);
                if (top & 255u) == NO_SLOTS {
                    stack_size--;
                    top = traversal_stack[stack_size];
                }
            }
            continuing {
                steps++;
                break if candidate != NOTHING || (next == NOTHING && top == 0u) || steps >= MOST_RAY_STEPS;
            }
        }
        if candidate != NOTHING && stops(ray, candidate, found) {
            hit = Hit(found.distance, candidate, found.is_front);
            t_max = biased_distance(found);
            if (ray.flags & ANY_HIT) != 0u { steps = MOST_RAY_STEPS; }
        }
        continuing {
            break if (next == NOTHING && top == 0u) || steps >= MOST_RAY_STEPS;
        }
    }
    return hit;
}
