//! The least that a live shader viewer can be: an eframe window that watches one file, compiles it and draws it.

use std::error::Error;
use std::path::PathBuf;

use notify::Watcher;

const VERTEX: &str = "struct O { @builtin(position) p: vec4f, @location(0) uv: vec2f }
@vertex fn cover(@builtin(vertex_index) i: u32) -> O {
    let corner = vec2f(f32(i & 1u), f32(i >> 1u)) * 4.0 - 1.0;
    return O(vec4f(corner, 0.0, 1.0), corner);
}";

struct Floor {
    path: PathBuf,
    text: String,
    pipeline: Option<wgpu::RenderPipeline>,
    _watcher: notify::RecommendedWatcher,
}

struct Paint(wgpu::RenderPipeline);

impl egui_wgpu::CallbackTrait for Paint {
    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        _: &egui_wgpu::CallbackResources,
    ) {
        pass.set_pipeline(&self.0);
        pass.draw(0..3, 0..1);
    }
}

fn compile(state: &egui_wgpu::RenderState, text: &str) -> Option<wgpu::RenderPipeline> {
    let scope = state.device.push_error_scope(wgpu::ErrorFilter::Validation);
    let source = wgpu::ShaderSource::Wgsl(format!("{text}\n{VERTEX}").into());
    let module = &state.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let pipeline = state.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(state.target_format.into())],
        }),
        multiview_mask: None,
        cache: None,
    });
    pollster::block_on(scope.pop()).is_none().then_some(pipeline)
}

impl eframe::App for Floor {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        let text = std::fs::read_to_string(&self.path).unwrap_or_default();
        if let Some(state) = frame.wgpu_render_state().filter(|_| text != self.text) {
            self.pipeline = compile(state, &text).or(self.pipeline.take());
            self.text = text;
        }
        if let Some(pipeline) = &self.pipeline {
            ui.painter().add(egui_wgpu::Callback::new_paint_callback(ui.max_rect(), Paint(pipeline.clone())));
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::path::absolute(std::env::args().nth(1).ok_or("usage: floor FILE")?)?;
    let options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default().with_inner_size([1280.0, 720.0]),
        ..Default::default()
    };
    let create = |context: &eframe::CreationContext<'_>| -> Result<Box<dyn eframe::App>, Box<dyn Error + Send + Sync>> {
        let ctx = context.egui_ctx.clone();
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if event.is_ok_and(|event| !event.kind.is_access()) {
                ctx.request_repaint();
            }
        })?;
        watcher.watch(path.parent().unwrap_or(&path), notify::RecursiveMode::NonRecursive)?;
        Ok(Box::new(Floor { path, text: String::new(), pipeline: None, _watcher: watcher }))
    };
    Ok(eframe::run_native("floor", options, Box::new(create))?)
}
