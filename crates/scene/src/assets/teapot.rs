//! The Utah teapot, tessellated from Martin Newell's Bézier control points of 1975.

use glam::Vec3;

use super::Mesh;
use super::grid::grid;

const STEPS: u32 = 10;

/// Radius and height of the control points of the parts that are turned about the axis: rim, body, base and lid.
const PROFILES: [[[f32; 2]; 4]; 6] = [
    [[1.4, 2.4], [1.3375, 2.53125], [1.4375, 2.53125], [1.5, 2.4]],
    [[1.5, 2.4], [1.75, 1.875], [2.0, 1.35], [2.0, 0.9]],
    [[2.0, 0.9], [2.0, 0.45], [1.5, 0.225], [1.5, 0.15]],
    [[1.5, 0.15], [1.5, 0.075], [1.425, 0.0], [0.0, 0.0]],
    [[0.0, 3.15], [0.8, 3.15], [0.0, 2.85], [0.2, 2.7]],
    [[0.2, 2.7], [0.4, 2.55], [1.3, 2.55], [1.3, 2.4]],
];

/// Newell's quarter circle.
const QUARTER: [[f32; 2]; 4] = [[1.0, 0.0], [1.0, 0.56], [0.56, 1.0], [0.0, 1.0]];

/// Handle and spout. Each row is x and height on one side of the tube, the same on the other, and its half width.
const TUBES: [[[f32; 5]; 4]; 4] = [
    [
        [-1.6, 2.025, -1.5, 2.25, 0.3],
        [-2.3, 2.025, -2.5, 2.25, 0.3],
        [-2.7, 2.025, -3.0, 2.25, 0.3],
        [-2.7, 1.8, -3.0, 1.8, 0.3],
    ],
    [
        [-2.7, 1.8, -3.0, 1.8, 0.3],
        [-2.7, 1.575, -3.0, 1.35, 0.3],
        [-2.5, 1.125, -2.65, 0.9375, 0.3],
        [-2.0, 0.9, -1.9, 0.6, 0.3],
    ],
    [
        [1.7, 1.425, 1.7, 0.6, 0.66],
        [2.6, 1.425, 3.1, 0.825, 0.66],
        [2.3, 2.1, 2.4, 2.025, 0.25],
        [2.7, 2.4, 3.3, 2.4, 0.25],
    ],
    [
        [2.7, 2.4, 3.3, 2.4, 0.25],
        [2.8, 2.475, 3.525, 2.49375, 0.25],
        [2.9, 2.475, 3.45, 2.5125, 0.15],
        [2.8, 2.4, 3.2, 2.4, 0.15],
    ],
];

type Patch = [[Vec3; 4]; 4];

pub fn build(mesh: &mut Mesh) {
    for patch in patches() {
        // Centred, and about as large as the sphere.
        let patch = patch.map(|row| row.map(|point| (point - Vec3::new(0.2, 1.5, 0.0)) * 0.45));
        grid(mesh, STEPS, STEPS, |u, v| {
            // At the lid's tip and the middle of the base a whole edge is one point; the normal is that just beside it.
            let inside = v.clamp(1e-3, 1.0 - 1e-3);
            let along_u = bezier(patch.map(|row| bezier(row, u).1), inside).0;
            let along_v = bezier(patch.map(|row| bezier(row, u).0), inside).1;
            (bezier(patch.map(|row| bezier(row, u).0), v).0, along_v.cross(along_u).normalize())
        });
    }
}

fn patches() -> Vec<Patch> {
    let mut patches = Vec::new();
    for profile in PROFILES {
        for [cos, sin] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
            let ring = |[radius, y]: [f32; 2]| {
                QUARTER.map(|[a, b]| Vec3::new((a * cos - b * sin) * radius, y, -(a * sin + b * cos) * radius))
            };
            patches.push(profile.map(ring));
        }
    }

    for tube in TUBES {
        let half = |[x0, y0, x1, y1, width]: [f32; 5]| {
            [Vec3::new(x0, y0, 0.0), Vec3::new(x0, y0, -width), Vec3::new(x1, y1, -width), Vec3::new(x1, y1, 0.0)]
        };
        let near: Patch = tube.map(half);
        let far: Patch = near.map(|row| std::array::from_fn(|at| row[3 - at] * Vec3::new(1.0, 1.0, -1.0)));
        patches.extend([near, far]);
    }
    patches
}

/// The point and the derivative of a cubic curve.
fn bezier([a, b, c, d]: [Vec3; 4], t: f32) -> (Vec3, Vec3) {
    let (start, end) = (a.lerp(b, t).lerp(b.lerp(c, t), t), b.lerp(c, t).lerp(c.lerp(d, t), t));
    (start.lerp(end, t), 3.0 * (end - start))
}
