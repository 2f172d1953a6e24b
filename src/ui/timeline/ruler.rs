//! The timeline's scale, and the strip that shows it with the sound's wave. A drag along that strip moves the clock.

use egui::{Align2, FontId, Mesh, Rangef, Rect, Role, Sense, Ui, WidgetInfo, pos2};
use shaderkiln_base::words;
use shaderkiln_controls::keys::snapped;
use shaderkiln_scene::assets::sound::Sound;
use shaderkiln_scene::inputs::Clock;

use crate::ui::widgets::theme;

const TIMES_HEIGHT: f32 = 16.0;
const WAVE_HEIGHT: f32 = 30.0;
const POINTS_BETWEEN_TIMES: f32 = 44.0;

/// The timeline does not zoom in further than this many seconds.
const SHORTEST_SPAN: f64 = 0.25;

/// Converts between times and places along the timeline.
#[derive(Clone, Copy)]
pub struct Scale {
    pub across: Rangef,
    /// The times at its two ends.
    pub span: [f64; 2],
}

impl Scale {
    fn seconds_per_point(self) -> f64 {
        (self.span[1] - self.span[0]) / f64::from(self.across.span().max(1.0))
    }

    pub fn x_of(self, seconds: f64) -> f32 {
        self.across.min + ((seconds - self.span[0]) / self.seconds_per_point()).clamp(-1e6, 1e6) as f32
    }

    pub fn seconds_at(self, x: f32) -> f64 {
        self.span[0] + f64::from(self.across.clamp(x) - self.across.min) * self.seconds_per_point()
    }

    /// The span after zooming around `x` and sliding by some points. It stays inside `whole`.
    pub fn moved(self, x: f32, zoom: f64, slide: f32, whole: [f64; 2]) -> [f64; 2] {
        let length = ((self.span[1] - self.span[0]) / zoom).max(SHORTEST_SPAN).min(whole[1] - whole[0]);
        let pivot = self.seconds_at(x);
        let part = (pivot - self.span[0]) / (self.span[1] - self.span[0]);

        let start = pivot - part * length - f64::from(slide) * self.seconds_per_point();
        let start = start.min(whole[1] - length).max(whole[0]);
        [start, start + length]
    }

    /// Round times that are at least this many points apart.
    fn ticks(self, gap: f32) -> impl Iterator<Item = f64> {
        const STEPS: [f64; 15] =
            [0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0];
        let least = f64::from(gap) * self.seconds_per_point();
        let step = STEPS.into_iter().find(|&step| step >= least).unwrap_or((least / 3600.0).ceil() * 3600.0);

        let first = (self.span[0] / step).ceil();
        let count = (self.across.span() / gap) as u32 + 1;
        (0..=count)
            .map(move |index| (first + f64::from(index)) * step)
            .take_while(move |&seconds| seconds <= self.span[1])
    }
}

pub fn height(sound: Option<&Sound>) -> f32 {
    TIMES_HEIGHT + if sound.is_some() { WAVE_HEIGHT } else { 2.0 }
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
                time_text(seconds),
                FontId::proportional(10.5),
                color,
            );
        }
    }
    if let Some(sound) = sound {
        painter.add(wave(ui, rect.with_min_y(rect.top() + TIMES_HEIGHT), scale, sound));
    }
}

/// Seconds alone up to a minute, and then minutes and seconds, as in `1:05`.
fn time_text(seconds: f64) -> String {
    if seconds < 60.0 {
        return words::rounded(seconds, 4).to_string();
    }
    let minutes = (seconds / 60.0).floor();
    let rest = words::rounded(seconds % 60.0, 4);
    format!("{minutes}:{}{rest}", if rest < 10.0 { "0" } else { "" })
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
