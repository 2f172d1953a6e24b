//! Writes glTF files for the tests.

use base64::Engine;
use serde_json::{Value, json};

use crate::support::*;

pub const CORNERS: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
pub const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
pub const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
pub const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];
pub const WHITE: [f32; 4] = [1.0; 4];
pub const NOTHING: [f32; 4] = [0.0; 4];

pub struct Model(pub Value);

impl Model {
    /// One square that fills the flat view, with a material that says nothing yet.
    pub fn square() -> Self {
        let mut model = Self(json!({
            "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }], "materials": [{}],
            "meshes": [{ "primitives": [{ "material": 0 }] }],
        }));
        model.primitive()["indices"] = model.numbers("SCALAR", 5123, &[0_u16, 1, 2, 0, 2, 3]);
        model.attribute("POSITION", "VEC3", &CORNERS);
        model.attribute("TEXCOORD_0", "VEC2", &[[0.0_f32, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]);
        model
    }

    /// Adds to one of the file's lists, and returns the index.
    pub fn push(&mut self, list: &str, item: Value) -> Value {
        let list = self.0.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        json!(list.len() - 1)
    }

    pub fn buffer(&mut self, bytes: &[u8]) -> Value {
        let uri = format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes));
        self.push("buffers", json!({ "uri": uri, "byteLength": bytes.len() }))
    }

    pub fn view(&mut self, bytes: &[u8]) -> Value {
        let buffer = self.buffer(bytes);
        self.push("bufferViews", json!({ "buffer": buffer, "byteLength": bytes.len() }))
    }

    pub fn numbers<T: bytemuck::Pod>(&mut self, shape: &str, component: u32, items: &[T]) -> Value {
        let view = self.view(bytemuck::cast_slice(items));
        let accessor = json!({ "bufferView": view, "componentType": component, "type": shape, "count": items.len() });
        self.push("accessors", accessor)
    }

    pub fn floats<T: bytemuck::Pod>(&mut self, shape: &str, items: &[T]) -> Value {
        self.numbers(shape, 5126, items)
    }

    pub fn attribute<T: bytemuck::Pod>(&mut self, name: &str, shape: &str, items: &[T]) {
        self.primitive()["attributes"][name] = self.floats(shape, items);
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.0["meshes"][0]["primitives"][0]
    }

    pub fn material(&mut self) -> &mut Value {
        &mut self.0["materials"][0]
    }

    pub fn image(&mut self, row: &[[u8; 4]], format: image::ImageFormat) -> Value {
        let mut bytes = std::io::Cursor::new(Vec::new());
        image::RgbaImage::from_raw(row.len() as u32, 1, row.concat()).unwrap().write_to(&mut bytes, format).unwrap();
        let view = self.view(bytes.get_ref());
        self.push("images", json!({ "bufferView": view, "mimeType": format.to_mime_type() }))
    }

    /// One row of texels that are not filtered. Returns what a material says to use it.
    pub fn texture(&mut self, row: &[[u8; 4]], wrap: u32) -> Value {
        let source = self.image(row, image::ImageFormat::Png);
        let sampler = self.push("samplers", json!({ "magFilter": 9728, "minFilter": 9728, "wrapS": wrap }));
        json!({ "index": self.push("textures", json!({ "source": source, "sampler": sampler })) })
    }

    pub fn requires(&mut self, extension: &str) {
        self.push("extensionsRequired", json!(extension));
        self.push("extensionsUsed", json!(extension));
    }

    /// As `m.gltf`, beside a preset that shows this expression.
    pub fn shown(&self, expression: &str) -> Dir {
        showing("m.gltf", self.0.to_string(), expression)
    }
}

/// `p.toml` draws the mesh flat. The expression can use `texel`, its material at that point.
pub fn showing(name: &str, mesh: impl AsRef<[u8]>, expression: &str) -> Dir {
    let shader = format!(
        "import kiln::model::{{part, read_material}};
        @group(0) @binding(0) var<uniform> mvp: mat4x4f;
        struct Point {{
            @builtin(position) clip: vec4f, @location(0) color: vec4f, @location(1) uv_sets: vec4f,
            @location(2) normal: vec3f, @location(3) tangent: vec4f,
        }}
        @vertex fn vs(
            @location(0) position: vec3f, @location(1) color: vec4f, @location(2) uv_sets: vec4f,
            @location(3) normal: vec3f, @location(4) tangent: vec4f,
        ) -> Point {{
            return Point(mvp * vec4f(position, 1), color, uv_sets, normal, tangent);
        }}
        @fragment fn fs(point: Point, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {{
            let texel = read_material(point.color, point.uv_sets, point.normal, point.tangent, is_front);
            if !texel.is_there {{ discard; }}
            return vec4f({expression});
        }}"
    );
    let preset = format!("{FLAT}[[pass]]\nname = 'p'\nshader = 'a.wgsl'\nmesh = '{name}'");

    let dir = Dir::with(&[("a.wgsl", &shader), ("p.toml", &preset)]);
    dir.write(name, mesh);
    dir
}

/// Checks the middle of each quarter of the flat view, from left to right.
#[track_caller]
pub fn quarters(dir: &Dir, more: &str, wanted: [[f32; 4]; 4]) {
    let found = dir.probes(&format!("p.toml --size 64x64 {more}"), &[[8, 30], [24, 30], [40, 30], [56, 30]]);
    for (found, wanted) in found.into_iter().zip(wanted) {
        near(found, wanted);
    }
}
