// Sets of numbers, as scanned entries of (32 bits, members before them).

fn has_member(entry: vec2u, number: u32) -> bool {
    return (entry.x & member_bit(number)) != 0u;
}

fn member_bit(number: u32) -> u32 {
    return 1u << (number & 31u);
}

fn member_rank(entry: vec2u, number: u32) -> u32 {
    return entry.y + countOneBits(entry.x & (member_bit(number) - 1u));
}
