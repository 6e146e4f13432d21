//! Reaching definitions, for one name at a time. A *web* is the writes that some read may see,
//! together with those reads: its mentions must all name one cell.

use rustc_hash::FxHashMap;

/// How many quads the searches of one file may visit. Past that, a name is one web.
const BUDGET: usize = 20_000_000;

#[derive(Clone, Copy)]
pub struct Mention {
    pub quad: usize,
    pub writes: bool,
}

pub struct Flow {
    /// For each quad, those that can run just before it.
    predecessors: Vec<Vec<usize>>,
    budget: usize,
}

impl Flow {
    /// Each of `quads` tells whether it falls through, and where it jumps.
    pub fn new(quads: impl ExactSizeIterator<Item = (bool, Option<usize>)>) -> Flow {
        let mut predecessors = vec![Vec::new(); quads.len() + 1];
        for (at, (falls_through, target)) in quads.enumerate() {
            for next in target.into_iter().chain(falls_through.then_some(at + 1)) {
                predecessors[next].push(at);
            }
        }
        Flow { predecessors, budget: BUDGET }
    }

    /// The web of each of a name's `mentions`, and whether a read may come before any write.
    pub fn webs(&mut self, mentions: &[Mention]) -> (Vec<usize>, bool) {
        let writes: FxHashMap<_, _> = mentions
            .iter()
            .zip(0..)
            .filter(|(it, _)| it.writes)
            .map(|(it, at)| (it.quad, at))
            .collect();
        if writes.is_empty() {
            return (vec![0; mentions.len()], true);
        }
        let mut parents: Vec<usize> = (0..mentions.len()).collect();
        // For each quad that a search has entered, the read that it started from.
        let (mut visited, mut is_exposed) = (FxHashMap::default(), false);
        for (read, mention) in mentions.iter().enumerate().filter(|(_, it)| !it.writes) {
            let mut work = vec![mention.quad];
            while let Some(quad) = work.pop() {
                if self.budget == 0 {
                    return (vec![0; mentions.len()], !mentions[0].writes);
                }
                self.budget -= 1;
                if let Some(&earlier) = visited.get(&quad) {
                    unite(&mut parents, read, earlier);
                    continue;
                }
                visited.insert(quad, read);
                // A function's first quad may also head a loop, so only the quads above it count.
                let is_entry = self.predecessors[quad].iter().all(|&before| before >= quad);
                is_exposed |= is_entry && (quad <= mentions[0].quad);
                for before in &self.predecessors[quad] {
                    match writes.get(before) {
                        Some(&write) => unite(&mut parents, read, write),
                        None => work.push(*before),
                    }
                }
            }
        }
        ((0..mentions.len()).map(|at| root(&mut parents, at)).collect(), is_exposed)
    }
}

fn root(parents: &mut [usize], mut at: usize) -> usize {
    while parents[at] != at {
        parents[at] = parents[parents[at]];
        at = parents[at];
    }
    at
}

fn unite(parents: &mut [usize], a: usize, b: usize) {
    let (a, b) = (root(parents, a), root(parents, b));
    parents[a] = b;
}
