//! The rivals' charts, their layouts, and the frames that come of them.

mod charts;
mod frames;
mod layouts;

const RIVALS: &[&str] = &[
    "method=meshlet",
    "method=sas",
    "method=static",
    "method=meshlet_uv",
    "method=fastatlas packer=superblock",
    "method=meshlet packer=fold",
];
