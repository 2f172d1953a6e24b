//! Decides what each texture, sampler and buffer of a step is bound to.

use std::path::PathBuf;

use naga::{ImageClass, ImageDimension, ScalarKind, StorageFormat};

use super::build::Building;
use super::{Binding, Sampling, Source, Step};
use crate::assets::Layout;
use crate::assets::stand_in::{self, StandIn};
use crate::base::words::{self, Keyword};
use crate::base::{Diagnostic, limits, paths};
use crate::preset::{Filter, Format, ModelTexture, Texture, Wrap};
use crate::shader::hints::{self, Hint};
use crate::shader::{Resource, ResourceKind, Scalar, Shader, UniformStorage};

/// Elements in an array without a length, when the preset gives no size.
const UNSIZED_ELEMENTS: u32 = 65_536;

pub fn unknown_target(building: &Building<'_>, name: &str) -> Diagnostic {
    let advice = words::suggest(name, building.preset.targets.keys());
    Diagnostic::error(format!("there is no [target.{name}]{advice}"))
}

pub fn bind_all(building: &mut Building<'_>) -> Result<(), Diagnostic> {
    let mut steps = std::mem::take(&mut building.scene.steps);
    // What is written comes first, since a reader finds it by name.
    for writes in [true, false] {
        for step in &mut steps {
            let mut used: Vec<(usize, usize)> = step
                .stages
                .iter()
                .flat_map(|stage| step.entry(stage).resources.iter().map(|&at| (stage.shader, at)))
                .collect();
            used.sort_by_key(|&(shader, at)| {
                (matches!(step.shaders[shader].resources[at].kind, ResourceKind::Sampler { .. }), shader, at)
            });
            used.dedup();
            for (shader, resource) in used {
                let declared = &step.shaders[shader].resources[resource];
                if is_written(declared) == writes {
                    let source = source(building, step, shader, resource)
                        .map_err(|error| error.at(step.shaders[shader].location(&declared.site)))?;
                    step.bindings.push(Binding { shader, resource, source });
                }
            }
        }
    }
    building.scene.steps = steps;
    show_computed_picture(building)?;
    mark_feedback(building);
    Ok(())
}

fn is_written(resource: &Resource) -> bool {
    match resource.kind {
        ResourceKind::Storage { is_writable, .. } => is_writable,
        ResourceKind::Texture { class: ImageClass::Storage { access, .. }, .. } => {
            access.contains(naga::StorageAccess::STORE)
        }
        _ => false,
    }
}

fn written_targets(step: &Step) -> Vec<&str> {
    let stored = step.bindings.iter().filter_map(|binding| match &binding.source {
        Source::Target { name, .. } if is_written(step.resource(binding)) => Some(name.as_str()),
        _ => None,
    });
    stored.chain(step.draw.iter().filter_map(|draw| draw.target.as_deref())).collect()
}

fn source(building: &mut Building<'_>, step: &Step, shader_index: usize, index: usize) -> Result<Source, Diagnostic> {
    let shader = &step.shaders[shader_index];
    let resource = &shader.resources[index];
    match resource.kind {
        ResourceKind::Uniform => Ok(Source::Values),
        ResourceKind::Storage { stride, .. } => buffer(building, shader, index, stride),
        ResourceKind::Texture { class: ImageClass::Storage { format, .. }, dimension, is_array } => {
            if dimension != ImageDimension::D2 || is_array {
                Ok(Source::Blank)
            } else {
                storage_texture(building, step, resource, format)
            }
        }
        ResourceKind::Texture { dimension, is_array, class } => {
            texture(building, step, shader, resource, layout(dimension, is_array), class)
        }
        ResourceKind::Sampler { compares } => {
            Ok(Source::Sampler(sampling(building, step, shader_index, index, compares)))
        }
        ResourceKind::Unsupported => {
            Err(format!("`{}` is a binding array or an acceleration structure, which is not supported", resource.name)
                .into())
        }
    }
}

fn layout(dimension: ImageDimension, is_array: bool) -> Layout {
    match (dimension, is_array) {
        (ImageDimension::D1, _) => Layout::Line,
        (ImageDimension::D2, false) => Layout::Flat,
        (ImageDimension::D2, true) => Layout::Array,
        (ImageDimension::D3, _) => Layout::Volume,
        (ImageDimension::Cube, false) => Layout::Cube,
        (ImageDimension::Cube, true) => Layout::CubeArray,
    }
}

