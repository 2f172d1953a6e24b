//! Fits a scene to an adapter that cannot do all that it asks for. Each change comes with a warning, and what cannot
//! be changed is an error.

use naga::{ImageClass, ImageDimension};
use shaderkiln_base::Diagnostic;
use shaderkiln_base::words::Keyword;
use shaderkiln_scene::preset::{Format, Polygon};
use shaderkiln_scene::{Binding, Draw, Scene, Source, Step, Work};
use shaderkiln_shader::ResourceKind;

use super::pipeline::convert;
use super::{Ability, Gpu};

/// Returns the warnings.
pub fn fit(gpu: &Gpu, scene: &mut Scene) -> Result<Vec<Diagnostic>, Diagnostic> {
    let mut warnings = halve_float_targets(gpu, scene);
    warnings.extend(peel_without_multisampling(gpu, scene));

    for step in &scene.steps {
        if let Some(draw) = step.draw() {
            check_draw(gpu, scene, step, draw)?;
        }
        for binding in &step.bindings {
            check_texture(gpu, scene, step, binding)?;
            check_buffer(gpu, step, binding)?;
        }
    }
    Ok(warnings)
}

fn halve_float_targets(gpu: &Gpu, scene: &mut Scene) -> Vec<Diagnostic> {
    let is_too_wide = |format: Format| {
        let usages = gpu.adapter.get_texture_format_features(convert::format(format)).allowed_usages;
        format == Format::Rgba32Float && !usages.contains(wgpu::TextureUsages::RENDER_ATTACHMENT)
    };

    let mut warnings = Vec::new();
    if is_too_wide(scene.output.format) {
        scene.output.format = Format::Rgba16Float;
        warnings.push(Diagnostic::warning("this adapter cannot draw into rgba32float, so values have only 16 bits"));
    }
    let stored: Vec<String> = scene.targets.keys().filter(|name| scene.stores_to(name)).cloned().collect();
    for (name, target) in &mut scene.targets {
        if target.format.is_some_and(is_too_wide) && !stored.contains(name) {
            target.format = Some(Format::Rgba16Float);
            let message = format!("this adapter cannot draw into rgba32float, so the target `{name}` is rgba16float");
            warnings.push(Diagnostic::warning(message).at(scene.preset.origin.location(&["target", name, "format"])));
        }
    }
    warnings
}

/// Peeling reads the depth of each sample.
fn peel_without_multisampling(gpu: &Gpu, scene: &mut Scene) -> Option<Diagnostic> {
    if !gpu.quirks.has_opengl_textures || scene.output.samples == 1 {
        return None;
    }
    let (step, _) = scene.draws().find(|(_, draw)| draw.is_peeled && draw.draws_to_output())?;
    let location = scene.preset.passes[step.pass].origin.location(&["order"]);

    scene.output.samples = 1;
    for step in &mut scene.steps {
        if let Work::Draw(draw) = &mut step.work {
            draw.state.alpha_to_coverage &= !draw.draws_to_output();
        }
    }
    Some(Diagnostic::warning("through OpenGL, depth peeling is drawn without multisampling").at(location))
}

fn check_draw(gpu: &Gpu, scene: &Scene, step: &Step, draw: &Draw) -> Result<(), Diagnostic> {
    let origin = &scene.preset.passes[step.pass].origin;
    let needs = [
        (draw.state.polygon == Polygon::Point, Ability::PointMode, "polygon"),
        (step.entry(&draw.fragment).has_second_source(), Ability::DualSource, "blend"),
    ];
    for (is_needed, ability, key) in needs {
        if is_needed && let Some(reason) = gpu.lacks(ability) {
            return Err(Diagnostic::error(reason).at(origin.location(&["state", key])));
        }
    }

    let most = gpu.device.limits().max_color_attachments as usize;
    if draw.color_targets.len() > most {
        let message = format!("this adapter draws into at most {most} targets at once");
        return Err(Diagnostic::error(message).at(origin.location(&["targets"])));
    }

    let surface = scene.first_surface(draw);
    let can_multisample =
        gpu.can_multisample(convert::format(surface.format)) && !(draw.is_peeled && gpu.quirks.has_opengl_textures);
    if surface.samples > 1 && !can_multisample {
        let message = format!("this adapter cannot multisample {} here; set `msaa = 1`", surface.format.word());
        return Err(Diagnostic::error(message).at(scene.preset.origin.location(&["output", "msaa"])));
    }
    Ok(())
}

/// wgpu gives no error for these, and they read as black.
fn check_texture(gpu: &Gpu, scene: &Scene, step: &Step, binding: &Binding) -> Result<(), Diagnostic> {
    if !gpu.quirks.has_opengl_textures {
        return Ok(());
    }
    let resource = step.resource(binding);
    let ResourceKind::Texture { dimension, is_array, class } = resource.kind else { return Ok(()) };
    let (layers, is_square) = match &binding.source {
        Source::Image(image, _) | Source::Model(_, image) => (image.layers, image.size[0] == image.size[1]),
        Source::Target { name, .. } => (scene.targets[name].layers, true),
        _ => (1, true),
    };

    let what = match class {
        ImageClass::Sampled { multi: true, .. } | ImageClass::Depth { multi: true } => "a multisampled texture",
        _ if !is_array || matches!(binding.source, Source::Blank) => return Ok(()),
        _ if dimension == ImageDimension::Cube && layers == 6 => "an array of one cube map",
        _ if dimension == ImageDimension::D2 && layers == 1 => "an array of one layer",
        _ if dimension == ImageDimension::D2 && layers % 6 == 0 && is_square => "an array of six squares",
        _ => return Ok(()),
    };
    let location = step.shaders[binding.shader].location(&resource.site);
    Err(Diagnostic::error(format!("through OpenGL, a shader cannot read {what}")).at(location))
}

fn check_buffer(gpu: &Gpu, step: &Step, binding: &Binding) -> Result<(), Diagnostic> {
    let (shader, resource) = (&step.shaders[binding.shader], step.resource(binding));
    if gpu.quirks.has_opengl_layouts && shader.has_own_padding(resource) {
        let message = "through OpenGL, a buffer cannot be laid out with `@size` or `@align`";
        return Err(Diagnostic::error(message).at(shader.location(&resource.site)).help("pad it with fields instead"));
    }
    Ok(())
}
