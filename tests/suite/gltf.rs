use serde_json::{Value, json};

use crate::model::*;
use crate::support::*;

const COLOR: &str = "texel.base_color, texel.alpha";
const RED_BLUE: [[u8; 4]; 2] = [[255, 0, 0, 255], [0, 0, 255, 255]];
const REPEAT: u32 = 10497;

#[test]
fn every_map_is_read_with_its_factor_and_only_colours_lose_the_curve() {
    let mut model = Model::square();
    let grey = model.texture(&[[128, 128, 64, 255]], REPEAT);
    let tilted = model.texture(&[[218, 128, 218, 255]], REPEAT);
    *model.material() = json!({
        "pbrMetallicRoughness": {
            "baseColorTexture": grey, "baseColorFactor": [1, 0.5, 1, 0.25],
            "metallicRoughnessTexture": grey, "metallicFactor": 0.8, "roughnessFactor": 0.5,
        },
        "occlusionTexture": { "index": 0, "strength": 0.5 },
        "normalTexture": { "index": tilted["index"], "scale": 0.75 },
        "emissiveTexture": grey, "emissiveFactor": [1, 0, 0],
        "extensions": { "KHR_materials_emissive_strength": { "emissiveStrength": 4 } },
    });

    near(model.shown(COLOR).centre("p.toml"), [0.216, 0.108, 0.051, 1.0]);
    let numbers = model.shown("texel.metallic, texel.roughness, texel.occlusion, texel.emissive.r");
    near(numbers.centre("p.toml"), [0.2, 0.251, 0.751, 0.863]);
    near(model.shown("texel.normal, 1").centre("p.toml"), [0.6, 0.0, 0.8, 1.0]);
}

#[test]
fn alpha_modes_and_sides_are_each_parts_own() {
    let mut model = Model::square();
    let fading = model.texture(&[0, 102, 153, 255].map(|alpha| [255, 255, 255, alpha]), REPEAT);
    model.material()["pbrMetallicRoughness"] = json!({ "baseColorTexture": fading });
    quarters(&model.shown(COLOR), "", [WHITE; 4]);

    model.material()["alphaMode"] = json!("MASK");
    quarters(&model.shown(COLOR), "", [NOTHING, NOTHING, WHITE, WHITE]);
    model.material()["alphaCutoff"] = json!(0.3);
    quarters(&model.shown(COLOR), "", [NOTHING, WHITE, WHITE, WHITE]);
    quarters(&model.shown(COLOR), "--set pass.p.parts=blended", [NOTHING; 4]);

    model.material()["alphaMode"] = json!("BLEND");
    let faded = [0.0, 0.4, 0.6, 1.0].map(|alpha| [1.0, 1.0, 1.0, alpha]);
    quarters(&model.shown(COLOR), "--set pass.p.parts=blended", faded);
    quarters(&model.shown(COLOR), "--set pass.p.parts=opaque", [NOTHING; 4]);

    let from_behind = "p.toml --set camera.position=[0,0,-4]";
    near(model.shown("texel.normal, 1").centre(from_behind), NOTHING);
    model.material()["doubleSided"] = json!(true);
    near(model.shown("texel.normal, 1").centre(from_behind), [0.0, 0.0, -1.0, 1.0]);
}

#[test]
fn a_texture_has_its_own_wrap_uv_set_and_transform() {
    let doubled = json!({ "KHR_texture_transform": { "scale": [2, 1] } });
    let wraps = [(REPEAT, [RED, BLUE, RED, BLUE]), (33648, [RED, BLUE, BLUE, RED]), (33071, [RED, BLUE, BLUE, BLUE])];
    for (wrap, wanted) in wraps {
        let mut model = Model::square();
        let mut texture = model.texture(&RED_BLUE, wrap);
        texture["extensions"] = doubled.clone();
        model.material()["pbrMetallicRoughness"] = json!({ "baseColorTexture": texture });
        quarters(&model.shown(COLOR), "", wanted);

        // A shader that knows nothing of materials gets the same from `uv`.
        let head = "@group(0) @binding(0) var base_color: texture_2d<f32>; @group(0) @binding(1) var own: sampler;";
        let dir = model.shown(COLOR);
        dir.write("a.wgsl", fragment(head, "@location(0) uv: vec2f", "return textureSample(base_color, own, uv);"));
        quarters(&dir, "", wanted);
    }

    let mut model = Model::square();
    model.attribute("TEXCOORD_1", "VEC2", &[[1.0_f32, 0.0], [0.0, 0.0], [0.0, 0.0], [1.0, 0.0]]);
    let texture = model.texture(&RED_BLUE, REPEAT);
    model.material()["emissiveFactor"] = json!([1, 1, 1]);
    model.material()["emissiveTexture"] = json!({ "index": texture["index"], "texCoord": 1 });
    quarters(&model.shown("texel.emissive, 1"), "", [BLUE, BLUE, RED, RED]);

    // A quarter turn makes u what v was.
    let turned = json!({ "KHR_texture_transform": { "rotation": std::f32::consts::FRAC_PI_2 } });
    model.material()["emissiveTexture"] = json!({ "index": texture["index"], "extensions": turned });
    let seen = model.shown("texel.emissive, 1").probes("p.toml", &[[32, 8], [32, 56]]);
    assert_eq!(seen, [RED, BLUE]);
}

