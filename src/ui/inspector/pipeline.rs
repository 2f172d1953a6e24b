//! The Pipeline tab: one pass's state, and the output.

use egui::{CollapsingHeader, Frame, Label, RichText, Ui};
use shaderkiln_base::words::Keyword;
use shaderkiln_render::{Ability, Gpu, convert};
use shaderkiln_scene::preset::{
    BlendEquation, BlendPreset, DepthBias, Factor, Output, OutputFormat, Pass, Polygon, Preset, Setting, State, Stencil,
};

use crate::ui::widgets::{self, Track, choice, choice_unless, heading, pointable, row, toggle};

pub fn show(ui: &mut Ui, preset: &mut Preset, chosen_pass: &mut usize, gpu: &Gpu) {
    if preset.passes.len() > 1 {
        pass_list(ui, &preset.passes, chosen_pass);
    }
    let pass = &mut preset.passes[*chosen_pass];

    // A setting that another one overrules says so, under its own row.
    let target = pass.drawn_targets().first().and_then(|name| preset.targets.get(name));
    let msaa = target.map_or(preset.output.msaa, |target| target.msaa);
    let conflicts = pass.state.conflicts(msaa.0);
    let explain = |ui: &mut Ui, key: &str| {
        for conflict in conflicts.iter().filter(|conflict| conflict.key == key) {
            widgets::warning(ui, conflict.reason);
        }
    };

    heading(ui, "Faces");
    faces(ui, &mut pass.state, gpu);

    heading(ui, "Depth");
    depth(ui, pass);

    heading(ui, "Blending");
    pointable(ui, Setting::Blend.word(), |ui| blending(ui, &mut pass.state, gpu, preset.output.format));
    explain(ui, "blend");
    masks(ui, &mut pass.state);
    explain(ui, "alpha_to_coverage");

    heading(ui, "Output, for all passes");
    output(ui, &mut preset.output, gpu);

    ui.add_space(6.0);
    let state = &mut pass.state;
    widgets::section("Stencil")
        .default_open(state.uses_stencil())
        .show_unindented(ui, |ui| stencil(ui, &mut state.stencil));
    widgets::section("Depth bias").show_unindented(ui, |ui| depth_bias(ui, &mut state.depth_bias));
    explain(ui, "depth_bias");
}

fn pass_list(ui: &mut Ui, passes: &[Pass], chosen: &mut usize) {
    row(ui, "Pass", |ui| {
        widgets::dropdown(ui, "Pass", &passes[*chosen].label(), |ui| {
            for (index, pass) in passes.iter().enumerate() {
                ui.selectable_value(chosen, index, pass.label());
            }
        });
    });
}

fn faces(ui: &mut Ui, state: &mut State, gpu: &Gpu) {
    pointable(ui, Setting::Cull.word(), |ui| choice(ui, "Cull", &mut state.cull))
        .on_hover_text("Which triangles are dropped before they are shaded.");
    pointable(ui, Setting::FrontFace.word(), |ui| choice(ui, "Front face", &mut state.front_face))
        .on_hover_text("Whether a front face's corners run counter-clockwise or clockwise on the screen.");

    let lacks = |mode: Polygon| if mode == Polygon::Point { gpu.lacks(Ability::PointMode) } else { None };
    pointable(ui, Setting::Polygon.word(), |ui| choice_unless(ui, "Polygon", &mut state.polygon, lacks));
    if !state.fills() {
        pointable(ui, Setting::LineWidth.word(), |ui| {
            slider_row(ui, "Line width", &mut state.line_width, Track::whole(1.0..=16.0))
        });
        state.line_width = state.line_width.clamp(1.0, 16.0);
    }
    pointable(ui, Setting::Topology.word(), |ui| choice(ui, "Topology", &mut state.topology));
}

fn depth(ui: &mut Ui, pass: &mut Pass) {
    pointable(ui, Setting::DepthTest.word(), |ui| choice(ui, "Depth test", &mut pass.state.depth_test))
        .on_hover_text("A fragment stays if its depth compares so with the one there. `always` turns the test off.");
    pointable(ui, Setting::DepthWrite.word(), |ui| toggle(ui, "Depth write", &mut pass.state.depth_write));
    pointable(ui, Setting::Order.word(), |ui| choice(ui, "Order", &mut pass.order))
        .on_hover_text("The order in which objects are drawn. `independent` sorts each pixel.");
}

