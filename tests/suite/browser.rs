//! Chromium with WebGPU, driven through `tests/browser.js`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use image::RgbaImage;
use serde_json::{Value, json};

use crate::support::*;

pub struct Browser<'a> {
    dir: &'a Dir,
    node: Child,
    answers: BufReader<ChildStdout>,
}

impl<'a> Browser<'a> {
    pub fn new(dir: &'a Dir) -> Self {
        assert_test_is_in("needs_browser");
        let mut command = Command::new("node");
        command.arg(repo("tests/browser.js")).stdin(Stdio::piped()).stdout(Stdio::piped());

        let mut node = command.spawn().expect("scripts/test installs Node");
        Self { dir, answers: BufReader::new(node.stdout.take().unwrap()), node }
    }

    #[track_caller]
    pub fn order(&mut self, order: Value) -> Value {
        writeln!(self.node.stdin.as_mut().unwrap(), "{order}").unwrap();
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();

        let answer: Value = serde_json::from_str(&line).expect("scripts/test installs what drives Chromium");
        assert!(answer["error"].is_null(), "{:.300}: {}", order.to_string(), answer["error"]);
        answer["value"].clone()
    }

    /// `address` is a file of the folder, with any `#…`. `more` has further keys for the order.
    #[track_caller]
    pub fn open_with(&mut self, address: &str, mut more: Value) {
        more["to"] = json!("open");
        more["url"] = json!(format!("file://{}{address}", self.dir.path("").display()));
        self.order(more);
    }

    /// Returns the canvas's state, once it has one.
    #[track_caller]
    pub fn open(&mut self, address: &str) -> Value {
        self.open_with(address, json!({}));
        self.settle()
    }

    #[track_caller]
    pub fn settle(&mut self) -> Value {
        self.order(json!({ "to": "settle" }))
    }

    #[track_caller]
    pub fn evaluate(&mut self, code: &str) -> Value {
        self.order(json!({ "to": "evaluate", "code": code }))
    }

    #[track_caller]
    pub fn text(&mut self, selector: &str) -> String {
        self.evaluate(&format!("document.querySelector({}).textContent", json!(selector))).as_str().unwrap().to_owned()
    }

    #[track_caller]
    pub fn press(&mut self, selector: &str, key: &str) {
        self.order(json!({ "to": "press", "selector": selector, "key": key }));
    }

    /// The canvas, which has to be drawn without a fault, a request or a dialog.
    #[track_caller]
    pub fn picture(&mut self) -> RgbaImage {
        assert_eq!(self.settle(), "drawn", "{}", self.text("#message"));
        self.order(json!({ "to": "screenshot", "selector": "canvas", "path": self.dir.path("shot.png") }));
        assert_eq!(self.order(json!({ "to": "events" })), json!([]));
        image::open(self.dir.path("shot.png")).unwrap().into_rgba8()
    }

    /// The part from `#` on, once the page has had time to write it.
    pub fn hash(&mut self) -> String {
        let hash = self.evaluate("new Promise((done) => setTimeout(() => done(location.hash), 200))");
        hash.as_str().unwrap().to_owned()
    }
}

impl Drop for Browser<'_> {
    fn drop(&mut self) {
        drop(self.node.stdin.take());
        let _ = self.node.wait();
    }
}
