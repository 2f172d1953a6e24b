//! Builds a scene, reusing every shader, mesh and image that has not changed.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{DebugOptions, Scene, Surface, audit, bindings, debug, stages};
use crate::assets::stand_in::StandIn;
use crate::assets::{self, Image, Layout, Mesh};
use crate::base::cache::Cache;
use crate::base::files::Stamp;
use crate::base::{Diagnostic, Files, SourceFile, threads};
use crate::preset::{MeshSource, Preset};
use crate::shader::Shader;
use crate::shader::dialect::Gathered;
use crate::shader::source::Patch;

type Stamps = Vec<(PathBuf, Option<Stamp>)>;

#[derive(Default)]
pub struct Loader {
    shaders: Cache<Gathered, Shader>,
    meshes: Cache<(MeshSource, bool, Stamps), Mesh>,
    /// A glTF file draws on others, which is known only after reading it.
    mesh_files: HashMap<MeshSource, Vec<PathBuf>>,
    images: Cache<(Stamps, Layout, bool), Image>,
    stand_ins: Cache<(StandIn, Layout), Image>,
    /// How many meshes and images have been read.
    pub asset_reads: u64,
}

/// One build in progress.
pub(super) struct Building<'a> {
    loader: &'a mut Loader,
    files: &'a mut Files,
    gathered: HashMap<PathBuf, Arc<Shader>>,
    pub preset: &'a Preset,
    pub scene: Scene,
}

impl Loader {
    pub fn build(
        &mut self,
        files: &mut Files,
        preset: &Arc<Preset>,
        debug: &DebugOptions,
    ) -> Result<Scene, Diagnostic> {
        threads::shielded(|| {
            let scene = Scene {
                preset: preset.clone(),
                debug: debug.clone(),
                shaders: Vec::new(),
                steps: Vec::new(),
                targets: preset.targets.clone(),
                buffers: preset
                    .buffers
                    .iter()
                    .map(|(name, buffer)| (name.clone(), buffer.size))
                    .collect::<BTreeMap<_, _>>(),
                output: Surface { format: preset.output.format.into(), samples: preset.output.msaa.0, has_depth: true },
                warnings: Vec::new(),
            };
            Building { loader: self, files, gathered: HashMap::new(), preset, scene }.run()
        })
    }
}

