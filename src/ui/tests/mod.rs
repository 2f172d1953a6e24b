//! The whole editor, driven through its accessible labels.

mod code;
mod debugger;
mod desktop;
mod dialects;
mod files;
mod keeping_work;
mod models;
mod motion;
mod numbers;
mod panels;
mod screen;
mod teaching;
mod web;
mod wiring;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Key, Modifiers, Pos2, Ui};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use shaderkiln_base::desktop::UserFolders;
use shaderkiln_render::Gpu;

use super::actions::Action;
use super::code::TextBuffer;
use super::shell::{Editor, Launch};
use crate::live::{Devices, Watching};

const SHADER: &str = "struct U {\n    level: f32, // @default(0.25)\n    lit: u32, // @toggle @default(false)\n}\n@group(0) @binding(0) var<uniform> u: U;\nconst K = 0.5;\n@fragment fn main() -> @location(0) vec4f {\n    let twice = u.level * 2.0;\n    return vec4f(u.level, f32(u.lit), K, 1.0);\n}\n";

struct Rig {
    ui: Harness<'static, Option<Editor>>,
    dir: Arc<tempfile::TempDir>,
}

impl Rig {
    fn with(files: &[(&str, &str)]) -> Self {
        let dir = Arc::new(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| std::fs::write(dir.path().join(name), text).unwrap());
        let file = files.first().map(|file| dir.path().join(file.0));
        Self::launch(dir, Launch { file, ..Launch::default() })
    }

    fn launch(dir: Arc<tempfile::TempDir>, launch: Launch) -> Self {
        let gpu = Gpu::headless().unwrap();
        let folders = UserFolders::inside(&dir.path().join("home"));
        let show = |ui: &mut Ui, editor: &mut Option<Editor>| {
            if let Some(editor) = editor {
                editor.show(ui);
            }
        };
        let mut ui = screen::window(&gpu, screen::Painter::Panes, show, None);
        let mut editor =
            Editor::new(&ui.ctx, Devices::new(gpu, |_| {}), wgpu::TextureFormat::Rgba8Unorm, folders, launch);
        editor.state.picker.lacks_native = true;
        // Otherwise the size of a picture would depend on how busy the machine is.
        editor.state.request.keeps_full_size = true;
        editor.state.settings.is_muted = true;
        *ui.state_mut() = Some(editor);
        let mut rig = Self { ui, dir };
        rig.settle();
        rig.paint();
        rig
    }

    /// Ends this run with no farewell, and starts the next.
    fn start_again(self) -> Self {
        let dir = self.dir.clone();
        drop(self);

        // A child that another test is starting holds the journal's lock with us until it has started.
        while crate::document::RecoveredJournal::find_all(&dir.path().join("home/journal")).is_empty() {
            std::thread::sleep(Duration::from_millis(3));
        }
        Self::launch(dir, Launch::default())
    }

    fn editor(&self) -> &Editor {
        self.ui.state().as_ref().unwrap()
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !holds(self) {
            assert!(started.elapsed() < Duration::from_secs(30), "it never came true");
            std::thread::sleep(Duration::from_millis(3));
            self.ui.step();
        }
    }

    /// Runs frames until the threads have answered all that the window asked.
    #[track_caller]
    fn settle(&mut self) {
        for _ in 0..3 {
            self.ui.step();
            let started = Instant::now();
            while !self.editor().live.is_settled() {
                assert!(started.elapsed() < Duration::from_secs(60), "the threads never came to rest");
                std::thread::sleep(Duration::from_millis(2));
            }
        }
        self.ui.step();
    }

    /// Paints the last frame as the window would, and fails if the GPU refuses any of it.
    #[track_caller]
    fn paint(&mut self) -> image::RgbaImage {
        let gpu = self.editor().live.gpu().clone();
        gpu.checked(|| Ok(self.ui.render().unwrap())).unwrap()
    }

