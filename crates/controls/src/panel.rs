//! All of a scene's controls as one widget: a filter, the uniforms in their groups, the flags and the built-ins.

use std::sync::Arc;

use egui::{TextEdit, Ui};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_scene::inputs::Moment;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{ControlItem, FlagItem, Scene, Scope};
use shaderkiln_shader::Widget;
use shaderkiln_shader::source::Define;

use crate::drive::{Editing, Request};
use crate::groups::{Listing, array_of};
use crate::{control, widgets};

/// With more controls than this, those out of sight are skipped, though the Tab key then cannot reach them.
const MAX_LAID_OUT: usize = 200;

/// The list of scopes offers only so many objects of a pass, and the chosen one.
const MAX_OBJECTS_OFFERED: usize = 12;

/// Keep one from frame to frame, for as long as it shows the same document.
#[derive(Default)]
pub struct Controls {
    typed_filter: String,
    listing: Option<Listing>,
}

/// What the controls are lent for one frame.
pub struct ControlsContext<'a> {
    /// The last scene that was built, if there is one. `preset` may have been edited since.
    pub scene: Option<&'a Scene>,
    pub preset: &'a mut Preset,
    /// The time and the sound at which driven controls are shown, and keys are set.
    pub moment: Moment,
    /// The level whose values are shown, which the user can change.
    pub scope: &'a mut Scope,
    /// The index of an object that the list of scopes offers however many come before it.
    pub chosen_object: usize,
    /// What to say if there are no uniforms.
    pub note_if_empty: Option<&'a str>,
}

impl Controls {
    /// Shows the controls, and edits the preset as the user moves them.
    ///
    /// `add_sections` may add rows of the caller's own above the built-ins. It is given the preset, and the filter in
    /// the form that `words::squash` gives names.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: ControlsContext<'_>,
        add_sections: impl FnOnce(&mut Ui, &mut Preset, &str),
    ) -> Vec<Request> {
        self.header(ui, cx.preset, cx.scope, cx.chosen_object);
        let scope = *cx.scope;
        let filter = self.filter();
        let items = cx.scene.map(|scene| scene.controls(cx.preset, scope)).unwrap_or_default();

        let mut editing = Editing { moment: cx.moment, requests: Vec::new() };
        self.uniforms(ui, cx.preset, &items, scope, &mut editing);
        if let Some(note) = cx.note_if_empty
            && items.is_empty()
        {
            widgets::note(ui, note);
        }
        if let Some(scene) = cx.scene {
            flag_section(ui, scene, cx.preset, scope, &filter);
        }
        add_sections(ui, cx.preset, &filter);
        self.builtins(ui, cx.preset);
        editing.requests
    }

    /// In the form that `words::squash` gives names.
    fn filter(&self) -> String {
        words::squash(&self.typed_filter)
    }

    /// The filter, and the choice of scope.
    fn header(&mut self, ui: &mut Ui, preset: &Preset, chosen: &mut Scope, chosen_object: usize) {
        let scopes = scopes(preset, chosen_object);
        let present = scopes.iter().find(|choice| choice.scope == *chosen).unwrap_or(&scopes[0]);
        *chosen = present.scope;

        ui.horizontal(|ui| {
            let width = ui.available_width() - if scopes.len() > 1 { 130.0 } else { 8.0 };
            let field = TextEdit::singleline(&mut self.typed_filter).hint_text("Filter").desired_width(width);
            ui.add(field).accessible_name("Filter controls");

            if scopes.len() > 1 {
                widgets::dropdown(ui, "Values for", &present.name, |ui| {
                    for choice in &scopes {
                        ui.selectable_value(chosen, choice.scope, &choice.name);
                    }
                });
            }
        });
    }

    fn uniforms(
        &mut self,
        ui: &mut Ui,
        preset: &mut Preset,
        items: &Arc<[ControlItem]>,
        scope: Scope,
        editing: &mut Editing,
    ) {
        let filter = self.filter();
        if self.listing.as_ref().is_some_and(|listing| !Arc::ptr_eq(&listing.items, items) || listing.filter != filter)
        {
            self.listing = None;
        }
        let listing = self.listing.get_or_insert_with(|| Listing::new(items.clone(), filter, preset, scope));

        for (index, group) in listing.groups.iter().enumerate() {
            // A group has another id while it is filtered, so that a filter also shows the controls of folded groups.
            let first = &items[group.members[0]];
            let id = (&first.uniform().name, first.scope, listing.filter.is_empty());

            widgets::section(&group.title).id_salt(id).default_open(true).show_unindented(ui, |ui| {
                let members = group.members.iter().map(|&member| &items[member]);
                rows(ui, preset, index, members, items.len() > MAX_LAID_OUT, editing);
            });
            if let Some(slot) = group.slot {
                add_slot_button(ui, preset, &items[slot]);
            }
        }

        for &slot in &listing.lone_slots {
            widgets::heading(ui, &words::label(array_of(&items[slot])));
            add_slot_button(ui, preset, &items[slot]);
        }
    }

    /// The uniforms that built-ins feed, from the listing that `uniforms` has made.
    fn builtins(&self, ui: &mut Ui, preset: &mut Preset) {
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
    editing: &mut Editing,
) {
    let mut skipped = 0.0;

    for item in items {
        let top = ui.cursor().top() + skipped;
        let height = control::height(ui, item) + ui.spacing().item_spacing.y;
        if skips_unseen && !ui.clip_rect().y_range().intersects((top..=top + height).into()) {
            skipped += height;
            continue;
        }

        ui.add_space(skipped);
        skipped = 0.0;
        let name = &item.uniform().name;
        widgets::pointable(ui, name, |ui| ui.push_id((group, name), |ui| control::show(ui, preset, item, editing)));
    }
    ui.add_space(skipped);
}

