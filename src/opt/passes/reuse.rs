//! Offset reuse: a temporary that is no longer needed gives its slot to the next one.
//!
//! A temporary is needed from the first line at which it is live to the last. A quad reads before
//! it writes, so `* t0 3 t1` can become `* t0 3 t0`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use quadrille_vm::{Addr, Partition, Program};
use rustc_hash::FxHashMap;

use crate::opt::body::{map_cells, own_temporaries};
use crate::opt::cells::CellMap;
use crate::opt::edit::{Edits, Why};
use crate::opt::{Aliases, Body, Cfg, Liveness, defines, uses};

/// The slots of one partition.
#[derive(Default)]
struct Slots {
    /// Those in use, by the moment at which they come free.
    taken: BinaryHeap<Reverse<(usize, u32)>>,
    free: BinaryHeap<Reverse<u32>>,
}

impl Slots {
    /// The lowest slot that is free from `first` on, taken until `last`.
    fn take(&mut self, first: usize, last: usize) -> u32 {
        while let Some(&Reverse((_, slot))) = self.taken.peek().filter(|until| until.0.0 < first) {
            self.taken.pop();
            self.free.push(Reverse(slot));
        }
        let slot = self.free.pop().map_or(self.taken.len() as u32, |lowest| lowest.0);
        self.taken.push(Reverse((last, slot)));
        slot
    }
}

pub fn run(body: &Body, program: &Program, aliases: &Aliases) -> Edits {
    let own = own_temporaries(program, aliases, body);
    let mut lives: Vec<_> = lives(body, aliases, &own).into_iter().collect();
    lives.sort_unstable_by_key(|&(cell, life)| (life, cell));
    let mut slots = FxHashMap::<Partition, Slots>::default();
    let place = |(cell, (first, last)): (Addr, _)| {
        (cell, cell.partition.at(slots.entry(cell.partition).or_default().take(first, last)))
    };
    let places: CellMap<Addr> = lives.into_iter().map(place).collect();

    let mut edits = Edits::new(body);
    let place_of = |cell| places.get(&cell).copied().unwrap_or(cell);
    for (at, line) in body.lines.iter().enumerate() {
        let mut cells = defines(line.quad).into_iter().chain(uses(line.quad));
        if let Some(moved) = cells.find(|&cell| place_of(cell) != cell) {
            let why = Why::about("{} takes a slot that is free by then", moved);
            edits.replace(at, [line.with(map_cells(line.quad, place_of))], why);
        }
    }
    edits
}

/// The first and last moment of each temporary. Line `n` reads at moment `2n`, and writes at `2n + 1`.
fn lives(body: &Body, aliases: &Aliases, own: &[Partition]) -> CellMap<(usize, usize)> {
    let cfg = Cfg::of(body);
    let liveness = Liveness::of(body, &cfg, aliases);
    let mut lives = CellMap::default();
    let mut note = |cell: Addr, moment: usize| {
        if own.contains(&cell.partition) {
            let life = if liveness.tracks(cell) { (moment, moment) } else { (0, usize::MAX) };
            let (_, last) = lives.entry(cell).or_insert(life);
            *last = life.1;
        }
    };
    for (id, block) in cfg.blocks.iter().enumerate() {
        let ([_, starting], [stopping, _]) = (liveness.changes_at(id), liveness.changes_at(id + 1));
        starting.for_each(|cell| note(cell, 2 * block.lines.start));
        for at in block.lines.clone() {
            uses(body.lines[at].quad).for_each(|cell| note(cell, 2 * at));
            if let Some(cell) = defines(body.lines[at].quad) {
                note(cell, 2 * at + 1);
            }
        }
        stopping.for_each(|cell| note(cell, 2 * block.lines.end - 1));
    }
    lives
}
