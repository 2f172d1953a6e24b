//! What every phase works with: a loader of shaders, meshes, images, videos and sounds, which reuses each one that
//! has not changed, and the list of warnings.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::cache::Cache;
use shaderkiln_base::file_system::{ReadError, Stamp};
use shaderkiln_base::{Diagnostic, Files, SourceFile};
use shaderkiln_shader::Shader;
use shaderkiln_shader::dialect::Gathered;
use shaderkiln_shader::passes::trace::Tracing;
use shaderkiln_shader::reflect::default_stages;
use shaderkiln_shader::source::Patch;

use super::request::ShaderRequest;
use crate::assets::image::Reading;
use crate::assets::sound::{self, Sound};
use crate::assets::stand_in::StandIn;
use crate::assets::video::{self, Video};
use crate::assets::{self, Image, Layout, MediaError, Mesh};
use crate::preset::MeshSource;

/// Files as they were at some moment.
type FileStamps = Vec<(PathBuf, Option<Stamp>)>;

#[derive(PartialEq, Eq, Hash)]
struct MeshKey {
    source: MeshSource,
    has_tangents: bool,
    files: FileStamps,
}

#[derive(PartialEq, Eq, Hash)]
struct ImageKey {
    files: FileStamps,
    layout: Layout,
    reading: Reading,
}

/// It lives from build to build, and finds a thing again for as long as some scene holds it.
#[derive(Default)]
pub struct Loader {
    shaders: Cache<Gathered, Shader>,
    /// They are found by the id of their shader.
    tracings: Cache<u64, Tracing>,
    meshes: Cache<MeshKey, Mesh>,
    /// The files that each mesh was read from. A model names others, which are known only after reading it.
    mesh_files: HashMap<MeshSource, Vec<PathBuf>>,
    images: Cache<ImageKey, Image>,
    stand_ins: Cache<(StandIn, Layout, Reading), Image>,
    videos: Cache<FileStamps, Video>,
    /// They are found by the id of their video.
    first_frames: Cache<(u64, Reading), Image>,
    /// Whether each moves, as it was when last looked at.
    moving_files: HashMap<PathBuf, (Option<Stamp>, bool)>,
    sounds: Cache<FileStamps, Sound>,
    /// How many meshes, images, videos and sounds have been read.
    pub asset_reads: u64,
    /// Whether the last build, as far as it got, may have depended on the value of a control.
    pub has_read_values: bool,
}

/// A loader, with the files as one build sees them.
pub(super) struct Assets<'a> {
    loader: &'a mut Loader,
    files: &'a mut Files,
    /// Passes often share a shader, which is then gathered once.
    gathered: Vec<(ShaderRequest, Arc<Shader>)>,
}

impl<'a> Assets<'a> {
    pub fn new(loader: &'a mut Loader, files: &'a mut Files) -> Self {
        Self { loader, files, gathered: Vec::new() }
    }

    pub fn note_values_read(&mut self) {
        self.loader.has_read_values = true;
    }

    pub fn gather(&mut self, request: &ShaderRequest, patch: Option<&Patch>) -> Result<Gathered, Diagnostic> {
        request.gather(self.files, patch)
    }

    pub fn compile(&mut self, gathered: Gathered) -> Result<Arc<Shader>, Diagnostic> {
        self.loader.shaders.get_or_make(gathered.clone(), || Shader::compile(gathered))
    }

    pub fn shader(&mut self, request: &ShaderRequest) -> Result<Arc<Shader>, Diagnostic> {
        if let Some((_, shader)) = self.gathered.iter().find(|(known, _)| known == request) {
            return Ok(shader.clone());
        }

        let gathered = self.gather(request, None)?;
        let shader = self.compile(gathered)?;
        self.gathered.push((request.clone(), shader.clone()));
        Ok(shader)
    }

    pub fn tracing(&mut self, shader: &Shader) -> Result<Arc<Tracing>, Diagnostic> {
        self.loader.tracings.get_or_make(shader.id, || Tracing::of(shader))
    }

    /// A shader from WGSL that the program wrote.
    pub fn generated_shader(&mut self, text: String) -> Result<Arc<Shader>, Diagnostic> {
        self.compile(Gathered::generated(&SourceFile::new(default_stages::PATH, text)))
    }

