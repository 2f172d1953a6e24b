use std::io::Write;

use image::{ImageBuffer, Luma, RgbImage};

use crate::model::{BLUE, GREEN, RED};
use crate::support::*;

const FACES: [[u8; 3]; 6] = [[255, 0, 0], [0, 255, 255], [0, 255, 0], [255, 0, 255], [0, 0, 255], [255, 255, 0]];

/// Column `i` of the picture shows the expression, which reads the texture `t` from this file.
fn reading(dir: &Dir, file: &str, ty: &str, expression: &str, columns: u32) -> Vec<[f32; 4]> {
    let head = format!(
        "@group(0) @binding(0) var t: texture_{ty}<f32>;\n@group(0) @binding(1) var s: sampler;
        var<private> axes = array(vec3f(1, 0, 0), vec3f(-1, 0, 0), vec3f(0, 1, 0), vec3f(0, -1, 0), vec3f(0, 0, 1), vec3f(0, 0, -1));"
    );
    let body = format!("let i = u32(at.x); return {expression};");
    dir.write("a.wgsl", fragment(&head, "@builtin(position) at: vec4f", &body));
    dir.write("p.toml", format!("{FLAT}[textures]\nt = {file}\n[[pass]]\nshader = 'a.wgsl'"));
    dir.probes("p.toml", &(0..columns).map(|column| [column, 0]).collect::<Vec<_>>())
}

fn colors(bytes: &[[u8; 3]]) -> Vec<[f32; 4]> {
    bytes.iter().map(|&[r, g, b]| [r, g, b, 255].map(|byte| f32::from(byte) / 255.0)).collect()
}

