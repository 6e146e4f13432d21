//! A sheet with blanks to fill in.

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
        // SplitMix64, and not a crate's generator, which may change: a key must fit last year's sheet.
        let rank = |&index: &usize| {
            let z = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let z = z.wrapping_add(self.seed.wrapping_mul(0xd1b5_4a32_d192_ed03));
            let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            z ^ z >> 31
        };
        let mut chosen: Vec<usize> = (0..candidates).collect();
        chosen.sort_by_key(rank);
        chosen.truncate(self.blanks);
        chosen.sort_unstable();
        chosen
    }
}

#[test]
fn the_seed_picks_the_blanks() {
    let choose = |blanks, seed| Exercise { blanks, seed, answers: false }.choose(20);
    assert_eq!([choose(3, 1).len(), choose(99, 1).len()], [3, 20]);
    assert_ne!(choose(3, 1), choose(3, 2));
    assert!(choose(3, 1).iter().all(|blank| choose(5, 1).contains(blank)));
}
