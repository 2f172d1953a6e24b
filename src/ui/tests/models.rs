use super::*;

fn middle(rig: &Rig) -> [f32; 4] {
    let (live, status) = (&rig.editor().live, rig.editor().live.status());
    let picture = status.edited.picture.as_ref().unwrap();
    picture.read(live.gpu(), picture.size().map(|side| side / 2), [1, 1]).unwrap()[0]
}

#[test]
fn a_model_dropped_on_the_gallery_has_its_materials_and_a_dropped_panorama_lights_it() {
    let mut rig = Rig::with(&[]);
    rig.write("a.mtl", "newmtl paint\nKd 1 1 0\n");
    rig.write("a.obj", "mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 0 1 0\nusemtl paint\nf 1 2 3\n");
    rig.drop_file("a.obj");

    let [red, green, blue, _] = middle(&rig);
    assert!(red > 0.5 && green > 0.5 && blue < 0.15, "{red} {green} {blue}");

    image::Rgb32FImage::from_pixel(8, 4, [0.0, 0.5, 0.0].into()).save(rig.path("green.hdr")).unwrap();
    rig.drop_file("green.hdr");

    assert_eq!(rig.pixel(), [0, 50, 0]);
    assert!(middle(&rig)[1] - middle(&rig)[0] > 0.3, "{:?}", middle(&rig));
}
