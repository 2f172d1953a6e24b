//! The editor: one file for each panel. Panels edit a draft of the preset, and ask for anything else by `Action`.

mod actions;
mod bars;
mod code;
mod commands;
mod controls;
mod dialogs;
mod exporting;
mod gallery;
mod handles;
mod inspector;
mod navigation;
mod overlays;
mod palette;
mod passes;
mod picker;
mod pipeline;
mod settings;
#[cfg(test)]
mod tests;
mod textures;
mod theme;
mod viewport;
mod widgets;
mod window;

pub use window::run;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{CentralPanel, Frame, Panel, Ui};

use crate::base::Diagnostic;
use crate::live::journal::RecoveredJournal;
use crate::live::{Document, ERROR_DELAY, Gesture, Live, Status, ViewRequest};
use crate::preset::Preset;
use crate::render::Gpu;
use crate::render::present::Display;
use crate::scene::Scene;
use actions::Action;
use dialogs::Dialog;
use settings::{Settings, UserFolders};

/// How long the panes wait, unpainted, for the first picture.
const PICTURE_FIRST: Duration = Duration::from_millis(300);

pub struct Editor {
    live: Live,
    state: State,
}

/// Everything about the window that is not the document.
struct State {
    home: UserFolders,
    settings: Settings,
    request: ViewRequest,
    display: Display,
    /// What panels edit, and the preset that it is a copy of.
    draft: Preset,
    draft_of: Arc<Preset>,
    actions: Vec<Action>,
    dialog: Option<Dialog>,
    picker: picker::Picker,
    export: Option<exporting::Running>,
    notice: Option<(String, Instant)>,
    shows_gallery: bool,
    is_full_screen: bool,
    may_close: bool,
    presses: u64,
    /// Until the panes have been painted.
    opened_at: Option<Instant>,
    title: String,
    thumbnails: std::collections::HashMap<String, egui::TextureHandle>,
    gallery: Vec<(String, Preset)>,
    code: code::Pane,
    inspector: inspector::Inspector,
    view: viewport::Viewport,
}

/// What a panel gets for one frame.
struct Cx<'a> {
    state: &'a mut State,
    document: &'a mut Document,
    live: &'a Live,
    status: &'a Status,
    problems: &'a [Diagnostic],
    gesture: Gesture,
}

impl<'a> Cx<'a> {
    fn scene(&self) -> Option<&'a Scene> {
        self.status.sides[0].newest().map(|program| &program.scene)
    }

    /// The index in the scene of one of the draft's passes; they differ while a build is under way or broken.
    fn built_pass(&self, index: usize) -> Option<usize> {
        let (label, built) = (self.state.draft.passes.get(index)?.label(), &self.scene()?.preset.passes);
        built
            .get(index)
            .filter(|pass| pass.label() == label)
            .map(|_| index)
            .or_else(|| built.iter().position(|pass| pass.label() == label))
    }

    fn act(&mut self, action: impl Into<Action>) {
        self.state.actions.push(action.into());
    }

    fn say(&mut self, notice: impl Into<String>) {
        self.state.notice = Some((notice.into(), Instant::now()));
    }

    /// Hands the draft to the document if a panel has changed it, and otherwise follows the document.
    fn commit(&mut self) {
        if Arc::ptr_eq(&self.state.draft_of, &self.document.shown) && self.state.draft != *self.document.shown {
            self.document.edit(self.state.draft.clone(), self.gesture);
        }
        if !Arc::ptr_eq(&self.state.draft_of, &self.document.shown) {
            (self.state.draft, self.state.draft_of) = ((*self.document.shown).clone(), self.document.shown.clone());
        }
        let last = self.state.draft.passes.len().saturating_sub(1);
        self.state.inspector.pass = self.state.inspector.pass.min(last);
    }
}

/// How the editor starts.
#[derive(Default)]
pub struct Launch {
    pub file: Option<PathBuf>,
    pub polls: bool,
    /// A journal to carry on from without asking.
    pub resume: Option<PathBuf>,
}

impl Editor {
    fn new(ctx: &egui::Context, gpu: Gpu, format: wgpu::TextureFormat, home: UserFolders, launch: Launch) -> Self {
        let settings = Settings::load(&home);
        theme::install(ctx, settings.is_light);
        let resumed = launch.resume.and_then(RecoveredJournal::read);
        let journals = if resumed.is_some() { Vec::new() } else { RecoveredJournal::find_all(&home.journals) };
        let crashed = resumed.as_ref().or(journals.first()).filter(|journal| journal.died_drawing);
        let file = launch.file.or_else(|| settings.recent.first().cloned());
        let document = match &resumed {
            Some(journal) if !journal.entry.path.as_os_str().is_empty() => Document::restore(&journal.entry),
            _ => file.and_then(|file| Document::open(&file).ok()).unwrap_or_else(Document::empty),
        };
        let mut state = State {
            request: ViewRequest {
                is_held: crashed.is_some_and(|journal| journal.entry.path == document.path),
                ..ViewRequest::default()
            },
            display: Display::new(&gpu, format),
            draft: (*document.shown).clone(),
            draft_of: document.shown.clone(),
            actions: Vec::new(),
            dialog: journals.iter().find(|journal| journal.entry.has_work).cloned().map(Dialog::Recover),
            picker: picker::Picker::default(),
            export: None,
            notice: None,
            shows_gallery: document.is_empty(),
            is_full_screen: false,
            may_close: false,
            presses: 0,
            opened_at: (!document.is_empty()).then(Instant::now),
            title: String::new(),
            thumbnails: Default::default(),
            gallery: Vec::new(),
            code: code::Pane::default(),
            inspector: inspector::Inspector::default(),
            view: viewport::Viewport::default(),
            home,
            settings,
        };
        state.settings.remember(&document.path);
        let waker = ctx.clone();
        // A plain request paints twice, which a slow GPU would make the next save wait for.
        let wake = move || waker.request_repaint_after(Duration::from_nanos(1));
        let live = Live::start(gpu, document, state.home.journals.clone(), launch.polls, wake);
        if resumed.is_some() {
            live.write_journal();
        }
        journals.iter().filter(|journal| !journal.entry.has_work).chain(&resumed).for_each(RecoveredJournal::discard);
        if !live.journal().works() {
            state.notice = Some((
                format!("Cannot write to {}, so work would not survive a crash", state.home.journals.display()),
                Instant::now(),
            ));
        }
        Self { live, state }
    }

