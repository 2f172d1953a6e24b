//! One vertex, with every attribute that a shader may ask for.

/// While a mesh is being loaded, an attribute that the file lacks is NaN.
#[repr(C)]
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Vertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    /// The w of a normal that is read as a `vec4f`.
    pub zero: f32,
    /// (0, 0) is the top left.
    pub uv: [f32; 2],
    pub tangent: [f32; 4],
    pub color: [f32; 4],
    /// The two sets that its material's maps are on, before any map's own transform.
    pub uv_sets: [[f32; 2]; 2],
}

impl Vertex {
    pub fn at(position: impl Into<[f32; 3]>) -> Self {
        let missing = f32::NAN;
        Self {
            position: position.into(),
            normal: [missing; 3],
            zero: 0.0,
            uv: [missing; 2],
            tangent: [missing; 4],
            color: [1.0; 4],
            uv_sets: [[missing; 2]; 2],
        }
    }
}
