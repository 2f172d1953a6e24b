//! What differs from one desktop to the next: its window system, its folders, and its console.

use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindowSystem {
    Windows,
    MacOs,
    Wayland,
    X11,
}

impl WindowSystem {
    /// winit hears of no dropped file under Wayland.
    pub fn takes_drops(self) -> bool {
        self != Self::Wayland
    }
}

/// The one that winit will choose; `None` with no display.
pub fn window_system() -> Option<WindowSystem> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());

    if cfg!(windows) {
        Some(WindowSystem::Windows)
    } else if cfg!(target_os = "macos") {
        Some(WindowSystem::MacOs)
    } else if is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET") {
        Some(WindowSystem::Wayland)
    } else if is_set("DISPLAY") {
        Some(WindowSystem::X11)
    } else {
        None
    }
}

#[derive(Clone)]
pub struct UserFolders {
    pub config: PathBuf,
    pub journals: PathBuf,
}

impl UserFolders {
    pub fn inside(folder: &Path) -> Self {
        Self { config: folder.to_owned(), journals: folder.join("journal") }
    }

    /// `SHADERKILN_HOME`, or else the platform's own folders.
    pub fn of_user() -> Self {
        match (std::env::var_os("SHADERKILN_HOME"), directories::ProjectDirs::from("", "", "Shaderkiln")) {
            (Some(folder), _) => Self::inside(folder.as_ref()),
            (None, Some(own)) => Self {
                config: own.config_dir().to_owned(),
                journals: own.state_dir().unwrap_or(own.data_local_dir()).join("journal"),
            },
            (None, None) => Self::inside(&std::env::temp_dir().join("shaderkiln")),
        }
    }

    pub fn settings(&self) -> PathBuf {
        self.config.join("settings.json")
    }
}

/// Closes the console that Windows has opened just for us. One that the user typed the command in stays.
///
/// The program is a console program so that a shell waits for its commands, and gets their output and status.
pub fn close_own_console() {
    // SAFETY: the list has room for as many ids as the call is told, and freeing the console touches no memory of ours.
    #[cfg(windows)]
    #[allow(unsafe_code)]
    unsafe {
        use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

        let mut processes = [0; 2];
        if GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) == 1 {
            FreeConsole();
        }
    }
}
