//! Reads numbers from text.

pub(crate) trait Number: Sized {
    /// `None` unless the text is one decimal number.
    fn read(text: &str) -> Option<Self>;
}

impl Number for u32 {
    fn read(text: &str) -> Option<Self> {
        text.parse().ok()
    }
}

#[cfg(not(all(target_arch = "wasm32", feature = "command")))]
mod floats {
    impl super::Number for f32 {
        fn read(text: &str) -> Option<Self> {
            text.parse().ok()
        }
    }

    impl super::Number for f64 {
        fn read(text: &str) -> Option<Self> {
            text.parse().ok()
        }
    }
}

/// The page uses the browser's parser, as the tables of Rust's would add 14 kB to its download.
#[cfg(all(target_arch = "wasm32", feature = "command"))]
mod floats {
    impl super::Number for f32 {
        fn read(text: &str) -> Option<Self> {
            f64::read(text).map(|number| number as f32)
        }
    }

    impl super::Number for f64 {
        fn read(text: &str) -> Option<Self> {
            // JavaScript would also take an empty text, and other bases.
            let is_decimal = !text.is_empty() && text.bytes().all(|byte| b"0123456789+-.eE".contains(&byte));
            Some(wasm_bindgen::JsValue::from_str(text).unchecked_into_f64())
                .filter(|number| is_decimal && !number.is_nan())
        }
    }
}
