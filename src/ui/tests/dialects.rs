use egui::{Event, PointerButton, vec2};

use super::*;

const GLSL: &str = "#include \"lib.glsl\"\n#define K 0.5\nuniform float level; // @range(0, 1) @default(0.25)\nuniform bool lit;\nvoid main() {\n    float twice = level * 2.0;\n    gl_FragColor = vec4(level, green(), K, lit);\n}\n";

fn with_glsl() -> Rig {
    Rig::with(&[("a.frag", GLSL), ("lib.glsl", "\nfloat green() { return 0.75; }")])
}

fn export(red: &str) -> String {
    let tab = |body: &str| format!("void mainImage(out vec4 c, vec2 p) {{ c = {body}; }}");
    let input = serde_json::json!({ "channel": 0, "type": "buffer", "id": 257 });
    serde_json::json!({ "renderpass": [
        { "type": "image", "code": tab("texture(iChannel0, vec2(0))"), "inputs": [input] },
        { "type": "buffer", "code": tab("vec4(RED, 0, 0, 1)"), "outputs": [{ "id": 257 }] },
        { "type": "buffer", "code": tab("vec4(0, 1, 0, 1)"), "outputs": [{ "id": 258 }] },
        { "type": "common", "code": format!("#define RED {red}") },
    ]})
    .to_string()
}

#[test]
fn glsl_follows_its_include_and_has_completion_definitions_values_and_defaults() {
    let mut rig = with_glsl();
    assert_eq!(rig.pixel(), [25, 75, 50]);
    rig.write("lib.glsl", "\nfloat green() { return 1.0; }");
    rig.until(|rig| rig.pixel() == [25, 100, 50]);

    rig.select("level * 2.0");
    rig.answer("inversesq");
    rig.answer("(lev");
    rig.type_text(") / 5.0");
    assert!(rig.buffer().text.contains("float twice = inversesqrt(level) / 5.0;"), "{}", rig.buffer().text);

    rig.select("twice");
    rig.key(Modifiers::COMMAND, Key::D);
    assert_eq!(rig.pixel(), [40; 3]);
    rig.click("Done");

    rig.click("Lit");
    rig.command("write values");
    assert!(rig.buffer().text.contains("uniform bool lit; // @default(0)\n"), "{}", rig.buffer().text);

    rig.select("green");
    rig.key(Modifiers::NONE, Key::F12);
    assert_eq!((&*rig.buffer().text, rig.buffer().cursor), ("\nfloat green() { return 1.0; }", 7));
}

#[test]
fn scrubbing_a_macro_compiles_once() {
    let mut rig = with_glsl();
    let number = rig.ui.get_by_label("Code").rect().min + vec2(36.5 + 7.2 * 11.5, 6.0 + 17.0 * 1.5);
    let pipelines = rig.editor().live.status().work.pipelines;

    rig.ui.event(Event::ModifiersChanged(Modifiers::ALT));
    rig.ui.hover_at(number);
    rig.ui.event(Event::PointerButton {
        pos: number,
        button: PointerButton::Primary,
        pressed: true,
        modifiers: Modifiers::ALT,
    });
    for step in [-10, -30] {
        rig.ui.hover_at(number + vec2(step as f32, 0.0));
        rig.settle();
        assert_eq!((rig.pixel()[2], rig.editor().live.status().work.pipelines), (50 + step, pipelines + 1));
    }

    rig.ui.drop_at(number - vec2(30.0, 0.0));
    rig.settle();
    assert!(rig.buffer().text.contains("#define K 0.20\n") && rig.pixel()[2] == 20);
}

#[test]
fn shadertoys_mouse_moves_only_while_the_button_is_down() {
    let tab =
        "void mainImage(out vec4 c, vec2 p) { c = vec4(iMouse.y / iResolution.y, iMouse.z > 0., iMouse.w > 0., 1); }";
    let mut rig = Rig::with(&[("a.glsl", tab)]);
    let area = rig.ui.get_by_label("Viewport").rect();
    let at = |height: f32| area.lerp_inside(vec2(0.5, 1.0 - height));

    rig.ui.hover_at(at(0.5));
    rig.settle();
    assert_eq!(rig.pixel(), [0, 0, 0]);

    rig.ui.drag_at(at(0.5));
    rig.settle();
    assert_eq!(rig.pixel(), [50, 100, 100]);

    rig.ui.hover_at(at(0.8));
    rig.settle();
    assert_eq!(rig.pixel(), [80, 100, 0]);

    rig.ui.drop_at(at(0.8));
    rig.settle();
    rig.ui.hover_at(at(0.2));
    rig.settle();
    assert_eq!(rig.pixel(), [80, 0, 0]);
}

#[test]
fn an_export_reloads_is_rewired_and_edited_and_saves_as_tabs_without_being_touched() {
    let mut rig = Rig::with(&[("sea.json", &export("0.25"))]);
    assert_eq!(rig.pixel(), [25, 0, 0]);
    assert!(rig.buffer().text.starts_with("void") && rig.buffer().text.contains("iChannel0"));
    rig.write("sea.json", &export("0.75"));
    rig.until(|rig| rig.pixel() == [75, 0, 0]);

    rig.click("iChannel0 image");
    rig.click("Target buffer_b");
    rig.select("vec2(0))");
    rig.type_text("vec2(0)) * 0.4");
    assert_eq!(rig.pixel(), [0, 40, 0]);

    rig.key(Modifiers::COMMAND, Key::S);
    rig.key(Modifiers::NONE, Key::Enter);
    assert!(!rig.editor().live.document().has_unsaved_work() && rig.read("sea.json") == export("0.75"));
    assert_eq!(rig.read("sea-Common.glsl"), "#define RED 0.75");

    std::fs::remove_file(rig.path("sea.json")).unwrap();
    rig.drop_file("sea.toml");
    assert_eq!(rig.pixel(), [0, 40, 0]);
}

#[test]
fn save_as_wgsl_opens_the_translation_with_the_same_controls() {
    let mut rig = with_glsl();
    rig.command("save as wgsl");
    rig.key(Modifiers::NONE, Key::Enter);
    rig.until_open("a.toml");

    assert!(
        rig.buffer().text.contains("level: f32, // @range(0, 1) @default(0.25)")
            && rig.read("a.toml").contains("a.wgsl")
    );
    assert!(rig.pixel() == [25, 75, 50] && rig.has("Level") && rig.read("a.frag") == GLSL);
}

#[test]
fn a_toy_that_has_the_size_as_a_constant_gets_that_of_the_viewport() {
    let toy = "@compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: uint3) {
        textureStore(screen, id.xy, vec4f(f32(SCREEN_WIDTH) / f32(SCREEN_HEIGHT) / 2.0, 1, 0, 1)); }";
    let mut rig = Rig::with(&[("a.wgsl", toy)]);
    let wanted = (rig.ui.get_by_label("Viewport").rect().aspect_ratio() * 50.0).round() as i32;
    rig.until(|rig| (rig.pixel()[0] - wanted).abs() <= 1);
}
