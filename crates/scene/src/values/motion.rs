//! The numbers of driven controls at any moment.

use shaderkiln_base::words::{self, Keyword};
use shaderkiln_shader::hints::ValueError;
use shaderkiln_shader::{Shader, Uniform, Widget};

use super::resolve::{self, numbers};
use crate::inputs::Moment;
use crate::preset::{Band, CameraPart, Drive, DriveOwner, Ease, Ends, Kind, Node, Pass, Preset};

/// A drive whose values have been read for one control. `assets/page/motion.js` plays these too.
#[derive(Debug)]
pub struct Motion {
    pub course: Course,
    pub is_whole: bool,
}

#[derive(Debug)]
pub enum Course {
    /// Each with its time, and its ease on the way to the next. There is at least one.
    Keys(Vec<(f64, Vec<f64>, Ease)>),
    /// With the numbers for silence and for the loudest.
    Audio(Band, [Vec<f64>; 2]),
}

/// What a drive sets.
#[derive(Clone, Copy)]
pub enum Driven<'a> {
    Control(&'a Uniform),
    Camera(CameraPart),
}

#[derive(Debug, thiserror::Error)]
pub enum DriveError {
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("expected three numbers, found {0}")]
    NotAPlace(String),
    #[error("expected a number from {} to {}, found {found}", limits[0], limits[1])]
    NotInLimits { limits: [f64; 2], found: String },
    #[error("the camera has no slider, so it needs a `range`")]
    NoRange,
    #[error("a controller moves only controls; give the camera keys")]
    NoControl,
}

impl Driven<'_> {
    pub fn numbers(self, value: &Node) -> Result<Vec<f64>, DriveError> {
        let part = match self {
            Self::Control(uniform) => return Ok(numbers(uniform, value)?),
            Self::Camera(part) => part,
        };

        let limits @ [least, greatest] = part.limits();
        let items = if let Kind::List(items) = &value.kind { &items[..] } else { std::slice::from_ref(value) };
        let number = |item: &Node| match item.kind {
            Kind::Number(number) if (least..=greatest).contains(&number) => Some(number),
            _ => None,
        };

        let found = items.iter().map(number).collect::<Option<Vec<f64>>>().filter(|all| all.len() == part.count());
        found.ok_or_else(|| match part.count() {
            1 => DriveError::NotInLimits { limits, found: value.describe() },
            _ => DriveError::NotAPlace(value.describe()),
        })
    }

    /// The numbers that 0 and 1 become.
    pub fn ends(self, given: &Ends) -> Result<[Vec<f64>; 2], DriveError> {
        match (given, self) {
            (Some([low, high]), _) => Ok([self.numbers(low)?, self.numbers(high)?]),
            (None, Self::Camera(_)) => Err(DriveError::NoRange),
            (None, Self::Control(Uniform { control, shape, .. })) => {
                let (least, greatest) = shape.scalar.bounds();
                Ok([control.min, control.max].map(|end| vec![end.clamp(least, greatest); shape.count()]))
            }
        }
    }

    /// The numbers that lie this part of the way from `from` to `to`.
    pub fn between(self, [from, to]: [&[f64]; 2], part: f64) -> Vec<f64> {
        between([from, to], part, self.is_whole())
    }

    /// With few enough digits for a file.
    pub fn shortened(self, numbers: Vec<f64>) -> Vec<f64> {
        numbers.into_iter().map(|number| if self.is_whole() { number } else { words::rounded(number, 6) }).collect()
    }

    /// A switch or a list has nothing between its choices.
    fn has_choices(self) -> bool {
        matches!(self, Self::Control(uniform) if matches!(uniform.control.widget, Widget::Toggle | Widget::Enum(_)))
    }

    pub fn is_whole(self) -> bool {
        self.has_choices() || matches!(self, Self::Control(uniform) if !uniform.shape.scalar.is_float())
    }
}

fn between([from, to]: [&[f64]; 2], part: f64, is_whole: bool) -> Vec<f64> {
    let mixed = from.iter().zip(to).map(|(from, to)| from + (to - from) * part);
    mixed.map(|number| if is_whole { (number + 0.5).floor() } else { number }).collect()
}

impl Motion {
    /// `None` for a controller, and for values that do not suit, which the audit reports.
    pub fn new(drive: &Drive, driven: Driven<'_>) -> Option<Self> {
        let course = match drive {
            Drive::Midi(..) => return None,
            Drive::Audio(band, ends) => Course::Audio(*band, driven.ends(ends).ok()?),
            Drive::Keys(keys) => {
                let read = keys.list().iter().map(|key| {
                    let ease = if driven.has_choices() { Ease::Step } else { keys.ease_of(key) };
                    Some((key.seconds, driven.numbers(&key.value).ok()?, ease))
                });
                Course::Keys(read.collect::<Option<_>>()?)
            }
        };
        Some(Self { course, is_whole: driven.is_whole() })
    }

    pub fn at(&self, moment: Moment) -> Vec<f64> {
        match &self.course {
            Course::Audio(band, [low, high]) => between([low, high], moment.bands[*band as usize], self.is_whole),
            Course::Keys(keys) => {
                let reached = keys.partition_point(|(seconds, ..)| *seconds <= moment.seconds + SAME_MOMENT);
                let (start, from, ease) = &keys[reached.saturating_sub(1)];
                // Before the first key and after the last, it stands still.
                if reached == 0 || reached == keys.len() {
                    return from.clone();
                }
                let (end, to, _) = &keys[reached];

                let part = ((moment.seconds - start) / (end - start)).max(0.0);
                between([from, to], ease.apply(part), self.is_whole)
            }
        }
    }
}

/// A frame's time is a sum of fractions, which may fall just short of a key that it is meant to be at.
const SAME_MOMENT: f64 = 1e-9;

/// The drive of one of a pass's uniforms, with the place where it stands. The pass's own wins.
pub fn drive_of<'a>(
    shader: &Shader,
    uniform: usize,
    preset: &'a Preset,
    pass: usize,
) -> Option<(DriveOwner, &'a str, &'a Drive)> {
    let of_pass = preset.passes.get(pass)?.drives.iter().map(|(name, drive)| (Some(pass), name, drive));
    let all = preset.drives.iter().map(|(name, drive)| (None, name, drive)).chain(of_pass);
    all.rev().find(|(_, name, _)| shader.uniforms.find(name) == [uniform])
}

/// For the controls that move in a pass, each with its index among the uniforms.
pub fn motions(shader: &Shader, preset: &Preset, pass: &Pass) -> Vec<(usize, Motion)> {
    let mut found: Vec<(usize, &Drive)> = Vec::new();
    for (name, drive) in preset.drives.iter().chain(pass.drives.iter()) {
        if let &[index] = shader.uniforms.find(name) {
            found.retain(|(other, _)| *other != index);
            found.push((index, drive));
        }
    }
    if found.is_empty() {
        return Vec::new();
    }

    let sources = resolve::sources(shader, preset, pass);
    let motion = |(index, drive)| Some((index, Motion::new(drive, Driven::Control(&shader.uniforms.list[index]))?));
    found.into_iter().filter(|&(index, _)| sources[index].is_none()).filter_map(motion).collect()
}

/// The words that come after "It follows".
pub fn describe(drive: &Drive) -> String {
    match drive {
        Drive::Keys(_) => "its keys".to_owned(),
        Drive::Audio(band, _) => format!("the sound's {}", band.word()),
        Drive::Midi(controller, _) => format!("MIDI controller {controller}"),
    }
}
