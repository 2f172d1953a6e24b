//! The controls that match the filter, in their groups. This is worked out anew only when they change.

use std::sync::Arc;

use shaderkiln_base::words;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{ControlItem, Scope};

/// Every `usize` in it is an index into `items`.
pub struct Listing {
    pub items: Arc<[ControlItem]>,
    pub filter: String,
    pub groups: Vec<Group>,
    /// The empty slots of arrays that have no group.
    pub lone_slots: Vec<usize>,
    /// The uniforms that a built-in feeds.
    pub fed: Vec<usize>,
}

pub struct Group {
    pub title: String,
    pub members: Vec<usize>,
    /// An empty slot of the array that ends with this group.
    pub slot: Option<usize>,
}

impl Listing {
    /// `filter` is in the form that `words::squash` gives names.
    pub fn new(items: Arc<[ControlItem]>, filter: String, preset: &Preset, scope: Scope) -> Self {
        let mut fed = Vec::new();
        let mut shown = Vec::new();
        for (index, item) in items.iter().enumerate().filter(|(_, item)| fits_filter(item, &filter)) {
            if item.source.is_some() {
                fed.push(index);
            } else if item.is_shown {
                shown.push(index);
            }
        }

        // The controls that a pass sets for itself come last.
        shown.sort_by_key(|&index| items[index].scope != scope);
        let mut groups: Vec<Group> = Vec::new();
        for index in shown {
            let title = title(&items[index], preset, scope);
            match groups.last_mut() {
                Some(group) if group.title == title => group.members.push(index),
                _ => groups.push(Group { title, members: vec![index], slot: None }),
            }
        }

        // Each array offers its first empty slot, after the last of its groups.
        let mut slots: Vec<usize> = (0..items.len()).filter(|&index| items[index].is_empty_slot()).collect();
        slots.dedup_by_key(|index| array_of(&items[*index]));
        let mut lone_slots = Vec::new();
        for slot in slots {
            let array = array_of(&items[slot]);
            if let Some(last) = groups.iter_mut().rfind(|group| array_of(&items[group.members[0]]) == array) {
                last.slot = Some(slot);
            } else if filter.is_empty() {
                lone_slots.push(slot);
            }
        }
        Self { items, filter, groups, lone_slots, fed }
    }
}

fn fits_filter(item: &ControlItem, filter: &str) -> bool {
    let uniform = item.uniform();
    let section = uniform.section.as_deref().unwrap_or("");
    filter.is_empty() || words::squash(&format!("{} {section}", uniform.name)).contains(filter)
}

fn title(item: &ControlItem, preset: &Preset, scope: Scope) -> String {
    if item.scope != scope {
        return format!("Only in {}", preset.passes[item.pass].label());
    }
    match (&item.uniform().section, item.parent()) {
        (Some(section), path) if !path.contains(['[', '.']) => section.clone(),
        (_, "") => "Values".into(),
        (_, path) => path.split('.').map(words::label).collect::<Vec<_>>().join(" › "),
    }
}

/// The name of the array that holds the uniform, or an empty one if there is none.
pub fn array_of(item: &ControlItem) -> &str {
    item.uniform().name.rsplit_once('[').map_or("", |(array, _)| array)
}
