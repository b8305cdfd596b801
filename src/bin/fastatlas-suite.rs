//! The suite's plan and verdict, as a small wasm module that needs no GPU. `web/suite/judge.js` describes its JSON.
//!
//! It includes the sources that it needs, since linking the library would bring along everything that the page exports.

#![allow(dead_code, reason = "parts of these modules serve only the library")]

#[cfg(target_arch = "wasm32")]
#[path = "../error.rs"]
mod error;
#[cfg(target_arch = "wasm32")]
#[path = "../suite/mod.rs"]
mod suite;
#[cfg(target_arch = "wasm32")]
#[path = "../text.rs"]
mod text;
#[cfg(target_arch = "wasm32")]
#[path = "../trial.rs"]
mod trial;

#[cfg(target_arch = "wasm32")]
mod exports {
    use serde_json::{from_str, to_string};
    use wasm_bindgen::prelude::*;

    use crate::suite::result::SuiteResult;
    use crate::suite::{comparing, link, markdown, run};

    type Reply = Result<String, JsError>;

    #[wasm_bindgen]
    pub struct Run(run::Run);

    #[wasm_bindgen]
    impl Run {
        #[wasm_bindgen(constructor)]
        pub fn new(options: &str, now: f64) -> Result<Run, JsError> {
            Ok(Self(run::Run::new(from_str(options)?, now)))
        }

        pub fn task(&self) -> Reply {
            Ok(to_string(&self.0.task())?)
        }

        pub fn record(&mut self, sample: &str, now: f64) -> Result<(), JsError> {
            self.0.record(from_str(sample)?, now);
            Ok(())
        }

        pub fn result(&self, about: &str, ended: &str, hidden: bool) -> Reply {
            Ok(to_string(&self.0.result(from_str(about)?, from_str(ended)?, hidden)?)?)
        }
    }

    fn results(json: &str) -> Result<Vec<SuiteResult>, JsError> {
        Ok(from_str::<Vec<SuiteResult>>(json)?
            .into_iter()
            .map(SuiteResult::completed)
            .collect::<Result<_, _>>()?)
    }

    /// The results in a file or in pasted text.
    #[wasm_bindgen]
    pub fn read(bytes: &[u8]) -> Reply {
        Ok(to_string(&link::read(&crate::text::decode(bytes))?)?)
    }

    #[wasm_bindgen]
    pub fn fragment(all: &str) -> Reply {
        Ok(link::fragment(&results(all)?))
    }

    #[wasm_bindgen]
    pub fn markdown(all: &str, page: &str) -> Reply {
        Ok(Vec::from_iter(results(all)?.iter().map(|result| markdown::markdown(result, page))).join("\n\n"))
    }

    #[wasm_bindgen]
    pub fn compare(all: &str) -> Reply {
        Ok(to_string(&comparing::compare(&results(all)?))?)
    }
}

fn main() {}
