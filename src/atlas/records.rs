//! What the stages hand to each other on the GPU.

use glam::{IVec2, Mat4, UVec2, UVec3, UVec4, Vec3, Vec4};

use crate::gpu::shared_struct;

shared_struct! {
    struct View {
        view_projection: Mat4,
        /// Homogeneous: at infinity for an orthographic view.
        eye: Vec4,
        /// In pixels.
        size: UVec2,
        /// Roughly, a pixel's width over its distance.
        pixel_angle: f32,
        /// Multiplies the width over which textures are filtered below the full rate.
        mip_scale: f32,
        padding: Vec3,
        /// In pixels: how narrow that may make the width.
        finest_footprint: f32,
    }
}

shared_struct! {
    struct GeometryShape {
        /// The triangles that do not blend come first.
        solid_triangles: u32,
        blended_triangles: u32,
        /// In words of four bytes.
        vertex_stride: u32,
    }
}

shared_struct! {
    struct Draw {
        /// Of its affine transform.
        rows: [Vec4; 3],
        first_triangle: u32,
        first_index: u32,
        material: u32,
        flags: u32,
        /// Triangles join into charts at welded vertices, which are numbered across all draws.
        first_welded: u32,
        welded_vertices: u32,
        first_vertex: u32,
        /// Added to each index. Only a library caller's draws have one.
        base_vertex: u32,
    }
}

shared_struct! {
    struct AtlasShape {
        /// The part of the atlas that may be used; its width is its side.
        size: UVec2,
        /// Where a pixel's row and its layer start among `pixel_bits`.
        pixel_shifts: UVec2,
        /// How many bits number the pixels of all layers.
        pixel_bits: u32,
        /// Texels a pixel, in 65,536ths.
        rate: u32,
        box_capacity: u32,
        band_rows: u32,
    }
}

shared_struct! {
    struct VisibleTriangle {
        /// Indices of the geometry's vertices.
        corners: UVec3,
        draw: u32,
        /// The same corners as welded vertices.
        welded: UVec3,
        /// Turned toward the eye, as four signed bytes.
        normal: u32,
        chart: u32,
        material: u32,
        flags: u32,
        /// As in the visibility buffer.
        id: u32,
    }
}

shared_struct! {
    struct OrderedBox {
        /// Upright: the width is the shorter side.
        size: UVec2,
        index: u32,
        padding: u32,
    }
}

shared_struct! {
    struct Candidate {
        /// Both in 65,536ths: as first tried, and after the shrink.
        tried: u32,
        scale: u32,
        /// Bit i lays the i-th tallest box on its side.
        laid_flat: u32,
        /// Counted until it passes the atlas's; the largest `u32` if a box is too wide or it was not tried.
        height: u32,
    }
}

shared_struct! {
    /// What a packer has made of all the boxes.
    struct Packing {
        /// Texels a pixel, in 65,536ths. Where boxes differ in scale, the most that any has.
        scale: u32,
        /// The rows of the atlas that hold a box.
        used_height: u32,
        /// Why the screen is packed as one chart, or 0.
        whole_screen: u32,
        /// The side of the superblocks, or 0 without them.
        superblock: u32,
    }
}

shared_struct! {
    /// Where a box lies in the atlas. All zeros for a box without pixels.
    struct Placement {
        /// x, y, width and height in texels, gutter included.
        rect: UVec4,
        /// From the box's sampling grid, once turned, to the atlas.
        offset: IVec2,
        /// Texels a pixel along each axis of the screen, in 65,536ths.
        scale: UVec2,
        /// Whether it is turned by 90°.
        turned: u32,
        /// Its row, if it was folded.
        row: u32,
        padding: UVec2,
    }
}

shared_struct! {
    /// One of the views that share an atlas.
    struct KeyView {
        /// To the clip space of the whole visibility buffer, of which it fills `rect`.
        view_projection: Mat4,
        eye: Vec3,
        /// Its triangles' IDs are the scene's plus this.
        first_id: u32,
        /// Both corners, in pixels. The entry after the last view has zeros here.
        rect: Vec4,
        /// A pixel's width at a depth of 1.
        pixel_angle: f32,
        /// Views in several directions share an eye.
        eye_index: u32,
        padding: UVec2,
    }
}
