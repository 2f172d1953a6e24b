//! The one public library of Shaderkiln, for use inside your own wgpu program. It exports nothing yet.
//!
//! - Whatever it exports keeps working in every later release.
//! - It opens no window.
