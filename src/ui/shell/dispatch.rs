//! Carries out what menus, dialogs and panels ask for, after the frame's edits are in the document.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, embedded, paths};
use shaderkiln_scene::ColorTarget;
use shaderkiln_scene::preset::{Audio, MeshSource, Pass, Preset, Texture};
use shaderkiln_shader::FileKind;

use super::draft::Draft;
use super::state::Shell;
use super::status_bar::Notice;
use super::{commands, exports, pasted};
use crate::document::{Document, Edit, EditError, SavePlace, Snapshot};
use crate::live::{Export, Inspected, Product};
use crate::peripherals::{self, Kind};
use crate::ui::actions::{Action, Purpose};
use crate::ui::dialogs::{Confirmation, Dialog, Difference};
use crate::ui::inspector::{self, Tab};

pub fn run_all(ctx: &egui::Context, shell: &mut Shell<'_>) {
    for file in ctx.input(|input| input.raw.dropped_files.clone()) {
        shell.state.actions.push(Action::Dropped(file.path().to_owned()));
    }

    take_pastes(ctx, shell);

    while let Some(action) = shell.state.actions.pop() {
        if action.leaves_document() && shell.document.has_unsaved_work() {
            shell.state.dialog = Some(Dialog::Unsaved(action));
        } else if let Err(error) = run(ctx, shell, action).and(shell.commit().map_err(Diagnostic::from)) {
            shell.state.dialog = Some(Dialog::Failure(error.message));
        }
        ctx.request_repaint();
    }
}

/// A paste that no text takes is a drop by other means. In the gallery it may be a shader's text too.
fn take_pastes(ctx: &egui::Context, shell: &mut Shell<'_>) {
    let state = &mut *shell.state;
    let is_in_gallery = state.shows_gallery || shell.document.is_empty();
    if state.dialog.is_some() || ctx.text_edit_focused() || (state.code.has_focus && !is_in_gallery) {
        return;
    }

    for event in ctx.input(|input| input.events.clone()) {
        let egui::Event::Paste(text) = event else { continue };
        let files = pasted::files_in(&text);
        if files.is_empty() && is_in_gallery {
            state.actions.push(Action::OpenText(text));
        }
        files.into_iter().for_each(|path| state.actions.push(Action::Dropped(path)));
    }
}

fn run(ctx: &egui::Context, shell: &mut Shell<'_>, action: Action) -> Result<(), Diagnostic> {
    let state = &mut *shell.state;
    let document = &mut *shell.document;

    match action {
        Action::Command(command) => commands::perform(ctx, shell, command)?,
        Action::Say(text) => state.notice = Some(Notice::new(text)),

        Action::Open(path) => open(shell, Document::open(&path)?),
        Action::OpenText(text) => open(shell, pasted::document_of(&text)?),
        Action::Restore(journal) => {
            open(shell, journal.restore());
            if shell.live.journal().update(shell.document).is_ok() {
                journal.discard();
            }
        }
        Action::Dropped(path) => use_dropped(shell, path)?,
        Action::Pick(purpose) => {
            let folder = start_folder(document, &state.settings.recent);
            if let Some(prompt) = state.picker.ask(ctx, purpose, &folder, &paths::stem(&document.path)) {
                state.dialog = Some(Dialog::Prompt(prompt));
            }
        }
        Action::Picked(purpose, path) => use_file(shell, purpose, paths::absolute(&path))?,
        Action::SaveThen(next) => commands::save(shell, Some(*next))?,
        Action::Regardless(action) => run(ctx, shell, *action)?,

        Action::ShowDifference(path) => {
            let ours = document.text(&path).unwrap_or_default();
            state.dialog = Some(Dialog::Difference(Difference { path, ours }));
        }
        Action::ResolveConflict(path, resolution) => document.edit(Edit::ResolveConflict(path, resolution))?,

        Action::ChooseVariant(name) => document.edit(Edit::ChooseVariant(name))?,
        Action::CompareWith(name) => state.request.pinned = Some(document.through(name.as_deref())),
        Action::StoreVariant(name) => document.edit(Edit::StoreVariant(name))?,
        Action::RemoveVariant(name) => document.edit(Edit::RemoveVariant(name))?,
        Action::ChooseStep(index) => document.edit(Edit::ChooseStep(index))?,

        Action::Inspect(at) => {
            let surface = state.request.shown_target.clone().map_or(ColorTarget::Output, ColorTarget::Named);
            state.request.inspected = Some(Inspected { surface, at });
            state.request.clock.set_playing(false);
            state.inspector.selection.tab = Tab::Pixel;
            state.settings.shows_inspector = true;
        }
        Action::GoToStep(step) => state.debugger.go_to(step),
        Action::SetView(view) => {
            state.request.debug.view = view;
            state.code.follows_cursor = false;
        }
        Action::MakeUniform(name) => state.code.make_uniform(document, shell.status.scene(), &name)?,
        Action::Rename(name) => state.code.rename(document, shell.status.scene(), &name)?,
        Action::CopyAs(language) => {
            let code = exports::code(language, state.inspector.selection.pass);
            state.exports.start(shell.live, Export::new(document, code));
        }
        Action::Export(export) => state.exports.start(shell.live, *export),

        Action::Learn(control) => {
            state.device_access.learning = Some(*control);
            state.device_access.answer(Kind::Midi, true);
        }
        Action::ListenToOsc(address) => state.device_access.osc = Some(peripherals::parse_address(&address)?),
    }
    Ok(())
}

