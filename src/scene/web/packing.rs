//! How the parts of a scene that serde does not know travel from the worker to the page.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use wgpu::{AddressMode, FilterMode, MipmapFilterMode};

use crate::scene::Sampler;

/// Copies a large array as bytes, not number by number.
pub(in crate::scene) mod plain {
    use bytemuck::Pod;

    use super::{Deserialize, Deserializer, Serializer};

    pub fn serialize<T: Pod, S: Serializer>(items: &[T], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(bytemuck::cast_slice(items))
    }

    pub fn deserialize<'a, T: Pod, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<T>, D::Error> {
        <&[u8]>::deserialize(deserializer).map(bytemuck::pod_collect_to_vec)
    }
}

const WRAPS: [AddressMode; 3] = [AddressMode::ClampToEdge, AddressMode::Repeat, AddressMode::MirrorRepeat];
const FILTERS: [FilterMode; 2] = [FilterMode::Nearest, FilterMode::Linear];
const MIPMAPS: [Option<MipmapFilterMode>; 3] =
    [None, Some(MipmapFilterMode::Nearest), Some(MipmapFilterMode::Linear)];

fn code<T: PartialEq>(table: &[T], value: T) -> usize {
    table.iter().position(|entry| *entry == value).unwrap_or(0)
}

impl Serialize for Sampler {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [u, v] = self.wrap.map(|wrap| code(&WRAPS, wrap));
        let [magnify, minify] = [self.magnify, self.minify].map(|filter| code(&FILTERS, filter));
        [u, v, magnify, minify, code(&MIPMAPS, self.mipmap)].serialize(serializer)
    }
}

impl<'a> Deserialize<'a> for Sampler {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        let [u, v, magnify, minify, mipmap] = <[usize; 5]>::deserialize(deserializer)?;
        Ok(Self {
            wrap: [WRAPS[u], WRAPS[v]],
            magnify: FILTERS[magnify],
            minify: FILTERS[minify],
            mipmap: MIPMAPS[mipmap],
        })
    }
}
