//! What the page reads back. `web/page/engine.js` describes the shapes of the JSON.

use glam::{UVec2, UVec4};
use js_sys::{Array, Promise, Uint8ClampedArray};
use serde_json::json;
use wasm_bindgen::prelude::*;

use super::Viewer;
use crate::app::json::{json_promise, parse_settings, promise, to_json};
use crate::app::records::{FollowedPixel, Picked};
use crate::atlas::{Candidate, Packing};
use crate::camera::starting_camera;
use crate::error::{Error, Result};
use crate::headbox::Quilt;
use crate::layout::given_triangles;
use crate::measure::Comparison;
use crate::probe::inside_camera;
use crate::render::Picture;
use crate::settings::Settings;
use crate::shading::user_shader;

#[wasm_bindgen]
impl Viewer {
    /// What there is to choose from in the scene.
    pub fn contents(&self) -> String {
        let scene = &self.renderer.scene.model;
        let shape = &self.renderer.scene.draws.shape;
        let animations = scene.rig.animations.iter();
        let spelled = |camera| Settings { camera, ..Settings::default() }.value("camera");
        to_json(&json!({
            "scenes": scene.scene_names,
            "triangles": shape.solid_triangles + shape.blended_triangles,
            "sceneIndex": scene.scene_index,
            "variants": self.renderer.scene.model.variants,
            "cameras": scene.cameras.iter().map(|camera| &camera.name).collect::<Vec<_>>(),
            "openingCamera": spelled(Some(starting_camera(scene, &Settings::default()))),
            "insideCamera": spelled(inside_camera(scene)),
            "animations": animations.map(|one| json!({"name": one.name, "duration": one.duration})).collect::<Vec<_>>(),
        }))
    }

    #[wasm_bindgen(unchecked_return_type = "Promise<string>")]
    pub fn figures(&mut self) -> Promise {
        let (figures, shown) = (self.renderer.figures(), self.bytes_for_showing());
        json_promise(async move {
            let mut figures = figures.await?;
            figures.memory_bytes += shown;
            Ok(figures)
        })
    }

    /// The last frame's `ms`, with the times of the frames that have been drawn since to compare it with.
    #[wasm_bindgen(unchecked_return_type = "Promise<string>")]
    pub fn times(&self) -> Promise {
        let own = self.renderer.times();
        let references = self.error.iter().chain(&self.comparison).map(|comparison| &comparison.reference);
        let later = references.filter(|other| other.timer.started() >= self.renderer.timer.started());
        let others = Vec::from_iter(later.map(|other| other.times()));
        json_promise(async move {
            let mut times = own.await?;
            for other in others {
                // Without timestamps the page goes by the pace of whole turns, which has them already.
                let other = other.await?;
                if other.len() > 1 && times.len() > 1 {
                    times.values_mut().zip(other.values()).for_each(|(time, more)| *time += more);
                }
            }
            Ok(times)
        })
    }

    /// Runs the stages on seeded input, and resolves to the report of `fastatlas check`.
    #[wasm_bindgen(unchecked_return_type = "Promise<string>")]
    pub fn check(&self) -> Promise {
        let gpu = self.gpu().clone();
        // The future holds whole renderers, and its copies would overflow wasm's stack.
        json_promise(async move { Box::pin(crate::check::run(&gpu)).await })
    }

    /// The mean FLIP of what is shown against forward rendering with these settings.
    #[wasm_bindgen(unchecked_return_type = "Promise<number>")]
    pub fn error(&mut self, settings: &str) -> Result<Promise> {
        let (shown, settings) = (self.renderer.measured()?, parse_settings(settings)?);
        let comparison = self.error.get_or_insert_with(|| Comparison::new(&self.renderer));
        comparison.draw_forward(&self.renderer, &settings, 1)?;
        Ok(promise(comparison.flip(shown)?))
    }

    /// The mean FLIP between the two sides of the wipe.
    #[wasm_bindgen(unchecked_return_type = "Promise<number> | undefined")]
    pub fn difference(&mut self) -> Option<Promise> {
        let shown = self.renderer.measured().ok()?;
        Some(promise(self.comparison.as_mut()?.flip(shown).ok()?))
    }

    /// The figures of the frame beyond the wipe.
    #[wasm_bindgen(js_name = comparedFigures, unchecked_return_type = "Promise<string> | undefined")]
    pub fn compared_figures(&mut self) -> Option<Promise> {
        Some(json_promise(self.comparison.as_mut()?.reference.figures()))
    }

    /// The box that the last `present` found under the pointer.
    #[wasm_bindgen(unchecked_return_type = "Promise<string> | undefined")]
    pub fn picked(&self) -> Option<Promise> {
        Some(json_promise(self.renderer.readback.value::<Picked>(self.gpu(), self.views.picked.as_ref()?)))
    }

    /// The width and the height of the part of the atlas that holds boxes, as shares of its side.
    #[wasm_bindgen(unchecked_return_type = "Promise<string> | undefined")]
    pub fn extent(&mut self) -> Option<Promise> {
        let (gpu, atlas) = (&self.renderer.scene.gpu, self.renderer.last_atlas().ok()?);
        let (extent, side) =
            (self.renderer.readback.value::<UVec2>(gpu, &self.views.extent(gpu, atlas)), atlas.plan.atlas);
        Some(json_promise(async move { Ok(extent.await?.as_vec2() / side as f32) }))
    }

