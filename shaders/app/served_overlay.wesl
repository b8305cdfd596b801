// As `overlay.wesl`, over a frame that is drawn from key views: the triangle, the chart, the texels or the eye that each
// pixel has read, and the chart that is pointed at in the atlas.
// Reads: the frame and its visibility buffer, the k-buffer, the layout and the labels.
// Writes: the frame's canvas.

import package::app::canvas::{AMBER, CHARTS_VIEW, EYES_VIEW, TEXELS_VIEW, TRIANGLES_VIEW, canvas, checkered, dyed, dyed_by_eye, ink, magnified, over};
import package::app::labels::{LABEL_MASK, is_picked, picked, triangle_labels};
import package::atlas::key_views::{key_view_of, key_views};
import package::atlas::layout::{box_placements, screen_to_atlas};
import package::atlas::visible::{visible_index, visible_triangles};
import package::multiview::drawn::{drawn_id, drawn_surface};
import package::multiview::search::{EVERY_VIEW, find_surface};
import package::texels::lookup::box_at;

@group(0) @binding(200) var served_picture: texture_2d<f32>;

@fragment
fn show_served_overlay(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let pixel = vec3u(magnified(point.xy), 0u);
    let id = drawn_id(pixel);
    if id == 0u || point.x > canvas.wipe { discard; }
    let found = find_surface(drawn_surface(pixel, id, false), EVERY_VIEW, false);
    if found.id == 0u { discard; }
    let triangle = visible_index(found.id);
    let color = textureLoad(served_picture, pixel.xy, 0).rgb;
    var shown = color;
    if canvas.view == TRIANGLES_VIEW { shown = dyed(color, id); }
    if canvas.view == CHARTS_VIEW { shown = dyed(color, triangle_labels[found.id] & LABEL_MASK); }
    if canvas.view == TEXELS_VIEW { shown = checkered(color, screen_to_atlas(box_placements[box_at(found.pixel, triangle)], found.screen)); }
    if canvas.view == EYES_VIEW { shown = dyed_by_eye(color, key_views[key_view_of(found.id)].eye_index); }
    let pointing = select(ink(vec3f(0.0), 0.45 * f32(picked.found != 0u)), ink(AMBER, 0.6), is_picked(visible_triangles[triangle].chart));
    return over(pointing, ink(shown, 1.0));
}
