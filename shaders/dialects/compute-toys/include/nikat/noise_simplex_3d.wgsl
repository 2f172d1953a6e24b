// Stands in for the site's 3D simplex noise, from about -1 to 1. The pattern is not the same.

#include "Dave_Hoskins/hash"

fn noise_simplex_3d(p: vec3f) -> f32 {
    let skewed = p + (p.x + p.y + p.z) / 3.0;
    let cell = floor(skewed);
    let inside = skewed - cell;

    // How many of the other axes each one is ahead of. The way through the cell goes along the foremost first.
    let ahead = vec3f(vec3(inside.x >= inside.y, inside.y >= inside.z, inside.z > inside.x));
    let rank = ahead + 1.0 - ahead.zxy;

    var sum = 0.0;
    for (var index = 0; index < 4; index++) {
        let corner = cell + step(vec3f(f32(3 - index)), rank);
        let offset = p - corner + (corner.x + corner.y + corner.z) / 6.0;
        sum += pow(max(0.6 - dot(offset, offset), 0.0), 4.0) * dot(offset, hash33(corner) - 0.5);
    }
    return sum * 52.0;
}
