//! The real window with a sound server of its own, a stand-in for a camera, OSC and a projector.

use std::net::UdpSocket;
use std::os::unix::fs::PermissionsExt;

use rosc::{OscMessage, OscPacket};

use crate::desk::*;
use crate::support::*;

/// Clicks the first banner's first button, which stands at `x` after its question, until that has had its effect.
fn allow(desk: &Desk, x: u32, has_effect: impl Fn() -> bool) {
    eventually(|| {
        desk.act(&format!("search --name Shaderkiln windowfocus mousemove {x} 45 sleep 0.5 click 1"));
        has_effect()
    });
}

#[cfg(feature = "devices")]
mod pulse_audio {
    use std::io::Read;
    use std::process::{Command, Stdio};

    use super::*;
    use crate::sound::{sine, synthesise};

    /// What is played into its one sink comes back as its microphone.
    fn server(dir: &Dir) -> Running {
        dir.write(".asoundrc", "pcm.!default { type pulse }\nctl.!default { type pulse }\n");
        let socket =
            format!("module-native-protocol-unix auth-anonymous=1 socket={}", dir.path("pulse-socket").display());

        let mut command = client(dir, Command::new("pulseaudio"));
        command.args([
            "-n",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "-L",
            "module-null-sink rate=48000",
            "-L",
            &socket,
        ]);
        let server = Running(command.stderr(Stdio::null()).spawn().expect("scripts/test installs PulseAudio"));
        eventually(|| client(dir, Command::new("pactl")).arg("info").output().unwrap().status.success());
        server
    }

    fn client(dir: &Dir, mut command: Command) -> Command {
        command.env("HOME", dir.path("")).env("XDG_RUNTIME_DIR", dir.path("")).env_remove("XDG_CONFIG_HOME");
        command.env("PULSE_SERVER", format!("unix:{}", dir.path("pulse-socket").display()));
        command
    }

    fn streams(dir: &Dir, kind: &str) -> usize {
        Ran::of(client(dir, Command::new("pactl")).args(["list", "short", kind])).out.lines().count()
    }

    #[test]
    fn a_file_is_heard_at_its_pitch_whenever_the_clock_runs() {
        let preset = "audio = 'a.flac'\nduration = 2\n[[pass]]\nshader = 'a.wgsl'";
        let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0, 1, 0")), ("a.toml", preset)]));
        synthesise(&dir, "0.5*sin(2*PI*1000*t)", 44_100, "a.flac");
        let _server = server(&dir);
        let _editor = desk.open(client(&dir, dir.command()), "a.toml");

        let mut recorder = client(&dir, Command::new("parec"));
        recorder.args(["--format=s16le", "--channels=1", "--rate=48000", "--latency-msec=50"]).stdout(Stdio::piped());
        let mut recorder = Running(recorder.spawn().unwrap());

        // A twentieth of a second has 50 waves, each of which rises through a quarter of full scale.
        let mut rises_and_peak = || {
            let mut bytes = [0; 4800];
            recorder.0.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
            let samples: Vec<i16> = bytes.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair)).collect();
            let rises = samples.windows(2).filter(|pair| pair[0] < 8192 && pair[1] >= 8192).count();
            (rises, *samples.iter().max().unwrap())
        };

        // Some streams begin with an error that passes, so many are started.
        for _ in 0..16 {
            eventually(|| matches!(rises_and_peak(), (50, 16_184..16_584)));
            desk.act("search --name Shaderkiln windowfocus key F5");
            eventually(|| streams(&dir, "sink-inputs") == 0);
            eventually(|| rises_and_peak() == (0, 0));
            desk.act("key F5");
        }
    }

    #[test]
    fn the_microphone_is_opened_only_after_a_yes_and_the_picture_outlives_it() {
        let body = "return vec4f(step(0.8, textureLoad(sound, vec2(100, 0), 0).r), 1, 0, 1);";
        let preset = "audio.input = 'microphone'\ntextures.sound.input = 'audio'\n[[pass]]\nshader = 'a.wgsl'";
        let shader = fragment("@group(0) @binding(0) var sound: texture_2d<f32>;", "", body);
        let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader), ("a.toml", preset)]));
        synthesise(&dir, &sine(0.1, 100), 44_100, "-af aloop=60:88200 a.wav");

        let server = server(&dir);
        let _editor = desk.open(client(&dir, dir.command()), "a.toml");
        let _player =
            Running(client(&dir, Command::new("paplay")).arg(dir.path("a.wav")).stderr(Stdio::null()).spawn().unwrap());
        eventually(|| desk.shows_banner() && desk.shows([0, 255, 0]));
        assert_eq!(streams(&dir, "source-outputs"), 0);

        allow(&desk, 330, || streams(&dir, "source-outputs") == 1);
        eventually(|| desk.shows([255, 255, 0]));
        drop(server);
        eventually(|| desk.shows([0, 255, 0]));
    }
}