    /// What each stage has made of this pixel of the last frame.
    #[wasm_bindgen(js_name = followPixel, unchecked_return_type = "Promise<string> | undefined")]
    pub fn follow_pixel(&mut self, x: u32, y: u32) -> Option<Promise> {
        let (gpu, atlas) = (&self.renderer.scene.gpu, self.renderer.last_atlas().ok()?);
        let followed = self.views.follow_pixel(gpu, atlas, UVec2::new(x, y))?;
        Some(json_promise(self.renderer.readback.value::<FollowedPixel>(gpu, &followed)))
    }

    /// The box that stage 3 gives a lone triangle, as its two corners in pixels.
    #[wasm_bindgen(js_name = boundTriangle, unchecked_return_type = "Promise<string>")]
    pub fn bound_triangle(&mut self, corners: &[f32], settings: &str) -> Result<Promise> {
        let (gpu, settings) = (&self.renderer.scene.gpu, parse_settings(settings)?);
        let stored = gpu
            .submit(&mut self.figure_pool, |recorder| given_triangles::bound(recorder, corners, &settings));
        let stored = self.renderer.readback.value::<UVec4>(gpu, &stored);
        Ok(json_promise(async { Ok(unpacked(stored.await?)) }))
    }

    /// Rejects with what is wrong with a shading function.
    #[wasm_bindgen(js_name = checkShader, unchecked_return_type = "Promise<void>")]
    pub fn check_shader(&self, source: String) -> Promise {
        let gpu = self.gpu().clone();
        promise(async move { user_shader::check(&gpu, &source).await.map(|()| JsValue::UNDEFINED) })
    }

    /// The packer's evenly spaced scales, as shares of the rate, and their heights, as shares of the atlas's.
    #[wasm_bindgen(unchecked_return_type = "Promise<string> | undefined")]
    pub fn candidates(&mut self) -> Option<Promise> {
        let (gpu, readback, atlas) =
            (&self.renderer.scene.gpu, &self.renderer.readback, self.renderer.last_atlas().ok()?);
        let candidates = readback.buffer::<Candidate>(gpu, &self.views.candidates(gpu, atlas)?);
        let (plan, packing) = (&atlas.plan, readback.value::<Packing>(gpu, &atlas.placements.packing));
        let (rate, room) = (f64::from(plan.rate), f64::from(plan.bands * plan.band_rows));
        Some(json_promise(async move {
            let describe = |candidate: &Candidate| {
                json!({
                    "tried": f64::from(candidate.tried) / rate,
                    "scale": f64::from(candidate.scale) / rate,
                    "height": (candidate.height != u32::MAX).then(|| f64::from(candidate.height) / room),
                })
            };
            let all: Vec<_> = candidates.await?.iter().map(describe).collect();
            Ok(json!({"all": all, "chosen": f64::from(packing.await?.scale) / rate}))
        }))
    }

    /// The arguments of `new ImageData`, for the frame or the atlas.
    #[wasm_bindgen(unchecked_return_type = "Promise<[Uint8ClampedArray<ArrayBuffer>, number, number]>")]
    pub fn picture(&self, of_atlas: bool) -> Result<Promise> {
        let source = if of_atlas { self.renderer.blanked_atlas()? } else { self.renderer.color()?.clone() };
        let picture = self.renderer.picture(Ok(&source));
        Ok(promise(async {
            let Picture { width, height, rgba } = picture.await?;
            Ok(Array::of3(&Uint8ClampedArray::from(&rgba[..]), &width.into(), &height.into()))
        }))
    }

    /// What the name of the saved frame ends with, if it is a quilt.
    #[wasm_bindgen(js_name = quiltSuffix)]
    pub fn quilt_suffix(&self) -> String {
        self.renderer.history.novel().map(|novel| novel.quilt.suffix()).unwrap_or_default()
    }

    /// The size of each view in a quilt that is saved, as in `420x560`.
    #[wasm_bindgen(js_name = quiltViewSize)]
    pub fn quilt_view_size(&self, views: u32, width: u32, height: u32) -> String {
        let size = Quilt::usual_view_size(views.max(1), UVec2::new(width, height));
        format!("{}x{}", size.x, size.y)
    }

    /// The boxes' sizes on the screen, as the CSV that `fastatlas pack` reads.
    #[wasm_bindgen(unchecked_return_type = "Promise<string>")]
    pub fn boxes(&self) -> Result<Promise> {
        let layout = &self.renderer.last_atlas()?.layout;
        if layout.flat_charts.is_some() {
            return Err(Error::new("This method has no boxes on the screen. Choose fastatlas or tight."));
        }
        let boxes = self.renderer.readback.buffer::<UVec4>(self.gpu(), &layout.boxes.stored_boxes);
        Ok(promise(async {
            let row = |[left, top, right, bottom]: [u32; 4]| format!("{},{}\n", right - left, bottom - top);
            let rows: String =
                boxes.await?.into_iter().filter(|stored| stored.z != 0).map(unpacked).map(row).collect();
            Ok(format!("width,height\n{rows}"))
        }))
    }
}

/// A box is stored as the complement of one corner, then the other.
fn unpacked(stored: UVec4) -> [u32; 4] {
    [!stored.x, !stored.y, stored.z, stored.w]
}
