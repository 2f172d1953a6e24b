//! The device, what it can do, and calls to it that cannot panic.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use wgpu::{ErrorFilter, Features};

use super::ability::Ability;
use super::quirks::Quirks;
use super::watchdog::Watchdog;
use crate::base::Diagnostic;
use crate::base::diagnostic::causes;
use crate::base::words::Keyword;
use crate::render::{Failure, GpuError};

#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub quirks: Quirks,
    watchdog: Arc<Watchdog>,
    lost: Arc<OnceLock<String>>,
    /// Takes the reason.
    lose: Arc<dyn Fn(String) + Send + Sync>,
    made: Arc<AtomicU64>,
    missed_resize: Arc<AtomicBool>,
}

impl Gpu {
    pub fn instance_descriptor() -> wgpu::InstanceDescriptor {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        descriptor.backends &= wgpu::Backends::PRIMARY;
        // Nothing here draws indirectly, and checking for it makes pipelines at start-up.
        descriptor.flags = wgpu::InstanceFlags::empty().with_env();
        descriptor
    }

    /// Asks for everything that the adapter has and a shader or preset might use.
    pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
        let without = std::env::var("SHADERKILN_WITHOUT").unwrap_or_default();
        let abilities = Ability::ALL.iter().filter(|ability| !without.split(',').any(|word| word == ability.word()));
        let wanted = Features::VERTEX_WRITABLE_STORAGE
            | Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES
            | Features::FLOAT32_FILTERABLE
            | Features::FLOAT32_BLENDABLE
            | Features::TEXTURE_FORMAT_16BIT_NORM
            | Features::SHADER_F16
            | Features::SUBGROUP
            | Features::CLIP_DISTANCES
            | Features::PRIMITIVE_INDEX;

