use crate::support::*;

const SHOW: &str = "@fragment fn main(@location(0) normal: vec3f, @location(1) color: vec3f) -> @location(0) vec4f { return vec4f(color * normal.z, 1); }";
const CORNERS: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [1.0, 2.0, 0.0]];

fn gltf(buffer: &str) -> String {
    format!(
        r#"{{"asset":{{"version":"2.0"}},"scenes":[{{"nodes":[0]}}],"nodes":[{{"translation":[50,0,0],"children":[1]}},{{"mesh":0,"scale":[-3,3,3]}}],
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}},"material":0}},{{"attributes":{{"POSITION":0}}}}]}}],"materials":[{{"pbrMetallicRoughness":{{"baseColorTexture":{{"index":0}}}}}}],
        "textures":[{{"source":0}}],"images":[{{"uri":"green%20one.png"}}],"accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3","min":[0,0,0],"max":[2,2,0]}}],
        "bufferViews":[{{"buffer":0,"byteLength":36}}],"buffers":[{{"byteLength":36{buffer}}}]}}"#
    )
}

#[test]
fn every_ordinary_mesh_is_in_view_with_normals_and_cut_ones_are_errors() {
    use base64::Engine;
    let (dir, floats) = (Dir::with(&[("a.wgsl", SHOW)]), bytemuck::cast_slice::<_, u8>(&CORNERS));
    let ply = |format: &str| {
        format!(
            "ply\nformat {format} 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar uchar vertex_indices\nend_header\n"
        )
    };
    let json = format!("{:1200}", gltf(""));
    let glb = [
        b"glTF",
        bytemuck::cast_slice(&[2_u32, 1264, 1200]),
        b"JSON",
        json.as_bytes(),
        &[36, 0, 0, 0],
        b"BIN\0",
        floats,
    ]
    .concat();
    dir.write("data.bin", floats);
    image::RgbImage::from_pixel(1, 1, [0, 255, 0].into()).save(dir.path("green one.png")).unwrap();
    let files: [(&str, Vec<u8>); 9] = [
        ("a.OBJ", "\u{feff}mtllib gone.mtl\r\nv 9e4 0 0\r\nv 90002 0 0\r\nv 90002 2 0\r\nv 9e4 2 0\r\nvt 0 0\r\nusemtl x\r\nf 1/1 2/1 3/1\r\ng b\r\nf -4 -2 -1".into()),
        ("tiny.obj", "v 0 0 0\nv .002 0 0\nv .003 .001 0\nv .002 .002 0\nv 0 .002 0\nf 1 2 3 4 5\n".into()),
        ("a.ply", (ply("ascii") + "0 0 0\n2 0 0\n1 2 0\n3 0 1 2").replace('\n', "\r\n").into()),
        ("b.ply", [ply("binary_little_endian").as_bytes(), floats, &[3, 0, 1, 2]].concat()),
        ("a.stl", "solid x\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 1 2 0\nendloop\nendfacet\nendsolid x".encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("b.stl", [&b"solid "[..], &[0; 74], &[1, 0, 0, 0], &[0; 12], floats, &[0; 2]].concat()),
        ("a.gltf", gltf(r#","uri":"data.bin""#).into()),
        ("b.gltf", gltf(&format!(r#","uri":"data:application/octet-stream;base64,{}""#, base64::engine::general_purpose::STANDARD.encode(floats))).into()),
        ("a.glb", glb),
    ];
    for (name, bytes) in files {
        dir.write(name, &bytes);
        let seen = dir.probes(&format!("a.wgsl --mesh {name} --set output.clear=[0,0,0,0]"), &[[32, 32], [1, 1]]);
        assert_eq!(seen, [[1.0; 4], [0.0; 4]], "{name}");
        dir.write(&format!("cut-{name}"), &bytes[..bytes.len() * 2 / 3 - 8]);
        dir.fails(&format!("render a.wgsl --mesh cut-{name} -o a.png"), &[name]);
    }
    dir.write("red.obj", "v 0 0 0 1 0 0\nv 2 0 0 1 0 0\nv 1 2 0 1 0 0\nf 1 2 3");
    near(dir.centre("a.wgsl --mesh red.obj"), [1.0, 0.0, 0.0, 1.0]);
    let textured = dir.centre("a.gltf --set gloss=0");
    assert!(textured[1] > 0.2 && textured[0] == 0.0, "{textured:?}");
    assert!(dir.centre("gooch --mesh a.OBJ")[2] < 0.85);
    dir.write("bad.obj", "v 0 0 0\nf 1 1 7");
    dir.fails("check bad.obj", &["bad.obj:2:"]);
}

#[test]
fn built_in_meshes_face_outwards() {
    let agree = fragment(
        "",
        "@location(0) normal: vec3f, @builtin(front_facing) front: bool",
        "return vec4f(f32(front && normal.z > -0.2), 1, 0, 1);",
    );
    let dir = Dir::with(&[
        ("a.wgsl", &agree),
        (
            "p.toml",
            "[output]\nclear = [0, 0, 0, 1]\nmsaa = 1\n[camera]\northo_height = 3.5\n[[pass]]\nshader = 'a.wgsl'",
        ),
    ]);
    for mesh in ["quad", "cube", "sphere", "torus", "teapot"] {
        let image = dir.image(&format!("p.toml --size 200x200 --mesh {mesh}"));
        let count = |color: [u8; 4]| image.pixels().filter(|pixel| pixel.0 == color).count();
        assert!(count([255, 255, 0, 255]) > 2000 && count([0, 255, 0, 255]) < 20, "{mesh}");
    }
}
