//! Buffer views that meshoptimizer has compressed.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::schema::Meshopt;
use crate::assets::error::MeshError;

/// The decoder learns the size of an element from a type.
#[derive(Clone)]
struct Element<const WORDS: usize>([u32; WORDS]);

impl<const WORDS: usize> Default for Element<WORDS> {
    fn default() -> Self {
        Self([0; WORDS])
    }
}

fn attributes_of<const WORDS: usize>(bytes: &[u8], count: usize) -> Option<Vec<u32>> {
    let elements = meshopt::decode_vertex_buffer::<Element<WORDS>>(bytes, count).ok()?;
    Some(elements.iter().flat_map(|element| element.0).collect())
}

fn attributes(bytes: &[u8], count: usize, stride: usize) -> Option<Vec<u32>> {
    macro_rules! by_size {
        ($($words:literal)*) => {
            match stride {
                $(_ if stride == 4 * $words => attributes_of::<$words>(bytes, count),)*
                _ => None,
            }
        };
    }
    by_size!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40
        41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64)
}

fn to_bytes<T: Pod>(numbers: Vec<T>) -> Vec<u8> {
    cast_slice(&numbers).to_vec()
}

/// Unpacks the buffer view of this index.
pub fn decode(bytes: &[u8], packed: &Meshopt, view: usize) -> Result<Vec<u8>, MeshError> {
    unpack(bytes, packed)
        .ok_or_else(|| MeshError::Damaged(format!("the compressed data of buffer view {view} is damaged")))
}

/// `None` if the data or its description is wrong.
fn unpack(bytes: &[u8], Meshopt { count, byte_stride, mode, filter, .. }: &Meshopt) -> Option<Vec<u8>> {
    let mut words = match (mode.as_str(), byte_stride) {
        ("TRIANGLES", _) if count % 3 != 0 => return None,
        ("TRIANGLES", 2) => return meshopt::decode_index_buffer::<u16>(bytes, *count).ok().map(to_bytes),
        ("TRIANGLES", 4) => return meshopt::decode_index_buffer::<u32>(bytes, *count).ok().map(to_bytes),
        ("INDICES", 2) => return meshopt::decode_index_sequence::<u16>(bytes, *count).ok().map(to_bytes),
        ("INDICES", 4) => return meshopt::decode_index_sequence::<u32>(bytes, *count).ok().map(to_bytes),
        ("ATTRIBUTES", _) if *count > 0 => attributes(bytes, *count, *byte_stride)?,
        _ => return None,
    };

    match (filter.as_str(), byte_stride) {
        ("" | "NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<u8>(cast_slice_mut(&mut words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<u16>(cast_slice_mut(&mut words)),
        _ => return None,
    }
    Some(to_bytes(words))
}
