//! The scene: the steps of a frame, and what they write to.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use shaderkiln_base::Diagnostic;
use shaderkiln_base::cache::Memo;
use shaderkiln_shader::passes::FragmentOutput;
use shaderkiln_shader::watch::Watch;
use shaderkiln_shader::{Builtin, ResourceKind, Shader, Shape, Uniform, UniformStorage};

use super::binding::{Binding, Source};
use super::control_item::{ControlItem, Scope};
use super::step::{ColorTarget, Draw, Step};
use super::values;
use crate::assets::sound::Sound;
use crate::assets::video::Video;
use crate::inputs::{Feed, FeedKind};
use crate::preset::{Audio, Format, Preset, Target};

#[derive(Clone, Debug)]
pub struct Scene {
    /// As it was when the scene was built. A frame may bring other values, objects and a camera.
    pub preset: Arc<Preset>,
    pub debug: DebugOptions,
    /// For each pass of the preset, the shaders that it names; none if it is switched off and broken.
    pub shaders: Vec<Vec<Arc<Shader>>>,
    pub steps: Vec<Step>,
    /// The preset's own targets, and one for each storage texture that it does not bind.
    pub targets: BTreeMap<String, Target>,
    /// The names of the targets that a dialect has asked for.
    pub dialect_targets: Vec<String>,
    /// The sizes in bytes of the preset's buffers, and of one for each storage buffer that it does not declare.
    pub buffers: BTreeMap<String, u32>,
    /// The controls that the size of a target was worked out from, each with the index of its pass.
    pub size_inputs: Vec<(usize, String)>,
    pub output: Surface,
    /// The surface that `debug.trace` names. If that only shows a target, it is that target.
    pub traced_surface: Option<ColorTarget>,
    pub sound: Option<Arc<Sound>>,
    pub warnings: Vec<Diagnostic>,
    /// The errors of sounds and videos that it goes without. `audit` gives them.
    pub(super) unplayable: Vec<Diagnostic>,
    pub(super) listed_controls: Memo<(Preset, Scope), [ControlItem]>,
}

/// What a pipeline has to know about a colour target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Surface {
    pub format: Format,
    pub samples: u32,
    pub has_depth: bool,
}

impl Surface {
    pub fn of(target: &ColorTarget, output: Self, targets: &BTreeMap<String, Target>) -> Self {
        match target.name().and_then(|name| targets.get(name)) {
            Some(target) => Self { format: target.format.unwrap_or_default(), samples: target.msaa.0, has_depth: true },
            None => output,
        }
    }
}

impl Scene {
    pub fn surface(&self, target: &ColorTarget) -> Surface {
        Surface::of(target, self.output, &self.targets)
    }

    /// The surface of the draw's first colour target, which decides the sample count and the depth for all.
    pub fn first_surface(&self, draw: &Draw) -> Surface {
        self.surface(&draw.color_targets[0])
    }

    pub fn draws(&self) -> impl Iterator<Item = (&Step, &Draw)> {
        self.steps.iter().filter_map(|step| Some((step, step.draw()?)))
    }

    fn sources(&self) -> impl Iterator<Item = &Source> {
        self.steps.iter().flat_map(|step| &step.bindings).map(|binding| &binding.source)
    }

    /// Whether a step reads this target as the frame before left it.
    pub fn reads_previous(&self, target: &str) -> bool {
        self.sources().any(|source| matches!(source, Source::Target { name, is_previous: true, .. } if name == target))
    }

    /// Whether a step has this target as a storage texture.
    pub fn stores_to(&self, target: &str) -> bool {
        let stores = |step: &Step, binding: &Binding| {
            matches!(&binding.source, Source::Target { name, .. } if name == target)
                && step.resource(binding).storage_texture_access().is_some()
        };
        self.steps.iter().any(|step| step.bindings.iter().any(|binding| stores(step, binding)))
    }

    pub fn reads_depth(&self, target: &str) -> bool {
        self.sources().any(|source| matches!(source, Source::Target { name, is_depth: true, .. } if name == target))
    }

