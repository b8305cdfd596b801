// Generated from src/app/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

// Lengths are in the canvas's pixels.
struct Canvas {
    // Both ends of each edge of a frustum.
    edges: array<vec4f, 12>,
    // The magnifier's middle, radius and power.
    lens: vec4f,
    size: vec2f,
    // In pixels of the frame or texels of the atlas.
    pointer: vec2f,
    // The texel at the canvas's corner, and the width of a texel.
    atlas_corner: vec2f,
    atlas_zoom: f32,
    // The width of a CSS pixel.
    line: f32,
    wipe: f32,
    progress: f32,
    edge_count: u32,
    view: u32,
    outlines: u32,
    pointed_pane: u32,
    // The pixel of the picture at the canvas's corner.
    picture_corner: vec2u,
}

struct Picked {
    // In the atlas, with the gutter.
    rect: vec4u,
    // On the screen.
    size: vec2u,
    chart: u32,
    triangles: u32,
    turned: u32,
    box_index: u32,
    found: u32,
    padding: u32,
}

// What each stage has made of one pixel.
struct FollowedPixel {
    // Its box: both corners on the screen, and its place and size in the atlas.
    bounds: vec4u,
    rect: vec4u,
    // Where the pixel's centre lies in the atlas.
    texel: vec2f,
    // As in the visibility buffer, where 0 is the background.
    id: u32,
    chart: u32,
    box_index: u32,
    turned: u32,
    // The box's place in the order, and how many boxes that has.
    rank: u32,
    ordered: u32,
    row: u32,
    scale: f32,
    padding: vec2u,
}

// In texels.
struct ReplayExtent {
    line: u32,
    folded: u32,
    pushed: u32,
    rows: u32,
    // The tried scale over the shrunk one.
    shrink: f32,
}

struct ReplayedBox {
    rect: vec4u,
    // Before the shrink: its size, and where it starts on the unfolded line and in its row.
    tried_size: vec2u,
    line_start: u32,
    row_start: i32,
    turned: u32,
    row: u32,
    padding: vec2u,
}
