//! Cuts a step's work into slices of a few hundredths of a second, so that whoever shares the GPU gets a turn
//! between them, and a frame that would take minutes can be given up. The pixels are the same however it is cut.

use std::ops::Range;
use std::time::Duration;

/// How long a slice should take.
pub const SLICE: Duration = Duration::from_millis(60);
/// A slice is at most this many times the one before, whose work may have been cheaper.
pub const MAX_GROWTH: f64 = 8.0;
/// And at least the first one's size over this, so that waiting for others' work on the GPU cannot whittle it away.
const MAX_SHRINKAGE: u64 = 16;
/// A draw call costs as much as this many vertices.
const CALL_COST: u64 = 256;
/// With this many vertices or fewer, the time is in the pixels, and the picture is cut into bands.
const FEW_VERTICES: u64 = 1024;
/// Vertices are taken in multiples of this, which suits points, lines and triangles, and keeps the winding of a strip.
const VERTEX_STEP: u32 = 6;
/// Rows are taken in pairs, as derivatives are.
const ROW_STEP: u32 = 2;

/// How much work is safe to start with, before any of it has been timed.
#[derive(Clone, Copy)]
pub struct InitialQuota {
    /// Vertices, or compute invocations.
    items: u64,
    pixels: u64,
    /// Of either, in a slice, however quick the one before was.
    max: u64,
}

impl InitialQuota {
    pub const PLAIN_CODE: Self = Self { items: 1 << 17, pixels: 1 << 22, max: 1 << 26 };
    pub const COSTLY_CODE: Self = Self { items: 1 << 10, pixels: 1 << 13, max: 1 << 20 };
    /// As little as makes a driver compile a step.
    pub const MINIMAL: Self = Self { items: 1, pixels: 1, max: 1 };

    pub fn for_invocations(self) -> Quota {
        self.quota(self.items)
    }

    fn quota(self, first: u64) -> Quota {
        Quota { now: first, min: first.div_ceil(MAX_SHRINKAGE), max: self.max }
    }
}

/// How much work the next slice may have.
pub struct Quota {
    pub now: u64,
    min: u64,
    max: u64,
}

impl Quota {
    pub fn raise_to(&mut self, safe: u64) {
        self.now = self.now.max(safe);
        self.max = self.max.max(safe);
    }

    pub fn learn(&mut self, cost: u64, took: Duration) {
        let growth = (SLICE.as_secs_f64() / took.as_secs_f64()).min(MAX_GROWTH);
        self.now = ((cost as f64 * growth) as u64).min(self.max).max(self.min);
    }
}

/// A box of cells, handed out in order as smaller boxes.
pub struct Grid {
    size: [u64; 3],
    done: u64,
}

impl Grid {
    pub fn new(size: [u32; 3]) -> Self {
        Self { size: size.map(u64::from), done: 0 }
    }

    fn cells(&self) -> u64 {
        self.size.into_iter().fold(1, u64::saturating_mul)
    }

    pub fn is_done(&self) -> bool {
        self.done >= self.cells()
    }

    pub fn fraction_done(&self) -> f64 {
        if self.is_done() { 1.0 } else { self.done as f64 / self.cells() as f64 }
    }

    /// The largest next box of up to `max` cells, but at least one cell: part of a row, whole rows, or whole layers.
    pub fn take(&mut self, max: u64) -> Option<[Range<u32>; 3]> {
        if self.is_done() {
            return None;
        }

        let max = max.max(1);
        let strides = [1, self.size[0], self.size[0] * self.size[1]];
        let at = [0, 1, 2].map(|axis| self.done / strides[axis] % self.size[axis]);

        // The box grows along the outermost axis of which it can take whole steps.
        let along = (0..3).rfind(|&axis| self.done.is_multiple_of(strides[axis]) && strides[axis] <= max)?;
        let count = (max / strides[along]).min(self.size[along] - at[along]);
        self.done += count * strides[along];

        let length = |axis: usize| match axis.cmp(&along) {
            std::cmp::Ordering::Less => self.size[axis],
            std::cmp::Ordering::Equal => count,
            std::cmp::Ordering::Greater => 1,
        };
        Some([0, 1, 2].map(|axis| at[axis] as u32..(at[axis] + length(axis)) as u32))
    }
}

