//! Stage 4: the hash table that the GPU's evictions settle into, filled one box at a time.

use std::collections::BTreeMap;

use glam::UVec2;

/// Taller boxes share the first bucket.
const HEIGHTS: u32 = 8192;
const SLOTS_PER_BOX: usize = 4;

/// The boxes of one upright height.
pub(crate) struct Bucket {
    pub height: u32,
    /// Each holds a box's index, or is free.
    pub slots: Vec<Option<u32>>,
}

/// The indices of the boxes that are not empty, by falling height when upright.
pub(crate) fn order(sizes: &[UVec2]) -> Vec<u32> {
    buckets(sizes).into_iter().flat_map(|bucket| bucket.slots).flatten().collect()
}

/// Those that hold a box, the tallest first.
pub(crate) fn buckets(sizes: &[UVec2]) -> Vec<Bucket> {
    let mut members = BTreeMap::<_, Vec<u32>>::new();
    for (index, &size) in (0..).zip(sizes).filter(|(_, size)| size.max_element() > 0) {
        members.entry(bucket_height(size)).or_default().push(index);
    }
    let hashed = |(height, members): (u32, Vec<u32>)| {
        let mut slots = vec![None; SLOTS_PER_BOX * members.len()];
        for index in members {
            let probes = (hash(index) as usize..).map(|slot| slot % slots.len());
            let free = probes.into_iter().find(|&slot| slots[slot].is_none()).expect("most slots are free");
            slots[free] = Some(index);
        }
        Bucket { height, slots }
    };
    members.into_iter().rev().map(hashed).collect()
}

pub(crate) fn bucket_height(size: UVec2) -> u32 {
    size.max_element().min(HEIGHTS)
}

pub(crate) fn hash(index: u32) -> u32 {
    index.wrapping_mul(0x9e37_79b1) >> 8
}
