// Stands in for Bevy's module of this name.
//
// Bevy's depth runs from 1 to 0 and ours from 0 to 1. The matrices that lead back from clip space would give other
// points than a shader expects, so they are left out.

struct View {
    clip_from_world: mat4x4f, // @auto(view_projection)
    clip_from_view: mat4x4f, // @auto(projection)
    world_from_view: mat4x4f, // @auto(inverse_view)
    view_from_world: mat4x4f, // @auto(view)

    // The same four, as Bevy called them up to 0.13.
    view_proj: mat4x4f, // @auto(view_projection)
    projection: mat4x4f, // @auto(projection)
    view: mat4x4f, // @auto(inverse_view)
    inverse_view: mat4x4f, // @auto(view)

    viewport: vec4f, // @auto(viewport)
    world_position: vec3f, // @auto(camera_position)
    frame_count: u32, // @auto(frame)
    mip_bias: f32, // @hide @default(0)
}
