//! Runs ffmpeg on a file or a camera, and on nothing else.

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{ChildStdout, Command, Stdio};

use shaderkiln_base::children::{self, Running};
use shaderkiln_base::{embedded, paths};

use super::error::MediaError;

/// Formats that hold their own data. A playlist or a pattern, whatever its file is called, would name other files.
const FORMATS: &str = "mov,matroska,avi,gif,apng,ogg,mpeg,mpegts,flv,asf,\
    wav,w64,aiff,au,caf,flac,mp3,aac,ac3,eac3,amr,ape,dsf,iff,mpc,mpc8,tak,tta,wv";

/// An ffmpeg command with no input yet. Each line that it logs has its level in brackets.
pub fn command(log_level: &str) -> Command {
    let mut command = children::command("ffmpeg");
    command.args(["-nostdin", "-hide_banner", "-nostats", "-v", &format!("repeat+level+{log_level}")]);
    command.env_remove("FFREPORT").env("AV_LOG_FORCE_NOCOLOR", "1");
    command.stdin(Stdio::null()).stdout(Stdio::piped());
    command
}

/// The name to give ffmpeg for a file, which it cannot take for an address or an option.
pub fn local_name(path: &Path) -> OsString {
    let mut name = OsString::from("file:");
    name.push(paths::absolute(path));
    name
}

/// The arguments that read one of the user's files.
pub fn file_input(path: &Path) -> Vec<OsString> {
    let guards = ["-protocol_whitelist", "file", "-format_whitelist", FORMATS, "-i"];
    guards.into_iter().map(OsString::from).chain([local_name(path)]).collect()
}

/// What a line of ffmpeg's log says, if it reports an error.
pub fn error_in(line: &str) -> Option<String> {
    let (_, said) = line.split_once("[error] ").or_else(|| line.split_once("[fatal] "))?;
    Some(if said.contains("not on whitelist") {
        "it is not a video or a sound of a usual format".to_owned()
    } else if said.contains("matches no streams") {
        "it holds nothing of that kind".to_owned()
    } else {
        format!("ffmpeg says \"{}\"", said.rsplit(": ").next().unwrap_or(said).trim())
    })
}

/// One run of ffmpeg, whose output is read from its start to its end.
pub struct Run {
    child: Running,
    /// A file, since a pipe that nobody reads would stall it.
    log: std::fs::File,
}

impl Run {
    pub fn start(path: &Path, output: &[&str]) -> Result<(Self, ChildStdout), MediaError> {
        // ffmpeg would look for it in a folder called `kiln:`, which an archive can bring along, with links in it.
        if embedded::contains(path) {
            return Err(MediaError::Damaged("no built-in file of this name is a video or a sound".into()));
        }

        let log = tempfile::tempfile()?;
        let mut command = command("error");
        command.args(file_input(path)).args(output).arg("pipe:1").stderr(log.try_clone()?);

        let mut child = Running(command.spawn().map_err(MediaError::NoFfmpeg)?);
        let output = child.0.stdout.take().ok_or(MediaError::Empty)?;
        Ok((Self { child, log }, output))
    }

    /// Waits for ffmpeg to end. Returns the first error that it recovered from, if there was one.
    pub fn finish(mut self) -> Result<Option<String>, MediaError> {
        let is_done = self.child.0.wait()?.success();

        let mut log = Vec::new();
        self.log.rewind()?;
        self.log.take(1 << 16).read_to_end(&mut log)?;
        let error = String::from_utf8_lossy(&log).lines().find_map(error_in);

        if is_done { Ok(error) } else { Err(MediaError::Damaged(error.unwrap_or_else(|| "ffmpeg has failed".into()))) }
    }
}
