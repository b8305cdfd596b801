// Whether an atomic is read before it is changed. Most changes here would change nothing, and a read does not contend.
// HLSL has no such read, so on Direct3D it would be one more atomic operation.
override READS_FIRST: bool;
