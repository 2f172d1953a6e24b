//! Ways of looking into a scene: each changes its steps, and none changes the preset.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::build::Building;
use super::{Stage, stages};
use crate::base::Diagnostic;
use crate::preset::{Blend, BlendEquation, BlendPreset, Compare, Factor, Format, Polygon};
use crate::shader::dialect::LiteralSite;
use crate::shader::editing::watch::{self, Watch};
use crate::shader::passes::FragmentOutput;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum View {
    #[default]
    Shaded,
    Wireframe,
    Normals,
    Depth,
    Overdraw,
    /// With the one pass to watch, or else all that use the file.
    Value(Watch, Option<usize>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DebugOptions {
    pub view: View,
    pub counts_fragments: bool,
    /// A literal that is being dragged.
    pub lifted: Option<LiteralSite>,
    /// Keeps the output premultiplied, over a clear background.
    pub is_transparent: bool,
}

pub fn rearrange(building: &mut Building<'_>) -> Result<(), Diagnostic> {
    let DebugOptions { view, is_transparent, .. } = building.scene.debug.clone();
    let mut is_watched = false;
    for mut step in std::mem::take(&mut building.scene.steps) {
        let Some(mut draw) = step.draw.take() else {
            building.scene.steps.push(step);
            continue;
        };
        let on_output = draw.target.is_none();
        let fragment = &step.shaders[step.stages[1].shader];
        match &view {
            View::Value(watch, pass)
                if pass.is_none_or(|pass| pass == step.pass) && fragment.code.file(&watch.path).is_some() =>
            {
                is_watched = true;
                // Later passes may still need what this one draws into its target.
                if !on_output {
                    building.scene.steps.push(super::Step { draw: Some(draw.clone()), ..step.clone() });
                }
                let (root, own) = (&building.preset.passes[step.pass].shader, fragment.clone());
                let (shader, tap) = watch::find_tap(&own, watch, &mut |patch| building.patched_shader(root, patch))?;
                step.shaders[step.stages[1].shader] = shader;
                (draw.output, draw.target, draw.state.write_mask.0) = (FragmentOutput::Tapped(tap), None, [true; 4]);
            }
            _ if !on_output => {}
            View::Value(..) => draw.state.write_mask.0 = [false; 4],
            View::Shaded
                if is_transparent && draw.state.blend.is_off() && !step.entry(&step.stages[1]).has_second_source() =>
            {
                draw.state.blend.color = BlendEquation::add(Factor::SrcAlpha, Factor::Zero);
            }
            View::Shaded => {}
            View::Wireframe => (draw.state.polygon, draw.state.line_width) = (Polygon::Line, 1.0),
            View::Normals => {
                let Some((mesh, _)) = draw.mesh.filter(|_| draw.state.fills()) else { continue };
                let shader = building.shader(Path::new("kiln:/shaders/views/normals.wgsl"))?;
                let fragment = Stage { shader: 0, entry: 0, constants: Vec::new() };
                step = stages::draw_step(building, step.pass, vec![shader], [None, Some(fragment)], Some(mesh))?;
                let Some(own) = step.draw.take() else { continue };
                draw = own;
            }
            View::Depth => {
                (draw.output, draw.state.write_mask.0) = (FragmentOutput::Depth, [draw.state.depth_write; 4])
            }
            View::Overdraw => {
                (draw.output, draw.state.write_mask.0) = (FragmentOutput::One, [true; 4]);
                (draw.state.depth_test, draw.state.blend) = (Compare::Always, BlendPreset::Additive.into());
            }
        }
        if draw.target.is_none() && !matches!(view, View::Shaded | View::Wireframe) {
            (draw.is_peeled, draw.state.alpha_to_coverage) = (false, false);
            draw.state.blend = if view == View::Overdraw { draw.state.blend } else { Blend::default() };
        }
        building.scene.steps.push(super::Step { draw: Some(draw), ..step });
    }
    let output = &mut building.scene.output;
    match &view {
        View::Value(watch, _) if !is_watched => {
            return Err(format!("no fragment stage that is drawn uses {}", watch.path.display()).into());
        }
        View::Value(..) | View::Depth => (output.format, output.samples) = (Format::Rgba32Float, 1),
        View::Overdraw => (output.format, output.samples) = (Format::Rgba16Float, 1),
        View::Normals => output.format = Format::Rgba8,
        View::Shaded | View::Wireframe => {}
    }
    Ok(())
}
