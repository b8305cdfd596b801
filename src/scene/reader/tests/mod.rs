//! The loader's tests. All but `corpus` make their own files.

mod animation;
mod blocks;
mod cases;
mod corpus;
mod defaults;
mod defaults_corpus;
mod encoders;
mod environments;
mod faults;
mod formats;
mod looks;
mod mess;
mod model;
mod mutation;
mod opening;
mod panoramas;
mod staging;
mod viewer;
