//! What is exported for the web, in Chromium.

mod moving_pages;
mod pages;
mod web;
