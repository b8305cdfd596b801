// The atlas's size, the rate that is asked for, and the limits that follow from them.

import package::atlas::records::AtlasShape;

@group(0) @binding(2) var<uniform> atlas_shape: AtlasShape;
// Whether the sampling grid is moved onto pixel centres.
override CENTERED: bool;
