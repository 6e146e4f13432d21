//! Gives each name its cells: a global, or one in each function that uses it.

use quadrille_vm::{Addr, Kind, Role, Segment, Span, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::ADD_THE_TABLE;
use super::given::Declared;
use super::spelling::Op;
use super::step::{Mode, Operand, Term, block, temporary_number};
use super::{Dump, Fallible, refuse, some_of};
use crate::formats::quad::flow::{Flow, Mention};
use crate::formats::quad::slips::never_written;
use crate::front::{did_you_mean, quote};

/// With no map, addresses below this are globals: nearly every course starts with those, at 1000.
pub const USUAL_GLOBALS: u32 = 3000;

/// What one routine does with a name.
pub struct Use {
    pub routine: usize,
    pub mentions: Vec<Mention>,
    /// Which of its step's operands each mention is.
    slots: Vec<usize>,
    /// Which web each mention is in.
    webs: Vec<usize>,
    /// Whether it may read the name before it has written it.
    pub is_exposed: bool,
    pub is_parameter: bool,
}

impl Use {
    pub fn writes(&self) -> bool {
        self.mentions.iter().any(|mention| mention.writes)
    }

    pub fn reads(&self) -> bool {
        self.mentions.iter().any(|mention| !mention.writes)
    }
}

#[derive(Default)]
pub struct Name {
    pub text: String,
    pub uses: Vec<Use>,
    /// How many routines write it, and the first step of the main program's that mentions it if
    /// that is one of them.
    pub writers: usize,
    pub in_main: Option<usize>,
    pub is_temporary: bool,
    pub is_result: bool,
}

pub struct Cell {
    /// What the views call it. A temporary, and an address with a map, need nothing.
    pub name: Option<String>,
    /// The routine whose frame it is in; 0 for a global.
    pub routine: usize,
    pub kind: Kind,
    pub role: Role,
    /// What a declaration or the map says that it holds.
    pub declared: Option<Type>,
    pub ty: Type,
    /// Where the map puts it.
    pub addr: Option<Addr>,
    /// The name or the address that the quads give it.
    pub word: String,
    pub size: u32,
    pub span: Span,
}

impl Dump<'_> {
    /// The cell that the user's map gives to `word`.
    pub(super) fn mapped(&self, word: &str) -> Option<Addr> {
        let address = word.parse().ok()?;
        self.segment(address).and(self.given.map.address(address))
    }

    pub(super) fn is_mapped_temporary(&self, word: &str) -> bool {
        self.mapped(word).is_some_and(|addr| addr.partition.kind() == Kind::Temporary)
    }

    pub(super) fn collect_names(&self) -> Vec<Name> {
        let (mut names, mut places, mut uses) =
            (Vec::<Name>::new(), FxHashMap::default(), FxHashMap::default());
        let results: FxHashSet<_> =
            self.routines.iter().filter_map(|it| it.result.as_deref()).collect();
        for (at, step) in self.steps.iter().enumerate() {
            for (slot, operand) in step.operands().enumerate() {
                let Some(text) = operand.name() else { continue };
                let place = *places.entry(text).or_insert_with(|| {
                    let is_result = results.contains(text);
                    names.push(Name { text: text.to_owned(), is_result, ..Name::default() });
                    names.len() - 1
                });
                let all = &mut names[place].uses;
                let own = *uses.entry((place, step.owner)).or_insert_with(|| {
                    let (mentions, slots, webs) = Default::default();
                    all.push(Use {
                        routine: step.owner,
                        mentions,
                        slots,
                        webs,
                        is_exposed: false,
                        is_parameter: false,
                    });
                    all.len() - 1
                });
                all[own].mentions.push(Mention {
                    quad: at,
                    writes: slot == step.reads.len() && operand.mode == Mode::Plain,
                });
                all[own].slots.push(slot);
            }
        }
        let mut flow = Flow::new(
            self.steps
                .iter()
                .map(|step| (step.falls_through(), step.target.filter(|_| step.is_jump()))),
        );
        let is_fresh = |it: &Mention| {
            !it.writes
                || self.steps[it.quad].computes()
                || it.quad > 0 && self.steps[it.quad - 1].op == Op::Gosub
        };
        for name in &mut names {
            for usage in &mut name.uses {
                (usage.webs, usage.is_exposed) = flow.webs(&usage.mentions);
                usage.is_exposed &= !self.arrays.contains_key(&name.text);
                name.writers += usize::from(usage.writes());
                if usage.routine == 0 && usage.writes() {
                    name.in_main = Some(usage.mentions[0].quad);
                }
            }
            let is_declared = |usage: &Use| self.declaration(&name.text, usage.routine).is_some();
            name.is_temporary = !name.is_result
                && !name.uses.iter().any(is_declared)
                && match self.mapped(&name.text) {
                    Some(addr) => addr.partition.kind() == Kind::Temporary,
                    None if block(&name.text).is_none() => temporary_number(&name.text).is_some(),
                    None => name
                        .uses
                        .iter()
                        .all(|it| !it.is_exposed && it.mentions.iter().all(is_fresh)),
                };
        }
        names
    }

    /// What declares `word` for `routine`, and whether as its own.
    pub(super) fn declaration(&self, word: &str, routine: usize) -> Option<(&Declared, bool)> {
        let routine = &self.routines[routine];
        let own = routine
            .signature
            .iter()
            .flatten()
            .find(|it| it.word == word)
            .or(routine.locals.get(word));
        own.map(|it| (it, true)).or(self.given.globals.get(word).map(|it| (it, false)))
    }

    pub(super) fn give_cells(&mut self, names: &[Name]) -> Fallible<Vec<Cell>> {
        let (mut cells, mut shared) = (Vec::new(), Vec::new());
        let used = |is_wanted: fn(&Use) -> bool| -> FxHashSet<_> {
            names
                .iter()
                .filter(|name| name.uses.iter().any(is_wanted))
                .filter_map(|name| block(&name.text))
                .collect()
        };
        let (local_blocks, known_blocks) =
            (used(|it| it.is_parameter), used(|it| it.is_parameter || it.writes()));
        let marks_texts = self
            .steps
            .iter()
            .flat_map(|step| &step.reads)
            .any(|it| matches!(it.term, Term::Text(_)));
        let main_calls = self.main_calls();
        for name in names {
            let mut global = None;
            let is_shared = self.is_shared(name, &local_blocks, &main_calls)?;
            let is_local = |dump: &Self, usage: &Use| {
                let declared =
                    dump.declaration(&name.text, usage.routine).map(|(_, is_own)| is_own);
                let mapped = dump.mapped(&name.text).map(|it| {
                    dump.given.map.seen_from(Segment::Local, it).segment() == Segment::Local
                });
                usage.routine > 0
                    && (usage.is_parameter || declared.or(mapped).unwrap_or(!is_shared))
            };
            let is_global_written = name.uses.iter().any(|it| it.writes() && !is_local(self, it));
            for usage in &name.uses {
                let routine = if is_local(self, usage) { usage.routine } else { 0 };
                let is_written = usage.is_parameter
                    || if routine == 0 { is_global_written } else { usage.writes() };
                let is_unset = !is_written && !self.arrays.contains_key(&name.text);
                if is_unset
                    && !self.check_unwritten(names, name, usage, marks_texts, &known_blocks)?
                {
                    continue;
                }
                if routine != usage.routine
                    && !name.is_result
                    && self.mapped(&name.text).is_none()
                    && self.declaration(&name.text, 0).is_none()
                {
                    shared.extend(
                        (shared.last() != Some(&name.text.as_str())).then_some(name.text.as_str()),
                    );
                }
                let mut by_web = FxHashMap::default();
                for ((mention, &slot), &web) in
                    usage.mentions.iter().zip(&usage.slots).zip(&usage.webs)
                {
                    let span = self.steps[mention.quad]
                        .operands()
                        .nth(slot)
                        .map(|it| it.span)
                        .unwrap_or_default();
                    let new = || {
                        cells.push(self.cell(name, routine, usage.is_parameter, span));
                        cells.len() - 1
                    };
                    let cell = match (name.is_temporary && routine == usage.routine, routine) {
                        (true, _) => *by_web.entry(web).or_insert_with(new),
                        (false, 0) => *global.get_or_insert_with(new),
                        (false, _) => *by_web.entry(0).or_insert_with(new),
                    };
                    if let Some(operand) = self.steps[mention.quad].operands_mut().nth(slot) {
                        operand.cell = Some(cell);
                    }
                    let parameters =
                        self.routines[routine].parameters.iter_mut().filter(|_| usage.is_parameter);
                    parameters.filter(|it| it.0 == name.text).for_each(|it| it.1 = Some(cell));
                }
            }
        }
        // A parameter that its function never uses still takes an argument.
        for routine in 1..self.routines.len() {
            for at in 0..self.routines[routine].parameters.len() {
                let (text, None) = self.routines[routine].parameters[at].clone() else { continue };
                let name = Name { text, ..Name::default() };
                cells.push(self.cell(&name, routine, true, self.routines[routine].span));
                self.routines[routine].parameters[at].1 = Some(cells.len() - 1);
            }
        }
        if !shared.is_empty() {
            let message = format!(
                "the functions use as globals {}; their other cells are local",
                some_of(shared)
            );
            self.note(self.routines[1].span, message);
        }
        Ok(cells)
    }

    fn cell(&self, name: &Name, routine: usize, is_parameter: bool, span: Span) -> Cell {
        let word = name.text.clone();
        let declaration =
            self.declaration(&word, routine).map(|(it, _)| it).or(self.given.listed.get(&word));
        let segment = if routine == 0 { Segment::Global } else { Segment::Local };
        let mapped = self.mapped(&word).map(|addr| self.given.map.seen_from(segment, addr));
        let addr = mapped.filter(|addr| addr.segment() == segment);
        let shown = match declaration.map_or(word.as_str(), |it| &it.name) {
            _ if name.is_temporary => None,
            address if block(address).is_some() => addr.is_none().then(|| format!("v{address}")),
            own => Some(own.to_owned()),
        };
        let size = self
            .arrays
            .get(&word)
            .map(|&size| declaration.map(|it| it.size).filter(|&it| it > 1).unwrap_or(size));
        Cell {
            name: shown,
            routine,
            kind: if name.is_temporary { Kind::Temporary } else { Kind::Variable },
            role: if is_parameter {
                Role::Parameter
            } else if name.is_result {
                Role::Result
            } else {
                Role::Declared
            },
            declared: mapped.map(|addr| addr.ty()).or(declaration.and_then(|it| it.ty)),
            ty: Type::Int,
            addr,
            word,
            size: size.unwrap_or(1),
            span,
        }
    }

    /// The `GOSUB`s of the main program, in order.
    pub(super) fn main_calls(&self) -> Vec<usize> {
        let is_call = |&at: &usize| self.steps[at].op == Op::Gosub && self.steps[at].owner == 0;
        (0..self.steps.len()).filter(is_call).collect()
    }

    /// Whether the functions that use `name`, with nothing to say whose it is, mean the global.
    fn is_shared(
        &self,
        name: &Name,
        local_blocks: &FxHashSet<u32>,
        main_calls: &[usize],
    ) -> Fallible<bool> {
        let is_open =
            |it: &&Use| !it.is_parameter && self.declaration(&name.text, it.routine).is_none();
        let functions = || name.uses.iter().filter(is_open).filter(|it| it.routine > 0);
        let main = name.uses.iter().find(|it| it.routine == 0);
        let address = name.text.parse::<u32>().ok();
        if name.is_result || name.is_temporary || self.mapped(&name.text).is_some() {
            return Ok(name.is_result);
        } else if address.is_some_and(|it| it >= 1000 && local_blocks.contains(&(it / 1000))) {
            return Ok(false);
        } else if self.arrays.contains_key(&name.text) {
            return Ok(name.uses.len() > 1);
        }
        let is_carried = functions().any(|it| it.is_exposed || !it.reads());
        if is_carried
            || main.is_some_and(|it| it.is_exposed)
            || address.is_some_and(|it| it < USUAL_GLOBALS)
        {
            return Ok(true);
        }
        // Each function writes it first. That matters if the main program keeps a value there over a call.
        let Some((main, function)) = main.zip(functions().next()) else { return Ok(false) };
        let calls_before = |it: Mention| main_calls.partition_point(|&call| call < it.quad);
        let spans_call = |pair: &[Mention]| calls_before(pair[0]) < calls_before(pair[1]);
        let is_kept = main.mentions.windows(2).any(|pair| !pair[1].writes && spans_call(pair));
        if !is_kept {
            return Ok(false);
        }
        let (word, routine) = (&name.text, &self.routines[function.routine].name);
        let help = match address {
            Some(_) => "say which addresses are local with `--map`".to_owned(),
            None => format!(
                "add the line {} if it is, or else {} and under it that same line",
                quote(&format!(".var int {word}")),
                quote(&format!(".function {routine}"))
            ),
        };
        let message =
            format!("{} of {} may be the main program's, or hide it", quote(word), quote(routine));
        refuse(self.steps[function.mentions[0].quad].span, message, help)
    }

    /// Reports a name that nothing writes. Gives false if it is a text that lost its quotes.
    fn check_unwritten(
        &mut self,
        names: &[Name],
        name: &Name,
        usage: &Use,
        marks_texts: bool,
        known_blocks: &FxHashSet<u32>,
    ) -> Fallible<bool> {
        let operand =
            |at: usize| self.steps[usage.mentions[at].quad].operands().nth(usage.slots[at]);
        let span = operand(0).map(|it: &Operand| it.span).unwrap_or_default();
        let is_known = self.mapped(&name.text).is_some()
            || self.declaration(&name.text, usage.routine).is_some()
            || self.given.listed.contains_key(&name.text);
        match block(&name.text) {
            Some(block) if !is_known && (block == 0 || !known_blocks.contains(&block)) => {
                let message = format!(
                    "no quad writes {}, and nothing says which constant is there",
                    name.text
                );
                return refuse(
                    span,
                    message,
                    format!("{ADD_THE_TABLE}; if it is a variable, give your `--map`"),
                );
            }
            None if !is_known
                && !name.is_temporary
                && usage.mentions.iter().all(|it| self.steps[it.quad].prints()) =>
            {
                let is_wordy =
                    name.text.chars().count() > 3 || name.text.starts_with(char::is_uppercase);
                if self.by_address || !marks_texts && is_wordy {
                    for mention in &usage.mentions {
                        self.steps[mention.quad].reads[0].term = Term::Text(name.text.clone());
                    }
                    let message =
                        format!("no quad writes {}, so it is printed as a text", quote(&name.text));
                    self.warn(
                        span,
                        message,
                        "keep the quotes around a text, to tell it from a variable",
                    );
                    return Ok(false);
                }
            }
            _ => {}
        }
        let is_explained =
            self.remarks.len() < 100 && block(&name.text).is_none() && !name.is_temporary;
        let other = is_explained
            .then(|| did_you_mean(&name.text, names.iter().map(|it| it.text.as_str())))
            .flatten();
        let missing = (usage.routine > 0 && !name.is_temporary)
            .then(|| "if it is a parameter, a `PARAMETER` is missing".to_owned());
        self.remarks.push(never_written(&name.text, span).maybe_help(other.or(missing)));
        Ok(true)
    }
}
