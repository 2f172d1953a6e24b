//! Starting the editor, and the order of things in each of its frames.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use egui::{Ui, ViewportCommand, ViewportId};
use shaderkiln_base::desktop::UserFolders;
use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_render::present::Display;

use super::device_access::DeviceAccess;
use super::draft::Draft;
use super::settings::Settings;
use super::state::{Shell, State};
use super::{dispatch, layout, lesson, motion, shortcuts};
use crate::document::{Document, Gesture, Journal, RecoveredJournal, Snapshot};
use crate::live::{Devices, ERROR_DELAY, Live, Status, Watching};
use crate::peripherals::Peripherals;
use crate::ui::dialogs::Dialog;
use crate::ui::widgets::theme;

/// A plain request for a repaint paints twice, which a slow GPU would make the next save wait for. A timed one
/// paints once.
const AT_ONCE: Duration = Duration::from_nanos(1);

/// How the editor starts.
#[derive(Clone, Default)]
pub struct Launch {
    pub file: Option<PathBuf>,
    pub watching: Watching,
    /// A journal to carry on from without asking.
    pub resume: Option<PathBuf>,
    /// How many runs in a row have lost the GPU soon after their start.
    pub short_runs: u32,
    /// Whether a file can be dropped on the window.
    pub takes_drops: bool,
    pub osc: Option<SocketAddr>,
}

pub struct Editor {
    pub live: Live,
    pub state: State,
    /// Counts the pointer's presses, so that each drag has a number.
    presses: u64,
    title: String,
}

impl Editor {
    pub fn new(
        ctx: &egui::Context,
        devices: Devices,
        format: wgpu::TextureFormat,
        folders: UserFolders,
        launch: Launch,
    ) -> Self {
        let mut settings = Settings::load(&folders);
        theme::install(ctx, settings.theme());

        let resumed = launch.resume.and_then(RecoveredJournal::resume);
        let abandoned = if resumed.is_some() { Vec::new() } else { RecoveredJournal::find_all(&folders.journals) };
        let document = first_document(resumed.as_ref(), launch.file.or_else(|| settings.recent.first().cloned()));
        settings.remember(&document.path);

        // What brought the last run down is not done again unasked.
        let is_of_document = |run: &&RecoveredJournal| run.entry.path == document.path;
        let hold = resumed.iter().chain(&abandoned).filter(is_of_document).find_map(|run| run.hold);
        let document = document.held_by(hold);

        settings.save_if_changed(&folders);
        let journal = Journal::new(&folders.journals);
        let draft = Draft::of(&document);
        let display = Display::new(&devices.window, format);

        let ctx = ctx.clone();
        let wake = move || ctx.request_repaint_after_for(AT_ONCE, ViewportId::ROOT);
        let live = Live::start(devices, document, journal, launch.watching, wake.clone());
        let mut device_access = DeviceAccess::new(Peripherals::new(live.captures().clone(), wake));
        device_access.osc = launch.osc;

        let mut state = State::new(folders, settings, display, device_access, draft);
        state.gallery.invites_drops = launch.takes_drops;
        state.dialog = abandoned.iter().find(|run| run.entry.has_work).cloned().map(Dialog::Recover);

        // The old journal goes only once the new one holds its work.
        let has_taken_over = resumed.is_some() || hold.is_some();
        if !has_taken_over || live.journal().update(&live.document()).is_ok() {
            abandoned.iter().filter(|run| !run.entry.has_work).chain(&resumed).for_each(RecoveredJournal::discard);
        }

        Self { live, state, presses: 0, title: String::new() }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let mut document = self.live.document();
        let revision_before = document.revision;
        let status = self.live.status();
        let problems = problems(ui, &document, &status);

        self.presses += u64::from(ui.input(|input| input.pointer.any_pressed()));
        let is_pointing = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        let gesture = if is_pointing { Gesture::Drag(self.presses) } else { Gesture::Burst("keys") };

        let mut shell = Shell {
            state: &mut self.state,
            document: &mut document,
            live: &self.live,
            status: &status,
            problems: &problems,
            gesture,
        };
        run_frame(ui, &mut shell);

        let title = title(&document);
        if self.title != title {
            ui.ctx().send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        // Dragging a pane's edge would otherwise write the file in every frame.
        if !is_pointing {
            self.state.settings.save_if_changed(&self.state.folders);
        }

        self.state.request.checks_for_web = self.state.settings.checks_for_web;
        self.live.request(&self.state.request);
        if document.revision != revision_before {
            ui.ctx().request_repaint_after(AT_ONCE);
        }
    }
}

fn run_frame(ui: &mut Ui, shell: &mut Shell<'_>) {
    shell.commit_in_passing();
    motion::begin(shell);
    lesson::follow(ui.ctx(), shell);
    shell.follow_trace();
    let commands = shell.command_states();

    let state = &mut *shell.state;
    shortcuts::read(ui, state, shell.status.scene(), &commands);
    state.picker.poll(&mut state.actions);
    if let Err(error) =
        state.exports.poll(ui.ctx(), &mut state.actions, &mut state.dialog).and(state.outside_editor.poll())
    {
        state.dialog = Some(Dialog::Failure(error.message));
    }

    layout::panels(ui, shell, &commands);
    layout::dialog(ui, shell, &commands);

    shell.commit_in_passing();
    dispatch::run_all(ui.ctx(), shell);
    motion::end(ui, shell);
}

fn first_document(resumed: Option<&RecoveredJournal>, file: Option<PathBuf>) -> Document {
    match resumed {
        Some(journal) if !journal.entry.path.as_os_str().is_empty() => journal.entry.restore(),
        _ => file.and_then(|file| Document::open(&file).ok()).unwrap_or_else(Document::empty),
    }
}

/// Errors first, and then warnings.
fn problems(ui: &Ui, document: &Snapshot, status: &Status) -> Vec<Diagnostic> {
    let errors = [&document.preset_error, &status.edited.build_error, &status.edited.draw_error];
    let unreadable = document.tabs.iter().filter_map(|path| document.buffers.get(path)?.read_error.clone());
    let unreadable =
        unreadable.map(|error| Diagnostic::warning(error).help("its text is kept here, and saving writes it back"));
    let mut problems: Vec<Diagnostic> = errors.into_iter().flatten().cloned().chain(unreadable).collect();

    // Another editor may be in the middle of its save.
    let delay_left = document.changed_on_disk_at.and_then(|at| ERROR_DELAY.checked_sub(at.elapsed()));
    if let Some(delay) = delay_left
        && !problems.is_empty()
    {
        ui.ctx().request_repaint_after(delay + Duration::from_millis(20));
        problems.clear();
    }

    problems.extend(status.warnings.iter().chain(&status.playing_faults).cloned().map(Diagnostic::into_warning));
    problems
}

fn title(document: &Snapshot) -> String {
    if document.is_empty() {
        return "Shaderkiln".into();
    }
    let mark = if document.has_unsaved_work() { "• " } else { "" };
    format!("{mark}{} – Shaderkiln", paths::file_name(&document.path))
}
