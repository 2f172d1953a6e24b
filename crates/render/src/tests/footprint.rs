//! The memory that a program is taken to hold.

use super::*;

#[test]
fn a_program_counts_each_mesh_and_image_once_and_shares_them_with_the_next() {
    let shader = "@group(0) @binding(0) var image: texture_2d<f32>;
        @fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f { return textureLoad(image, vec2u(uv), 0); }";
    let pass = "[[pass]]\nshader = 'a.wgsl'\nmesh = 'torus'\n";

    let mut loader = Loader::default();
    let mut compiler = Compiler::new(GPU.clone());
    let [one, two] = [1, 2].map(|passes| {
        let preset = Preset::parse(&SourceFile::new("p.toml", pass.repeat(passes))).unwrap();
        let scene = loader.build(&mut files_with(&[("a.wgsl", shader)]), &Arc::new(preset), &DebugOptions::default());
        compiler.compile(scene.unwrap(), &|_| true).unwrap()
    });

    let assets = one.shared_assets();
    assert_eq!((assets.len(), two.shared_assets().len()), (2, 2));
    assert!(two.shared_assets().iter().all(|asset| assets.contains(asset)));

    let buffers = one.steps[0].mesh.as_ref().unwrap();
    assert!(assets.iter().any(|asset| asset.bytes == 2 * (buffers.vertices.size() + buffers.indices.size())));
    assert_eq!(two.size_in_bytes() - one.size_in_bytes(), one.own_size_in_bytes());
}
