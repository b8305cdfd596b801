//! The loader's tests. All but `corpus` make their own files.

mod animation;
mod corpus;
mod encoders;
mod faults;
mod formats;
mod mess;
mod model;
mod mutation;
mod viewer;