#[test]
fn webp_unlit_and_specular_glossiness_are_read() {
    let mut model = Model::square();
    let source = model.image(&[[0, 255, 0, 255]], image::ImageFormat::WebP);
    model.push("textures", json!({ "extensions": { "EXT_texture_webp": { "source": source } } }));
    model.requires("EXT_texture_webp");
    *model.material() = json!({
        "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "baseColorFactor": [1, 0.5, 1, 1] },
        "extensions": { "KHR_materials_unlit": {} },
    });
    near(model.shown(COLOR).centre("m.gltf"), [0.0, 0.5, 0.0, 1.0]);

    let finish = "texel.base_color.rg, texel.metallic, texel.roughness";
    let old = |diffuse: Value, specular: Value| {
        let factors = json!({ "diffuseFactor": diffuse, "specularFactor": specular, "glossinessFactor": 0.75 });
        let mut model = Model::square();
        model.material()["extensions"] = json!({ "KHR_materials_pbrSpecularGlossiness": factors });
        model.shown(finish).centre("p.toml")
    };
    near(old(json!([0.5, 0.2, 0, 1]), json!([0.04, 0.04, 0.04])), [0.5, 0.2, 0.0, 0.25]);
    near(old(json!([0, 0, 0, 1]), json!([1, 0.7, 0.3])), [1.0, 0.7, 1.0, 0.25]);
}

#[test]
fn quantized_sparse_and_compressed_geometry_is_the_same_square() {
    let right_half = [NOTHING, NOTHING, WHITE, WHITE];
    let half = CORNERS.map(|[x, y, z]| [x.max(0.0), y, z]);

    let mut quantized = Model::square();
    quantized.requires("KHR_mesh_quantization");
    quantized.attribute("_HEAT", "SCALAR", &[0.0_f32; 4]);
    let shorts = half.map(|corner| corner.map(|part| (part * 32767.0) as i16));
    quantized.primitive()["attributes"]["POSITION"] = quantized.numbers("VEC3", 5122, &shorts);
    quantized.0["accessors"][4]["normalized"] = json!(true);
    quarters(&quantized.shown(COLOR), "", right_half);

    let mut sparse = Model::square();
    let (indices, values) = (sparse.view(&[0, 1, 2, 3]), sparse.view(bytemuck::cast_slice(&half)));
    sparse.0["accessors"][1] = json!({ "componentType": 5126, "type": "VEC3", "count": 4, "sparse": {
        "count": 4, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values },
    } });
    quarters(&sparse.shown(COLOR), "", right_half);

    let mut packed = Model::square();
    packed.requires("EXT_meshopt_compression");
    let streams = [
        (meshopt::encode_index_buffer(&[0, 1, 2, 0, 2, 3], 4).unwrap(), "TRIANGLES", 6, 2),
        (meshopt::encode_vertex_buffer(&half).unwrap(), "ATTRIBUTES", 4, 12),
    ];
    for (view, (bytes, mode, count, stride)) in streams.into_iter().enumerate() {
        let buffer = packed.buffer(&bytes);
        packed.0["bufferViews"][view]["extensions"]["EXT_meshopt_compression"] =
            json!({ "buffer": buffer, "byteLength": bytes.len(), "byteStride": stride, "count": count, "mode": mode });
    }
    quarters(&packed.shown(COLOR), "", right_half);

    packed.0["bufferViews"][1]["extensions"]["EXT_meshopt_compression"]["count"] = json!(4_000_000_000_u32);
    packed.shown(COLOR).fails("check p.toml", &["m.gltf", "limit"]);

    // Draco 2.2 with sequential faces, and one attribute of three plain floats.
    let stream = [
        b"DRACO\x02\x02\x01\0\0\0\x02\x04\x01\0\x01\x02\0\x02\x03\x01\x01\0\x09\x03\0\0\0",
        bytemuck::cast_slice::<_, u8>(&half),
    ]
    .concat();
    let with_draco = |bytes: &[u8]| {
        let mut model = Model::square();
        model.requires("KHR_draco_mesh_compression");
        model.primitive()["extensions"]["KHR_draco_mesh_compression"] =
            json!({ "bufferView": model.view(bytes), "attributes": { "POSITION": 0 } });
        model.shown(COLOR)
    };
    quarters(&with_draco(&stream), "", right_half);
    with_draco(&stream[..30]).fails("check p.toml", &["m.gltf", "Draco data is damaged"]);
}

