//! Open Sound Control, over UDP.

use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::time::Duration;

use rosc::{OscMessage, OscPacket, OscType};
use shaderkiln_scene::preset::{Kind, Node};

use super::device::{DeviceError, DeviceState};
use super::inbox::Inbox;

const MAX_PACKET_BYTES: usize = 1 << 16;
const MAX_ADDRESS_BYTES: usize = 256;

/// No control has more numbers than a matrix of four by four.
const MAX_NUMBERS: usize = 16;

/// How long the port may stay open after it is no longer wanted.
const BETWEEN_CHECKS: Duration = Duration::from_millis(250);

#[derive(Debug, thiserror::Error)]
#[error("expected a port such as 9000, or an address and a port such as 0.0.0.0:9000")]
pub struct BadAddress;

/// A port with no address is on the loopback address, which only this machine can reach.
pub fn parse_address(text: &str) -> Result<SocketAddr, BadAddress> {
    let port = text.strip_prefix("localhost:").unwrap_or(text).parse::<u16>();
    let address = port.map(|port| (Ipv4Addr::LOCALHOST, port).into()).or_else(|_| text.parse::<SocketAddr>());
    address.ok().filter(|address| address.port() != 0).ok_or(BadAddress)
}

pub fn listen(state: &DeviceState, address: SocketAddr, inbox: &Inbox) -> Result<(), DeviceError> {
    // The thread before this one may not have let go of the port yet.
    let again = |error| if state.is_wanted_after(2 * BETWEEN_CHECKS) { UdpSocket::bind(address) } else { Err(error) };
    let socket = UdpSocket::bind(address).or_else(again)?;
    socket.set_read_timeout(Some(BETWEEN_CHECKS))?;

    let mut packet = vec![0; MAX_PACKET_BYTES];
    while state.is_wanted() {
        if let Ok(length) = socket.recv(&mut packet) {
            deliver(&packet[..length], inbox);
        }
    }
    Ok(())
}

/// What makes no sense is dropped. A bundle's time is not waited for.
pub(super) fn deliver(packet: &[u8], inbox: &Inbox) {
    let mut waiting: Vec<OscPacket> = rosc::decoder::decode_udp(packet).into_iter().map(|(_, packet)| packet).collect();

    while let Some(packet) = waiting.pop() {
        match packet {
            OscPacket::Bundle(bundle) => waiting.extend(bundle.content.into_iter().rev()),
            OscPacket::Message(message) => {
                if let Some((name, value)) = setting(&message) {
                    inbox.add_value(name, value);
                }
            }
        }
    }
}

/// `/wall/size` and `/wall.size` name the same control.
fn setting(OscMessage { addr, args }: &OscMessage) -> Option<(String, Node)> {
    let name =
        addr.strip_prefix('/').filter(|name| name.len() <= MAX_ADDRESS_BYTES && !name.contains(char::is_control))?;

    let value = match &args[..] {
        [OscType::String(choice)] if choice.len() <= MAX_ADDRESS_BYTES => Kind::Text(choice.clone()).into(),
        _ if (1..=MAX_NUMBERS).contains(&args.len()) => {
            Node::numbers(&args.iter().map(number).collect::<Option<Vec<_>>>()?)
        }
        _ => return None,
    };
    Some((name.replace('/', "."), value))
}

fn number(argument: &OscType) -> Option<f64> {
    let number = match *argument {
        // Widening the `f32` 0.1 would write 0.10000000149 into the preset. Reading its digits again keeps it 0.1.
        OscType::Float(number) => number.to_string().parse().ok()?,
        OscType::Double(number) => number,
        OscType::Int(number) => number.into(),
        OscType::Long(number) => number as f64,
        OscType::Bool(on) => on.into(),
        _ => return None,
    };
    if (number as f32).is_finite() { Some(number) } else { None }
}
