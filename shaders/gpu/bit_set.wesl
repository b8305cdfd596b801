// Sets of numbers. Entry i holds a bit for each of the numbers from 32 i on and, once scanned, how many
// members come before them. A member's rank is then its index in a compact list of the members.

fn has_member(entry: vec2u, number: u32) -> bool {
    return (entry.x & member_bit(number)) != 0u;
}

fn member_bit(number: u32) -> u32 {
    return 1u << (number & 31u);
}

fn member_rank(entry: vec2u, number: u32) -> u32 {
    return entry.y + countOneBits(entry.x & (member_bit(number) - 1u));
}

// Where the bits of `number` are, when the entries are seen as single words.
fn member_word(number: u32) -> u32 {
    return number / 32u * 2u;
}
