//! Finds where the two lists differ, and which differences can matter.
//!
//! Only a row with an effect can go wrong: a store, a jump, a call, a print. When it works with
//! other values than its partner, the blame goes down its expression to the first quad that differs.

use quadrille_vm::Value;
use rustc_hash::FxHashSet;

use super::align::Alignment;
use super::grouping::{Token, infix};
use super::lists::{FARTHEST_MOVE, Lists};
use super::rows::{Meaning, Op, Row};
use super::values::{Flow, Numbering, Use};

/// `row` is one of theirs, and `quad` one of ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Missing {
        quad: usize,
    },
    Extra {
        row: usize,
    },
    Moved {
        row: usize,
        quad: usize,
    },
    Flaw {
        row: usize,
    },
    Operator {
        row: usize,
        quad: usize,
    },
    Exchanged {
        row: usize,
    },
    /// The operator of `row` was reduced before that of `later`, which may stand to its left.
    Precedence {
        row: usize,
        later: usize,
        is_left: bool,
    },
    /// Their operand `read` stands for our `wanted`, which their row `source` computes.
    Operand {
        row: usize,
        quad: usize,
        read: usize,
        wanted: usize,
        source: Option<usize>,
    },
    Destination {
        row: usize,
        quad: usize,
    },
    Callee {
        row: usize,
        quad: usize,
    },
    Parameter {
        row: usize,
        quad: usize,
    },
    Target {
        row: usize,
        quad: usize,
    },
}

impl Kind {
    /// Their row that it blames, or else our quad that they lack.
    pub fn row(self) -> Result<usize, usize> {
        match self {
            Kind::Missing { quad } => Err(quad),
            Kind::Extra { row }
            | Kind::Moved { row, .. }
            | Kind::Flaw { row }
            | Kind::Operator { row, .. }
            | Kind::Exchanged { row }
            | Kind::Precedence { row, .. }
            | Kind::Operand { row, .. }
            | Kind::Destination { row, .. }
            | Kind::Callee { row, .. }
            | Kind::Parameter { row, .. }
            | Kind::Target { row, .. } => Ok(row),
        }
    }

    /// Its line of the table.
    fn place(self, alignment: &Alignment) -> usize {
        match self.row() {
            Ok(row) => alignment.their_places[row],
            Err(quad) => alignment.our_places[quad],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub kind: Kind,
    /// Its line of the table.
    pub place: usize,
    /// If not, it is another way to say the same, or it follows from one that is real.
    pub is_real: bool,
}

struct Finder<'a> {
    lists: Lists<'a>,
    their_flows: Vec<Flow>,
    our_flows: Vec<Flow>,
    /// The quads that our jumps lead to.
    our_targets: FxHashSet<usize>,
}

/// The differences in order, one at most for each line of the table.
pub fn find(lists: Lists) -> Vec<Difference> {
    let Lists { program, theirs, ours, alignment, .. } = lists;
    let mut numbering = Numbering::new(program);
    let finder = Finder {
        lists,
        their_flows: numbering.flows(theirs, &alignment.their_places),
        our_flows: numbering.flows(ours, &alignment.our_places),
        our_targets: ours.iter().filter_map(Row::target).collect(),
    };
    let mut found = Vec::new();
    for pair in &alignment.pairs {
        match (pair.theirs, pair.ours) {
            (Some(row), _) if theirs[row].flaw.is_some() => found.push((Kind::Flaw { row }, true)),
            (Some(row), Some(quad)) => {
                found.extend(finder.wrong_effect(row, quad).map(|kind| (kind, true)));
                found.extend(finder.other_spelling(row, quad).map(|kind| (kind, false)));
            }
            (Some(row), None) => found.push(finder.extra(row)),
            (None, Some(quad)) => found.push((Kind::Missing { quad }, finder.is_needed(quad))),
            (None, None) => {}
        }
    }
    // Even an idle quad is missed, if the jumps still count it.
    if let Some(lost) = finder.counted_by_jumps() {
        found.push((Kind::Missing { quad: lost }, true));
    }
    let mut missing: Vec<_> =
        found.iter().filter(|(_, is_real)| *is_real).filter_map(|it| it.0.row().err()).collect();
    missing.sort();
    missing.dedup();
    found.extend((0..theirs.len()).filter_map(|row| finder.wrong_target(row, &missing)));

    let mut differences: Vec<_> = (found.into_iter())
        .map(|(kind, is_real)| Difference { kind, is_real, place: kind.place(alignment) })
        .collect();
    differences.sort_by_key(|difference| (difference.place, !difference.is_real));
    differences.dedup_by_key(|difference| difference.place);
    differences
}

/// Where a jump to `row` ends up, after any `GOTO`s there.
fn landing(rows: &[Row], mut row: usize) -> usize {
    for _ in 0..FARTHEST_MOVE {
        match rows.get(row).filter(|it| it.op == Op::Goto).and_then(Row::target) {
            Some(next) => row = next,
            None => break,
        }
    }
    row
}

impl Finder<'_> {
    /// Whether their `row` has the effect of our `quad`, leaving aside where they jump.
    fn has_same_effect(&self, row: usize, quad: usize) -> bool {
        let (their, our) = (&self.lists.theirs[row], &self.lists.ours[quad]);
        let (a, b) = (&self.their_flows[row], &self.our_flows[quad]);
        let same_place = a.place.map(|it| it.value) == b.place.map(|it| it.value);
        if their.op.computes() && our.op.computes() {
            return a.value == b.value && same_place;
        }
        let ends = |op| matches!(op, Op::End | Op::EndFunc);
        let is_last = row + 1 == self.lists.theirs.len();
        let same_cell = match (&their.result, &our.result) {
            (Some(a), Some(b)) if our.op == Op::Return => a.meaning == b.meaning,
            _ => same_place || matches!(our.op, Op::Return | Op::Gosub),
        };
        (their.op == our.op || (ends(their.op) && ends(our.op) && is_last))
            && a.reads.iter().map(|it| it.value).eq(b.reads.iter().map(|it| it.value))
            && same_cell
            && their.called() == our.called()
            && (their.parameter.zip(our.parameter)).is_none_or(|(a, b)| a.1 == b.1)
    }

