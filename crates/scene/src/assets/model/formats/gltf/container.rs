//! The JSON, and the bytes that it refers to: in the GLB, in other files, or written out in an address.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Files, limits, paths};

use super::meshopt;
use super::schema::{Root, item};
use crate::assets::error::MeshError;
use crate::assets::model::formats::common::find_file;

/// The bytes that follow the JSON in a GLB. A `.gltf` file has none.
type BinaryChunk = Option<Vec<u8>>;

pub fn parse(bytes: &[u8]) -> Result<(Root, BinaryChunk), MeshError> {
    let (json, binary) = if bytes.starts_with(b"glTF") { unpack(bytes)? } else { (Cow::Borrowed(bytes), None) };
    let text = TextFile::decode(&json)?.text;
    let text = text.trim_end_matches('\0');

    let unreadable = |error: serde_json::Error| {
        let fault = match error.classify() {
            serde_json::error::Category::Eof => "it is cut short",
            serde_json::error::Category::Data => "its JSON has a value of the wrong kind",
            _ => "it is not JSON",
        };
        MeshError::Damaged(format!("{fault}, at line {}, column {}", error.line(), error.column()))
    };

    serde_json::from_str(text).map(|root| (root, binary)).map_err(|error| {
        let whole: serde_json::Value = serde_json::from_str(text).unwrap_or_default();
        if whole["nodes"].is_object() || whole["meshes"].is_object() { MeshError::OldGltf } else { unreadable(error) }
    })
}

fn unpack(bytes: &[u8]) -> Result<(Cow<'_, [u8]>, BinaryChunk), MeshError> {
    if bytes.get(4..8) == Some(&1_u32.to_le_bytes()) {
        return Err(MeshError::OldGltf);
    }

    let length = bytes.get(8..12).map(bytemuck::pod_read_unaligned::<u32>).filter(|length| *length >= 20);
    let whole =
        length.and_then(|length| bytes.get(..length as usize)).ok_or_else(|| MeshError::damaged("it is cut short"))?;

    match gltf::Glb::from_slice(whole) {
        Ok(glb) => Ok((glb.json, glb.bin.map(Cow::into_owned))),
        Err(_) => Err(MeshError::damaged("its chunks are not those of a GLB file")),
    }
}

/// Reads each buffer and each view once, when it is first asked for.
pub struct Container<'a> {
    pub root: &'a Root,
    files: &'a mut Files,
    folder: &'a Path,
    binary: Option<Vec<u8>>,
    buffers: HashMap<usize, Rc<Vec<u8>>>,
    views: HashMap<usize, Rc<Vec<u8>>>,
    /// How many bytes have been made so far. Many views and accessors can name the same few in the file.
    made_bytes: u64,
}

impl<'a> Container<'a> {
    pub fn new(root: &'a Root, binary: Option<Vec<u8>>, files: &'a mut Files, path: &'a Path) -> Self {
        Self {
            root,
            files,
            folder: paths::folder(path),
            binary,
            buffers: HashMap::new(),
            views: HashMap::new(),
            made_bytes: 0,
        }
    }

    /// Counts bytes against the limit for the whole file. Call it before making that many.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), MeshError> {
        self.made_bytes = self.made_bytes.saturating_add(bytes as u64);
        Ok(limits::UNPACKED_BYTES.check(self.made_bytes)?)
    }

    pub fn fetch(&mut self, uri: &str) -> Result<Vec<u8>, MeshError> {
        if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            let decoded = STANDARD_NO_PAD.decode(data.trim_end_matches('='));
            return decoded.map_err(|_| MeshError::damaged("the data that is embedded in it is not base64"));
        }
        if uri.contains("://") {
            return Err(MeshError::RemoteUri(uri.to_owned()));
        }

        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        let path = find_file(self.files.system(), self.folder, &name);
        Ok(self.files.bytes(&path)?.into_owned())
    }

    fn buffer(&mut self, index: usize) -> Result<Rc<Vec<u8>>, MeshError> {
        if let Some(known) = self.buffers.get(&index) {
            return Ok(known.clone());
        }

        let buffer = item(&self.root.buffers, index, "buffer")?;
        let bytes = match &buffer.uri {
            Some(uri) => self.fetch(uri)?,
            None => self.binary.take().ok_or_else(|| MeshError::damaged("its binary chunk is missing"))?,
        };
        if bytes.len() < buffer.byte_length {
            return Err(MeshError::Damaged(format!(
                "buffer {index} is cut short: {} bytes of {}",
                bytes.len(),
                buffer.byte_length
            )));
        }

        self.reserve(bytes.len())?;
        Ok(self.buffers.entry(index).or_insert(Rc::new(bytes)).clone())
    }

    /// The bytes of a buffer view, unpacked if they are compressed.
    pub fn view(&mut self, index: usize) -> Result<Rc<Vec<u8>>, MeshError> {
        if let Some(known) = self.views.get(&index) {
            return Ok(known.clone());
        }

        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let (buffer, offset, length) = match &view.extensions.meshopt {
            Some(packed) => (packed.buffer, packed.byte_offset, packed.byte_length),
            None => (view.buffer, view.byte_offset, view.byte_length),
        };
        let buffer = self.buffer(buffer)?;
        let outside = || MeshError::Damaged(format!("buffer view {index} reaches outside its buffer"));
        let bytes = buffer.get(offset..offset.saturating_add(length)).ok_or_else(outside)?;

        let bytes = if let Some(packed) = &view.extensions.meshopt {
            self.reserve(packed.count.saturating_mul(packed.byte_stride))?;
            meshopt::decode(bytes, packed, index)?
        } else {
            self.reserve(length)?;
            bytes.to_vec()
        };
        Ok(self.views.entry(index).or_insert(Rc::new(bytes)).clone())
    }
}
