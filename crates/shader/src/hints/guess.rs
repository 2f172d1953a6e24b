//! Guesses a widget, a range and a starting value from a uniform's name and type.

use shaderkiln_base::words::{self, mentions};

use super::control::Widget;
use super::parse::Hints;
use crate::shape::{Scalar, Shape};

#[rustfmt::skip]
const COLORS: &[&str] = &[
    "color", "colors", "colour", "colours", "col", "tint", "albedo", "rgb", "rgba", "diffuse", "ambient", "specular",
    "emissive", "emission", "palette", "background",
];

pub fn widget(name: &str, shape: Shape, hints: &Hints, initial: Option<f64>) -> Widget {
    let has_range = hints.has_range();
    let is_switch = mentions(name, &["use", "enable", "enabled", "is", "has", "show", "flip", "invert"]);
    let is_spatial = Widget::Color.fits(shape) && !has_range;

    match shape.count() {
        1 if shape.scalar == Scalar::Bool => Widget::Toggle,
        1 if is_switch && !has_range && !shape.scalar.is_float() && initial.is_none_or(|n| n <= 1.0) => Widget::Toggle,
        1 => Widget::Slider,
        _ if shape.columns > 1 => Widget::Matrix,
        _ if is_spatial && mentions(name, COLORS) => Widget::Color,
        _ if is_spatial && mentions(name, &["dir", "direction"]) => Widget::Direction,
        _ if is_spatial && mentions(name, &["pos", "position"]) => Widget::Position,
        _ => Widget::Vector,
    }
}

/// The ends of a slider, and a starting value under which most shaders show something.
pub struct Numbers {
    pub min: f64,
    pub max: f64,
    pub default: Vec<f64>,
}

/// `name` is the last part of `path`.
pub fn numbers(path: &str, name: &str, shape: Shape, widget: &Widget) -> Numbers {
    let says = |wanted: &[&str]| mentions(name, wanted);
    let all = |min: f64, max: f64, number: f64| Numbers { min, max, default: vec![number; shape.rows] };
    let these = |min: f64, max: f64, numbers: [f64; 4]| Numbers { min, max, default: numbers[..shape.rows].to_vec() };

    match widget {
        Widget::Matrix => Numbers { min: -2.0, max: 2.0, default: shape.identity() },
        Widget::Color if says(&["ambient", "emissive", "emission", "background"]) => {
            these(0.0, 1.0, [0.08, 0.08, 0.1, 1.0])
        }
        Widget::Color if mentions(path, &["light", "lights", "sun", "specular"]) => all(0.0, 1.0, 1.0),
        Widget::Color => {
            // Two unhinted colours are often mixed, so they should differ.
            const PALETTE: [[f64; 4]; 3] = [[0.9, 0.45, 0.2, 1.0], [0.2, 0.5, 0.9, 1.0], [0.35, 0.8, 0.45, 1.0]];
            these(0.0, 1.0, PALETTE[name.bytes().map(usize::from).sum::<usize>() % PALETTE.len()])
        }
        Widget::Direction => these(-1.0, 1.0, [0.4, 0.7, 0.6, 0.0]),
        Widget::Position if mentions(path, &["light", "lights", "sun", "lamp"]) => {
            these(-5.0, 5.0, [0.8, 0.8, 1.6, 1.0])
        }
        Widget::Position => these(-5.0, 5.0, [0.2, 0.2, 0.2, 1.0]),
        Widget::Angle => all(-180.0, 180.0, 30.0),
        Widget::Toggle => all(0.0, 1.0, 1.0),
        Widget::Enum(choices) => all(0.0, choices.len() as f64 - 1.0, 0.0),
        _ if says(&["width", "height"]) && !shape.scalar.is_float() => all(1.0, 1024.0, 256.0),
        _ if says(&["steps", "iterations", "iter", "samples"]) => all(1.0, 256.0, 64.0),
        _ if says(&["count", "octaves", "levels", "layers", "num", "tiles", "cells", "grid"]) => all(1.0, 32.0, 4.0),
        _ if !shape.scalar.is_float() => all(0.0, 16.0, 1.0),
        _ if says(&["shininess", "exponent", "gloss"]) => all(1.0, 512.0, 32.0),
        _ if says(&["frequency", "freq"]) => all(0.0, 40.0, 8.0),
        _ if says(&["angle", "rotation", "phase", "theta"]) => all(0.0, words::rounded(std::f64::consts::TAU, 4), 0.5),
        _ if says(&["gamma"]) => all(0.2, 4.0, 2.2),
        _ if says(&["alpha", "opacity"]) && !says(&["cutoff", "threshold"]) => all(0.0, 1.0, 1.0),
        _ if says(&["offset", "translation", "shift", "bias", "center", "centre", "pos", "position"]) => {
            all(-1.0, 1.0, 0.1)
        }
        _ if says(&["scale", "zoom", "speed", "intensity", "strength", "size", "exposure", "gain", "aspect"]) => {
            all(0.0, 4.0, 1.0)
        }
        _ if says(&["brightness", "contrast", "saturation", "power"]) => all(0.0, 4.0, 1.0),
        _ => all(0.0, 1.0, 0.5),
    }
}
