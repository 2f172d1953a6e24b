//! Depth peeling: draws the fragments of each pixel one layer at a time, from the back, whatever their order.

use naga::{
    BinaryOperator, Binding, BuiltIn, Expression, GlobalVariable, Handle, ImageClass, ImageDimension, MathFunction,
    Scalar, ScalarKind, Statement, SwizzleComponent, TypeInner, VectorSize,
};

use super::added::{AddedResource, Instrumented};
use super::builder::{Builder, Value};
use super::wrapper::wrap_entry;

/// The two draws that each layer takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PeelStep {
    /// Writes the depth of the farthest fragment in front of the layer before.
    Find,
    /// Keeps only the fragments at that depth.
    Draw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Peel {
    pub step: PeelStep,
    /// The sample count of the layers' depth textures.
    pub samples: u32,
}

pub fn add(shader: &mut Instrumented, Peel { step, samples }: Peel) {
    // They are read as plain floats, since GLSL cannot load from a depth texture.
    let class = ImageClass::Sampled { kind: ScalarKind::Float, multi: samples > 1 };
    let ty = shader.add_type(TypeInner::Image { dim: ImageDimension::D2, arrayed: false, class });

    // Each texture comes with the comparison that rules a fragment out.
    let mut tests = vec![(shader.resource(AddedResource::PeeledDepth, ty), BinaryOperator::GreaterEqual)];
    if step == PeelStep::Draw {
        tests.push((shader.resource(AddedResource::LayerDepth, ty), BinaryOperator::Less));
    }

    wrap_entry(&mut shader.module, |entry| {
        let result = entry.call();
        let depth = entry.depth();
        let position = entry.position();

        for (texture, comparison) in tests {
            let layer = layer_depth(&mut entry.code, texture, position, samples);
            let is_outside = entry.code.binary(depth, comparison, layer);
            entry.code.when(is_outside, |code| code.push(Statement::Kill));
        }

        match step {
            PeelStep::Draw => result,
            PeelStep::Find => {
                let ty = entry.code.add_type(TypeInner::Scalar(Scalar::F32));
                entry.set_result(ty, Some(Binding::BuiltIn(BuiltIn::FragDepth)));
                Some(depth)
            }
        }
    });
}

/// A layer has one depth for each pixel: the farthest of its samples.
fn layer_depth(code: &mut Builder<'_>, texture: Handle<GlobalVariable>, position: Value, samples: u32) -> Value {
    let image = code.global(texture);
    let xy =
        code.value(Expression::Swizzle { size: VectorSize::Bi, vector: position, pattern: SwizzleComponent::XYZW });
    let coordinate = code.convert(xy, Scalar::I32);

    let load = |code: &mut Builder<'_>, index: u32| {
        let index = Some(code.i32(index as i32));
        let (sample, level) = if samples > 1 { (index, None) } else { (None, index) };
        let texel = code.value(Expression::ImageLoad { image, coordinate, array_index: None, sample, level });
        code.part(texel, 0)
    };

    let mut farthest = load(code, 0);
    for sample in 1..samples {
        let depth = load(code, sample);
        farthest = code.math(MathFunction::Max, farthest, Some(depth));
    }
    farthest
}
