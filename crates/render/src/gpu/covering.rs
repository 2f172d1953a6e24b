//! Pipelines for our own shaders that cover their target with one triangle.

use super::Gpu;

/// `text` has one vertex stage and one fragment stage, and `constants` are its overrides.
pub fn pipeline(
    gpu: &Gpu,
    label: &str,
    text: String,
    constants: &[(&str, f64)],
    target: wgpu::TextureFormat,
    samples: u32,
) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(text.into());
    let module = gpu.make().create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source });
    let compilation_options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };

    gpu.make().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(label),
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: compilation_options.clone(),
            buffers: &[],
        },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options,
            targets: &[Some(target.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}

/// Records a pass that draws such a pipeline over the whole of `target`.
pub fn draw(
    encoder: &mut wgpu::CommandEncoder,
    label: &str,
    target: &wgpu::TextureView,
    pipeline: &wgpu::RenderPipeline,
    group: &wgpu::BindGroup,
) {
    let attachment = wgpu::RenderPassColorAttachment {
        view: target,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: &[Some(attachment)],
        ..Default::default()
    });

    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, group, &[]);
    pass.draw(0..3, 0..1);
}
