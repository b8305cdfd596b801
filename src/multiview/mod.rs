//! Stage 1 for an atlas that serves several views, which `docs/headbox.md` explains. Each key view is drawn, and what
//! the views before it lack goes into one k-buffer: a visibility buffer with a few surfaces at each pixel. The later
//! stages take that as they take one view's layers.

mod records;

use glam::UVec2;
use wgpu::TextureFormat;

use crate::atlas::{Geometry, KeyView, KeyViews, Pixels, Plan, View, Visible, visibility};
use crate::gpu::{Recorder, Stage, Target, TextureShape, Work};
use crate::shaders::atlas::view;
use crate::shaders::multiview::{drawn, insert, normals};
use records::{DrawnView, Insertion};

pub(crate) use crate::shaders::atlas::key_views::MOST_KEY_VIEWS;

/// A view's visibility buffer, as a pass reads it that looks its pixels up in the key views.
pub(crate) type DrawnPixels = drawn::Bindings;

impl DrawnPixels {
    pub fn new(recorder: &mut Recorder, view: &View, pixels: &Pixels) -> Self {
        let world_from_clip = view.view_projection.as_dmat4().inverse().as_mat4();
        let drawn_view = DrawnView { world_from_clip, eye: view.eye.truncate(), padding: 0 };
        Self {
            drawn_view: recorder.uniform("drawn view", &drawn_view),
            drawn_ids: pixels.pixel_ids.clone(),
            drawn_depths: pixels.pixel_depths.clone(),
        }
    }
}

pub(crate) struct KBuffer {
    plan: Plan,
    geometry: Geometry,
    views: Vec<KeyView>,
    view: view::Bindings,
    pixels: Pixels,
    key_views: KeyViews,
    lacking_layers: wgpu::Buffer,
    flagged_triangles: wgpu::Buffer,
    /// How many triangles the views have asked to list so far.
    listed_triangles: wgpu::Buffer,
}

impl KBuffer {
    /// Starts empty. `view` has the k-buffer's size, and the camera that highlights and glass are shaded for.
    pub fn new(
        recorder: &mut Recorder,
        plan: &Plan,
        geometry: &Geometry,
        view: &View,
        views: &[KeyView],
    ) -> Self {
        recorder.stage(Stage::Visibility);
        let shape = TextureShape::new(plan.size, TextureFormat::Rg32Uint).layers(plan.layers).storage();
        let pixel_ids = recorder.texture("k-buffer", shape);
        for layer in 0..plan.layers {
            let layer = recorder.layer(&pixel_ids, layer);
            recorder.render("clear k-buffer", Target::cleared(&layer), None);
        }
        let no_depths = TextureShape::new(UVec2::ONE, TextureFormat::Depth32Float).layers(1);
        let pixels = Pixels {
            pixel_ids,
            pixel_depths: recorder.texture("no depths", no_depths),
            layers: plan.layers,
            samples: 1,
            pixel_run: recorder.work_shape().pixel_run(),
        };

        let ids = geometry.shape.id_count();
        let numbered = (0..=MOST_KEY_VIEWS).map(|index| KeyView {
            first_id: index.wrapping_mul(ids),
            ..views.get(index as usize).copied().unwrap_or_default()
        });
        let views = Vec::from_iter(numbered);
        let triangles = geometry.shape.solid_triangles + geometry.shape.blended_triangles;
        let key_views = KeyViews {
            key_views: recorder.upload("key views", &views),
            triangle_normals: recorder.buffer::<u32>("triangle normals", triangles),
        };
        let inputs = normals::Inputs {
            geometry: &geometry.bindings,
            triangle_normals_out: &key_views.triangle_normals,
        };
        recorder.compute(inputs.find_normals(), Work::List(triangles));

        let largest = views.iter().map(|view| view.size().element_product()).max().unwrap_or(0);
        Self {
            plan: plan.clone(),
            geometry: geometry.clone(),
            views,
            view: view::Bindings { view: recorder.uniform("view", view) },
            pixels,
            key_views,
            lacking_layers: recorder.buffer::<u32>("lacking layers", largest),
            flagged_triangles: recorder.buffer::<u32>("flagged triangles", ids.div_ceil(32)),
            listed_triangles: recorder.zeroed::<u32>("listed triangles", 1),
        }
    }

    /// Adds what the views before lack of this one, which has been `drawn` from the top left corner on.
    pub fn insert(&self, recorder: &mut Recorder, key_view: u32, drawn: &DrawnPixels) {
        let capacity = self.geometry.shape.visible_capacity(&self.plan);
        recorder.clear(&self.flagged_triangles);
        let inputs = insert::Inputs {
            view: &self.view,
            geometry: &self.geometry.bindings,
            pixels: &self.pixels,
            key_views: &self.key_views,
            drawn,
            insertion: &recorder.constant("insertion", &Insertion { key_view, capacity }),
            lacking_layers: &self.lacking_layers,
            flagged_triangles: &self.flagged_triangles,
            listed_triangles: &self.listed_triangles,
            listed_so_far: &self.listed_triangles,
            atomics: &recorder.atomics(),
            inserts_blended: self.geometry.shape.blended_triangles > 0,
            k_buffer_out: &self.pixels.pixel_ids,
        };
        let each_pixel = Work::Grid(self.views[key_view as usize].size());
        recorder.compute(inputs.find_lacking(), each_pixel);
        recorder.compute(inputs.insert_lacking(), each_pixel);
    }

    /// The second half of stage 1. Also returns how many triangles the views asked to list.
    pub fn finish(self, recorder: &mut Recorder) -> (Visible, wgpu::Buffer) {
        let Self { plan, geometry, view, pixels, key_views, listed_triangles, .. } = self;
        (visibility::record(recorder, &plan, &geometry, &view, pixels, Some(key_views)), listed_triangles)
    }
}

impl KeyView {
    /// In pixels.
    pub fn size(&self) -> UVec2 {
        UVec2::new((self.rect.z - self.rect.x) as u32, (self.rect.w - self.rect.y) as u32)
    }
}
