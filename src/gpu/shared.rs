//! Structs that Rust and WGSL share. They live in files named `records.rs`, from which the build makes their
//! WGSL. A layout that would differ between the two fails to compile.

use glam::{IVec2, Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};

/// A type that a shared struct may hold, with its alignment in WGSL.
pub(crate) trait Field {
    const ALIGN: usize;
}

macro_rules! aligned {
    ($align:literal: $($rust:ty),+) => {$(
        impl Field for $rust {
            const ALIGN: usize = $align;
        }
    )+};
}

aligned!(4: u32, i32, f32);
aligned!(8: UVec2, IVec2, Vec2);
aligned!(16: UVec3, Vec3, UVec4, Vec4, Mat4);

/// An array's items must take a multiple of 16 bytes, as a uniform's do.
impl<T, const N: usize> Field for [T; N] {
    const ALIGN: usize = {
        assert!(size_of::<T>().is_multiple_of(16));
        16
    };
}

/// Defines a struct for both languages. `Pod` forbids hidden padding, so aligned fields are enough
/// for the two layouts to agree.
macro_rules! shared_struct {
    ($(#[$meta:meta])* struct $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty),+ $(,)? }) => {
        $(#[$meta])*
        #[repr(C)]
        #[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        pub(crate) struct $name { $($(#[$doc])* pub $field: $type),+ }

        const _: () = {$(
            let align = <$type as $crate::gpu::Field>::ALIGN;
            assert!(std::mem::offset_of!($name, $field) % align == 0 && size_of::<$name>() % align == 0);
        )+};
    };
}
pub(crate) use shared_struct;
