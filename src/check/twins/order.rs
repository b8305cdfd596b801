//! Stage 4: the hash table that the GPU's evictions settle into, filled one box at a time.

use std::collections::BTreeMap;

use glam::UVec2;

use crate::shaders::atlas::order::SLOTS_PER_BOX;
use crate::shaders::atlas::ordered::HEIGHTS;

/// The indices of the boxes that are not empty, by falling height when upright.
pub(crate) fn order(sizes: &[UVec2]) -> Vec<u32> {
    let mut buckets = BTreeMap::<_, Vec<u32>>::new();
    for (index, size) in (0..).zip(sizes).filter(|(_, size)| size.max_element() > 0) {
        buckets.entry(size.max_element().min(HEIGHTS)).or_default().push(index);
    }
    let hashed = |members: Vec<u32>| {
        let mut slots = vec![None; SLOTS_PER_BOX as usize * members.len()];
        for index in members {
            let home = (index.wrapping_mul(0x9e37_79b1) >> 8) as usize;
            let free = (home..).map(|slot| slot % slots.len()).find(|&slot| slots[slot].is_none()).unwrap();
            slots[free] = Some(index);
        }
        slots.into_iter().flatten()
    };
    buckets.into_values().rev().flat_map(hashed).collect()
}
