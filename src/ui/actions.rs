//! Carries out what menus, dialogs and panels ask for, after the frame's edits are in the document.

use std::path::{Path, PathBuf};

use egui::{Ui, ViewportCommand};

use super::commands::Command;
use super::dialogs::{Dialog, Question};
use super::picker::{self, Purpose};
use super::{Cx, code, exporting, navigation, theme};
use crate::base::paths::{self, FileKind};
use crate::base::words::Keyword;
use crate::base::{Files, embedded};
use crate::export::code::{self as export_code, Language};
use crate::live::journal::RecoveredJournal;
use crate::live::{Document, ViewRequest};
use crate::preset::{MeshSource, Pass};

#[derive(Clone)]
pub enum Action {
    Command(Command),
    Open(PathBuf),
    Restore(Box<RecoveredJournal>),
    Pick(Purpose),
    Picked(Purpose, PathBuf),
    Dropped(PathBuf),
    /// Saves, and if that works goes on with the other action.
    SaveThen(Box<Action>),
    /// The other action, without asking about unsaved work.
    Regardless(Box<Action>),
    CopyAs(Language),
}

impl From<Command> for Action {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

pub(super) fn run_all(ui: &Ui, cx: &mut Cx<'_>) {
    let dropped: Vec<PathBuf> =
        ui.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
    cx.state.actions.extend(dropped.into_iter().map(Action::Dropped));
    while !cx.state.actions.is_empty() {
        let action = cx.state.actions.remove(0);
        if let Err(error) = run(ui, cx, action, true) {
            cx.state.dialog = Some(Dialog::Failure(error));
        }
        cx.commit();
        ui.ctx().request_repaint();
    }
}

fn run(ui: &Ui, cx: &mut Cx<'_>, action: Action, asks: bool) -> Result<(), String> {
    match action {
        Action::Open(_) | Action::Restore(_) | Action::Command(Command::Quit)
            if asks && cx.document.has_unsaved_work() =>
        {
            cx.state.dialog = Some(Dialog::Unsaved(action));
        }
        Action::Regardless(action) => run(ui, cx, *action, false)?,
        Action::Open(path) => open(cx, Document::open(&path).map_err(|error| error.to_string())?),
        Action::Restore(journal) => {
            open(cx, Document::restore(&journal.entry));
            cx.state.request.is_held = journal.died_drawing;
            if cx.live.journal().write(cx.document) {
                journal.discard();
            }
        }
        Action::SaveThen(next) => match cx.document.usual_place() {
            Some(place) => save(cx, place.as_deref(), Some(next))?,
            None => picker::ask(ui, cx, Purpose::SaveAs(Some(next))),
        },
        Action::Pick(purpose) => picker::ask(ui, cx, purpose),
        Action::Picked(purpose, path) => picked(ui, cx, purpose, paths::absolute(&path))?,
        Action::Dropped(path) => {
            let texture = cx.state.inspector.drop_target.clone().or_else(|| super::textures::first_variable(cx));
            let purpose = match (FileKind::of(&path), texture) {
                (FileKind::Mesh, _) if cx.scene().is_some_and(|scene| scene.main_mesh().is_some()) => {
                    Purpose::Mesh(None)
                }
                (FileKind::Image, Some((pass, name))) => Purpose::Texture(pass, name),
                _ => Purpose::Open,
            };
            cx.act(Action::Picked(purpose, path));
        }
        Action::CopyAs(language) => {
            let mut files = Files::with_unsaved(cx.document.texts());
            let scene = crate::scene::Loader::default()
                .build(&mut files, &cx.document.shown, &Default::default())
                .map_err(|error| error.to_string())?;
            let pass = (!matches!(language, Language::Rust | Language::Js)).then_some(cx.state.inspector.pass);
            let text =
                export_code::export(&mut files, &scene, language, pass, None).map_err(|error| error.to_string())?;
            ui.ctx().copy_text(String::from_utf8_lossy(&text).into_owned());
            cx.say(format!("Copied as {}", language.word()));
        }
        Action::Command(command) => perform(ui, cx, command)?,
    }
    Ok(())
}

fn open(cx: &mut Cx<'_>, document: Document) {
    cx.live.replace(cx.document, document);
    cx.state.settings.remember(&cx.document.path);
    cx.state.request = ViewRequest {
        size: cx.state.request.size,
        keeps_full_size: cx.state.request.keeps_full_size,
        ..ViewRequest::default()
    };
    (cx.state.code, cx.state.inspector, cx.state.view, cx.state.shows_gallery) = Default::default();
    cx.state.thumbnails.clear();
}

fn save(cx: &mut Cx<'_>, place: Option<&Path>, next: Option<Box<Action>>) -> Result<(), String> {
    let names: Vec<String> =
        cx.document.save(place).map_err(|error| error.to_string())?.iter().map(|path| paths::file_name(path)).collect();
    cx.state.settings.remember(&cx.document.path);
    cx.say(if names.is_empty() { "Nothing to save".into() } else { format!("Saved {}", names.join(", ")) });
    cx.state.actions.extend(next.map(|next| *next));
    Ok(())
}

fn picked(ui: &Ui, cx: &mut Cx<'_>, purpose: Purpose, path: PathBuf) -> Result<(), String> {
    match purpose {
        Purpose::Open => cx.act(Action::Open(path)),
        Purpose::SaveAs(next) => {
            let place =
                if FileKind::of(&path) == FileKind::Preset { path.clone() } else { path.with_extension("toml") };
            if place != path && place.exists() {
                return Err(format!("{} exists already. Choose it by its full name to replace it", place.display()));
            }
            save(cx, Some(&place), next)?;
        }
        Purpose::Export(form) => cx.state.export = Some(exporting::start(ui, cx, &form, path)?),
        Purpose::NewPass => cx.state.draft.insert_pass(cx.state.draft.passes.len(), Pass::new(&path)),
        Purpose::Shader(index) => {
            if let Some(pass) = cx.state.draft.passes.get_mut(index) {
                (pass.name, pass.shader, pass.vertex, pass.fragment, pass.compute) =
                    (pass.label(), path, None, None, None);
            }
        }
        Purpose::VertexShader(index) => cx
            .state
            .draft
            .passes
            .get_mut(index)
            .into_iter()
            .for_each(|pass| (pass.vertex_shader, pass.vertex) = (Some(path.clone()), None)),
        Purpose::Mesh(index) => {
            let mesh = MeshSource::File(path);
            match (index.and_then(|index| cx.state.draft.passes.get_mut(index)), cx.status.sides[0].newest()) {
                (Some(pass), _) => pass.mesh = Some(mesh.clone()),
                (None, Some(program)) => program.scene.replace_main_mesh(&mut cx.state.draft, &mesh),
                (None, None) => {}
            }
            cx.state.view.awaited_mesh = Some(mesh);
        }
        Purpose::Texture(pass, name) => {
            let texture = cx.state.draft.texture_mut(pass, &name);
            *texture = crate::preset::Texture { file: Some(path), ..texture.without_source() };
        }
    }
    Ok(())
}

fn perform(ui: &Ui, cx: &mut Cx<'_>, command: Command) -> Result<(), String> {
    let template = |name: &str| Action::Open(format!("kiln:/shaders/templates/{name}.wgsl").into());
    let state = &mut *cx.state;
    match command {
        Command::NewFullScreen => cx.act(template("full-screen")),
        Command::NewLitMesh => cx.act(template("lit-mesh")),
        Command::NewCompute => cx.act(template("compute")),
        Command::Gallery => state.shows_gallery ^= true,
        Command::Open => cx.act(Action::Pick(Purpose::Open)),
        Command::Save => match cx.document.usual_place() {
            Some(place) => save(cx, place.as_deref(), None)?,
            None => cx.act(Command::SaveAs),
        },
        Command::SaveAs => cx.act(Action::Pick(Purpose::SaveAs(None))),
        Command::Revert => cx.document.revert(),
        Command::Export => state.dialog = Some(Dialog::Export(exporting::Form::default())),
        Command::OpenOutside => match state.code.path(cx.document).filter(|path| !embedded::contains(path)) {
            Some(path) => {
                open::that_detached(&path).map_err(|error| format!("cannot open {}: {error}", path.display()))?
            }
            None => return Err("this file is built in. Save a copy first".into()),
        },
        Command::Quit => {
            state.may_close = true;
            ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
        Command::Undo | Command::Redo => code::undo(cx, command == Command::Redo),
        Command::Find | Command::Comment | Command::Definition | Command::ShowValue => code::perform(cx, command),
        Command::MakeUniform => state.dialog = Some(Dialog::Ask(Question::UniformName, "amount".into())),
        Command::StoreVariant => state.dialog = Some(Dialog::Ask(Question::VariantName, String::new())),
        Command::WriteDefaults => code::write_defaults(cx),
        Command::Statistics => state.request.debug.counts_fragments ^= true,
        Command::Compare => state.request.pinned = state.request.pinned.is_none().then(|| cx.document.shown.clone()),
        Command::Play if state.request.is_held => state.request.is_held = false,
        Command::Play => state.request.clock.set_playing(!state.request.clock.is_playing()),
        Command::Restart => {
            state.request.clock.seek(0.0);
            state.request.restarts += 1;
        }
        Command::Frame => navigation::frame(cx),
        Command::Fly => {
            state.view.flies ^= true;
            ui.memory_mut(|memory| memory.stop_text_input());
        }
        Command::Handles => state.settings.shows_handles ^= true,
        Command::Code => state.settings.shows_code ^= true,
        Command::Inspector => state.settings.shows_inspector ^= true,
        Command::FullScreen => {
            state.is_full_screen ^= true;
            ui.ctx().send_viewport_cmd(ViewportCommand::Fullscreen(state.is_full_screen));
        }
        Command::Theme => {
            state.settings.is_light ^= true;
            theme::install(ui.ctx(), state.settings.is_light);
        }
        Command::Larger => state.settings.font_size = (state.settings.font_size + 1.0).min(32.0),
        Command::Smaller => state.settings.font_size = (state.settings.font_size - 1.0).max(8.0),
        Command::FullSize => state.request.keeps_full_size ^= true,
        Command::Palette => state.dialog = Some(Dialog::Palette(String::new(), 0)),
        Command::ResetGpu => {
            cx.live.gpu().device.destroy();
            let _ = cx.live.gpu().device.poll(wgpu::PollType::wait_indefinitely());
        }
    }
    Ok(())
}
