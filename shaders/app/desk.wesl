// What a method without an atlas shows.
// Reads: nothing.
// Writes: the atlas's canvas.

import package::app::atlas_picture::DESK;

@fragment
fn show_desk() -> @location(0) vec4f {
    return vec4f(DESK, 1.0);
}
