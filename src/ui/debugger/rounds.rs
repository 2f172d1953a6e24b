//! For a line that ran more than once: a slider to choose the round, and a plot of its value over them all.

use egui::{Align2, FontId, Pos2, Rect, Role, Sense, Ui, WidgetInfo, remap, vec2};
use shaderkiln_render::trace::Fragment;
use shaderkiln_shader::passes::trace::TracedValue;

use crate::ui::widgets::{self, Track, theme};

const PLOT_HEIGHT: f32 = 64.0;

/// For x, y, z and w, in the dark theme and in the light one.
const COLORS: [[u32; 2]; 4] = [[0xf08f8f, 0xb3252d], [0x9fcf85, 0x2c7a1e], [0x82b4f5, 0x1659b8], [0xb9bdc6, 0x5c616b]];

/// `runs` are the steps of the line. Returns the one that has been chosen.
pub fn show(ui: &mut Ui, fragment: &Fragment, runs: &[usize], current: usize) -> Option<usize> {
    let old = runs.partition_point(|&step| step <= current).max(1) as f64;
    let mut round = old;
    widgets::row(ui, format!("Round, of {}", runs.len()), |ui| {
        widgets::slider(ui, "Round", &mut round, Track::whole(1.0..=runs.len() as f64));
    });

    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), PLOT_HEIGHT), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("Plot of {}", fragment.site(runs[0]).name)));
    ui.painter().rect_filled(rect, 4, ui.visuals().extreme_bg_color);

    let inside = rect.shrink(6.0);
    let x_of = |round: f32| remap(round, 1.0..=runs.len() as f32, inside.x_range());
    ui.painter().vline(x_of(old as f32), rect.y_range(), (1.5, theme::ACCENT));
    plot(ui, inside, fragment, runs);

    if let Some(pointer) = response.interact_pointer_pos() {
        round = remap(pointer.x, inside.x_range(), 1.0..=runs.len() as f32).into();
    }
    if round.round() == old {
        return None;
    }
    Some(runs[(round.round() as usize).clamp(1, runs.len()) - 1])
}

/// With more rounds than points across, each point stands for several, and the curve goes to their least and greatest.
fn plot(ui: &Ui, rect: Rect, fragment: &Fragment, runs: &[usize]) {
    let values: Vec<Vec<f64>> =
        runs.iter().map(|&step| fragment.value(step).map_or(Vec::new(), TracedValue::numbers)).collect();
    let finite = || {
        values.iter().flat_map(|numbers| numbers.iter().take(COLORS.len())).copied().filter(|number| number.is_finite())
    };
    let Some((low, high)) = finite().reduce(f64::min).zip(finite().reduce(f64::max)) else { return };
    let y_of = |number: f64| if high > low { ((high - number) / (high - low)) as f32 } else { 0.5 };

    let rounds_per_point = runs.len().div_ceil((rect.width() as usize).max(1));
    for (part, color) in COLORS.into_iter().enumerate().take(values[0].len()) {
        let mut points: Vec<Pos2> = Vec::new();
        for (index, rounds) in values.chunks(rounds_per_point).enumerate() {
            let numbers =
                || rounds.iter().filter_map(|numbers| numbers.get(part)).copied().filter(|number| number.is_finite());
            let x = (index * rounds_per_point) as f32 / (runs.len() - 1) as f32;
            let ends = [numbers().reduce(f64::min), numbers().reduce(f64::max)];
            points.extend(ends.into_iter().flatten().map(|number| rect.lerp_inside([x, y_of(number)])));
        }

        points.dedup();
        let color = if values[0].len() == 1 { ui.visuals().strong_text_color() } else { theme::pick(ui, color) };
        ui.painter().line(points, (1.3, color));
    }

    for (corner, number) in [(Align2::CENTER_TOP, high), (Align2::LEFT_BOTTOM, low)] {
        let text = format!("{:.3}", TracedValue::Float(number as f32));
        ui.painter().text(
            corner.pos_in_rect(&rect.expand(3.0)),
            corner,
            text,
            FontId::monospace(10.0),
            ui.visuals().weak_text_color(),
        );
    }
}
