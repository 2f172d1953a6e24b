//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It turns a scene into what can be used outside Shaderkiln: pictures and video (`media`), source code (`code`) and
//! a web page (`page`). `web` knows what browsers accept, and serves the last two.
//!
//! - Text of the user's that goes into code or a page stays text, and two names never become one.
//! - Only `media` writes files, and none appears until it is whole. The others return bytes, so that their caller can
//!   first name the files that come from outside the preset's folder.
//! - A page replays the frame plan that the renderer runs. What it cannot take along gets a warning.
//! - Only pictures need a GPU. Without one, a page goes without its poster.

pub mod code;
pub mod media;
pub mod page;
pub mod web;
