//! All the devices that are open.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use shaderkiln_base::threads::lock;
use shaderkiln_scene::inputs::Captures;

use super::camera::{self, Camera};
use super::device::{Device, Waker};
use super::inbox::{Inbox, Messages};
use super::osc;
use super::playback::Playback;
#[cfg(not(any(feature = "devices", windows, target_os = "macos")))]
use super::{absent as midi, absent as sound};
#[cfg(any(feature = "devices", windows, target_os = "macos"))]
use super::{midi_ports as midi, sound_card as sound};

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

/// The rack opens nothing that is not named here.
pub struct Wanted {
    pub playback: Option<Playback>,
    pub microphone: bool,
    /// It holds `None` if there is no camera to choose.
    pub camera: Option<Option<Camera>>,
    pub midi: bool,
    pub osc: Option<SocketAddr>,
}

pub struct Rack {
    wake_window: Waker,
    captures: Arc<Captures>,
    inbox: Arc<Inbox>,
    /// One that has failed stays, and so is not opened again and again.
    open: BTreeMap<Kind, Device>,
    playback: Option<Arc<Mutex<Playback>>>,
    camera: Option<Option<Camera>>,
    osc: Option<SocketAddr>,
}

impl Rack {
    pub fn new(captures: Arc<Captures>, wake_window: impl Fn() + Send + Sync + 'static) -> Self {
        let wake_window: Waker = Arc::new(wake_window);
        let inbox = Arc::new(Inbox::new(wake_window.clone()));
        Self { wake_window, captures, inbox, open: BTreeMap::new(), playback: None, camera: None, osc: None }
    }

    /// Opens and closes devices until they are those that are wanted.
    pub fn follow(&mut self, wanted: Wanted) {
        let has_same_camera = std::mem::replace(&mut self.camera, wanted.camera) == self.camera;
        let has_same_port = std::mem::replace(&mut self.osc, wanted.osc) == self.osc;
        self.follow_playback(wanted.playback);

        self.open.retain(|kind, _| match kind {
            Kind::Speaker => true,
            Kind::Microphone => wanted.microphone,
            Kind::Camera => has_same_camera,
            Kind::Midi => wanted.midi,
            Kind::Osc => has_same_port,
        });

        let Self { wake_window: wake, captures, inbox, open, .. } = self;
        if let Some(captures) = wanted.microphone.then(|| captures.clone()) {
            open.entry(Kind::Microphone).or_insert_with(|| Device::start(wake, |duty| sound::record(duty, captures)));
        }
        if let Some((chosen, captures)) = self.camera.clone().map(|chosen| (chosen, captures.clone())) {
            let start = || Device::start(wake, move |duty| camera::film(duty, chosen.as_ref(), &captures));
            open.entry(Kind::Camera).or_insert_with(start);
        }
        if let Some(inbox) = wanted.midi.then(|| inbox.clone()) {
            open.entry(Kind::Midi).or_insert_with(|| Device::start(wake, move |duty| midi::listen(duty, &inbox)));
        }
        if let Some((address, inbox)) = self.osc.map(|address| (address, inbox.clone())) {
            open.entry(Kind::Osc)
                .or_insert_with(|| Device::start(wake, move |duty| osc::listen(duty, address, &inbox)));
        }
    }

    /// The speaker is open only while the clock runs. Its fault outlasts a pause, or the banner would come and go.
    fn follow_playback(&mut self, wanted: Option<Playback>) {
        let fault = self.open.get(&Kind::Speaker).and_then(Device::fault).filter(|_| wanted.is_some());

        match (wanted.filter(|playback| playback.clock.is_playing()), &self.playback) {
            (Some(playback), Some(shared)) if self.open.contains_key(&Kind::Speaker) => *lock(shared) = playback,
            (Some(playback), _) => {
                let shared = self.playback.insert(Arc::new(Mutex::new(playback))).clone();
                let speaker = Device::start_after(fault, &self.wake_window, move |duty| sound::play(duty, shared));
                self.open.insert(Kind::Speaker, speaker);
            }
            (None, _) => {
                self.playback = None;
                self.open.retain(|kind, _| *kind != Kind::Speaker || fault.is_some());
            }
        }
    }

    /// Each with its fault, if it has one.
    pub fn devices(&self) -> impl Iterator<Item = (Kind, Option<String>)> {
        self.open.iter().map(|(kind, device)| (*kind, device.fault()))
    }

    /// The next `follow` opens it anew.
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
