//! One row of keys: a control's, or those of all parts of the camera.

use shaderkiln_base::words;
use shaderkiln_scene::preset::{CameraPart, Drive, DriveOwner, Ease, Keys, Preset};

pub struct Track {
    pub label: String,
    drives: Vec<(DriveOwner, String)>,
}

/// The keys of a track at one time.
#[derive(Clone, Copy)]
pub struct Mark {
    pub seconds: f64,
    pub ease: Ease,
}

impl Track {
    pub fn all(preset: &Preset) -> Vec<Self> {
        let mut camera = Self { label: "Camera".into(), drives: Vec::new() };
        let mut tracks = Vec::new();

        for (owner, name, _) in preset.all_drives().filter(|(.., drive)| drive.keys().is_some()) {
            if owner.is_none() && CameraPart::named(name).is_some() {
                camera.drives.push((owner, name.to_owned()));
                continue;
            }

            let label = words::label_of_path(name);
            let label = owner.map_or(label.clone(), |pass| format!("{label}, in {}", preset.passes[pass].label()));
            tracks.push(Self { label, drives: vec![(owner, name.to_owned())] });
        }
        Some(camera).filter(|camera| !camera.drives.is_empty()).into_iter().chain(tracks).collect()
    }

    /// It stays the same while keys change.
    pub fn id(&self) -> egui::Id {
        egui::Id::unique(("track", self.drives.first()))
    }

    pub fn names(&self) -> String {
        self.drives.iter().map(|(_, name)| name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// In the order of their times.
    pub fn marks(&self, preset: &Preset) -> Vec<Mark> {
        let is_own = |owner: DriveOwner, name: &str| self.drives.iter().any(|own| own.0 == owner && own.1 == name);
        let own = preset.all_drives().filter(|&(owner, name, _)| is_own(owner, name));

        let mut marks = Vec::new();
        for keys in own.filter_map(|(.., drive): (_, _, &Drive)| drive.keys()) {
            marks.extend(keys.list().iter().map(|key| Mark { seconds: key.seconds, ease: keys.ease_of(key) }));
        }
        marks.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        marks.dedup_by_key(|mark| mark.seconds);
        marks
    }

    pub fn change(&self, preset: &mut Preset, change: impl Fn(&mut Keys)) {
        for (owner, name) in &self.drives {
            preset.drives_mut(*owner).into_iter().for_each(|drives| drives.change_keys(name, &change));
        }
    }
}
