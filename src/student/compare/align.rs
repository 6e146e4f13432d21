//! Lines the two lists up, by the least edit distance.

use std::ops::Range;

use super::rows::{Meaning, Op, Row, Term};

/// The cost of a row with no partner. Two rows of one kind always cost less than two gaps.
const GAP: u32 = 8;
const OPTIONAL_GAP: u32 = 2;

/// About how many pairs are tried. Long lists are only searched in a band round the diagonal, so
/// the time grows in step with them.
const PAIRS_TRIED: usize = 4_000_000;
const NARROWEST_BAND: usize = 24;

/// A line of the table: one of their rows, one of ours, or both.
#[derive(Clone, Copy)]
pub struct Pair {
    pub theirs: Option<usize>,
    pub ours: Option<usize>,
}

/// Every row of both lists, in order.
pub struct Alignment {
    pub pairs: Vec<Pair>,
    /// For each of their rows, and for each of ours, its place among the pairs.
    pub their_places: Vec<usize>,
    pub our_places: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Move {
    Both,
    Theirs,
    Ours,
}

impl Alignment {
    pub fn new(theirs: &[Row], ours: &[Row]) -> Alignment {
        let (rows, quads) = (theirs.len(), ours.len());
        let reach = (PAIRS_TRIED / (2 * rows + 1)).max(NARROWEST_BAND);
        let diagonal = |row: usize| (row as u64 * quads as u64 / rows.max(1) as u64) as usize;
        let band = |row: usize| -> Range<usize> {
            diagonal(row).saturating_sub(reach)..(diagonal(row + 1) + reach).min(quads) + 1
        };

        // `costs[j]` is the least cost of the first `i` of their rows against the first `j` of ours.
        let (mut moves, mut above) = (Vec::new(), Vec::new());
        for i in 0..=rows {
            let (columns, above_start) = (band(i), band(i.saturating_sub(1)).start);
            let from_above = |j: usize| above.get(j.checked_sub(above_start)?).copied();
            let (mut costs, mut steps) = (Vec::<u32>::new(), Vec::new());
            for j in columns {
                let both = j.checked_sub(1).and_then(from_above);
                let gap = || if ours[j - 1].is_optional { OPTIONAL_GAP } else { GAP };
                let choices = [
                    costs.last().map(|cost| (cost + gap(), Move::Ours)),
                    from_above(j).map(|cost: u32| (cost + GAP, Move::Theirs)),
                    both.map(|cost| (cost + distance(theirs, i - 1, ours, j - 1), Move::Both)),
                ];
                let best = choices.into_iter().flatten().min_by_key(|&(cost, _)| cost);
                let (cost, step) = best.unwrap_or((0, Move::Both));
                costs.push(cost);
                steps.push(step);
            }
            moves.push(steps);
            above = costs;
        }

        let (mut pairs, mut i, mut j) = (Vec::new(), rows, quads);
        while i + j > 0 {
            let step = moves[i][j - band(i).start];
            let (has_theirs, has_ours) =
                (!matches!(step, Move::Ours), !matches!(step, Move::Theirs));
            (i, j) = (i - usize::from(has_theirs), j - usize::from(has_ours));
            pairs.push(Pair { theirs: has_theirs.then_some(i), ours: has_ours.then_some(j) });
        }
        pairs.reverse();
        let places = |side: fn(&Pair) -> Option<usize>| {
            (0..pairs.len()).filter(|&place| side(&pairs[place]).is_some()).collect()
        };
        let (their_places, our_places) = (places(|pair| pair.theirs), places(|pair| pair.ours));
        Alignment { pairs, their_places, our_places }
    }

    /// Our quad that stands beside their `row`.
    pub fn ours(&self, row: usize) -> Option<usize> {
        self.pairs[*self.their_places.get(row)?].ours
    }

    /// Their row that stands beside our `quad`.
    pub fn theirs(&self, quad: usize) -> Option<usize> {
        self.pairs[self.our_places[quad]].theirs
    }

    /// Their first row at or after `place`; one past their last if there is none.
    pub fn row_from(&self, place: usize) -> usize {
        self.their_places.partition_point(|&other| other < place)
    }
}

/// How unlike their `row` and our `quad` are.
fn distance(theirs: &[Row], row: usize, ours: &[Row], quad: usize) -> u32 {
    let (their, our) = (&theirs[row], &ours[quad]);
    let operators = match (their.op, our.op) {
        (a, b) if a == b => 0,
        (Op::EndFunc, Op::End) | (Op::End, Op::EndFunc) => 3,
        (Op::Binary(_), Op::Binary(_)) | (Op::Branch(_), Op::Branch(_)) => 4,
        (Op::Unknown, _) => return GAP,
        _ => 11,
    };
    let read = |a: usize, b: usize| term_distance(their.reads.get(a), our.reads.get(b));
    let reads = (read(0, 0) + read(1, 1)).min(read(0, 1) + read(1, 0) + 1) + read(2, 2);
    // A `RETURN` need not name its cell, nor a `GOSUB` its function.
    let named = [(&their.result, &our.result), (&their.callee, &our.callee)];
    let named = named.map(|(a, b)| a.as_ref().map_or(0, |a| term_distance(Some(a), b.as_ref())));
    let lengths = their.target().zip(our.target());
    let jumps = lengths.is_some_and(|(a, b)| a.wrapping_sub(row) != b.wrapping_sub(quad));
    operators + reads + named[0] + named[1] + u32::from(jumps)
}

fn term_distance(their: Option<&Term>, our: Option<&Term>) -> u32 {
    match (their, our) {
        (None, None) => 0,
        (Some(their), Some(our)) => match (their.meaning, our.meaning) {
            (a, b) if a == b => u32::from(their.mode != our.mode),
            (Meaning::Unknown, Meaning::Constant(_)) => 2,
            (Meaning::Unknown, Meaning::Temporary) => 1,
            (Meaning::Unknown, _) => u32::from(their.word != our.word),
            _ => 3,
        },
        _ => 2,
    }
}