    fn stamps(&mut self, paths: &[PathBuf]) -> FileStamps {
        paths.iter().map(|path| (path.clone(), self.files.stamp(path))).collect()
    }

    pub fn mesh(&mut self, source: &MeshSource, wants_tangents: bool) -> Result<Arc<Mesh>, Diagnostic> {
        let known_files = self.loader.mesh_files.get(source).cloned().unwrap_or_default();
        let stamps = self.stamps(&known_files);

        // A mesh with tangents also serves a shader that wants none.
        for has_tangents in [true, wants_tangents] {
            let key = MeshKey { source: source.clone(), has_tangents, files: stamps.clone() };
            if let Some(mesh) = self.loader.meshes.get(&key) {
                return Ok(mesh);
            }
        }

        // Reading through `Files` of its own tells which files this one mesh needs.
        let mut own_files = self.files.afresh();
        if matches!(source, MeshSource::File(_)) {
            own_files.on_progress = self.files.on_progress.clone();
        }
        log::debug!("loading the mesh {}", source.label());
        let loaded = assets::load_mesh(&mut own_files, source, wants_tangents);

        self.loader.asset_reads += 1;
        self.files.stamps.extend(own_files.stamps.clone());
        self.loader.mesh_files.insert(source.clone(), own_files.stamps.keys().cloned().collect());

        let files = own_files.stamps.into_iter().collect();
        Ok(self.loader.meshes.insert(MeshKey { source: source.clone(), has_tangents: wants_tangents, files }, loaded?))
    }

    pub fn image(&mut self, paths: &[PathBuf], layout: Layout, reading: Reading) -> Result<Arc<Image>, Diagnostic> {
        let key = ImageKey { files: self.stamps(paths), layout, reading };
        self.loader.images.get_or_make(key, || {
            log::debug!("loading the image {paths:?}");
            self.loader.asset_reads += 1;
            assets::image::load(self.files, paths, layout, reading)
        })
    }

    pub fn is_video(&mut self, path: &Path) -> bool {
        let stamp = self.files.stamp(path);
        let known = self.loader.moving_files.get(path).filter(|(then, _)| *then == stamp);
        let is_moving = known.map_or_else(|| video::is_moving(self.files, path), |&(_, is_moving)| is_moving);

        self.loader.moving_files.insert(path.to_owned(), (stamp, is_moving));
        is_moving
    }

    /// A video, and the image of its first frame.
    pub fn video(&mut self, path: &Path, reading: Reading) -> Result<(Arc<Video>, Arc<Image>), Diagnostic> {
        let key = self.stamps(&[path.to_owned()]);
        let video = self.loader.videos.get_or_make(key, || {
            self.loader.asset_reads += 1;
            Video::open(self.files, path).map_err(|error| ReadError::<MediaError>::new(path, error))
        })?;

        let first = || Ok::<_, Diagnostic>(video.first.still(reading));
        let first = self.loader.first_frames.get_or_make((video.id, reading), first)?;
        Ok((video, first))
    }

    pub fn sound(&mut self, path: &Path) -> Result<Arc<Sound>, Diagnostic> {
        let key = self.stamps(&[path.to_owned()]);
        self.loader.sounds.get_or_make(key, || {
            self.loader.asset_reads += 1;
            Ok(sound::load(self.files, path).map_err(|error| ReadError::<MediaError>::new(path, error))?)
        })
    }

    pub fn stand_in(&mut self, stand_in: StandIn, layout: Layout, reading: Reading) -> Result<Arc<Image>, Diagnostic> {
        Ok(self.loader.stand_ins.get_or_make((stand_in, layout, reading), || stand_in.image(layout, reading))?)
    }
}

/// The warnings of one build. Passes often share a shader or a mesh, so each is kept once.
#[derive(Default)]
pub struct Warnings(Vec<Diagnostic>);

impl Warnings {
    pub fn add(&mut self, warning: Diagnostic) {
        if !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    pub fn extend(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        for warning in warnings {
            self.add(warning);
        }
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.0
    }
}
