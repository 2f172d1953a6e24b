//! Completion: WGSL's own names, the shader's, struct members, and hints.

use egui::{Event, Key, Pos2, RichText, Ui};

use super::TextBuffer;
use crate::shader::hints;
use crate::shader::syntax::language;
use crate::shader::syntax::lexer::is_word_char;
use crate::shader::syntax::symbols::{self, Symbols};
use crate::ui::Cx;

const MAX_SHOWN: usize = 9;

pub struct Popup {
    /// Each name with its type or signature.
    choices: Vec<(String, String)>,
    chosen: usize,
}

fn choices(text: &str, cursor: usize, known: &Symbols, is_asked: bool) -> Vec<(String, String)> {
    let before = text[..cursor].trim_end_matches(is_word_char);
    let (typed, in_comment) =
        (text[before.len()..cursor].to_lowercase(), before.rsplit('\n').next().is_some_and(|line| line.contains("//")));
    let plain =
        |names: &[&str], what: &str| names.iter().map(|&name| (name.to_owned(), what.to_owned())).collect::<Vec<_>>();
    let described = |symbol: &symbols::Symbol| (symbol.name.clone(), symbol.detail.clone());
    let mut all = match before.chars().next_back() {
        Some('@') if in_comment => plain(&hints::NAMES, "hint"),
        Some('@') => plain(&hints::ATTRIBUTES, "attribute"),
        _ if in_comment || typed.starts_with(|c: char| c.is_ascii_digit()) => Vec::new(),
        Some('.') => {
            let owner = crate::shader::editing::refactor::expression_at(text, before.len() - 1).unwrap_or("");
            let path: Vec<&str> = owner.split('.').map(|part| part.split('[').next().unwrap_or(part)).collect();
            known.members_of(&symbols::locals(text, cursor), &path).into_iter().flatten().map(described).collect()
        }
        _ if typed.len() < 2 && !is_asked => Vec::new(),
        _ => {
            let locals = symbols::locals(text, before.len());
            let own = locals.iter().rev().chain(&known.globals).filter(|symbol| {
                symbol.name.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(&typed))
            });
            let functions = language::functions().map(|(name, signature)| (name.to_owned(), signature.to_owned()));
            own.take(MAX_SHOWN)
                .map(described)
                .chain(functions)
                .chain(plain(&language::TYPES, "type"))
                .chain(plain(&language::KEYWORDS, "keyword"))
                .collect()
        }
    };
    all.retain(|(name, _)| name.to_lowercase().starts_with(&typed));
    // A whole word needs no completing, and Enter after it should start a new line.
    if !is_asked && all.iter().any(|(name, _)| *name == text[before.len()..cursor]) {
        all.clear();
    }
    all.truncate(MAX_SHOWN);
    all
}

pub(super) fn update(cx: &mut Cx<'_>, buffer: &TextBuffer, is_asked: bool) {
    let (path, none) = (cx.state.code.path(cx.document).unwrap_or_default(), Symbols::default());
    let known = super::tools::shader_of(cx, &path).map_or(&none, |shader| &shader.symbols);
    let choices = if cx.document.is_preset_file(&path) {
        Vec::new()
    } else {
        choices(&buffer.text, buffer.cursor, known, is_asked)
    };
    cx.state.code.completion = (!choices.is_empty()).then_some(Popup { choices, chosen: 0 });
}

/// Returns whether the key was for completion.
pub(super) fn take_key(cx: &mut Cx<'_>, buffer: &mut TextBuffer, event: &Event) -> bool {
    let Event::Key { key, pressed: true, modifiers, .. } = event else { return false };
    match (&mut cx.state.code.completion, key) {
        (_, Key::Space) if modifiers.ctrl => update(cx, buffer, true),
        (Some(popup), Key::ArrowDown) => popup.chosen = (popup.chosen + 1) % popup.choices.len(),
        (Some(popup), Key::ArrowUp) => popup.chosen = (popup.chosen + popup.choices.len() - 1) % popup.choices.len(),
        (Some(popup), Key::Tab | Key::Enter) => {
            buffer.replace(buffer.word_at(buffer.cursor).start..buffer.cursor, &popup.choices[popup.chosen].0);
            cx.state.code.completion = None;
        }
        (open @ Some(_), Key::Escape) => *open = None,
        _ => return false,
    }
    true
}

pub(super) fn show(ui: &Ui, cx: &mut Cx<'_>, buffer: &mut TextBuffer, at: Pos2) {
    let Some(popup) = &cx.state.code.completion else { return };
    let mut clicked = None;
    egui::Area::new(ui.scope_id().with("completion")).order(egui::Order::Foreground).fixed_pos(at).fade_in(false).show(
        ui.ctx(),
        |ui| {
            egui::Frame::popup(ui.style()).inner_margin(3).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for (index, (name, detail)) in popup.choices.iter().enumerate() {
                    let button = egui::Button::selectable(
                        index == popup.chosen,
                        (RichText::new(name).monospace(), RichText::new(detail).small()),
                    )
                    .sense(egui::Sense::CLICK);
                    if ui.add(button.wrap_mode(egui::TextWrapMode::Extend)).is_pointer_button_down_on() {
                        clicked = Some(name.clone());
                    }
                }
            });
        },
    );
    if let Some(name) = clicked {
        buffer.replace(buffer.word_at(buffer.cursor).start..buffer.cursor, &name);
        (cx.state.code.completion, cx.state.code.wants_focus) = (None, true);
    }
}