    /// Whether their `row` also makes the store that our `quad` leaves to a `=` after it.
    fn stores_at_once(&self, row: usize, quad: usize) -> bool {
        let Lists { theirs, ours, alignment, .. } = self.lists;
        theirs[row].op.computes()
            && theirs[row].has_effect()
            && ours.get(quad + 1).is_some_and(|next| next.op == Op::Copy)
            && self.our_flows[quad + 1].reads[0].from == Some(quad)
            && alignment.theirs(quad + 1).is_none()
    }

    fn wrong_effect(&self, row: usize, quad: usize) -> Option<Kind> {
        let has_effect = self.lists.theirs[row].has_effect() || self.lists.ours[quad].has_effect();
        let effect = quad + usize::from(self.stores_at_once(row, quad));
        (has_effect && !self.has_same_effect(row, effect)).then(|| self.blame(row, quad))
    }

    fn are_partners(&self, their: Use, our: Use) -> bool {
        our.from.is_some() && their.from.and_then(|row| self.lists.alignment.ours(row)) == our.from
    }

    /// Which of our operands each of theirs stands for, and whether that is the other way round.
    fn operands(&self, row: usize, quad: usize) -> (Vec<(usize, usize)>, bool) {
        let (theirs, ours) = (&self.their_flows[row].reads, &self.our_flows[quad].reads);
        let straight: Vec<_> = (0..theirs.len().min(ours.len())).map(|at| (at, at)).collect();
        let score = |order: &[(usize, usize)]| {
            let fits = |a: Use, b: Use| a.value == b.value || self.are_partners(a, b);
            order.iter().filter(|&&(a, b)| fits(theirs[a], ours[b])).count()
        };
        let mut crossed = straight.clone();
        if let [first, second, ..] = &mut crossed[..] {
            (first.1, second.1) = (1, 0);
        }
        if score(&crossed) > score(&straight) { (crossed, true) } else { (straight, false) }
    }

