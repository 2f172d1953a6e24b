//! The Controls tab: every uniform, in groups.

use egui::{Rect, TextEdit, Ui, vec2};

use super::control;
use super::selection::Selection;
use crate::base::words::{self, Keyword};
use crate::preset::Preset;
use crate::scene::{ControlItem, Scope};
use crate::shader::Widget;
use crate::ui::widgets;

/// With more controls than this, those out of sight are skipped, though the Tab key then cannot reach them.
const MAX_LAID_OUT: usize = 200;

/// A pass's later objects are offered only while they are chosen on the Scene tab.
const MAX_OBJECTS_OFFERED: usize = 12;

#[derive(Default)]
pub struct ControlsTab {
    typed_filter: String,
}

impl ControlsTab {
    /// In the form that `words::squash` gives names.
    pub fn filter(&self) -> String {
        words::squash(&self.typed_filter)
    }

    fn matching<'a, 'b>(&self, items: &'a [ControlItem<'b>]) -> impl Iterator<Item = &'a ControlItem<'b>> {
        let filter = self.filter();
        items.iter().filter(move |item| {
            let section = item.uniform.section.as_deref().unwrap_or("");
            filter.is_empty() || words::squash(&format!("{} {section}", item.uniform.name)).contains(&filter)
        })
    }

    /// The filter, and the choice of scope.
    pub fn header(&mut self, ui: &mut Ui, preset: &Preset, selection: &mut Selection) {
        let scopes = scopes(preset, selection.object);
        let (scope, scope_name) = scopes.iter().find(|(scope, _)| *scope == selection.scope).unwrap_or(&scopes[0]);
        selection.scope = *scope;

        ui.horizontal(|ui| {
            let width = ui.available_width() - if scopes.len() > 1 { 130.0 } else { 8.0 };
            let field = TextEdit::singleline(&mut self.typed_filter).hint_text("Filter").desired_width(width);
            ui.add(field).accessible_name("Filter controls");

            if scopes.len() > 1 {
                widgets::dropdown(ui, "Values for", scope_name, |ui| {
                    for (scope, name) in &scopes {
                        ui.selectable_value(&mut selection.scope, *scope, name);
                    }
                });
            }
        });
    }

    pub fn uniforms(&self, ui: &mut Ui, preset: &mut Preset, items: &[ControlItem<'_>], scope: Scope) {
        let is_unfiltered = self.filter().is_empty();
        let shown = self.matching(items).filter(|item| item.source.is_none() && item.is_shown);
        let mut titled: Vec<(String, &ControlItem<'_>)> =
            shown.map(|item| (group_title(item, preset, scope), item)).collect();
        titled.sort_by_key(|(_, item)| item.scope != scope);

        let mut spare: Vec<&ControlItem<'_>> = items.iter().filter(|item| item.is_empty_slot()).collect();
        spare.dedup_by_key(|item| array_of(item).to_owned());
        let mut items_done = 0;

        for (index, group) in titled.chunk_by(|a, b| a.0 == b.0).enumerate() {
            // A filter finds controls in folded groups too, so filtered groups fold by themselves.
            let (title, first) = &group[0];
            let section = widgets::section(title).id_salt((&first.uniform.name, first.scope, is_unfiltered));

            section.default_open(true).show_unindented(ui, |ui| {
                for (_, item) in group {
                    let size = vec2(1.0, control::height(ui, item));
                    if titled.len() > MAX_LAID_OUT && !ui.is_rect_visible(Rect::from_min_size(ui.cursor().min, size)) {
                        ui.allocate_space(size);
                    } else {
                        let name = &item.uniform.name;
                        widgets::pointable(ui, name, |ui| {
                            ui.push_id((index, name), |ui| control::show(ui, preset, item))
                        });
                    }
                }
            });

            // The button that adds to an array stands under its last element.
            items_done += group.len();
            let is_last_of = |array: &str| {
                array_of(first) == array && titled[items_done..].iter().all(|(_, item)| array_of(item) != array)
            };
            spare.extract_if(.., |slot| is_last_of(array_of(slot))).for_each(|slot| add_slot_button(ui, preset, slot));
        }

        for slot in spare.into_iter().filter(|_| is_unfiltered) {
            widgets::heading(ui, &words::label(array_of(slot)));
            add_slot_button(ui, preset, slot);
        }
    }

    pub fn builtins(&self, ui: &mut Ui, preset: &mut Preset, items: &[ControlItem<'_>]) {
        let fed: Vec<&ControlItem<'_>> = self.matching(items).filter(|item| item.source.is_some()).collect();
        if fed.is_empty() {
            return;
        }

        widgets::section("Built-ins").show_unindented(ui, |ui| {
            for item in fed {
                let name = control::label(item);
                let source = item.source.map_or("", Keyword::word);
                ui.push_id(&item.uniform.name, |ui| {
                    widgets::row(ui, &name, |ui| {
                        widgets::dropdown(ui, &format!("{name} source"), source, |ui| {
                            control::sources(ui, preset, item)
                        });
                    })
                });
            }
        });
    }
}

/// The levels to choose from, with their names.
fn scopes(preset: &Preset, chosen_object: usize) -> Vec<(Scope, String)> {
    let mut scopes = vec![(Scope::Preset, "All passes".to_owned())];

    for (index, pass) in preset.passes.iter().enumerate() {
        if preset.passes.len() > 1 || pass.objects.len() > 1 {
            scopes.push((Scope::Pass(index), pass.label()));
        }
        if pass.objects.len() > 1 {
            let offered = (0..pass.objects.len()).filter(|&at| at < MAX_OBJECTS_OFFERED || at == chosen_object);
            scopes.extend(offered.map(|at| (Scope::Object(index, at), format!("{} › {}", pass.label(), at + 1))));
        }
    }
    scopes
}

fn group_title(item: &ControlItem<'_>, preset: &Preset, scope: Scope) -> String {
    match (&item.uniform.section, item.parent()) {
        _ if item.scope != scope => format!("Only in {}", preset.passes[item.pass].label()),
        (Some(section), path) if !path.contains(['[', '.']) => section.clone(),
        (_, "") => "Values".into(),
        (_, path) => path.split('.').map(words::label).collect::<Vec<_>>().join(" › "),
    }
}

/// Empty for a uniform that is in no array.
fn array_of<'a>(item: &'a ControlItem<'_>) -> &'a str {
    item.uniform.name.rsplit_once('[').map_or("", |(array, _)| array)
}

/// For the element that a `@slots` array has to spare.
fn add_slot_button(ui: &mut Ui, preset: &mut Preset, item: &ControlItem<'_>) {
    let plural = words::label(array_of(item)).to_lowercase();
    let choices = match &item.uniform.control.widget {
        Widget::Enum(choices) => choices.clone(),
        _ => vec!["off".into(), "on".into()],
    };

    // The first choice is the one that leaves the slot empty.
    ui.menu_button(format!("Add {}", plural.trim_end_matches('s')), |ui| {
        for (number, choice) in choices.iter().enumerate().skip(1) {
            if ui.button(words::label(choice)).clicked() {
                item.set(preset, &[number as f64]);
            }
        }
    });
}