fn blending(ui: &mut Ui, state: &mut State, gpu: &Gpu, format: OutputFormat) {
    let blend = &mut state.blend;
    row(ui, "Blend", |ui| {
        widgets::dropdown(ui, "Blend", blend.shorthand().map_or("custom", Keyword::word), |ui| {
            for &preset in BlendPreset::ALL {
                let name = format!("Blend {}", preset.word());
                ui.selectable_value(blend, preset.into(), preset.word()).accessible_name(name);
            }
        });
    });

    if !blend.is_off() {
        Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(4).inner_margin(6).show(ui, |ui| {
            ui.set_width(ui.available_width());
            for formula in [blend.color.spelled_out("rgb"), blend.alpha.spelled_out("a")] {
                ui.add(Label::new(RichText::new(formula).size(12.0)).wrap());
            }
        });
    }

    CollapsingHeader::new("Factors").default_open(blend.shorthand().is_none()).show_unindented(ui, |ui| {
        equation(ui, "Colour", &mut blend.color, gpu);
        equation(ui, "Alpha", &mut blend.alpha, gpu);
        row(ui, "Constant", |ui| widgets::color(ui, "Blend constant", &mut state.blend_constant.0, format));
    });
}

fn equation(ui: &mut Ui, name: &str, equation: &mut BlendEquation, gpu: &Gpu) {
    let lacks = |factor: Factor| if factor.is_dual_source() { gpu.lacks(Ability::DualSource) } else { None };

    ui.add_enabled_ui(!equation.ignores_factors(), |ui| {
        choice_unless(ui, &format!("{name} src"), &mut equation.src, lacks)
            .on_disabled_hover_text("`min` and `max` ignore the factors.");
        choice_unless(ui, &format!("{name} dst"), &mut equation.dst, lacks);
    });
    choice(ui, &format!("{name} op"), &mut equation.op);
}

fn masks(ui: &mut Ui, state: &mut State) {
    pointable(ui, Setting::WriteMask.word(), |ui| {
        row(ui, "Write mask", |ui| {
            for (is_on, channel) in state.write_mask.0.iter_mut().zip(["R", "G", "B", "A"]) {
                ui.toggle_value(is_on, channel).accessible_name(format!("Write {channel}"));
            }
        })
    });
    pointable(ui, Setting::AlphaToCoverage.word(), |ui| toggle(ui, "Alpha coverage", &mut state.alpha_to_coverage))
        .on_hover_text("Alpha to coverage: alpha decides how many of a pixel's samples are covered.");
}

fn output(ui: &mut Ui, output: &mut Output, gpu: &Gpu) {
    // Multisampling can be switched off even where the adapter lacks it.
    let mut is_multisampled = output.msaa.0 > 1;
    let is_enabled = is_multisampled || gpu.can_multisample(convert::format(output.format.into()));
    let label = ui.add_enabled_ui(is_enabled, |ui| toggle(ui, "MSAA × 4", &mut is_multisampled)).inner;
    label.on_disabled_hover_text("This adapter cannot multisample this format.");
    output.msaa.0 = if is_multisampled { 4 } else { 1 };

    choice(ui, "Format", &mut output.format);
    row(ui, "Clear colour", |ui| widgets::color(ui, "Clear colour", &mut output.clear.0, output.format));
}

fn stencil(ui: &mut Ui, stencil: &mut Stencil) {
    choice(ui, "Stencil test", &mut stencil.compare);
    widgets::whole(ui, "Reference", &mut stencil.reference, 0..=255);
    widgets::whole(ui, "Read bits", &mut stencil.read_mask, 0..=255);
    widgets::whole(ui, "Write bits", &mut stencil.write_mask, 0..=255);

    choice(ui, "On pass", &mut stencil.pass);
    choice(ui, "On fail", &mut stencil.fail);
    choice(ui, "On depth fail", &mut stencil.depth_fail);
}

fn depth_bias(ui: &mut Ui, bias: &mut DepthBias) {
    let mut constant = f64::from(bias.constant);
    slider_row(ui, "Constant bias", &mut constant, Track::whole(-1000.0..=1000.0));
    bias.constant = constant as i32;

    slider_row(ui, "Slope scale", &mut bias.slope_scale, Track::smooth(-8.0..=8.0));
    slider_row(ui, "Bias clamp", &mut bias.clamp, Track::smooth(-0.1..=0.1));
}

fn slider_row(ui: &mut Ui, name: &str, number: &mut f64, track: Track) {
    row(ui, name, |ui| widgets::slider(ui, name, number, track));
}
