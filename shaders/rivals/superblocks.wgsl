// Stage 5 by superblocks. The atlas is a grid of square superblocks; each holds columns of one width,
// and each column blocks of one height. No block exceeds a superblock, so halving them makes room.
// import atlas/order
// import rivals/blocks

var<storage, read_write> tally: Tally;
var<storage, read_write> class_starts: array<vec4u>;

var<workgroup> fitting_level: atomic<u32>;

fn groups_of(count: u32, level: u32) -> u32 {
    return (count + (1u << level) - 1u) >> level;
}

// How many boxes get a block of these levels, which at the `top` level takes in all larger classes.
// `start` is the first superblock of that width and, counted from there, the first column of that height.
fn count_blocks(levels: vec2u, top: u32, start: vec2u, record: bool) -> u32 {
    let last = select(levels, vec2u(LARGEST_LEVEL), levels == vec2u(top));
    var blocks = 0u;
    for (var width = levels.x; width <= last.x; width++) {
        for (var height = max(width, levels.y); height <= last.y; height++) {
            let key = block_class(vec2u(width, height));
            let bucket = height_buckets[bucket_of(key)];
            // The third number turns a position in the order into the number of a block.
            if record { class_starts[key] = vec4u(start, blocks - bucket.y, 0u); }
            blocks += bucket.x;
        }
    }
    return blocks;
}

// The rows of texels that superblocks of level `top` take.
fn allocate(top: u32, record: bool) -> u32 {
    var superblocks = 0u;
    for (var width = top; width > 0u; width--) {
        var columns = 0u;
        for (var height = top; height >= width; height--) {
            columns += groups_of(count_blocks(vec2u(width, height), top, vec2u(superblocks, columns), record), top - height);
        }
        superblocks += groups_of(columns, top - width);
    }
    return groups_of(superblocks, firstLeadingBit(frame.atlas.x) - top) << top;
}

// An invocation for each size of superblock. The largest that fits is the one that halving would find.
@compute @workgroup_size(LARGEST_LEVEL + 1u)
fn choose_superblock(@builtin(local_invocation_index) level: u32) {
    let allowed = level >= SMALLEST_LEVEL && (1u << level) <= frame.atlas.x;
    if allowed && allocate(level, false) <= frame.atlas.y { atomicMax(&fitting_level, level); }
    workgroupBarrier();
    if allowed && level == atomicLoad(&fitting_level) {
        tally.used_height = allocate(level, true);
        tally.scale = frame.rate;
        tally.winner = level;
    }
}

// Splits a number into its lowest `bits` and the rest.
fn split(number: u32, bits: u32) -> vec2u {
    return vec2u(number & ((1u << bits) - 1u), number >> bits);
}

@compute @workgroup_size(LIST)
fn place_blocks(@builtin(global_invocation_id) invocation: vec3u) {
    let position = list_item(invocation);
    if position >= tally.packed_boxes || tally.whole_screen != 0u { return; }
    let index = ordered_boxes[position].z;
    let wanted = wanted_levels(index);
    let top = tally.winner;
    let levels = min(upright(wanted), vec2u(top));
    let start = class_starts[block_class(upright(wanted))];

    let block = split(start.z + position, top - levels.y);
    let column = split(start.y + block.y, top - levels.x);
    let superblock = split(start.x + column.y, firstLeadingBit(frame.atlas.x) - top);
    let corner = (superblock << vec2u(top)) + (vec2u(column.x, block.x) << levels);
    box_placements[index] = fill_block(index, vec4u(corner, vec2u(1u) << levels), min(wanted.x, top) > wanted.y);
}