fn buffer(
    building: &mut Building<'_>,
    shader: &Shader,
    index: usize,
    stride: Option<u32>,
) -> Result<Source, Diagnostic> {
    let Resource { name, size_in_bytes, .. } = &shader.resources[index];
    let has_controls = shader
        .uniforms
        .list
        .iter()
        .any(|uniform| matches!(uniform.storage, UniformStorage::Block { resource, .. } if resource == index));
    if has_controls && !building.scene.buffers.contains_key(name) {
        return Ok(Source::Values);
    }
    let size = building.scene.buffers.entry(name.clone()).or_default();
    if building.preset.buffers.get(name).is_none_or(|buffer| buffer.size == 0) {
        let more = stride.unwrap_or(0).saturating_mul(UNSIZED_ELEMENTS - 1).min(limits::BUFFER_BYTES.max as u32 / 16);
        *size = (*size).max(size_in_bytes + more);
    } else if *size < *size_in_bytes {
        let error = format!("the buffer `{name}` has {size} bytes, but the shader needs at least {size_in_bytes}");
        return Err(Diagnostic::error(error).at(building.preset.origin.location(&["buffer", name, "size"])));
    }
    Ok(Source::Buffer(name.clone()))
}

fn storage_texture(
    building: &mut Building<'_>,
    step: &Step,
    resource: &Resource,
    format: StorageFormat,
) -> Result<Source, Diagnostic> {
    let pass = &building.preset.passes[step.pass];
    let Ok(format) = Format::from_word(&format!("{format:?}")) else {
        return Err(format!(
            "storage textures of format {format:?} are not supported; use rgba8unorm, rgba16float or r32float"
        )
        .to_lowercase()
        .into());
    };
    let named = building.preset.texture(pass, &resource.name).and_then(|texture| texture.target.as_ref());
    if let Some(name) = named.filter(|&name| !building.preset.targets.contains_key(name)) {
        return Err(unknown_target(building, name).at(pass.origin.location(&["textures", &resource.name, "target"])));
    }
    let is_free = step.draw.is_none() && !building.preset.targets.contains_key(&resource.name);
    let own = pass.target.as_ref().filter(|_| is_free && (!is_written(resource) || written_targets(step).is_empty()));
    let name = named.or(own).unwrap_or(&resource.name).clone();
    let held = *building.scene.targets.entry(name.clone()).or_default().format.get_or_insert(format);
    if held != format {
        return Err(
            format!("`{}` is {}, but the target `{name}` is {}", resource.name, format.word(), held.word()).into()
        );
    }
    let is_previous = !is_written(resource) && written_targets(step).contains(&name.as_str());
    Ok(Source::Target { name, is_depth: false, is_previous })
}

