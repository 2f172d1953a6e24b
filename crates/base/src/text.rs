//! Text as people save it: any common encoding and line end, remembered for writing back.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Debug, PartialEq)]
pub struct TextFile {
    /// With `\n` line ends and no byte-order mark.
    pub text: Arc<str>,
    encoding: &'static Encoding,
    has_mark: bool,
    /// The end of each line; empty when all are `\n`.
    line_ends: Arc<[&'static str]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is UTF-32; save it as UTF-8")]
    Utf32,
    #[error("it is not a text file")]
    NotText,
}

impl TextFile {
    pub fn new(text: impl Into<Arc<str>>) -> Self {
        Self { text: text.into(), encoding: UTF_8, has_mark: false, line_ends: Arc::new([]) }
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
            return Err(DecodeError::Utf32);
        }

        let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
        let (raw, _) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
        if raw.contains('\0') {
            return Err(DecodeError::NotText);
        }

        let has_mark = mark_length > 0;
        if !raw.contains('\r') {
            return Ok(Self { encoding, has_mark, ..Self::new(raw) });
        }
        Ok(Self { text: plain_line_ends(&raw).into(), encoding, has_mark, line_ends: line_ends_of(&raw).into() })
    }

    /// `text` in this file's encoding and line ends. What Windows-1252 cannot hold is written as UTF-8.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mut text = self.with_line_ends(text);
        if self.has_mark {
            text.insert(0, '\u{feff}');
        }
        if self.encoding == UTF_16LE {
            return text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
        if self.encoding == UTF_16BE {
            return text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        }

        let (bytes, _, lacks_a_letter) = self.encoding.encode(&text);
        if lacks_a_letter { text.into_bytes() } else { bytes.into_owned() }
    }

    /// In a file of mixed line ends, each line that is still there keeps its own.
    fn with_line_ends(&self, text: &str) -> String {
        let usual = self.line_ends.first().copied().unwrap_or("\n");
        if self.line_ends.iter().all(|&end| end == usual) {
            return text.replace('\n', usual);
        }

        let changes = similar::TextDiff::from_lines(&*self.text, text);
        let kept = changes.iter_all_changes().filter(|change| change.new_index().is_some());
        kept.map(|change| {
            let end = change.old_index().and_then(|line| self.line_ends.get(line));
            change.value().replace('\n', end.copied().unwrap_or(usual))
        })
        .collect()
    }
}

pub fn plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn line_ends_of(mut text: &str) -> Vec<&'static str> {
    let mut ends = Vec::new();
    while let Some(at) = text.find(['\r', '\n']) {
        let end = match text.as_bytes()[at..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        };
        ends.push(end);
        text = &text[at + end.len()..];
    }
    ends
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Code is mostly ASCII, so in UTF-16 every other byte is zero.
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();

    if zeros(1) > head.len() / 4 {
        UTF_16LE
    } else if zeros(0) > head.len() / 4 {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_reads_the_same_and_is_written_back_as_it_was() {
        let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let forms = [
            "café\nb\nc".as_bytes().to_vec(),
            "\u{feff}café\r\nb\r\nc".as_bytes().to_vec(),
            b"caf\xe9\rb\rc".to_vec(),
            b"caf\xe9\r\nb\nc".to_vec(),
            wide("\u{feff}café\r\nb\r\nc", u16::to_le_bytes),
            wide("\u{feff}café\nb\nc", u16::to_be_bytes),
            wide("café\nb\nc", u16::to_le_bytes),
        ];

        for bytes in forms {
            let file = TextFile::decode(&bytes).unwrap();
            assert_eq!(&*file.text, "café\nb\nc");
            assert_eq!(file.encode(&file.text), bytes);
        }
    }

    #[test]
    fn an_edit_keeps_the_other_lines_ends() {
        let file = TextFile::decode(b"a\r\nb\nc\r\n").unwrap();
        assert_eq!(file.encode("new\na\nb\nc\n"), b"new\r\na\r\nb\nc\r\n");
    }

    #[test]
    fn a_letter_outside_the_code_page_is_not_lost() {
        let file = TextFile::decode(b"caf\xe9").unwrap();
        assert_eq!(file.encode("café π"), "café π".as_bytes());
    }
}
