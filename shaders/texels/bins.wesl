// Stage 6: lists the texels to shade, in a bin for each material. The paper has no need to, but WebGPU binds
// one material's textures at a time.
// Reads: the band's owners.
// Writes: the list, and the arguments of each bin's dispatch. A scan of the counts follows the first pass.

import package::atlas::shape::atlas_shape;
import package::atlas::visible::visible_triangles;
import package::gpu::work::{LIST, NOTHING, TILE, list_groups, list_item};
import package::texels::claims::{band_top, in_band};
import package::texels::owners::{BORROWED, owner_at};

// Scan entries: each material's number of texels, and where they start.
@group(0) @binding(200) var<storage, read_write> bin_counts: array<atomic<u32>>;
// A start and a length for each material, then the texels.
@group(0) @binding(201) var<storage, read_write> texel_list_out: array<u32>;
@group(0) @binding(202) var<storage, read_write> bin_launches: array<vec4u>;

fn tile_texel(origin: vec2u, bit: u32) -> vec2u {
    return origin + vec2u(bit & 7u, bit >> 3u);
}

fn flush(origin: vec2u, bin: u32, members: u32, listing: bool) {
    let count = countOneBits(members);
    if !listing {
        atomicAdd(&bin_counts[2u * bin], count);
        return;
    }
    var next = 2u * arrayLength(&bin_launches) + atomicAdd(&bin_counts[2u * bin + 1u], count);
    for (var bits = members; bits != 0u; bits &= bits - 1u) {
        let texel = tile_texel(origin, firstTrailingBit(bits));
        texel_list_out[next] = (texel.y << 16u) | texel.x;
        next++;
    }
}

// An invocation takes 8 by 4 texels, which mostly share a material and so one atomic.
fn bin_tile(tile: vec2u, listing: bool) {
    let origin = tile * vec2u(8u, 4u) + vec2u(0u, band_top);
    if origin.x >= atlas_shape.size.x || !in_band(vec2i(origin)) { return; }
    var bit = 0u;
    while bit < 32u {
        var bin = NOTHING;
        var members = 0u;
        var known_owner = 0u;
        for (; bit < 32u; bit++) {
            let owner = owner_at(vec2i(tile_texel(origin, bit)));
            if owner == 0u || owner >= BORROWED { continue; }
            if owner != known_owner {
                let own_bin = visible_triangles[owner - 1u].material;
                if bin != NOTHING && own_bin != bin { break; }
                bin = own_bin;
                known_owner = owner;
            }
            members |= 1u << bit;
        }
        if members != 0u { flush(origin, bin, members, listing); }
    }
}

@compute @workgroup_size(TILE, TILE)
fn count_texels(@builtin(global_invocation_id) tile: vec3u) {
    bin_tile(tile.xy, false);
}

@compute @workgroup_size(LIST)
fn launch_bins(@builtin(global_invocation_id) invocation: vec3u) {
    let bin = list_item(invocation);
    if bin >= arrayLength(&bin_launches) { return; }
    let count = atomicLoad(&bin_counts[2u * bin]);
    texel_list_out[2u * bin] = 2u * arrayLength(&bin_launches) + atomicLoad(&bin_counts[2u * bin + 1u]);
    texel_list_out[2u * bin + 1u] = count;
    bin_launches[bin] = list_groups(count);
}

@compute @workgroup_size(TILE, TILE)
fn list_texels(@builtin(global_invocation_id) tile: vec3u) {
    bin_tile(tile.xy, true);
}
