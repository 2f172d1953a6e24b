//! Finds what in a preset does not fit its shaders, so that nothing is silently ignored.

use std::sync::Arc;

use super::build::Building;
use super::{Scene, values};
use crate::base::Diagnostic;
use crate::base::words::{self, Keyword};
use crate::preset::{Node, Origin, Pass, Preset, Values};
use crate::shader::passes::FragmentOutput;
use crate::shader::{ResourceKind, Shader, UniformStorage};

const MAX_REPORTED: usize = 50;

pub fn check_states(building: &mut Building<'_>) -> Result<(), Diagnostic> {
    for index in 0..building.scene.steps.len() {
        let step = &building.scene.steps[index];
        let Some(mut draw) = step.draw.clone() else { continue };
        let (pass, surface) = (&building.preset.passes[step.pass], building.scene.surface(&draw));
        let (fragment, at_entry) = (step.entry(&step.stages[1]).clone(), step.location());
        let at = |key: &str| pass.origin.location(&["state", key]).or(at_entry.clone());
        for conflict in draw.state.conflicts(surface.samples) {
            if conflict.is_fatal {
                return Err(Diagnostic::error(conflict.reason).at(at(conflict.key)));
            }
            building.warn(Diagnostic::warning(conflict.reason).at(at(conflict.key)));
        }
        draw.state = draw.state.workable(surface.samples);
        if draw.state.blend.is_dual_source() && !fragment.has_second_source() {
            let help = "add `enable dual_source_blending;`, and return `@location(0) @blend_src(0)` and `@location(0) @blend_src(1)`";
            return Err(Diagnostic::error("the `src1` blend factors need a second colour from the shader")
                .at(at("blend"))
                .help(help));
        }
        if !draw.state.blend.is_off() && surface.format.is_integer() {
            return Err(Diagnostic::error(format!("{} cannot be blended", surface.format.word())).at(at("blend")));
        }
        match fragment.color_output().and_then(|output| output.shape) {
            _ if draw.output != FragmentOutput::Own => {}
            None => (draw.state.write_mask.0, draw.state.blend) = ([false; 4], Default::default()),
            Some(shape) if !surface.format.is_integer() && (shape.rows < 4 || !shape.scalar.is_float()) => {
                draw.output = FragmentOutput::Widened
            }
            Some(shape) if surface.format.is_integer() && shape.scalar.is_float() => {
                let scalar = surface.format.scalar().name();
                let error = format!(
                    "the target is {}, so `{}` must return {scalar}, not {shape}",
                    surface.format.word(),
                    fragment.name
                );
                return Err(Diagnostic::error(error).at(at_entry));
            }
            Some(_) => {}
        }
        building.scene.steps[index].draw = Some(draw);
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Table {
    Values,
    ObjectValues,
    Sources,
}

struct Audit<'a> {
    preset: &'a Preset,
    found: Vec<Diagnostic>,
}

impl Scene {
    /// Errors for values of the wrong shape, and warnings for names that no shader declares.
    ///
    /// A frame ignores both and the preset keeps both, so the editor shows all of these as warnings.
    pub fn audit(&self, preset: &Preset) -> Vec<Diagnostic> {
        let mut audit = Audit { preset, found: Vec::new() };
        let all: Vec<(&Pass, &Arc<Shader>)> = preset
            .passes
            .iter()
            .zip(&self.shaders)
            .flat_map(|(pass, shaders)| shaders.iter().map(move |shader| (pass, shader)))
            .collect();
        if self.shaders.iter().all(|shaders| !shaders.is_empty()) {
            audit.values(&preset.values, Table::Values, &all);
            audit.values(&preset.sources, Table::Sources, &all);
            audit.names("texture", "textures", preset.textures.keys(), &preset.origin, &all);
            audit.names("storage buffer", "buffer", preset.buffers.keys(), &preset.origin, &all);
        }
        for group in all.chunk_by(|a, b| std::ptr::eq(a.0, b.0)) {
            let pass = group[0].0;
            audit.values(&pass.values, Table::Values, group);
            audit.values(&pass.sources, Table::Sources, group);
            audit.names("texture", "textures", pass.textures.keys(), &pass.origin, group);
            pass.objects.iter().for_each(|object| audit.values(&object.values, Table::ObjectValues, group));
        }
        audit.found
    }
}

impl Audit<'_> {
    fn report(&mut self, diagnostic: impl FnOnce() -> Diagnostic, node: &Node) {
        if self.found.len() < MAX_REPORTED {
            let diagnostic = diagnostic().at(self.preset.origin.location_of(node));
            if !self.found.contains(&diagnostic) {
                self.found.push(diagnostic);
            }
        }
    }

    fn values(&mut self, table: &Values, kind: Table, shaders: &[(&Pass, &Arc<Shader>)]) {
        for (name, value) in table.iter() {
            let (mut is_declared, mut left_over) = (false, None);
            for (pass, shader) in shaders {
                let (mut matched, mut missed) = (false, None);
                values::expand(&shader.uniforms, name, value, &mut |found, node| {
                    if found.is_empty() {
                        missed = missed.or(Some(node));
                    } else {
                        matched = true;
                        self.value(pass, shader, found, (name, node), kind);
                    }
                });
                is_declared |= matched;
                left_over = left_over.or(missed.filter(|_| matched));
            }
            if let Some(node) = left_over {
                self.report(|| Diagnostic::warning(format!("`{name}` has no element or member for this value")), node);
            } else if !is_declared {
                let known: Vec<&Shader> = shaders.iter().map(|(_, shader)| &***shader).collect();
                self.report(|| Diagnostic::warning(unknown_uniform(name, &known)), value);
            }
        }
    }

    fn value(&mut self, pass: &Pass, shader: &Shader, found: &[usize], (name, node): (&str, &Node), kind: Table) {
        let uniform = &shader.uniforms.list[found[0]];
        let checked = match kind {
            _ if found.len() > 1 => Err(format!(
                "it could mean `{}` or `{}`; write more of its path",
                uniform.name, shader.uniforms.list[found[1]].name
            )),
            Table::Sources => values::source(uniform, node).map(drop),
            Table::ObjectValues if matches!(uniform.storage, UniformStorage::Override { .. }) => {
                Err("an override is the same for a whole pass".into())
            }
            _ => values::numbers(uniform, node).map(drop),
        };
        if let Err(error) = checked {
            self.report(|| Diagnostic::error(format!("cannot set `{name}`: {error}")), node);
        } else if kind != Table::Sources
            && uniform.builtin.is_some()
            && values::sources(shader, self.preset, pass)[found[0]] == uniform.builtin
        {
            let help = format!("to set it, add \"{name}\" = \"{}\" under [sources]", values::CONTROL);
            self.report(
                || Diagnostic::warning(format!("`{name}` is a built-in, so this value is not used")).help(help),
                node,
            );
        }
    }

    fn names<'a>(
        &mut self,
        what: &str,
        key: &str,
        names: impl Iterator<Item = &'a String>,
        origin: &Origin,
        shaders: &[(&Pass, &Arc<Shader>)],
    ) {
        let fits = |kind: ResourceKind| {
            if key == "buffer" {
                matches!(kind, ResourceKind::Storage { .. })
            } else {
                matches!(kind, ResourceKind::Texture { .. })
            }
        };
        let declared = || {
            shaders
                .iter()
                .flat_map(|(_, shader)| &shader.resources)
                .filter(|resource| fits(resource.kind))
                .map(|resource| &resource.name)
        };
        for name in names.filter(|&name| !declared().any(|known| known == name)).take(MAX_REPORTED) {
            let error = format!("no shader declares a {what} `{name}`{}", words::suggest(name, declared()));
            self.found.push(Diagnostic::warning(error).at(origin.location(&[key, name])));
        }
    }
}

