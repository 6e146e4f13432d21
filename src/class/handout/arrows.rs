//! Routes arrows through the gutters between columns, as wires are routed through a channel. One that
//! skips a column passes above it, on the bus. One that ends inside a matrix runs through the blank
//! strip above its row.
//!
//! Invariant: no two arrows share a stretch. Each end has a height of its own in its gutter, and
//! each upright leg a lane of its own.

use std::collections::BTreeMap;
use std::ops::Range;

use super::block::{LANE, ROW};
use super::layout::Column;
use super::sheet::{Anchor, TableKind};

/// The distance from a table to the nearest lane.
const CLEARANCE: usize = 13;
/// How far down a row its ends lie, for each number of them that one gutter has there.
const PORTS: [&[usize]; 5] = [&[], &[9], &[5, 13], &[3, 9, 15], &[3, 7, 11, 15]];

/// The corners of an arrow, from its tail to its head.
pub type Path = Vec<(usize, usize)>;

/// One end of an arrow.
#[derive(Clone, Copy, Default)]
struct End {
    column: usize,
    /// The top of its row.
    row: usize,
    /// In a matrix: where it comes down, from the edge of the column, and the top of the value.
    inside: Option<(usize, usize)>,
    /// Whether it is on the left edge of its column.
    is_left: bool,
    y: usize,
    lane: usize,
}

impl End {
    fn gutter(&self) -> usize {
        self.column - usize::from(self.is_left)
    }
}

/// The arrows of a section.
pub struct Wiring {
    /// The tail of each arrow, and then its head.
    ends: Vec<End>,
    /// The height of each arrow's track on the bus, if it has one.
    tracks: Vec<Option<usize>>,
    /// How many lanes each gutter has.
    lanes: Vec<usize>,
    pub on_bus: usize,
    pub bus_height: usize,
}

