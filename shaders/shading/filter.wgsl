// A pixel's colour from the atlas, and only from the atlas.
// import shading/guide
// import shading/sky
// import shading/texels

const COS_CREASE = 0.258819; // 75°

var atlas_color: texture_2d<f32>;
var texel_guides: texture_2d<u32>;

// What a pixel compares its texels with.
struct Reader {
    triangle: u32,
    mapping: vec4i,
    guide: u32,
    joints: vec3u,
    normal: vec3f,
}

// Serves every pixel of the triangle in one cell, through `at_depth`.
fn reader_of(pixel: vec3u, triangle: u32) -> Reader {
    var reader: Reader;
    reader.triangle = triangle;
    reader.mapping = box_placements[box_at(pixel, triangle)].mapping;
    if GUIDED {
        reader.guide = facing_guide(triangle);
    } else if HARD_EDGES {
        reader.joints = visible_triangles[triangle].joints;
        reader.normal = unpack4x8snorm(visible_triangles[triangle].normal).xyz;
    }
    return reader;
}

fn at_depth(shared_reader: Reader, pixel: vec3u) -> Reader {
    var reader = shared_reader;
    if GUIDED { reader.guide |= depth_guide(pixel); }
    return reader;
}

// The paper's test: the pixel's own triangle, or one that touches it without a crease.
fn is_continuous(reader: Reader, id: u32) -> bool {
    if id == 0u { return false; }
    let triangle = id_triangle(id);
    if triangle == reader.triangle { return true; }
    let joints = visible_triangles[triangle].joints;
    let touches = any(joints == reader.joints) || any(joints.yzx == reader.joints) || any(joints.zxy == reader.joints);
    return touches && dot(unpack4x8snorm(visible_triangles[triangle].normal).xyz, reader.normal) > COS_CREASE;
}

// From 0 to 1: how much the pixel trusts this cell of the grid.
fn trust(reader: Reader, cell: vec2i) -> f32 {
    let texel = grid_to_atlas(reader.mapping, cell);
    if GUIDED {
        let tolerance = DEPTH_TOLERANCE * frame.pixel_angle / min(texels_per_pixel(), 1.0) + 0.004;
        return likeness(reader.guide, textureLoad(texel_guides, texel, 0).x, tolerance);
    }
    if HARD_EDGES { return f32(is_continuous(reader, textureLoad(texel_ids, texel, 0).x)); }
    return 1.0;
}

// In texels' widths at the pixel's distance.
const DEPTH_TOLERANCE = 12.0;

fn cell_color(reader: Reader, cell: vec2i) -> vec4f {
    return textureLoad(atlas_color, grid_to_atlas(reader.mapping, cell), 0);
}

fn bilinear_weights(fraction: vec2f) -> vec4f {
    return vec4f(1.0 - fraction.x, fraction.x, 1.0 - fraction.x, fraction.x) * vec4f(1.0 - fraction.yy, fraction.yy);
}

// The paper's reconstruction from 0 to 4 valid texels, in reading order.
fn from_valid_texels(colors: mat4x4f, valid: vec4f, fraction: vec2f) -> vec4f {
    let count = dot(valid, vec4f(1.0));
    if count == 0.0 { return colors * bilinear_weights(step(vec2f(0.5), fraction)); }
    let weights = bilinear_weights(fraction);
    if count == 3.0 {
        // The plane through the three stands in for the fourth, within their range.
        let missing = 1.0 - valid;
        let planar = weights * valid + dot(weights, missing) * (valid - 2.0 * missing.wzyx);
        let mean = colors * valid / 3.0;
        let a = mix(mean, colors[0], valid.x);
        let b = mix(mean, colors[1], valid.y);
        let c = mix(mean, colors[2], valid.z);
        let d = mix(mean, colors[3], valid.w);
        return clamp(colors * planar, min(min(a, b), min(c, d)), max(max(a, b), max(c, d)));
    }
    // Along a diagonal, the position projected onto it.
    let diagonal = count == 2.0 && valid.x == valid.w;
    let along = vec4f(2.0 - fraction.x - fraction.y, 1.0 + fraction.x - fraction.y, 1.0 - fraction.x + fraction.y, fraction.x + fraction.y);
    let kept = (select(weights, along, diagonal) + 1e-6) * valid;
    return colors * kept / dot(kept, vec4f(1.0));
}

fn hard_edged(reader: Reader, taps: Footprint) -> vec4f {
    let right = taps.first + vec2i(1, 0);
    let below = taps.first + vec2i(0, 1);
    let colors = mat4x4f(
        cell_color(reader, taps.first), cell_color(reader, right), cell_color(reader, below), cell_color(reader, taps.first + 1),
    );
    let trusts = vec4f(trust(reader, taps.first), trust(reader, right), trust(reader, below), trust(reader, taps.first + 1));
    return from_valid_texels(colors, trusts, vec2f(taps.x.y, taps.y.y));
}

// Bilinear, times the trust. Where texel centres are pixel centres, the first texel has all the weight.
fn interpolated(reader: Reader, taps: Footprint) -> vec4f {
    let fraction = vec2f(taps.x.y, taps.y.y);
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var tap = 0; tap < select(4, 1, all(fraction == vec2f(0.0))); tap++) {
        let step = vec2i(tap & 1, tap >> 1u);
        let nearness = 1.0 - abs(vec2f(step) - fraction);
        let weight = nearness.x * nearness.y * (trust(reader, taps.first + step) + 1e-6);
        sum += weight * cell_color(reader, taps.first + step);
        total += weight;
    }
    return sum / total;
}

// Several texels a pixel are averaged as light, not as sRGB.
fn averaged(reader: Reader, taps: Footprint) -> vec4f {
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var tap = 0; tap < 9; tap++) {
        let cell = taps.first + vec2i(tap % 3, tap / 3);
        let weight = taps.x[tap % 3] * taps.y[tap / 3] * (trust(reader, cell) + 1e-6);
        let color = cell_color(reader, cell);
        sum += weight * vec4f(from_srgb(color.rgb), color.a);
        total += weight;
    }
    return vec4f(to_srgb(sum.rgb / total), sum.a / total);
}

fn filtered(pixel: vec3u, shared_reader: Reader) -> vec4f {
    let reader = at_depth(shared_reader, pixel);
    let taps = footprint(reader.mapping, pixel);
    if OVERSHADED && tally.scale > UNIT_SCALE { return averaged(reader, taps); }
    if HARD_EDGES && !GUIDED { return hard_edged(reader, taps); }
    return interpolated(reader, taps);
}