    /// The built-ins that a step's code reads.
    pub fn builtins<'a>(&self, step: &'a Step) -> &'a [Builtin] {
        step.read_builtins.get_or_init(|| self.find_builtins(step))
    }

    fn find_builtins(&self, step: &Step) -> Vec<Builtin> {
        let pass = &self.preset.passes[step.pass];
        let mut builtins = Vec::new();

        for (index, shader) in step.shaders.iter().enumerate() {
            let is_bound = |uniform: &Uniform| {
                step.bindings
                    .iter()
                    .any(|binding| binding.shader == index && uniform.offset_in(binding.resource).is_some())
            };
            let sources = shader.uniforms.list.iter().zip(values::sources(shader, &self.preset, pass));
            builtins.extend(
                sources.filter(|(uniform, _)| uniform.is_read && is_bound(uniform)).filter_map(|(_, source)| source),
            );
        }
        builtins
    }

    pub fn reads(&self, wanted: impl Fn(Builtin) -> bool) -> bool {
        self.steps.iter().any(|step| self.builtins(step).iter().copied().any(&wanted))
    }

    /// Whether it has to be built again when the picture changes its size.
    pub fn has_size_as_constant(&self) -> bool {
        let has_it =
            |shader: &Arc<Shader>| shader.defaults.size_defines.iter().any(|name| shader.used_defines.contains(name));
        self.steps.iter().any(|step| step.schedule.covers.is_some() && step.shaders.iter().any(has_it))
    }

    pub fn plays_animation(&self) -> bool {
        self.draws().any(|(_, draw)| draw.clip.is_some())
    }

    pub fn has_feedback(&self) -> bool {
        self.steps.iter().any(|step| step.feeds_back)
    }

    /// The type of the value that is being shown, if one is.
    pub fn watched(&self) -> Option<Shape> {
        self.draws().find_map(|(_, draw)| match draw.output {
            FragmentOutput::Tapped(tap) => Some(tap.shape),
            _ => None,
        })
    }

    /// Whether a uniform is filled from a buffer, and so is no control.
    pub fn is_buffered(&self, shader: &Shader, uniform: &Uniform) -> bool {
        let UniformStorage::Block { resource, .. } = uniform.storage else { return false };
        let resource = &shader.resources[resource];
        resource.kind != ResourceKind::Uniform && self.buffers.contains_key(&resource.name)
    }

    /// The feed of each binding that has one.
    pub fn feeds(&self) -> impl Iterator<Item = &Feed> {
        self.steps.iter().flat_map(|step| &step.bindings).filter_map(|binding| binding.feed.as_ref())
    }

    pub fn videos(&self) -> impl Iterator<Item = &Arc<Video>> {
        self.feeds().filter_map(|feed| if let FeedKind::Video(video) = &feed.kind { Some(video) } else { None })
    }

    pub fn is_fed_by(&self, kind: &FeedKind) -> bool {
        self.feeds().any(|feed| feed.kind == *kind)
    }

    /// Whether frames need more than a time and a pointer.
    pub fn needs_feeding(&self) -> bool {
        self.preset.audio.is_some() || self.feeds().next().is_some()
    }

    /// Warnings for a picture that is made away from the editor. `maker` is what makes it, such as "a page".
    pub fn devices_left_out(&self, maker: &str) -> Vec<Diagnostic> {
        let warning = |device: &str, key: &str| {
            let message = format!("{maker} goes without the {device}, which only the editor turns on");
            Diagnostic::warning(message).at(self.preset.origin.location(&[key]))
        };

        let mut warnings = Vec::new();
        if self.preset.audio == Some(Audio::Microphone) {
            warnings.push(warning("microphone", "audio"));
        }
        if self.is_fed_by(&FeedKind::Camera) {
            warnings.push(warning("camera", "textures"));
        }
        warnings
    }
}

/// A way of looking into a scene. Each changes its steps, and none changes the preset.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum View {
    #[default]
    Shaded,
    Wireframe,
    Normals,
    Depth,
    Overdraw,
    /// It holds the one pass to watch. With `None`, all that use the file are watched.
    Value(Watch, Option<usize>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DebugOptions {
    pub view: View,
    pub counts_fragments: bool,
    /// Builds only what is needed to trace a pixel of this surface.
    pub trace: Option<ColorTarget>,
    /// Keeps the output premultiplied, over a clear background.
    pub is_transparent: bool,
    /// The size of the picture, for code that has it as a constant.
    pub screen_size: Option<[u32; 2]>,
}
