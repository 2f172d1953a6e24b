//! Chooses a uniform's widget, range and starting value, from its hints or else its name and type.

use shaderkiln_base::words::{self, mentions};

use super::parse::{self, Hint, HintError, Hints, Spanned, ValueError};
use crate::shape::{Scalar, Shape};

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
    /// `initial` is an `override`'s own value. Hints that do not fit are left out and added to `errors`.
    pub fn new(
        path: &str,
        shape: Shape,
        hints: &Hints,
        initial: Option<f64>,
        errors: &mut Vec<Spanned<HintError>>,
    ) -> Self {
        let name = path.rsplit('.').next().unwrap_or(path);
        let widget = hinted_widget(shape, hints, errors).unwrap_or_else(|| guessed_widget(name, shape, hints, initial));
        let Numbers { min, max, default } = guessed_numbers(path, name, shape, &widget);
        let mut control = Self { widget, min, max, step: None, is_log: false, default, is_hidden: false };

        let range = hints.list.iter().rfind(|(hint, _)| matches!(hint, Hint::Range { .. }));
        if let Some(&(Hint::Range { min, max, step }, _)) = range {
            control = Self { min, max, step, ..control };
            control.move_default_into_range(shape);
        }

        let is_padding = mentions(name, &["pad", "padding", "unused", "reserved"])
            && hints.list.iter().all(|(hint, _)| matches!(hint, Hint::Section(_) | Hint::When(..)));
        control.is_hidden = is_padding || hints.has(&Hint::Hide);
        if is_padding {
            control.default.fill(0.0);
        }

        if let Some(number) = initial {
            control.default = vec![number];
        }
        if let Some((words, bytes)) = hints.default_words() {
            let numbers: Result<Vec<f64>, ValueError> = words.iter().map(|word| control.number_for(word)).collect();
            match numbers.and_then(|numbers| control.complete(shape, numbers)) {
                Ok(numbers) => control.default = numbers,
                Err(cause) => errors.push((HintError::UnsuitableDefault { name: name.to_owned(), cause }, bytes)),
            }
        }
        if range.is_none() && matches!(control.widget, Widget::Slider | Widget::Vector) {
            control.widen_around_default();
        }

        match hints.bytes_of(&Hint::Log) {
            Some(bytes) if control.min < 0.0 => errors.push((HintError::NegativeLog, bytes)),
            Some(_) => control.is_log = true,
            None => control.is_log = range.is_none() && control.min > 0.0 && control.max / control.min >= 100.0,
        }
        control
    }

    /// Takes these numbers as its default, if they suit it.
    pub fn start_at(&mut self, shape: Shape, numbers: &[f64]) {
        if let Ok(numbers) = self.complete(shape, numbers.to_vec()) {
            self.default = numbers;
            self.widen_around_default();
        }
    }

    /// A guessed default that lies outside a hinted range becomes the middle of that range, but never 0.
    fn move_default_into_range(&mut self, shape: Shape) {
        let middle = (self.min + self.max) / 2.0;
        let middle = if middle == 0.0 { self.max / 2.0 } else { middle };
        let middle = if shape.scalar.is_float() { middle } else { middle.ceil() };
        let (least, greatest) = shape.scalar.bounds();

        for number in &mut self.default {
            if shape.columns == 1 && !(self.min..=self.max).contains(number) {
                *number = middle.clamp(least, greatest);
            }
        }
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
    pub fn number_for(&self, word: &str) -> Result<f64, ValueError> {
        let Widget::Enum(choices) = &self.widget else {
            return parse::number(word).ok_or_else(|| ValueError::NotANumber(word.to_owned()));
        };
        let exact = choices.iter().position(|choice| choice == word);
        let index = exact.or_else(|| choices.iter().position(|choice| words::squash(choice) == words::squash(word)));
        let number = index.map(|index| index as f64).or_else(|| parse::number(word));
        number.ok_or_else(|| ValueError::NotAChoice { word: word.to_owned(), advice: words::suggest(word, choices) })
    }

    /// Checks numbers against the type. One number fills a vector; a colour or position may leave out its fourth.
    pub fn complete(&self, shape: Shape, mut numbers: Vec<f64>) -> Result<Vec<f64>, ValueError> {
        match (numbers.len(), shape.count(), &self.widget) {
            (1, _, _) if shape.columns == 1 => numbers.resize(shape.rows, numbers[0]),
            (3, 4, Widget::Color | Widget::Position) => numbers.push(1.0),
            (3, 4, Widget::Direction) => numbers.push(0.0),
            (given, wanted, _) if given == wanted => {}
            (given, ..) => return Err(ValueError::WrongCount { shape, given }),
        }

        if let Some(&number) = numbers.iter().find(|&&number| !shape.scalar.holds(number)) {
            return Err(ValueError::OutOfBounds { scalar: shape.scalar, number });
        }
        Ok(numbers)
    }

    /// What the shader receives for one of this control's numbers.
    pub fn sent(&self, number: f64) -> f64 {
        if self.widget == Widget::Angle { number.to_radians() } else { number }
    }
}

fn hinted_widget(shape: Shape, hints: &Hints, errors: &mut Vec<Spanned<HintError>>) -> Option<Widget> {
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
        errors.push((HintError::UnsuitableWidget { widget: widget.name(), shape }, bytes));
        return None;
    }
    Some(widget)
}

/// The kinds of control.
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

#[rustfmt::skip]
const COLORS: &[&str] = &[
    "color", "colors", "colour", "colours", "col", "tint", "albedo", "rgb", "rgba", "diffuse", "ambient", "specular",
    "emissive", "emission", "palette", "background",
];

fn guessed_widget(name: &str, shape: Shape, hints: &Hints, initial: Option<f64>) -> Widget {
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
struct Numbers {
    min: f64,
    max: f64,
    default: Vec<f64>,
}

/// `name` is the last part of `path`.
fn guessed_numbers(path: &str, name: &str, shape: Shape, widget: &Widget) -> Numbers {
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
