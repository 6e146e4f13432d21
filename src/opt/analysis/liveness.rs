//! Live variables: a cell is live where some path reads it before writing it.
//!
//! Only private cells are tracked. Most are temporaries that are written and read within one block,
//! and need no room in the facts. Of the others, the busiest few hundred get a bit each.

use std::cmp::Reverse;

use quadrille_vm::Addr;
use rustc_hash::FxHashSet;

use super::dataflow::{Analysis, solve};
use super::{Aliases, Cfg};
use crate::opt::cells::CellMap;
use crate::opt::{Body, Line, defines, uses};

/// A set of up to 256 things.
pub type Bits = [u64; 4];

/// The numbers of the bits that are set, in order.
pub fn ones(bits: Bits) -> impl Iterator<Item = usize> {
    bits.into_iter().enumerate().flat_map(|(index, word)| {
        // `rest & (rest - 1)` clears the lowest bit that is set.
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
    })
}

/// What a function does with one private cell.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// How often it is named, counting more inside loops.
    weight: u64,
    writes: u32,
    last_written_in: Option<u32>,
    /// Whether some block reads what another may have written.
    crosses_blocks: bool,
    bit: Option<u8>,
}

/// The live cells at the edges of a function's blocks.
pub struct Liveness {
    cells: CellMap<Usage>,
    /// The cell that each bit stands for.
    by_bit: Vec<Addr>,
    at_start: Vec<Bits>,
    at_end: Vec<Bits>,
}

impl Liveness {
    pub fn of(body: &Body, cfg: &Cfg, aliases: &Aliases) -> Liveness {
        let mut cells = usage(body, cfg, aliases);
        let crossing = cells.iter().filter(|(_, usage)| usage.crosses_blocks);
        let mut by_bit: Vec<Addr> = crossing.map(|(&cell, _)| cell).collect();
        by_bit.sort_by_cached_key(|cell| (Reverse(cells[cell].weight), *cell));
        by_bit.truncate(size_of::<Bits>() * 8);
        by_bit.sort_unstable();
        for (bit, &cell) in by_bit.iter().enumerate() {
            cells.entry(cell).or_default().bit = Some(bit as u8);
        }

        let mut liveness = Liveness { cells, by_bit, at_start: Vec::new(), at_end: Vec::new() };
        let effects =
            cfg.blocks.iter().map(|block| liveness.effect(&body.lines[block.lines.clone()]));
        let mut effects = Effects(effects.collect());
        liveness.at_end = solve(&mut effects, body, cfg).into_iter().flatten().collect();
        liveness.at_start = effects
            .0
            .iter()
            .zip(&liveness.at_end)
            .map(|(effect, &end)| effect.before(end))
            .collect();
        liveness
    }

    /// Whether it is known where `cell` is live. If not, take it to be live everywhere.
    pub fn tracks(&self, cell: Addr) -> bool {
        self.cells.get(&cell).is_some_and(|usage| !usage.crosses_blocks || usage.bit.is_some())
    }

    /// Whether one line alone writes `cell`, and does so before any read.
    pub fn is_written_once(&self, cell: Addr) -> bool {
        let once = |usage: &Usage| {
            usage.writes == 1 && usage.bit.is_none_or(|bit| !has(&self.at_start[0], bit))
        };
        self.tracks(cell) && self.cells.get(&cell).is_some_and(once)
    }

    /// The tracked cells that are live at the start of `block`, in the order of their addresses.
    pub fn live_in(&self, block: usize) -> impl Iterator<Item = Addr> {
        self.members(self.at_start[block])
    }

    /// The tracked cells that are live at its end.
    pub fn live_out(&self, block: usize) -> impl Iterator<Item = Addr> {
        self.members(self.at_end[block])
    }

    /// What changes where `block` follows the one before it in the text: the cells that stop being
    /// live, and those that start. The block after the last has none.
    pub fn changes_at(&self, block: usize) -> [impl Iterator<Item = Addr>; 2] {
        let before = block.checked_sub(1).map(|before| self.at_end[before]).unwrap_or_default();
        let after = self.at_start.get(block).copied().unwrap_or_default();
        let only = |a: Bits, b: Bits| self.members(std::array::from_fn(|word| a[word] & !b[word]));
        [only(before, after), only(after, before)]
    }

