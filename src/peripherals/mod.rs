//! Speakers, microphones, cameras, MIDI and OSC. Each runs on a thread of its own, for as long as it is wanted.

#[cfg(not(any(feature = "devices", windows, target_os = "macos")))]
mod absent;
mod camera;
mod device;
mod inbox;
#[cfg(any(feature = "devices", windows, target_os = "macos"))]
mod midi_ports;
mod osc;
mod playback;
#[cfg(any(feature = "devices", windows, target_os = "macos"))]
mod sound_card;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use shaderkiln_base::threads::lock;
use shaderkiln_scene::inputs::Captures;

pub use self::camera::{Camera, cameras};
use self::device::{Device, DeviceError, DeviceState, Waker};
use self::inbox::{Inbox, Messages};
pub use self::osc::parse_address;
pub use self::playback::Playback;
#[cfg(not(any(feature = "devices", windows, target_os = "macos")))]
use self::{absent as midi, absent as sound};
#[cfg(any(feature = "devices", windows, target_os = "macos"))]
use self::{midi_ports as midi, sound_card as sound};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Speaker,
    Microphone,
    Camera,
    Midi,
    Osc,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Speaker => "Speaker",
            Self::Microphone => "Microphone",
            Self::Camera => "Camera",
            Self::Midi => "MIDI",
            Self::Osc => "OSC",
        }
    }
}

/// The devices that are to be open. No other is ever opened.
pub struct Wanted {
    pub playback: Option<Playback>,
    pub microphone: bool,
    /// It holds `None` if there is no camera to choose.
    pub camera: Option<Option<Camera>>,
    pub midi: bool,
    pub osc: Option<SocketAddr>,
}

/// All the devices that are open.
pub struct Peripherals {
    wake_window: Waker,
    captures: Arc<Captures>,
    inbox: Arc<Inbox>,
    /// One that has failed stays, and so is not opened again and again.
    open: BTreeMap<Kind, Device>,
    playback: Option<Arc<Mutex<Playback>>>,
    camera: Option<Option<Camera>>,
    osc: Option<SocketAddr>,
}

impl Peripherals {
    pub fn new(captures: Arc<Captures>, wake_window: impl Fn() + Send + Sync + 'static) -> Self {
        let wake_window: Waker = Arc::new(wake_window);
        let inbox = Arc::new(Inbox::new(wake_window.clone()));
        Self { wake_window, captures, inbox, open: BTreeMap::new(), playback: None, camera: None, osc: None }
    }

    /// Opens and closes devices until they are those that are wanted.
    pub fn follow(&mut self, wanted: Wanted) {
        self.follow_playback(wanted.playback);

        if !wanted.microphone {
            self.open.remove(&Kind::Microphone);
        }
        if !wanted.midi {
            self.open.remove(&Kind::Midi);
        }
        if self.camera != wanted.camera {
            self.camera = wanted.camera;
            self.open.remove(&Kind::Camera);
        }
        if self.osc != wanted.osc {
            self.osc = wanted.osc;
            self.open.remove(&Kind::Osc);
        }

        if wanted.microphone {
            let captures = self.captures.clone();
            self.keep_open(Kind::Microphone, move |state| sound::record(state, captures));
        }
        if wanted.midi {
            let inbox = self.inbox.clone();
            self.keep_open(Kind::Midi, move |state| midi::listen(state, &inbox));
        }
        if let Some(chosen) = self.camera.clone() {
            let captures = self.captures.clone();
            self.keep_open(Kind::Camera, move |state| camera::capture(state, chosen.as_ref(), &captures));
        }
        if let Some(address) = self.osc {
            let inbox = self.inbox.clone();
            self.keep_open(Kind::Osc, move |state| osc::listen(state, address, &inbox));
        }
    }

    /// Starts a thread that does `work`, unless there is a device of this kind already.
    fn keep_open(
        &mut self,
        kind: Kind,
        work: impl FnOnce(&Arc<DeviceState>) -> Result<(), DeviceError> + Send + 'static,
    ) {
        self.open.entry(kind).or_insert_with(|| Device::start(None, &self.wake_window, work));
    }

    /// The speaker is open only while the clock runs. Its fault outlasts a pause, or the banner would come and go.
    fn follow_playback(&mut self, wanted: Option<Playback>) {
        let Some(playback) = wanted else {
            self.playback = None;
            self.open.remove(&Kind::Speaker);
            return;
        };
        let fault = self.open.get(&Kind::Speaker).and_then(Device::fault);

        if !playback.clock.is_playing() {
            self.playback = None;
            if fault.is_none() {
                self.open.remove(&Kind::Speaker);
            }
        } else if let Some(shared) = &self.playback
            && self.open.contains_key(&Kind::Speaker)
        {
            *lock(shared) = playback;
        } else {
            let shared = Arc::new(Mutex::new(playback));
            self.playback = Some(shared.clone());
            let speaker = Device::start(fault, &self.wake_window, move |state| sound::play(state, shared));
            self.open.insert(Kind::Speaker, speaker);
        }
    }

    /// The devices that are open, each with its fault if it has one.
    pub fn devices(&self) -> impl Iterator<Item = (Kind, Option<String>)> {
        self.open.iter().map(|(kind, device)| (*kind, device.fault()))
    }

    /// Closes a device, so that the next `follow` opens it anew.
    pub fn try_again(&mut self, kind: Kind) {
        self.open.remove(&kind);
    }

    pub fn take_messages(&self) -> Messages {
        self.inbox.take()
    }

    #[cfg(test)]
    pub fn receive_midi(&self, message: &[u8]) {
        self.inbox.add_midi(message);
    }
}