fn texture(
    building: &mut Building<'_>,
    step: &Step,
    shader: &Shader,
    resource: &Resource,
    layout: Layout,
    class: ImageClass,
) -> Result<Source, Diagnostic> {
    let (preset, name) = (building.preset, &resource.name);
    let pass = &preset.passes[step.pass];
    let settings = preset.texture(pass, name).cloned().unwrap_or_default();
    let origin = if pass.textures.contains_key(name) { &pass.origin } else { &preset.origin };
    let located = |error: Diagnostic| {
        error.at(origin.location(&["textures", name]).filter(|_| preset.texture(pass, name).is_some()))
    };
    let is_plain = matches!(class, ImageClass::Sampled { multi: false, .. });
    let mut files: Vec<PathBuf> = settings.file.iter().chain(&settings.files).cloned().collect();
    let hinted = resource.hints.find(|hint| if let Hint::File(file) = hint { Some(file) } else { None });
    if let (true, None, Some((file, bytes))) = (files.is_empty() && settings.target.is_none(), settings.model, hinted) {
        files.extend(shader.location(&bytes).map(|location| paths::resolve(paths::folder(&location.path), file)));
    }

    // A picture that a compute stage wrote, and that the preset says nothing of, is there to be shown.
    let computed = building.scene.targets.keys().find(|&target| !preset.targets.contains_key(target));
    let wants_it = step.draw.is_some() || words::mentions(name, &["previous", "prev", "last"]);
    let found =
        building.scene.targets.get_key_value(name).map(|found| found.0).or(computed.filter(|_| is_plain && wants_it));
    if let Some(target) = settings.target.as_ref().or(found.filter(|_| files.is_empty() && layout == Layout::Flat)) {
        let source = target_source(building, step, target, settings.depth, layout, class);
        return source.map_err(located);
    }
    if !is_plain {
        return if files.is_empty() {
            Ok(Source::Blank)
        } else {
            Err(located(format!("`{name}` is a depth or multisampled texture, which no file can fill").into()))
        };
    }
    let is_float = matches!(class, ImageClass::Sampled { kind: ScalarKind::Float, .. });
    let is_data = resource.hints.has(&Hint::Data) || stand_in::is_data(name) || !shader.defaults.images_are_srgb;
    if !files.is_empty() {
        let image = building
            .image(&files, layout, settings.srgb.unwrap_or(!is_data) && is_float)
            .map_err(|error| located(error.into()))?;
        return Ok(Source::Image(image, paths::file_name(&files[0])));
    }
    let plain_color = resource.hints.find(|hint| {
        let Hint::Default(words) = hint else { return None };
        let numbers: Vec<f32> =
            words.iter().map(|word| hints::number(word).map(|number| number as f32)).collect::<Option<_>>()?;
        Some(StandIn::solid(std::array::from_fn(|at| {
            if at == 3 { numbers.get(3).copied().unwrap_or(1.0) } else { numbers[at % numbers.len()] }
        })))
    });
    let stand_in = plain_color.map_or_else(|| StandIn::for_variable(name, layout), |found| found.0);
    let image = building.stand_in(stand_in, layout)?;
    let parts = step.draw.iter().filter_map(|draw| draw.mesh.as_ref()).flat_map(|(_, mesh)| &mesh.parts);
    let offered = match settings.model {
        None if stand_in::is_normal_map(name) => {
            parts.into_iter().any(|part| part.normal_map.is_some()).then_some(ModelTexture::Normal)
        }
        None if !is_data && StandIn::for_variable(name, layout) == StandIn::Checker => {
            parts.into_iter().any(|part| part.base_color.is_some()).then_some(ModelTexture::BaseColor)
        }
        chosen => chosen,
    };
    Ok(match offered.filter(|_| layout == Layout::Flat && is_float) {
        // Beside textured parts, one without a texture should show its own colour.
        Some(ModelTexture::BaseColor) => {
            Source::Model(ModelTexture::BaseColor, building.stand_in(StandIn::solid([1.0; 4]), layout)?)
        }
        Some(kind) => Source::Model(kind, image),
        None => Source::Image(image, stand_in.label().to_owned()),
    })
}

fn target_source(
    building: &Building<'_>,
    step: &Step,
    name: &str,
    depth: bool,
    layout: Layout,
    class: ImageClass,
) -> Result<Source, Diagnostic> {
    let format =
        building.scene.targets.get(name).ok_or_else(|| unknown_target(building, name))?.format.unwrap_or_default();
    let is_depth = depth || matches!(class, ImageClass::Depth { .. });
    let scalar = if is_depth { Scalar::F32 } else { format.scalar() };
    let kind = match scalar {
        Scalar::I32 => ScalarKind::Sint,
        Scalar::U32 => ScalarKind::Uint,
        _ => ScalarKind::Float,
    };
    if layout != Layout::Flat
        || (class != ImageClass::Sampled { kind, multi: false } && class != ImageClass::Depth { multi: false })
    {
        let scalar = scalar.name();
        return Err(format!("the target `{name}` is {}; read it as a `texture_2d<{scalar}>`", format.word()).into());
    }
    Ok(Source::Target { name: name.to_owned(), is_depth, is_previous: written_targets(step).contains(&name) })
}

