//! The shaders, as `build/` has linked them. For `shaders/FOLDER/NAME.wesl` there is a module `FOLDER::NAME`, with:
//!
//! - its `u32` constants;
//! - if it has no entry point, `Bindings`: a field for each of its variables and overrides;
//! - if it is a pass, `Inputs`: its own variables and overrides, and the `Bindings` of each module that it
//!   reaches. Each entry point is a method, which gives a [`Shader`](crate::gpu::Shader) to dispatch or draw.
//!
//! Modules that travel together, such as all that lead from a pixel to its texels, are one field of `Inputs`.
//! `build/groups.rs` lists those groups, and `groups` has a struct for each.
//!
//! An `@if` flag is named after a module. A pass that depends on the flag has an `Option` of that module's
//! `Bindings`, and the flag is on when that is `Some`.

#![allow(dead_code, unused_variables, clippy::all, reason = "generated for every target and feature alike")]

use crate::gpu::{EntryPoint, LinkedText, Slot, Variant};

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
