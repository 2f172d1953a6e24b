// Stands in for Bevy's module of this name.

const PI: f32 = radians(180.0);
const PI_2: f32 = 2.0 * PI;
const HALF_PI: f32 = PI / 2.0;
const FRAC_PI_3: f32 = PI / 3.0;
const E: f32 = exp(1.0);