/// A sampler takes its settings from a texture that it samples: the first that the preset mentions.
fn sampling(building: &Building<'_>, step: &Step, shader: usize, sampler: usize, compares: bool) -> Sampling {
    let samples = |binding: &&Binding| {
        let mut stages = step.stages.iter().filter(|stage| stage.shader == shader);
        binding.shader == shader
            && stages.any(|stage| step.entry(stage).samplings.contains(&(sampler, binding.resource)))
    };
    let textures: Vec<&Binding> = step.bindings.iter().filter(samples).collect();
    let pass = &building.preset.passes[step.pass];
    let mentioned = textures.iter().filter_map(|binding| building.preset.texture(pass, &step.resource(binding).name));
    let settings =
        mentioned.min_by_key(|texture| texture.without_source() == Texture::default()).cloned().unwrap_or_default();
    let reads_target = textures.iter().any(|binding| matches!(binding.source, Source::Target { .. }));
    let cannot_filter = textures.iter().any(|binding| {
        let is_float = matches!(
            step.resource(binding).kind,
            ResourceKind::Texture { class: ImageClass::Sampled { kind: ScalarKind::Float, .. }, .. }
        );
        !is_float || matches!(binding.source, Source::Target { is_depth: true, .. })
    });
    Sampling {
        wrap: settings.wrap.unwrap_or(if reads_target { Wrap::Clamp } else { Wrap::Repeat }),
        filter: if cannot_filter && !compares { Filter::Nearest } else { settings.filter },
        anisotropy: settings.anisotropy,
        mipmaps: settings.mipmaps,
    }
}

/// When nothing draws to the output, the last picture that was computed goes there.
fn show_computed_picture(building: &mut Building<'_>) -> Result<(), Diagnostic> {
    let scene = &building.scene;
    let computed = scene
        .steps
        .iter()
        .rev()
        .filter(|step| step.draw.is_none())
        .find_map(|step| Some((step.pass, *written_targets(step).first()?)));
    let Some((pass, name)) = computed.filter(|_| scene.draws().all(|(_, draw)| draw.target.is_some())) else {
        return Ok(());
    };
    let scalar = scene.targets[name].format.unwrap_or_default().scalar().name();
    let source = Source::Target { name: name.to_owned(), is_depth: false, is_previous: false };
    let shader = building.supplied_shader(format!(
        "@group(0) @binding(0) var computed: texture_2d<{scalar}>;\n\
         @fragment fn show(@location(0) uv: vec2f) -> @location(0) vec4f {{\n    \
         return vec4f(textureLoad(computed, vec2u(uv * vec2f(textureDimensions(computed))), 0));\n}}\n"
    ))?;
    let fragment = super::Stage { shader: 0, entry: 0, constants: Vec::new() };
    let mut step = super::stages::draw_step(
        building,
        pass,
        vec![shader],
        [None, Some(fragment)],
        Some(crate::preset::MeshSource::SCREEN),
    )?;
    step.draw.iter_mut().for_each(|draw| draw.target = None);
    step.bindings.push(Binding { shader: 0, resource: 0, source });
    building.scene.steps.push(step);
    Ok(())
}

/// A step feeds back if it writes something that outlasts the frame, and what it writes depends on what was there.
fn mark_feedback(building: &mut Building<'_>) {
    let scene = &mut building.scene;
    let mut read_so_far: Vec<String> = Vec::new();
    for step in &mut scene.steps {
        let mut keeps_state = false;
        for binding in &step.bindings {
            match (&binding.source, step.resource(binding).kind) {
                (Source::Buffer(_), _) => keeps_state |= is_written(step.resource(binding)),
                (Source::Target { .. }, ResourceKind::Texture { class: ImageClass::Storage { access, .. }, .. })
                    if !access.contains(naga::StorageAccess::LOAD) => {}
                (Source::Target { name, is_previous, .. }, _) => {
                    keeps_state |= *is_previous;
                    read_so_far.push(name.clone());
                }
                _ => {}
            }
        }
        let blends = step.draw.as_ref().is_some_and(|draw| !draw.state.blend.is_off());
        let lasts = |name: &&str| scene.targets.get(*name).is_some_and(|target| target.clear.is_none());
        step.feeds_back = keeps_state
            || written_targets(step)
                .into_iter()
                .filter(lasts)
                .any(|name| blends || read_so_far.iter().any(|read| read == name));
    }
}
