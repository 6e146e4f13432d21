//! "Fill in the jumps."

use std::collections::HashSet;

use quadrille_vm::QuadId;
use quadrille_vm::view::translation::Translation;

use super::Setter;
use super::paper::{Cell, Paper};
use super::passage::Passage;
use crate::class::words;

/// The jumps of `passage` whose target can be worked out from it: all but those back to a loop's
/// start that lies before it.
pub fn asked(translation: &Translation, passage: &Passage) -> impl Iterator<Item = QuadId> {
    passage.quads(translation).filter(|&quad| {
        translation.program.quad(quad).target().is_some_and(|target| {
            target > quad || translation.step_of(target).is_some_and(|step| passage.holds(step))
        })
    })
}

impl Setter<'_> {
    pub(super) fn jumps(self) -> Paper {
        let asked: HashSet<_> = asked(self.translation, self.passage).collect();
        let row = |id, [operator, a, b, result]: [String; 4]| {
            let result =
                if asked.contains(&id) { Cell::Answer(result) } else { Cell::Given(result) };
            let given = [self.program.quad_number(id).to_string(), operator, a, b];
            given.into_iter().map(Cell::Given).chain([result]).collect()
        };
        let mut rows = Vec::new();
        for part in self.passage.parts() {
            rows.extend(part.quads(self.translation).map(|id| row(id, self.spell(id))));
            // A jump out of the last statement goes to the quad after it.
            let after = part.quads(self.translation).last().map(|last| QuadId(last.0 + 1));
            if let Some(after) = after.filter(|after| self.translation.quads().contains(after)) {
                let number = self.program.quad_number(after).to_string();
                rows.push([&number, "…", "", "", ""].map(Cell::given).to_vec());
            }
        }
        let task = vec![self.say(words::JUMPS_TASK)];
        Paper { task, asked: vec![self.listing(rows)], ..Paper::default() }
    }
}
