//! The strip of times, with the sound's wave. A drag along it moves the clock.

use egui::{Align2, FontId, Mesh, Rect, Role, Sense, Ui, WidgetInfo, pos2};
use shaderkiln_base::words;
use shaderkiln_controls::keys::snapped;
use shaderkiln_scene::assets::sound::Sound;
use shaderkiln_scene::inputs::Clock;

use super::scale::Scale;
use crate::ui::widgets::theme;

const TIMES_HEIGHT: f32 = 16.0;
const WAVE_HEIGHT: f32 = 30.0;
const POINTS_BETWEEN_TIMES: f32 = 44.0;

pub fn height(sound: Option<&Sound>) -> f32 {
    TIMES_HEIGHT + sound.map_or(2.0, |_| WAVE_HEIGHT)
}

pub fn show(ui: &Ui, rect: Rect, scale: Scale, sound: Option<&Sound>, clock: &mut Clock) {
    let response = ui.interact(rect, ui.scope_id().with("ruler"), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, "Timeline ruler"));

    // A click lets the sound play on from there, and a drag holds the clock.
    if let Some(seconds) = response.interact_pointer_pos().map(|at| snapped(scale.seconds_at(at.x))) {
        if response.dragged() {
            clock.stop_at(seconds);
        } else if response.clicked() {
            clock.seek(seconds);
        }
    }

    let painter = ui.painter_at(rect);
    let color = ui.visuals().weak_text_color();
    for seconds in scale.ticks(POINTS_BETWEEN_TIMES) {
        let x = scale.x_of(seconds);
        painter.vline(x, rect.top() + 3.0..=rect.top() + TIMES_HEIGHT, (1.0, color.gamma_multiply(0.5)));
        if x + 20.0 < rect.right() {
            painter.text(
                pos2(x + 3.0, rect.top() + 1.0),
                Align2::LEFT_TOP,
                written(seconds),
                FontId::proportional(10.5),
                color,
            );
        }
    }
    if let Some(sound) = sound {
        painter.add(wave(ui, rect.with_min_y(rect.top() + TIMES_HEIGHT), scale, sound));
    }
}

fn written(seconds: f64) -> String {
    let (minutes, rest) = ((seconds / 60.0).floor(), words::rounded(seconds % 60.0, 4));
    match minutes {
        ..1.0 => words::rounded(seconds, 4).to_string(),
        _ => format!("{minutes}:{}{rest}", if rest < 10.0 { "0" } else { "" }),
    }
}

/// A bar for each point across, as high as the loudest sample under it.
fn wave(ui: &Ui, rect: Rect, scale: Scale, sound: &Sound) -> Mesh {
    let color = theme::pick(ui, [0x5b87b8, 0x6f9bd0]);
    let mut mesh = Mesh::default();

    for column in 0..scale.across.span() as u32 {
        let x = scale.across.min + column as f32;
        let (from, to) = (scale.seconds_at(x), scale.seconds_at(x + 1.0));
        if to > 0.0 && from < sound.seconds() {
            let reach = (sound.peak(from, to) * (rect.height() / 2.0 - 1.0)).max(0.5);
            mesh.add_colored_rect(
                Rect::from_x_y_ranges(x..=x + 1.0, rect.center().y - reach..=rect.center().y + reach),
                color,
            );
        }
    }
    mesh
}
