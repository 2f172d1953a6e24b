//! Chooses a uniform's widget, range and starting value, from its hints or else its name and type.

use super::hints::{self, At, Hint, Hints};
use super::shape::{Scalar, Shape};
use crate::base::words::{self, mentions};

#[derive(Clone, Debug, PartialEq)]
pub enum Widget {
    Slider,
    Vector,
    Color,
    Toggle,
    Enum(Vec<String>),
    /// Its numbers are degrees everywhere but in the shader.
    Angle,
    Direction,
    Position,
    Matrix,
}

impl Widget {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Slider => "slider",
            Self::Vector => "vector",
            Self::Color => "color",
            Self::Toggle => "toggle",
            Self::Enum(_) => "enum",
            Self::Angle => "angle",
            Self::Direction => "direction",
            Self::Position => "position",
            Self::Matrix => "matrix",
        }
    }

    fn fits(&self, shape: Shape) -> bool {
        let floats = shape.scalar.is_float() && shape.columns == 1;
        match self {
            Self::Color | Self::Direction | Self::Position => floats && shape.rows >= 3,
            Self::Angle => floats,
            _ => shape.count() == 1,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Control {
    pub widget: Widget,
    pub min: f64,
    pub max: f64,
    pub step: Option<f64>,
    pub is_log: bool,
    pub default: Vec<f64>,
    pub is_hidden: bool,
}

impl Control {
    /// `initial` is an `override`'s own value. Hints that do not fit are left out and added to `wrong`.
    pub fn new(path: &str, shape: Shape, hints: &Hints, initial: Option<f64>, wrong: &mut Vec<At<String>>) -> Self {
        let name = path.rsplit('.').next().unwrap_or(path);
        let is_padding = mentions(name, &["pad", "padding", "unused", "reserved"])
            && hints.list.iter().all(|(hint, _)| matches!(hint, Hint::Section(_) | Hint::When(..)));
        let widget = hinted_widget(shape, hints, wrong).unwrap_or_else(|| guess_widget(name, shape, hints, initial));
        let (mut min, mut max, mut default) = guess_numbers(path, name, shape, &widget);
        let range =
            hints.find(|hint| if let Hint::Range { min, max, step } = *hint { Some((min, max, step)) } else { None });
        let mut step = None;
        if let Some((hinted, _)) = range {
            (min, max, step) = hinted;
            let middle = (min + max) / 2.0;
            let middle = if middle == 0.0 { max / 2.0 } else { middle };
            for number in default.iter_mut().filter(|number| shape.columns == 1 && !(min..=max).contains(&**number)) {
                let (least, greatest) = shape.scalar.bounds();
                *number = if shape.scalar.is_float() { middle } else { middle.ceil() }.clamp(least, greatest);
            }
        }
        if is_padding {
            default.fill(0.0);
        }
        let mut control =
            Self { widget, min, max, step, is_log: false, default, is_hidden: is_padding || hints.has(&Hint::Hide) };
        control.default = initial.map_or(control.default, |number| vec![number]);
        if let Some((words, bytes)) =
            hints.find(|hint| if let Hint::Default(words) = hint { Some(words) } else { None })
        {
            let numbers: Result<Vec<f64>, String> = words.iter().map(|word| control.number_for(word)).collect();
            match numbers.and_then(|numbers| control.complete(shape, numbers)) {
                Ok(numbers) => control.default = numbers,
                Err(error) => wrong.push((format!("this default does not suit `{name}`: {error}"), bytes)),
            }
        }
        if range.is_none() && matches!(control.widget, Widget::Slider | Widget::Vector) {
            control.widen_around_default();
        }
        if let Some(((), bytes)) = hints.find(|hint| (*hint == Hint::Log).then_some(())) {
            control.is_log = control.min >= 0.0;
            if !control.is_log {
                wrong.push(("`@log` needs a range that does not go below zero".into(), bytes));
            }
        } else {
            control.is_log = range.is_none() && control.min > 0.0 && control.max / control.min >= 100.0;
        }
        control
    }

    fn widen_around_default(&mut self) {
        for &number in &self.default {
            let reach = words::rounded(number * 4.0, 1);
            if number >= self.max && number > 1.0 {
                self.max = reach;
            } else if number < self.min {
                self.min = reach.min(0.0);
            }
        }
    }

    /// A number, or the index of one of an enum's choices.
    pub fn number_for(&self, word: &str) -> Result<f64, String> {
        let Widget::Enum(choices) = &self.widget else {
            return hints::number(word).ok_or_else(|| format!("`{word}` is not a number"));
        };
        let exact = choices.iter().position(|choice| choice == word);
        let index = exact.or_else(|| choices.iter().position(|choice| words::squash(choice) == words::squash(word)));
        let number = index.map(|index| index as f64).or_else(|| hints::number(word));
        number.ok_or_else(|| format!("`{word}` is not a choice{}", words::suggest(word, choices)))
    }

    /// Checks numbers against the type. One number fills a vector; a colour or position may leave out its fourth.
    pub fn complete(&self, shape: Shape, mut numbers: Vec<f64>) -> Result<Vec<f64>, String> {
        match (numbers.len(), shape.count(), &self.widget) {
            (1, _, _) if shape.columns == 1 => numbers.resize(shape.rows, numbers[0]),
            (3, 4, Widget::Color | Widget::Position) => numbers.push(1.0),
            (3, 4, Widget::Direction) => numbers.push(0.0),
            (given, wanted, _) if given == wanted => {}
            (given, 1, _) => return Err(format!("{shape} takes one number, not {given}")),
            (given, wanted, _) => return Err(format!("{shape} takes {wanted} numbers, not {given}")),
        }
        if let Some(number) = numbers.iter().find(|&&number| !shape.scalar.holds(number)) {
            return Err(format!("{} cannot hold {number}", shape.scalar.name()));
        }
        Ok(numbers)
    }

    /// What the shader receives for one of this control's numbers.
    pub fn sent(&self, number: f64) -> f64 {
        if self.widget == Widget::Angle { number.to_radians() } else { number }
    }
}

fn hinted_widget(shape: Shape, hints: &Hints, wrong: &mut Vec<At<String>>) -> Option<Widget> {
    let (widget, bytes) = hints.find(|hint| match hint {
        Hint::Color => Some(Widget::Color),
        Hint::Toggle => Some(Widget::Toggle),
        Hint::Enum(choices) => Some(Widget::Enum(choices.clone())),
        Hint::Angle => Some(Widget::Angle),
        Hint::Direction => Some(Widget::Direction),
        Hint::Position => Some(Widget::Position),
        _ => None,
    })?;
    if !widget.fits(shape) {
        wrong.push((format!("`@{}` does not suit the type {shape}", widget.name()), bytes));
        return None;
    }
    Some(widget)
}

const COLORS: &[&str] = &[
    "color",
    "colors",
    "colour",
    "colours",
    "col",
    "tint",
    "albedo",
    "rgb",
    "rgba",
    "diffuse",
    "ambient",
    "specular",
    "emissive",
    "emission",
    "palette",
    "background",
];

fn guess_widget(name: &str, shape: Shape, hints: &Hints, initial: Option<f64>) -> Widget {
    let has_range = hints.find(|hint| matches!(hint, Hint::Range { .. }).then_some(())).is_some();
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

/// A range and a starting value under which most shaders show something.
fn guess_numbers(path: &str, name: &str, shape: Shape, widget: &Widget) -> (f64, f64, Vec<f64>) {
    let says = |wanted: &[&str]| mentions(name, wanted);
    let all = |min: f64, max: f64, number: f64| (min, max, vec![number; shape.rows]);
    let these = |min: f64, max: f64, numbers: [f64; 4]| (min, max, numbers[..shape.rows].to_vec());
    match widget {
        Widget::Matrix => (-2.0, 2.0, shape.identity()),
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
