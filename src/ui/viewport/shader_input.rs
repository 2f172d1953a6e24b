//! Passes the pointer and the keys on to shaders.

use egui::{Event, InputState, Key, Pos2, Response, Ui, Vec2};
use shaderkiln_scene::inputs::Keyboard;

use crate::live::ViewRequest;

/// Passes the pointer on to the probe, and to the shader's `mouse`.
pub fn report_pointer(ui: &Ui, request: &mut ViewRequest, picture: &Response) {
    let fractions =
        |point: Pos2| ((point - picture.rect.min) / picture.rect.size()).clamp(Vec2::ZERO, Vec2::splat(1.0));
    request.probe = if picture.dragged() { None } else { picture.hover_pos().map(|point| fractions(point).into()) };

    if let Some(at) = picture.hover_pos().or(picture.interact_pointer_pos()).map(fractions) {
        let at = [at.x, at.y].map(f64::from);
        request.mouse[..2].copy_from_slice(&at);
        if ui.input(|input| input.pointer.primary_pressed()) {
            request.mouse[2..].copy_from_slice(&at);
            request.drag.at = at;
            request.presses += 1;
        }
    }

    request.drag.is_down = picture.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
    if request.drag.is_down {
        request.drag.at = [request.mouse[0], request.mouse[1]];
    }
}

/// `is_open` says whether presses are meant for the shader. A release always counts, so that no key sticks.
pub fn report_keys(input: &InputState, is_open: bool, keyboard: &mut Keyboard) {
    for event in &input.events {
        let Event::Key { key, physical_key, pressed, .. } = *event else { continue };

        // As in a browser, a letter goes by what is printed on it, and any other key by its place.
        let is_letter = matches!(key_code(key), Some(b'A'..=b'Z'));
        if let Some(code) = key_code(if is_letter { key } else { physical_key.unwrap_or(key) }) {
            keyboard.set(code, pressed && is_open);
        }
    }

    if !is_open || !input.focused {
        keyboard.release_all();
    }
}

/// JavaScript's `keyCode`, by which shaders know the keys.
fn key_code(key: Key) -> Option<u8> {
    if let [character @ (b'A'..=b'Z' | b'0'..=b'9')] = key.name().as_bytes() {
        return Some(*character);
    }
    if let Some(number @ 1..=24) = key.name().strip_prefix('F').and_then(|digits| digits.parse::<u8>().ok()) {
        return Some(111 + number);
    }

    Some(match key {
        Key::Backspace => 8,
        Key::Tab => 9,
        Key::Enter => 13,
        Key::ShiftLeft | Key::ShiftRight => 16,
        Key::ControlLeft | Key::ControlRight => 17,
        Key::AltLeft | Key::AltRight => 18,
        Key::CapsLock => 20,
        Key::Escape => 27,
        Key::Space => 32,
        Key::PageUp => 33,
        Key::PageDown => 34,
        Key::End => 35,
        Key::Home => 36,
        Key::ArrowLeft => 37,
        Key::ArrowUp => 38,
        Key::ArrowRight => 39,
        Key::ArrowDown => 40,
        Key::Insert => 45,
        Key::Delete => 46,
        Key::Semicolon => 186,
        Key::Equals | Key::Plus => 187,
        Key::Comma => 188,
        Key::Minus => 189,
        Key::Period => 190,
        Key::Slash => 191,
        Key::Backtick => 192,
        Key::OpenBracket => 219,
        Key::Backslash => 220,
        Key::CloseBracket => 221,
        Key::Quote => 222,
        _ => return None,
    })
}
