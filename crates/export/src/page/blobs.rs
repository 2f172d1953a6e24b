//! All of a page's data as one compressed run of bytes, in which nothing stands twice.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;

use flate2::Compression;
use flate2::write::DeflateEncoder;
use serde_json::{Value, json};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Blob {
    bytes: Arc<[u8]>,
    /// In bytes.
    element_size: usize,
}

/// Each blob is known by its index.
#[derive(Default)]
pub struct Blobs {
    list: Vec<Blob>,
    indices: HashMap<Blob, usize>,
}

impl Blobs {
    pub fn elements(&mut self, bytes: &[u8], element_size: usize) -> usize {
        let blob = Blob { bytes: bytes.into(), element_size };
        *self.indices.entry(blob.clone()).or_insert_with(|| {
            self.list.push(blob);
            self.list.len() - 1
        })
    }

    pub fn numbers<T: bytemuck::Pod>(&mut self, numbers: &[T]) -> usize {
        self.elements(bytemuck::cast_slice(numbers), size_of::<T>())
    }

    /// A text is a JSON string.
    pub fn json(&mut self, value: &Value) -> usize {
        self.elements(value.to_string().as_bytes(), 1)
    }

    /// A line of JSON that holds `root` and each blob's length and element size, and then the blobs; all deflated.
    pub fn pack(&self, root: &Value) -> std::io::Result<Vec<u8>> {
        let sizes: Value = self.list.iter().map(|blob| json!([blob.bytes.len(), blob.element_size])).collect();
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
        writeln!(encoder, "{}", json!({ "root": root, "blobs": sizes }))?;

        for Blob { bytes, element_size } in &self.list {
            match element_size {
                1 => encoder.write_all(bytes)?,
                _ => encoder.write_all(&as_differences(bytes, *element_size))?,
            }
        }
        encoder.finish()
    }
}

/// The first byte of each element, then the second of each, and so on, each less the one before it.
///
/// Neighbouring texels and vertices are alike, so this compresses far better than they do.
fn as_differences(bytes: &[u8], element_size: usize) -> Vec<u8> {
    let mut differences = Vec::with_capacity(bytes.len());
    let mut last = 0;

    for plane in 0..element_size {
        for &byte in bytes.iter().skip(plane).step_by(element_size) {
            differences.push(byte.wrapping_sub(last));
            last = byte;
        }
    }
    differences
}
