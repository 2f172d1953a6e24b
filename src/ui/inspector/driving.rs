//! Carries out what the controls ask of the editor.

use shaderkiln_controls::Request;

use crate::ui::actions::{Action, Actions};
use crate::ui::timeline::Playhead;

pub struct Driving<'a> {
    pub playhead: &'a mut Playhead,
    pub actions: &'a mut Actions,
}

impl Driving<'_> {
    pub fn carry_out(&mut self, requests: Vec<Request>) {
        for request in requests {
            match request {
                Request::StopClock { seconds } => self.playhead.stop_at = Some(seconds),
                Request::KeyToggled { seconds } => self.playhead.key_toggled(seconds),
                Request::LearnMidi { control, ends } => self.actions.push(Action::Learn(Box::new((*control, ends)))),
            }
        }
    }
}