    fn show(&mut self, ui: &mut Ui) {
        let mut document = self.live.document();
        let (status, before) = (self.live.status(), (document.id, document.revision));
        let (is_pressed, is_pointing) =
            ui.input(|input| (input.pointer.any_pressed(), input.pointer.any_down() || input.pointer.any_released()));
        self.state.presses += u64::from(is_pressed);
        let gesture = if is_pointing { Gesture::Drag(self.state.presses) } else { Gesture::Burst("keys") };
        let problems = problems(ui, &document, &status);
        let cx = &mut Cx {
            state: &mut self.state,
            document: &mut document,
            live: &self.live,
            status: &status,
            problems: &problems,
            gesture,
        };
        cx.commit();
        commands::read_shortcuts(ui, cx);
        picker::poll(ui, cx);
        // A driver may take longer over egui's shader than over the user's, so at the start the picture goes first.
        cx.state.opened_at.take_if(|at| at.elapsed() > PICTURE_FIRST || !problems.is_empty());
        let is_starting = cx.state.opened_at.is_some();
        if is_starting {
            cx.state.opened_at.take_if(|_| status.sides[0].picture.is_some());
            ui.ctx().request_repaint_after(if cx.state.opened_at.is_some() { PICTURE_FIRST } else { Duration::ZERO });
        }
        ui.scope(|ui| {
            ui.set_opacity(if is_starting { 0.0 } else { 1.0 });
            layout(ui, cx);
        });
        dialogs::show(ui, cx);
        cx.commit();
        actions::run_all(ui, cx);
        cx.commit();

        let mark = if cx.document.has_unsaved_work() { "• " } else { "" };
        let title = if cx.document.is_empty() {
            "Shaderkiln".into()
        } else {
            format!("{mark}{} – Shaderkiln", crate::base::paths::file_name(&cx.document.path))
        };
        if std::mem::replace(&mut cx.state.title, title.clone()) != title {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Title(title));
        }
        if !is_pointing {
            cx.state.settings.save_if_changed(&cx.state.home);
        }
        let is_edited = before != (document.id, document.revision);
        self.live.ask(&self.state.request, is_edited);
        if is_edited {
            ui.ctx().request_repaint_after(Duration::from_nanos(1));
        }
    }
}

fn problems(ui: &Ui, document: &Document, status: &Status) -> Vec<Diagnostic> {
    let side = &status.sides[0];
    let troubles = document.tabs.iter().filter_map(|path| document.buffers.get(path)?.trouble.clone());
    let troubles =
        troubles.map(|error| Diagnostic::warning(error).help("its text is kept here, and saving writes it back"));
    let errors = [&document.preset_error, &side.build_error, &side.draw_error].into_iter().flatten().cloned();
    let mut problems: Vec<Diagnostic> = errors.chain(troubles).collect();
    if let Some(wait) = document
        .changed_on_disk_at
        .and_then(|at| ERROR_DELAY.checked_sub(at.elapsed()))
        .filter(|_| !problems.is_empty())
    {
        ui.ctx().request_repaint_after(wait + Duration::from_millis(20));
        problems.clear();
    }
    problems.extend(status.warnings.iter().cloned());
    problems
}

fn layout(ui: &mut Ui, cx: &mut Cx<'_>) {
    // Panes show the window's clear colour: on a software renderer, filling them would take most of a frame.
    let plain = Frame::new();
    if !cx.state.is_full_screen {
        Panel::top("menu").frame(plain.inner_margin(egui::Margin::symmetric(8, 4))).show(ui, |ui| bars::menu(ui, cx));
        bars::banner(ui, cx);
        Panel::bottom("status")
            .frame(plain.inner_margin(egui::Margin::symmetric(10, 2)))
            .show(ui, |ui| bars::status(ui, cx));
    }
    if cx.state.shows_gallery || cx.document.is_empty() {
        CentralPanel::no_frame().frame(plain).show(ui, |ui| gallery::show(ui, cx));
        return;
    }
    let most = (ui.available_width() * 0.48).max(320.0);
    if cx.state.settings.shows_inspector && !cx.state.is_full_screen {
        let panel = Panel::right("inspector")
            .frame(plain)
            .default_size(cx.state.settings.inspector_width)
            .size_range(316.0..=most);
        cx.state.settings.inspector_width = panel.show(ui, |ui| inspector::show(ui, cx)).response.rect.width().round();
    }
    cx.state.code.has_focus &= cx.state.settings.shows_code && !cx.state.is_full_screen;
    if cx.state.settings.shows_code && !cx.state.is_full_screen {
        let panel =
            Panel::left("code").frame(Frame::NONE).default_size(cx.state.settings.code_width).size_range(260.0..=most);
        cx.state.settings.code_width = panel.show(ui, |ui| code::show(ui, cx)).response.rect.width().round();
    }
    CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, cx));
}
