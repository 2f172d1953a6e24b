//! Replaces the colour that a fragment stage writes.

use naga::BinaryOperator::{Less, LessEqual, Multiply, Subtract};
use naga::Literal::F32;
use naga::{
    Binding, BuiltIn, Expression, GlobalVariable, Handle, MathFunction, Module, Scalar, Statement, StructMember,
    SwizzleComponent, TypeInner, VectorSize,
};

use super::builder::{Builder, VEC4F, Value};
use super::value_tap::Tap;
use super::wrapper::{Wrapper, wrap_entry};
use crate::reflect::is_first_color;

const COLOR: Binding =
    Binding::Location { location: 0, interpolation: None, sampling: None, blend_src: None, per_primitive: false };

/// What the fragment stage writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FragmentOutput {
    #[default]
    Own,
    /// Its own colour, made into four floats.
    Widened,
    /// The same, through the sRGB curve.
    SrgbEncoded,
    /// Its depth, as a grey.
    Depth,
    /// All ones, to be added up.
    One,
    Tapped(Tap),
}

/// `tapped` is the variable that holds the value for `FragmentOutput::Tapped`.
pub fn add(module: &mut Module, output: FragmentOutput, tapped: Option<Handle<GlobalVariable>>) {
    wrap_entry(module, |entry| {
        let result = entry.call();

        let color = match output {
            FragmentOutput::Own => None,
            FragmentOutput::Widened => own_color(entry),
            FragmentOutput::SrgbEncoded => {
                never_discard(entry);
                own_color(entry).map(|color| srgb_from_linear(&mut entry.code, color))
            }
            FragmentOutput::Depth => {
                let depth = entry.depth();
                let one = entry.code.f32(1.0);
                Some(entry.code.vec4f(vec![depth, depth, depth, one]))
            }
            FragmentOutput::One => {
                let one = entry.code.f32(1.0);
                Some(entry.code.vec4f(vec![one; 4]))
            }
            FragmentOutput::Tapped(_) => tapped.map(|variable| entry.code.get(variable)),
        };
        color.map(|color| return_color(entry, color)).or(result)
    });
}

fn own_color(entry: &mut Wrapper<'_>) -> Option<Value> {
    let (color, shape) = entry.output(is_first_color)?;
    Some(entry.code.as_color(color, shape))
}

/// Makes `color` the only output, apart from a depth that the shader writes. Returns the value to return.
fn return_color(entry: &mut Wrapper<'_>, color: Value) -> Value {
    let color_type = entry.code.add_type(VEC4F);
    let Some(depth) = entry.own_depth() else {
        entry.set_result(color_type, Some(COLOR));
        return color;
    };

    let depth_type = entry.code.add_type(TypeInner::Scalar(Scalar::F32));
    let members = vec![
        StructMember { name: None, ty: color_type, binding: Some(COLOR), offset: 0 },
        StructMember { name: None, ty: depth_type, binding: Some(Binding::BuiltIn(BuiltIn::FragDepth)), offset: 16 },
    ];
    let ty = entry.code.add_type(TypeInner::Struct { members, span: 32 });
    entry.set_result(ty, None);
    entry.code.value(Expression::Compose { ty, components: vec![color, depth] })
}

/// Adds a `discard` that never happens. The software renderer compiles a shader twice over unless it might discard.
fn never_discard(entry: &mut Wrapper<'_>) {
    let position = entry.position();
    let x = entry.code.part(position, 0);
    let is_off_screen = entry.code.binary_with(x, Less, F32(0.0));
    entry.code.when(is_off_screen, |code| code.push(Statement::Kill));
}

/// `select(1.055 * pow(rgb, 1 / 2.4) - 0.055, rgb * 12.92, rgb <= 0.0031308)`, with alpha as it is.
fn srgb_from_linear(code: &mut Builder<'_>, color: Value) -> Value {
    let [zero, exponent, offset, knee] = [0.0, 1.0 / 2.4, 0.055, 0.003_130_8].map(|number| {
        let value = code.f32(number);
        code.value(Expression::Splat { size: VectorSize::Tri, value })
    });
    let rgb = code.value(Expression::Swizzle { size: VectorSize::Tri, vector: color, pattern: SwizzleComponent::XYZW });
    let light = code.math(MathFunction::Max, rgb, Some(zero));

    let power = code.math(MathFunction::Pow, light, Some(exponent));
    let scaled = code.binary_with(power, Multiply, F32(1.055));
    let curved = code.binary(scaled, Subtract, offset);
    let straight = code.binary_with(light, Multiply, F32(12.92));

    let is_dark = code.binary(light, LessEqual, knee);
    let encoded = code.select(is_dark, straight, curved);
    let alpha = code.part(color, 3);
    code.vec4f(vec![encoded, alpha])
}
