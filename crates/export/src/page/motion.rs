//! What moves in a page: keys, sound and the keyboard.

use serde_json::{Value, json};
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_render::texels;
use shaderkiln_scene::assets::Texels;
use shaderkiln_scene::inputs::FeedKind;
use shaderkiln_scene::preset::Drive;
use shaderkiln_scene::values::{Course, Motion};
use shaderkiln_scene::{Binding, Scene, Step};
use shaderkiln_shader::ResourceKind;

use crate::web::descriptors;

/// `sent` turns each number into what the shader gets.
pub fn describe(motion: &Motion, sent: impl Fn(f64) -> f64) -> Value {
    let all = |numbers: &Vec<f64>| numbers.iter().map(|&number| sent(number)).collect::<Value>();

    match &motion.course {
        Course::Keys(keys) => {
            let keys: Value =
                keys.iter().map(|(seconds, numbers, ease)| json!([seconds, all(numbers), ease.word()])).collect();
            json!({ "keys": keys, "isWhole": motion.is_whole })
        }
        Course::Audio(band, ends) => {
            json!({ "band": *band as usize, "ends": ends.each_ref().map(all), "isWhole": motion.is_whole })
        }
    }
}

pub fn of_camera(scene: &Scene) -> Value {
    let motions = scene.camera_motions(&scene.preset);
    motions.iter().map(|(part, motion)| json!([part.word(), describe(motion, |number| number)])).collect()
}

/// The resource for a texture that the page fills anew in each frame, if it can.
pub fn feed(scene: &Scene, step: &Step, binding: &Binding) -> Option<Value> {
    let feed = binding.feed.as_ref()?;
    let ResourceKind::Texture { class, .. } = step.resource(binding).kind else { return None };

    let (input, size) = match feed.kind {
        FeedKind::Keyboard => ("keyboard", [256, 3]),
        _ if scene.sound.is_none() => return None,
        FeedKind::Audio => ("audio", [512, 2]),
        FeedKind::Spectrum(columns) => ("spectrum", [columns, 2]),
        FeedKind::Wave(columns) => ("wave", [columns, 2]),
        FeedKind::Camera | FeedKind::Video(_) => return None,
    };
    let format = descriptors::format(texels::format(wgpu::Features::empty(), class, Some(Texels::Linear8)));
    Some(
        json!({ "kind": "feed", "input": input, "size": size, "format": format, "isFlipped": feed.reading.is_flipped }),
    )
}

/// Warnings of what moves in the editor and cannot in a page.
pub fn left_behind(scene: &Scene) -> Vec<Diagnostic> {
    let mut warnings = scene.devices_left_out("a page");
    let mut warn = |message: String| warnings.push(Diagnostic::warning(message));

    for video in scene.videos() {
        warn(format!("a page shows only the first frame of {}", paths::file_name(&video.path)));
    }
    for (_, name, _) in scene.preset.all_drives().filter(|(.., drive)| matches!(drive, Drive::Midi(..))) {
        warn(format!("a page has no MIDI, so `{name}` has only its slider"));
    }
    warnings
}
