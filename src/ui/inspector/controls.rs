//! The Controls tab: every uniform, in groups.

use std::sync::Arc;

use egui::{TextEdit, Ui};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{ControlItem, Scope};
use shaderkiln_shader::Widget;

use super::control;
use super::driving::Driving;
use super::groups::{Listing, array_of};
use super::selection::Selection;
use crate::ui::widgets;

/// With more controls than this, those out of sight are skipped, though the Tab key then cannot reach them.
const MAX_LAID_OUT: usize = 200;

/// A pass's later objects are offered only while they are chosen on the Scene tab.
const MAX_OBJECTS_OFFERED: usize = 12;

#[derive(Default)]
pub struct ControlsTab {
    typed_filter: String,
    listing: Option<Listing>,
}

impl ControlsTab {
    /// In the form that `words::squash` gives names.
    pub fn filter(&self) -> String {
        words::squash(&self.typed_filter)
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

    pub fn uniforms(
        &mut self,
        ui: &mut Ui,
        preset: &mut Preset,
        items: &Arc<[ControlItem]>,
        scope: Scope,
        driving: &mut Driving<'_>,
    ) {
        let filter = self.filter();
        self.listing.take_if(|listing| !Arc::ptr_eq(&listing.items, items) || listing.filter != filter);
        let listing = self.listing.get_or_insert_with(|| Listing::new(items.clone(), filter, preset, scope));

        for (index, group) in listing.groups.iter().enumerate() {
            // A filter finds controls in folded groups too, so filtered groups fold by themselves.
            let first = &items[group.members[0]];
            let id = (&first.uniform().name, first.scope, listing.filter.is_empty());

            widgets::section(&group.title).id_salt(id).default_open(true).show_unindented(ui, |ui| {
                let members = group.members.iter().map(|&member| &items[member]);
                rows(ui, preset, index, members, items.len() > MAX_LAID_OUT, driving);
            });
            group.slot.into_iter().for_each(|slot| add_slot_button(ui, preset, &items[slot]));
        }

        for &slot in &listing.lone_slots {
            widgets::heading(ui, &words::label(array_of(&items[slot])));
            add_slot_button(ui, preset, &items[slot]);
        }
    }

    /// After `uniforms`.
    pub fn builtins(&self, ui: &mut Ui, preset: &mut Preset) {
        let Some(listing) = self.listing.as_ref().filter(|listing| !listing.fed.is_empty()) else { return };
        let fed = listing.fed.iter().map(|&index| &listing.items[index]);

        widgets::section("Built-ins").show_unindented(ui, |ui| {
            for item in fed {
                let name = control::label(item);
                let source = item.source.map_or("", Keyword::word);
                ui.push_id(&item.uniform().name, |ui| {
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

fn rows<'a>(
    ui: &mut Ui,
    preset: &mut Preset,
    group: usize,
    items: impl Iterator<Item = &'a ControlItem>,
    skips_unseen: bool,
    driving: &mut Driving<'_>,
) {
    let mut skipped = 0.0;

    for item in items {
        let top = ui.cursor().top() + skipped;
        let height = control::height(ui, item) + ui.spacing().item_spacing.y;
        if skips_unseen && !ui.clip_rect().y_range().intersects((top..=top + height).into()) {
            skipped += height;
            continue;
        }

        ui.add_space(std::mem::take(&mut skipped));
        let name = &item.uniform().name;
        widgets::pointable(ui, name, |ui| ui.push_id((group, name), |ui| control::show(ui, preset, item, driving)));
    }
    ui.add_space(skipped);
}

/// The levels to choose from, with their names.
fn scopes(preset: &Preset, chosen_object: usize) -> Vec<(Scope, String)> {
    let mut scopes = vec![(Scope::Preset, "All passes".to_owned())];

    for (index, pass) in preset.passes.iter().enumerate() {
        if preset.passes.len() > 1 || pass.objects.len() > 1 {
            scopes.push((Scope::Pass(index), pass.label()));
        }
        if pass.objects.len() > 1 {
            let later = Some(chosen_object).filter(|at| (MAX_OBJECTS_OFFERED..pass.objects.len()).contains(at));
            let offered = (0..pass.objects.len().min(MAX_OBJECTS_OFFERED)).chain(later);
            scopes.extend(offered.map(|at| (Scope::Object(index, at), format!("{} › {}", pass.label(), at + 1))));
        }
    }
    scopes
}

/// For the element that a `@slots` array has to spare.
fn add_slot_button(ui: &mut Ui, preset: &mut Preset, item: &ControlItem) {
    let plural = words::label(array_of(item)).to_lowercase();
    let choices = match &item.uniform().control.widget {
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
