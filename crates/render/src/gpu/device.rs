//! The device, what it can do, and calls to it that cannot panic.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use shaderkiln_base::Diagnostic;
use shaderkiln_base::diagnostic::{causes, printable_lines};
use shaderkiln_base::words::Keyword;
use wgpu::ErrorFilter;

use super::adapter::{self, Ability, name_of};
use super::health::{Health, Loss};
use super::quirks::Quirks;
use super::read_back::{ReadBack, Receipts};
use crate::{Failure, GpuError};

#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub quirks: Quirks,
    health: Arc<Health>,
    receipts: Arc<Receipts>,
    made: Arc<AtomicU64>,
}

impl Gpu {
    /// Opens a device of its own, on the best adapter.
    pub fn headless() -> Result<Self, Failure> {
        Self::open(adapter::preferred().map_err(Failure::Gpu)?)
    }

    /// The same, on the adapter that has this `name`. It shares nothing with any other device.
    pub fn named(name: &str) -> Result<Self, Failure> {
        let found = adapter::all().find(|adapter| name_of(adapter) == name);
        Self::open(found.ok_or(Failure::Gpu(GpuError::NoAdapter))?)
    }

    fn open(adapter: wgpu::Adapter) -> Result<Self, Failure> {
        let opened = pollster::block_on(adapter.request_device(&adapter::device_descriptor(&adapter)));
        let (device, queue) = opened.map_err(|error| {
            Failure::Gpu(GpuError::CannotOpen { adapter: adapter.get_info().name, cause: error.to_string() })
        })?;
        device.on_uncaptured_error(Arc::new(|error: wgpu::Error| {
            eprintln!("error: the GPU reported: {}", printable_lines(&error.to_string()))
        }));
        Ok(Self::adopt(adapter, device, queue))
    }

    /// Works on a device that somebody else has opened. Its owner goes on handling the errors that no scope catches.
    ///
    /// A device has only one callback for its loss, which this takes over; `on_loss` passes the news on.
    pub fn adopt(adapter: wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let health = Arc::<Health>::default();

        let told = health.clone();
        device.set_device_lost_callback(move |reason, message| match reason {
            wgpu::DeviceLostReason::Destroyed => told.lose(Loss::Requested),
            wgpu::DeviceLostReason::Unknown => told.lose(Loss::Reported(message)),
        });

        let info = adapter.get_info();
        let quirks = Quirks::for_driver(&info);
        log::info!("drawing on {} through {:?}; driver: {} {}", info.name, info.backend, info.driver, info.driver_info);
        log::info!("{quirks:?}");
        Self { quirks, adapter, device, queue, health, receipts: Arc::default(), made: Arc::default() }
    }

    /// Sets what to do when the device is lost. It may be called on any thread, from inside wgpu.
    pub fn on_loss(&self, act: impl Fn(&Loss) + Send + Sync + 'static) {
        let _ = self.health.on_loss.set(Arc::new(act));
    }

    /// Counts the device as lost once the driver has been stuck for so long.
    pub fn give_up_after(&self, patience: Duration) {
        let alarm = |loss: Loss| {
            let health = Arc::downgrade(&self.health);
            move || {
                if let Some(health) = health.upgrade() {
                    health.lose(loss);
                }
            }
        };
        self.health.compiling.start(patience, alarm(Loss::EndlessCompile));

        // A real GPU's driver does this itself, within seconds.
        if self.quirks.never_times_out {
            self.health.drawing.start(patience, alarm(Loss::EndlessWork));
        }
    }

    /// How long the driver has been at one piece of work, in whole seconds. It is counted after `give_up_after`.
    pub fn stuck_seconds(&self) -> u64 {
        self.health.drawing.stuck_seconds().max(self.health.compiling.stuck_seconds())
    }

    pub fn name(&self) -> String {
        name_of(&self.adapter)
    }

    pub fn can(&self, ability: Ability) -> bool {
        self.device.features().contains(ability.feature())
    }

    /// Says so in words for the user, if it does not have this ability.
    pub fn lacks(&self, ability: Ability) -> Option<String> {
        if self.can(ability) {
            return None;
        }
        Some(format!("this adapter ({}) has no {}", self.name(), ability.word().replace('-', " ")))
    }

    pub fn can_multisample(&self, format: wgpu::TextureFormat) -> bool {
        self.adapter.get_texture_format_features(format).flags.sample_count_supported(4)
    }

    pub fn loss(&self) -> Option<&Loss> {
        self.health.loss.get()
    }

    /// The device, for making one resource. They are counted, so that tests can see that none is made needlessly.
    pub fn make(&self) -> &wgpu::Device {
        self.made.fetch_add(1, Ordering::Relaxed);
        &self.device
    }

    pub fn resources_made(&self) -> u64 {
        self.made.load(Ordering::Relaxed)
    }

