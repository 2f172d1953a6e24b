//! Hands a file to the user's own editor.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};

use shaderkiln_base::{Diagnostic, children, paths};
use shaderkiln_scene::packed;
use shaderkiln_shader::FileKind;

const VARIABLE: &str = "SHADERKILN_EDITOR";

#[derive(Default)]
pub struct OutsideEditor {
    /// An opener says whether it worked only when it ends, and it may stay for as long as the editor does.
    failures: Option<Receiver<Diagnostic>>,
}

impl OutsideEditor {
    pub fn open(&mut self, ctx: &egui::Context, path: Option<PathBuf>) -> Result<(), Diagnostic> {
        let Some(path) = path.filter(|path| !packed::is_packed(path)) else {
            return Err(Diagnostic::error("this file is built in, or part of an export. Save a copy first"));
        };
        let mut commands = commands_for(&path)?;

        let (sender, failures) = mpsc::channel();
        let ctx = ctx.clone();
        std::thread::spawn(move || {
            let works = |command: &mut Command| {
                let quiet = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
                quiet.status().is_ok_and(|status| status.success())
            };
            if !commands.iter_mut().any(works) {
                let name = paths::file_name(&path);
                let message =
                    format!("no editor opened {name}. Set {VARIABLE} to the command of yours, such as `code`");
                let _ = sender.send(Diagnostic::error(message));
                ctx.request_repaint();
            }
        });

        self.failures = Some(failures);
        Ok(())
    }

    pub fn poll(&self) -> Result<(), Diagnostic> {
        self.failures.as_ref().and_then(|failures| failures.try_recv().ok()).map_or(Ok(()), Err)
    }
}

/// To be tried one after the other. The path is absolute, so it cannot be taken for an option, and no shell sees it.
fn commands_for(path: &Path) -> Result<Vec<Command>, Diagnostic> {
    let with_path = |words: &[&str]| {
        let mut command = children::command(words[0]);
        command.args(&words[1..]).arg(path);
        command
    };

    let chosen = std::env::var(VARIABLE).unwrap_or_default();
    if Path::new(&chosen).is_file() {
        return Ok(vec![with_path(&[&chosen])]);
    }
    if !chosen.trim().is_empty() {
        return Ok(vec![with_path(&chosen.split_whitespace().collect::<Vec<_>>())]);
    }

    // A preset can name any file as its shader, and the system would run some kinds of file.
    let extension = paths::extension(path);
    if ![FileKind::Shader, FileKind::Preset].iter().any(|kind| kind.extensions().contains(&extension.as_str())) {
        return Err(Diagnostic::error(format!("this is not named like a shader. Set {VARIABLE} to open it")));
    }

    let openers: &[&[&str]] = match std::env::consts::OS {
        "windows" => &[&["rundll32.exe", "url.dll,FileProtocolHandler"], &["notepad.exe"]],
        "macos" => &[&["open"], &["open", "-t"]],
        _ => &[&["xdg-open"], &["gio", "open"]],
    };
    Ok(openers.iter().map(|words| with_path(words)).collect())
}