fn open(shell: &mut Shell<'_>, document: Document) {
    // The threads must not see the new document beside a comparison or a trace of the old one.
    shell.state.reset_for_new_document();
    shell.live.request(&shell.state.request);

    shell.document.open(document);
    shell.state.draft = Draft::of(shell.document);
    shell.state.settings.remember(&shell.document.path);
}

/// That of the document, or else of the most recent file that is on disk.
fn start_folder(document: &Snapshot, recent: &[PathBuf]) -> PathBuf {
    let on_disk = std::iter::once(&document.path).chain(recent).find(|path| !embedded::contains(path) && path.exists());
    on_disk.map_or_else(|| paths::absolute("".as_ref()), |path| paths::folder(path).to_owned())
}

/// A mesh, an image, a video or a sound goes into the scene if that has a place for it. Anything else is opened.
fn use_dropped(shell: &mut Shell<'_>, path: PathBuf) -> Result<(), EditError> {
    let state = &mut *shell.state;
    let is_broken = !state.shows_gallery && shell.document.preset_error.is_some();
    let scene = if state.shows_gallery { None } else { shell.status.scene() };

    let purpose = match (FileKind::of(&path), scene) {
        (FileKind::Mesh | FileKind::Sound | FileKind::Image | FileKind::Video, _) if is_broken => {
            return Err(EditError::BrokenPreset);
        }
        (FileKind::Mesh, Some(scene)) if scene.main_mesh().is_some() => Purpose::Mesh(None),
        (FileKind::Sound, Some(_)) => Purpose::Sound,
        (FileKind::Image | FileKind::Video, Some(scene)) => {
            // winit does not say where the pointer is during a drag, so the user has to say which texture.
            let mut choices = inspector::places_for_image(&path, scene, &state.draft.preset);
            if choices.len() > 1 {
                state.dialog = Some(Dialog::WhichTexture(path, choices));
                return Ok(());
            }
            choices.pop().map_or(Purpose::Open, |(_, purpose)| purpose)
        }
        _ => Purpose::Open,
    };
    state.actions.push(Action::Picked(purpose, path));
    Ok(())
}

fn use_file(shell: &mut Shell<'_>, purpose: Purpose, path: PathBuf) -> Result<(), Diagnostic> {
    let state = &mut *shell.state;
    let preset = &mut state.draft.preset;

    match purpose {
        Purpose::Open => state.actions.push(Action::Open(path)),
        Purpose::SaveAs(next) => {
            let place = preset_path(&path);
            if place != path && place.exists() {
                let again = Action::Picked(Purpose::SaveAs(next), place.clone());
                state.dialog = Some(Dialog::Confirmation(Confirmation::replacing(&[place], again)));
            } else {
                commands::save_to(shell, SavePlace::Preset(place), next.map(|next| *next))?;
            }
        }
        Purpose::SaveAsWgsl => export(shell, Product::Translation(preset_path(&path)), &path),
        Purpose::Export(settings) => {
            let seconds = state.request.clock.seconds();
            let product = exports::media(shell.document, shell.status, &settings, seconds, &path)?;
            export(shell, product, &path);
        }
        Purpose::ExportPage => export(shell, Product::Page(exports::with_ending(&path, "html")), &path),
        Purpose::NewPass => preset.insert_pass(preset.passes.len(), Pass::new(&path)),
        Purpose::Shader(index) => set_shader(preset, index, path),
        Purpose::VertexShader(index) => {
            if let Some(pass) = preset.passes.get_mut(index) {
                pass.vertex_shader = Some(path);
                pass.vertex = None;
            }
        }
        Purpose::Mesh(index) => {
            let mesh = MeshSource::File(path);
            if let Some(pass) = index.and_then(|index| preset.passes.get_mut(index)) {
                pass.mesh = Some(mesh.clone());
            } else if let Some(scene) = shell.status.scene() {
                scene.replace_main_mesh(preset, &mesh);
            }
            state.viewport.awaited_mesh = Some(mesh);
        }
        Purpose::Sound => {
            let old = shell.status.scene().and_then(|scene| scene.sound.as_ref());
            let fitted_old =
                old.zip(preset.duration).is_some_and(|(old, loop_end)| (old.seconds() - loop_end).abs() < 0.01);

            state.awaited_sound = fitted_old.then(|| path.clone());
            preset.audio = Some(Audio::File(path));
            state.request.clock.seek(0.0);
        }
        Purpose::Texture(pass, name) => {
            let texture = preset.texture_mut(pass, &name);
            *texture = Texture { file: Some(path), ..texture.without_source() };
        }
    }
    Ok(())
}

fn preset_path(chosen: &Path) -> PathBuf {
    if FileKind::of(chosen) == FileKind::Preset { chosen.to_owned() } else { chosen.with_extension("toml") }
}

/// The file dialog has asked about replacing only the name that was `chosen`, before an ending or numbers were added.
fn export(shell: &mut Shell<'_>, product: Product, chosen: &Path) {
    let mut replaced = exports::replaced_by(&product);
    replaced.retain(|path| path != chosen);

    let start = Action::Export(Box::new(Export::new(shell.document, product)));
    if replaced.is_empty() {
        shell.state.actions.push(start);
    } else {
        shell.state.dialog = Some(Dialog::Confirmation(Confirmation::replacing(&replaced, start)));
    }
}

/// The pass keeps its name, which variants refer to, and forgets the old file's entry points.
fn set_shader(preset: &mut Preset, index: usize, path: PathBuf) {
    let Some(pass) = preset.passes.get_mut(index) else { return };
    pass.name = pass.label();
    pass.shader = path;
    pass.vertex = None;
    pass.fragment = None;
    pass.compute = None;
}
