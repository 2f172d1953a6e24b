// Stands in for Bevy's module of this name.

@group(0) @binding(0) var<uniform> view: bevy_render::view::View;
@group(0) @binding(1) var<uniform> globals: bevy_render::globals::Globals;
