use crate::model::*;
use crate::support::*;

const HALVES: &str = "mtllib my things.mtl\nv -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nv 1 -1 0\nv 1 1 0\nvt 0 0\nvt 1 0\n\
    usemtl paint\nf 1 2 3 4\nusemtl paper\nf 2/1 5/2 6/2 3/1\n";

#[test]
fn an_obj_has_the_colours_and_maps_of_its_library() {
    let dir = showing("m.obj", HALVES, "texel.base_color, texel.alpha");
    assert_eq!(dir.run("check p.toml").err.matches("materials are left out").count(), 1);

    // The map is named as Windows would find it.
    dir.write(
        "my things.mtl",
        "newmtl paint\r\nKd 0 0.5 0\r\nd 0.25\r\nnewmtl paper\r\nKd 1\r\nmap_Kd -s 1 1 1 Maps\\Two Tone.PNG\r\n",
    );
    dir.write("maps/keep", "");
    let two_tone = image::RgbImage::from_fn(64, 1, |x, _| if x < 32 { [255, 0, 0] } else { [0, 0, 255] }.into());
    two_tone.save(dir.path("maps/two tone.png")).unwrap();

    let paint = [0.0, 0.5, 0.0, 0.25];
    quarters(&dir, "", [paint, paint, RED, BLUE]);
    assert_eq!(dir.run("check p.toml").err, "");
}

fn ply(header: &str, body: &str) -> Dir {
    let text = format!("ply\nformat ascii 1.0\n{header}end_header\n{body}");
    showing("m.ply", text, "texel.base_color, 1")
}

const POSITION: &str = "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
const BYTES: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
const FACES: &str = "element face 2\nproperty list uchar int vertex_indices\n";

fn corners(after_each: &str) -> String {
    CORNERS.iter().map(|[x, y, z]| format!("{x} {y} {z} {after_each}\n")).collect()
}

#[test]
fn ply_bytes_are_srgb_on_vertices_and_on_faces() {
    let header = format!("Created by an old exporter\n{POSITION}{BYTES}{FACES}");
    near(ply(&header, &(corners("200 128 32") + "3 0 1 2\n3 0 2 3\n")).centre("p.toml"), [0.578, 0.216, 0.014, 1.0]);

    let on_faces = ply(&format!("{POSITION}{FACES}{BYTES}"), &(corners("") + "3 0 1 2 0 0 255\n3 0 2 3 255 0 0\n"));
    quarters(&on_faces, "", [RED, RED, BLUE, BLUE]);
}

#[test]
fn points_alone_are_drawn_as_points() {
    let dir = ply(&format!("{POSITION}{BYTES}"), &corners("0 255 0"));
    let image = dir.image("p.toml --set camera.ortho_height=4 --set output.msaa=1");
    let lit: Vec<_> = image.enumerate_pixels().filter(|(_, _, pixel)| pixel[1] > 250).map(|(x, y, _)| [x, y]).collect();
    assert_eq!(lit, [[16, 16], [48, 16], [16, 48], [48, 48]]);
}

#[test]
fn a_binary_header_may_end_its_lines_in_any_way() {
    for end in ["\n", "\r\n", "\r"] {
        let header = format!("ply\nformat binary_little_endian 1.0\n{POSITION}{FACES}end_header\n");
        let header = header.replace("uchar int", "uchar uchar").replace('\n', end);
        let bytes = [header.as_bytes(), bytemuck::cast_slice(&CORNERS), &[3, 0, 1, 2, 3, 0, 2, 3]].concat();
        quarters(&showing("m.ply", bytes, "texel.base_color, 1"), "", [WHITE; 4]);
    }
}
