//! Listens to every MIDI port, and to each that is plugged in later.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;
use std::time::Duration;

use midir::{MidiInput, MidiInputConnection, MidiInputPort};

use super::device::{DeviceError, DeviceState};
use super::inbox::Inbox;

const CLIENT_NAME: &str = "Shaderkiln";
const BETWEEN_SCANS: Duration = Duration::from_secs(1);

pub fn listen(state: &DeviceState, inbox: &Arc<Inbox>) -> Result<(), DeviceError> {
    let scanner = client()?;
    let mut connections: HashMap<String, MidiInputConnection<()>> = HashMap::new();

    loop {
        let ports = scanner.ports();
        connections.retain(|id, _| ports.iter().any(|port| port.id() == *id));

        let mut refusal = None;
        for port in &ports {
            if let Entry::Vacant(place) = connections.entry(port.id()) {
                match connect(port, inbox.clone()) {
                    Ok(connection) => {
                        place.insert(connection);
                    }
                    Err(error) => refusal = Some(error),
                }
            }
        }
        if connections.is_empty() {
            state.report(Some(refusal.unwrap_or(DeviceError::Missing)));
        } else {
            state.report(None);
        }

        if !state.is_wanted_after(BETWEEN_SCANS) {
            return Ok(());
        }
    }
}

fn client() -> Result<MidiInput, DeviceError> {
    MidiInput::new(CLIENT_NAME).map_err(|_| DeviceError::refused("this system has no MIDI service running"))
}

fn connect(port: &MidiInputPort, inbox: Arc<Inbox>) -> Result<MidiInputConnection<()>, DeviceError> {
    client()?.connect(port, "controls", move |_, bytes, ()| inbox.add_midi(bytes), ()).map_err(DeviceError::refused)
}
