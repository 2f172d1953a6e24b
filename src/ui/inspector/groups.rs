//! The controls that match the filter, in their groups. This is worked out anew only when they change.

use std::sync::Arc;

use shaderkiln_base::words;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{ControlItem, Scope};

/// Numbers are indices into `items`.
pub struct Listing {
    pub items: Arc<[ControlItem]>,
    pub filter: String,
    pub groups: Vec<Group>,
    /// The empty slots of arrays that have no group.
    pub lone_slots: Vec<usize>,
    /// Those that a built-in feeds.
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
        let matches = |&index: &usize| {
            let uniform = items[index].uniform();
            let section = uniform.section.as_deref().unwrap_or("");
            filter.is_empty() || words::squash(&format!("{} {section}", uniform.name)).contains(&filter)
        };
        let (fed, free): (Vec<usize>, Vec<usize>) =
            (0..items.len()).filter(matches).partition(|&index| items[index].source.is_some());

        let shown = free.into_iter().filter(|&index| items[index].is_shown);
        let mut titled: Vec<(String, usize)> =
            shown.map(|index| (title(&items[index], preset, scope), index)).collect();
        titled.sort_by_key(|&(_, index)| items[index].scope != scope);

        let group = |members: &[(String, usize)]| Group {
            title: members[0].0.clone(),
            members: members.iter().map(|&(_, index)| index).collect(),
            slot: None,
        };
        let mut groups: Vec<Group> = titled.chunk_by(|a, b| a.0 == b.0).map(group).collect();

        let mut lone_slots: Vec<usize> = (0..items.len()).filter(|&index| items[index].is_empty_slot()).collect();
        lone_slots.dedup_by_key(|index| array_of(&items[*index]));
        lone_slots.retain(|&slot| {
            let last = groups.iter_mut().rfind(|group| array_of(&items[group.members[0]]) == array_of(&items[slot]));
            last.map(|group| group.slot = Some(slot)).is_none() && filter.is_empty()
        });
        Self { items, filter, groups, lone_slots, fed }
    }
}

fn title(item: &ControlItem, preset: &Preset, scope: Scope) -> String {
    match (&item.uniform().section, item.parent()) {
        _ if item.scope != scope => format!("Only in {}", preset.passes[item.pass].label()),
        (Some(section), path) if !path.contains(['[', '.']) => section.clone(),
        (_, "") => "Values".into(),
        (_, path) => path.split('.').map(words::label).collect::<Vec<_>>().join(" › "),
    }
}

/// Empty for a uniform that is in no array.
pub fn array_of(item: &ControlItem) -> &str {
    item.uniform().name.rsplit_once('[').map_or("", |(array, _)| array)
}