#[test]
fn faces_with_no_area_leave_the_tangents_of_the_others_alone() {
    let mut model = Model::square();
    model.primitive()["indices"] = model.numbers("SCALAR", 5121, &[0_u8, 0, 1, 0, 1, 2, 2, 2, 2, 0, 2, 3]);
    quarters(&model.shown("point.tangent"), "", [[1.0, 0.0, 0.0, 1.0]; 4]);
}

#[test]
fn faces_with_no_normals_are_flat() {
    let mut model = Model::square();
    let roof = [[0.0_f32, -9.0, 0.0], [4.0, 0.0, -1.0], [0.0, 9.0, 0.0], [-4.0, 0.0, -1.0]];
    model.attribute("POSITION", "VEC3", &roof);

    let [left, right] = [-0.2425, 0.2425].map(|x| [x, 0.0, 0.9701, 1.0]);
    quarters(&model.shown("texel.normal, 1"), "", [left, left, right, right]);
}

/// A square that covers the first quarter of the view.
fn strip() -> Model {
    let mut model = Model::square();
    model.attribute("POSITION", "VEC3", &CORNERS.map(|[x, y, z]| [x / 4.0 - 0.75, y, z]));
    model
}

fn only(quarter: usize) -> [[f32; 4]; 4] {
    std::array::from_fn(|at| if at == quarter { WHITE } else { NOTHING })
}

fn animate(model: &mut Model, name: &str, target: Value, interpolation: &str, output: Value) {
    let input = model.floats("SCALAR", &[0.0_f32, 3.0]);
    let sampler = json!({ "input": input, "output": output, "interpolation": interpolation });
    let channel = json!({ "sampler": 0, "target": target });
    model.push("animations", json!({ "name": name, "samplers": [sampler], "channels": [channel] }));
}

#[test]
fn nodes_and_morphs_play_by_the_clock_when_the_pass_asks() {
    let mut model = strip();
    let slide = json!({ "node": 0, "path": "translation" });
    let (start, end) = ([0.0_f32; 3], [1.5_f32, 0.0, 0.0]);

    let ends = model.floats("VEC3", &[start, end]);
    animate(&mut model, "slide", slide.clone(), "LINEAR", ends.clone());
    animate(&mut model, "jump", slide.clone(), "STEP", ends);

    // With a slope of 4/3 at its start and none at its end, the curve is at 0.5 half way.
    let curve = model.floats("VEC3", &[start, start, [4.0 / 3.0, 0.0, 0.0], start, start, start]);
    animate(&mut model, "curve", slide, "CUBICSPLINE", curve);

    model.primitive()["targets"] = json!([{ "POSITION": model.floats("VEC3", &[end; 4]) }]);
    let weights = model.floats("SCALAR", &[1.0_f32, 0.0]);
    animate(&mut model, "morph", json!({ "node": 0, "path": "weights" }), "LINEAR", weights);

    let dir = model.shown(COLOR);
    quarters(&dir, "--time 2", only(0));
    for (animation, time, quarter) in
        [("slide", 2.0, 2), ("0", 4.0, 1), ("jump", 2.0, 0), ("curve", 1.5, 1), ("morph", 1.0, 2)]
    {
        quarters(&dir, &format!("--set pass.p.animation={animation} --time {time}"), only(quarter));
    }

    let ran = dir.run("render p.toml --set pass.p.animation=slid -o a.png");
    assert!(ran.err.contains("`slid`") && ran.err.contains("slide"), "{}", ran.err);

    model.0["meshes"][0]["weights"] = json!([1]);
    quarters(&model.shown(COLOR), "", only(3));
}

