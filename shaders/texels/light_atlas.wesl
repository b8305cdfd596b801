// An atlas of packed light. The atlas of colour then holds only a picture of it. The flag LIGHT_ATLAS is on for a pass
// that is given this module.

@group(0) @binding(90) var atlas_light: texture_2d<u32>;
@group(0) @binding(91) var atlas_light_out: texture_storage_2d<rg32uint, write>;
