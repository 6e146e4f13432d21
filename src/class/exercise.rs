//! A sheet with blanks to fill in.

use quadrille_vm::excerpt;

use crate::front::did_you_mean;

/// How to turn a handout or a trace into an exercise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exercise {
    /// How many values to leave out.
    pub blanks: usize,
    /// Picks them. The same seed gives the same sheet, on any machine.
    pub seed: u64,
    /// Whether this is the key, with the blanks filled in.
    pub answers: bool,
}

impl Exercise {
    /// Which of so many `candidates` to leave out, in order.
    pub(crate) fn choose(&self, candidates: usize) -> Vec<usize> {
        self.choose_best(&vec![(); candidates])
    }

    /// The same for candidates with these `grades`. None is taken while one of a lower grade is left.
    pub(crate) fn choose_best(&self, grades: &[impl Ord]) -> Vec<usize> {
        let mut by_grade: Vec<usize> = (0..grades.len()).collect();
        by_grade.sort_by_key(|&index| &grades[index]);
        let mut ranked: Vec<_> = by_grade.into_iter().enumerate().collect();
        ranked.sort_by_key(|&(place, index)| (&grades[index], rank(self.seed, place)));
        let mut chosen: Vec<_> = ranked.iter().take(self.blanks).map(|&(_, index)| index).collect();
        chosen.sort_unstable();
        chosen
    }
}

/// Where `seed` puts item number `index` in a shuffle. It is SplitMix64, and not a crate's
/// generator, which may change: a key must fit last year's sheet.
pub(crate) fn rank(seed: u64, index: usize) -> u64 {
    let z = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let z = z.wrapping_add(seed.wrapping_mul(0xd1b5_4a32_d192_ed03));
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

/// A name that was chosen for a blank, but has no value on the sheet.
#[derive(Clone, Debug, thiserror::Error)]
#[error("there is no value of `{name}` to ask for: {help}")]
pub struct NoSuchBlank {
    name: String,
    help: String,
}

/// Whether the teacher's `name` picks the cell that is called `cell`: `v` picks `v[2]`, and `p` `p.x`.
pub(crate) fn picks(name: &str, cell: &str) -> bool {
    let plain = |name: &str| name.replace("][", ",").replace(' ', "");
    let (name, cell) = (plain(name), plain(cell));
    cell.strip_prefix(&name).is_some_and(|rest| rest.is_empty() || rest.starts_with(['[', '.']))
}

/// Refuses the first of `names` that picks none of `cells`, which are all that could be asked for.
pub(crate) fn check_names(names: &[String], cells: &[&str]) -> Result<(), NoSuchBlank> {
    let is_missing = |name: &&String| !cells.iter().any(|cell| picks(name, cell));
    let Some(name) = names.iter().find(is_missing) else { return Ok(()) };
    let mut known = Vec::new();
    for cell in cells.iter().filter(|cell| !cell.is_empty() && !is_address(cell)) {
        let variable = cell.split('[').next().unwrap_or_default();
        let has_element = name.starts_with(&format!("{variable}["));
        let offer = if has_element { cell } else { variable };
        if known.len() < 12 && !known.contains(&offer) {
            known.push(offer);
        }
    }
    let help = if name.parse::<usize>().is_ok() {
        format!("for a number of blanks, write --blanks {name}")
    } else if known.is_empty() {
        "the sheet has no values, so choose another part of the run".to_owned()
    } else {
        did_you_mean(name, cells.iter().map(|cell| cell.split('[').next().unwrap_or_default()))
            .unwrap_or_else(|| format!("the sheet has values of {}", known.join(", ")))
    };
    Err(NoSuchBlank { name: excerpt(name, 60), help })
}

fn is_address(name: &str) -> bool {
    name.strip_prefix('@').is_some_and(|digits| digits.parse::<u32>().is_ok())
}

#[test]
fn the_seed_picks_the_blanks() {
    let choose = |blanks, seed| Exercise { blanks, seed, answers: false }.choose(20);
    assert_eq!([choose(3, 1).len(), choose(99, 1).len()], [3, 20]);
    assert_ne!(choose(3, 1), choose(3, 2));
    assert!(choose(3, 1).iter().all(|blank| choose(5, 1).contains(blank)));
}
