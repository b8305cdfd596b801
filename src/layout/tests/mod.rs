//! The packers against their twins, their invariants, and an independent computation on real frames.

mod corpus;
mod packing;
