// Seeded numbers.

// Spreads each bit over all the others.
fn scrambled(seed: u32) -> u32 {
    var bits = (seed ^ (seed >> 16u)) * 0x85ebca6bu;
    bits = (bits ^ (bits >> 13u)) * 0xc2b2ae35u;
    return bits ^ (bits >> 16u);
}

// From 0 up to, but never, 1.
fn unit_share(bits: u32) -> f32 {
    return f32(bits >> 8u) / 16777216.0;
}

// A point of the unit square. For one seed, any run of indices covers the square evenly: the steps are the inverse
// of the plastic number and of its square.
fn even_point(seed: u32, index: u32) -> vec2f {
    let bits = vec2u(scrambled(seed), scrambled(~seed)) + index * vec2u(0xc13fa9a9u, 0x91e10da5u);
    return vec2f(unit_share(bits.x), unit_share(bits.y));
}