/// The draw calls of a step: one for each object, each part of its mesh and each shift of a wide line, in that nesting.
pub struct Calls<'a> {
    pub objects: usize,
    pub parts: usize,
    pub shifts: usize,
    pub instances: u32,
    /// The vertices or indices of an object's part.
    pub vertices: &'a dyn Fn(usize, usize) -> Range<u32>,
    /// How many vertices a primitive of a strip shares with the next; `None` if a call's vertices must stay together.
    pub overlap: Option<u32>,
    /// False if the shader makes its own triangles, any of which might cover the picture.
    pub is_mesh: bool,
}

/// A draw call, or some of one.
#[derive(Debug, PartialEq)]
pub struct Piece {
    pub object: usize,
    pub part: usize,
    pub shift: usize,
    pub vertices: Range<u32>,
    pub instances: Range<u32>,
}

pub struct Slice {
    /// The band that it is confined to.
    pub rows: Option<Range<u32>>,
    pub pieces: Vec<Piece>,
    pub cost: u64,
}

/// Hands out the slices of a step that draws.
pub struct Slicer<'a> {
    calls: Calls<'a>,
    progress: Progress,
    pub quota: Quota,
}

enum Progress {
    Bands { bands: Grid, height: u32, cost_of_row: u64 },
    Calls { call: usize, within: Option<Grid> },
}

impl Calls<'_> {
    fn len(&self) -> usize {
        self.objects * self.parts * self.shifts
    }

    fn whole(&self, call: usize) -> Piece {
        let object = call / self.shifts / self.parts;
        let part = call / self.shifts % self.parts;
        let vertices = (self.vertices)(object, part);
        Piece { object, part, shift: call % self.shifts, vertices, instances: 0..self.instances }
    }
}

impl<'a> Slicer<'a> {
    pub fn new(calls: Calls<'a>, [width, height]: [u32; 2], initial: InitialQuota) -> Self {
        let count = |call: usize| calls.whole(call).vertices.len() as u64;
        let copies = calls.len() as u64 * u64::from(calls.instances);
        if copies <= FEW_VERTICES
            && (0..calls.len()).map(count).sum::<u64>() * u64::from(calls.instances) <= FEW_VERTICES
        {
            let bands = Grid::new([height.div_ceil(ROW_STEP), 1, 1]);
            let progress = Progress::Bands { bands, height, cost_of_row: u64::from(width) * copies };
            return Self { calls, progress, quota: initial.quota(initial.pixels) };
        }

        let pictures = (initial.pixels / (u64::from(width) * u64::from(height))).max(1);
        let for_picture = if calls.is_mesh { (0..calls.parts * calls.shifts).map(count).sum() } else { 3 };
        let quota = initial.quota((pictures * for_picture).clamp(1, initial.items));
        Self { calls, progress: Progress::Calls { call: 0, within: None }, quota }
    }

    pub fn is_done(&self) -> bool {
        match &self.progress {
            Progress::Bands { bands, .. } => bands.is_done(),
            Progress::Calls { call, .. } => *call >= self.calls.len(),
        }
    }

    pub fn fraction_done(&self) -> f64 {
        match &self.progress {
            Progress::Bands { bands, .. } => bands.fraction_done(),
            Progress::Calls { call, within } => {
                (*call as f64 + within.as_ref().map_or(0.0, Grid::fraction_done)) / self.calls.len() as f64
            }
        }
    }

