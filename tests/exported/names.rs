// Exported from Shaderkiln. It needs wgpu 30, and bytemuck with `derive`.

/// The pass "names".
///
/// - Built-ins hold their values for the first object at 1280 x 720; fill them in for each frame.
/// - `\u0060\u003cscript>` (group 0, binding 4) is a buffer of 4 bytes that starts at zero.
/// - Dispatch enough workgroups to cover the storage texture.
#[allow(dead_code, non_snake_case, non_camel_case_types, clippy::all)]
pub mod pass_names {
    pub const SHADER_0: &str = "// Names that Rust does not allow, or that it would take for one.\nstruct Default { in: f32, _padding_at_4: vec2f }\nstruct box { gen: Default }\n@group(0) @binding(0) var<uniform> lineWidth: f32; // @default(1)\n@group(0) @binding(1) var<uniform> b: f32; // @name(line-width) @default(2)\n@group(0) @binding(2) var<uniform> c: f32; // @name(line-width) @default(3)\n@group(0) @binding(3) var<uniform> d: box; // @name(2²)\n@group(0) @binding(4) var<storage, read_write> e: f32; // @name(`<script>)\n\n@compute @workgroup_size(1) fn main() { e = lineWidth + b + c + d.gen.in; }\n";

    #[repr(C)]
    #[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
    pub struct Default_2 {
        pub r#in: f32,
        pub _padding_at_4: [u8; 4],
        pub _padding_at_4_2: [f32; 2],
    }

    #[repr(C)]
    #[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
    pub struct r#box {
        pub r#gen: Default_2,
    }

    /// Group 0, binding 0.
    pub const LINE_WIDTH_VALUES: f32 = 1.0;

    /// Group 0, binding 1.
    pub const LINE_WIDTH_VALUES_2: f32 = 2.0;

    /// Group 0, binding 2.
    pub const LINE_WIDTH_VALUES_3: f32 = 3.0;

    /// Group 0, binding 3.
    pub const _2__VALUES: r#box = r#box {
        r#gen: Default_2 {
            r#in: 0.5,
            _padding_at_4: [0; 4],
            _padding_at_4_2: [0.0, 0.0],
        },
    };

    /// The device needs these.
    pub const FEATURES: wgpu::Features = wgpu::Features::empty();

    pub fn bind_group_layouts(device: &wgpu::Device) -> [wgpu::BindGroupLayout; 1] {
        [
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &[
                    wgpu::BindGroupLayoutEntry {
                        binding: 0,
                        visibility: wgpu::ShaderStages::COMPUTE,
                        ty: wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None },
                        count: None,
                    },
                    wgpu::BindGroupLayoutEntry {
                        binding: 1,
                        visibility: wgpu::ShaderStages::COMPUTE,
                        ty: wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None },
                        count: None,
                    },
                    wgpu::BindGroupLayoutEntry {
                        binding: 2,
                        visibility: wgpu::ShaderStages::COMPUTE,
                        ty: wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None },
                        count: None,
                    },
                    wgpu::BindGroupLayoutEntry {
                        binding: 3,
                        visibility: wgpu::ShaderStages::COMPUTE,
                        ty: wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None },
                        count: None,
                    },
                    wgpu::BindGroupLayoutEntry {
                        binding: 4,
                        visibility: wgpu::ShaderStages::COMPUTE,
                        ty: wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Storage { read_only: false }, has_dynamic_offset: false, min_binding_size: None },
                        count: None,
                    },
                ],
            }),
        ]
    }

    pub fn pipeline(device: &wgpu::Device, groups: &[wgpu::BindGroupLayout; 1]) -> wgpu::ComputePipeline {
        let module_0 = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(SHADER_0.into()),
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &groups.each_ref().map(Some),
            immediate_size: 0,
        });
        device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("names"),
            layout: Some(&layout),
            module: &module_0,
            entry_point: Some("main"),
            compilation_options: wgpu::PipelineCompilationOptions { constants: &[], ..Default::default() },
            cache: None,
        })
    }
}
