use std::path::Path;

use proptest::prelude::*;
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{SourceFile, embedded};
use shaderkiln_testing::seeded;

use super::*;

fn sources() -> Vec<SourceFile> {
    let mut all: Vec<SourceFile> = embedded::preset_names(shaderkiln_testing::files().system())
        .iter()
        .map(|name| shaderkiln_testing::files().text(&embedded::preset_path(name)).unwrap())
        .collect();
    all.push(SourceFile::new("/v1/every-key.toml", include_str!("../../../../tests/frozen/v1/every-key.toml")));
    all.push(SourceFile::new("/v1/motion.toml", include_str!("../../../../tests/frozen/v1-motion/every-key.toml")));
    all.reverse();
    all
}

fn edit(preset: &mut Preset, kind: usize, pick: usize) {
    let (at, number) = (pick % preset.passes.len(), pick as f64 / 8.0);
    let pass = &mut preset.passes[at];
    match kind {
        0 => preset.values.set(["a.b", "look.tint", "c[1]"][pick % 3], Node::numbers(&[number, 1.0])),
        1 => pass.values.retain(|_| false),
        2 => pass.state.cull = Cull::ALL[pick % 4],
        3 => pass.state.blend = BlendPreset::ALL[pick % 5].into(),
        4 => pass.state.blend.alpha.src = Factor::ALL[pick % 19],
        5 => pass.objects.push(Object { position: [number; 3], ..Object::default() }),
        6 => pass.objects.truncate(1),
        7 => preset.camera.orbit(number, 0.1),
        8 => preset.passes.swap(0, at),
        9 => preset.insert_pass(at, preset.passes[0].clone()),
        10 if at > 0 => preset.remove_pass(at),
        11 => preset.texture_mut(at, "base_color").wrap = Some(Wrap::ALL[pick % 3]),
        12 => preset.rename_pass(at, "a \"b\".c"),
        13 => preset
            .drives
            .change_keys(["hue", "a.b", "camera.position"][pick % 3], |keys| keys.set(number, Node::numbers(&[1.0]))),
        14 => pass.drives.set("a.b", Drive::Audio(Band::ALL[pick % 4], None)),
        15 => preset.drives.set(
            ["hue", "glow"][pick % 2],
            Drive::Midi(pick as u8, Some([0.0, number].map(|end| Node::numbers(&[end])))),
        ),
        16 => preset.drives.change_keys("hue", |keys| keys.set_ease(2.0, Ease::ALL[pick % 3])),
        17 => preset.drives.retain(|name| name.len() % 2 == pick % 2),
        18 => preset.duration = (pick > 20).then_some(number),
        19 => preset.audio = [None, Some(Audio::Microphone), Some(Audio::File("/v1/a.wav".into()))][pick % 3].clone(),
        20 => *preset.texture_mut(at, "sound") = Texture::from_input(Input::ALL[pick % 5]),
        _ => drop(preset.targets.insert(format!("t{pick}"), Target::default())),
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_edits_are_patched_into_the_text_and_read_back(which in prop_oneof![0..1_usize, 0..25_usize], edits in prop::collection::vec((0..22_usize, 0..60_usize), 0..6), stores: bool) {
        let file = &sources()[which];
        let base = Preset::parse(file).unwrap();
        let mut preset = base.clone();
        edits.iter().for_each(|&(kind, pick)| edit(&mut preset, kind, pick));
        if stores {
            let stored = preset.storing_variant("mine", &base);
            prop_assert_eq!(&Preset { variants: preset.variants.clone(), ..stored.with_variant("mine").unwrap() }, &preset);
            preset = stored;
        }
        let patched = toml::patched(file, &preset, &file.path).unwrap();
        prop_assert!(preset != base || patched == *file.text);
        for text in [patched, rewrite(None, &preset, &file.path)] {
            prop_assert!(Preset::parse(&SourceFile::new(&file.path, text.as_str())) == Ok(preset.clone()), "{}", text);
        }
    }
}

#[test]
fn a_changed_value_changes_only_its_line_and_paths_follow_the_file() {
    let text = "# mine\n[values]\nwall.size =  [0.30,1]  # why\ngone = 2\n\n[[pass]]\nshader = './a.wgsl'\nstate = { cull = 'BACK' }";
    let file = SourceFile::new("/art/p.toml", text);
    let mut preset = Preset::parse(&file).unwrap();
    preset.values.set("wall.size", Node::numbers(&[0.3, 2.0]));
    assert_eq!(rewrite(Some(&file), &preset, &file.path), text.replace(",1]", ",2]"));
    assert!(rewrite(Some(&file), &preset, Path::new("/art/out/p.toml")).contains("shader = \"../a.wgsl\""));
}

#[test]
fn a_drive_follows_its_uniform_to_a_new_name_and_the_camera_keeps_its_own() {
    let text =
        "[drive]\n'light.position'.midi = 1\n'camera.position'.keys = [[0, [0, 0, 1]]]\n[[pass]]\nshader = 'a.wgsl'";
    let renamed = Preset::parse(&SourceFile::new("p.toml", text)).unwrap().with_name_changed("position", "place");
    assert_eq!(renamed.drives.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["light.place", "camera.position"]);
}

#[test]
fn the_docs_list_every_key() {
    let keys = [
        Preset::KEYS,
        Output::KEYS,
        Camera::KEYS,
        Pass::KEYS,
        Object::KEYS,
        State::KEYS,
        Texture::KEYS,
        Target::KEYS,
        Drive::KEYS,
        state::Stencil::KEYS,
    ];
    keys.concat()
        .iter()
        .for_each(|key| assert!(include_str!("../../../../docs/presets.md").contains(&format!("`{key}`")), "{key}"));
}
