//! Traced light. Its BVH is built by a worker, which `web/page/frames/bvh.js` runs.

use std::rc::Rc;

use js_sys::{Float32Array, Uint32Array};
use wasm_bindgen::prelude::*;

use super::Viewer;
use crate::error::Result;
use crate::trace::{Bvh, Soup};

#[wasm_bindgen]
impl Viewer {
    /// Whether `useBvh` must come before frames with these settings.
    #[wasm_bindgen(js_name = lacksBvh)]
    pub fn lacks_bvh(&self, settings: &str) -> Result<bool> {
        Ok(self.effective(settings)?.is_traced() && self.renderer.prepared.borrow().bvh.is_none())
    }

    /// The builder's first arguments.
    #[wasm_bindgen(unchecked_return_type = "[Float32Array<ArrayBuffer>, Uint32Array<ArrayBuffer>]")]
    pub fn soup(&self) -> Vec<JsValue> {
        let Soup { corners, groups } = Soup::of(&self.renderer.scene);
        vec![Float32Array::from(&corners[..]).into(), Uint32Array::from(&groups[..]).into()]
    }

    /// Takes what the builder gives.
    #[wasm_bindgen(js_name = useBvh)]
    pub fn use_bvh(&self, children: &[u32], level_ends: Vec<u32>) {
        let bvh = Bvh::upload(&self.renderer.scene, children, level_ends);
        self.renderer.prepared.borrow_mut().bvh = Some(Rc::new(bvh));
    }

    /// How far the light has settled: in the frame, beyond the wipe, and in the reference of `error`.
    pub fn settled(&self) -> Vec<f32> {
        let others =
            [&self.comparison, &self.error].map(|other| other.as_ref().map(|other| &other.reference));
        [Some(&self.renderer), others[0], others[1]].map(|own| own.map_or(1.0, |own| own.settled())).into()
    }
}
