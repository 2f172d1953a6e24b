//! The passes, targets and channels of a Shadertoy shader: an export, or one file for each tab.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files, SourceFile, paths, words};
use shaderkiln_shader::dialect::shadertoy_export::{Export, Input, Tab, TabKind};
use shaderkiln_shader::dialect::{Dialect, shadertoy};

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

/// The document for a file that brings passes of its own. `None` for any other.
pub fn implied_preset(files: &mut Files, path: &Path) -> Result<Option<Preset>, Diagnostic> {
    if shadertoy::is_export(path) { preset_of_export(files, path).map(Some) } else { Ok(preset_of_tabs(files, path)) }
}

/// Whether the file is the one of several tabs that draws the picture.
pub fn is_image_tab(path: &Path) -> bool {
    shadertoy::tab_of(path).is_some_and(|(_, tab)| tab == TabKind::Image)
}

fn buffer_target() -> Target {
    Target { format: Some(Format::Rgba32Float), ..Target::default() }
}

/// `buffer_a` for Buffer A.
fn target_name(tab: TabKind) -> String {
    tab.title().to_lowercase().replace(' ', "_")
}

/// The document for an export that is opened by itself. Its tabs are passes like any other.
fn preset_of_export(files: &mut Files, path: &Path) -> Result<Preset, Diagnostic> {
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

pub fn spread(files: &mut Files, expansion: &mut Expansion<'_>, file: &SourceFile) -> Result<(), Diagnostic> {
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
fn left_out(tab: TabKind, file: &SourceFile) -> Option<Diagnostic> {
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
    let image = Texture {
        flip: is_picture && !input.is_upright,
        srgb: if input.is_srgb { Some(true) } else { None },
        ..sampling
    };
    if input.kind == "webcam" {
        return Texture { input: Some(preset::Input::Camera), ..image };
    }

    if is_picture && let Some(path) = saved_media(files, paths::folder(paths::folder(&tab.path)), input) {
        return Texture { file: Some(path), ..image };
    }
    Texture { stand_in: Some(stand_in), ..image }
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

/// The document for the tabs that this file is the Image of. `None` if it is not, or if it has no others to run.
///
/// Such files do not say what each channel reads.
fn preset_of_tabs(files: &mut Files, path: &Path) -> Option<Preset> {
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
        let before = if used == [0] { buffers.iter().rfind(|buffer| **buffer < tab).or(buffers.first()) } else { None };
        let same_number = buffers.iter().find(|buffer| **buffer == TabKind::Buffer(channel));
        Some((channel, *noted.or(before).or(same_number)?))
    };
    used.iter().filter_map(guess).collect()
}
