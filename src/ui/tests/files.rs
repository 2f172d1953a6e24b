use super::*;

#[test]
fn a_broken_or_endless_save_keeps_the_last_picture_and_values_survive() {
    let mut rig = Rig::with(&[("a.wgsl", "broken")]);
    assert!(rig.has("a.wgsl:1:1"));
    rig.write("a.wgsl", SHADER);
    rig.until(|rig| rig.pixel() == [25, 0, 50] && rig.has("Lit") && !rig.has("a.wgsl:"));
    rig.click("Lit");
    for (fault, location) in
        [("let é = nope;", "a.wgsl:8:13"), ("for (var i = 0.0; i < 1.0; i += 0.0) {}", "a.wgsl:8:5")]
    {
        rig.write("a.wgsl", &SHADER.replace("let twice", &format!("{fault} let twice")));
        rig.until(|rig| rig.has(location));
        assert_eq!(rig.pixel(), [25, 100, 50]);
    }
    rig.settle();
    rig.ui.get_by_label_contains("a.wgsl:8:5").click();
    rig.settle();
    assert_eq!(rig.buffer().line_of(rig.buffer().cursor), 7);
    rig.write("a.wgsl", "@fragment fn m() -> @location(0) vec4f { return vec4f(); }");
    rig.until(|rig| rig.pixel() == [0; 3]);
    rig.write("a.wgsl", &SHADER.replace("struct U {", "struct U { first: vec4f,").replace("0.25", "0.75"));
    rig.until(|rig| rig.pixel() == [75, 100, 50]);
}

#[test]
fn presets_imports_and_images_reload_and_a_shader_save_rereads_no_asset() {
    let main = "import package::lib::k;\n@group(0) @binding(0) var t: texture_2d<f32>; // @file(t.png)\n@group(0) @binding(1) var<uniform> b: f32;\n@fragment fn m() -> @location(0) vec4f { return vec4f(k, textureLoad(t, vec2(0), 0).g, b, 1); }";
    for watching in [Watching::EventsAndPolling, Watching::PollingOnly] {
        let dir = Arc::new(tempfile::tempdir().unwrap());
        let file = dir.path().join("p.toml");
        std::fs::write(&file, "[[pass]]\nshader = 'sub/a.wgsl'").unwrap();
        let mut rig = Rig::launch(dir, Launch { file: Some(file), watching, ..Launch::default() });
        for (k, green) in [(1, 0), (0, 255)] {
            let _ = std::fs::remove_dir_all(rig.path("sub"));
            std::fs::create_dir(rig.path("sub")).unwrap();
            rig.write("sub/a.wgsl", main);
            rig.write("sub/lib.wgsl", &format!("const k = {k}.0;"));
            image::RgbImage::from_pixel(1, 1, [green; 3].into()).save(rig.path("sub/t.png")).unwrap();
            rig.until(|rig| rig.pixel() == [100 * k, i32::from(green) * 100 / 255, 50]);
        }
        std::thread::sleep(Duration::from_millis(500));
        rig.settle();
        let work = rig.editor().live.status().work;
        rig.write("sub/lib.wgsl", "const k = 0.5;");
        rig.write("p.toml", "[[pass]]\nshader = 'sub/a.wgsl'\nvalues.b = 1");
        rig.until(|rig| rig.pixel() == [50, 100, 100]);
        let now = rig.editor().live.status().work;
        assert_eq!((now.asset_reads, now.uploads), (work.asset_reads, work.uploads));
        rig.write("sub/t.png", "no image");
        rig.until(|rig| rig.has("t.png:"));
        assert_eq!(rig.pixel(), [50, 100, 100]);
    }
}

#[test]
fn neither_side_of_a_conflict_is_lost_and_leaving_asks() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.select("0.5");
    rig.type_text("1.0");
    let theirs = SHADER.replace("0.5", "0.0");
    rig.write("a.wgsl", &theirs);
    rig.until(|rig| rig.has("Keep mine"));
    rig.key(Modifiers::COMMAND, Key::S);
    rig.click("OK");
    rig.click("Compare them");
    assert!(rig.has("+const K = 0.0;") && rig.read("a.wgsl") == theirs);
    rig.click("Take the disk's");
    assert_eq!(rig.pixel()[2], 0);
    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.pixel()[2], 100);
    rig.command("revert");
    assert_eq!(rig.pixel()[2], 0);
    rig.key(Modifiers::COMMAND, Key::Z);
    rig.key(Modifiers::COMMAND, Key::N);
    rig.click("Save changes");
    assert!(rig.read("a.wgsl").contains("K = 1.0") && rig.has("Rings"));
}

