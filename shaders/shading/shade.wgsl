// Stage 6: shades each listed texel of one material, once.
// import shading/lighting
// import shading/texels

var<storage> texel_list: array<u32>;
var atlas_out: texture_storage_2d<rgba8unorm, write>;

var<private> shaded_color: vec4f;

fn twin(texel: vec2i) {
    textureStore(atlas_out, texel, shaded_color);
}

// Columns: barycentrics, and their change from texel to texel along each axis. A sample may lie a
// little outside its triangle, but not so far that its attributes lose their meaning.
fn barycentrics(weights: mat3x3f, steps: vec2f) -> mat3x3f {
    let inside = max(weights[0], vec3f(0.0));
    let outside = inside - weights[0];
    let allowed = saturate(0.5 * dot(inside, vec3f(1.0)) / max(dot(outside, vec3f(1.0)), 1e-37));
    let limited = inside - outside * allowed;
    let total = dot(limited, vec3f(1.0));
    if !(total > 1e-37) { return mat3x3f(vec3f(1.0 / 3.0), vec3f(-1.0, 1.0, 0.0), vec3f(-1.0, 0.0, 1.0)); }
    let at = limited / total;
    let dx = (weights[1] - at * dot(weights[1], vec3f(1.0))) * (steps.x / total);
    return mat3x3f(at, dx, (weights[2] - at * dot(weights[2], vec3f(1.0))) * (steps.y / total));
}

// Where in its box a texel lies, and who claims it.
struct Site {
    mapping: vec4i,
    cell: vec2i,
    claim: u32,
}

fn surface_at(triangle: u32, site: Site) -> Surface {
    let corners = visible_triangles[triangle].corners;
    let transform = draw_transform(visible_triangles[triangle].draw);
    let mirrored = (visible_triangles[triangle].flags & MIRRORED) != 0u;
    let a = world_attributes(scene_vertices[corners.x], transform, mirrored);
    let b = world_attributes(scene_vertices[corners.y], transform, mirrored);
    let c = world_attributes(scene_vertices[corners.z], transform, mirrored);
    let weights = texel_weights(triangle, mat3x4f(to_clip(a.position), to_clip(b.position), to_clip(c.position)), site);

    // Relative to one corner, since derivatives of large coordinates would cancel.
    let edges = mat3x3f(vec3f(0.0), b.position - a.position, c.position - a.position);
    let offsets = edges * weights;
    let uvs = mat3x4f(vec4f(0.0), b.uvs - a.uvs, c.uvs - a.uvs) * weights;
    let front = dot(unit_or(cross(edges[1], edges[2]), vec3f(0.0)), frame.eye.xyz - a.position * frame.eye.w) > 0.0;
    return Surface(
        a.position + offsets[0], offsets[1], offsets[2],
        mat3x3f(a.normal, b.normal, c.normal) * weights[0],
        mat3x4f(a.tangent, b.tangent, c.tangent) * weights[0],
        Uvs(a.uvs + uvs[0], uvs[1], uvs[2]),
        mat3x4f(a.color, b.color, c.color) * weights[0],
        front != mirrored,
    );
}

fn texel_weights(triangle: u32, clip: mat3x4f, site: Site) -> mat3x3f {
    // A centre that is not beside its claimant lies off the visible surface: shade what the pixel sees.
    var screen = grid_to_screen(site.mapping, site.cell);
    let seen = vec2f(claimant(site.claim).xy) + 0.5;
    if site.claim != 0u && any(abs(screen - seen) > vec2f(0.51)) { screen = seen; }
    let steps = vec2f(2.0, -2.0) / vec2f(frame.size) * mip_footprint(box_density(site.mapping));
    return barycentrics(screen_weights(clip, screen_to_ndc(screen)), steps);
}

@compute @workgroup_size(LIST)
fn shade_texels(@builtin(global_invocation_id) invocation: vec3u) {
    let item = list_item(invocation);
    if item >= texel_list[2u * material.index + 1u] { return; }
    let entry = texel_list[texel_list[2u * material.index] + item];
    let texel = vec2i(vec2u(entry & 0xffffu, entry >> 16u));
    let triangle = id_triangle(textureLoad(texel_ids, texel, 0).x);
    let claim = texel_claims[claim_index(texel)];
    let mapping = box_placements[box_at(claimant(claim), triangle)].mapping;
    let cell = atlas_to_grid(mapping, texel);

    shaded_color = shade(surface_at(triangle, Site(mapping, cell, claim)));
    if is_near_cut(claimant(claim).xy) {
        visit_twins(visible_triangles[triangle].chart, cell);
    } else {
        twin(texel);
    }
}
