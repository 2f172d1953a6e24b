//! The passes, targets and channels of a Shadertoy export.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files, SourceFile, paths};
use shaderkiln_shader::dialect::shadertoy_export::{Export, Input, Tab, TabKind};

use super::expansion::Expansion;
use crate::preset::{self, Audio, Filter, Format, Pass, Preset, StandInKind, Target, Texture, Wrap};

/// The site's images that are not photographs or patterns, by the starts of their file names, old and new.
const MEDIA: [(&[&str], StandInKind); 7] = [
    (&["f735bee5", "tex16"], StandInKind::Noise),
    (&["cbcbb5a6", "tex11"], StandInKind::SmallNoise),
    (&["0c7bf5fe", "tex12"], StandInKind::GreyNoise),
    (&["0a405623", "tex10"], StandInKind::SmallGreyNoise),
    (&["cb49c003"], StandInKind::LargeNoise),
    (&["85a6d686", "tex15"], StandInKind::Dither),
    (&["08b42b43"], StandInKind::Font),
];

pub fn buffer_target() -> Target {
    Target { format: Some(Format::Rgba32Float), ..Target::default() }
}

/// `buffer_a` for Buffer A.
pub fn target_name(tab: TabKind) -> String {
    tab.title().to_lowercase().replace(' ', "_")
}

/// The document for an export that is opened by itself. Its tabs are passes like any other.
pub fn preset(files: &mut Files, path: &Path) -> Result<Preset, Diagnostic> {
    let file = files.text(path)?;
    let bare = Preset::for_shader(path);
    let mut expansion = Expansion::new(&bare, &bare.passes[0], String::new());
    spread(files, &mut expansion, &file)?;

    let export = Export::read(&file)?;
    let audio = export.tabs.iter().flat_map(|tab| &tab.inputs).find_map(|input| match input.kind.as_str() {
        "music" => saved_media(files, paths::folder(path), input).map(Audio::File),
        "mic" => Some(Audio::Microphone),
        _ => None,
    });

    let Export { name, author, description, .. } = export;
    let by = if author.is_empty() { String::new() } else { format!("By {author}, on Shadertoy. ") };
    let about = (by + &description).replace(char::is_control, " ").trim().to_owned();

    let Expansion { runs, targets, warnings, .. } = expansion;
    let origin = bare.origin.clone().with_warnings(warnings);
    Ok(Preset {
        name: name.replace(char::is_control, " "),
        about,
        audio,
        passes: runs,
        targets,
        origin,
        ..bare.clone()
    })
}

pub(super) fn spread(files: &mut Files, expansion: &mut Expansion<'_>, file: &SourceFile) -> Result<(), Diagnostic> {
    let export = Export::read(file)?;
    if export.others > 0 {
        let message = format!("this file holds {} shaders, and the first is shown", export.others + 1);
        expansion.warnings.push(Diagnostic::warning(message).at(file.location(0..0)));
    }

    for tab in &export.tabs {
        let source = SourceFile::new(file.path.join(tab.kind.file_name()), tab.code.as_str());
        let mut run = match tab.kind {
            TabKind::Buffer(_) => {
                let target = expansion.add_target(&target_name(tab.kind), buffer_target());
                Pass { mesh: None, ..expansion.run_into("", target) }
            }
            TabKind::Image => expansion.pass.clone(),
            TabKind::Common | TabKind::Cube | TabKind::Sound => {
                expansion.warnings.extend(left_out(tab.kind, &source));
                continue;
            }
        };
        run.shader = source.path.to_path_buf();
        run.name = tab.kind.title();

        // A channel can be read through a macro or a function in Common, so each that is wired is kept.
        let mentions = |name: &str| export.tabs.iter().any(|other| is_part_of(other, tab) && other.code.contains(name));
        for channel in 0..4 {
            let name = format!("iChannel{channel}");
            let usual = match tab.inputs.iter().find(|input| input.channel == channel) {
                Some(input) if mentions("iChannel") => texture(files, expansion, &export, input, &source),
                None if mentions(&name) => Texture { stand_in: Some(StandInKind::Empty), ..Texture::default() },
                _ => continue,
            };
            expansion.supply(&mut run, &name, usual);
        }
        expansion.runs.push(run);
    }
    Ok(())
}

fn is_part_of(other: &Tab, tab: &Tab) -> bool {
    other.kind == tab.kind || other.kind == TabKind::Common
}

/// The warning for a tab that cannot run here.
pub fn left_out(tab: TabKind, file: &SourceFile) -> Option<Diagnostic> {
    let (function, message) = match tab {
        TabKind::Sound => ("mainSound", "the Sound tab is left out: no shader can make sound here"),
        TabKind::Cube => ("mainCubemap", "the Cube A tab is left out: no pass can draw into a cube map here"),
        _ => return None,
    };
    let start = file.text.find(function).unwrap_or(0);
    Some(Diagnostic::warning(message).at(file.location(start..start + function.len())))
}

fn texture(
    files: &mut Files,
    expansion: &mut Expansion<'_>,
    export: &Export,
    input: &Input,
    tab: &SourceFile,
) -> Texture {
    let sampling = Texture {
        wrap: Some(if input.wrap == "repeat" { Wrap::Repeat } else { Wrap::Clamp }),
        filter: if input.filter == "nearest" { Filter::Nearest } else { Filter::Linear },
        mipmaps: input.filter == "mipmap",
        ..Texture::default()
    };

    let stand_in = match input.kind.as_str() {
        "buffer" => {
            let Some(source) = export.source_of(input) else {
                return Texture { stand_in: Some(StandInKind::Empty), ..sampling };
            };
            if sampling.mipmaps {
                let start = tab.text.find(&format!("iChannel{}", input.channel)).unwrap_or(0);
                let message =
                    format!("{} is read with mipmaps, and a target has only its full size here", source.kind.title());
                expansion.warnings.push(Diagnostic::warning(message).at(tab.location(start..start)));
            }
            return Texture { target: Some(expansion.target_name(&target_name(source.kind))), ..sampling };
        }
        "cubemap" => StandInKind::Sky,
        "volume" => StandInKind::VolumeNoise,
        "keyboard" => return Texture { input: Some(preset::Input::Keyboard), ..sampling },
        "music" | "musicstream" | "mic" => {
            return Texture { input: Some(preset::Input::Audio), stand_in: Some(StandInKind::Sound), ..sampling };
        }
        "video" | "webcam" => StandInKind::Picture,
        _ => MEDIA
            .iter()
            .find(|(starts, _)| starts.iter().any(|start| media_name(input).starts_with(start)))
            .map_or(StandInKind::Surface, |found| found.1),
    };

    let is_picture = matches!(input.kind.as_str(), "texture" | "video" | "webcam");
    let image = Texture { flip: is_picture && !input.is_upright, srgb: input.is_srgb.then_some(true), ..sampling };
    if input.kind == "webcam" {
        return Texture { input: Some(preset::Input::Camera), ..image };
    }

    match is_picture.then(|| saved_media(files, paths::folder(paths::folder(&tab.path)), input)).flatten() {
        Some(path) => Texture { file: Some(path), ..image },
        None => Texture { stand_in: Some(stand_in), ..image },
    }
}

fn media_name(input: &Input) -> &str {
    input.media.rsplit(['/', '\\']).next().unwrap_or("")
}

/// The media are not in the export, but someone may have saved them beside it.
fn saved_media(files: &mut Files, folder: &Path, input: &Input) -> Option<PathBuf> {
    let name = media_name(input);
    let places = [folder.join(name), folder.join("media/a").join(name)];
    places.into_iter().find(|path| !name.is_empty() && files.exists(path))
}