    pub fn next_slice(&mut self) -> Slice {
        let calls = &self.calls;
        let quota = self.quota.now;
        let (call, within) = match &mut self.progress {
            Progress::Calls { call, within } => (call, within),
            Progress::Bands { bands, height, cost_of_row } => {
                let max = quota.checked_div(*cost_of_row * u64::from(ROW_STEP)).unwrap_or(u64::MAX);
                let [band, ..] = bands.take(max).unwrap_or_default();
                let rows = band.start * ROW_STEP..(band.end * ROW_STEP).min(*height);
                let pieces = (0..calls.len()).map(|call| calls.whole(call)).collect();
                return Slice { cost: rows.len() as u64 * *cost_of_row, rows: Some(rows), pieces };
            }
        };

        let mut slice = Slice { rows: None, pieces: Vec::new(), cost: 0 };
        while *call < calls.len() && slice.cost < quota {
            let whole = calls.whole(*call);
            let count = whole.vertices.len() as u32;
            let step = if calls.overlap.is_some() { VERTEX_STEP } else { count.max(1) };
            let grid = within.get_or_insert_with(|| Grid::new([count.div_ceil(step), calls.instances, 1]));
            if let Some([steps, instances, _]) = grid.take((quota - slice.cost) / u64::from(step)) {
                let end = (steps.end * step + calls.overlap.unwrap_or(0)).min(count);
                let vertices = whole.vertices.start + steps.start * step..whole.vertices.start + end;
                slice.cost += (steps.len() as u64 * instances.len() as u64 * u64::from(step)).max(CALL_COST.min(quota));
                slice.pieces.push(Piece { vertices, instances, ..whole });
            }
            if grid.is_done() {
                (*call, *within) = (*call + 1, None);
            }
        }
        slice
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use shaderkiln_testing::seeded;

    use super::*;

    const WIDTH: u32 = 4000;
    const HEIGHT: u32 = 5;

    /// In the order of x, then y, then z.
    fn cells([xs, ys, zs]: [Range<u32>; 3]) -> Vec<[u32; 3]> {
        let mut cells = Vec::new();
        for z in zs {
            for y in ys.clone() {
                cells.extend(xs.clone().map(|x| [x, y, z]));
            }
        }
        cells
    }

    #[derive(Clone, Debug, PartialEq)]
    struct Primitive {
        call: [usize; 3],
        instance: u32,
        first_vertex: u32,
        /// Every other triangle of a strip is, counted from the start of its draw call.
        is_flipped: bool,
    }

    /// Each has so many corners, and shares some of them with the next.
    fn primitives(piece: &Piece, corners: u32, shared: u32) -> Vec<Primitive> {
        let call = [piece.object, piece.part, piece.shift];
        let mut primitives = Vec::new();
        for instance in piece.instances.clone() {
            for (nth, first_vertex) in piece.vertices.clone().step_by((corners - shared) as usize).enumerate() {
                if first_vertex + corners <= piece.vertices.end {
                    primitives.push(Primitive {
                        call,
                        instance,
                        first_vertex,
                        is_flipped: shared == 2 && nth % 2 == 1,
                    });
                }
            }
        }
        primitives
    }

    /// A slice may pass its quota only by the least that can be drawn: two rows, or one call whose vertices stay together.
    fn keeps_to_quota(slice: &Slice, quota: u64) -> bool {
        if let Some(rows) = &slice.rows {
            let copies: usize = slice.pieces.iter().map(|piece| piece.instances.len()).sum();
            return rows.len() <= 2 || (rows.len() * copies) as u64 * u64::from(WIDTH) <= quota;
        }
        // Two vertices of a strip may be drawn twice.
        let vertices = |piece: &Piece| piece.vertices.len().saturating_sub(2) * piece.instances.len();
        slice.pieces.iter().map(vertices).sum::<usize>() as u64 <= quota + 200
    }

    /// The corners of a primitive, and `Calls::overlap`.
    const TOPOLOGIES: [(u32, Option<u32>); 6] =
        [(1, Some(0)), (2, Some(0)), (3, Some(0)), (2, Some(1)), (3, Some(2)), (3, None)];

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_grid_gives_every_cell_once_and_in_order(
            size in [0..7_u32, 1..7_u32, 1..7_u32],
            sizes in prop::collection::vec(0..90_u64, 1..9),
        ) {
            let mut grid = Grid::new(size);
            let mut given = Vec::new();
            for &max in sizes.iter().cycle() {
                let Some(taken) = grid.take(max).map(cells) else { break };
                prop_assert!((1..=max.max(1)).contains(&(taken.len() as u64)));
                given.extend(taken);
            }
            prop_assert_eq!(given, cells(size.map(|side| 0..side)));
        }

        #[test]
        fn slices_keep_to_their_quotas_and_hold_every_primitive_once_and_in_order(
            [objects, parts, shifts] in [0..4_usize, 1..3_usize, 1..3_usize],
            instances in 0..40_u32,
            count in 0..200_u32,
            (corners, overlap) in prop::sample::select(&TOPOLOGIES),
            millis in prop::collection::vec(0..200_u64, 1..9),
        ) {
            let vertices = |_, part: usize| part as u32 * 7..part as u32 * 7 + count;
            let calls = Calls { objects, parts, shifts, instances, vertices: &vertices, overlap, is_mesh: true };
            let primitives = |piece: &Piece| primitives(piece, corners, overlap.unwrap_or(0));
            let uncut: Vec<Primitive> = (0..calls.len()).flat_map(|call| primitives(&calls.whole(call))).collect();

            let mut slicer = Slicer::new(calls, [WIDTH, HEIGHT], InitialQuota::COSTLY_CODE);
            let mut rows = vec![Vec::new(); HEIGHT as usize];
            for &took in millis.iter().cycle() {
                let slice = slicer.next_slice();
                prop_assert!(keeps_to_quota(&slice, slicer.quota.now));

                let drawn: Vec<Primitive> = slice.pieces.iter().flat_map(primitives).collect();
                for row in slice.rows.unwrap_or(0..HEIGHT) {
                    rows[row as usize].extend_from_slice(&drawn);
                }
                if slicer.is_done() {
                    break;
                }
                slicer.quota.learn(slice.cost, Duration::from_millis(took));
            }
            prop_assert!(rows.iter().all(|row| *row == uncut));
        }
    }

