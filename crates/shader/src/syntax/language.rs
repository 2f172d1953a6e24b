//! WGSL's own words, for highlighting, completion and suggestions.

#[rustfmt::skip]
pub const KEYWORDS: [&str; 29] = [
    "alias", "as", "break", "case", "const", "const_assert", "continue", "continuing", "default", "diagnostic",
    "discard", "else", "enable", "false", "fn", "for", "if", "import", "let", "loop", "override", "requires", "return",
    "struct", "switch", "true", "var", "while", "package",
];

/// The usual types, and the address spaces and access modes that stand in them.
#[rustfmt::skip]
pub const TYPES: [&str; 36] = [
    "f32", "f16", "i32", "u32", "bool", "vec2f", "vec3f", "vec4f", "vec2i", "vec3i", "vec4i", "vec2u", "vec3u", "vec4u",
    "mat2x2f", "mat3x3f", "mat4x4f", "array", "atomic", "ptr", "sampler", "sampler_comparison", "texture_2d",
    "texture_2d_array", "texture_3d", "texture_cube", "texture_depth_2d", "texture_storage_2d", "uniform", "storage",
    "private", "workgroup", "function", "read", "read_write", "write",
];

pub fn is_type(word: &str) -> bool {
    let sized = |prefix: &str| {
        word.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(['2', '3', '4']) && rest.len() <= 4)
    };
    TYPES.contains(&word)
        || sized("vec")
        || sized("mat")
        || word.starts_with("texture_") && word.contains(['1', '2', '3'])
}

/// Names that share a signature, and that signature.
const FUNCTIONS: &[(&str, &str)] = &[
    (
        "abs acos acosh asin asinh atan atanh ceil cos cosh degrees exp exp2 floor fract inverseSqrt log log2 radians \
         round saturate sign sin sinh sqrt tan tanh trunc quantizeToF16 countLeadingZeros countOneBits \
         countTrailingZeros firstLeadingBit firstTrailingBit reverseBits dpdx dpdxCoarse dpdxFine dpdy dpdyCoarse \
         dpdyFine fwidth fwidthCoarse fwidthFine",
        "(x: T) -> T",
    ),
    ("min max", "(a: T, b: T) -> T"),
    ("pow ldexp", "(x: T, exponent: T) -> T"),
    ("atan2", "(y: T, x: T) -> T"),
    ("clamp", "(x: T, low: T, high: T) -> T"),
    ("mix", "(a: T, b: T, t: T) -> T"),
    ("fma", "(a: T, b: T, c: T) -> T"),
    ("step", "(edge: T, x: T) -> T"),
    ("smoothstep", "(low: T, high: T, x: T) -> T"),
    ("select", "(if_false: T, if_true: T, condition: bool) -> T"),
    ("all any", "(v: vecN<bool>) -> bool"),
    ("length", "(v: vecN) -> f32"),
    ("normalize", "(v: vecN) -> vecN"),
    ("dot distance", "(a: vecN, b: vecN) -> f32"),
    ("cross", "(a: vec3f, b: vec3f) -> vec3f"),
    ("reflect", "(incident: vecN, normal: vecN) -> vecN"),
    ("refract", "(incident: vecN, normal: vecN, eta: f32) -> vecN"),
    ("faceForward", "(normal: vecN, incident: vecN, reference: vecN) -> vecN"),
    ("determinant", "(m: matNxN) -> f32"),
    ("transpose", "(m: matCxR) -> matRxC"),
    ("modf", "(x: T) -> { fract, whole }"),
    ("frexp", "(x: T) -> { fract, exp }"),
    ("bitcast", "<T>(x) -> T"),
    ("extractBits", "(x: T, offset: u32, count: u32) -> T"),
    ("insertBits", "(x: T, bits: T, offset: u32, count: u32) -> T"),
    ("arrayLength", "(p: ptr<storage, array<T>>) -> u32"),
    ("pack4x8snorm pack4x8unorm", "(v: vec4f) -> u32"),
    ("pack2x16snorm pack2x16unorm pack2x16float", "(v: vec2f) -> u32"),
    ("unpack4x8snorm unpack4x8unorm", "(x: u32) -> vec4f"),
    ("unpack2x16snorm unpack2x16unorm unpack2x16float", "(x: u32) -> vec2f"),
    ("textureSample textureSampleBaseClampToEdge", "(t, s: sampler, coords) -> vec4f"),
    ("textureSampleLevel", "(t, s: sampler, coords, level: f32) -> vec4f"),
    ("textureSampleBias", "(t, s: sampler, coords, bias: f32) -> vec4f"),
    ("textureSampleGrad", "(t, s: sampler, coords, ddx, ddy) -> vec4f"),
    ("textureSampleCompare textureSampleCompareLevel", "(t, s: sampler_comparison, coords, depth: f32) -> f32"),
    ("textureGather", "(component: u32, t, s: sampler, coords) -> vec4<T>"),
    ("textureGatherCompare", "(t, s: sampler_comparison, coords, depth: f32) -> vec4f"),
    ("textureLoad", "(t, coords: vecN<i32>, level: i32) -> vec4<T>"),
    ("textureStore", "(t, coords: vecN<i32>, value: vec4<T>)"),
    ("textureDimensions", "(t) -> vecN<u32>"),
    ("textureNumLayers textureNumLevels textureNumSamples", "(t) -> u32"),
    ("atomicLoad", "(p: ptr<atomic<T>>) -> T"),
    ("atomicStore", "(p: ptr<atomic<T>>, value: T)"),
    (
        "atomicAdd atomicSub atomicMax atomicMin atomicAnd atomicOr atomicXor atomicExchange",
        "(p: ptr<atomic<T>>, value: T) -> T",
    ),
    ("atomicCompareExchangeWeak", "(p: ptr<atomic<T>>, compare: T, value: T) -> { old_value, exchanged }"),
    ("workgroupBarrier storageBarrier textureBarrier", "()"),
    ("workgroupUniformLoad", "(p: ptr<workgroup, T>) -> T"),
];

/// Whether WGSL itself gives this name a meaning: a function, a type, an address space and so on.
pub fn is_predeclared(name: &str) -> bool {
    // naga's list leaves out its extensions and aliases such as `vec3f`, so its parser is asked about the rest.
    let is_known_to_parser = || match naga::front::wgsl::parse_str(&format!("fn calls_{name}() {{ {name}(); }}")) {
        Ok(_) => true,
        Err(error) => !error.message().starts_with("no definition in scope"),
    };
    naga::keywords::wgsl::BUILTIN_IDENTIFIERS.contains(&name) || is_known_to_parser()
}

/// Each built-in function with its signature.
pub fn functions() -> impl Iterator<Item = (&'static str, &'static str)> {
    FUNCTIONS.iter().flat_map(|&(names, signature)| names.split_whitespace().map(move |name| (name, signature)))
}

/// That of a built-in function: its parameters in parentheses, and its result.
pub fn signature(function: &str) -> Option<&'static str> {
    functions().find(|(name, _)| *name == function).map(|(_, signature)| signature)
}
