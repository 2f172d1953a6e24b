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
mod rack;
#[cfg(any(feature = "devices", windows, target_os = "macos"))]
mod sound_card;
#[cfg(test)]
mod tests;

pub use camera::{Camera, cameras};
pub use osc::parse_address;
pub use playback::Playback;
pub use rack::{Kind, Rack, Wanted};