impl Scene {
    /// Sets a value as `--set` does: over whatever the preset, a pass, an object or a built-in would give.
    pub fn force(&self, preset: &mut Preset, name: &str, value: &Node) -> Result<(), String> {
        let mut is_declared = false;
        for (pass, shaders) in preset.passes.iter_mut().zip(&self.shaders) {
            let (mut named, mut is_override) = (Vec::new(), false);
            for shader in shaders {
                values::expand(&shader.uniforms, name, value, &mut |found, _| {
                    named.extend(found.iter().map(|&index| &shader.uniforms.list[index].name));
                    is_override |= found
                        .iter()
                        .any(|&index| matches!(shader.uniforms.list[index].storage, UniformStorage::Override { .. }));
                });
            }
            is_declared |= !named.is_empty();
            for full_name in &named {
                pass.sources.push(full_name, Node::text(values::CONTROL));
            }
            let objects = pass
                .objects
                .iter_mut()
                .map(|object| &mut object.values)
                .filter(|values| !values.is_empty() && !is_override);
            objects
                .chain([&mut pass.values])
                .filter(|_| !named.is_empty())
                .for_each(|values| values.push(name, value.clone()));
        }
        let known: Vec<&Shader> = self.shaders.iter().flatten().map(|shader| &**shader).collect();
        if is_declared { Ok(()) } else { Err(unknown_uniform(name, &known)) }
    }
}

fn unknown_uniform(name: &str, shaders: &[&Shader]) -> String {
    let depth = name.split('.').count();
    let tail =
        |path: &str| path.rsplit('.').take(depth).collect::<Vec<_>>().into_iter().rev().collect::<Vec<_>>().join(".");
    let uniforms = shaders.iter().flat_map(|shader| &shader.uniforms.list).filter(|uniform| uniform.builtin.is_none());
    let known: std::collections::BTreeSet<String> = uniforms.map(|uniform| tail(&uniform.name)).collect();
    format!("no shader declares a uniform `{name}`{}", words::suggest(name, known))
}
