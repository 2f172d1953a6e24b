use std::path::Path;

use shaderkiln_base::SourceFile;
use shaderkiln_shader::Shader;
use shaderkiln_shader::dialect::{Gathered, Language};

use crate::rename::{RenameError, rename};
use crate::{colors, hover, refactor, styles};

const PATH: &str = "never/a.wgsl";

const LAMPS: &str = "struct Lamp {
    kind: u32, // @enum(off, spot)
    cone: f32, // @when( kind , spot)
}
struct Fog { kind: u32 }
struct Room {
    lamps: array<Lamp, 2>, // @slots(kind)
}
@group(0) @binding(0) var<storage> room: Room;
fn glow(fog: Fog) -> vec3f {
    var total = -0.5; // Café lights.
    total += f32(room.lamps[0].kind + fog.kind);
    return vec3f(0.1, 0.2, 0.3) * total;
}";

fn lamps() -> Shader {
    let mut files = shaderkiln_testing::files().with_unsaved([(PATH.into(), LAMPS.into())].into());
    Shader::compile(Gathered::read(&mut files, &[Path::new(PATH)], Default::default()).unwrap()).unwrap()
}

/// The cursor is at the start of `place`.
fn renamed(place: &str, new: &str) -> Result<String, RenameError> {
    let renamed = rename(&[&lamps()], Path::new(PATH), LAMPS.find(place).unwrap(), new)?;
    Ok(renamed.texts[0].1.clone())
}

fn offsets(text: &str) -> impl Iterator<Item = usize> {
    (0..=text.len()).filter(|&offset| text.is_char_boundary(offset))
}

#[test]
fn a_word_in_a_comment_does_not_rename_the_next_name() {
    assert_eq!(renamed("lights", "sum"), Err(RenameError::NoName));
    assert_eq!(renamed(" += ", "sum"), Ok(LAMPS.replace("total", "sum")));
}

#[test]
fn hints_follow_the_field_that_they_name() {
    let expected = LAMPS.replace("kind", "sort").replace("Fog { sort", "Fog { kind").replace("fog.sort", "fog.kind");
    assert_eq!(renamed("kind: u32,", "sort"), Ok(expected));
    assert!(renamed("kind: u32 }", "sort").unwrap().contains("@slots(kind)"));
}

#[test]
fn a_hover_anywhere_is_about_the_text_under_the_pointer() {
    let shader = lamps();
    let describe = |offset: usize| hover::describe(&shader, Path::new(PATH), offset);
    for offset in offsets(LAMPS) {
        assert!(describe(offset).is_none_or(|(bytes, _)| bytes.contains(&offset)), "{offset}");
    }
    assert_eq!(describe(LAMPS.find("total").unwrap()).unwrap().1, "total: f32");
}

#[test]
fn damaged_text_gets_answers_that_lie_inside_it() {
    let junk = ["", "(", ")", "[", "]", "{", "}", "<", "@", "#", "/*", "//", "\"", ".", "-", "é", "\n", "1e", "fn "];
    for (start, junk) in offsets(LAMPS).step_by(3).zip(junk.iter().cycle()) {
        let mut text = LAMPS.to_owned();
        text.replace_range(start..LAMPS.floor_char_boundary(start + start % 20), junk);
        let file = SourceFile::new(PATH, text.as_str());

        for offset in offsets(&text) {
            assert!(refactor::expression_at(&text, offset).is_none_or(|bytes| text.get(bytes).is_some()));
            assert!(refactor::owners_at(&text, offset).iter().all(|owner| text[..offset].contains(owner)));
            if let Some((bytes, _)) = refactor::float_literal_at(&text, offset) {
                assert!(text.get(bytes).is_some());
                let edited = refactor::literal_to_uniform(&file, offset, "amount", None);
                assert!(edited.ok().is_none_or(|edited| edited.matches("amount").count() == 2));
            }
        }
        for line in text.lines() {
            assert!(colors::on_line(line).iter().all(|color| line.is_char_boundary(color.start)));
        }
        for language in [Language::Wgsl, Language::Glsl] {
            let ends: Vec<usize> = styles::of_shader(&text, 0, language).iter().map(|(end, _)| *end).collect();
            assert!(ends.is_sorted() && ends.iter().all(|&end| text.is_char_boundary(end)));
        }
    }
}
