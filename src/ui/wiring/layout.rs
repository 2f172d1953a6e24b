//! Where the cards and their ports lie.

use egui::{FontId, Pos2, Rect, Ui, Vec2, pos2, vec2};
use shaderkiln_scene::Wiring;

pub const PICTURE_SIZE: Vec2 = vec2(80.0, 50.0);
pub const TITLE_HEIGHT: f32 = 21.0;
pub const PORT_HEIGHT: f32 = 17.0;
pub const PADDING: f32 = 9.0;

/// The room between two cards, for the wires.
pub const GAP: f32 = 28.0;

const MAX_LABEL_WIDTH: f32 = 96.0;

/// What a pass that draws to no target is said to draw to.
pub const PICTURE: &str = "screen";

pub fn port_font() -> FontId {
    FontId::proportional(11.5)
}

pub struct Card {
    pub rect: Rect,
    pub picture: Rect,
}

impl Card {
    /// Puts the cards side by side from `corner` on, all of one height.
    pub fn lay_out(ui: &Ui, corner: Pos2, passes: &[Wiring]) -> Vec<Self> {
        let column_width = |labels: &mut dyn Iterator<Item = &str>| {
            let width =
                |label: &str| ui.painter().layout_no_wrap(label.into(), port_font(), Default::default()).size().x;
            labels.map(|label| width(label).min(MAX_LABEL_WIDTH).ceil() + 6.0).fold(0.0, f32::max)
        };
        let most_ports = passes.iter().map(|pass| pass.inputs.len().max(pass.outputs.len())).max().unwrap_or(0);
        let height = TITLE_HEIGHT + PICTURE_SIZE.y.max(most_ports as f32 * PORT_HEIGHT) + 6.0;

        let mut left = corner.x;
        let card = |pass: &Wiring| {
            let inputs = column_width(&mut pass.inputs.iter().map(|input| input.texture.as_str()));
            let outputs = column_width(&mut pass.outputs.iter().map(|output| output.as_deref().unwrap_or(PICTURE)));
            let rect = Rect::from_min_size(
                pos2(left, corner.y),
                vec2(inputs + PICTURE_SIZE.x + outputs + 2.0 * PADDING, height),
            );

            left = rect.right() + GAP;
            Self { rect, picture: Rect::from_min_size(rect.min + vec2(PADDING + inputs, TITLE_HEIGHT), PICTURE_SIZE) }
        };
        passes.iter().map(card).collect()
    }

    fn port_y(&self, nth: usize) -> f32 {
        self.rect.top() + TITLE_HEIGHT + (nth as f32 + 0.5) * PORT_HEIGHT
    }

    pub fn input(&self, nth: usize) -> Pos2 {
        pos2(self.rect.left(), self.port_y(nth))
    }

    pub fn output(&self, nth: usize) -> Pos2 {
        pos2(self.rect.right(), self.port_y(nth))
    }
}
