//! A window with no display that is painted as the real one is, and tests of its pixels.

use egui::{Color32, ColorImage, Pos2, Rect, Shape, Ui, UiBuilder, Vec2, pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::wgpu::{WgpuTestRenderer, create_render_state};
use egui_wgpu::{RendererOptions, WgpuSetup, WgpuSetupExisting};
use shaderkiln_render::{Gpu, adapter};

use super::{Rig, SHADER};
use crate::ui::shell::PanePainter;

const WINDOW_SIZE: Vec2 = vec2(1280.0, 720.0);

#[derive(Clone, Copy, PartialEq)]
pub enum Painter {
    /// `PanePainter`, which the real window has.
    Panes,
    /// egui's own, to compare with.
    Egui,
}

/// `show` gets all of the window, with no margin around it.
pub fn window<State>(
    gpu: &Gpu,
    painter: Painter,
    mut show: impl FnMut(&mut Ui, &mut State) + 'static,
    state: State,
) -> Harness<'static, State> {
    // egui needs the instance only to list other adapters.
    let setup = WgpuSetup::Existing(WgpuSetupExisting {
        instance: wgpu::Instance::new(adapter::instance_descriptor(wgpu::Backends::empty())),
        adapter: gpu.adapter.clone(),
        device: gpu.device.clone(),
        queue: gpu.queue.clone(),
    });
    let render_state = create_render_state(setup, RendererOptions { dithering: false, ..Default::default() });
    let mut plugin = None;
    if painter == Painter::Panes {
        plugin = Some(PanePainter::new(gpu, render_state.target_format));
    }

    let frame = move |ui: &mut Ui, state: &mut State| {
        // The harness runs its first frame as it is built, and the painter must not miss that one.
        if let Some(plugin) = plugin.take() {
            ui.ctx().add_plugin(plugin);
        }
        let all = ui.ctx().content_rect();
        ui.painter().rect_filled(all, 0, ui.visuals().panel_fill);
        show(&mut ui.new_child(UiBuilder::new().max_rect(all)), state);
    };
    let builder = Harness::builder().with_size(WINDOW_SIZE).with_step_dt(0.02);
    let mut window = builder.renderer(WgpuTestRenderer::from_render_state(render_state)).build_ui_state(frame, state);
    window.set_render_cursor(false);
    window
}

fn color_at(screen: &image::RgbaImage, point: Pos2) -> [u8; 3] {
    let [red, green, blue, _] = screen[(point.x as u32, point.y as u32)].0;
    [red, green, blue]
}

/// Whether egui's own shader is left with any text or plain shape to draw.
fn has_shapes_for_egui<State>(window: &Harness<'_, State>) -> bool {
    window.output().shapes.iter().any(|clipped| match &clipped.shape {
        Shape::Callback(_) => false,
        Shape::Mesh(mesh) => mesh.texture_id == Default::default(),
        _ => true,
    })
}

#[test]
fn the_screen_shows_the_picture_between_the_panes() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    let screen = rig.paint();
    assert_eq!(screen.dimensions(), (1280, 720));
    assert!(!has_shapes_for_egui(&rig.ui));

    // The shader gives 0.25, 0 and 0.5 in linear light, which the sRGB curve makes 137.0, 0 and 187.5.
    let picture = color_at(&screen, rig.middle_of("Viewport"));
    assert!(matches!(picture, [136..=138, 0, 187..=188]), "{picture:?}");

    let chosen_tab = color_at(&screen, rig.middle_of("Controls") - vec2(38.0, 0.0));
    assert_eq!(chosen_tab, rig.ui.ctx.global_style().visuals.selection.bg_fill.to_array()[..3]);
}

#[test]
fn the_pane_painter_draws_what_egui_would() {
    let gpu = Gpu::headless().unwrap();
    let screen = |painter: Painter| {
        let mut image = None;
        let show = move |ui: &mut Ui, text: &mut &str| {
            let green = || ColorImage::filled([2, 2], Color32::GREEN);
            let image = image.get_or_insert_with(|| ui.ctx().load_texture("green", green(), Default::default()));
            ui.heading(*text);
            ui.image((image.id(), vec2(80.0, 80.0)));

            // A clipped disc lets part of the image show through.
            let clip = Rect::from_min_max(pos2(40.0, 40.0), pos2(110.0, 200.0));
            ui.painter_at(clip).circle_filled(pos2(80.0, 80.0), 50.0, Color32::RED.gamma_multiply(0.5));
        };

        // The second text has glyphs that reach the painter as an update of its atlas.
        let mut window = window(&gpu, painter, show, "Brick size");
        *window.state_mut() = "Quaff 0.25 WXYZ";
        window.run_steps(2);
        assert_eq!(has_shapes_for_egui(&window), painter == Painter::Egui);
        window.render().unwrap()
    };

    let ours = screen(Painter::Panes);
    let eguis = screen(Painter::Egui);
    assert_eq!(color_at(&ours, pos2(10.0, 60.0)), [0, 255, 0]);
    let greatest_difference = ours.iter().zip(eguis.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(greatest_difference <= 1, "{greatest_difference}");
}