    /// The first quad that makes their `row` differ from our `quad`.
    fn blame(&self, mut row: usize, mut quad: usize) -> Kind {
        let Lists { theirs, ours, alignment, .. } = self.lists;
        loop {
            if theirs[row].flaw.is_some() {
                return Kind::Flaw { row };
            }
            if let Some(kind) = self.wrong_grouping(row, quad) {
                return kind;
            }
            let (a, b) = (&self.their_flows[row], &self.our_flows[quad]);
            let (order, is_crossed) = self.operands(row, quad);
            let reads = order.iter().map(|&(i, j)| (Some((i, j)), a.reads[i], b.reads[j]));
            let places = a.place.zip(b.place).map(|(a, b)| (None, a, b));
            let wrong: Vec<_> =
                places.into_iter().chain(reads).filter(|(_, a, b)| a.value != b.value).collect();
            let same_mode = |at: Option<(usize, usize)>| {
                at.is_none_or(|(i, j)| theirs[row].reads[i].mode == ours[quad].reads[j].mode)
            };
            // What went wrong in an operand's own quads went wrong first.
            let earlier = wrong.iter().find_map(|&(at, a, b)| {
                let (from, source) = a.from.zip(b.from).filter(|_| same_mode(at))?;
                let are_alone =
                    alignment.ours(from).is_none() && alignment.theirs(source).is_none();
                (self.are_partners(a, b) || are_alone || self.same_tokens(from, source).is_some())
                    .then_some((from, source))
            });
            if let Some(sources) = earlier {
                (row, quad) = sources;
                continue;
            }
            let wanted = match ours[quad].op {
                Op::Binary(op) if is_crossed => op.mirrored().map(Op::Binary),
                op => Some(op).filter(|_| !is_crossed),
            };
            if wanted != Some(theirs[row].op) {
                return match theirs[row].op == ours[quad].op {
                    true => Kind::Exchanged { row },
                    false => Kind::Operator { row, quad },
                };
            }
            let Some(&(at, their, our)) = wrong.first() else { return self.other_field(row, quad) };
            return match (their.from, our.from, at) {
                (_, Some(quad), _) if alignment.theirs(quad).is_none() => Kind::Missing { quad },
                (Some(row), ..) if alignment.ours(row).is_none() => Kind::Extra { row },
                (_, from, Some((read, wanted))) => {
                    let source = from.and_then(|quad| alignment.theirs(quad));
                    Kind::Operand { row, quad, read, wanted, source }
                }
                (.., None) => Kind::Destination { row, quad },
            };
        }
    }

    /// The difference between two rows that read the same.
    fn other_field(&self, row: usize, quad: usize) -> Kind {
        let (their, our) = (&self.lists.theirs[row], &self.lists.ours[quad]);
        if their.called() != our.called() {
            Kind::Callee { row, quad }
        } else if their.op == Op::Parameter {
            Kind::Parameter { row, quad }
        } else if their.result.is_some() && our.result.is_some() {
            Kind::Destination { row, quad }
        } else {
            Kind::Operator { row, quad }
        }
    }

    /// Both expressions, if they differ only in their grouping.
    fn same_tokens(&self, row: usize, quad: usize) -> Option<[Vec<(Token, usize)>; 2]> {
        let theirs = infix(self.lists.theirs, &self.their_flows, row)?;
        let ours = infix(self.lists.ours, &self.our_flows, quad)?;
        theirs.iter().map(|it| it.0).eq(ours.iter().map(|it| it.0)).then_some([theirs, ours])
    }

    /// The operator that we reduce last is one that they reduce too early.
    fn wrong_grouping(&self, row: usize, quad: usize) -> Option<Kind> {
        let [theirs, ours] = self.same_tokens(row, quad)?;
        let last =
            ours.iter().position(|&it| it == (Token::Operator(self.lists.ours[quad].op), quad))?;
        let early = theirs[last].1;
        let root = (Token::Operator(self.lists.theirs[row].op), row);
        let is_left = theirs[..last].contains(&root);
        (early != row).then_some(Kind::Precedence { row: early, later: row, is_left })
    }

    /// How two partners differ when each is looked at alone, whether or not that matters.
    fn other_spelling(&self, row: usize, quad: usize) -> Option<Kind> {
        let (a, b) = (&self.their_flows[row].reads, &self.our_flows[quad].reads);
        let (order, is_crossed) = self.operands(row, quad);
        if self.lists.theirs[row].op != self.lists.ours[quad].op {
            return Some(Kind::Operator { row, quad });
        }
        if is_crossed {
            return Some(Kind::Exchanged { row });
        }
        let differs =
            |&(i, j): &(usize, usize)| a[i].value != b[j].value && !self.are_partners(a[i], b[j]);
        let (read, wanted) = order.into_iter().find(differs)?;
        Some(Kind::Operand { row, quad, read, wanted, source: None })
    }

