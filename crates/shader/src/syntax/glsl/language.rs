//! GLSL's own words, for highlighting, completion and suggestions.

#[rustfmt::skip]
pub const STATEMENT_WORDS: [&str; 14] = [
    "break", "case", "continue", "default", "discard", "do", "else", "false", "for", "if", "return", "switch", "true",
    "while",
];

#[rustfmt::skip]
pub const QUALIFIERS: [&str; 25] = [
    "attribute", "buffer", "centroid", "coherent", "const", "flat", "highp", "in", "inout", "invariant", "lowp",
    "mediump", "noperspective", "out", "patch", "precise", "readonly", "restrict", "sample", "shared", "smooth",
    "uniform", "varying", "volatile", "writeonly",
];

#[rustfmt::skip]
pub const TYPES: [&str; 25] = [
    "float", "int", "uint", "bool", "void", "vec2", "vec3", "vec4", "ivec2", "ivec3", "ivec4", "uvec2", "uvec3", "uvec4",
    "bvec2", "bvec3", "bvec4", "mat2", "mat3", "mat4", "sampler2D", "sampler3D", "samplerCube", "sampler2DArray",
    "sampler2DShadow",
];

/// The variables that OpenGL, Shadertoy and ISF declare, and that shaders use most.
#[rustfmt::skip]
pub const HOST_NAMES: [&str; 22] = [
    "gl_FragCoord", "gl_FragColor", "gl_FragDepth", "gl_FrontFacing", "gl_Position", "gl_VertexID", "gl_InstanceID",
    "iResolution", "iTime", "iTimeDelta", "iFrame", "iMouse", "iDate", "iChannel0", "iChannel1", "iChannel2", "iChannel3",
    "iChannelResolution", "RENDERSIZE", "TIME", "PASSINDEX", "isf_FragNormCoord",
];

pub fn keywords() -> impl Iterator<Item = &'static str> {
    STATEMENT_WORDS.into_iter().chain(QUALIFIERS).chain(["layout", "precision", "struct"])
}

pub fn is_keyword(word: &str) -> bool {
    keywords().any(|keyword| keyword == word)
}

pub fn is_type(word: &str) -> bool {
    let has_size = |rest: &str| rest.starts_with(['1', '2', '3', '4', 'C']);
    let prefixes = ["mat", "sampler", "isampler", "usampler"];
    TYPES.contains(&word) || prefixes.iter().any(|prefix| word.strip_prefix(prefix).is_some_and(has_size))
}

/// Names that share a signature, and that signature.
const FUNCTIONS: &[(&str, &str)] = &[
    (
        "abs acos acosh asin asinh atanh ceil cos cosh degrees dFdx dFdy exp exp2 floor fract fwidth inversesqrt log \
         log2 normalize radians round roundEven sign sin sinh sqrt tan tanh trunc",
        "(T x) -> T",
    ),
    ("atan", "(T y, T x) -> T"),
    ("min max", "(T a, T b) -> T"),
    ("mod pow", "(T x, T y) -> T"),
    ("modf", "(T x, out T whole) -> T"),
    ("clamp", "(T x, T low, T high) -> T"),
    ("mix", "(T a, T b, T t) -> T"),
    ("step", "(T edge, T x) -> T"),
    ("smoothstep", "(T low, T high, T x) -> T"),
    ("isnan isinf", "(T x) -> bool"),
    ("all any", "(bvecN v) -> bool"),
    ("not", "(bvecN v) -> bvecN"),
    ("equal notEqual lessThan lessThanEqual greaterThan greaterThanEqual", "(vecN a, vecN b) -> bvecN"),
    ("length", "(vecN v) -> float"),
    ("dot distance", "(vecN a, vecN b) -> float"),
    ("cross", "(vec3 a, vec3 b) -> vec3"),
    ("reflect", "(vecN incident, vecN normal) -> vecN"),
    ("refract", "(vecN incident, vecN normal, float eta) -> vecN"),
    ("faceforward", "(vecN normal, vecN incident, vecN reference) -> vecN"),
    ("determinant", "(matN m) -> float"),
    ("inverse transpose", "(matN m) -> matN"),
    ("matrixCompMult", "(matN a, matN b) -> matN"),
    ("outerProduct", "(vecN column, vecN row) -> matN"),
    ("floatBitsToInt floatBitsToUint intBitsToFloat uintBitsToFloat", "(x)"),
    ("packHalf2x16 packSnorm2x16 packUnorm2x16", "(vec2 v) -> uint"),
    ("unpackHalf2x16 unpackSnorm2x16 unpackUnorm2x16", "(uint bits) -> vec2"),
    ("texture textureProj", "(sampler, coordinates) -> vec4"),
    ("textureLod", "(sampler, coordinates, float level) -> vec4"),
    ("textureGrad", "(sampler, coordinates, ddx, ddy) -> vec4"),
    ("textureOffset", "(sampler, coordinates, ivec2 offset) -> vec4"),
    ("texelFetch", "(sampler, ivecN texel, int level) -> vec4"),
    ("textureSize", "(sampler, int level) -> ivecN"),
];

/// Each built-in function with its signature.
pub fn functions() -> impl Iterator<Item = (&'static str, &'static str)> {
    FUNCTIONS.iter().flat_map(|&(names, signature)| names.split_whitespace().map(move |name| (name, signature)))
}
