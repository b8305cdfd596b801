//! Typed reads from buffers, with every range checked once, up front.

use std::borrow::Cow;

use bytemuck::pod_read_unaligned;
use gltf::json::accessor::{ComponentType, sparse::Sparse};
use gltf::json::validation::Checked;

use super::damaged;
use super::document::item;
use super::source::Source;
use crate::error::Result;

/// One element of the widest kind: what an accessor with no buffer view repeats.
static ZEROS: [u8; 64] = [0; 64];

/// Elements are converted one at a time, because primitives often use a small part of a shared accessor.
pub(super) struct Accessor<'a> {
    pub count: usize,
    pub components: usize,
    bytes: Cow<'a, [u8]>,
    stride: usize,
    component: ComponentType,
    normalized: bool,
}

impl<'a> Accessor<'a> {
    pub fn new(source: &'a Source, index: usize) -> Result<Self> {
        let root = &source.document.root;
        let json = item(&root.accessors, index, "accessor")?;
        let (component, components) = Self::layout(json)?;
        let mut accessor = Self {
            count: json.count.0.min(u32::MAX.into()) as usize,
            components,
            bytes: Cow::Borrowed(&ZEROS),
            stride: 0,
            component,
            normalized: json.normalized,
        };
        if let Some(view) = json.buffer_view {
            let bytes = source.view(view.value())?;
            let stride = root.buffer_views[view.value()].byte_stride.map_or(0, |stride| stride.0);
            accessor = accessor.over(bytes, json.byte_offset.unwrap_or_default().0, stride)?;
        }
        match &json.sparse {
            Some(sparse) => accessor.patched(source, sparse),
            None => Ok(accessor),
        }
    }

    /// The type and the number of components.
    pub fn layout(json: &gltf::json::Accessor) -> Result<(ComponentType, usize)> {
        match (json.component_type, json.type_) {
            (Checked::Valid(component), Checked::Valid(shape)) => Ok((component.0, shape.multiplicity())),
            _ => Err(damaged("an accessor has an unknown type")),
        }
    }

    /// The value that stands for 1 in a normalized accessor.
    pub fn largest(component: ComponentType) -> f32 {
        match component {
            ComponentType::I8 => 127.0,
            ComponentType::U8 => 255.0,
            ComponentType::I16 => 32767.0,
            ComponentType::U16 => 65535.0,
            ComponentType::U32 => u32::MAX as f32,
            ComponentType::F32 => 1.0,
        }
    }

    /// Tightly packed values that a decoder made.
    pub fn packed(bytes: Vec<u8>, component: ComponentType, components: usize) -> Self {
        let stride = components * component.size();
        Self {
            count: bytes.len() / stride,
            components,
            bytes: bytes.into(),
            stride,
            component,
            normalized: false,
        }
    }

    /// Element `index`, with `defaults` for the components that it lacks.
    pub fn get<const N: usize>(&self, index: usize, defaults: [f32; N]) -> [f32; N] {
        let (mut values, element) = (defaults, self.element(index));
        for (value, bytes) in values.iter_mut().zip(element.chunks_exact(self.component.size())) {
            *value = match self.component {
                ComponentType::I8 => (bytes[0] as i8).into(),
                ComponentType::U8 => bytes[0].into(),
                ComponentType::I16 => pod_read_unaligned::<i16>(bytes).into(),
                ComponentType::U16 => pod_read_unaligned::<u16>(bytes).into(),
                ComponentType::U32 => pod_read_unaligned::<u32>(bytes) as f32,
                ComponentType::F32 => pod_read_unaligned(bytes),
            };
            if self.normalized && self.component != ComponentType::F32 {
                *value = (*value / Self::largest(self.component)).max(-1.0);
            }
        }
        values
    }

    /// As [`Self::get`], with `defaults` also in place of an element that is not finite.
    pub fn finite<const N: usize>(&self, index: usize, defaults: [f32; N]) -> [f32; N] {
        Some(self.get(index, defaults))
            .filter(|values| values.iter().all(|value| value.is_finite()))
            .unwrap_or(defaults)
    }

    pub fn integer(&self, index: usize) -> u32 {
        let bytes = &self.element(index)[..self.component.size()];
        match self.component {
            ComponentType::I8 | ComponentType::U8 => bytes[0].into(),
            ComponentType::I16 | ComponentType::U16 => pod_read_unaligned::<u16>(bytes).into(),
            ComponentType::U32 => pod_read_unaligned(bytes),
            ComponentType::F32 => pod_read_unaligned::<f32>(bytes) as u32,
        }
    }

    fn element_size(&self) -> usize {
        self.components * self.component.size()
    }

    fn element(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.stride..][..self.element_size()]
    }

    /// The same layout over `bytes`. A `stride` of 0 means tightly packed.
    fn over(self, bytes: &'a [u8], offset: u64, stride: usize) -> Result<Self> {
        let stride = if stride == 0 { self.element_size() } else { stride };
        let length = match self.count as u64 {
            0 => 0,
            count => (count - 1).saturating_mul(stride as u64).saturating_add(self.element_size() as u64),
        };
        if offset.saturating_add(length) > bytes.len() as u64 {
            return Err(damaged("an accessor reaches past the end of its buffer view"));
        }
        Ok(Self { bytes: Cow::Borrowed(&bytes[offset as usize..]), stride, ..self })
    }

    fn patched(self, source: &'a Source, sparse: &Sparse) -> Result<Self> {
        let Checked::Valid(index_type) = sparse.indices.component_type else {
            return Err(damaged("a sparse accessor has an unknown index type"));
        };
        let (count, size) = (sparse.count.0.min(u32::MAX.into()) as usize, self.element_size());
        let layout =
            |component, components| Self { count, ..Self::packed(Vec::new(), component, components) };
        let indices = source.view(sparse.indices.buffer_view.value())?;
        let indices = layout(index_type.0, 1).over(indices, sparse.indices.byte_offset.0, 0)?;
        let values = source.view(sparse.values.buffer_view.value())?;
        let values = layout(self.component, self.components).over(values, sparse.values.byte_offset.0, 0)?;

        source.budget.spend(self.count.max(count), size)?;
        let mut bytes = vec![0; self.count * size];
        if self.stride != 0 {
            for (index, element) in bytes.chunks_exact_mut(size).enumerate() {
                element.copy_from_slice(self.element(index));
            }
        }
        for entry in 0..count {
            let element = bytes.chunks_exact_mut(size).nth(indices.integer(entry) as usize);
            element
                .ok_or_else(|| damaged("a sparse index is out of range"))?
                .copy_from_slice(values.element(entry));
        }
        Ok(Self { bytes: bytes.into(), stride: size, ..self })
    }
}
