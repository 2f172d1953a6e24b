//! GLSL with a `main`: pairs of stages, the Book of Shaders and glslViewer.

use crate::glsl::corner;
use crate::shadertoy::write_flag;
use crate::support::*;

const VERTEX: &str = "#version 330 core
layout (location = 0) in vec3 aPos;
layout (location = 1) in vec3 aNormal;
out float unused;
out Surface { vec3 position; vec3 normal; } surface;
flat out int number;
uniform mat4 model, view, projection;
void main() {
    surface.position = vec3(model * vec4(aPos, 1.0));
    surface.normal = aNormal;
    number = 2;
    gl_Position = projection * view * vec4(surface.position, 1.0);
}";

const FRAGMENT: &str = "#version 330 core
flat in int number;
in Surface { vec3 position; vec3 normal; } given;
uniform vec3 viewPos, lightPos, lightColor, objectColor;
out vec3 color;
void main() {
    float lit = max(dot(normalize(given.normal), normalize(lightPos - given.position)), 0.0);
    color = vec3((lit * lightColor * objectColor).r, viewPos.z - given.position.z, number);
}";

const EXACT: &str = "--set output.format=rgba16float";

#[test]
fn a_pair_opens_by_either_file_and_starts_lit() {
    for (vertex, fragment) in
        [("a.vs", "a.fs"), ("a.vert", "a.frag"), ("a.vert.glsl", "a.frag.glsl"), ("a_vertex.glsl", "a_fragment.glsl")]
    {
        let dir = Dir::with(&[(vertex, VERTEX), (fragment, FRAGMENT)]);
        for file in [vertex, fragment] {
            // The sphere's nearest point is at z = 1, and the light is at (1.5, 2, 2.5).
            near(dir.centre(&format!("{file} {EXACT}")), [0.9 * 1.5 / 8.5_f32.sqrt(), 3.0, 2.0, 1.0]);
        }
    }

    let dir = Dir::with(&[
        ("one.vs", VERTEX),
        ("two.fs", FRAGMENT),
        ("a.toml", "[[pass]]\nshader = 'two.fs'\nvertex_shader = 'one.vs'"),
    ]);
    dir.ok("new plain --from a.toml --wgsl");
    for preset in ["a.toml", "plain/a.toml"] {
        near(dir.centre(&format!("{preset} {EXACT} --set lightPos=[0,0,9]")), [0.9, 3.0, 2.0, 1.0]);
    }
}

#[test]
fn depth_has_opengls_range_in_clip_space_and_ends_up_the_same() {
    let vertex = "varying float z; void main() { gl_Position = ftransform(); z = gl_Position.z; gl_FrontColor = vec4(gl_NormalMatrix * gl_Normal, 1); }";
    let fragment =
        "varying float z; void main() { gl_FragColor = vec4(z, gl_FragCoord.z, gl_Color.z, gl_FrontFacing); }";
    let dir = Dir::with(&[("a.vert", vertex), ("a.frag", fragment)]);

    // Three units from the eye, between planes at 1 and 5.
    near(dir.centre(&format!("a.frag {EXACT} --set camera.near=1 --set camera.far=5")), [2.0, 5.0 / 6.0, 1.0, 1.0]);
}

#[test]
fn a_mesh_shows_an_image_upright_with_or_without_a_vertex_stage() {
    let fragment = "uniform sampler2D texture; varying vec2 v_texcoord; void main() { gl_FragColor = vec4(texture2D(texture, v_texcoord).rb, v_texcoord.y, 1); }";
    let vertex = "varying vec2 v_texcoord; void main() { gl_Position = gl_Vertex; v_texcoord = gl_MultiTexCoord0.xy; }";
    let dir = Dir::with(&[("alone.frag", fragment), ("pair.frag", fragment), ("pair.vert", vertex)]);
    write_flag(&dir, "flag.png");

    for file in ["alone.frag", "pair.frag"] {
        near(
            corner(&dir, &format!("{file} --set textures.texture={{file='flag.png',filter='nearest'}}")),
            [0.0, 0.5, 0.125, 1.0],
        );
    }
}

#[test]
fn stages_that_do_not_fit_say_why() {
    let dir = Dir::with(&[
        ("a.vs", VERTEX),
        ("a.fs", &FRAGMENT.replace("number", "count")),
        ("b.vs", VERTEX),
        ("b.fs", &FRAGMENT.replace("int", "uint")),
    ]);
    dir.fails("check a.fs", &["a.fs:2:13: error: the vertex stage has no output `count`"]);
    dir.fails("check b.fs", &["b.fs:2:14: error: the vertex stage gives `number` another type"]);

    dir.write("a.gs", "layout(points) in;");
    dir.fails("check a.fs", &["a.gs is left out, since WebGPU has no geometry stage"]);
    dir.fails("check a.gs", &["a.gs:1:8", "no geometry stage"]);
}

#[test]
fn the_books_uniforms_are_filled() {
    let text = "#ifdef GL_ES\nprecision mediump float;\n#endif
        uniform vec2 u_resolution, u_mouse, u_tex0Resolution; uniform float u_time; uniform sampler2D u_tex0;
        void main() { gl_FragColor = vec4(gl_FragCoord.y / u_resolution.y, u_time, u_mouse.y, u_tex0Resolution.y); }";
    let dir = Dir::with(&[("a.frag", text)]);
    write_flag(&dir, "flag.png");
    assert_eq!(corner(&dir, "a.frag --time 2 --set textures.u_tex0='flag.png'"), [0.125, 2.0, 0.0, 2.0]);
}

#[test]
fn a_file_draws_its_own_buffers_as_in_glslviewer() {
    let text = "uniform sampler2D u_buffer0, u_doubleBuffer0;
        void main() {
        #if defined(DOUBLE_BUFFER_0)
            gl_FragColor = texture2D(u_doubleBuffer0, vec2(0.5)) + 1.0;
        #elif defined(BUFFER_0)
            gl_FragColor = texture2D(u_doubleBuffer0, vec2(0.5)) * 10.0;
        #else
            gl_FragColor = texture2D(u_buffer0, vec2(0.5));
        #endif
        }";
    assert_eq!(corner(&Dir::with(&[("a.frag", text)]), "a.frag --frames 3"), [30.0; 4]);
}
