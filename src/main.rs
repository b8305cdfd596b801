//! The command natively, and the page in a browser.

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    // Without a desktop session, Mesa's device-selection layer prints errors that mean nothing here.
    if ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"]
        .iter()
        .all(|name| std::env::var_os(name).is_none())
    {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    fastatlas::cli::main()
}

#[cfg(target_arch = "wasm32")]
fn main() {
    fastatlas::app::main();
}