impl Wiring {
    pub fn of(columns: &[Column<'_>]) -> Wiring {
        let mut ends = ends(columns);
        let mut on_bus = 0;
        let mut tracks = Vec::new();
        for pair in ends.chunks(2) {
            let skips = pair[0].gutter() != pair[1].gutter();
            tracks.push(skips.then_some(on_bus * LANE + 2));
            on_bus += usize::from(skips);
        }
        let bus_height = (on_bus * LANE).next_multiple_of(ROW);
        give_heights(&mut ends, bus_height);
        let mut wiring = Wiring { ends, tracks, lanes: vec![0; columns.len()], on_bus, bus_height };
        wiring.give_lanes();
        wiring
    }

    /// Orders the legs of each gutter from left to right so that few cross, and packs them.
    fn give_lanes(&mut self) {
        let mut legs = Vec::new();
        for (at, end) in self.ends.iter().enumerate() {
            let (other, track) = (&self.ends[at ^ 1], self.tracks[at / 2]);
            // An arrow within one gutter is one leg.
            if track.is_none() && at % 2 == 1 {
                continue;
            }
            let far = track.unwrap_or(other.y);
            let span = end.y.min(far)..end.y.max(far) + LANE;
            let (length, top) = (span.len() as i64, span.start as i64);
            let goes_through = track.is_none() && end.is_left != other.is_left;
            let order = match (goes_through, end.is_left) {
                (false, false) => (0, length),
                (false, true) => (3, -length),
                (true, is_left) if (far > end.y) == is_left => (1, top),
                (true, _) => (2, -top),
            };
            legs.push((end.gutter(), order, at, span));
        }
        legs.sort_by_key(|&(gutter, order, ..)| (gutter, order));
        for legs in legs.chunk_by(|a, b| a.0 == b.0) {
            for (count, (gutter, _, at, span)) in legs.iter().enumerate() {
                let meets = |other: &Range<usize>| other.start < span.end && span.start < other.end;
                let before = legs[..count].iter().filter(|leg| meets(&leg.3));
                let lane = before.map(|leg| self.ends[leg.2].lane + 1).max().unwrap_or(0);
                self.ends[*at].lane = lane;
                self.lanes[*gutter] = self.lanes[*gutter].max(lane + 1);
            }
        }
    }

    /// The room that the arrows need to the right of `column`.
    pub fn width(&self, column: usize) -> usize {
        self.lanes[column].checked_sub(1).map_or(0, |last| 2 * CLEARANCE + last * LANE)
    }

    /// Each arrow, among columns that have these `edges`.
    pub fn paths(&self, edges: &[Range<usize>]) -> impl Iterator<Item = Path> {
        let lane = |end: &End| edges[end.gutter()].end + CLEARANCE + end.lane * LANE;
        let edge =
            |end: &End| if end.is_left { edges[end.column].start } else { edges[end.column].end };
        self.ends.chunks(2).zip(&self.tracks).map(move |(pair, track)| {
            let (tail, head) = (&pair[0], &pair[1]);
            let mut path = vec![(edge(tail), tail.y), (lane(tail), tail.y)];
            match *track {
                Some(y) => path.extend([(lane(tail), y), (lane(head), y), (lane(head), head.y)]),
                None => path.push((lane(tail), head.y)),
            }
            match head.inside {
                Some((x, y)) => {
                    let x = edges[head.column].start + x;
                    path.extend([(x, head.y), (x, self.bus_height + y + 3)]);
                }
                None => path.push((edge(head), head.y)),
            }
            path.dedup();
            path
        })
    }
}

/// The tail and the head of each arrow whose target is in the picture.
fn ends(columns: &[Column<'_>]) -> Vec<End> {
    let (mut places, mut tails) = (BTreeMap::<Anchor, End>::new(), Vec::new());
    for (column, pieces) in columns.iter().map(|column| &column.pieces).enumerate() {
        for piece in pieces {
            for (heights, row) in piece.lines().filter_map(|(y, line)| Some((y, line.row()?))) {
                let end = End { column, row: heights.start, ..End::default() };
                tails.extend(row.target.map(|target| (end, target)));
                for (at, place) in (row.labels.len()..).zip(&row.places) {
                    let is_grid = piece.block.table.kind == TableKind::Grid;
                    let inside = is_grid.then(|| (piece.block.start(at) + 2, heights.end - ROW));
                    places.extend(place.map(|place| (place, End { inside, ..end })));
                }
            }
        }
    }
    let mut ends = Vec::new();
    for (tail, target) in tails {
        let Some(head) = places.get_mut(&target) else { continue };
        // Arrows to one cell of a matrix come down side by side.
        head.inside = head.inside.map(|(x, y)| (x + LANE, y));
        ends.push(End { is_left: head.column < tail.column, ..tail });
        ends.push(End { is_left: tail.column < head.column, ..*head });
    }
    ends
}

/// Shares each row's height among its ends: two for each [`ROW`] of an edge, or one in a matrix.
fn give_heights(ends: &mut [End], bus_height: usize) {
    let mut by_edge = BTreeMap::<_, Vec<usize>>::new();
    for (at, end) in ends.iter().enumerate() {
        let edge = end.inside.is_none().then_some(end.is_left);
        by_edge.entry((end.column, end.row, edge)).or_default().push(at);
    }
    let mut by_band = BTreeMap::<_, Vec<(usize, usize)>>::new();
    for ((column, row, edge), mut group) in by_edge {
        // Loops nest, and arrows from another column keep their order.
        group.sort_by_key(|&at| match &ends[at ^ 1] {
            other if other.column != column => (1, other.row as i64),
            other => (if other.row < row { 0 } else { 2 }, -(other.row as i64)),
        });
        let each = if edge.is_some() { 2 } else { 1 };
        for (rank, at) in group.into_iter().enumerate() {
            let band = (ends[at].gutter(), row + rank / each * ROW);
            by_band.entry(band).or_default().push((rank % each, at));
        }
    }
    for ((_, top), mut band) in by_band {
        // Of two ends that face each other, the one whose arrow comes from higher up lies higher.
        band.sort_by_key(|&(rank, at)| (rank, ends[at ^ 1].row));
        let is_straight = matches!(band[..], [(_, a), (_, b)]
            if a ^ 1 == b && ends[a].column != ends[b].column);
        let ports = if is_straight { &[ROW / 2; 2] } else { PORTS[band.len()] };
        for (&(_, at), port) in band.iter().zip(ports) {
            ends[at].y = bus_height + top + port;
        }
    }
}
