//! glTF and GLB, through `gltf`: the default scene, with its transforms applied.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use base64::Engine;
use glam::{Mat3, Mat4, Vec3, Vec4};
use gltf::mesh::Mode;

use super::error::MeshError;
use super::mesh::Part;
use super::{Image, Layout, Mesh, Vertex, image};
use crate::base::text::TextFile;
use crate::base::{Files, limits, paths};

/// Required extensions that change nothing but the look of a material.
const HARMLESS: [&str; 4] = ["KHR_materials_", "KHR_texture_transform", "KHR_lights_punctual", "EXT_texture_webp"];

struct Loader<'a> {
    files: &'a mut Files,
    folder: &'a Path,
    buffers: Vec<Vec<u8>>,
    images: HashMap<(usize, bool), Option<Arc<Image>>>,
    mesh: Mesh,
}

pub fn read(files: &mut Files, path: &Path, bytes: &[u8]) -> Result<Mesh, MeshError> {
    let text = if bytes.starts_with(b"glTF") { None } else { Some(TextFile::decode(bytes)?.text) };
    let parsed = gltf::Gltf::from_slice_without_validation(text.as_ref().map_or(bytes, |text| text.as_bytes()));
    let gltf::Gltf { document, mut blob } =
        parsed.map_err(|error| MeshError::Damaged(format!("it is cut short, or not glTF 2: {error}")))?;
    let mut json = document.into_json();

    if let Some(name) =
        json.extensions_required.iter().find(|name| !HARMLESS.iter().any(|known| name.starts_with(known)))
    {
        let what = if name.contains("draco") { "Draco compression, " } else { "" };
        return Err(MeshError::UnsupportedExtension { what, extension: name.clone() });
    }

    json.extensions_required.clear();
    let document = gltf::Document::from_json(json).map_err(MeshError::damaged)?;

    let mut loader = Loader {
        files,
        folder: paths::folder(path),
        buffers: Vec::new(),
        images: HashMap::new(),
        mesh: Mesh::default(),
    };

    for buffer in document.buffers() {
        let data = match buffer.source() {
            gltf::buffer::Source::Bin => {
                blob.take().ok_or_else(|| MeshError::damaged("its binary chunk is missing"))?
            }
            gltf::buffer::Source::Uri(uri) => loader.fetch(uri)?.into_owned(),
        };

        if data.len() < buffer.length() {
            return Err(MeshError::Damaged(format!(
                "buffer {} is cut short: {} bytes of {}",
                buffer.index(),
                data.len(),
                buffer.length()
            )));
        }
        loader.buffers.push(data);
    }

    let Some(scene) = document.default_scene().or_else(|| document.scenes().next()) else {
        document
            .meshes()
            .flat_map(|mesh| mesh.primitives())
            .try_for_each(|primitive| loader.add(&primitive, Mat4::IDENTITY))?;
        return Ok(loader.mesh);
    };

    let mut waiting: Vec<(gltf::Node<'_>, Mat4)> = scene.nodes().map(|node| (node, Mat4::IDENTITY)).collect();
    let mut visits = 0;
    while let Some((node, world_from_parent)) = waiting.pop() {
        visits += 1;
        if visits > 16 * document.nodes().len() {
            return Err(MeshError::damaged("its nodes contain each other in a circle"));
        }

        let world_from_node = world_from_parent * Mat4::from_cols_array_2d(&node.transform().matrix());
        node.mesh()
            .iter()
            .flat_map(gltf::Mesh::primitives)
            .try_for_each(|primitive| loader.add(&primitive, world_from_node))?;
        waiting.extend(node.children().map(|child| (child, world_from_node)));
    }
    Ok(loader.mesh)
}

impl Loader<'_> {
    fn fetch(&mut self, uri: &str) -> Result<Cow<'static, [u8]>, MeshError> {
        if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            let decoded = base64::engine::general_purpose::STANDARD.decode(data);
            return decoded
                .map(Cow::Owned)
                .map_err(|error| MeshError::Damaged(format!("its embedded data is damaged: {error}")));
        }

        if uri.contains("://") {
            return Err(MeshError::RemoteUri(uri.to_owned()));
        }

        Ok(self
            .files
            .bytes(&paths::resolve(self.folder, &percent_encoding::percent_decode_str(uri).decode_utf8_lossy()))?)
    }

    fn check(&self, accessor: &gltf::Accessor<'_>) -> Result<(), MeshError> {
        let fits = accessor.view().is_none_or(|view| {
            let last = accessor.count().saturating_sub(1).saturating_mul(view.stride().unwrap_or(accessor.size()));
            let end = last.saturating_add(accessor.offset()).saturating_add(accessor.size());
            end <= view.length()
                && view.offset().saturating_add(view.length()) <= self.buffers[view.buffer().index()].len()
        });

        limits::TRIANGLES.check(accessor.count() / 3)?;
        if fits && accessor.count() > 0 {
            Ok(())
        } else {
            Err(MeshError::Damaged(format!("accessor {} reaches outside its buffer", accessor.index())))
        }
    }

    fn add(&mut self, primitive: &gltf::Primitive<'_>, world_from_node: Mat4) -> Result<(), MeshError> {
        if !matches!(primitive.mode(), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) {
            self.mesh.warnings.push("its points and lines are left out".into());
            return Ok(());
        }

        primitive
            .attributes()
            .map(|(_, accessor)| accessor)
            .chain(primitive.indices())
            .try_for_each(|accessor| self.check(&accessor))?;

        let material = primitive.material();
        let pbr = material.pbr_metallic_roughness();
        let mirror = world_from_node.determinant().signum();
        let base_color = pbr.base_color_texture().and_then(|info| self.image(&info.texture(), true));
        let normal_map = material.normal_texture().and_then(|info| self.image(&info.texture(), false));

        let reader = primitive.reader(|buffer| self.buffers.get(buffer.index()).map(Vec::as_slice));
        let linear = Mat3::from_mat4(world_from_node);
        let factor = Vec4::from(pbr.base_color_factor());
        let normal_matrix = linear.as_dmat3().inverse().transpose();
        let positions = reader.read_positions().ok_or_else(|| MeshError::damaged("a primitive has no positions"))?;
        let mut vertices: Vec<Vertex> = positions
            .map(|at| Vertex { color: factor.into(), ..Vertex::at(world_from_node.transform_point3(at.into())) })
            .collect();

        for (vertex, normal) in vertices.iter_mut().zip(reader.read_normals().into_iter().flatten()) {
            vertex.normal = (normal_matrix * Vec3::from(normal).as_dvec3()).normalize().as_vec3().into();
        }

        for (vertex, [x, y, z, sign]) in vertices.iter_mut().zip(reader.read_tangents().into_iter().flatten()) {
            vertex.tangent = (linear * Vec3::new(x, y, z)).normalize().extend(sign * mirror).into();
        }

        let uv_set = pbr.base_color_texture().map_or(0, |info| info.tex_coord());
        for (vertex, uv) in
            vertices.iter_mut().zip(reader.read_tex_coords(uv_set).into_iter().flat_map(|uvs| uvs.into_f32()))
        {
            vertex.uv = uv;
        }

        for (vertex, color) in
            vertices.iter_mut().zip(reader.read_colors(0).into_iter().flat_map(|colors| colors.into_rgba_f32()))
        {
            vertex.color = (Vec4::from(color) * factor).into();
        }

        let listed: Vec<u32> = reader
            .read_indices()
            .map_or_else(|| (0..vertices.len() as u32).collect(), |indices| indices.into_u32().collect());

        if let Some(index) = listed.iter().find(|&&index| index as usize >= vertices.len()) {
            return Err(MeshError::Damaged(format!(
                "a face uses vertex {index}, but there are only {}",
                vertices.len()
            )));
        }

        let first_vertex = self.mesh.vertices.len() as u32;
        let first_index = self.mesh.indices.len() as u32;
        let step = if primitive.mode() == Mode::Triangles { 3 } else { 1 };

        for (at, corners) in listed.windows(3).enumerate().step_by(step) {
            let a = if primitive.mode() == Mode::TriangleFan { listed[0] } else { corners[0] };
            let is_flipped = (primitive.mode() == Mode::TriangleStrip && at % 2 == 1) != (mirror < 0.0);
            let triangle = if is_flipped { [a, corners[2], corners[1]] } else { [a, corners[1], corners[2]] };
            self.mesh.indices.extend(triangle.map(|index| first_vertex + index));
        }

        self.mesh.vertices.extend(vertices);
        self.mesh.parts.push(Part { indices: first_index..self.mesh.indices.len() as u32, base_color, normal_map });
        Ok(limits::TRIANGLES.check(self.mesh.indices.len().max(self.mesh.vertices.len()) / 3)?)
    }

    /// A model is still worth showing when one of its images is missing.
    fn image(&mut self, texture: &gltf::Texture<'_>, is_srgb: bool) -> Option<Arc<Image>> {
        let source = texture.source();
        if let Some(known) = self.images.get(&(source.index(), is_srgb)) {
            return known.clone();
        }

        let bytes = match source.source() {
            gltf::image::Source::Uri { uri, .. } => self.fetch(uri),
            gltf::image::Source::View { view, .. } => {
                let bytes =
                    self.buffers[view.buffer().index()].get(view.offset()..view.offset().saturating_add(view.length()));
                bytes
                    .map(|bytes| bytes.to_vec().into())
                    .ok_or_else(|| MeshError::damaged("it reaches outside its buffer"))
            }
        };

        let loaded = bytes.and_then(|bytes| Ok(Image::new(vec![image::decode(&bytes, "")?], Layout::Flat, is_srgb)?));
        let loaded = loaded
            .map_err(|error| self.mesh.warnings.push(format!("image {} is left out: {error}", source.index())))
            .ok()
            .map(Arc::new);

        self.images.insert((source.index(), is_srgb), loaded.clone());
        loaded
    }
}