    /// All slices of one call, with a quota that stays as it began.
    fn slices(vertices: u32, instances: u32, size: [u32; 2]) -> Vec<Slice> {
        let vertices = |_, _| 0..vertices;
        let calls =
            Calls { objects: 1, parts: 1, shifts: 1, instances, vertices: &vertices, overlap: Some(0), is_mesh: true };
        let mut slicer = Slicer::new(calls, size, InitialQuota::COSTLY_CODE);

        let mut slices = Vec::new();
        while !slicer.is_done() {
            slices.push(slicer.next_slice());
        }
        slices
    }

    #[test]
    fn few_vertices_are_cut_into_bands_and_many_into_runs_of_vertices_or_of_instances() {
        let bands: Vec<_> = slices(3, 1, [2048, 11]).into_iter().map(|slice| slice.rows).collect();
        assert_eq!(bands, [Some(0..4), Some(4..8), Some(8..11)]);

        // The quota of 1,024 vertices is taken in sixes, and a last six fills what is left of it.
        let ends = |slice: &Slice| slice.pieces.last().map(|piece| (piece.vertices.end, piece.instances.end)).unwrap();
        assert_eq!(slices(3000, 1, [64, 64]).iter().map(ends).collect::<Vec<_>>(), [(1026, 1), (2052, 1), (3000, 1)]);
        assert_eq!(slices(600, 3, [8192, 1]).iter().map(ends).collect::<Vec<_>>(), [(600, 1), (600, 2), (600, 3)]);
    }

    #[test]
    fn a_quota_follows_the_time_that_a_slice_took() {
        let mut quota = InitialQuota::COSTLY_CODE.for_invocations();
        let mut after = |cost, millis| (quota.learn(cost, Duration::from_millis(millis)), quota.now).1;
        assert_eq!(
            [after(1000, 0), after(8000, 30), after(16_000, 120), after(8000, 9000), after(1 << 20, 1)],
            [8000, 16_000, 8000, 64, 1 << 20]
        );
    }
}
