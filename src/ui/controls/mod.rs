//! The Controls tab: a widget for each uniform.

pub mod list;

use egui::{CollapsingHeader, RichText, Ui};
pub use list::Scope;
use list::{Item, parent};

use super::{Cx, textures, theme, widgets};
use crate::base::words::{self, Keyword};
use crate::preset::{OutputFormat, Preset};
use crate::shader::{Builtin, UniformStorage, Widget};

/// With more rows than this, those out of sight are skipped, though the Tab key then cannot reach them.
const MAX_LAID_OUT: usize = 200;

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    if !cx.state.draft.about.is_empty() {
        widgets::note(ui, &cx.state.draft.about, false);
    }
    scope_row(ui, cx);
    let filter = words::squash(&cx.state.inspector.filter);
    let all = list::items(cx, cx.state.inspector.scope);
    let matches = |item: &&Item<'_>| {
        filter.is_empty()
            || words::squash(&format!("{} {}", item.uniform.name, item.uniform.section.as_deref().unwrap_or("")))
                .contains(&filter)
    };
    let mut controls: Vec<&Item<'_>> =
        all.iter().filter(|item| item.source.is_none() && item.is_shown).filter(matches).collect();
    let is_passes_own = |item: &Item<'_>| item.scope != cx.state.inspector.scope;
    controls.sort_by_key(|item| is_passes_own(item));
    let title_of = |item: &Item<'_>| match (&item.uniform.section, parent(&item.uniform.name)) {
        _ if is_passes_own(item) => format!("Only in {}", cx.state.draft.passes[item.pass].label()),
        (Some(section), path) if !path.contains(['[', '.']) => section.clone(),
        (_, "") => "Values".into(),
        (_, path) => path.split('.').map(words::label).collect::<Vec<_>>().join(" › "),
    };
    let titled: Vec<(String, &Item<'_>)> = controls.iter().map(|&item| (title_of(item), item)).collect();
    let preset = &mut cx.state.draft;
    for (index, group) in titled.chunk_by(|a, b| a.0 == b.0).enumerate() {
        CollapsingHeader::new(RichText::new(&group[0].0).strong())
            .id_salt((&group[0].1.uniform.name, group[0].1.scope, filter.is_empty()))
            .default_open(true)
            .show_unindented(ui, |ui| {
                for (_, item) in group {
                    let size = egui::vec2(
                        1.0,
                        widgets::ROW_HEIGHT * rows(item) as f32 + ui.spacing().item_spacing.y * (rows(item) - 1) as f32,
                    );
                    if titled.len() > MAX_LAID_OUT
                        && !ui.is_rect_visible(egui::Rect::from_min_size(ui.cursor().min, size))
                    {
                        ui.allocate_space(size);
                    } else {
                        ui.push_id((index, &item.uniform.name), |ui| control(ui, preset, item));
                    }
                }
            });
    }
    add_buttons(ui, preset, &all);
    if all.is_empty() && filter.is_empty() {
        widgets::note(
            ui,
            "Declare a uniform, and its slider appears here. Or put the cursor on a number and choose Edit › Turn number into a slider.",
            false,
        );
    }
    textures::show(ui, cx, &filter);
    let builtins: Vec<&Item<'_>> = all.iter().filter(|item| item.source.is_some()).filter(matches).collect();
    if !builtins.is_empty() {
        CollapsingHeader::new(RichText::new("Built-ins").strong()).show_unindented(ui, |ui| {
            for item in builtins {
                let (name, chosen) = (label(item), item.source.map_or("", Keyword::word));
                ui.push_id(&item.uniform.name, |ui| {
                    widgets::row(ui, &name, |ui| {
                        widgets::dropdown(ui, &format!("{name} source"), chosen, |ui| {
                            sources(ui, &mut cx.state.draft, item)
                        })
                    })
                });
            }
        });
    }
}

fn scope_row(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (inspector, passes) = (&mut cx.state.inspector, &cx.state.draft.passes);
    let mut scopes = vec![(Scope::Preset, "All passes".to_owned())];
    for (index, pass) in passes.iter().enumerate().filter(|(_, pass)| passes.len() > 1 || pass.objects.len() > 1) {
        scopes.push((Scope::Pass(index), pass.label()));
        let objects = (0..pass.objects.len())
            .filter(|&object| pass.objects.len() > 1 && (object < 12 || object == inspector.object));
        scopes
            .extend(objects.map(|object| (Scope::Object(index, object), format!("{} › {}", pass.label(), object + 1))));
    }
    let (scope, chosen) = scopes.iter().find(|(scope, _)| *scope == inspector.scope).unwrap_or(&scopes[0]);
    inspector.scope = *scope;
    ui.horizontal(|ui| {
        let width = if scopes.len() > 1 { ui.available_width() - 130.0 } else { ui.available_width() - 8.0 };
        ui.add(egui::TextEdit::singleline(&mut inspector.filter).hint_text("Filter").desired_width(width))
            .accessible_name("Filter controls");
        if scopes.len() > 1 {
            widgets::dropdown(ui, "Values for", chosen, |ui| {
                scopes.iter().for_each(|(scope, name)| drop(ui.selectable_value(&mut inspector.scope, *scope, name)))
            });
        }
    });
}

