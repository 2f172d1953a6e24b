// Stands in for the site's 2D simplex noise, from about -1 to 1. The pattern is not the same.

#include "Dave_Hoskins/hash"

fn noise_simplex_2d(p: vec2f) -> f32 {
    let skewed = p + (p.x + p.y) * 0.36602540;
    let cell = floor(skewed);
    let inside = skewed - cell;
    var corners = array(vec2f(0.0), select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), inside.x > inside.y), vec2f(1.0));

    var sum = 0.0;
    for (var index = 0; index < 3; index++) {
        let corner = cell + corners[index];
        let offset = p - corner + (corner.x + corner.y) * 0.21132487;
        sum += pow(max(0.5 - dot(offset, offset), 0.0), 4.0) * dot(offset, hash22(corner) * 2.0 - 1.0);
    }
    return sum * 70.0;
}
