// The sky, for the frames that are not drawn by `resolve.wesl`. Not in the paper.
// Reads: the view's rays.
// Writes: the render target.

import package::shading::sky::background;

@fragment
fn draw_background(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return vec4f(background(pixel.xy), 1.0);
}
