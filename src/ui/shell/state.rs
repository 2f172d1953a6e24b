//! Everything about the window that is not the document. Only the shell sees all of it.

use std::path::PathBuf;

use shaderkiln_base::Diagnostic;
use shaderkiln_base::desktop::UserFolders;
use shaderkiln_render::present::Display;
use shaderkiln_scene::preset::LessonStep;
use shaderkiln_scene::{Pointers, Scene};

use super::device_access::DeviceAccess;
use super::draft::Draft;
use super::exports::Exports;
use super::gallery::Gallery;
use super::outside_editor::OutsideEditor;
use super::settings::Settings;
use super::status_bar::Notice;
use crate::document::{EditError, Gesture};
use crate::live::{DocumentHandle, Live, Status, ViewRequest};
use crate::ui::actions::Actions;
use crate::ui::code::CodePane;
use crate::ui::debugger::Debugger;
use crate::ui::dialogs::{Dialog, Picker};
use crate::ui::inspector::{Inspector, Tab};
use crate::ui::timeline::Playhead;
use crate::ui::viewport::Viewport;

pub struct State {
    pub folders: UserFolders,
    pub settings: Settings,
    pub request: ViewRequest,
    pub draft: Draft,
    pub actions: Actions,
    pub display: Display,
    pub playhead: Playhead,
    pub device_access: DeviceAccess,
    pub projector: Projector,
    /// A sound whose length the loop is to take once it has loaded, since it had that of the one before.
    pub awaited_sound: Option<PathBuf>,

    pub code: CodePane,
    pub inspector: Inspector,
    pub viewport: Viewport,
    pub lesson: Lesson,
    pub debugger: Debugger,
    pub gallery: Gallery,
    pub dialog: Option<Dialog>,
    pub picker: Picker,
    pub exports: Exports,
    pub outside_editor: OutsideEditor,
    pub notice: Option<Notice>,

    pub shows_gallery: bool,
    /// These two are `None` until the user has a say.
    pub shows_passes: Option<bool>,
    pub shows_timeline: Option<bool>,
    pub is_full_screen: bool,
    /// Set once the user has answered for any unsaved work.
    pub may_close: bool,
}

#[derive(Default)]
pub struct Projector {
    pub is_open: bool,
    pub has_keyboard: bool,
    /// The index of the screen that it fills, if it has one. The outer `None` is for one that has just been opened.
    pub screen: Option<Option<usize>>,
    /// In pixels, once its window has been seen. The picture is then drawn at this size, and the editor shows it small.
    pub size: Option<[u32; 2]>,
}

#[derive(Default)]
pub struct Lesson {
    /// The step that the window was last set up for, with its index.
    pub step: Option<(usize, LessonStep)>,
    /// The id of the program in which `pointers` were found.
    pub program: Option<u64>,
    /// Whether they were found in a scene that was built for this step.
    pub is_set_up: bool,
    pub pointers: Pointers,
    /// True for one frame, in which what is pointed at is scrolled into sight.
    pub has_just_pointed: bool,
}

impl State {
    pub fn new(
        folders: UserFolders,
        settings: Settings,
        display: Display,
        device_access: DeviceAccess,
        draft: Draft,
    ) -> Self {
        Self {
            folders,
            settings,
            request: ViewRequest::default(),
            draft,
            actions: Actions::default(),
            display,
            playhead: Playhead::default(),
            device_access,
            projector: Projector::default(),
            awaited_sound: None,
            code: CodePane::default(),
            inspector: Inspector::default(),
            viewport: Viewport::default(),
            lesson: Lesson::default(),
            debugger: Debugger::default(),
            gallery: Gallery::default(),
            dialog: None,
            picker: Picker::default(),
            exports: Exports::default(),
            outside_editor: OutsideEditor::default(),
            notice: None,
            shows_gallery: false,
            shows_passes: None,
            shows_timeline: None,
            is_full_screen: false,
            may_close: false,
        }
    }

    /// Forgets all that belonged to the last document.
    pub fn reset_for_new_document(&mut self) {
        let ViewRequest { size, keeps_full_size, .. } = self.request;
        self.request = ViewRequest { size, keeps_full_size, ..ViewRequest::default() };

        self.code = CodePane::default();
        self.inspector = Inspector::default();
        self.viewport = Viewport::default();
        self.lesson = Lesson::default();
        self.device_access.reset_for_new_document();
        self.shows_passes = None;
        self.shows_timeline = None;
        self.awaited_sound = None;
        self.shows_gallery = false;
    }

    pub fn shows_code(&self) -> bool {
        self.settings.shows_code && (!self.is_full_screen || self.settings.is_code_over_picture)
    }

    /// Whether the picture has the window to itself, apart from any code over it.
    pub fn is_bare(&self) -> bool {
        self.is_full_screen || self.settings.is_code_over_picture
    }

    /// Whether keys are going into text.
    pub fn is_typing(&self, ctx: &egui::Context) -> bool {
        self.code.has_focus || self.dialog.is_some() || ctx.text_edit_focused()
    }

    pub fn shows_timeline(&self) -> bool {
        self.shows_timeline.unwrap_or_else(|| self.draft.preset.has_timeline())
    }

    /// By itself the strip comes for a preset that has targets to wire.
    pub fn shows_passes(&self, scene: Option<&Scene>) -> bool {
        self.shows_passes.unwrap_or_else(|| scene.is_some_and(|scene| !scene.preset.targets.is_empty()))
    }
}

/// The state, the document and what the threads have made of it, for one frame.
pub struct Shell<'a> {
    pub state: &'a mut State,
    pub document: &'a mut DocumentHandle,
    pub live: &'a Live,
    pub status: &'a Status,
    pub problems: &'a [Diagnostic],
    /// How this frame's edits group into undo steps.
    pub gesture: Gesture,
}

impl Shell<'_> {
    /// Brings the draft and the document into step.
    pub fn commit(&mut self) -> Result<(), EditError> {
        let result = self.state.draft.commit(self.document, self.gesture);
        self.state.inspector.selection.follow(&self.state.draft.preset);
        result
    }

    /// The same, with a refusal told in the status bar.
    pub fn commit_in_passing(&mut self) {
        if let Err(refusal) = self.commit() {
            self.state.actions.say_refusal(&refusal);
        }
    }

    /// Takes on a new trace, and brings the step that the debugger has moved to into sight.
    pub fn follow_trace(&mut self) {
        let State { debugger, request, code, inspector, .. } = &mut *self.state;
        debugger.follow(if request.inspected.is_some() { self.status.inspection.trace.as_ref() } else { None });

        if let Some(place) = debugger.take_move() {
            code.show_line(self.document, &place.path, place.line - 1);
        }
        if request.inspected.is_none() && inspector.selection.tab == Tab::Pixel {
            inspector.selection.tab = Tab::Controls;
        }
    }
}