#[test]
fn deep_images_keep_their_bits() {
    let dir = Dir::with(&[]);
    ImageBuffer::<Luma<u16>, _>::from_raw(2, 1, vec![50_000, 50_010]).unwrap().save(dir.path("a.png")).unwrap();
    let step = "(textureLoad(t, vec2(1, 0), 0) - textureLoad(t, vec2(0), 0)) * 65535.0";
    near(reading(&dir, "{ file = 'a.png', srgb = false }", "2d", step, 1)[0], [10.0, 10.0, 10.0, 0.0]);

    use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
    let grey = SpecificChannels::build().with_channel("Y").with_pixel_fn(|_: Vec2<usize>| (2.5_f32,));
    Image::from_channels((2, 2), grey).write().to_file(dir.path("a.exr")).unwrap();
    assert_eq!(reading(&dir, "'a.exr'", "2d", "textureLoad(t, vec2(0), 0)", 1), [[2.5, 2.5, 2.5, 1.0]]);

    dir.write("a.hdr", b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x83");
    near(reading(&dir, "'a.hdr'", "2d", "textureLoad(t, vec2(0), 0)", 1)[0], [4.0, 2.0, 1.0, 1.0]);
}

#[test]
fn a_cube_unfolds_from_a_cross_or_a_strip_and_a_volume_from_a_strip() {
    let dir = Dir::with(&[]);
    for rows in
        [&[".2..", "1405", ".3.."][..], &[".2.", "140", ".3.", ".5."], &["012345"], &["0", "1", "2", "3", "4", "5"]]
    {
        let face = |x: u32, y: u32| (rows[y as usize / 4].as_bytes()[x as usize / 4] as char).to_digit(10);
        let sheet = RgbImage::from_fn(4 * rows[0].len() as u32, 4 * rows.len() as u32, |x, y| {
            face(x, y).map_or([0; 3], |face| FACES[face as usize]).into()
        });
        sheet.save(dir.path("a.png")).unwrap();
        assert_eq!(reading(&dir, "'a.png'", "cube", "textureSampleLevel(t, s, axes[i % 6], 0)", 6), colors(&FACES));

        if rows.len() == 1 || rows.len() == 6 {
            assert_eq!(reading(&dir, "'a.png'", "3d", "textureLoad(t, vec3(3, 3, i), 0)", 6), colors(&FACES));
        }
    }
}

/// A BC1 block of one colour.
fn block([r, g, b]: [u8; 3]) -> Vec<u8> {
    let packed = u16::from(r >> 3) << 11 | u16::from(g >> 2) << 5 | u16::from(b >> 3);
    [&packed.to_le_bytes()[..], &[0; 6]].concat()
}

/// Each level holds all faces. The data format descriptor says "linear", and the rest of it is nonsense.
fn ktx2(format: u32, (side, faces): (u32, u32), scheme: u32, levels: &[Vec<u8>]) -> Vec<u8> {
    let start = 80 + 24 * levels.len() as u32;
    let header = [format, 1, side, side, 0, 0, faces, levels.len() as u32, scheme, start, 28, 0, 0, 0, 0, 0, 0];
    let mut bytes = [b"\xabKTX 20\xbb\r\n\x1a\n", bytemuck::cast_slice::<_, u8>(&header)].concat();

    let mut offset = u64::from(start) + 28;
    for length in levels.iter().map(|level| level.len() as u64) {
        bytes.extend(bytemuck::cast_slice(&[offset, length, length]));
        offset += length;
    }
    let descriptor = bytemuck::cast_slice(&[28, 0, 24 << 16 | 2, 1 << 16, u32::MAX, 0, 0]).to_vec();
    [bytes, descriptor, levels.concat()].concat()
}

/// Each face comes with all of its levels.
fn dds(code: &[u8; 4], (side, faces): (u32, u32), levels: u32, data: &[u8]) -> Vec<u8> {
    let mut header = [0_u32; 31];
    header[..7].copy_from_slice(&[124, 0x2_1007, side, side, 0, 0, levels]);
    header[18..21].copy_from_slice(&[32, 4, u32::from_le_bytes(*code)]);
    header[26..28].copy_from_slice(&[0x40_1008, if faces == 6 { 0xfe00 } else { 0 }]);
    [b"DDS ", bytemuck::cast_slice::<_, u8>(&header), data].concat()
}

#[test]
fn ktx2_and_dds_bring_their_own_levels_faces_and_blocks() {
    const BC1: u32 = 131;
    const RGBA8: u32 = 37;

    let dir = Dir::with(&[]);
    let levels = [FACES[0], FACES[2], FACES[4]].map(block);
    let zipped = [(FACES[0], 16), (FACES[2], 4), (FACES[4], 1)].map(|([r, g, b], count)| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
        encoder.write_all(&[r, g, b, 255].repeat(count)).unwrap();
        encoder.finish().unwrap()
    });

    let flat = [
        ("a.ktx2", ktx2(BC1, (4, 1), 0, &levels)),
        ("b.ktx2", ktx2(RGBA8, (4, 1), 3, &zipped)),
        ("a.dds", dds(b"DXT1", (4, 1), 3, &levels.concat())),
    ];
    for (name, bytes) in flat {
        dir.write(name, &bytes);
        assert_eq!(reading(&dir, &format!("'{name}'"), "2d", "textureLoad(t, vec2(0), i)", 3), [RED, GREEN, BLUE]);

        dir.write(name, &bytes[..bytes.len() - 6]);
        dir.fails("check p.toml", &[name, "cut short"]);
    }

    let faces = FACES.map(block).concat();
    for (name, bytes) in [("a.dds", dds(b"DXT1", (4, 6), 1, &faces)), ("a.ktx2", ktx2(BC1, (4, 6), 0, &[faces]))] {
        dir.write(name, bytes);
        let seen = reading(&dir, &format!("'{name}'"), "cube", "textureSampleLevel(t, s, axes[i % 6], 0)", 6);
        assert_eq!(seen, colors(&FACES));
    }

    // BC5 is two blocks of one channel each, and holds data.
    dir.write("a.dds", dds(b"ATI2", (4, 1), 1, &[[51, 0, 0, 0, 0, 0, 0, 0], [204, 0, 0, 0, 0, 0, 0, 0]].concat()));
    near(reading(&dir, "'a.dds'", "2d", "textureLoad(t, vec2(0), 0)", 1)[0], [0.2, 0.8, 0.0, 1.0]);

    // Its name would pass for a colour's, but the file knows better.
    dir.write("grey.ktx2", ktx2(RGBA8, (1, 1), 0, &[vec![51, 51, 51, 255]]));
    near(reading(&dir, "'grey.ktx2'", "2d", "textureLoad(t, vec2(0), 0)", 1)[0], [0.2, 0.2, 0.2, 1.0]);

    dir.write("huge.ktx2", ktx2(RGBA8, (1 << 20, 1), 3, &zipped));
    dir.fails("check huge.ktx2", &["huge.ktx2", "16384"]);
    dir.write("astc.ktx2", ktx2(157, (4, 1), 0, &[vec![0; 16]]));
    dir.fails("check astc.ktx2", &["ASTC_4x4", "BC1 to BC7"]);
}
