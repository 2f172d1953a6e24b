// Exported from Shaderkiln. It needs wgpu 30, and bytemuck with `derive`.

/// The pass "glass \"*/\n}".
///
/// - Built-ins hold their values for the first object at 1280 x 720; fill them in for each frame.
/// - A vertex is position (3 floats), normal (4), uv (2), tangent (4) and colour (4).
#[allow(dead_code, non_snake_case, non_camel_case_types, clippy::all)]
pub mod pass_glass {
    pub const SHADER_0: &str = r#"struct Spot { size: f32, place: vec2f }
struct Glass { opacity: f32, tint: vec3f, turn: mat3x3f, spots: array<Spot, 2>, mode: u32 }
@group(1) @binding(3) var<uniform> glass: Glass;

@fragment
fn main(@location(0) normal: vec3f) -> @location(0) vec4f {
    return vec4f(glass.tint * (glass.turn * normal).z, glass.opacity);
}
"#;

    pub const SHADER_1: &str = r#"struct Supplied { mvp: mat4x4f, model: mat4x4f, world_normal_matrix: mat3x3f }
@group(0) @binding(0) var<uniform> supplied: Supplied;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(perspective, center) value_0: vec3f,
}

@vertex
fn supplied_vertex(@location(0) position: vec4f, @location(2) uv: vec2f, @location(1) normal: vec3f) -> Varyings {
    var out: Varyings;
    let model = supplied.model;
    out.clip = supplied.mvp * position;
    out.value_0 = vec3f(vec4f(normalize(supplied.world_normal_matrix * normal), 0.0).xyz);
    return out;
}
"#;

    #[repr(C)]
    #[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
    pub struct Spot {
        pub size: f32,
        pub _padding_at_4: [u8; 4],
        pub place: [f32; 2],
    }

    #[repr(C)]
    #[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
    pub struct Glass {
        pub opacity: f32,
        pub _padding_at_4: [u8; 12],
        pub tint: [f32; 3],
        pub _padding_at_28: [u8; 4],
        pub turn: [[f32; 4]; 3],
        pub spots: [Spot; 2],
        pub mode: u32,
        pub _padding_at_116: [u8; 12],
    }

    #[repr(C)]
    #[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
    pub struct Supplied {
        pub mvp: [[f32; 4]; 4],
        pub model: [[f32; 4]; 4],
        pub world_normal_matrix: [[f32; 4]; 3],
    }

    /// Group 1, binding 3.
    pub const GLASS_VALUES: Glass = Glass {
        opacity: 1.0,
        _padding_at_4: [0; 12],
        tint: [0.25, 0.5, 1.0],
        _padding_at_28: [0; 4],
        turn: [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]],
        spots: [
            Spot {
                size: 1.0,
                _padding_at_4: [0; 4],
                place: [0.5, 0.5],
            },
            Spot {
                size: 1.0,
                _padding_at_4: [0; 4],
                place: [0.5, 0.5],
            },
        ],
        mode: 1,
        _padding_at_116: [0; 12],
    };

    /// Group 0, binding 0.
    pub const SUPPLIED_VALUES: Supplied = Supplied {
        mvp: [[1.3579952, 0.0, 0.0, 0.0], [0.0, 2.4142137, 0.0, 0.0], [0.0, 0.0, -1.001001, -1.0], [0.0, 0.0, 3.903904, 4.0]], // built-in: mvp
        model: [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]], // built-in: model
        world_normal_matrix: [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]], // built-in: world_normal_matrix
    };

    /// The device needs these.
    pub const FEATURES: wgpu::Features = wgpu::Features::empty();

    pub fn bind_group_layouts(device: &wgpu::Device) -> [wgpu::BindGroupLayout; 2] {
        [
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &[
                    wgpu::BindGroupLayoutEntry {
                        binding: 0,
                        visibility: wgpu::ShaderStages::VERTEX,
                        ty: wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None },
                        count: None,
                    },
                ],
            }),
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &[
                    wgpu::BindGroupLayoutEntry {
                        binding: 3,
                        visibility: wgpu::ShaderStages::FRAGMENT,
                        ty: wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None },
                        count: None,
                    },
                ],
            }),
        ]
    }

    pub const BLEND_CONSTANT: wgpu::Color = wgpu::Color { r: 1.0, g: 1.0, b: 1.0, a: 1.0 };
    pub const STENCIL_REFERENCE: u32 = 0;

    pub fn pipeline(device: &wgpu::Device, groups: &[wgpu::BindGroupLayout; 2]) -> wgpu::RenderPipeline {
        let module_0 = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(SHADER_0.into()),
        });
        let module_1 = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(SHADER_1.into()),
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &groups.each_ref().map(Some),
            immediate_size: 0,
        });
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("glass \"*/\n}"),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &module_1,
                entry_point: Some("supplied_vertex"),
                compilation_options: wgpu::PipelineCompilationOptions { constants: &[], ..Default::default() },
                buffers: &[
                    Some(wgpu::VertexBufferLayout {
                        array_stride: 68,
                        step_mode: wgpu::VertexStepMode::Vertex,
                        attributes: &[
                            wgpu::VertexAttribute { format: wgpu::VertexFormat::Float32x3, offset: 0, shader_location: 0 },
                            wgpu::VertexAttribute { format: wgpu::VertexFormat::Float32x2, offset: 28, shader_location: 2 },
                            wgpu::VertexAttribute { format: wgpu::VertexFormat::Float32x4, offset: 12, shader_location: 1 },
                        ],
                    }),
                ],
            },
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::TriangleList,
                strip_index_format: None,
                front_face: wgpu::FrontFace::Ccw,
                cull_mode: Some(wgpu::Face::Back),
                polygon_mode: wgpu::PolygonMode::Fill,
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: wgpu::TextureFormat::Depth24PlusStencil8,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Less),
                stencil: Default::default(),
                bias: wgpu::DepthBiasState { constant: 0, slope_scale: 0.0, clamp: 0.0 },
            }),
            multisample: wgpu::MultisampleState { count: 4, mask: !0, alpha_to_coverage_enabled: false },
            fragment: Some(wgpu::FragmentState {
                module: &module_0,
                entry_point: Some("main"),
                compilation_options: wgpu::PipelineCompilationOptions { constants: &[], ..Default::default() },
                targets: &[Some(wgpu::ColorTargetState {
                    format: wgpu::TextureFormat::Rgba8UnormSrgb,
                    blend: Some(wgpu::BlendState {
                        color: wgpu::BlendComponent {
                            src_factor: wgpu::BlendFactor::SrcAlpha,
                            dst_factor: wgpu::BlendFactor::OneMinusSrcAlpha,
                            operation: wgpu::BlendOperation::Add,
                        },
                        alpha: wgpu::BlendComponent {
                            src_factor: wgpu::BlendFactor::One,
                            dst_factor: wgpu::BlendFactor::OneMinusSrcAlpha,
                            operation: wgpu::BlendOperation::Add,
                        },
                    }),
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
