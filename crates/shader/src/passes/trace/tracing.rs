//! A module with records, and what is needed to read them.

use naga::{GlobalVariable, Handle, Module};
use shaderkiln_base::Diagnostic;

use super::faults::Operation;
use super::log::State;
use super::record::Recorder;
use super::site::Site;
use crate::compiled::Shader;
use crate::ir;
use crate::passes::added::{AddedResource, Instrumented};
use crate::passes::builder::rebuild_functions;
use crate::source::map::MappedText;
use crate::statements::{Marked, Source};

#[derive(Debug)]
pub struct Tracing {
    pub sites: Vec<Site>,
    pub operations: Vec<Operation>,
    /// In the order of `ir::functions`.
    pub function_names: Vec<String>,
    /// The marked text, and where its loops start.
    pub code: MappedText,
    pub loops: Vec<usize>,
    pub(in crate::passes) module: Module,
    pub(in crate::passes) added: Vec<(AddedResource, Handle<GlobalVariable>)>,
    pub(super) state: State,
}

impl Tracing {
    pub fn of(shader: &Shader) -> Result<Self, Diagnostic> {
        let Marked { code, module, info } = Marked::of(shader)?;
        let mut traced = Instrumented { module: module.clone(), added: Vec::new() };
        let state = State::new(&mut traced);
        let source = Source::new(&code, shader);
        let mut recorder = Recorder {
            module: &module,
            info: &info,
            source,
            state,
            function: 0,
            sites: Vec::new(),
            operations: Vec::new(),
        };

        rebuild_functions(&mut traced.module, |code, index, body| {
            recorder.function = index;
            recorder.entry_parameters(code);
            code.rewrite(body, &mut |code, statement, span| recorder.statement(code, statement, span));
        });

        let Recorder { sites, operations, .. } = recorder;
        let function_names = ir::functions(&module).map(|function| function.name.clone().unwrap_or_default()).collect();
        let loops = ir::loop_starts(&module);
        Ok(Self { sites, operations, function_names, code, loops, module: traced.module, added: traced.added, state })
    }
}
