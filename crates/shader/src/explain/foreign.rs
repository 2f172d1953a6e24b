//! What GLSL's and HLSL's names are in WGSL.

/// Each foreign name, or several, and the WGSL name that takes the same arguments.
const RENAMED: [(&str, &str); 37] = [
    ("lerp", "mix"),
    ("frac", "fract"),
    ("inversesqrt rsqrt", "inverseSqrt"),
    ("dFdx ddx", "dpdx"),
    ("dFdy ddy", "dpdy"),
    ("dFdxFine ddx_fine", "dpdxFine"),
    ("dFdyFine ddy_fine", "dpdyFine"),
    ("dFdxCoarse ddx_coarse", "dpdxCoarse"),
    ("dFdyCoarse ddy_coarse", "dpdyCoarse"),
    ("faceforward", "faceForward"),
    ("roundEven", "round"),
    ("mad", "fma"),
    ("bitCount countbits", "countOneBits"),
    ("findLSB firstbitlow", "firstTrailingBit"),
    ("findMSB firstbithigh", "firstLeadingBit"),
    ("bitfieldReverse reversebits", "reverseBits"),
    ("bitfieldExtract", "extractBits"),
    ("bitfieldInsert", "insertBits"),
    ("floatBitsToUint asuint", "bitcast<u32>"),
    ("floatBitsToInt asint", "bitcast<i32>"),
    ("uintBitsToFloat intBitsToFloat asfloat", "bitcast<f32>"),
    ("packUnorm4x8", "pack4x8unorm"),
    ("packSnorm4x8", "pack4x8snorm"),
    ("packUnorm2x16", "pack2x16unorm"),
    ("packSnorm2x16", "pack2x16snorm"),
    ("packHalf2x16", "pack2x16float"),
    ("unpackUnorm4x8", "unpack4x8unorm"),
    ("unpackSnorm4x8", "unpack4x8snorm"),
    ("unpackUnorm2x16", "unpack2x16unorm"),
    ("unpackSnorm2x16", "unpack2x16snorm"),
    ("unpackHalf2x16", "unpack2x16float"),
    ("barrier GroupMemoryBarrierWithGroupSync", "workgroupBarrier"),
    ("memoryBarrierBuffer DeviceMemoryBarrier", "storageBarrier"),
    ("texelFetch", "textureLoad"),
    ("textureSize imageSize", "textureDimensions"),
    ("imageLoad", "textureLoad"),
    ("imageStore", "textureStore"),
];

/// Functions that are an operator in WGSL.
const OPERATORS: [(&str, &str); 8] = [
    ("fmod", "%"),
    ("mul", "*"),
    ("lessThan", "<"),
    ("lessThanEqual", "<="),
    ("greaterThan", ">"),
    ("greaterThanEqual", ">="),
    ("equal", "=="),
    ("notEqual", "!="),
];

/// Functions and methods that sample a texture. WGSL's take a sampler as well.
const SAMPLING: [(&str, &str); 4] = [
    ("texture texture2D textureCube texture3D tex2D texCUBE Sample", "textureSample"),
    ("textureLod texture2DLod textureCubeLod SampleLevel", "textureSampleLevel"),
    ("textureGrad tex2Dgrad SampleGrad", "textureSampleGrad"),
    ("SampleBias", "textureSampleBias"),
];

/// The types of textures and samplers.
const HANDLE_TYPES: [(&str, &str); 4] = [
    ("sampler2D Texture2D", "texture_2d<f32>"),
    ("sampler3D Texture3D", "texture_3d<f32>"),
    ("samplerCube TextureCube", "texture_cube<f32>"),
    ("SamplerState", "sampler"),
];