#[test]
fn work_is_offered_after_a_crash_and_a_deadly_shader_opens_paused() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.click("Lit");
    rig.select("0.5");
    rig.type_text("1.0");
    rig.until(|rig| {
        std::fs::read_to_string(&rig.editor().live.journal().path).is_ok_and(|text| text.contains("K = 1.0"))
    });
    rig.editor().live.journal().begin(crate::document::Activity::Drawing);
    let mut rig = rig.start_again();
    rig.click("Restore");
    assert_eq!(rig.editor().live.status().work.frames, 0);
    rig.click("Draw it");
    assert!(rig.pixel() == [25, 100, 100] && rig.has("Unsaved"));
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions_and_a_failure_keeps_everything() {
    use std::os::unix::fs::PermissionsExt;
    let mut rig = Rig::with(&[("p.toml", "[[pass]]\nshader = 'link.wgsl'"), ("real.wgsl", SHADER)]);
    std::os::unix::fs::symlink("real.wgsl", rig.path("link.wgsl")).unwrap();
    rig.until(|rig| rig.has("Level"));
    rig.click("Lit");
    rig.select("0.5");
    rig.type_text("1.0");
    for (mode, is_written) in [(0o440, false), (0o640, true)] {
        std::fs::set_permissions(rig.path("real.wgsl"), std::fs::Permissions::from_mode(mode)).unwrap();
        rig.key(Modifiers::COMMAND, Key::S);
        assert_eq!(
            [
                rig.read("real.wgsl").contains("K = 1.0"),
                rig.read("p.toml").contains("lit"),
                !rig.has("Unsaved"),
                !rig.has("read-only")
            ],
            [is_written; 4]
        );
        assert!(
            rig.path("link.wgsl").is_symlink()
                && rig.path("real.wgsl").metadata().unwrap().permissions().mode() & 0o777 == mode
        );
        rig.key(Modifiers::NONE, Key::Escape);
    }
}

#[test]
fn a_shader_that_is_only_slow_is_drawn_smaller_and_says_so() {
    // It reads the pointer, so it is no still that would end up at full size.
    let slow = "@group(0) @binding(0) var<uniform> mouse: vec2f;\n@fragment fn m(@location(0) uv: vec2f) -> @location(0) vec4f { var x = uv.x + mouse.x; for (var i = 0; i < 20000; i++) { x = sin(x + uv.y); } return vec4f(x); }";
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.command("full size");
    rig.write("a.wgsl", slow);
    rig.until(|rig| !rig.has("Level") && rig.editor().live.is_settled());
    rig.settle();
    // Only a software renderer is sure to find this slow.
    let is_software = rig.editor().live.gpu().adapter.get_info().device_type == wgpu::DeviceType::Cpu;
    assert!(rig.picture(0).len() > 1 && (rig.has("is slow") || !is_software));
}

#[test]
fn a_frame_that_would_take_hours_says_so_and_gives_way_to_the_next_edit() {
    let compute = "@group(0) @binding(0) var<storage, read_write> sums: array<f32, 4>;\n@compute @workgroup_size(64) fn c(@builtin(global_invocation_id) id: vec3u) { var x = f32(id.x); for (var i = 0; i < 40000; i++) { x = sin(x); } sums[id.y % 4] = x; }";
    let plain = |level: &str| format!("[[pass]]\nshader = 'a.wgsl'\nvalues.level = {level}\n");
    let mut rig = Rig::with(&[("p.toml", &plain("0")), ("a.wgsl", SHADER), ("c.wgsl", compute)]);
    let hours = [
        "instances = 10000000",
        "[[pass]]\nshader = 'a.wgsl'\nmesh = 'teapot'\ninstances = 10000000",
        "[[pass]]\nshader = 'c.wgsl'\nworkgroups = [2000, 2000]",
    ];
    for (level, rest) in (0..).zip(hours) {
        rig.write("p.toml", &(plain(&format!("0.{level}")) + rest));
        rig.until(|rig| rig.has("slow to draw"));
        assert_eq!(rig.pixel()[0], 10 * level);
        rig.write("p.toml", &plain(&format!("0.{}", level + 1)));
        rig.until(|rig| rig.pixel()[0] == 10 * (level + 1) && !rig.has("slow to draw"));
    }
}

#[test]
fn the_frozen_version_1_settings_and_journal_open_whole() {
    let dir = Arc::new(tempfile::tempdir().unwrap());
    let placed = |text: &str| text.replace("FOLDER", &dir.path().display().to_string().replace('\\', "/"));
    let settings = placed(include_str!("../../../tests/frozen/v1/settings.json"));
    let journal = placed(include_str!("../../../tests/frozen/v1/journal.json"));
    for (name, text) in
        [("home/settings.json", &*settings), ("home/journal/1-1.json", &journal), ("a.wgsl", "// As it was saved.\n")]
    {
        shaderkiln_base::write::atomically(&dir.path().join(name), text.as_bytes()).unwrap();
    }
    let mut rig = Rig::launch(dir, Launch::default());
    let (frozen, kept): (serde_json::Value, _) =
        (serde_json::from_str(&settings).unwrap(), serde_json::to_value(&rig.editor().state.settings).unwrap());
    frozen.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&kept[key], value));
    rig.click("Restore");
    assert!(rig.pixel() == [25, 100, 0] && rig.has("Unsaved") && !rig.has("Keep mine"));
}

#[test]
fn a_bevy_shader_follows_its_module_and_offers_only_its_own_flags() {
    let main = "#import bevy_sprite::mesh2d_vertex_output::VertexOutput\n#import game::tint::red
        @fragment fn fragment(in: VertexOutput) -> @location(0) vec4f {\nvar color = vec4f(red, 0, 0, 1);
        #ifdef VERTEX_UVS\ncolor.g = 1;\n#endif\n#ifdef BLUE\ncolor.b = 1;\n#endif\nreturn color; }";
    let module = |red: f32| format!("#define_import_path game::tint\nconst red = {red:?};");
    let mut rig = Rig::with(&[("a.wgsl", main), ("any.wgsl", &module(0.25))]);
    assert!(rig.pixel() == [25, 100, 0] && !rig.has("Vertex uvs"));

    rig.click("Blue");
    assert_eq!(rig.pixel(), [25, 100, 100]);
    rig.write("any.wgsl", &module(0.75));
    rig.until(|rig| rig.pixel() == [75, 100, 100]);
}
