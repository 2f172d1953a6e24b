//! Colours and spacing: greys, and one accent.

use egui::style::{HandleShape, ScrollAnimation};
use egui::{Color32, CornerRadius, FontId, Rect, Shape, Stroke, Style, TextStyle, Theme, Ui, Visuals, vec2};

pub const ACCENT: Color32 = Color32::from_rgb(0xe8, 0x7d, 0x3a);

/// Chooses between two colours: the first in the dark theme, and the second in the light one.
pub fn pick(ui: &Ui, [dark, light]: [u32; 2]) -> Color32 {
    rgb(if ui.visuals().dark_mode { dark } else { light })
}

pub fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// The accent as a colour for text, which needs more contrast than a fill does.
pub fn accent_text(ui: &Ui) -> Color32 {
    pick(ui, [0xf5b183, 0xa8480a])
}

/// The fill behind text that lies over the picture.
pub fn backdrop(ui: &Ui) -> Color32 {
    ui.visuals().panel_fill.gamma_multiply(0.86)
}

/// The mark behind what a lesson points at: a tint, with a bar at its left.
pub fn pointer(rect: Rect) -> Shape {
    let bar = rect.with_max_x(rect.left() + 3.0);
    vec![Shape::rect_filled(rect, 0, ACCENT.gamma_multiply(0.16)), Shape::rect_filled(bar, 0, ACCENT)].into()
}

pub fn install(ctx: &egui::Context, theme: Theme) {
    ctx.all_styles_mut(|style| {
        set_sizes(style);
        stop_motion(style);
        set_colors(&mut style.visuals);
    });
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.set_theme(theme);
}

fn set_sizes(style: &mut Style) {
    style.text_styles.insert(TextStyle::Small, FontId::proportional(11.5));
    style.text_styles.insert(TextStyle::Monospace, FontId::monospace(11.5));
    style.interaction.selectable_labels = false;

    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 5.0);
    spacing.button_padding = vec2(7.0, 2.0);
    spacing.interact_size.y = 20.0;
    spacing.slider_rail_height = 4.0;
    spacing.combo_height = 480.0;
    spacing.scroll.foreground_color = false;
}

/// Whatever moves by itself would keep the window drawing.
fn stop_motion(style: &mut Style) {
    style.animation_time = 0.0;
    style.scroll_animation = ScrollAnimation::none();
    style.visuals.text_cursor.blink = false;
}

fn set_colors(visuals: &mut Visuals) {
    let is_dark = visuals.dark_mode;
    let tone = |dark: u32, light: u32| rgb(if is_dark { dark } else { light });

    visuals.panel_fill = tone(0x191b1f, 0xf8f8f9);
    visuals.window_fill = tone(0x25282e, 0xffffff);
    visuals.extreme_bg_color = tone(0x0f1013, 0xe9eaed);
    visuals.faint_bg_color = tone(0x24272d, 0xe7e7ea);

    visuals.weak_text_color = Some(tone(0x9096a1, 0x5f646e));
    visuals.hyperlink_color = ACCENT;
    visuals.error_fg_color = tone(0xff7070, 0xc42b2b);
    visuals.warn_fg_color = tone(0xe6bb55, 0x946200);
    visuals.selection.bg_fill = tone(0x8a4a22, 0xf8c9a6);
    visuals.selection.stroke = Stroke::new(1.0, tone(0xffffff, 0x2a1505));

    visuals.slider_trailing_fill = true;
    visuals.handle_shape = HandleShape::Circle;
    visuals.indent_has_left_vline = false;

    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, tone(0x191b1f, 0xf8f8f9)),
        (&mut widgets.inactive, tone(0x30343c, 0xdedfe3)),
        (&mut widgets.hovered, tone(0x3e434d, 0xd0d1d7)),
        (&mut widgets.active, tone(0x4a505c, 0xc2c4cb)),
        (&mut widgets.open, tone(0x3e434d, 0xd0d1d7)),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.corner_radius = CornerRadius::same(4);
        widget.expansion = 0.0;
        widget.fg_stroke.color = tone(0xdcdfe5, 0x1d2026);
    }
    widgets.noninteractive.bg_stroke.color = tone(0x2f323a, 0xd5d6da);
    widgets.active.fg_stroke.color = tone(0xffffff, 0x000000);
}