    /// The lines of the table near `place` that have a row of one list alone.
    fn alone_near(&self, place: usize) -> impl Iterator<Item = (Option<usize>, Option<usize>)> {
        let pairs = &self.lists.alignment.pairs;
        let near = place.saturating_sub(FARTHEST_MOVE)..(place + FARTHEST_MOVE).min(pairs.len());
        (pairs[near].iter().map(|pair| (pair.theirs, pair.ours)))
            .filter(|(theirs, ours)| theirs.is_none() || ours.is_none())
    }

    fn is_moved(&self, row: usize, quad: usize) -> bool {
        let (their, our) = (&self.lists.theirs[row], &self.lists.ours[quad]);
        their.has_effect() == our.has_effect()
            && !our.is_optional
            && self.has_same_effect(row, quad)
    }

    fn extra(&self, row: usize) -> (Kind, bool) {
        let Lists { program, theirs, alignment, .. } = self.lists;
        let their = &theirs[row];
        let mut near = self.alone_near(alignment.their_places[row]).filter_map(|(_, quad)| quad);
        if let Some(quad) = near.find(|&quad| self.is_moved(row, quad)) {
            let is_free = matches!(their.op, Op::Era | Op::Parameter) || !their.has_effect();
            return (Kind::Moved { row, quad }, !is_free);
        }
        let is_blank = |meaning| match meaning {
            Meaning::Constant(addr) if let Some(Value::String(id)) = program.constant(addr) => {
                program.string(id).is_some_and(|text| text.trim().is_empty())
            }
            _ => false,
        };
        let is_idle = match their.op {
            Op::Goto => their.target() == Some(row + 1),
            Op::Write => their.reads.iter().all(|read| is_blank(read.meaning)),
            Op::End | Op::EndFunc => row > 0 && theirs[row - 1].op == Op::EndFunc,
            _ => !their.has_effect(),
        };
        (Kind::Extra { row }, !is_idle)
    }

    /// Whether our `quad`, which has no partner, has an effect that none of theirs has.
    fn is_needed(&self, quad: usize) -> bool {
        let Lists { ours, alignment, .. } = self.lists;
        let our = &ours[quad];
        let before = quad.checked_sub(1);
        let is_stored = before.is_some_and(|before| {
            alignment.theirs(before).is_some_and(|row| self.stores_at_once(row, before))
        });
        let is_idle = match our.op {
            Op::Goto if our.target() == Some(quad + 1) => true,
            Op::Goto | Op::EndFunc if self.our_targets.contains(&quad) => false,
            Op::Goto | Op::EndFunc => before.is_some_and(|before| ours[before].op == Op::Return),
            _ => !our.has_effect(),
        };
        let mut near = self.alone_near(alignment.our_places[quad]).filter_map(|(row, _)| row);
        !(our.is_optional || is_stored || is_idle || near.any(|row| self.is_moved(row, quad)))
    }

    /// The one quad of ours that they lack, if their jumps go where they would with it.
    fn counted_by_jumps(&self) -> Option<usize> {
        let Lists { theirs, ours, alignment, .. } = self.lists;
        let mut lacking = (0..ours.len() - 1).filter(|&quad| alignment.theirs(quad).is_none());
        let lost = lacking.next().filter(|&lost| lost > 0 && lacking.next().is_none())?;
        let targets = theirs.iter().enumerate().filter_map(|(at, row)| {
            row.target().zip(ours[alignment.ours(at)?].target()).filter(|it| it.1 > lost)
        });
        let targets: Vec<_> = targets.collect();
        let is_counted = theirs.len() < ours.len() && targets.iter().all(|(a, b)| a == b);
        (is_counted && !targets.is_empty()).then_some(lost)
    }

    /// `missing` are our quads that they lack, in order.
    fn wrong_target(&self, row: usize, missing: &[usize]) -> Option<(Kind, bool)> {
        let Lists { theirs, ours, alignment, .. } = self.lists;
        let quad = alignment.ours(row)?;
        let (jump, wanted) = (theirs[row].jump.as_ref()?, ours[quad].target()?);
        let start = self.lists.start_of(wanted);
        // A target that still counts the missing quads is their fault, not the jump's.
        let uncounted = missing.partition_point(|&quad| quad < wanted);
        let is_real = match jump.row {
            Some(target) if target == start => return None,
            Some(target) => {
                target != start + uncounted && landing(theirs, target) != landing(theirs, start)
            }
            None => jump.word.is_empty() || alignment.theirs(wanted).is_some(),
        };
        Some((Kind::Target { row, quad }, is_real))
    }
}
