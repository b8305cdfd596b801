//! The lab, as a small wasm module that needs no GPU. `web/lab/engine.js` describes the shapes of its JSON.
//!
//! It includes the sources that it needs, since linking the library would bring along everything that the page exports.

#![allow(dead_code, reason = "parts of these modules serve only the library")]

#[cfg(target_arch = "wasm32")]
#[path = "../box_list/mod.rs"]
mod box_list;
#[cfg(target_arch = "wasm32")]
#[path = "../error.rs"]
mod error;
#[cfg(target_arch = "wasm32")]
#[path = "../lab/mod.rs"]
mod lab;
#[cfg(target_arch = "wasm32")]
#[path = "../packed_boxes.rs"]
mod packed_boxes;
#[cfg(target_arch = "wasm32")]
#[path = "../text.rs"]
mod text;
#[cfg(target_arch = "wasm32")]
#[path = "../twins/mod.rs"]
mod twins;
#[cfg(target_arch = "wasm32")]
#[path = "../wgsl_guard/mod.rs"]
mod wgsl_guard;

#[cfg(target_arch = "wasm32")]
mod exports {
    use serde::Serialize;
    use serde_json::json;
    use wasm_bindgen::prelude::*;

    use crate::error::{Error, ErrorKind, Result};
    use crate::lab::{self, exercises};

    /// `{"result": …}`, or `{"error": …, "line": …}`.
    fn reply(outcome: Result<impl Serialize>) -> String {
        #[derive(Serialize)]
        struct Reply<T> {
            result: T,
        }
        match outcome {
            Ok(result) => serde_json::to_string(&Reply { result }).unwrap_or_default(),
            Err(error) => {
                let line = if let ErrorKind::Shader(line) = error.kind { line } else { None };
                json!({"error": error.to_string(), "line": line}).to_string()
            }
        }
    }

    #[wasm_bindgen]
    pub fn lesson(request: &str) -> String {
        let request =
            serde_json::from_str(request).map_err(|_| Error::new("The link is damaged. Ask for it again."));
        reply(request.and_then(|request| lab::lesson(&request)))
    }

    /// A file's text, in whichever encoding it was saved.
    #[wasm_bindgen]
    pub fn decode(bytes: &[u8]) -> String {
        crate::text::decode(bytes).into()
    }

    #[wasm_bindgen]
    pub fn exercises() -> String {
        reply(Ok(exercises::ALL))
    }

    #[wasm_bindgen]
    pub fn program(name: &str, code: &str, seed: &str) -> String {
        reply(exercises::named(name).and_then(|exercise| exercise.program(code, seed)))
    }

    /// Always replies with an error: the compiler's, in the student's terms.
    #[wasm_bindgen]
    pub fn explain(name: &str, code: &str, message: &str, line: usize) -> String {
        reply(
            exercises::named(name)
                .and_then(|exercise| Err::<(), _>(exercise.error(code, message, Some(line)))),
        )
    }

    #[wasm_bindgen]
    pub fn mark(name: &str, seed: &str, answers: &[f32]) -> String {
        reply(exercises::named(name).map(|exercise| exercise.mark(seed, answers)))
    }
}

fn main() {}