/// Names that have no one-word cure.
const ADVICE: [(&str, &str); 23] = [
    ("gl_FragCoord fragCoord SV_Position", "add the parameter `@builtin(position) pixel: vec4f`. Its y runs down"),
    ("gl_FragColor fragColor", "return the colour, from a function that is declared `-> @location(0) vec4f`"),
    ("gl_Position", "return it, from a function that is declared `-> @builtin(position) vec4f`"),
    ("gl_FragDepth", "return a struct with the field `@builtin(frag_depth) depth: f32`"),
    ("gl_FrontFacing", "add the parameter `@builtin(front_facing) is_front: bool`"),
    ("gl_VertexID gl_VertexIndex", "add the parameter `@builtin(vertex_index) index: u32`"),
    ("gl_InstanceID gl_InstanceIndex", "add the parameter `@builtin(instance_index) instance: u32`"),
    ("gl_GlobalInvocationID", "add the parameter `@builtin(global_invocation_id) id: vec3u`"),
    ("gl_LocalInvocationID", "add the parameter `@builtin(local_invocation_id) local_id: vec3u`"),
    ("gl_WorkGroupID", "add the parameter `@builtin(workgroup_id) group_id: vec3u`"),
    ("iTime u_time _Time TIME time", "declare a uniform `time: f32`, and it follows the clock"),
    (
        "iResolution u_resolution RENDERSIZE resolution",
        "declare a uniform `resolution: vec2f`, and it holds the size in pixels",
    ),
    ("iMouse u_mouse mouse", "declare a uniform `mouse: vec2f`, and it follows the pointer"),
    (
        "iChannel0 iChannel1 iChannel2 iChannel3",
        "declare a `texture_2d<f32>` and a `sampler`, and read them with `textureSample`",
    ),
    ("PI M_PI pi", "declare it: `const PI = 3.14159265;`"),
    ("TAU TWO_PI tau", "declare it: `const TAU = 6.28318531;`"),
    ("inverse", "for a rotation, `transpose` is the same. Otherwise pass the inverse in as a uniform"),
    ("isnan isinf", "a GPU may assume that there is no NaN or infinity, so test the operands before they make one"),
    ("matrixCompMult outerProduct", "build the matrix column by column"),
    ("clip", "write `if x < 0.0 { discard; }`"),
    ("sincos", "call `sin` and `cos`"),
    ("noise noise1 noise2 noise3 rand random hash", "write one, or import one from `kiln::noise`"),
    ("void", "leave the `->` and its type out"),
];

fn look_up(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(names, _)| names.split(' ').any(|known| known == name)).map(|(_, found)| *found)
}

pub fn renamed(name: &str) -> Option<&'static str> {
    look_up(&RENAMED, name)
}

pub fn operator(name: &str) -> Option<&'static str> {
    look_up(&OPERATORS, name)
}

pub fn sampling(name: &str) -> Option<&'static str> {
    look_up(&SAMPLING, name)
}

pub fn advice(name: &str) -> Option<&'static str> {
    look_up(&ADVICE, name)
}

/// The WGSL for one of GLSL's or HLSL's types. GLSL's `vec3` and `mat3x3` count, though WGSL knows those words too.
pub fn type_named(name: &str) -> Option<String> {
    if let Some(handle) = look_up(&HANDLE_TYPES, name) {
        return Some(handle.into());
    }

    let (word, sizes) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
    let (scalar, suffix) = match word {
        "float" | "double" | "half" | "fixed" | "vec" | "dvec" | "mat" => ("f32", "f"),
        "int" | "ivec" => ("i32", "i"),
        "uint" | "uvec" => ("u32", "u"),
        "bool" | "bvec" => ("bool", "<bool>"),
        _ => return None,
    };

    match (sizes.as_bytes(), word) {
        ([], _) if !word.ends_with("vec") && word != "mat" => Some(scalar.into()),
        ([b'2'..=b'4'], "mat") => Some(format!("mat{sizes}x{sizes}f")),
        ([b'2'..=b'4'], _) => Some(format!("vec{sizes}{suffix}")),
        ([b'2'..=b'4', b'x', b'2'..=b'4'], _) if scalar == "f32" => Some(format!("mat{sizes}f")),
        _ => None,
    }
}
