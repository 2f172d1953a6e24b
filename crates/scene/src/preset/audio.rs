//! Where a preset's sound comes from.

use std::path::{Path, PathBuf};

use shaderkiln_base::words::keywords;

use super::field::{self, Field, Problem};
use super::{Kind, Node};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Audio {
    File(PathBuf),
    #[default]
    Microphone,
}

keywords! {
    SoundInput, "sound input" {
        #[default]
        Microphone = "microphone",
    }
}

field::keyword_fields!(SoundInput);

impl Field for Audio {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        *self = match (&node.kind, node.entries()) {
            (Kind::Text(_) | Kind::Path(_), _) => Self::File(field::read_new(node, folder)?),
            (_, [(key, file)]) if key == "file" => Self::File(field::read_new(file, folder)?),
            (_, [(key, input)]) if key == "input" => {
                field::read_keyword::<SoundInput>(input).map(|_| Self::Microphone)?
            }
            _ => return field::expected("a sound file's path, or { input = \"microphone\" }", node),
        };
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        match self {
            Self::File(path) => path.write(),
            Self::Microphone => Some(Node::table([("input".to_owned(), SoundInput::Microphone.write()?)])),
        }
    }
}
