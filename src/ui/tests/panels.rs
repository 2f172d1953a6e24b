use super::*;

#[test]
fn a_slider_and_a_toggle_are_saved_and_come_back_as_the_same_pixels() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    let work = |rig: &Rig| (rig.editor().live.status().work.builds, rig.editor().live.gpu().resources_made());
    let before = work(&rig);
    rig.drag(rig.middle_of("Level"), 30.0);
    assert!(work(&rig) == before && rig.pixel()[0] > 60);
    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.pixel(), [25, 0, 50]);
    rig.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    rig.click("Lit");
    rig.click("Pipeline");
    rig.click("Write B");
    let seen = work(&rig);
    rig.click("Write B");
    rig.click("Write B");
    assert!(work(&rig) == seen && rig.has("Unsaved"));
    let frames = rig.editor().live.status().work.frames;
    rig.ui.hover_at(rig.middle_of("Cull back"));
    rig.settle();
    assert_eq!(rig.editor().live.status().work.frames, frames);
    rig.key(Modifiers::COMMAND, Key::S);
    assert!(!rig.has("Unsaved") && rig.pixel()[1..] == [100, 3]);
    let (pixels, dir) = (rig.picture(0), rig.dir.clone());
    drop(rig);
    assert!(Rig::launch(dir, Launch::default()).picture(0) == pixels);
}

#[test]
fn variants_are_stored_compared_and_mended_by_toggles() {
    let mut rig = Rig::with(&[]);
    rig.click("Windows");
    rig.command("my editor");
    assert!(rig.has("Save a copy first"));
    rig.click("OK");
    let sorted = rig.picture(0);
    rig.click("Unsorted");
    let unsorted = rig.picture(0);
    rig.click("A|B");
    rig.click("Pipeline");
    rig.click("Order");
    rig.click("Order far-to-near");
    assert_eq!([unsorted.len(), rig.picture(0).len(), rig.picture(1).len()], [sorted.len(); 3]);
    assert_eq!([unsorted != sorted, rig.picture(0) == sorted, rig.picture(1) == unsorted], [true; 3]);
    rig.drag(rig.middle_of("Wipe"), 60.0);
    assert!(rig.editor().state.viewport.wipe > 0.55);
    rig.click("Cull both");
    rig.click("Store these settings as a variant");
    rig.answer("bare");
    let bare = rig.picture(0);
    rig.click("Base");
    assert!(bare != sorted && rig.picture(0) == sorted);
    rig.key(Modifiers::COMMAND, Key::S);
    rig.answer(&rig.path("mine.toml").display().to_string());
    assert!(
        rig.read("mine.toml").contains("pass.panes.state.cull = \"both\"")
            && rig.path("pane.png").exists()
            && rig.picture(0) == sorted
    );
    rig.key(Modifiers::COMMAND, Key::Z);
    assert!(rig.picture(0) == bare && rig.editor().state.draft.preset.passes[2].shader == rig.path("windows.wgsl"));
}

#[test]
fn a_template_gets_a_light_a_texture_an_outline_and_a_model() {
    let mut rig = Rig::with(&[]);
    rig.click("New lit mesh");
    let mut last = rig.picture(0);
    let mut changes =
        |rig: &mut Rig, what: &str| assert!(std::mem::replace(&mut last, rig.picture(0)) != last, "{what}");
    rig.click("Add light");
    rig.click("Point");
    changes(&mut rig, "light");
    rig.drag(rig.middle_of("Lights 1 position handle"), 80.0);
    changes(&mut rig, "handle");
    image::RgbImage::from_pixel(2, 2, [0, 255, 0].into()).save(rig.path("t.png")).unwrap();
    rig.drop_file("t.png");
    changes(&mut rig, "texture");
    rig.drag(rig.middle_of("Viewport"), 50.0);
    changes(&mut rig, "orbit");
    rig.click("Scene");
    rig.click("Add pass");
    rig.ui.get_by_label_contains("Cel shading").click();
    rig.settle();
    rig.click("Add outline");
    changes(&mut rig, "outline");
    rig.click("Add object");
    changes(&mut rig, "object");
    rig.click("Remove pass");
    rig.write("m.obj", "v 900 0 0\nv 990 0 0\nv 950 90 0\nf 1 2 3");
    rig.drop_file("m.obj");
    assert!(rig.picture(0).iter().filter(|pixel| pixel[1] > 0.2).count() > 10_000);
    for view in ["Wireframe", "Normals", "Depth", "Overdraw"] {
        rig.click("View mode");
        rig.click(view);
        changes(&mut rig, view);
    }
}

