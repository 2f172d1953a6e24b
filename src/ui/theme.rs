//! Colours and spacing: greys, and one accent.

use egui::{Color32, CornerRadius, FontId, Stroke, TextStyle, Theme, Ui, vec2};

pub const ACCENT: Color32 = Color32::from_rgb(0xe8, 0x7d, 0x3a);

/// The first in the dark theme, the second in the light one.
pub fn pick(ui: &Ui, [dark, light]: [u32; 2]) -> Color32 {
    rgb(if ui.visuals().dark_mode { dark } else { light })
}

pub fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub fn install(ctx: &egui::Context, is_light: bool) {
    ctx.all_styles_mut(|style| {
        let is_dark = style.visuals.dark_mode;
        let tone = |dark: u32, light: u32| rgb(if is_dark { dark } else { light });
        style
            .text_styles
            .extend([(TextStyle::Small, FontId::proportional(11.5)), (TextStyle::Monospace, FontId::monospace(11.5))]);
        (style.spacing.item_spacing, style.spacing.button_padding) = (vec2(6.0, 5.0), vec2(7.0, 2.0));
        (style.spacing.interact_size.y, style.spacing.slider_rail_height, style.spacing.combo_height) =
            (20.0, 4.0, 480.0);
        // Whatever moves by itself would keep the window drawing.
        (style.animation_time, style.visuals.text_cursor.blink, style.interaction.selectable_labels) =
            (0.0, false, false);
        style.spacing.scroll.foreground_color = false;
        style.scroll_animation = egui::style::ScrollAnimation::none();
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill) = (tone(0x191b1f, 0xf8f8f9), tone(0x25282e, 0xffffff));
        (visuals.extreme_bg_color, visuals.faint_bg_color) = (tone(0x0f1013, 0xe9eaed), tone(0x24272d, 0xe7e7ea));
        (visuals.weak_text_color, visuals.hyperlink_color) = (Some(tone(0x9096a1, 0x5f646e)), ACCENT);
        (visuals.error_fg_color, visuals.warn_fg_color) = (tone(0xff7070, 0xc42b2b), tone(0xe6bb55, 0x946200));
        (visuals.selection.bg_fill, visuals.selection.stroke) =
            (tone(0x8a4a22, 0xf8c9a6), Stroke::new(1.0, tone(0xffffff, 0x2a1505)));
        (visuals.slider_trailing_fill, visuals.handle_shape, visuals.indent_has_left_vline) =
            (true, egui::style::HandleShape::Circle, false);
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke.color = tone(0x2f323a, 0xd5d6da);
        let fills = [
            tone(0x191b1f, 0xf8f8f9),
            tone(0x30343c, 0xdedfe3),
            tone(0x3e434d, 0xd0d1d7),
            tone(0x4a505c, 0xc2c4cb),
            tone(0x3e434d, 0xd0d1d7),
        ];
        for (widget, fill) in [
            &mut widgets.noninteractive,
            &mut widgets.inactive,
            &mut widgets.hovered,
            &mut widgets.active,
            &mut widgets.open,
        ]
        .into_iter()
        .zip(fills)
        {
            (widget.bg_fill, widget.weak_bg_fill, widget.corner_radius, widget.expansion) =
                (fill, fill, CornerRadius::same(4), 0.0);
            widget.fg_stroke.color = tone(0xdcdfe5, 0x1d2026);
        }
        widgets.active.fg_stroke.color = tone(0xffffff, 0x000000);
    });
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.set_theme(if is_light { Theme::Light } else { Theme::Dark });
}
