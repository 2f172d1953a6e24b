use std::sync::Arc;

use proptest::prelude::*;
use rosc::{OscBundle, OscMessage, OscPacket, OscType};
use shaderkiln_scene::inputs::Clock;
use shaderkiln_scene::preset::Node;
use shaderkiln_testing::seeded;

use super::inbox::Inbox;
use super::*;
use crate::files;

fn inbox() -> Inbox {
    Inbox::new(Arc::new(|| {}))
}

fn message(addr: &str, args: Vec<OscType>) -> OscPacket {
    OscPacket::Message(OscMessage { addr: addr.into(), args })
}

fn bundle(content: Vec<OscPacket>) -> Vec<u8> {
    rosc::encoder::encode(&OscPacket::Bundle(OscBundle { timetag: (0, 1).into(), content })).unwrap()
}

#[test]
fn a_bundle_gives_the_last_value_of_each_name_and_drops_what_is_no_number() {
    let inbox = inbox();
    let content = vec![
        message("/glow", vec![OscType::Int(3)]),
        message("/wall/size", vec![OscType::Float(0.1), OscType::Double(2.0)]),
        message("/glow", vec![OscType::Bool(true)]),
        message("/nan", vec![OscType::Float(f32::NAN)]),
        message("/huge", vec![OscType::Double(1e300)]),
        message("/blob", vec![OscType::Blob(vec![1])]),
        message("/bare", vec![]),
    ];
    osc::deliver(&bundle(content), &inbox);

    let wanted = [("glow".into(), Node::numbers(&[1.0])), ("wall.size".into(), Node::numbers(&[0.1, 2.0]))];
    assert_eq!(inbox.take().values, wanted.into());
}

#[test]
fn a_flood_of_names_takes_bounded_room() {
    let inbox = inbox();
    (0..10_000).for_each(|index| osc::deliver(&bundle(vec![message(&format!("/n{index}"), vec![1.into()])]), &inbox));
    assert_eq!(inbox.take().values.len(), 4096);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_packet_gives_only_finite_numbers(changes in prop::collection::vec((0..200_usize, any::<u8>()), 1..4), length in 0..200_usize) {
        let arguments = vec![OscType::Float(0.5), OscType::Blob(vec![1, 2, 3]), OscType::Char('a'), "text".into()];
        let mut packet = bundle(vec![message("/a", arguments), message("/b/c", vec![OscType::Double(2.0), OscType::Long(3)])]);
        let count = packet.len();
        changes.into_iter().for_each(|(at, byte)| packet[at % count] = byte);
        packet.truncate(length);

        let inbox = inbox();
        osc::deliver(&packet, &inbox);
        for mut value in inbox.take().values.into_values() {
            value.visit(&mut |node| assert!(!matches!(node.kind, shaderkiln_scene::preset::Kind::Number(number) if !number.is_finite())));
        }
    }
}

#[test]
fn only_control_changes_turn_knobs_on_any_channel() {
    let inbox = inbox();
    let messages: [&[u8]; 6] =
        [&[0xb0, 21, 0], &[0xb7, 21, 127], &[0x90, 60, 100], &[0xb0, 22], &[0xf8], &[0xb0, 200, 1]];
    messages.into_iter().for_each(|message| inbox.add_midi(message));
    assert_eq!(inbox.take().knobs, [(21, 1.0)].into());
}

#[test]
fn a_port_alone_is_on_loopback() {
    let parsed = ["9000", "localhost:9", "0.0.0.0:9000", "[::1]:7", "0", "70000", "example.org:9"]
        .map(|text| parse_address(text).map(|address| address.to_string()).unwrap_or_default());
    assert_eq!(parsed, ["127.0.0.1:9000", "127.0.0.1:9", "0.0.0.0:9000", "[::1]:7", "", "", ""]);
}

#[test]
fn the_speaker_plays_on_without_a_gap_and_jumps_after_a_seek() {
    let sound = Arc::new(
        shaderkiln_scene::assets::sound::load(&files::reader(), "kiln:/assets/sounds/loop.ogg".as_ref()).unwrap(),
    );
    let mut clock = Clock::default();
    clock.set_duration(Some(2.0));
    let (mut place, rate) = (None, sound.rate);
    let mut play = |seconds: f64| {
        clock.stop_at(seconds);
        Playback { sound: sound.clone(), clock }.next(&mut place, 0.0, rate as usize / 50, rate)
    };

    // The clock is a little off each time, and starts again on the way.
    let heard = [play(1.97), play(1.985), play(0.02)].concat();
    assert!(
        heard
            == [
                sound.read(1.97, 3 * rate as usize / 100, rate, None),
                sound.read(0.0, 3 * rate as usize / 100, rate, None)
            ]
            .concat()
    );
    assert!(play(1.0) == sound.read(1.0, rate as usize / 50, rate, None));
    assert!(heard.iter().any(|sample| sample[0] != 0.0));
}
