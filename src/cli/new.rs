//! `shaderkiln new`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use shaderkiln_base::write::Draft;
use shaderkiln_base::{Diagnostic, limits, paths};
use shaderkiln_render::Failure;
use shaderkiln_scene::as_wgsl::{self, Converted};
use shaderkiln_scene::{copy, preset};
use shaderkiln_shader::FileKind;

use super::opened::Opened;
use super::terminal::{print_lines, report};
use crate::files;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to fill; it is made if need be, and nothing in it is overwritten
    dir: PathBuf,
    /// A built-in preset's name, or a preset or shader of your own
    #[arg(long, value_name = "PRESET", default_value = "phong")]
    from: PathBuf,
    /// Translate shaders that are in another dialect into plain WGSL
    #[arg(long)]
    wgsl: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Opened { path, mut preset, mut files, .. } = Opened::new(&arguments.from, None)?;
    let destination = arguments.dir.join(paths::stem(&path)).with_added_extension("toml");
    let source = if FileKind::of(&path) == FileKind::Preset { Some(files.text(&path)?) } else { None };

    let mut texts = BTreeMap::new();
    let mut translated = Vec::new();
    if arguments.wgsl {
        Converted { preset, texts } = as_wgsl::convert(&mut files, &preset, &destination)?;
        translated = copy::texts_read(&files);
        files = files::reader().with_unsaved(texts.clone().into_iter().collect());
    }

    let mut needed = copy::needed_files(&mut files, &preset);
    needed.retain(|file| (*file != path || source.is_none()) && !texts.contains_key(file));
    let plan = copy::destinations(&needed, &arguments.dir, |_, _| true);

    let moved = preset.with_paths(|file: &Path| plan.get(file).cloned().unwrap_or_else(|| file.to_owned()));
    let mut contents = vec![(&destination, preset::rewrite(source.as_ref(), &moved, &destination).into_bytes())];
    contents.extend(texts.iter().map(|(path, text)| (path, text.as_bytes().to_vec())));

    for (from, to) in &plan {
        contents.push((to, files::system().bytes(from, limits::ASSET_BYTES)?.into_owned()));
    }

    // A texture that an earlier copy put there is no obstacle.
    contents.retain(|(to, bytes)| **to == destination || std::fs::read(to).ok().as_ref() != Some(bytes));
    if let Some((taken, _)) = contents.iter().find(|(to, _)| to.symlink_metadata().is_ok()) {
        return Err(Diagnostic::error(format!(
            "{} exists already; nothing was written. Choose another folder",
            taken.display()
        ))
        .into());
    }

    for file in copy::outside_files(&path, needed.iter().chain(&translated)) {
        report(&file.warning("the copy"));
    }

    let drafts = contents.iter().map(|(to, bytes)| Draft::filled(to, bytes)).collect::<Result<Vec<_>, _>>()?;
    Draft::commit_all(drafts)?;
    let made = destination.to_string_lossy();
    print_lines([format!("Made {made}. Open it with: shaderkiln {}", as_argument(&made))])
}

/// A path that can be pasted into a shell. It takes the name of someone else's preset, so none of it may be run.
fn as_argument(path: &str) -> String {
    if cfg!(windows) && path.contains(['$', '`']) {
        // PowerShell doubles a quote, and takes the curly ones for quotes too.
        let doubled = |c: char| if "'‘’‚‛".contains(c) { format!("{c}{c}") } else { c.to_string() };
        format!("'{}'", path.chars().map(doubled).collect::<String>())
    } else if !cfg!(windows) && path.contains(['$', '`', '!', '"', '\\']) {
        format!("'{}'", path.replace('\'', r"'\''"))
    } else {
        format!("\"{path}\"")
    }
}
