//! The page.

/// Runs when the module is instantiated.
pub fn main() {
    console_error_panic_hook::set_once();
}
