//! The Pipeline tab: one pass's state, and the output.

use egui::{CollapsingHeader, RichText, Ui};

use super::Cx;
use super::widgets::{self, choice, choice_unless, heading, note, row, toggle};
use crate::base::words::Keyword;
use crate::preset::{BlendEquation, BlendPreset, Factor, OutputFormat, Polygon, State};
use crate::render::{Ability, Gpu};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (preset, index, gpu) = (&mut cx.state.draft, &mut cx.state.inspector.pass, cx.live.gpu());
    if preset.passes.len() > 1 {
        row(ui, "Pass", |ui| {
            widgets::dropdown(ui, "Pass", &preset.passes[*index].label(), |ui| {
                preset
                    .passes
                    .iter()
                    .enumerate()
                    .for_each(|(at, pass)| drop(ui.selectable_value(index, at, pass.label())));
            })
        });
    }
    let (pass, output) = (&mut preset.passes[*index], &mut preset.output);
    let conflicts = pass.state.conflicts(if pass.target.is_some() { 1 } else { output.msaa.0 });
    let explain = |ui: &mut Ui, key: &str| {
        conflicts.iter().filter(|found| found.key == key).for_each(|found| note(ui, found.reason, true))
    };
    let state = &mut pass.state;

    heading(ui, "Faces");
    choice(ui, "Cull", &mut state.cull).on_hover_text("Which triangles are dropped before they are shaded.");
    choice(ui, "Front face", &mut state.front_face)
        .on_hover_text("Whether a front face's corners run counter-clockwise or clockwise on the screen.");
    choice_unless(ui, "Polygon", &mut state.polygon, |mode| {
        gpu.lacks(Ability::PointMode).filter(|_| mode == Polygon::Point)
    });
    if !state.fills() {
        row(ui, "Line width", |ui| {
            widgets::slider(ui, "Line width", &mut state.line_width, 1.0..=16.0, Some(1.0), false)
        });
        state.line_width = state.line_width.clamp(1.0, 16.0);
    }
    choice(ui, "Topology", &mut state.topology);

    heading(ui, "Depth");
    choice(ui, "Depth test", &mut state.depth_test)
        .on_hover_text("A fragment stays if its depth compares so with the one there. `always` turns the test off.");
    toggle(ui, "Depth write", &mut state.depth_write);
    choice(ui, "Order", &mut pass.order)
        .on_hover_text("The order in which objects are drawn. `independent` sorts each pixel.");

    heading(ui, "Blending");
    blending(ui, state, gpu, output.format != OutputFormat::Unorm);
    explain(ui, "blend");
    row(ui, "Write mask", |ui| {
        for (is_on, channel) in state.write_mask.0.iter_mut().zip(["R", "G", "B", "A"]) {
            ui.toggle_value(is_on, channel).accessible_name(format!("Write {channel}"));
        }
    });
    toggle(ui, "Alpha coverage", &mut state.alpha_to_coverage)
        .on_hover_text("Alpha to coverage: alpha decides how many of a pixel's samples are covered.");
    explain(ui, "alpha_to_coverage");

    heading(ui, "Output, for all passes");
    let mut is_multisampled = output.msaa.0 > 1;
    let enabled = ui.add_enabled_ui(
        is_multisampled || gpu.can_multisample(crate::render::convert::format(output.format.into())),
        |ui| toggle(ui, "MSAA × 4", &mut is_multisampled),
    );
    enabled.inner.on_disabled_hover_text("This adapter cannot multisample this format.");
    output.msaa.0 = if is_multisampled { 4 } else { 1 };
    choice(ui, "Format", &mut output.format);
    row(ui, "Clear colour", |ui| {
        widgets::color(ui, "Clear colour", &mut output.clear.0, output.format != OutputFormat::Unorm)
    });

    ui.add_space(6.0);
    CollapsingHeader::new(RichText::new("Stencil").strong()).default_open(state.uses_stencil()).show_unindented(
        ui,
        |ui| {
            let stencil = &mut state.stencil;
            choice(ui, "Stencil test", &mut stencil.compare);
            [
                ("Reference", &mut stencil.reference),
                ("Read bits", &mut stencil.read_mask),
                ("Write bits", &mut stencil.write_mask),
            ]
            .into_iter()
            .for_each(|(name, number)| widgets::whole(ui, name, number, 0..=255));
            [
                ("On pass", &mut stencil.pass),
                ("On fail", &mut stencil.fail),
                ("On depth fail", &mut stencil.depth_fail),
            ]
            .into_iter()
            .for_each(|(name, op)| drop(choice(ui, name, op)));
        },
    );
    CollapsingHeader::new(RichText::new("Depth bias").strong()).show_unindented(ui, |ui| {
        let (mut constant, bias) = (f64::from(state.depth_bias.constant), &mut state.depth_bias);
        row(ui, "Constant bias", |ui| {
            widgets::slider(ui, "Constant bias", &mut constant, -1000.0..=1000.0, Some(1.0), false)
        });
        bias.constant = constant as i32;
        row(ui, "Slope scale", |ui| widgets::slider(ui, "Slope scale", &mut bias.slope_scale, -8.0..=8.0, None, false));
        row(ui, "Bias clamp", |ui| widgets::slider(ui, "Bias clamp", &mut bias.clamp, -0.1..=0.1, None, false));
    });
    explain(ui, "depth_bias");
}

fn blending(ui: &mut Ui, state: &mut State, gpu: &Gpu, is_linear: bool) {
    let (chosen, blend) = (state.blend.shorthand().map_or("custom", Keyword::word), &mut state.blend);
    row(ui, "Blend", |ui| {
        widgets::dropdown(ui, "Blend", chosen, |ui| {
            BlendPreset::ALL.iter().for_each(|&preset| {
                drop(
                    ui.selectable_value(blend, preset.into(), preset.word())
                        .accessible_name(format!("Blend {}", preset.word())),
                )
            });
        })
    });
    if !blend.is_off() {
        egui::Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(4).inner_margin(6).show(ui, |ui| {
            ui.set_width(ui.available_width());
            [blend.color.spelled_out("rgb"), blend.alpha.spelled_out("a")]
                .into_iter()
                .for_each(|line| drop(ui.add(egui::Label::new(RichText::new(line).size(12.0)).wrap())));
        });
    }
    let equation = |ui: &mut Ui, name: &str, equation: &mut BlendEquation| {
        let lacks = |factor: Factor| gpu.lacks(Ability::DualSource).filter(|_| factor.is_dual_source());
        ui.add_enabled_ui(!equation.ignores_factors(), |ui| {
            choice_unless(ui, &format!("{name} src"), &mut equation.src, lacks)
                .on_disabled_hover_text("`min` and `max` ignore the factors.");
            choice_unless(ui, &format!("{name} dst"), &mut equation.dst, lacks);
        });
        choice(ui, &format!("{name} op"), &mut equation.op);
    };
    CollapsingHeader::new("Factors").default_open(blend.shorthand().is_none()).show_unindented(ui, |ui| {
        equation(ui, "Colour", &mut blend.color);
        equation(ui, "Alpha", &mut blend.alpha);
        row(ui, "Constant", |ui| widgets::color(ui, "Blend constant", &mut state.blend_constant.0, is_linear));
    });
}
