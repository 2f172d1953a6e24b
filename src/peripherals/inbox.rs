//! What controllers have sent since the window last looked. Only the newest value of each counts, so a flood takes no room.

use std::collections::BTreeMap;
use std::sync::Mutex;

use shaderkiln_base::threads::lock;
use shaderkiln_scene::preset::Node;

use super::device::Waker;

const MAX_NAMES: usize = 4096;

#[derive(Default)]
pub struct Messages {
    /// From 0 to 1, by the number of the MIDI controller.
    pub knobs: BTreeMap<u8, f64>,
    /// From OSC, by the name of a control.
    pub values: BTreeMap<String, Node>,
}

impl Messages {
    pub fn is_empty(&self) -> bool {
        self.knobs.is_empty() && self.values.is_empty()
    }
}

pub struct Inbox {
    messages: Mutex<Messages>,
    wake_window: Waker,
}

impl Inbox {
    pub fn new(wake_window: Waker) -> Self {
        Self { messages: Mutex::default(), wake_window }
    }

    pub fn take(&self) -> Messages {
        std::mem::take(&mut lock(&self.messages))
    }

    /// Any message but a control change is passed over.
    #[cfg_attr(not(any(feature = "devices", windows, target_os = "macos", test)), expect(dead_code))]
    pub fn add_midi(&self, message: &[u8]) {
        if let [0xb0..=0xbf, controller @ 0..=127, value @ 0..=127] = *message {
            self.add(|messages| {
                messages.knobs.insert(controller, f64::from(value) / 127.0);
            });
        }
    }

    pub fn add_value(&self, name: String, value: Node) {
        self.add(|messages| {
            if messages.values.len() < MAX_NAMES || messages.values.contains_key(&name) {
                messages.values.insert(name, value);
            }
        });
    }

    fn add(&self, change: impl FnOnce(&mut Messages)) {
        let mut messages = lock(&self.messages);
        let was_empty = messages.is_empty();
        change(&mut messages);
        drop(messages);

        if was_empty {
            (self.wake_window)();
        }
    }
}
