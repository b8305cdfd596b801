// The depth that stands for a material.

// It is a whole multiple of a power of two, so that it is exact. A scene has far fewer materials than there are levels.
fn material_level(material: u32) -> f32 {
    return f32(material + 1u) / 1048576.0;
}
