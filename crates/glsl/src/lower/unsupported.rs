//! Finds what WebGPU cannot run, so that the message can say so.

use shaderkiln_shader::syntax::glsl::outline::Declaration;
use shaderkiln_shader::syntax::lexer::Tokens;

use crate::lowered::unescaped;

/// The first such token, and what to say about it.
pub fn find(tokens: &Tokens, declarations: &[Declaration]) -> Option<(usize, String)> {
    let in_qualifiers =
        declarations.iter().flat_map(Declaration::qualifiers).filter_map(|at| Some((at, qualifier(tokens.word(at))?)));
    let anywhere = (0..tokens.len()).filter_map(|at| Some((at, word(tokens.word(at))?)));

    let (at, reason) = in_qualifiers.chain(anywhere).min_by_key(|(at, _)| *at)?;
    Some((at, format!("`{}` cannot run here: {reason}", unescaped(tokens.word(at)))))
}

const NO_GEOMETRY: &str = "WebGPU has no geometry stage";
const NO_TESSELLATION: &str = "WebGPU has no tessellation stages";

fn qualifier(word: &str) -> Option<&'static str> {
    Some(match word {
        "max_vertices" | "triangle_strip" | "line_strip" | "triangles_adjacency" | "lines_adjacency" | "points" => {
            NO_GEOMETRY
        }
        "triangles" => "WebGPU has no geometry or tessellation stages",
        "vertices" | "quads" | "isolines" | "patch" => NO_TESSELLATION,
        "local_size_x" => "compute shaders have to be written in WGSL",
        "buffer" => "storage buffers need a shader that is written in WGSL",
        "origin_upper_left" | "pixel_center_integer" => "`gl_FragCoord` always has OpenGL's usual origin",
        _ => return None,
    })
}

fn word(word: &str) -> Option<&'static str> {
    let is_image =
        |rest: &str| rest.starts_with(['1', '2', '3']) && rest.contains('D') && rest.len() <= 2 || rest == "Cube";

    Some(match word {
        "subroutine" => "WebGPU has no subroutines; choose the function with a `switch` on a uniform",
        "double" | "dvec2" | "dvec3" | "dvec4" | "dmat2" | "dmat3" | "dmat4" => "WebGPU has no 64-bit floats",
        "atomic_uint" => "atomic counters need a shader that is written in WGSL",
        "sampler2DMS" | "sampler2DMSArray" => "multisampled textures need a shader that is written in WGSL",
        "EmitVertex" | "EndPrimitive" => NO_GEOMETRY,
        _ if word.trim_start_matches(['i', 'u']).strip_prefix("mage").is_some_and(is_image) => {
            "storage images need a shader that is written in WGSL"
        }
        _ => match unescaped(word) {
            "gl_TessCoord" | "gl_TessLevelOuter" | "gl_TessLevelInner" => NO_TESSELLATION,
            "gl_GlobalInvocationID" | "gl_LocalInvocationID" => "compute shaders have to be written in WGSL",
            "gl_ClipDistance" | "gl_PrimitiveID" | "gl_Layer" | "gl_SamplePosition" => {
                "not every GPU has it under WebGPU"
            }
            _ => return None,
        },
    })
}