#[test]
fn the_banner_of_a_missing_speaker_stays_through_a_pause_and_goes_with_mute() {
    let preset = "audio = 'kiln:/assets/sounds/loop.ogg'\n[[pass]]\nshader = 'a.wgsl'";
    let (desk, dir) =
        (Desk::new(), Dir::with(&[("a.wgsl", &shader("0, 1, 0")), ("a.toml", preset), ("alsa.conf", "")]));
    let mut command = dir.command();
    command.env("ALSA_CONFIG_PATH", dir.path("alsa.conf")).stderr(std::process::Stdio::null());
    let _editor = desk.open(command, "a.toml");

    eventually(|| desk.shows_banner() && desk.shows([0, 255, 0]));
    for _ in 0..2 {
        desk.act("search --name Shaderkiln windowfocus key F5");
        desk.await_answer([0, 255, 0]);
        assert!(desk.shows_banner());
    }

    desk.act("key ctrl+m");
    eventually(|| !desk.shows_banner());
}

#[test]
fn the_camera_is_opened_only_after_a_yes_and_the_picture_outlives_it() {
    let shader = fragment(
        "@group(0) @binding(0) var me: texture_2d<f32>;",
        "",
        "return vec4f(f32(textureDimensions(me).x == 6), 0, 1, 1);",
    );
    let preset = "textures.me.input = 'camera'\n[[pass]]\nshader = 'a.wgsl'";
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader), ("a.toml", preset)]));

    // The real ffmpeg, with a test picture in place of the device.
    let script = r#"#!/bin/sh
        case "$*" in *v4l2*) echo "$$ $*" > filming ;; esac
        for word; do shift; case $word in v4l2) set -- "$@" lavfi -re ;; /dev/stand-in) set -- "$@" color=s=6x4 ;; *) set -- "$@" "$word" ;; esac; done
        PATH=$USUAL_PATH exec ffmpeg "$@""#;
    dir.write("bin/ffmpeg", script);
    std::fs::set_permissions(dir.path("bin/ffmpeg"), PermissionsExt::from_mode(0o755)).unwrap();

    let mut command = dir.command();
    command
        .env("USUAL_PATH", std::env::var("PATH").unwrap())
        .env("PATH", dir.path("bin"))
        .env("SHADERKILN_CAMERA", "/dev/stand-in");
    let _editor = desk.open(command, "a.toml");
    eventually(|| desk.shows_banner() && desk.shows([0, 0, 255]));
    assert!(!dir.path("filming").exists());

    allow(&desk, 425, || desk.shows([255, 0, 255]));
    let filming = dir.read("filming");
    assert!(filming.contains(" -f v4l2 -i /dev/stand-in "));

    let unplug = format!("kill -9 {}", filming.split(' ').next().unwrap());
    assert_eq!(Ran::of(&mut dir.shell(&unplug)).status, 0);
    eventually(|| desk.shows([0, 0, 255]));
}

#[test]
fn osc_sets_a_control_over_loopback_through_bad_packets_and_a_flood() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", TINT)]));
    let port = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let mut command = dir.command();
    command.args(["--osc", &port.to_string()]);
    let editor = desk.open(command, "a.wgsl");

    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let send = |bytes: &[u8]| drop(socket.send_to(bytes, ("127.0.0.1", port)));
    let message = |addr: String, numbers: [f32; 3]| {
        rosc::encoder::encode(&OscPacket::Message(OscMessage { addr, args: numbers.map(Into::into).into() })).unwrap()
    };
    // A packet can be lost, so it is sent until it shows.
    let set_tint = |color: [u8; 3]| {
        eventually(|| {
            send(&message("/tint".into(), color.map(|part| f32::from(part) / 255.0)));
            desk.shows(color)
        });
    };
    set_tint([255, 0, 255]);

    let listening = std::fs::read_to_string(format!("/proc/{}/net/udp", editor.0.id())).unwrap();
    assert!(
        listening.contains(&format!("0100007F:{port:04X}")) && !listening.contains(&format!("00000000:{port:04X}"))
    );

    let wrap = |inner: Vec<u8>, _| [&b"#bundle\0"[..], &[0; 8], &(inner.len() as u32).to_be_bytes(), &inner].concat();
    let bundles = (0..3200).fold(message("/deep".into(), [0.0; 3]), wrap);
    let arrays = [&b"/a\0\0,"[..], &[b'['; 30_001], &[b']'; 30_001], &[0]].concat();
    for packet in [bundles, arrays, b"/tint".to_vec(), vec![255; 999], Vec::new()] {
        send(&packet);
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    (0..50_000).for_each(|index| send(&message(format!("/junk{index}"), [0.0; 3])));
    set_tint([0, 255, 255]);
}

#[test]
fn the_projector_has_the_picture_alone_at_its_own_size() {
    let head = "@group(0) @binding(0) var<uniform> resolution: vec2f;";
    let shader = fragment(head, "", "return vec4f(f32(all(resolution == vec2(960, 540))), 1, 0, 1);");
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader)]));
    let _editor = desk.open(dir.command(), "a.wgsl");
    eventually(|| desk.shows([0, 255, 0]));

    // With no window manager, it lies over the editor's top left.
    desk.act("search --name Shaderkiln windowfocus key shift+F11");
    eventually(|| desk.pixels([0, 0], [960, 540]).chunks(4).all(|pixel| pixel[..3] == [0, 255, 255]));

    desk.act("search --name Shaderkiln.picture windowfocus sleep 0.5 key Escape");
    eventually(|| desk.shows([0, 255, 0]));
}
