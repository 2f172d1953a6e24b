//! A preset as one web page. All that needs no GPU and no viewer is worked out here, and `assets/page` plays it back.
//!
//! `assets/page/types.d.ts` describes the JSON that goes from here to there.

mod bindings;
mod blobs;
mod contents;
mod controls;
mod geometry;
mod html;
mod motion;
mod scene;
mod sound;
mod sources;
mod step;
mod targets;

pub use contents::Page;
