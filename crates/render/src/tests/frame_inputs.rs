use shaderkiln_scene::assets::Layout;
use shaderkiln_scene::assets::stand_in::StandIn;
use shaderkiln_scene::preset::{Input, Texture};

use super::*;

#[test]
fn a_texture_that_comes_with_the_frame_replaces_the_image_without_new_gpu_objects() {
    let shader = "@group(0) @binding(0) var video: texture_2d<f32>;
        @fragment fn main() -> @location(0) vec4f { return textureLoad(video, vec2(0), 0); }";
    let mut files = shaderkiln_testing::files().with_unsaved([("a.wgsl".into(), shader.into())].into());
    let mut preset = Preset::for_shader("a.wgsl".as_ref());
    preset.textures.insert("video".into(), Texture::from_input(Input::Camera));
    let scene = build(&mut files, &preset, &DebugOptions::default()).unwrap();
    let feed = scene.feeds().next().unwrap().clone();

    // A device of its own, so that no other test adds to its count.
    let gpu = Gpu::headless().unwrap();
    let program = compile(&gpu, scene).unwrap();
    let mut canvas = Canvas::new(&gpu);
    let mut draw = |color: Option<[f32; 4]>| {
        let image = color.map(|color| {
            (feed.clone(), Arc::new(StandIn::solid(color).image(Layout::Flat, Default::default()).unwrap()))
        });
        let inputs = FrameInputs { textures: image.into_iter().collect(), ..FrameInputs::first([1, 1]) };

        let before = gpu.resources_made();
        let drawn = canvas.draw(&program, &program.scene.preset, &inputs, &|_| true).unwrap();
        let made = gpu.resources_made() - before;
        (
            Picture::of_output(crate::present::Route::within(&gpu), &program.scene, &drawn.output, None)
                .unwrap()
                .read(&gpu, [0, 0], [1, 1])
                .unwrap()[0],
            made,
        )
    };

    let (stand_in, _) = draw(None);
    assert_eq!(draw(Some([1.0, 0.0, 0.0, 1.0])).0, [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(draw(Some([0.0, 1.0, 0.0, 1.0])), ([0.0, 1.0, 0.0, 1.0], 0));
    assert_eq!(draw(None).0, stand_in);
}
