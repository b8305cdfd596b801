//! Copies from the GPU. Each is queued at once and arrives later, so no frame waits for one.

use std::cell::RefCell;
use std::rc::Rc;

use bytemuck::Pod;

use super::Gpu;
use crate::error::{Error, Result};

/// A pool of staging buffers, so that reading every frame creates none.
#[derive(Clone, Default)]
pub(crate) struct Readback {
    idle: Rc<RefCell<Vec<Staging>>>,
}

/// Destroyed when it is dropped, on every path: a browser would wait for its garbage collector.
struct Staging(wgpu::Buffer);

impl Drop for Staging {
    fn drop(&mut self) {
        self.0.destroy();
    }
}

/// Larger copies are saved pictures, too rare to keep memory for.
const MAX_POOLED_BYTES: u64 = 1 << 16;

impl Readback {
    pub fn buffer<T: Pod>(
        &self,
        gpu: &Gpu,
        source: &wgpu::Buffer,
    ) -> impl Future<Output = Result<Vec<T>>> + use<T> {
        self.read(gpu, source.size(), |encoder, staging| {
            encoder.copy_buffer_to_buffer(source, 0, staging, 0, None)
        })
    }

    /// The one `T` that a buffer starts with.
    pub fn value<T: Pod>(
        &self,
        gpu: &Gpu,
        source: &wgpu::Buffer,
    ) -> impl Future<Output = Result<T>> + use<T> {
        let items = self.buffer::<T>(gpu, source);
        async { Ok(items.await?[0]) }
    }

    /// Rows from the top, then layers, without padding.
    pub fn texture<T: Pod>(
        &self,
        gpu: &Gpu,
        source: &wgpu::Texture,
    ) -> impl Future<Output = Result<Vec<T>>> + use<T> {
        let row = source.width() * source.format().block_copy_size(None).unwrap_or(4);
        let padded_row = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(padded_row),
            rows_per_image: Some(source.height()),
        };
        let size = u64::from(padded_row) * u64::from(source.height() * source.depth_or_array_layers());
        let padded = self.read::<T>(gpu, size, |encoder, buffer| {
            encoder.copy_texture_to_buffer(
                source.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                source.size(),
            );
        });
        async move {
            let rows = padded.await?;
            let items = |bytes: u32| bytes as usize / size_of::<T>();
            Ok(rows
                .chunks(items(padded_row))
                .map(|padded| &padded[..items(row)])
                .collect::<Vec<_>>()
                .concat())
        }
    }

    fn read<T: Pod>(
        &self,
        gpu: &Gpu,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> std::pin::Pin<Box<dyn Future<Output = Result<Vec<T>>>>> {
        let staging = self.take(gpu, size);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        copy(&mut encoder, &staging.0);
        gpu.queue.submit([encoder.finish()]);
        let (sender, receiver) = futures_channel::oneshot::channel();
        staging.0.map_async(wgpu::MapMode::Read, .., |outcome| _ = sender.send(outcome));

        let (gpu, idle) = (gpu.clone(), self.idle.clone());
        Box::pin(async move {
            gpu.run_callbacks();
            let mapped = matches!(receiver.await, Ok(Ok(())));
            gpu.check()?;
            let view = mapped.then(|| staging.0.get_mapped_range(..).ok()).flatten();
            let items = bytemuck::pod_collect_to_vec(&view.ok_or_else(unreadable)?[..]);
            staging.0.unmap();
            if size <= MAX_POOLED_BYTES {
                idle.borrow_mut().push(staging);
            }
            Ok(items)
        })
    }

    fn take(&self, gpu: &Gpu, size: u64) -> Staging {
        let mut idle = self.idle.borrow_mut();
        if let Some(index) = idle.iter().position(|buffer| buffer.0.size() == size) {
            return idle.swap_remove(index);
        }
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        Staging(gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("read-back"),
            size,
            usage,
            mapped_at_creation: false,
        }))
    }
}

fn unreadable() -> Error {
    Error::new("The GPU did not return its results. Try again, with a smaller size or atlas.")
}
