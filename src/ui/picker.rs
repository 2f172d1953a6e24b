//! The system's file dialogs, and a plain prompt where the system has none.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use egui::Ui;

use super::actions::Action;
use super::dialogs::{Dialog, Question};
use super::{Cx, exporting};
use crate::base::embedded;
use crate::base::paths::{self, FileKind};

/// No person cancels a dialog this fast; there was none to show.
const TOO_QUICK: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub enum Purpose {
    Open,
    /// With what to do afterwards.
    SaveAs(Option<Box<Action>>),
    Export(exporting::Form),
    NewPass,
    Shader(usize),
    VertexShader(usize),
    /// For one pass, or in place of the main mesh.
    Mesh(Option<usize>),
    Texture(usize, String),
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::SaveAs(_) => "Save preset as",
            Self::Export(_) => "Export to",
            Self::NewPass | Self::Shader(_) | Self::VertexShader(_) => "Choose a shader",
            Self::Mesh(_) => "Choose a mesh",
            Self::Texture(..) => "Choose an image",
        }
    }

    pub fn writes(&self) -> bool {
        matches!(self, Self::SaveAs(_) | Self::Export(_))
    }

    fn extensions(&self) -> Vec<&'static str> {
        use FileKind::{Image, Mesh, Preset, Shader};
        let kinds: &[FileKind] = match self {
            Self::Export(form) => return vec![form.extension()],
            Self::Open => &[Preset, Shader, Mesh, Image],
            Self::SaveAs(_) => &[Preset],
            Self::NewPass | Self::Shader(_) | Self::VertexShader(_) => &[Shader],
            Self::Mesh(_) => &[Mesh],
            Self::Texture(..) => &[Image],
        };
        kinds.iter().flat_map(|kind| kind.extensions()).copied().collect()
    }
}

#[derive(Default)]
pub struct Picker {
    pub lacks_native: bool,
    open: Option<(Purpose, Receiver<Answer>)>,
}

/// The file, and whether the dialog closed too quickly to have been seen.
type Answer = (Option<PathBuf>, bool);

pub(super) fn ask(ui: &Ui, cx: &mut Cx<'_>, purpose: Purpose) {
    let mut known = std::iter::once(&cx.document.path)
        .chain(&cx.state.settings.recent)
        .filter(|path| !embedded::contains(path) && path.exists());
    let folder = known.next().map_or_else(|| paths::absolute("".as_ref()), |path| paths::folder(path).to_owned());
    let name = if purpose.writes() {
        format!("{}.{}", paths::stem(&cx.document.path), purpose.extensions()[0])
    } else {
        String::new()
    };
    if cx.state.picker.lacks_native {
        cx.state.dialog = Some(Dialog::Ask(Question::Path(purpose), folder.join(name).display().to_string()));
        return;
    }
    let endings: Vec<String> =
        purpose.extensions().into_iter().flat_map(|ending| [ending.to_owned(), ending.to_uppercase()]).collect();
    let dialog = rfd::AsyncFileDialog::new()
        .set_title(purpose.title())
        .set_directory(folder)
        .add_filter("Supported files", &endings);
    let ((sender, receiver), ctx, started) = (channel(), ui.ctx().clone(), Instant::now());
    let answer: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> =
        if purpose.writes() { Box::pin(dialog.set_file_name(name).save_file()) } else { Box::pin(dialog.pick_file()) };
    std::thread::spawn(move || {
        let _ =
            sender.send((pollster::block_on(answer).map(|file| file.path().to_owned()), started.elapsed() < TOO_QUICK));
        ctx.request_repaint();
    });
    cx.state.picker.open = Some((purpose, receiver));
}

pub(super) fn poll(ui: &Ui, cx: &mut Cx<'_>) {
    let Some((purpose, answer)) =
        cx.state.picker.open.as_ref().and_then(|(purpose, open)| Some((purpose.clone(), open.try_recv().ok()?)))
    else {
        return;
    };
    cx.state.picker.open = None;
    match answer {
        (Some(path), _) => cx.act(Action::Picked(purpose, path)),
        (None, true) => {
            cx.state.picker.lacks_native = true;
            ask(ui, cx, purpose);
        }
        (None, false) => {}
    }
}
