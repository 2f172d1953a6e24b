//! Reads the text of one pass.

use shaderkiln_base::{Diagnostic, Files, SourceFile};

use super::declarations;
use super::header::Header;
use crate::dialect::glsl::{GlslText, Host, StageFiles, StageKind, built_in, pair};
use crate::source::{Define, ReadOptions};
use crate::syntax::glsl::lexer;
use crate::syntax::lexer::Tokens;

/// The define that says which of the header's passes is meant. Each is compiled by itself.
pub const PASS_INDEX: &str = "PASSINDEX";

/// The inputs of a filter and of a transition.
const FILTERED_IMAGES: [&str; 3] = ["inputImage", "startImage", "endImage"];

pub fn gather(
    files: &mut Files,
    root: SourceFile,
    vertex: Option<SourceFile>,
    options: ReadOptions<'_>,
) -> Result<GlslText, Diagnostic> {
    let header = Header::read(&root)?;
    let pass_index = match options.defines.get(PASS_INDEX) {
        Some(&Define::Integer(index)) => usize::try_from(index).unwrap_or(0).min(header.passes.len() - 1),
        _ => header.passes.len() - 1,
    };

    let vertex = vertex.map_or_else(|| pair::vertex_beside(files, &root), |given| Ok(Some(given)))?;
    let stage = |kind: StageKind, file: SourceFile| {
        let mut host = Host::opengl(files, kind);
        let own = built_in(files, if kind == StageKind::Vertex { "isf/vertex.glsl" } else { "isf/fragment.glsl" });
        host.preludes.extend([built_in(files, "isf/common.glsl"), own, declarations::write(&header, pass_index)]);
        host.kept = header.inputs.iter().map(|input| input.name.clone()).collect();
        StageFiles { kind, files: vec![built_in(files, "isf/macros.glsl"), file], host }
    };

    let mut stages = Vec::from_iter(vertex.map(|file| stage(StageKind::Vertex, file)));
    stages.push(stage(StageKind::Fragment, root.clone()));

    let mut text = GlslText::read(files, root, stages, options)?;
    stretch_filtered_images(&mut text);
    text.used_defines.constants.insert(PASS_INDEX.to_owned());
    Ok(text)
}

/// An image that is filtered and read by pixel counts as having the size of the picture.
fn stretch_filtered_images(text: &mut GlslText) {
    let all_tokens: Vec<Tokens> = text.stages.iter().map(|stage| lexer::tokens(stage.code.text.clone())).collect();
    let is_read_by_pixel = |image: &&str| {
        let reads = |tokens: &Tokens| {
            (0..tokens.len()).any(|at| tokens.word(at) == "IMG_PIXEL" && tokens.word(at + 2) == *image)
        };
        all_tokens.iter().any(reads)
    };
    let images: Vec<&str> = FILTERED_IMAGES.into_iter().filter(is_read_by_pixel).collect();

    for (stage, tokens) in text.stages.iter_mut().zip(&all_tokens) {
        let replacement = |at: usize| match tokens.word(at) {
            name @ ("IMG_PIXEL" | "IMG_SIZE") => {
                images.contains(&tokens.word(at + 2)).then(|| format!("stretched_{name}"))
            }
            name => match name.strip_prefix('_')?.rsplit_once('_').filter(|(image, _)| images.contains(image))?.1 {
                "imgSize" => Some("kiln_output_size".to_owned()),
                "imgRect" => Some("vec4(0, 0, kiln_output_size)".to_owned()),
                _ => None,
            },
        };
        let edits = (0..tokens.len()).filter_map(|at| Some((tokens.bytes(at), replacement(at)?)));
        stage.code = stage.code.edited(edits.collect());
    }
}