    #[track_caller]
    fn scroll_to(&mut self, label: &str) {
        self.ui.get_all_by_label(label).last().unwrap().scroll_to_me();

        // egui takes the request in one frame, scrolls in the next, and lays the contents out anew in the third.
        self.ui.run_steps(3);
    }

    /// Whatever a click has opened is painted once. Painting every frame would make the tests far slower.
    #[track_caller]
    fn click(&mut self, label: &str) {
        self.scroll_to(label);
        self.ui.get_all_by_label(label).last().unwrap().click();
        self.settle();
        self.paint();
    }

    fn act(&mut self, action: Action) {
        self.ui.state_mut().as_mut().unwrap().state.actions.push(action);
        self.settle();
    }

    fn has(&self, label: &str) -> bool {
        self.ui.query_all_by_label_contains(label).next().is_some()
    }

    fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn type_text(&mut self, text: &str) {
        self.ui.event(egui::Event::Text(text.into()));
        self.settle();
    }

    fn command(&mut self, words: &str) {
        self.key(Modifiers::COMMAND, Key::P);
        self.answer(words);
    }

    fn answer(&mut self, text: &str) {
        self.type_text(text);
        self.key(Modifiers::NONE, Key::Enter);
    }

    #[track_caller]
    fn middle_of(&self, label: &str) -> Pos2 {
        self.ui.get_all_by_label(label).last().unwrap().rect().center()
    }

    fn drag(&mut self, from: Pos2, right: f32) {
        self.ui.hover_at(from);
        self.ui.drag_at(from);
        for step in 1..=4 {
            self.ui.hover_at(from + egui::vec2(right * step as f32 / 4.0, 0.0));
            self.settle();
        }
        self.ui.drop_at(from + egui::vec2(right, 0.0));
        self.settle();
    }

    fn picture(&self, side: usize) -> Vec<[f32; 4]> {
        let (live, status) = (&self.editor().live, self.editor().live.status());
        status.sides()[side]
            .picture
            .as_ref()
            .map_or(vec![[0.0; 4]], |picture| picture.read(live.gpu(), [0, 0], picture.size()).unwrap())
    }

    /// The first pixel, in hundredths.
    fn pixel(&self) -> [i32; 3] {
        let (live, status) = (&self.editor().live, self.editor().live.status());
        let pixel = status
            .edited
            .picture
            .as_ref()
            .map_or([0.0; 4], |picture| picture.read(live.gpu(), [0, 0], [1, 1]).unwrap()[0]);
        [0, 1, 2].map(|at| (pixel[at] * 100.0).round() as i32)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn buffer(&self) -> &TextBuffer {
        let editor = self.editor();
        &editor.state.code.buffers[&editor.state.code.path(&editor.live.document()).unwrap()]
    }

    /// Selects the first `text` in the code, by way of Find.
    fn select(&mut self, text: &str) {
        self.click("Code");
        self.key(Modifiers::COMMAND, Key::Home);
        self.key(Modifiers::COMMAND, Key::F);
        self.key(Modifiers::COMMAND, Key::A);
        self.type_text(text);
        self.key(Modifiers::NONE, Key::Escape);
    }

    /// The middle of a letter of the code. Both count from 0, and no line above it may be wrapped.
    fn letter(&self, row: usize, column: usize) -> Pos2 {
        let corner = self.ui.get_by_label("Code").rect().min;
        corner + egui::vec2(36.5 + 7.2 * (column as f32 + 0.5), 6.0 + 17.0 * (row as f32 + 0.5))
    }

    fn drop_file(&mut self, name: &str) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &std::path::Path {
                &self.0
            }

            fn bytes(&self) -> Result<Vec<u8>, String> {
                std::fs::read(&self.0).map_err(|error| error.to_string())
            }
        }
        let file = Arc::new(Dropped(self.path(name)));
        self.ui.input_mut().dropped_files.push(file);
        self.settle();
        self.settle();
    }
}
