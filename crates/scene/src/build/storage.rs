//! The targets and buffers that steps write to. Binding adds one for each that the preset does not declare.

use std::collections::BTreeMap;

use naga::StorageFormat;
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_base::{Diagnostic, limits};
use shaderkiln_shader::{Resource, Shader};

use crate::assets::Layout;
use crate::preset::{Format, Preset, Target};
use crate::{Source, Step};

/// Elements in an array without a length, when the preset gives no size.
const UNSIZED_ELEMENTS: u32 = 65_536;

pub struct Storage {
    pub targets: BTreeMap<String, Target>,
    /// Sizes in bytes.
    pub buffers: BTreeMap<String, u32>,
}

pub fn unknown_target(preset: &Preset, name: &str) -> Diagnostic {
    Diagnostic::error(format!("there is no [target.{name}]{}", words::suggest(name, preset.targets.keys())))
}

pub fn layout_of(target: &Target) -> Layout {
    if target.layers > 1 { Layout::Array } else { Layout::Flat }
}

impl Storage {
    pub fn declared_by(preset: &Preset) -> Self {
        let buffers = preset.buffers.iter().map(|(name, buffer)| (name.clone(), buffer.size)).collect();
        Self { targets: preset.targets.clone(), buffers }
    }

    /// The source for the storage buffer that has this index among the shader's resources.
    pub fn bind_buffer(
        &mut self,
        preset: &Preset,
        shader: &Shader,
        index: usize,
        stride: Option<u32>,
    ) -> Result<Source, Diagnostic> {
        let Resource { name, size_in_bytes, .. } = &shader.resources[index];

        // A small read-only buffer gets controls, unless something else fills it.
        let has_controls = shader.uniforms.list.iter().any(|uniform| uniform.offset_in(index).is_some());
        if has_controls && !self.buffers.contains_key(name) {
            return Ok(Source::Values);
        }

        let size = self.buffers.entry(name.clone()).or_default();
        if preset.buffers.get(name).is_none_or(|buffer| buffer.size == 0) {
            let more_elements = stride.unwrap_or(0).saturating_mul(UNSIZED_ELEMENTS - 1);
            *size = (*size).max(size_in_bytes + more_elements.min(limits::BUFFER_BYTES.max as u32 / 16));
        } else if *size < *size_in_bytes {
            let message =
                format!("the buffer `{name}` has {size} bytes, but the shader needs at least {size_in_bytes}");
            return Err(Diagnostic::error(message).at(preset.origin.location(&["buffer", name, "size"])));
        }
        Ok(Source::Buffer(name.clone()))
    }

    /// The source for a storage texture: the target that the preset names, the pass's own, or one of its name.
    pub fn bind_texture(
        &mut self,
        preset: &Preset,
        step: &Step,
        resource: &Resource,
        layout: Layout,
        format: StorageFormat,
    ) -> Result<Source, Diagnostic> {
        let pass = &preset.passes[step.pass];
        let format = Format::of_storage(format).ok_or_else(|| {
            let word = format!("{format:?}").to_lowercase();
            let advice = "use rgba8unorm, rgba16float or r32float";
            Diagnostic::error(format!("storage textures of format {word} are not supported; {advice}"))
        })?;

        let named = preset.texture(pass, &resource.name).and_then(|texture| texture.target.as_ref());
        if let Some(name) = named.filter(|&name| !preset.targets.contains_key(name)) {
            return Err(unknown_target(preset, name).at(pass.origin.location(&["textures", &resource.name, "target"])));
        }

        // A compute pass's `target` goes to the first texture that it writes, and to all that it reads.
        let takes_pass_target = step.draw().is_none()
            && !preset.targets.contains_key(&resource.name)
            && (!resource.is_writable() || step.written_targets().next().is_none());
        let name = match (named, &pass.target) {
            (Some(name), _) => name.clone(),
            (None, Some(of_pass)) if takes_pass_target => of_pass.clone(),
            (None, _) => resource.name.clone(),
        };

        let held = *self.targets.entry(name.clone()).or_default().format.get_or_insert(format);
        if held != format {
            let message =
                format!("`{}` is {}, but the target `{name}` is {}", resource.name, format.word(), held.word());
            return Err(Diagnostic::error(message));
        }

        if layout != layout_of(&self.targets[&name]) {
            return Err(Diagnostic::error(format!(
                "the target `{name}` has layers, so `{}` has to be a 2D array",
                resource.name
            )));
        }

        let is_previous = !resource.is_writable() && step.written_targets().any(|written| written == name);
        Ok(Source::Target { name, is_depth: false, is_previous })
    }
}
