//! Completion: the language's own names, the shader's, struct members, and hints.

use egui::{Area, Button, Event, Frame, Key, Order, Pos2, RichText, Sense, TextWrapMode, Ui};
use shaderkiln_ide::refactor;
use shaderkiln_shader::dialect::Language;
use shaderkiln_shader::hints;
use shaderkiln_shader::syntax::lexer::is_word_char;
use shaderkiln_shader::syntax::symbols::{Symbol, Symbols};

use super::buffer::TextBuffer;

const MAX_SHOWN: usize = 9;

/// Fewer letters than this fit too many names to be of help.
const MIN_LETTERS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Trigger {
    Typing,
    /// Ctrl+Space.
    Asked,
}

/// It is open while it has choices.
#[derive(Default)]
pub struct Completion {
    choices: Vec<Choice>,
    chosen: usize,
}

struct Choice {
    name: String,
    /// Its type or signature.
    detail: String,
}

impl From<&Symbol> for Choice {
    fn from(symbol: &Symbol) -> Self {
        Self { name: symbol.name.clone(), detail: symbol.detail.clone() }
    }
}

impl Completion {
    pub fn is_open(&self) -> bool {
        !self.choices.is_empty()
    }

    pub fn close(&mut self) {
        self.choices.clear();
    }

    pub fn update(&mut self, buffer: &TextBuffer, symbols: Option<&Symbols>, trigger: Trigger) {
        self.choices = symbols.map(|symbols| choices(buffer, symbols, trigger)).unwrap_or_default();
        self.chosen = 0;
    }

    /// Returns whether the key was for completion.
    pub fn take_key(&mut self, buffer: &mut TextBuffer, event: &Event, symbols: Option<&Symbols>) -> bool {
        let Event::Key { key, pressed: true, modifiers, .. } = event else { return false };
        if *key == Key::Space && modifiers.ctrl {
            self.update(buffer, symbols, Trigger::Asked);
            return true;
        }
        if !self.is_open() {
            return false;
        }

        let count = self.choices.len();

        match key {
            Key::ArrowDown => self.chosen = (self.chosen + 1) % count,
            Key::ArrowUp => self.chosen = (self.chosen + count - 1) % count,
            Key::Tab | Key::Enter => self.accept(buffer, self.chosen),
            Key::Escape => self.close(),
            _ => return false,
        }
        true
    }

    /// Returns whether a choice was clicked, which takes the focus from the text.
    pub fn show(&mut self, ui: &Ui, buffer: &mut TextBuffer, at: Pos2) -> bool {
        if !self.is_open() {
            return false;
        }

        let mut clicked = None;
        let area = Area::new(ui.scope_id().with("completion")).order(Order::Foreground).fixed_pos(at).fade_in(false);
        area.show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).inner_margin(3).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for (index, choice) in self.choices.iter().enumerate() {
                    let text = (RichText::new(&choice.name).monospace(), RichText::new(&choice.detail).small());
                    let button = Button::selectable(index == self.chosen, text).sense(Sense::CLICK);
                    if ui.add(button.wrap_mode(TextWrapMode::Extend)).is_pointer_button_down_on() {
                        clicked = Some(index);
                    }
                }
            });
        });

        if let Some(index) = clicked {
            self.accept(buffer, index);
        }
        clicked.is_some()
    }

    fn accept(&mut self, buffer: &mut TextBuffer, index: usize) {
        buffer.replace(buffer.word_at(buffer.cursor).start..buffer.cursor, &self.choices[index].name);
        self.close();
    }
}

fn choices(buffer: &TextBuffer, symbols: &Symbols, trigger: Trigger) -> Vec<Choice> {
    let (text, cursor, language) = (&*buffer.text, buffer.cursor, buffer.language);
    let before = text[..cursor].trim_end_matches(is_word_char);
    let typed = &text[before.len()..cursor];
    let is_in_comment = before.rsplit('\n').next().is_some_and(|line| line.contains("//"));

    let mut choices: Vec<Choice> = match before.chars().next_back() {
        Some('@') if is_in_comment => described(&hints::NAMES, "hint").collect(),
        Some('@') => described(&hints::ATTRIBUTES, "attribute").collect(),
        _ if is_in_comment || typed.starts_with(|c: char| c.is_ascii_digit()) => Vec::new(),
        Some('.') => {
            let owners = refactor::owners_at(text, before.len());
            symbols
                .members_of(&language.locals(text, cursor), &owners)
                .into_iter()
                .flatten()
                .map(Choice::from)
                .collect()
        }
        _ if typed.len() < MIN_LETTERS && trigger == Trigger::Typing => Vec::new(),
        _ => names_in_scope(&language.locals(text, before.len()), symbols, typed, language),
    };
    choices.retain(|choice| starts_with(&choice.name, typed));

    // A whole word needs no completing, and Enter after it should start a new line.
    if trigger == Trigger::Typing && choices.iter().any(|choice| choice.name == typed) {
        choices.clear();
    }
    choices.truncate(MAX_SHOWN);
    choices
}

/// The nearest declarations first, and the language's own names last.
fn names_in_scope(locals: &[Symbol], symbols: &Symbols, typed: &str, language: Language) -> Vec<Choice> {
    let own = locals.iter().rev().chain(&symbols.globals).filter(|symbol| starts_with(&symbol.name, typed));
    let function = |(name, signature): (&str, &str)| Choice { name: name.into(), detail: signature.into() };
    let mut choices: Vec<Choice> = own.take(MAX_SHOWN).map(Choice::from).collect();

    choices.extend(language.built_in_functions().into_iter().map(function));
    choices.extend(described(language.syntax().types, "type"));
    choices.extend(described(&language.keywords(), "keyword"));
    choices
}

fn described(names: &[&str], detail: &str) -> impl Iterator<Item = Choice> {
    names.iter().map(move |&name| Choice { name: name.into(), detail: detail.into() })
}

fn starts_with(name: &str, typed: &str) -> bool {
    name.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(typed))
}
