// Stage 6, first pass: sizes the others to the part of the atlas that is in use.
// Reads: the packing.
// Writes: the arguments of the raster pass's draw, and of each band's dispatches.

import package::atlas::layout::packing;
import package::atlas::pixels::PIXEL_RUN;
import package::atlas::shape::atlas_shape;
import package::atlas::view::view;
import package::atlas::visible::visible_count;
import package::gpu::work::grid_groups;

@group(0) @binding(200) var<storage, read_write> texel_launches: array<vec4u>;

// Entries of `texel_launches`. Each band has three: for its runs of pixels, its texels and its tiles.
const RASTER_LAUNCH = 0u;
const FIRST_BAND_LAUNCH = 1u;

@compute @workgroup_size(1)
fn launch_texels() {
    texel_launches[RASTER_LAUNCH] = vec4u(select(6u * visible_count.total, 0u, packing.whole_screen != 0u), 1u, 0u, 0u);
    let runs = vec2u((view.size.x + PIXEL_RUN - 1u) / PIXEL_RUN, view.size.y);
    for (var band = 0u; band * atlas_shape.band_rows < atlas_shape.size.y; band++) {
        let rows = min(packing.used_height - min(packing.used_height, band * atlas_shape.band_rows), atlas_shape.band_rows);
        let texels = vec2u(atlas_shape.size.x, rows);
        texel_launches[FIRST_BAND_LAUNCH + 3u * band] = grid_groups(select(runs, vec2u(0u), rows == 0u));
        texel_launches[FIRST_BAND_LAUNCH + 3u * band + 1u] = grid_groups(texels);
        texel_launches[FIRST_BAND_LAUNCH + 3u * band + 2u] = grid_groups((texels + vec2u(7u, 3u)) / vec2u(8u, 4u));
    }
}
