//! What the user chooses before exporting a picture or a video.

use shaderkiln_base::words::keywords;

keywords! {
    ExportKind, "output" {
        #[default]
        Png = "PNG",
        Exr = "EXR",
        Sequence = "PNG sequence",
        Gif = "GIF",
        Mp4 = "MP4",
    }
}

impl ExportKind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Png | Self::Sequence => "png",
            Self::Exr => "exr",
            Self::Gif => "gif",
            Self::Mp4 => "mp4",
        }
    }

    pub fn is_still(self) -> bool {
        matches!(self, Self::Png | Self::Exr)
    }
}

#[derive(Clone)]
pub struct ExportSettings {
    pub kind: ExportKind,
    pub size: [u32; 2],
    pub frames: u32,
    pub fps: u32,
    /// Whether the preset's loop decides the count of frames, if it has one.
    pub is_one_loop: bool,
    pub is_transparent: bool,
}

impl Default for ExportSettings {
    fn default() -> Self {
        Self { kind: ExportKind::Png, size: [1280, 720], frames: 90, fps: 30, is_one_loop: true, is_transparent: false }
    }
}