#[test]
fn time_rewiring_flying_and_feedback() {
    let shader = SHADER.replace("K, 1.0", "textureLoad(last, vec2(0), 0).b + 0.01, 1.0")
        + "@group(0) @binding(1) var last: texture_2d<f32>;\n@group(0) @binding(2) var<uniform> view: mat4x4f;";
    let preset = "[target.last]\n[[pass]]\nshader = 'a.wgsl'\ntarget = 'last'\n[[pass]]\nshader = 'a.wgsl'\n[[pass]]\nshader = 'kiln:/shaders/blend-lab.wgsl'";
    let mut rig = Rig::with(&[("p.toml", preset), ("a.wgsl", &shader)]);
    rig.until(|rig| rig.pixel()[2] > 12);
    rig.click("Pause");
    let (grown, time) = (rig.pixel()[2], rig.editor().state.request.clock.seconds());
    rig.write("a.wgsl", &shader.replace("0.25", "0.75"));
    rig.until(|rig| rig.pixel()[0] == 75);
    assert!(rig.pixel()[2] >= grown && rig.editor().state.request.clock.seconds() == time);
    rig.click("Restart");
    assert_eq!(rig.pixel()[2], 2);
    rig.ui.get_all_by_value("Level").next().unwrap().click_secondary();
    rig.settle();
    rig.ui.get_by_label_contains("Feed from").click();
    rig.settle();
    rig.click("time");
    assert_eq!(rig.pixel()[0], 0);
    rig.click("Fly");
    for (focus, moves) in [("Filter controls", false), ("Viewport", true)] {
        rig.click(focus);
        rig.ui.key_down(Key::W);
        rig.settle();
        rig.ui.key_up(Key::W);
        assert_eq!(rig.editor().state.draft.preset.camera.position.is_some(), moves);
    }
    rig.click("Scene");
    assert!(rig.has("Picture of last"));
}

#[test]
fn the_filter_panes_theme_statistics_and_export_work() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.click("Filter controls");
    rig.type_text("lev");
    assert!(rig.has("Level") && !rig.has("Lit"));
    rig.click("Stats");
    assert!(rig.ui.query_by_value(&rig.picture(0).len().to_string()).is_some());
    rig.click("File");
    rig.ui.get_by_label_contains("Copy as").click();
    rig.settle();
    rig.ui.get_by_label("hlsl").click();
    let is_hlsl = |command: &egui::OutputCommand| matches!(command, egui::OutputCommand::CopyText(text) if text.contains("SV_Target0"));
    rig.until(|rig| rig.ui.output().platform_output.commands.iter().any(is_hlsl));
    rig.command("export");
    rig.click("Export…");
    rig.answer(&rig.path("out.png").display().to_string());
    rig.until(|rig| rig.has("Exported"));
    assert_eq!(image::open(rig.path("out.png")).unwrap().into_rgb8()[(1279, 719)].0, [137, 0, 188]);
    let width = rig.editor().state.request.size[0];
    rig.ui.input_mut().viewports.values_mut().for_each(|viewport| viewport.native_pixels_per_point = Some(2.0));
    rig.settle();
    assert!(rig.editor().state.request.size[0].abs_diff(2 * width) <= 2);
    ["light theme", "larger", "code pane", "full-screen view"].into_iter().for_each(|words| rig.command(words));
    assert!(!rig.has("Controls"));
    let again = Rig::launch(rig.dir.clone(), Launch::default());
    assert!(
        !again.ui.ctx.global_style().visuals.dark_mode
            && !again.has("Code")
            && again.editor().state.settings.font_size == 13.0
    );
}

#[test]
fn a_flag_is_a_checkbox_that_stays_while_its_branch_is_broken_and_is_saved() {
    let shader = SHADER
        .replace("const K = 0.5;", "@if(USE_BLUE) const K = 1.0;\n@else const K = 0.5;\n@if(BROKEN) const B = C;");
    let mut rig = Rig::with(&[("a.wesl", &shader)]);
    rig.click("Use blue");
    assert_eq!(rig.pixel(), [25, 0, 100]);

    rig.click("Broken");
    assert!(rig.has("a.wesl:8:23") && rig.pixel() == [25, 0, 100]);
    rig.click("Broken");
    assert!(!rig.has("a.wesl:8:23"));

    rig.key(Modifiers::COMMAND, Key::S);
    let (pixels, dir) = (rig.picture(0), rig.dir.clone());
    assert!(rig.read("a.toml").contains("USE_BLUE = true"));
    drop(rig);
    assert!(Rig::launch(dir, Launch::default()).picture(0) == pixels);
}

#[test]
fn panes_give_way_to_the_picture_and_come_back_to_where_they_were_dragged() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.drag(egui::pos2(438.0, 400.0), 62.0);
    rig.drag(egui::pos2(1280.0 - 314.0, 400.0), -42.0);

    let mut picture_width_in = |window_width: f32| {
        rig.ui.set_size(egui::vec2(window_width, 720.0));
        rig.settle();
        rig.editor().state.request.size[0]
    };
    assert_eq!([1280.0, 900.0, 1280.0].map(&mut picture_width_in), [424, 260, 424]);

    picture_width_in(100.0);
    assert_eq!(picture_width_in(1280.0), 424);
}