    /// A walk up `block` from its end.
    pub fn walk_back(&self, block: usize) -> Live<'_> {
        Live { liveness: self, crossing: self.at_end[block], local: FxHashSet::default() }
    }

    fn effect(&self, block: &[Line]) -> Effect {
        let mut effect = Effect::default();
        for line in block.iter().rev() {
            if let Some(bit) = defines(line.quad).and_then(|cell| self.bit(cell)) {
                set(&mut effect.written, bit, true);
                set(&mut effect.read, bit, false);
            }
            for bit in uses(line.quad).filter_map(|cell| self.bit(cell)) {
                set(&mut effect.read, bit, true);
            }
        }
        effect
    }

    fn members(&self, bits: Bits) -> impl Iterator<Item = Addr> {
        ones(bits).map(|bit| self.by_bit[bit])
    }

    fn bit(&self, cell: Addr) -> Option<u8> {
        self.cells.get(&cell)?.bit
    }
}

fn set(bits: &mut Bits, bit: u8, value: bool) {
    let word = &mut bits[usize::from(bit / 64)];
    *word = *word & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
}

fn has(bits: &Bits, bit: u8) -> bool {
    bits[usize::from(bit / 64)] >> (bit % 64) & 1 == 1
}

fn usage(body: &Body, cfg: &Cfg, aliases: &Aliases) -> CellMap<Usage> {
    let mut cells =
        CellMap::<Usage>::with_capacity_and_hasher(body.lines.len() / 2, Default::default());
    let is_private = |cell: &Addr| aliases.is_private(body.function, *cell);
    for (id, block) in cfg.blocks.iter().enumerate() {
        let weight = 8u64.pow(block.loop_depth.min(10));
        for line in &body.lines[block.lines.clone()] {
            for cell in uses(line.quad).filter(is_private) {
                let usage = cells.entry(cell).or_default();
                usage.weight += weight;
                usage.crosses_blocks |= usage.last_written_in != Some(id as u32);
            }
            if let Some(cell) = defines(line.quad).filter(is_private) {
                let usage = cells.entry(cell).or_default();
                usage.weight += weight;
                usage.writes += 1;
                usage.last_written_in = Some(id as u32);
            }
        }
    }
    cells
}

/// What a block does to the cells that have a bit: the textbook's *use* and *def*.
#[derive(Default)]
struct Effect {
    /// Those that it reads before it writes them.
    read: Bits,
    written: Bits,
}

impl Effect {
    /// live before = (live after - written) + read
    fn before(&self, after: Bits) -> Bits {
        std::array::from_fn(|word| after[word] & !self.written[word] | self.read[word])
    }
}

/// One for each block.
struct Effects(Vec<Effect>);

impl Analysis for Effects {
    type Fact = Bits;

    const BACKWARD: bool = true;

    fn transfer(&mut self, live: &mut Bits, id: usize, _: &[Line]) {
        *live = self.0[id].before(*live);
    }

    fn meet(&self, live: &mut Bits, other: &Bits, _: bool) -> bool {
        let before = *live;
        live.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
        *live != before
    }
}

/// The cells that are live at one point inside a block.
pub struct Live<'a> {
    liveness: &'a Liveness,
    crossing: Bits,
    local: FxHashSet<Addr>,
}

impl Live<'_> {
    /// Whether what `cell` holds here may still be read.
    pub fn contains(&self, cell: Addr) -> bool {
        match self.liveness.cells.get(&cell) {
            Some(Usage { bit: Some(bit), .. }) => has(&self.crossing, *bit),
            Some(usage) if !usage.crosses_blocks => self.local.contains(&cell),
            _ => true,
        }
    }

    /// Moves from after `line` to before it.
    pub fn cross(&mut self, line: &Line) {
        if let Some(cell) = defines(line.quad) {
            self.mark(cell, false);
        }
        uses(line.quad).for_each(|cell| self.mark(cell, true));
    }

    fn mark(&mut self, cell: Addr, live: bool) {
        match self.liveness.cells.get(&cell) {
            Some(Usage { bit: Some(bit), .. }) => set(&mut self.crossing, *bit, live),
            Some(usage) if !usage.crosses_blocks && live => drop(self.local.insert(cell)),
            Some(usage) if !usage.crosses_blocks => drop(self.local.remove(&cell)),
            _ => {}
        }
    }
}
