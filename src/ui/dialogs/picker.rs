//! The system's file dialogs, and a plain prompt where the system has none.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::prompt::{Prompt, Question};
use crate::ui::actions::{Action, Actions, Purpose};

/// No person cancels a dialog this fast; there was none to show.
const TOO_QUICK: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Picker {
    pub lacks_native: bool,
    open: Option<OpenDialog>,
}

struct OpenDialog {
    purpose: Purpose,
    answer: Receiver<Answer>,
}

enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NeverShown,
}

impl Picker {
    /// Opens the system's dialog in `folder`, or returns the prompt to show in its place. A new file is offered `stem`.
    pub fn ask(&mut self, ctx: &egui::Context, purpose: Purpose, folder: &Path, stem: &str) -> Option<Prompt> {
        let extensions = purpose.extensions();
        let name = if purpose.writes() { format!("{stem}.{}", extensions[0]) } else { String::new() };
        if self.lacks_native {
            return Some(Prompt { question: Question::Path(purpose), text: folder.join(name).display().to_string() });
        }

        let in_both_cases: Vec<String> =
            extensions.into_iter().flat_map(|extension| [extension.to_owned(), extension.to_uppercase()]).collect();
        let dialog = rfd::AsyncFileDialog::new()
            .set_title(purpose.title())
            .set_directory(folder)
            .add_filter("Supported files", &in_both_cases);

        let started = Instant::now();
        let file: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = if purpose.writes() {
            Box::pin(dialog.set_file_name(name).save_file())
        } else {
            Box::pin(dialog.pick_file())
        };

        let (sender, receiver) = mpsc::channel();
        let ctx = ctx.clone();
        std::thread::spawn(move || {
            let _ = sender.send(match pollster::block_on(file) {
                Some(file) => Answer::Chosen(file.path().to_owned()),
                None if started.elapsed() < TOO_QUICK => Answer::NeverShown,
                None => Answer::Cancelled,
            });
            ctx.request_repaint();
        });

        self.open = Some(OpenDialog { purpose, answer: receiver });
        None
    }

    pub fn poll(&mut self, actions: &mut Actions) {
        let Some(answer) = self.open.as_ref().and_then(|open| open.answer.try_recv().ok()) else { return };
        let Some(OpenDialog { purpose, .. }) = self.open.take() else { return };

        match answer {
            Answer::Chosen(path) => actions.push(Action::Picked(purpose, path)),
            Answer::Cancelled => {}
            Answer::NeverShown => {
                self.lacks_native = true;
                actions.push(Action::Pick(purpose));
            }
        }
    }
}