impl Building<'_> {
    fn run(mut self) -> Result<Scene, Diagnostic> {
        // Every file is read before any error is returned, so that all of them get watched.
        let read: Vec<_> = (0..self.preset.passes.len()).map(|index| self.pass_shaders(index)).collect();
        for (pass, shaders) in self.preset.passes.iter().zip(read) {
            match shaders {
                Ok(shaders) => self.scene.shaders.push(shaders),
                Err(error) if pass.enabled => return Err(error),
                Err(error) => {
                    self.scene.shaders.push(Vec::new());
                    self.warn(Diagnostic { severity: crate::base::Severity::Warning, ..error });
                }
            }
        }
        self.lift_literal()?;
        for index in (0..self.preset.passes.len()).filter(|&index| self.preset.passes[index].enabled) {
            stages::add_steps(&mut self, index)?;
        }
        debug::rearrange(&mut self)?;
        bindings::bind_all(&mut self)?;
        audit::check_states(&mut self)?;
        self.trim_output();
        Ok(self.scene)
    }

    fn pass_shaders(&mut self, index: usize) -> Result<Vec<Arc<Shader>>, Diagnostic> {
        let pass = &self.preset.passes[index];
        let vertex = pass.vertex_shader.iter().filter(|&path| *path != pass.shader).map(|path| (path, "vertex_shader"));
        let named = std::iter::once((&pass.shader, "shader")).chain(vertex);
        let read: Vec<_> = named
            .map(|(path, key)| self.shader(path).map_err(|error| error.at(pass.origin.location(&[key]))))
            .collect();
        read.into_iter().collect()
    }

    /// Multisampling and depth cost time, and do nothing for passes that fill the screen.
    fn trim_output(&mut self) {
        let is_flat = |(step, draw): (&super::Step, &super::Draw)| {
            let mut inputs = step
                .stages
                .iter()
                .flat_map(|stage| &step.entry(stage).inputs)
                .chain(step.stages.iter().flat_map(|stage| &step.entry(stage).outputs));
            let per_sample = inputs.any(|input| {
                use naga::{Binding, BuiltIn, Sampling};
                matches!(
                    input.binding,
                    Binding::BuiltIn(BuiltIn::SampleIndex | BuiltIn::SampleMask)
                        | Binding::Location { sampling: Some(Sampling::Sample), .. }
                )
            });
            let has_own_vertices = !stages::is_supplied(&step.shaders[step.stages[0].shader]);
            draw.fills_screen()
                && draw.state.fills()
                && !(draw.state.alpha_to_coverage || draw.state.uses_stencil() || per_sample || has_own_vertices)
        };
        if self.scene.draws().filter(|(_, draw)| draw.target.is_none()).all(is_flat) {
            (self.scene.output.samples, self.scene.output.has_depth) = (1, false);
        }
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if !self.scene.warnings.contains(&warning) {
            self.scene.warnings.push(warning);
        }
    }

    pub fn shader(&mut self, path: &Path) -> Result<Arc<Shader>, Diagnostic> {
        if let Some(shader) = self.gathered.get(path) {
            return Ok(shader.clone());
        }
        let code = Gathered::read(self.files, &[path], None)?;
        let shader = self.loader.shaders.get_or_make(code.clone(), || Shader::compile(code))?;
        shader.warnings.iter().for_each(|warning| self.warn(warning.clone()));
        self.gathered.insert(path.to_owned(), shader.clone());
        Ok(shader)
    }

    pub fn patched_shader(&mut self, path: &Path, patch: &Patch) -> Result<Arc<Shader>, Diagnostic> {
        let code = Gathered::read(self.files, &[path], Some(patch))?;
        self.loader.shaders.get_or_make(code.clone(), || Shader::compile(code))
    }

    fn lift_literal(&mut self) -> Result<(), Diagnostic> {
        let Some(literal) = self.scene.debug.lifted.clone() else { return Ok(()) };
        for (pass, shaders) in self.preset.passes.iter().zip(&mut self.scene.shaders).filter(|(pass, _)| pass.enabled) {
            for (shader, path) in shaders.iter_mut().zip([&pass.shader].into_iter().chain(&pass.vertex_shader)) {
                if shader.uses_file(&literal.path) {
                    let set = super::values::set_overrides(shader, self.preset, pass);
                    let code = Gathered::read(self.files, &[path], None)?.with_live_literal(&literal, &set);
                    let code = code.ok_or_else(|| Diagnostic::error("this number has to be a constant"))?;
                    *shader = self.loader.shaders.get_or_make(code.clone(), || Shader::compile(code))?;
                }
            }
        }
        Ok(())
    }

    pub fn supplied_shader(&mut self, text: String) -> Result<Arc<Shader>, Diagnostic> {
        let code = Gathered::generated(&SourceFile::new(stages::SUPPLIED, text));
        self.loader.shaders.get_or_make(code.clone(), || Shader::compile(code))
    }

    fn stamps(&mut self, paths: &[PathBuf]) -> Stamps {
        paths.iter().map(|path| (path.clone(), self.files.stamp(path))).collect()
    }

    pub fn mesh(&mut self, source: &MeshSource, wants_tangents: bool) -> Result<Arc<Mesh>, Diagnostic> {
        let known = self.loader.mesh_files.get(source).cloned().unwrap_or_default();
        let stamps = self.stamps(&known);
        // A mesh with tangents serves a shader that wants none.
        let mut fitting = [true, wants_tangents].into_iter();
        let mesh = match fitting
            .find_map(|tangents| self.loader.meshes.get(&(source.clone(), tangents, stamps.clone())))
        {
            Some(mesh) => mesh,
            None => {
                let mut own = Files::default();
                own.on_progress = self.files.on_progress.clone().filter(|_| matches!(source, MeshSource::File(_)));
                let loaded = assets::load_mesh(&mut own, source, wants_tangents);
                self.loader.asset_reads += 1;
                self.files.stamps.extend(own.stamps.clone());
                self.loader.mesh_files.insert(source.clone(), own.stamps.keys().cloned().collect());
                self.loader.meshes.insert((source.clone(), wants_tangents, own.stamps.into_iter().collect()), loaded?)
            }
        };
        mesh.warnings.iter().for_each(|error| self.warn(Diagnostic::warning(format!("{}: {error}", source.label()))));
        Ok(mesh)
    }

    pub fn image(&mut self, paths: &[PathBuf], layout: Layout, is_srgb: bool) -> Result<Arc<Image>, Diagnostic> {
        let key = (self.stamps(paths), layout, is_srgb);
        self.loader.images.get_or_make(key, || {
            self.loader.asset_reads += 1;
            assets::image::load(self.files, paths, layout, is_srgb)
        })
    }

    pub fn stand_in(&mut self, stand_in: StandIn, layout: Layout) -> Result<Arc<Image>, Diagnostic> {
        self.loader.stand_ins.get_or_make((stand_in, layout), || stand_in.image(layout).map_err(Diagnostic::error))
    }
}
