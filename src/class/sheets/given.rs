//! What a sheet gives, so that it can be solved with nothing else at hand.

use std::collections::{BTreeMap, BTreeSet};

use quadrille_vm::view::signature;
use quadrille_vm::view::translation::{Action, StepView};
use quadrille_vm::{Addr, Field, FunctionId, Kind, Notation, Partition, Quad, QuadId};

use super::Setter;
use super::cells::{What, temporary};
use super::paper::{Cell, Table};
use crate::class::words::{self, Phrase};

impl Setter<'_> {
    pub(super) fn say(self, phrase: Phrase) -> String {
        self.locale.say(phrase).to_owned()
    }

    pub(super) fn table(self, title: Phrase, headings: &[Phrase], rows: Vec<Vec<Cell>>) -> Table {
        let headings = headings.iter().map(|heading| self.say(heading)).collect();
        Table { title: self.say(title), headings, rows }
    }

    /// The tables that it takes to translate the passage by hand.
    pub(super) fn context(self) -> Vec<Table> {
        vec![self.start(), self.symbols(), self.directory()]
    }

    /// The generator's schemes that the passage needs, since courses differ in them.
    pub(super) fn rules(self) -> impl Iterator<Item = String> {
        let rules = [
            (Action::Reduce, words::CUBE_RULE),
            (Action::Result, words::CALL_RULE),
            (Action::Element, words::ARRAY_RULE),
            (Action::Counter, words::COUNTER_RULE),
            (Action::ShortCircuit, words::SHORT_CIRCUIT_RULE),
            (Action::Save, words::SAVE_RULE),
        ];
        let needed = rules.into_iter().filter(move |&(action, _)| self.does(action));
        needed.map(move |(_, rule)| self.say(rule))
    }

    pub(super) fn does(self, action: Action) -> bool {
        self.passage.steps(self.translation).any(|step| step.action() == action)
    }

    /// The jump stack after `step`, bottom first.
    pub(super) fn jump_stack(self, step: Option<StepView<'_>>) -> String {
        let jumps = step.into_iter().flat_map(StepView::jumps);
        self.stack(jumps.map(|quad| self.program.quad_number(quad).to_string()))
    }

    /// A stack that is given top first, as it is written: bottom first.
    pub(super) fn stack(self, items: impl Iterator<Item = String>) -> String {
        let mut items: Vec<_> = items.collect();
        items.reverse();
        if items.is_empty() { self.say(words::EMPTY_STACK) } else { items.join(" ") }
    }

    /// How things stand before each run, and where each function starts its temporaries.
    fn start(self) -> Table {
        let mut rows = Vec::new();
        for run in &self.passage.runs {
            let (first, mut made) = (self.translation.step(run.start), Vec::new());
            let next = first.before().map_or(QuadId(0), StepView::next_quad);
            let mut add = |what: String, value: String| {
                rows.push(vec![Cell::given(what), Cell::given(value)]);
            };
            if self.passage.runs.len() > 1 {
                add(self.say(words::LINE), first.line().to_string());
            }
            add(self.say(words::START_QUAD), self.program.quad_number(next).to_string());
            add(self.say(words::JUMP_STACK).to_lowercase(), self.jump_stack(first.before()));
            for quad in run.clone().flat_map(|index| self.translation.step(index).emitted()) {
                made.extend(temporary(self.program, quad).map(|addr| (quad, addr)));
            }
            let owner = |quad| self.program.origin(quad).function;
            for made in made.chunk_by(|a, b| owner(a.0) == owner(b.0)) {
                let id = owner(made[0].0);
                for addr in self.first_free(made) {
                    let (ty, name) = (self.cell_type(addr), &self.program.function(id).name);
                    add(
                        self.locale.fill(words::FIRST_FREE, &[&ty, name]),
                        self.program.show_operand(id, addr.into(), self.notation),
                    );
                }
            }
        }
        self.table(words::START_TITLE, &[words::START_WHAT, words::VALUE], rows)
    }

    /// The first free temporary of each type, before the quads that `made` some in one function.
    /// Types that only other statements use are there too, or the list would tell the cube's answers.
    fn first_free(self, made: &[(QuadId, Addr)]) -> Vec<Addr> {
        let (first, function) = (made[0].0, self.program.origin(made[0].0).function);
        let others = Partition::of(function.segment()).filter(|&partition| {
            partition.kind() == Kind::Temporary && self.program.cell_count(function, partition) > 0
        });
        let mut free: BTreeMap<_, _> = others.map(|partition| (partition, 0)).collect();
        let earlier = (0..first.0).rev().map(QuadId);
        let earlier = earlier.take_while(|&quad| self.program.origin(quad).function == function);
        for addr in earlier.filter_map(|quad| temporary(self.program, quad)) {
            free.entry(addr.partition).and_modify(|next| *next = (addr.index + 1).max(*next));
        }
        free.extend(made.iter().rev().map(|(_, addr)| (addr.partition, addr.index)));
        free.into_iter().map(|(partition, index)| partition.at(index)).collect()
    }

    /// The names whose type or address cannot be read in the passage.
    fn symbols(self) -> Table {
        let by_address = self.notation == Notation::Addresses;
        let columns = 3 + usize::from(by_address);
        let taken = self.taken().into_iter().filter(|it| match it.what {
            What::Variable => by_address || !self.passage.holds(it.step.index),
            What::Constant => by_address,
            What::Temporary(_) => false,
        });
        let rows = taken.map(|it| {
            let (scope, address) = (self.scope(&it), self.program.map.number(it.first).to_string());
            [it.name, it.ty, scope, address].into_iter().take(columns).map(Cell::Given).collect()
        });
        let headings = [words::NAME, words::TYPE, words::SCOPE, words::ADDRESS];
        self.table(words::SYMBOLS_TITLE, &headings[..columns], rows.collect())
    }

    /// The functions that the passage calls, and that start outside it.
    fn directory(self) -> Table {
        let called = self.passage.quads(self.translation).filter_map(|quad| {
            let Quad::Era { function } = self.program.quad(quad) else { return None };
            let entry = self.translation.step_of(self.program.function(function).entry)?;
            (!self.passage.holds(entry)).then_some(function.0)
        });
        let row = |id| {
            let entry = self.program.quad_number(self.program.function(FunctionId(id)).entry);
            vec![Cell::given(signature(self.program, FunctionId(id))), Cell::given(entry)]
        };
        let rows = BTreeSet::from_iter(called).into_iter().map(row).collect();
        self.table(words::DIRECTORY_TITLE, &[words::FUNCTION, words::FIRST_QUAD], rows)
    }

    /// How each kind of quad in the passage is written, since courses differ. They are in the order
    /// of the alphabet, which tells nothing.
    pub(super) fn forms(self) -> Table {
        let form = |quad| {
            let quad = self.program.quad(quad);
            let field = |field| match field {
                Field::Operand(operand) if quad.writes() == Some(operand) => {
                    self.say(words::RESULT)
                }
                Field::Operand(_) | Field::Text(_) => self.say(words::VALUE),
                Field::Quad(_) => self.say(words::QUAD),
                Field::Function(_) => self.say(words::FUNCTION),
                Field::Parameter(_) => "param0, 1…".to_owned(),
                _ => "_".to_owned(),
            };
            let fields = match quad {
                Quad::Binary { .. } => return None,
                Quad::Copy { .. } => [words::VALUE, &["_"], words::RESULT].map(|it| self.say(it)),
                Quad::Ver { .. } => {
                    [words::VALUE, &["0"], words::LAST_INDEX].map(|it| self.say(it))
                }
                Quad::End | Quad::EndFunc => Default::default(),
                _ => self.program.fields(quad).map(field),
            };
            Some([quad.operator().1.to_owned(), fields.join(" ").trim().to_owned()])
        };
        let forms: BTreeSet<_> = self.passage.quads(self.translation).filter_map(form).collect();
        let rows = forms.into_iter().map(|form| form.map(Cell::Given).to_vec()).collect();
        self.table(words::FORMS_TITLE, &[words::OPERATOR, words::FIELDS], rows)
    }
}
