//! The device that the window draws with, and the one that runs the user's shaders.

use std::sync::OnceLock;

use shaderkiln_render::Gpu;
use shaderkiln_render::present::Route;

type Prepare = Box<dyn Fn(&Gpu) + Send + Sync>;

/// They are one and the same, unless the driver would make the window wait for a shader.
pub struct Devices {
    pub window: Gpu,
    /// Opened by the first thread that needs it, so that the window does not wait for that either.
    separate: OnceLock<Option<Gpu>>,
    prepare: Prepare,
}

impl Devices {
    /// `prepare` is given each device before it is used.
    pub fn new(window: Gpu, prepare: impl Fn(&Gpu) + Send + Sync + 'static) -> Self {
        prepare(&window);
        Self { window, separate: OnceLock::new(), prepare: Box::new(prepare) }
    }

    pub fn for_shaders(&self) -> &Gpu {
        self.route().from
    }

    /// The way from a frame to the window.
    pub fn route(&self) -> Route<'_> {
        let open = || {
            let opened = self.window.quirks.blocks_other_threads.then(|| Gpu::named(&self.window.name()));
            opened?.ok().inspect(&self.prepare)
        };
        match self.separate.get_or_init(open) {
            Some(separate) => Route { from: separate, to: Some(&self.window) },
            None => Route::within(&self.window),
        }
    }

    /// Those that are open.
    pub fn all(&self) -> impl Iterator<Item = &Gpu> {
        self.separate.get().into_iter().flatten().chain([&self.window])
    }

    pub fn is_any_lost(&self) -> bool {
        self.all().any(|gpu| gpu.loss().is_some())
    }
}
