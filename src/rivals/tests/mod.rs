//! The rivals' charts, their layouts, and the frames that come of them.

mod charts;
mod frames;
mod layouts;

const RIVALS: [&str; 5] = [
    "method=meshlet",
    "method=sas",
    "method=static",
    "method=fastatlas packer=superblock",
    "method=meshlet packer=fold",
];
