//! Textures whose images come with each frame's inputs.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::upload;
use crate::assets::Image;
use crate::base::Diagnostic;
use crate::render::Gpu;
use crate::scene::{Scene, Source};
use crate::shader::{Resource, ResourceKind};

#[derive(Default)]
pub struct FrameTextures(HashMap<(String, ResourceKind), (Arc<Image>, wgpu::TextureView)>);

impl FrameTextures {
    pub fn get(&self, variable: &Resource) -> Option<&wgpu::TextureView> {
        self.0.get(&(variable.name.clone(), variable.kind)).map(|(_, view)| view)
    }

    /// Uploads the images that have changed. Returns whether a texture has come or gone, which outdates bind groups.
    pub fn update(
        &mut self,
        gpu: &Gpu,
        scene: &Scene,
        images: &BTreeMap<String, Arc<Image>>,
    ) -> Result<bool, Diagnostic> {
        let count = self.0.len();
        self.0.retain(|(name, _), (held, _)| images.get(name).is_some_and(|image| has_same_form(image, held)));
        let mut has_changed = self.0.len() < count;

        for step in &scene.steps {
            for binding in step.bindings.iter().filter(|binding| matches!(binding.source, Source::Image(..))) {
                let Resource { name, kind, .. } = step.resource(binding);
                let Some(image) = images.get(name) else { continue };

                match self.0.get_mut(&(name.clone(), *kind)) {
                    Some((held, _)) if held.id == image.id => {}
                    Some((held, view)) => {
                        upload::write_image(gpu, view.texture(), image);
                        *held = image.clone();
                    }
                    None => {
                        let view = upload::texture(gpu, name, Some(image), *kind)?;
                        self.0.insert((name.clone(), *kind), (image.clone(), view));
                        has_changed = true;
                    }
                }
            }
        }
        Ok(has_changed)
    }
}

/// Whether one texture can hold either.
fn has_same_form(a: &Image, b: &Image) -> bool {
    (a.size, a.layers, a.texels, a.levels.len()) == (b.size, b.layers, b.texels, b.levels.len())
}
