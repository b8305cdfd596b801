// Stores the texels that the last atlas had, and lists the others again for shading.
// Reads: the sought texels, and the next atlas's layout.
// Writes: that atlas, and its list.

import package::atlas::visible::visible_triangles;
import package::gpu::work::{LIST, list_item};
import package::reuse::sought_texels::{sought_range, sought_texels};
import package::texels::listed::{shaded_color, store_shaded, take_places, texel_at, unpack_texel};

@group(0) @binding(200) var<storage, read_write> refilled_list: array<atomic<u32>>;

@compute @workgroup_size(LIST)
fn store_kept(@builtin(global_invocation_id) invocation: vec3u) {
    let item = list_item(invocation);
    if item >= sought_range.total { return; }
    let sought = sought_texels[item];
    let texel = texel_at(unpack_texel(sought.packed_texel));
    if sought.words.x == 0u {
        let bin = visible_triangles[texel.triangle].material;
        let slot = atomicLoad(&refilled_list[2u * bin]) + atomicAdd(&refilled_list[2u * bin + 1u], 1u);
        atomicStore(&refilled_list[slot], sought.packed_texel);
        return;
    }
    var shaded = shaded_color(unpack4x8unorm(sought.words.x));
    @if(LIGHT_ATLAS) { shaded.light = sought.words.yz; }
    store_shaded(take_places(texel), shaded);
}