        wgpu::DeviceDescriptor {
            label: Some("Shaderkiln"),
            required_features: abilities.fold(wanted, |all, ability| all | ability.feature()) & adapter.features(),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }
    }

    /// A device with no window.
    pub fn headless() -> Result<Self, Failure> {
        let instance = wgpu::Instance::new(Self::instance_descriptor());
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter =
            pollster::block_on(instance.request_adapter(&options)).map_err(|_| Failure::Gpu(GpuError::NoAdapter))?;
        Self::open(adapter)
    }

    /// The same, on the adapter that has this `name`.
    pub fn named(name: &str) -> Result<Self, Failure> {
        let descriptor = Self::instance_descriptor();
        let backends = descriptor.backends;
        let adapters = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
        Self::open(
            adapters.into_iter().find(|adapter| name_of(adapter) == name).ok_or(Failure::Gpu(GpuError::NoAdapter))?,
        )
    }

    fn open(adapter: wgpu::Adapter) -> Result<Self, Failure> {
        let opened = pollster::block_on(adapter.request_device(&Self::device_descriptor(&adapter)));
        let (device, queue) = opened.map_err(|error| {
            Failure::Gpu(GpuError::CannotOpen { adapter: adapter.get_info().name, cause: error.to_string() })
        })?;
        Ok(Self::adopt(adapter, device, queue, || {}))
    }

    pub fn adopt(
        adapter: wgpu::Adapter,
        device: wgpu::Device,
        queue: wgpu::Queue,
        on_loss: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let lost = Arc::new(OnceLock::new());
        let noted = lost.clone();
        let lose = Arc::new(move |reason: String| {
            noted.get_or_init(|| reason);
            on_loss();
        });
        let on_report = lose.clone();
        device.set_device_lost_callback(move |reason, message| on_report(format!("({reason:?}) {message}")));

        let missed_resize = Arc::<AtomicBool>::default();
        let missed = missed_resize.clone();
        device.on_uncaptured_error(Arc::new(move |error| match error.to_string() {
            text if text.contains("Surface::configure") && text.contains("idle") => {
                missed.store(true, Ordering::Relaxed)
            }
            text => eprintln!("error: the GPU reported: {text}"),
        }));

        let info = adapter.get_info();
        let quirks = Quirks::for_driver(&info);
        log::info!("drawing on {} through {:?}; driver: {} {}", info.name, info.backend, info.driver, info.driver_info);
        log::info!("{quirks:?}");
        Self {
            quirks,
            adapter,
            device,
            queue,
            watchdog: Arc::default(),
            lost,
            lose,
            made: Arc::default(),
            missed_resize,
        }
    }

    /// A real GPU's driver gives up on work that takes seconds. This has a driver that never does so do likewise.
    pub fn give_up_after(&self, patience: Duration) {
        if self.quirks.never_times_out {
            let lose = self.lose.clone();
            self.watchdog.start(patience, move || lose("on work that did not end".into()));
        }
    }

    pub fn name(&self) -> String {
        name_of(&self.adapter)
    }

    pub fn can(&self, ability: Ability) -> bool {
        self.device.features().contains(ability.feature())
    }

    pub fn lacks(&self, ability: Ability) -> Option<String> {
        (!self.can(ability))
            .then(|| format!("this adapter ({}) has no {}", self.name(), ability.word().replace('-', " ")))
    }

    pub fn can_multisample(&self, format: wgpu::TextureFormat) -> bool {
        self.adapter.get_texture_format_features(format).flags.sample_count_supported(4)
    }

    /// wgpu refuses to resize a window's surface if another thread submits work just then. True once after each time.
    pub fn take_missed_resize(&self) -> bool {
        self.missed_resize.swap(false, Ordering::Relaxed)
    }

    pub fn why_lost(&self) -> Option<&str> {
        self.lost.get().map(String::as_str)
    }

    /// The device, for making one resource. They are counted, so that tests can see that none is made needlessly.
    pub fn make(&self) -> &wgpu::Device {
        self.made.fetch_add(1, Ordering::Relaxed);
        &self.device
    }

    #[cfg(test)]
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

        match (self.why_lost(), first, result) {
            (Some(error), _, _) => Err(Failure::Gpu(GpuError::Lost(error.to_owned()))),
            (_, Some(wgpu::Error::OutOfMemory { .. }), _) => Err(Failure::Gpu(GpuError::OutOfMemory)),
            (_, Some(error), _) => Err(Diagnostic::error(explain(&error)).into()),
            (_, None, Ok(result)) => result,
            (_, None, Err(_)) => Err(Failure::Gpu(GpuError::LibraryFailed)),
        }
    }

    /// Submits, and waits until the GPU has done it.
    pub fn finish(&self, encoder: wgpu::CommandEncoder) -> Result<(), Failure> {
        let waited = self.watchdog.during(|| {
            let submission_index = Some(self.queue.submit([encoder.finish()]));
            self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None })
        });
        waited.map(drop).map_err(|error| Failure::Gpu(GpuError::Lost(format!("({error})"))))
    }

    /// Submits, and returns the first `length` bytes that this leaves in `buffer`.
    pub fn finish_and_read(
        &self,
        encoder: wgpu::CommandEncoder,
        buffer: &wgpu::Buffer,
        length: u64,
    ) -> Result<Vec<u8>, Failure> {
        let (sender, receiver) = std::sync::mpsc::channel();
        encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, ..length, move |result| drop(sender.send(result)));
        self.finish(encoder)?;

        // The callback may be running on another thread that polled first.
        let mapped = receiver.recv_timeout(Duration::from_secs(5)).is_ok_and(|result| result.is_ok());
        let bytes = mapped.then(|| buffer.get_mapped_range(..length).ok().map(|view| view.to_vec())).flatten();
        let bytes = bytes.ok_or(Failure::Gpu(GpuError::Unreadable))?;
        buffer.unmap();
        Ok(bytes)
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
        self.layered_attachment(label, (size, 1), format, samples, more)
    }

    /// With more than one layer, the view is of an array.
    pub fn layered_attachment(
        &self,
        label: &str,
        (size, layers): ([u32; 2], u32),
        format: wgpu::TextureFormat,
        samples: u32,
        more: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        use wgpu::TextureUsages as Usage;
        let copies = if samples == 1 { Usage::COPY_SRC | Usage::COPY_DST } else { Usage::empty() };
        let texture = self.make().create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: layers },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING | copies | more,
            view_formats: &[],
        });
        texture.create_view(&wgpu::TextureViewDescriptor { label: Some(label), ..Default::default() })
    }
}

fn name_of(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    format!("{} · {:?}", info.name.split(" (").next().unwrap_or(&info.name), info.backend)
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
