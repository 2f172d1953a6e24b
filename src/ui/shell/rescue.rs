//! Carrying on when the GPU is lost, and keeping the work when the window panics.

use std::net::SocketAddr;
use std::path::Path;
use std::process;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use shaderkiln_render::{Gpu, Loss, trial};

use super::editor::Launch;
use crate::live::{Live, Watching};

/// A run that loses the GPU sooner than this has hardly got going.
const SHORT_RUN: Duration = Duration::from_secs(5);

/// After so many short runs in a row, another would end the same way.
const MAX_SHORT_RUNS: u32 = 3;

/// A disk or a restart that takes longer is not waited for.
const LONGEST_RESCUE: Duration = Duration::from_secs(10);

/// The exit code for a GPU that cannot be used.
const NO_GPU: i32 = 3;

pub struct Restarter {
    losses: Receiver<Loss>,
    started_at: Instant,
    watching: Watching,
    short_runs: u32,
    osc: Option<SocketAddr>,
}

impl Restarter {
    /// Also returns a function that has it watch a device.
    pub fn new(launch: &Launch) -> (Self, impl Fn(&Gpu) + Send + Sync + use<>) {
        let (sender, losses) = mpsc::channel();
        let watch = move |gpu: &Gpu| {
            let sender = sender.clone();
            gpu.on_loss(move |loss| drop(sender.send(loss.clone())));
            trial::patience().into_iter().flatten().for_each(|patience| gpu.give_up_after(patience));
        };

        let Launch { watching, short_runs, osc, .. } = *launch;
        (Self { losses, started_at: Instant::now(), watching, short_runs, osc }, watch)
    }

    pub fn stand_by(self, live: &Live) {
        let rescue = live.rescuer();
        std::thread::spawn(move || {
            if let Ok(loss) = self.losses.recv()
                && let Some(journal) = rescue()
            {
                self.restart(&loss, &journal);
            }
        });
    }

    /// A new process gets a new device, and reads the document back from the journal.
    fn restart(&self, loss: &Loss, journal: &Path) {
        let was_short = *loss != Loss::Requested && self.started_at.elapsed() < SHORT_RUN;
        let short_runs = if was_short { self.short_runs + 1 } else { 0 };
        if short_runs >= MAX_SHORT_RUNS {
            eprintln!(
                "error: the GPU gave up {loss} at each of {short_runs} starts. Unsaved work is offered at the next \
                 one. `shaderkiln doctor` tests the driver"
            );
            process::exit(NO_GPU);
        }

        eprintln!("warning: the GPU gave up {loss}; restarting with your work");
        let mut command = process::Command::new(std::env::current_exe().unwrap_or_else(|_| "shaderkiln".into()));
        command.arg("--resume").arg(journal).args(["--short-runs", &short_runs.to_string()]);
        if self.watching == Watching::PollingOnly {
            command.arg("--poll");
        }
        command.args(self.osc.map(|address| format!("--osc={address}")));

        #[cfg(unix)]
        let _ = std::os::unix::process::CommandExt::exec(&mut command);
        process::exit(if command.spawn().is_ok() { 0 } else { NO_GPU });
    }
}

/// Gets the work into the journal before a panic on this thread, which is the window's, ends the program.
pub fn on_panic(live: &Live) {
    let rescue = Arc::new(live.rescuer());
    let is_gpu_lost = live.loss_check();
    let window_thread = std::thread::current().id();
    let usual_hook = std::panic::take_hook();

    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().id() != window_thread {
            return usual_hook(panic);
        }

        // egui's painter panics on a lost device, and then has to wait for the restart.
        if is_gpu_lost() {
            std::thread::sleep(LONGEST_RESCUE);
        }
        usual_hook(panic);

        // A second panic in this hook would abort the program, so another thread does the writing.
        let (sender, written) = mpsc::channel();
        let rescue = rescue.clone();
        let _ = std::thread::Builder::new().spawn(move || sender.send(rescue()));
        if let Ok(Some(journal)) = written.recv_timeout(LONGEST_RESCUE) {
            eprintln!("Any unsaved work is in {0}. To go on with it: shaderkiln --resume {0:?}", journal.display());
        }
    }));
}
