//! The GPU's part of a bake. `web/page/panels/bake.js` has a worker write the file.

use js_sys::{Array, Function, Promise, Uint8Array};
use wasm_bindgen::prelude::*;

use super::Viewer;
use crate::app::json::{parse_settings, promise, to_json};
use crate::bake::{Request, bake};
use crate::error::{Error, Result};

#[wasm_bindgen]
impl Viewer {
    /// What `bake_for` comes to with these settings, in quotes.
    #[wasm_bindgen(js_name = bakeKind)]
    pub fn bake_kind(&self, settings: &str, has_turn: bool) -> Result<String> {
        let request = Request { settings: parse_settings(settings)?, has_turn, has_atlas: false };
        Ok(to_json(&request.kind(&self.renderer.scene)?))
    }

    /// Resolves to the packed bake and its report. `progress` gets each step and its share, and cancels by throwing.
    #[wasm_bindgen(unchecked_return_type = "Promise<[Uint8Array<ArrayBuffer>, string]>")]
    pub fn bake(
        &self,
        settings: &str,
        has_turn: bool,
        has_atlas: bool,
        #[wasm_bindgen(unchecked_param_type = "(step: string, share: number) => void")] progress: Function,
    ) -> Result<Promise> {
        let (mut renderer, settings) = (self.renderer.sibling(), parse_settings(settings)?);
        Ok(promise(async move {
            let report = |step: &str, share: f32| {
                let outcome = progress.call2(&JsValue::NULL, &step.into(), &share.into());
                outcome.map(drop).map_err(|_| Error::new("The bake was cancelled."))
            };
            let (baked, report) =
                bake(&mut renderer, &Request { settings, has_turn, has_atlas }, &report).await?;
            let packed =
                postcard::to_extend(&baked, Vec::new()).map_err(|error| Error::new(error.to_string()))?;
            Ok(Array::of2(&Uint8Array::from(&packed[..]), &to_json(&report).into()))
        }))
    }
}
