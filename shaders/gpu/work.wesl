// How invocations map to items. `Work` in src/gpu/recorder.rs is the other half.

// Stands for no index at all.
const NOTHING = 0xffffffffu;

// The size of a workgroup that takes a list, and the side of one that takes a grid.
const LIST = 256u;
const TILE = 16u;
// Long lists wrap into a second dimension, since one holds 65,535 workgroups.
const ROW = 32768u;

fn list_item(invocation: vec3u) -> u32 {
    return invocation.y * ROW * LIST + invocation.x;
}

fn list_groups(items: u32) -> vec4u {
    let groups = (items + LIST - 1u) / LIST;
    return vec4u(min(groups, ROW), (groups + ROW - 1u) / ROW, 1u, 0u);
}

fn grid_groups(size: vec2u) -> vec4u {
    return vec4u((size + TILE - 1u) / TILE, 1u, 0u);
}