    /// Runs `work`, and returns the first error that wgpu raised on this thread meanwhile.
    pub fn checked<T>(&self, work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
        let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let mut scopes: Vec<_> = filters.map(|filter| self.device.push_error_scope(filter)).into();
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));

        let mut first = None;
        while let Some(scope) = scopes.pop() {
            first = first.or(pollster::block_on(scope.pop()));
        }

        match (self.loss(), first, result) {
            (Some(loss), _, _) => Err(Failure::Gpu(GpuError::Lost(loss.to_string()))),
            (_, Some(wgpu::Error::OutOfMemory { .. }), _) => Err(Failure::Gpu(GpuError::OutOfMemory)),
            (_, Some(error), _) => Err(Diagnostic::error(explain(&error)).into()),
            (_, None, Ok(result)) => result,
            (_, None, Err(_)) => Err(Failure::Gpu(GpuError::LibraryFailed)),
        }
    }

    /// The same for making a pipeline, which is when most drivers compile.
    pub fn compiling<T>(&self, make: impl FnOnce() -> T) -> Result<T, Failure> {
        self.health.compiling.during(|| self.checked(|| Ok(make())))
    }

    /// Submits, and waits until the GPU has done all of it.
    pub fn finish(&self, mut encoder: wgpu::CommandEncoder) -> Result<(), Failure> {
        let receipt = self.receipts.issue(&self.device, &self.queue, &mut encoder);
        let returned = ReadBack::after(&encoder, &receipt.returned, receipt.returned.size());

        let waited = self.health.drawing.during(|| {
            let submission_index = Some(self.queue.submit([encoder.finish()]));
            self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None })
        });
        waited.map_err(|error| Failure::Gpu(GpuError::Lost(format!("({error})"))))?;

        let has_arrived = self.receipts.redeem(receipt, &returned.bytes().map_err(Failure::Gpu)?);
        if has_arrived { Ok(()) } else { Err(Failure::Gpu(GpuError::Killed)) }
    }

    /// Submits, and returns the first `length` bytes that this leaves in `buffer`.
    pub fn finish_and_read(
        &self,
        encoder: wgpu::CommandEncoder,
        buffer: &wgpu::Buffer,
        length: u64,
    ) -> Result<Vec<u8>, Failure> {
        let read_back = ReadBack::after(&encoder, buffer, length);
        let finished = self.finish(encoder);

        // The buffer is used again, so it has to be unmapped even after a failure.
        let bytes = read_back.bytes();
        finished.and(bytes.map_err(Failure::Gpu))
    }

    /// The first `length` bytes of a buffer that cannot be mapped itself.
    pub fn read_buffer(&self, buffer: &wgpu::Buffer, length: u64) -> Result<Vec<u8>, Failure> {
        self.checked(|| {
            let readable = self.buffer("read-back", length, wgpu::BufferUsages::MAP_READ);
            let mut encoder = self.encoder("read a buffer");
            encoder.copy_buffer_to_buffer(buffer, 0, &readable, 0, length);
            self.finish_and_read(encoder, &readable, length)
        })
    }

    pub fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    pub fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        self.make().create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: size.next_multiple_of(4),
            usage,
            mapped_at_creation: false,
        })
    }

    /// A flat texture that can be drawn into, read and, with one sample, copied.
    pub fn attachment(
        &self,
        label: &str,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        samples: u32,
        more: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        self.layered_attachment(label, size, 1, format, samples, more)
    }

    /// With more than one layer, the view is of an array.
    pub fn layered_attachment(
        &self,
        label: &str,
        size: [u32; 2],
        layers: u32,
        format: wgpu::TextureFormat,
        samples: u32,
        more: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        use wgpu::TextureUsages as Usage;
        let copies = if samples == 1 { Usage::COPY_SRC | Usage::COPY_DST } else { Usage::empty() };
        let reading =
            if samples > 1 && self.quirks.has_opengl_textures { Usage::empty() } else { Usage::TEXTURE_BINDING };
        let texture = self.make().create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: layers },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: Usage::RENDER_ATTACHMENT | reading | copies | more,
            view_formats: &[],
        });
        texture.create_view(&wgpu::TextureViewDescriptor { label: Some(label), ..Default::default() })
    }
}

/// wgpu's outer layers only name the call; the cause is at the bottom.
fn explain(error: &wgpu::Error) -> String {
    let chain = causes(error);
    let inner = &chain[chain.len().saturating_sub(2).max(1).min(chain.len() - 1)..];
    let lines = inner
        .iter()
        .filter(|cause| !cause.starts_with("In "))
        .filter_map(|cause| cause.lines().map(str::trim).find(|line| !line.is_empty()));
    format!("the GPU refuses this: {}", lines.collect::<Vec<_>>().join(": "))
}