/// One for each `@slots` array that has an element to spare.
fn add_buttons(ui: &mut Ui, preset: &mut Preset, all: &[Item<'_>]) {
    let array = |item: &Item<'_>| item.uniform.name.rsplit_once('[').map_or("", |(array, _)| array).to_owned();
    let mut spare: Vec<&Item<'_>> =
        all.iter().filter(|item| item.uniform.is_slot_switch && item.numbers == [0.0]).collect();
    spare.dedup_by_key(|item| array(item));
    for item in spare {
        let name = words::label(&array(item)).to_lowercase();
        let choices = if let Widget::Enum(choices) = &item.uniform.control.widget {
            choices.clone()
        } else {
            vec![String::new(), "on".into()]
        };
        ui.menu_button(format!("Add {}", name.trim_end_matches('s')), |ui| {
            for (number, choice) in choices.iter().enumerate().skip(1) {
                if ui.button(words::label(choice)).clicked() {
                    item.set(preset, &[number as f64]);
                }
            }
        });
    }
}

fn label(item: &Item<'_>) -> String {
    words::label(item.uniform.name.rsplit('.').next().unwrap_or(""))
}

fn rows(item: &Item<'_>) -> usize {
    match item.uniform.control.widget {
        Widget::Vector | Widget::Angle | Widget::Matrix => item.uniform.shape.rows,
        _ => 1,
    }
}

fn control(ui: &mut Ui, preset: &mut Preset, item: &Item<'_>) {
    let (uniform, control, name) = (item.uniform, &item.uniform.control, label(item));
    let mut numbers = item.numbers.clone();
    let is_changed = numbers != control.default;
    let (is_linear, step) = (
        preset.output.format != OutputFormat::Unorm,
        control.step.or((!uniform.shape.scalar.is_float()).then_some(1.0)),
    );
    for row in 0..rows(item) {
        let part = &"xyzw"[row..=row];
        let text = match rows(item) {
            1 => name.clone(),
            _ if control.widget == Widget::Matrix => {
                if row == 0 {
                    name.clone()
                } else {
                    String::new()
                }
            }
            _ => format!("{name} {part}"),
        };
        let shown = if is_changed {
            RichText::new(&text).color(theme::pick(ui, [0xf5b183, 0xa8480a]))
        } else {
            RichText::new(&text)
        };
        let response = widgets::row(ui, shown, |ui| match &control.widget {
            Widget::Slider | Widget::Vector | Widget::Angle => {
                widgets::slider(ui, &text, &mut numbers[row], control.min..=control.max, step, control.is_log)
            }
            Widget::Color => widgets::color(ui, &name, &mut numbers, is_linear),
            Widget::Direction | Widget::Position => widgets::numbers(ui, &name, &mut numbers, 0.02, "xyzw"),
            Widget::Toggle => {
                let mut is_on = numbers[0] != 0.0;
                if ui.checkbox(&mut is_on, "").accessible_name(&name).changed() {
                    numbers[0] = is_on.into();
                }
            }
            Widget::Enum(choices) => {
                let chosen = choices
                    .get(numbers[0] as usize)
                    .map_or_else(|| numbers[0].to_string(), |choice| words::label(choice));
                widgets::dropdown(ui, &name, &chosen, |ui| {
                    choices.iter().enumerate().for_each(|(index, choice)| {
                        drop(ui.selectable_value(&mut numbers[0], index as f64, words::label(choice)))
                    });
                });
            }
            Widget::Matrix => {
                let mut across: Vec<f64> = numbers.iter().skip(row).step_by(uniform.shape.rows).copied().collect();
                widgets::numbers(ui, &format!("{name} row {row} column"), &mut across, 0.01, "0123");
                numbers
                    .iter_mut()
                    .skip(row)
                    .step_by(uniform.shape.rows)
                    .zip(across)
                    .for_each(|(number, new)| *number = new);
            }
        });
        let response = response.on_hover_ui(|ui| {
            if !uniform.tooltip.is_empty() {
                ui.label(&uniform.tooltip);
            }
            widgets::note(
                ui,
                format!("{}: {}. Double-click to reset, right-click for more.", uniform.name, uniform.shape),
                false,
            );
        });
        if response.double_clicked() {
            item.reset(preset);
        }
        response.context_menu(|ui| {
            if ui.button("Reset to default").clicked() {
                item.reset(preset);
            }
            if matches!(uniform.storage, UniformStorage::Block { .. }) {
                ui.menu_button("Feed from", |ui| sources(ui, preset, item));
            }
        });
    }
    if numbers != item.numbers {
        let (scalar, (least, greatest)) = (uniform.shape.scalar, uniform.shape.scalar.bounds());
        let fitted: Vec<f64> = numbers
            .iter()
            .map(|&number| if scalar.is_float() { number } else { number.round() }.clamp(least, greatest))
            .collect();
        item.set(preset, &fitted);
    }
}

fn sources(ui: &mut Ui, preset: &mut Preset, item: &Item<'_>) {
    let fitting = Builtin::ALL.iter().copied().filter(|builtin| builtin.fits(item.uniform.shape)).map(Some);
    for source in std::iter::once(None).chain(fitting) {
        if ui.selectable_label(item.source == source, source.map_or("a control", Keyword::word)).clicked() {
            item.rewire(preset, source);
        }
    }
}
