//! A sheet of 16 × 16 letters in the order of their codes, laid out as Shadertoy's font texture is.
//!
//! Red is the letter, and alpha is the distance to its edge in cells, plus a half. Green and blue are the direction in
//! which that distance grows.

use glam::{Vec2, vec2};
use image::{Rgba, RgbaImage};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, MetadataProvider};

const CELL: u32 = 64;
const CURVE_STEPS: u8 = 4;

/// A letter's outline as straight lines, in a cell that runs from 0 to 1 with y upwards.
#[derive(Default)]
struct Outline {
    lines: Vec<[Vec2; 2]>,
    start: Vec2,
    last: Vec2,
}

impl Outline {
    fn of(font: &FontRef<'_>, letter: char) -> Option<Self> {
        let glyph = font.outline_glyphs().get(font.charmap().map(letter)?)?;
        let mut outline = Self::default();
        glyph.draw(DrawSettings::unhinted(Size::new(CELL as f32), LocationRef::default()), &mut outline).ok()?;

        let place = |point: Vec2| point / CELL as f32 * 0.72 + vec2(0.283, 0.24);
        for line in &mut outline.lines {
            *line = line.map(place);
        }
        Some(outline)
    }

    fn add(&mut self, to: Vec2) {
        if to != self.last {
            self.lines.push([self.last, to]);
        }
        self.last = to;
    }

    /// A Bézier curve from the last point.
    fn add_curve(&mut self, controls: &[Vec2]) {
        let all = [&[self.last], controls].concat();
        for step in 1..=CURVE_STEPS {
            let mut points = all.clone();
            while points.len() > 1 {
                points = points
                    .windows(2)
                    .map(|pair| pair[0].lerp(pair[1], f32::from(step) / f32::from(CURVE_STEPS)))
                    .collect();
            }
            self.add(points[0]);
        }
    }

    fn texel(&self, point: Vec2) -> Rgba<u8> {
        let (mut nearest, mut winding) = (vec2(0.5, 0.0), 0);
        for &[from, to] in &self.lines {
            let (along, offset) = (to - from, point - from);
            let away = offset - along * (offset.dot(along) / along.length_squared()).clamp(0.0, 1.0);
            if away.length_squared() < nearest.length_squared() {
                nearest = away;
            }

            let direction = i32::from(to.y > point.y) - i32::from(from.y > point.y);
            winding += direction * i32::from(along.perp_dot(offset) * direction as f32 > 0.0);
        }

        let side = if winding == 0 { 1.0 } else { -1.0 };
        let (distance, slope) = (side * nearest.length(), side * nearest.normalize_or_zero());
        let parts = [0.5 - distance * CELL as f32, 0.5 + slope.x / 2.0, 0.5 - slope.y / 2.0, 0.5 + distance];
        Rgba(parts.map(|part| (part * 255.0).round() as u8))
    }
}

impl OutlinePen for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        (self.start, self.last) = (vec2(x, y), vec2(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.add(vec2(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.add_curve(&[vec2(x1, y1), vec2(x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.add_curve(&[vec2(x1, y1), vec2(x2, y2), vec2(x, y)]);
    }

    fn close(&mut self) {
        self.add(self.start);
    }
}

/// It has the letters of ASCII.
pub fn font_sheet() -> RgbaImage {
    let font = FontRef::new(epaint_default_fonts::HACK_REGULAR).ok();
    let outline = |code: u8| if code.is_ascii_graphic() { Outline::of(font.as_ref()?, code.into()) } else { None };
    let outlines: Vec<Outline> = (0..=u8::MAX).map(|code| outline(code).unwrap_or_default()).collect();

    RgbaImage::from_fn(16 * CELL, 16 * CELL, |x, y| {
        let inside = (vec2((x % CELL) as f32, (CELL - 1 - y % CELL) as f32) + 0.5) / CELL as f32;
        outlines[(y / CELL * 16 + x / CELL) as usize].texel(inside)
    })
}
