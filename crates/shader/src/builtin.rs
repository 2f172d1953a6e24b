//! The uniforms that the program fills in by itself.

use shaderkiln_base::words::{self, Keyword, UnknownWord, keywords};

use super::shape::{Scalar, Shape};

keywords! {
    Builtin, "built-in" {
        #[default]
        Time = "time",
        DeltaTime = "delta_time",
        Frame = "frame",
        Resolution = "resolution",
        AspectRatio = "aspect_ratio",
        Mouse = "mouse",
        Model = "model",
        View = "view",
        Projection = "projection",
        ModelView = "model_view",
        ViewProjection = "view_projection",
        Mvp = "mvp",
        NormalMatrix = "normal_matrix",
        WorldNormalMatrix = "world_normal_matrix",
        InverseModel = "inverse_model",
        InverseView = "inverse_view",
        InverseProjection = "inverse_projection",
        InverseViewProjection = "inverse_view_projection",
        CameraPosition = "camera_position",
        ObjectIndex = "object_index",
        Viewport = "viewport",
        OutputSize = "output_size",
        Drag = "drag",
        Press = "press",
        Button = "button",
        Date = "date",
        RepeatIndex = "repeat_index",
        PartHasMaterial = "part_has_material",
        PartMetallic = "part_metallic",
        PartRoughness = "part_roughness",
        PartEmissive = "part_emissive",
        PartNormalScale = "part_normal_scale",
        PartOcclusionStrength = "part_occlusion_strength",
        PartAlphaMode = "part_alpha_mode",
        PartAlphaCutoff = "part_alpha_cutoff",
        PartDoubleSided = "part_double_sided",
        PartUnlit = "part_unlit",
        PartBaseColorMap = "part_base_color_map",
        PartNormalMap = "part_normal_map",
        PartMetallicRoughnessMap = "part_metallic_roughness_map",
        PartOcclusionMap = "part_occlusion_map",
        PartEmissiveMap = "part_emissive_map",
    }
}

/// Other spellings, as `normalized` leaves them.
const ALIASES: &[(&str, Builtin)] = &[
    ("elapsedtime", Builtin::Time),
    ("timedelta", Builtin::DeltaTime),
    ("windowsize", Builtin::Resolution),
    ("screensize", Builtin::Resolution),
    ("viewportsize", Builtin::Resolution),
    ("canvassize", Builtin::Resolution),
    ("modelviewproj", Builtin::Mvp),
    ("projview", Builtin::ViewProjection),
    ("cameraviewproj", Builtin::ViewProjection),
    ("normalmodel", Builtin::WorldNormalMatrix),
    ("modelinvtranspose", Builtin::WorldNormalMatrix),
    ("viewinv", Builtin::InverseView),
    ("projinv", Builtin::InverseProjection),
    ("viewprojinv", Builtin::InverseViewProjection),
    ("camerapos", Builtin::CameraPosition),
    ("cameramodelpos", Builtin::CameraPosition),
    ("viewmodelpos", Builtin::CameraPosition),
    ("viewpos", Builtin::CameraPosition),
    ("eyepos", Builtin::CameraPosition),
];

/// One spelling for all the ways to write a name: `inverse_world_matrix` and `invModel` are both `invmodel`.
fn normalized(name: &str) -> String {
    let name = words::squash(name);
    let name = name.strip_suffix("matrix").or(name.strip_suffix("mat")).unwrap_or(&name);
    name.replace("world", "model").replace("projection", "proj").replace("inverse", "inv").replace("position", "pos")
}

impl Builtin {
    /// The built-in that a name stands for, whatever its type.
    pub fn named(name: &str) -> Option<Self> {
        static SPELLINGS: std::sync::LazyLock<Vec<(String, Builtin)>> = std::sync::LazyLock::new(|| {
            let aliases = ALIASES.iter().map(|&(alias, builtin)| (alias.to_owned(), builtin));
            Builtin::ALL.iter().map(|&builtin| (normalized(builtin.word()), builtin)).chain(aliases).collect()
        });

        let name = normalized(name);
        let find = |name: &str| SPELLINGS.iter().find(|(spelling, _)| spelling == name).map(|found| found.1);
        find(&name).or_else(|| find(name.strip_prefix(['u', 'i'])?))
    }

