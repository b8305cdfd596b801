//! Structs that Rust and WGSL share. The WGSL is generated, and a layout that differs fails to compile.

use glam::{IVec2, IVec4, Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};

/// A type whose WGSL declaration a shader can be given.
pub(crate) trait Declared {
    const NAME: &str;
    fn declaration() -> String;
}

/// A type that a shared struct may hold.
pub(crate) trait Field {
    const ALIGN: usize;
    fn wgsl() -> String;
}

macro_rules! fields {
    ($($rust:ty => $wgsl:literal, $align:literal;)+) => {$(
        impl Field for $rust {
            const ALIGN: usize = $align;
            fn wgsl() -> String {
                $wgsl.into()
            }
        }
    )+};
}

fields! {
    u32 => "u32", 4;
    i32 => "i32", 4;
    f32 => "f32", 4;
    UVec2 => "vec2u", 8;
    IVec2 => "vec2i", 8;
    Vec2 => "vec2f", 8;
    UVec3 => "vec3u", 16;
    Vec3 => "vec3f", 16;
    UVec4 => "vec4u", 16;
    IVec4 => "vec4i", 16;
    Vec4 => "vec4f", 16;
    Mat4 => "mat4x4f", 16;
}

impl<const N: usize> Field for [Vec4; N] {
    const ALIGN: usize = 16;
    fn wgsl() -> String {
        format!("array<vec4f, {N}>")
    }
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

        impl $crate::gpu::Declared for $name {
            const NAME: &str = stringify!($name);
            fn declaration() -> String {
                let fields = [$(format!("{}: {}", stringify!($field), <$type as $crate::gpu::Field>::wgsl())),+];
                format!("struct {} {{ {} }}\n", Self::NAME, fields.join(", "))
            }
        }
    };
}
pub(crate) use shared_struct;
