//! The loader's tests. All but `corpus` make their own files.

mod corpus;
