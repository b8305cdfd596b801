// The part of a list of texels that one slice has. It begins as a `Count` does.

struct SliceRange {
    groups: vec3u,
    total: u32,
    start: u32,
}
