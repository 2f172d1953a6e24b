//! Actions, and the queue in which they wait for the end of the frame.

use std::collections::VecDeque;
use std::path::PathBuf;

use shaderkiln_export::code::Language;
use shaderkiln_scene::preset::Ends;
use shaderkiln_scene::{ControlItem, View};
use shaderkiln_shader::FileKind;

use super::command::Command;
use super::export_settings::ExportSettings;
use crate::document::{EditError, RecoveredJournal, Resolution};
use crate::live::Export;

#[derive(Clone)]
pub enum Action {
    Command(Command),
    /// Shows a line in the status bar for a few seconds.
    Say(String),

    Open(PathBuf),
    Restore(Box<RecoveredJournal>),
    /// Opens the text of a shader as a new document.
    OpenText(String),
    /// A file that was dropped, or whose path was pasted.
    Dropped(PathBuf),
    /// Asks the user for a file.
    Pick(Purpose),
    Picked(Purpose, PathBuf),
    /// Saves, and if that works goes on with the other action.
    SaveThen(Box<Action>),
    /// The other action, without asking about unsaved work.
    Regardless(Box<Action>),

    ShowDifference(PathBuf),
    ResolveConflict(PathBuf, Resolution),

    /// In these, `None` is the base.
    ChooseVariant(Option<String>),
    CompareWith(Option<String>),
    StoreVariant(String),
    RemoveVariant(String),
    /// `None` ends the lesson.
    ChooseStep(Option<usize>),

    /// A pixel of what the viewport shows, as fractions of its size.
    Inspect([f64; 2]),
    /// A step of the traced fragment.
    GoToStep(usize),
    SetView(View),
    /// Turns the number at the cursor into a uniform of this name.
    MakeUniform(String),
    /// Gives what is at the cursor this name.
    Rename(String),
    CopyAs(Language),
    /// Starts it, with no further question about the files that it replaces.
    Export(Box<Export>),

    /// Has the next MIDI knob that is turned drive this control.
    Learn(Box<(ControlItem, Ends)>),
    /// With a port, or an address and a port.
    ListenToOsc(String),
}

impl Action {
    /// Whether unsaved work would be lost by it.
    pub fn leaves_document(&self) -> bool {
        matches!(self, Self::Open(_) | Self::OpenText(_) | Self::Restore(_) | Self::Command(Command::Quit))
    }
}

impl From<Command> for Action {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

#[derive(Default)]
pub struct Actions(VecDeque<Action>);

impl Actions {
    pub fn push(&mut self, action: impl Into<Action>) {
        self.0.push_back(action.into());
    }

    pub fn say(&mut self, notice: impl Into<String>) {
        self.push(Action::Say(notice.into()));
    }

    /// For an edit that a panel made in passing, which no dialog should interrupt.
    pub fn say_refusal(&mut self, refusal: &EditError) {
        self.say(format!("Not changed: {refusal}"));
    }

    pub fn pop(&mut self) -> Option<Action> {
        self.0.pop_front()
    }
}

/// What a file is being picked for. A number is the index of a pass.
#[derive(Clone)]
pub enum Purpose {
    Open,
    /// With what to do afterwards.
    SaveAs(Option<Box<Action>>),
    SaveAsWgsl,
    Export(ExportSettings),
    ExportPage,
    NewPass,
    Shader(usize),
    VertexShader(usize),
    /// For one pass, or in place of the main mesh.
    Mesh(Option<usize>),
    /// With the name of the texture variable.
    Texture(usize, String),
    Sound,
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::SaveAs(_) => "Save preset as",
            Self::SaveAsWgsl => "Save as a preset in WGSL",
            Self::Export(_) | Self::ExportPage => "Export to",
            Self::NewPass | Self::Shader(_) | Self::VertexShader(_) => "Choose a shader",
            Self::Mesh(_) => "Choose a mesh",
            Self::Texture(..) => "Choose an image or a video",
            Self::Sound => "Choose a sound",
        }
    }

    pub fn writes(&self) -> bool {
        matches!(self, Self::SaveAs(_) | Self::SaveAsWgsl | Self::Export(_) | Self::ExportPage)
    }

    pub fn extensions(&self) -> Vec<&'static str> {
        let kinds: &[FileKind] = match self {
            Self::Export(settings) => return vec![settings.kind.extension()],
            Self::ExportPage => return vec!["html"],
            Self::Open => {
                &[FileKind::Preset, FileKind::Shader, FileKind::Mesh, FileKind::Image, FileKind::Video, FileKind::Sound]
            }
            Self::SaveAs(_) | Self::SaveAsWgsl => &[FileKind::Preset],
            Self::NewPass | Self::Shader(_) | Self::VertexShader(_) => &[FileKind::Shader],
            Self::Mesh(_) => &[FileKind::Mesh],
            Self::Texture(..) => &[FileKind::Image, FileKind::Video],
            Self::Sound => &[FileKind::Sound, FileKind::Video],
        };
        kinds.iter().flat_map(|kind| kind.extensions()).copied().collect()
    }
}