/// An entry in the list of the levels at which values are set.
struct ScopeChoice {
    scope: Scope,
    name: String,
}

fn scopes(preset: &Preset, chosen_object: usize) -> Vec<ScopeChoice> {
    let mut scopes = vec![ScopeChoice { scope: Scope::Preset, name: "All passes".to_owned() }];

    for (index, pass) in preset.passes.iter().enumerate() {
        let object_count = pass.objects.len();
        if preset.passes.len() > 1 || object_count > 1 {
            scopes.push(ScopeChoice { scope: Scope::Pass(index), name: pass.label() });
        }
        if object_count <= 1 {
            continue;
        }

        let mut objects: Vec<usize> = (0..object_count.min(MAX_OBJECTS_OFFERED)).collect();
        if (MAX_OBJECTS_OFFERED..object_count).contains(&chosen_object) {
            objects.push(chosen_object);
        }
        for object in objects {
            let name = format!("{} › {}", pass.label(), object + 1);
            scopes.push(ScopeChoice { scope: Scope::Object(index, object), name });
        }
    }
    scopes
}

/// A button that takes an empty element of a `@slots` array into use.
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

/// A checkbox for each flag that a shader tests.
fn flag_section(ui: &mut Ui, scene: &Scene, preset: &mut Preset, scope: Scope, filter: &str) {
    let mut flags = scene.flags(preset, scope);
    flags.retain(|flag| words::squash(flag.name).contains(filter));
    if flags.is_empty() {
        return;
    }

    widgets::section("Flags").default_open(true).show_unindented(ui, |ui| {
        for flag in &flags {
            ui.push_id((flag.name, flag.pass), |ui| flag_row(ui, preset, flag, scope));
        }
    });
}

/// A flag's name is often long, so it follows its checkbox and does not stand in the column of labels.
fn flag_row(ui: &mut Ui, preset: &mut Preset, flag: &FlagItem<'_>, scope: Scope) {
    let mut label = words::label(flag.name);
    if let Some(pass) = flag.pass
        && scope == Scope::Preset
    {
        label = format!("{label}, in {}", preset.passes[pass].label());
    }

    // Clearing the checkbox would lose a value.
    let mut is_on = flag.define.is_on();
    if !matches!(flag.define, Define::Flag(_)) {
        let checkbox = egui::Checkbox::new(&mut is_on, format!("{label} = {}", flag.define));
        ui.add_enabled(false, checkbox).on_disabled_hover_text("It has a value, which is set in the preset's text.");
    } else if ui.checkbox(&mut is_on, label).on_hover_text(format!("`{}` in the code", flag.name)).changed() {
        flag.set(preset, is_on);
    }
}
