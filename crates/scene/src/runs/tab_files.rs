//! A Shadertoy shader that has been saved as one file for each tab. Those do not say what each channel reads.

use std::path::Path;

use shaderkiln_base::{Diagnostic, Files, SourceFile, words};
use shaderkiln_shader::dialect::shadertoy_export::TabKind;
use shaderkiln_shader::dialect::{Dialect, shadertoy};

use super::shadertoy::{buffer_target, left_out, target_name};
use crate::preset::{Pass, Preset, Texture};

/// The document for the tabs that this file is the Image of. `None` if it is not, or if it has no others to run.
pub fn preset_of_tabs(files: &mut Files, path: &Path) -> Option<Preset> {
    let tabs = shadertoy::tabs_with(files, path);
    let tabs: Vec<(TabKind, SourceFile)> =
        tabs.into_iter().filter_map(|(tab, path)| Some((tab, files.text(&path).ok()?))).collect();
    let is_for_shadertoy = |file: &SourceFile| Dialect::of(file) == Dialect::Shadertoy;

    let (_, image) =
        tabs.last().filter(|(tab, file)| *tab == TabKind::Image && *file.path == *path && is_for_shadertoy(file))?;
    let buffers: Vec<TabKind> =
        tabs.iter().map(|(tab, _)| *tab).filter(|tab| matches!(tab, TabKind::Buffer(_))).collect();
    let mut warnings: Vec<Diagnostic> = tabs.iter().filter_map(|(tab, file)| left_out(*tab, file)).collect();
    if buffers.is_empty() && warnings.is_empty() {
        return None;
    }

    let mut preset = Preset::for_shader(path);
    let picture = preset.passes.remove(0);
    let common = tabs.iter().find(|(tab, _)| *tab == TabKind::Common).map_or("", |(_, file)| &file.text);

    for (tab, file) in tabs.iter().filter(|(tab, _)| buffers.contains(tab) || *tab == TabKind::Image) {
        let mut pass = if *tab == TabKind::Image { picture.clone() } else { Pass::new(&file.path) };
        if *tab != TabKind::Image {
            preset.targets.insert(target_name(*tab), buffer_target());
            pass.target = Some(target_name(*tab));
        }

        for (channel, source) in guess_wiring(*tab, &format!("{common}\n{}", file.text), &buffers) {
            pass.textures.insert(format!("iChannel{channel}"), Texture::from_target(target_name(source)));
        }
        preset.passes.push(pass);
    }

    if !buffers.is_empty() {
        let warning =
            Diagnostic::warning("tab files do not say which buffer each channel reads, so that has been guessed");
        warnings.push(
            warning
                .at(image.location(0..0))
                .help("check each pass under Textures, and save the preset to keep the wiring"),
        );
    }
    Some(Preset { origin: preset.origin.clone().with_warnings(warnings), ..preset })
}

/// Each channel that the code reads, with the buffer that it is likely to mean.
fn guess_wiring(tab: TabKind, code: &str, buffers: &[TabKind]) -> Vec<(usize, TabKind)> {
    let used: Vec<usize> = (0..4).filter(|channel| code.contains(&format!("iChannel{channel}"))).collect();

    let guess = |&channel: &usize| {
        // People often note the wiring in a comment.
        let lines = code
            .lines()
            .filter(|line| line.matches("iChannel").count() == 1 && line.contains(&format!("iChannel{channel}")));
        let names = |line: &str, buffer: &TabKind| {
            let (line, title) = (words::split(line).join(" ") + " ", buffer.title().to_lowercase() + " ");
            line.contains(&title) || line.contains(&title.replace("buffer", "buf"))
        };
        let noted = lines.into_iter().find_map(|line| buffers.iter().find(|buffer| names(line, buffer)));

        // A tab with one channel goes on from the buffer before it, and the first from its own last frame.
        let before = buffers.iter().rfind(|buffer| **buffer < tab).or(buffers.first()).filter(|_| used == [0]);
        let same_number = buffers.iter().find(|buffer| **buffer == TabKind::Buffer(channel));
        Some((channel, *noted.or(before).or(same_number)?))
    };
    used.iter().filter_map(guess).collect()
}
