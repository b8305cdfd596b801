// Stage 1 for a key view: adds to the k-buffer what the views before it lack, or hold too coarsely. Not in the paper.
// Reads: the view's own visibility buffer, and the k-buffer.
// Writes: the k-buffer, in a second pass, since one pass cannot both read and write a texture.

import package::atlas::key_views::key_views;
import package::atlas::pixels::{LAYERS, id_at};
import package::gpu::atomics::READS_FIRST;
import package::gpu::bit_set::member_bit;
import package::gpu::work::TILE;
import package::multiview::drawn::{drawn_id, drawn_ids, drawn_surface};
import package::multiview::records::Insertion;
import package::multiview::search::{ENOUGH_DETAIL, find_surface};
import package::multiview::surface_key::surface_key;

@group(0) @binding(200) var<storage> insertion: Insertion;
// For each pixel: a bit for each of the view's layers that is to be inserted, and from FREE_SHIFT on the first free layer.
@group(0) @binding(201) var<storage, read_write> lacking_layers: array<u32>;
// A bit for each of this view's triangles that has such a pixel.
@group(0) @binding(202) var<storage, read_write> flagged_triangles: array<atomic<u32>>;
@group(0) @binding(203) var<storage, read_write> listed_triangles: atomic<u32>;
@group(0) @binding(204) var k_buffer_out: texture_storage_2d_array<rg32uint, write>;
// The same buffer as `listed_triangles`, for the second pass, which only reads it.
@group(0) @binding(205) var<storage> listed_so_far: u32;
// Whether the view has BLEND layers.
override INSERTS_BLENDED: bool;

const FREE_SHIFT = 8u;

fn count_triangle(id: u32) {
    if READS_FIRST && (atomicLoad(&flagged_triangles[id / 32u]) & member_bit(id)) != 0u { return; }
    if (atomicOr(&flagged_triangles[id / 32u], member_bit(id)) & member_bit(id)) == 0u { atomicAdd(&listed_triangles, 1u); }
}

@compute @workgroup_size(TILE, TILE)
fn find_lacking(@builtin(global_invocation_id) invocation: vec3u) {
    let rect = vec4u(key_views[insertion.key_view].rect);
    if any(rect.xy + invocation.xy >= rect.zw) { return; }
    var lacking = 0u;
    var pixel = invocation;
    var id = drawn_id(pixel);
    loop {
        if id != 0u && find_surface(drawn_surface(pixel, id, INSERTS_BLENDED), insertion.key_view, INSERTS_BLENDED).detail < ENOUGH_DETAIL {
            lacking |= 1u << pixel.z;
            count_triangle(id);
        }
        continuing {
            pixel.z++;
            id = select(0u, drawn_id(pixel), pixel.z < textureNumLayers(drawn_ids));
            break if !INSERTS_BLENDED || id == 0u;
        }
    }
    var free = 0u;
    while lacking != 0u && free < LAYERS && id_at(vec3u(rect.xy + invocation.xy, free)) != 0u { free++; }
    lacking_layers[invocation.y * (rect.z - rect.x) + invocation.x] = lacking | (free << FREE_SHIFT);
}

// A surface that finds its pixel full is left to a later view.
@compute @workgroup_size(TILE, TILE)
fn insert_lacking(@builtin(global_invocation_id) invocation: vec3u) {
    let rect = vec4u(key_views[insertion.key_view].rect);
    if any(rect.xy + invocation.xy >= rect.zw) { return; }
    let found = lacking_layers[invocation.y * (rect.z - rect.x) + invocation.x];
    var free = found >> FREE_SHIFT;
    var lacking = found & ((1u << FREE_SHIFT) - 1u);
    while lacking != 0u && free < LAYERS && listed_so_far <= insertion.capacity {
        let pixel = vec3u(invocation.xy, firstTrailingBit(lacking));
        let id = drawn_id(pixel);
        let surface = drawn_surface(pixel, id, INSERTS_BLENDED);
        let depth = (key_views[insertion.key_view].view_projection * vec4f(surface.position, 1.0)).w;
        textureStore(k_buffer_out, rect.xy + pixel.xy, free, vec4u(key_views[insertion.key_view].first_id + id, surface_key(surface, depth), 0u, 0u));
        lacking &= lacking - 1u;
        free++;
    }
}
