//! Reads the text of one pass.

use super::declarations;
use super::header::Header;
use crate::base::{Diagnostic, Files, SourceFile};
use crate::shader::dialect::glsl::{GlslText, Host, StageFiles, StageKind, built_in, pair};
use crate::shader::source::{Define, ReadOptions};

/// The define that says which of the header's passes is meant. Each is compiled by itself.
pub const PASS_INDEX: &str = "PASSINDEX";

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

    let stage = |kind: StageKind, file: SourceFile| {
        let mut host = Host::opengl(kind);
        let own = built_in(if kind == StageKind::Vertex { "isf/vertex.glsl" } else { "isf/fragment.glsl" });
        host.preludes.extend([built_in("isf/common.glsl"), own, declarations::write(&header, pass_index)]);
        host.kept = header.inputs.iter().map(|input| input.name.clone()).collect();
        StageFiles { kind, files: vec![built_in("isf/macros.glsl"), file], host }
    };

    let vertex = vertex.map_or_else(|| pair::vertex_beside(files, &root), |given| Ok(Some(given)))?;
    let mut stages = Vec::from_iter(vertex.map(|file| stage(StageKind::Vertex, file)));
    stages.push(stage(StageKind::Fragment, root.clone()));

    let mut text = GlslText::read(files, root, stages, options)?;
    text.used_defines.constants.insert(PASS_INDEX.to_owned());
    Ok(text)
}
