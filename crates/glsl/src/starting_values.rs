//! Hints for the uniforms that textbooks and playgrounds use. Their values were in the host's program, and without
//! fitting ones most such shaders draw black.

use shaderkiln_base::words;
use shaderkiln_shader::Shape;

/// What a uniform has to be for a rule to hold: its number of rows and columns. `None` is a colour of 3 or 4.
type Size = Option<(usize, usize)>;

const SCALAR: Size = Some((1, 1));
const VEC3: Size = Some((3, 1));
const VEC4: Size = Some((4, 1));
const MAT4: Size = Some((4, 4));
const COLOR: Size = None;

/// Names in lower case with no underscores and no leading `u_`, the size, and the hints. The first match counts.
/// `light.` and `material.` stand for a struct whose name has that word.
const RULES: &[(&str, Size, &str)] = &[
    ("date", VEC4, "@auto(date)"),
    ("delta", SCALAR, "@auto(delta_time)"),
    ("camera campos worldcameraposition eye", VEC3, "@auto(camera_position)"),
    (
        "lightspacematrix lightmatrix shadowmatrix",
        MAT4,
        "@default(0.2, 0, 0, 0, 0, 0, -0.1, 0, 0, 0.2, 0, 0, 0, 0, 0, 1)",
    ),
    ("light.position lightpos lightposition lightpositions light", VEC3, "@position @default(1.5, 2, 2.5)"),
    ("light.position lightpos lightposition", VEC4, "@position @default(2, 2, 1, 1)"),
    ("light.direction", VEC3, "@direction @default(-0.4, -0.55, -0.73)"),
    // A shader with lights of several kinds adds them all up.
    ("dirlight.ambient pointlight.ambient spotlight.ambient", COLOR, "@color @default(0.02)"),
    ("pointlight.diffuse pointlight.specular", COLOR, "@color @default(0.12)"),
    ("dirlight.diffuse dirlight.specular spotlight.diffuse spotlight.specular", COLOR, "@color @default(0.3)"),
    ("light.ambient light.la", COLOR, "@color @default(0.15)"),
    (
        "light.diffuse light.specular light.color light.l light.ld light.ls light.intensity",
        COLOR,
        "@color @default(0.9)",
    ),
    ("la", COLOR, "@color @default(0.15)"),
    ("lightintensity lightcolor ld ls", COLOR, "@color @default(1)"),
    ("lightcolors", VEC3, "@range(0, 300) @default(10)"),
    ("light.constant", SCALAR, "@range(0, 2) @default(1)"),
    ("light.linear", SCALAR, "@range(0, 1) @default(0.09)"),
    ("light.quadratic", SCALAR, "@range(0, 1) @default(0.032)"),
    ("light.radius", SCALAR, "@range(0, 50) @default(20)"),
    ("light.cutoff", SCALAR, "@range(0, 1) @default(0.97)"),
    ("light.outercutoff", SCALAR, "@range(0, 1) @default(0.93)"),
    ("material.ambient material.diffuse material.color ka kd objectcolor albedo", VEC3, "@color(0.9, 0.45, 0.2)"),
    ("material.specular ks", COLOR, "@color @default(0.5)"),
    ("ao", SCALAR, "@range(0, 1) @default(1)"),
    ("metallic", SCALAR, "@range(0, 1) @default(0)"),
    ("roughness material.rough", SCALAR, "@range(0, 1) @default(0.4)"),
    ("nearplane near znear cameranearclip", SCALAR, "@range(0.01, 10) @default(0.1)"),
    ("farplane far zfar camerafarclip", SCALAR, "@range(1, 100) @default(25)"),
    ("heightscale", SCALAR, "@range(0, 0.5) @default(0.05)"),
    ("maxdist", SCALAR, "@range(0, 50) @default(10)"),
    ("mindist", SCALAR, "@range(0, 50) @default(1)"),
];

/// `owner` is the name of the struct that the uniform is a member of, or else empty.
pub fn hints(owner: &str, name: &str, shape: Shape) -> Option<&'static str> {
    if !shape.scalar.is_float() {
        return None;
    }
    let name = words::squash(name.strip_prefix("u_").unwrap_or(name));
    let owner = words::squash(owner);

    let is_named = |pattern: &str| match pattern.split_once('.') {
        Some((kind, member)) => member == name && owner.contains(kind),
        None => pattern == name,
    };
    let fits =
        |size: Size| size.map_or(shape.columns == 1 && shape.rows > 2, |size| size == (shape.rows, shape.columns));

    let (_, _, hints) = RULES.iter().find(|(names, size, _)| fits(*size) && names.split(' ').any(is_named))?;
    Some(hints)
}

/// A shadow map that nothing has drawn into should cast no shadow.
pub fn texture_hints(name: &str, is_cube: bool) -> Option<&'static str> {
    let is_shadow_map = words::mentions(name, &["shadow", "ssao"]) || is_cube && words::mentions(name, &["depth"]);
    if is_shadow_map { Some("@default(1)") } else { None }
}
