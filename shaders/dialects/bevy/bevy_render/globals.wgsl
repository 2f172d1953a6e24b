// Stands in for Bevy's module of this name.

struct Globals {
    time: f32, // @auto(time)
    delta_time: f32, // @auto(delta_time)
    frame_count: u32, // @auto(frame)
}
