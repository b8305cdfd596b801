// The key views of an atlas that serves several views. Each has its own copy of the triangles' IDs, and so charts of
// its own, in its own projection. The flag KEY_VIEWS is on for a pass that is given this module. Not in the paper; see
// docs/headbox.md.

import package::atlas::records::KeyView;

// Nine eyes, six directions, and each again for what lies behind glass.
const MOST_KEY_VIEWS = 108u;

@group(0) @binding(94) var<uniform> key_views: array<KeyView, MOST_KEY_VIEWS + 1u>;
// For each of the scene's triangles, as `multiview/surface_key.wesl` packs it.
@group(0) @binding(95) var<storage> triangle_normals: array<u32>;

fn ids_in_a_view() -> u32 {
    return key_views[1].first_id;
}

fn key_view_of(id: u32) -> u32 {
    return id / ids_in_a_view();
}
