//! Textures whose images come with each frame's inputs.

use std::collections::HashMap;
use std::sync::Arc;

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::assets::Image;
use shaderkiln_scene::inputs::Feed;
use shaderkiln_scene::{Binding, Scene, Step};
use shaderkiln_shader::{Resource, ResourceKind};

use super::mipmaps::Mipmaps;
use super::{texels, upload};
use crate::Gpu;

#[derive(Default)]
pub struct FrameTextures(HashMap<(Feed, ResourceKind), Held>);

struct Held {
    image: Arc<Image>,
    view: wgpu::TextureView,
    /// A picture has them, and a table of sound or keys has none.
    mipmaps: Option<Mipmaps>,
}

impl FrameTextures {
    pub fn get(&self, step: &Step, binding: &Binding) -> Option<&wgpu::TextureView> {
        self.0.get(&(binding.feed.clone()?, step.resource(binding).kind)).map(|held| &held.view)
    }

    /// Uploads the images that have changed. Returns whether a texture has come or gone, which outdates bind groups.
    pub fn update(&mut self, gpu: &Gpu, scene: &Scene, images: &HashMap<Feed, Arc<Image>>) -> Result<bool, Diagnostic> {
        let count = self.0.len();
        self.0.retain(|(feed, _), held| images.get(feed).is_some_and(|image| has_same_form(image, &held.image)));
        let mut has_changed = self.0.len() < count;

        for step in &scene.steps {
            for binding in &step.bindings {
                let resource = step.resource(binding);
                let Some((feed, image)) = binding.feed.as_ref().and_then(|feed| images.get_key_value(feed)) else {
                    continue;
                };

                match self.0.get_mut(&(feed.clone(), resource.kind)) {
                    Some(held) if held.image.id == image.id => {}
                    Some(held) => held.fill(gpu, image),
                    None => {
                        self.0.insert((feed.clone(), resource.kind), Held::new(gpu, resource, feed, image)?);
                        has_changed = true;
                    }
                }
            }
        }
        Ok(has_changed)
    }
}

impl Held {
    fn new(gpu: &Gpu, resource: &Resource, feed: &Feed, image: &Arc<Image>) -> Result<Self, Diagnostic> {
        let class = match resource.kind {
            ResourceKind::Texture { class, .. } if !feed.kind.is_table() => class,
            kind => {
                let view = upload::texture(gpu, &resource.name, Some(image), kind)?;
                return Ok(Self { image: image.clone(), view, mipmaps: None });
            }
        };

        upload::check_size(gpu, image.size)?;
        let format = texels::format(gpu.device.features(), class, Some(image.texels));
        let (mipmaps, view) = Mipmaps::with_texture(gpu, &resource.name, image.size, format);

        let mut held = Self { image: image.clone(), view, mipmaps: Some(mipmaps) };
        held.fill(gpu, image);
        Ok(held)
    }

    fn fill(&mut self, gpu: &Gpu, image: &Arc<Image>) {
        upload::write_image(gpu, self.view.texture(), image);
        if let Some(mipmaps) = &self.mipmaps {
            mipmaps.draw(gpu);
        }
        self.image = image.clone();
    }
}

/// Whether one texture can hold either.
fn has_same_form(a: &Image, b: &Image) -> bool {
    (a.size, a.layers, a.texels, a.levels.len()) == (b.size, b.layers, b.texels, b.levels.len())
}