#[test]
fn a_skin_follows_its_joints_and_not_its_own_node() {
    let mut model = strip();
    model.primitive()["attributes"]["JOINTS_0"] = model.numbers("VEC4", 5121, &[[0_u8, 1, 0, 0]; 4]);
    model.attribute("WEIGHTS_0", "VEC4", &[[0.5_f32, 0.5, 0.0, 0.0]; 4]);

    let unbind = glam::Mat4::from_translation(glam::vec3(-3.0, 0.0, 0.0));
    let matrices = model.floats("MAT4", &[glam::Mat4::IDENTITY, unbind]);
    model.push("skins", json!({ "joints": [1, 2], "inverseBindMatrices": matrices }));
    model.0["nodes"] =
        json!([{ "mesh": 0, "skin": 0, "translation": [50, 0, 0] }, { "children": [2] }, { "translation": [4, 0, 0] }]);
    model.0["scenes"][0]["nodes"] = json!([0, 1]);

    let ends = model.floats("VEC3", &[[0.0_f32; 3], [1.5, 0.0, 0.0]]);
    animate(&mut model, "walk", json!({ "node": 1, "path": "translation" }), "LINEAR", ends);

    let dir = model.shown(COLOR);
    quarters(&dir, "", only(1));
    quarters(&dir, "--set pass.p.animation=walk --time 2", only(3));
}

#[test]
fn what_is_left_out_is_said_once_and_a_flat_model_is_seen() {
    let mut model = Model::square();
    model.push("extensionsUsed", json!("KHR_materials_sheen"));
    *model.material() = json!({
        "pbrMetallicRoughness": { "baseColorFactor": [0, 0.5, 0, 1] },
        "extensions": { "KHR_materials_sheen": {}, "KHR_materials_unlit": {} },
    });
    assert_eq!(model.shown(COLOR).run("check m.gltf").err.matches("KHR_materials_sheen").count(), 1);

    // Lying down, edge on, and facing away.
    let half = std::f32::consts::FRAC_1_SQRT_2;
    for rotation in [[-half, 0.0, 0.0, half], [0.0, half, 0.0, half], [0.0, 1.0, 0.0, 0.0]] {
        model.0["nodes"][0]["rotation"] = json!(rotation);
        let seen = model.shown(COLOR).probes("m.gltf", &[[24, 26], [40, 38]]);
        seen.into_iter().for_each(|seen| near(seen, [0.0, 0.5, 0.0, 1.0]));
    }

    model.requires("KHR_gaussian_splatting");
    model.shown(COLOR).fails("check p.toml", &["m.gltf", "`KHR_gaussian_splatting`", "export it without"]);
}

#[test]
fn any_wrong_number_gives_a_picture_or_an_error_in_words() {
    let mut model = strip();
    model.material()["normalTexture"] = model.texture(&RED_BLUE, REPEAT);
    model.primitive()["targets"] = json!([{ "POSITION": 1 }]);
    model.primitive()["attributes"]["JOINTS_0"] = model.numbers("VEC4", 5121, &[[0_u8; 4]; 4]);
    model.attribute("WEIGHTS_0", "VEC4", &[[0.25_f32; 4]; 4]);
    model.push("skins", json!({ "joints": [0] }));
    model.0["nodes"][0]["skin"] = json!(0);
    let ends = model.floats("VEC3", &[[0.0_f32; 3]; 2]);
    animate(&mut model, "walk", json!({ "node": 0, "path": "scale" }), "LINEAR", ends);

    let (dir, text, mut dice) = (model.shown(COLOR), model.0.to_string(), Dice(13));
    let starts = text.match_indices([':', '[']).map(|(at, _)| at + 1);
    let numbers: Vec<usize> = starts.filter(|&at| text.as_bytes()[at].is_ascii_digit()).collect();

    for _ in 0..40 {
        let start = numbers[dice.below(numbers.len())];
        let end = start + text[start..].find([',', ']', '}']).unwrap();
        let wrong = ["0", "1", "3", "77", "4294967295", "-1", "1e30"][dice.below(7)];
        dir.write("m.gltf", format!("{}{wrong}{}", &text[..start], &text[end..]));

        let ran = dir.run("render p.toml --set pass.p.animation=0 --time 1 --size 8x8 -o a.png");
        let is_in_words = ran.err.contains("m.gltf")
            && !["panick", "Error(", " { ", "internal"].iter().any(|word| ran.err.contains(word));
        assert!(ran.status == 0 || ran.status == 1 && is_in_words, "{wrong} after {}: {}", &text[..start], ran.err);
    }
}
