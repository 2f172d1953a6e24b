//! A scene's off-screen targets.

use serde_json::{Value, json};
use shaderkiln_base::limits;
use shaderkiln_render::convert;
use shaderkiln_scene::Scene;
use shaderkiln_scene::preset::{SizeFormula, Target};

use super::blobs::Blobs;
use crate::web::descriptors;

/// For a scene that cannot follow the size of the page.
pub const FIXED_SIZE: [u32; 2] = [1280, 720];

/// Its place in the scene's list. `None` stands for the output.
pub fn index(scene: &Scene, name: Option<&str>) -> Option<usize> {
    scene.targets.keys().position(|known| Some(known.as_str()) == name)
}

/// Whether each of its sides depends on only one side of the output.
pub fn can_follow_size(target: &Target) -> bool {
    [&target.width, &target.height].into_iter().flatten().all(|formula| formula.sides_read() != [true; 2])
}

pub fn describe(scene: &Scene, name: &str, target: &Target, blobs: &mut Blobs) -> Value {
    json!({
        "format": descriptors::format(convert::format(target.format.unwrap_or_default())),
        "sides": [side(target, 0, blobs), side(target, 1, blobs)],
        "layers": target.layers,
        "samples": if target.layers == 1 { target.msaa.0 } else { 1 },
        "isStorage": scene.stores_to(name),
        "hasPrevious": scene.reads_previous(name),
    })
}

/// A table of this side's length for each length of the side of the output that it follows. That spares the page
/// from working out formulas.
fn side(target: &Target, axis: usize, blobs: &mut Blobs) -> Value {
    let formula = [&target.width, &target.height][axis];
    let follows = match formula.as_ref().map(SizeFormula::sides_read) {
        Some([true, false]) => 0,
        Some([false, true]) => 1,
        _ => axis,
    };

    let length = |output_side: u32| {
        let mut output = FIXED_SIZE;
        output[follows] = output_side;
        target.size_beside(output)[axis]
    };
    let lengths: Vec<u32> = (0..=limits::TEXTURE_SIDE.max as u32).map(length).collect();
    json!({ "follows": follows, "lengths": blobs.numbers(&lengths) })
}
