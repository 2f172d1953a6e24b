//! Records depth peeling.
//!
//! It peels from the back, so that each layer can be blended straight onto the target with the pass's own state.

use shaderkiln_scene::plan::DrawCommand;

use super::draws::Layer;
use super::render_pass::Attachments;
use super::runner::Runner;
use super::submit::Timestamps;
use crate::Failure;
use crate::convert::LAYER_FORMAT;
use crate::resources::attachments::AttachmentKey;
use crate::resources::groups::PeelLayers;

/// The last layer takes whatever is left, unsorted.
const MAX_LAYERS: usize = 32;

impl Runner<'_> {
    pub(super) fn peel(&mut self, command: &DrawCommand, timestamps: Timestamps) -> Result<(), Failure> {
        let scene = self.scene;
        let samples = scene.steps[command.step].draw().map_or(1, |draw| scene.first_surface(draw).samples);
        let [peeled, current] = ["peeling layer A", "peeling layer B"].map(|label| {
            self.attachments
                .get(self.bindable.gpu, AttachmentKey { label, size: command.size, format: LAYER_FORMAT, samples })
        });
        let mut layers = PeelLayers { peeled, current };

        // At first nothing is peeled, which is a layer at the far plane.
        let start = Timestamps { end: None, ..timestamps };
        self.empty_pass("start peeling", &Attachments::depth_only(&layers.peeled, 1.0), start);

        let id = self.steps[command.step].id;
        let known = self.submitter.learning.known_layers(id);

        for count in 1..=MAX_LAYERS {
            // Each layer shades all fragments, so tracing the first is enough.
            let trace = command.trace.as_ref().filter(|_| count == 1);
            if count == MAX_LAYERS {
                self.empty_pass("last layer", &Attachments::depth_only(&layers.current, 0.0), Timestamps::NONE);
            } else {
                let layer = if count <= known { Layer::Expected } else { Layer::Uncertain };
                let has_layer = self.find_layer(command, &layers, layer)?;
                // A rehearsal has to reach the draw below, and once is enough.
                let goes_on = if self.submitter.is_rehearsal() { count == 1 } else { has_layer || trace.is_some() };
                if !goes_on {
                    break;
                }
            }

            self.draw(command, Some(&layers), trace, Timestamps::NONE)?;
            self.submitter.learning.note_layers(id, count);
            std::mem::swap(&mut layers.peeled, &mut layers.current);
        }

        if timestamps.end.is_some() {
            let end = Timestamps { start: None, ..timestamps };
            self.empty_pass("end peeling", &Attachments::depth_only(&layers.current, 0.0), end);
        }
        Ok(())
    }
}
