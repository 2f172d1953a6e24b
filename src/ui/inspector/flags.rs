//! A checkbox for each flag that a shader tests.

pub use shaderkiln_controls::flag_section as show;
