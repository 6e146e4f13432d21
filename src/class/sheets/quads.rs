//! "Write the quads of these lines."

use quadrille_vm::QuadId;
use quadrille_vm::view::QuadRow;

use super::Setter;
use super::paper::{Cell, Paper, Table};
use crate::class::words;

/// A table of quads has a multiple of so many rows, so that it does not tell how many are needed.
const ROWS: usize = 4;

impl Setter<'_> {
    pub(super) fn quads(self) -> Paper {
        let (mut asked, mut has_open) = (Vec::new(), false);
        let last = self.passage.steps(self.translation).last().expect("it has a quad");
        for part in self.passage.parts() {
            let quads: Vec<_> = part.quads(self.translation).collect();
            let Some(&first) = quads.first() else { continue };
            let row = |offset: usize| {
                let id = QuadId(first.0 + offset as u32);
                let mut cells = vec![Cell::Blank; 4];
                if offset < quads.len() {
                    cells = self.spell(id).map(Cell::Answer).to_vec();
                    if last.is_open(id) {
                        (cells[3], has_open) = (Cell::answer("?"), true);
                    }
                }
                [vec![Cell::given(self.program.quad_number(id))], cells].concat()
            };
            asked.push(
                self.listing((0..(quads.len() + 1).next_multiple_of(ROWS)).map(row).collect()),
            );
        }
        let mut task = vec![self.say(words::QUADS_TASK)];
        task.extend(has_open.then(|| self.say(words::OPEN_RULE)));
        task.extend(self.rules());
        Paper {
            task,
            given: [self.context(), vec![self.forms()]].concat(),
            asked,
            ..Paper::default()
        }
    }

    /// The operator and the three fields of `quad`.
    pub(super) fn spell(self, id: QuadId) -> [String; 4] {
        let row = QuadRow::new(self.program, id);
        let [a, b, result] = row.fields().map(|field| row.field(field, self.notation));
        [row.operator().to_owned(), a, b, result]
    }

    pub(super) fn listing(self, rows: Vec<Vec<Cell>>) -> Table {
        let headings = [&["#"], words::OPERATOR, words::LEFT, words::RIGHT, words::RESULT];
        self.table(words::QUADS, &headings, rows)
    }
}