    /// As `named`, for a name that has to be a built-in's.
    pub fn parse(name: &str) -> Result<Self, UnknownWord> {
        Self::named(name).map_or_else(|| Self::from_word(name), Ok)
    }

    /// The built-in for the last part of a path, or for its last two: `camera.position`.
    pub fn recognise(path: &str, shape: Shape) -> Option<Self> {
        let mut parts = path.rsplit('.');
        let last = parts.next()?;
        let parent = parts.next().unwrap_or("");
        let fitting =
            |name: &str| Self::named(name).filter(|builtin| builtin.fits(shape) && builtin.is_found_by_name());
        fitting(last).or_else(|| fitting(&format!("{parent}_{last}")))
    }

    /// The others have to be asked for, since a uniform of their name was once a control and has to stay one.
    fn is_found_by_name(self) -> bool {
        !self.follows_part()
            && !matches!(
                self,
                Self::Viewport
                    | Self::OutputSize
                    | Self::Drag
                    | Self::Press
                    | Self::Button
                    | Self::Date
                    | Self::RepeatIndex
            )
    }

    pub fn fits(self, shape: Shape) -> bool {
        let is_float = shape.scalar.is_float();
        let size = (shape.columns, shape.rows);
        match self {
            _ if shape.scalar == Scalar::Bool => false,
            Self::Time | Self::DeltaTime | Self::AspectRatio => is_float && size == (1, 1),
            Self::Frame | Self::ObjectIndex | Self::Button | Self::RepeatIndex => size == (1, 1),
            Self::PartEmissive => is_float && size == (1, 3),
            _ if self.is_part_map() => size == (2, 4),
            _ if self.follows_part() => size == (1, 1),
            Self::Resolution => shape.columns == 1 && shape.rows > 1,
            Self::OutputSize | Self::Press => size == (1, 2),
            Self::Viewport | Self::Date => size == (1, 4),
            Self::Mouse | Self::Drag => matches!(size, (1, 2 | 4)),
            Self::CameraPosition => is_float && matches!(size, (1, 3 | 4)),
            Self::NormalMatrix | Self::WorldNormalMatrix => matches!(size, (3, 3) | (4, 4)),
            _ => size == (4, 4),
        }
    }

    pub fn follows_clock(self) -> bool {
        matches!(self, Self::Time | Self::DeltaTime | Self::Frame | Self::Date)
    }

    pub fn follows_pointer(self) -> bool {
        matches!(self, Self::Mouse | Self::Drag | Self::Press | Self::Button)
    }

    pub fn follows_camera(self) -> bool {
        self.projects()
            || matches!(self, Self::View | Self::ModelView | Self::NormalMatrix | Self::CameraPosition)
            || matches!(self, Self::InverseView | Self::InverseProjection | Self::InverseViewProjection)
    }

    pub fn follows_object(self) -> bool {
        use Builtin::{InverseModel, Model, ModelView, Mvp, NormalMatrix, ObjectIndex, WorldNormalMatrix};
        matches!(self, Model | ModelView | Mvp | NormalMatrix | WorldNormalMatrix | InverseModel | ObjectIndex)
    }

    /// Whether it tells of the material of the part of a model that is being drawn.
    pub fn follows_part(self) -> bool {
        self.is_part_map()
            || matches!(
                self,
                Self::PartHasMaterial
                    | Self::PartMetallic
                    | Self::PartRoughness
                    | Self::PartEmissive
                    | Self::PartNormalScale
                    | Self::PartOcclusionStrength
                    | Self::PartAlphaMode
                    | Self::PartAlphaCutoff
                    | Self::PartDoubleSided
                    | Self::PartUnlit
            )
    }

    fn is_part_map(self) -> bool {
        matches!(
            self,
            Self::PartBaseColorMap
                | Self::PartNormalMap
                | Self::PartMetallicRoughnessMap
                | Self::PartOcclusionMap
                | Self::PartEmissiveMap
        )
    }

    pub fn projects(self) -> bool {
        matches!(self, Self::Projection | Self::ViewProjection | Self::Mvp)
    }
}
