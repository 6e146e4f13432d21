//! A difference, in the course's terms. Each sentence opens with the student's own number for the quad.

use quadrille_vm::{BinaryOp, FunctionId, Role, Segment, excerpt};

use super::differences::Kind;
use super::lists::Lists;
use super::names::is_global_in;
use super::rows::{Meaning, Mode, Op, Row, Term, shown};

/// What one of our jumps leads to.
#[derive(Clone, Copy, PartialEq)]
enum Landmark {
    Main,
    Function(FunctionId),
    Else,
    EndOfIf,
    StartOfLoop,
    EndOfLoop,
    /// Where `&&` or `||` goes when its left side settles it.
    ShortCircuit,
}

impl Lists<'_> {
    /// The number that their `row` has, or would have if it is one past their last.
    fn number(&self, row: usize) -> u32 {
        self.theirs.get(row).map_or_else(|| self.number_after(row), |row| row.number)
    }

    /// The number that follows those of their first `rows` rows.
    fn number_after(&self, rows: usize) -> u32 {
        match rows.checked_sub(1) {
            Some(last) => self.theirs[last].number.saturating_add(1),
            None => self.theirs[0].number,
        }
    }

    /// The student's number for the quad that `kind` is about.
    pub fn blamed(&self, kind: Kind) -> u32 {
        match kind.row() {
            Ok(row) => self.number(row),
            Err(quad) => {
                self.number_after(self.alignment.row_from(self.alignment.our_places[quad]))
            }
        }
    }

    pub fn sentence(&self, kind: Kind) -> String {
        let Lists { theirs, ours, .. } = *self;
        let operator = |row: &Row| format!("`{}`", row.spelling[0]);
        let rest = match kind {
            Kind::Missing { quad } => {
                format!(
                    " is missing: ours has `{}` there, {}",
                    ours[quad].code(),
                    self.purpose(quad)
                )
            }
            Kind::Extra { row } => {
                format!(", `{}`, is one that we do not have", theirs[row].code())
            }
            Kind::Moved { row, quad } => {
                let place = self.alignment.our_places[quad];
                let next = self.alignment.row_from(place);
                let (code, number) = (theirs[row].code(), self.number(next));
                let when = if next > row { "earlier" } else { "later" };
                format!(
                    ", `{code}`, comes {when} than ours, which stands just before your {number}"
                )
            }
            Kind::Flaw { row } => format!(" {}", theirs[row].flaw.as_deref().unwrap_or_default()),
            Kind::Operator { row, quad } => match (theirs[row].op, ours[quad].op) {
                (Op::Binary(_), Op::Binary(_)) | (Op::Branch(_), Op::Branch(_)) => format!(
                    " has the operator {}, where ours has {}",
                    operator(&theirs[row]),
                    operator(&ours[quad])
                ),
                _ => format!(" is `{}`, where ours is `{}`", theirs[row].code(), ours[quad].code()),
            },
            Kind::Exchanged { row } => {
                format!(": the operands of this {} are exchanged", operator(&theirs[row]))
            }
            Kind::Precedence { row, later, is_left } => format!(
                ": {} should have been reduced before {}{}",
                self.which(later, row),
                self.which(row, later),
                rule(theirs[later].op, theirs[row].op, is_left)
            ),
            Kind::Operand { row, quad, read, wanted, source } => {
                let read = self.term(&theirs[row], &theirs[row].reads[read]);
                let wanted = &ours[quad].reads[wanted];
                let computed = source.and_then(|row| Some((row, theirs[row].result.as_ref()?)));
                let wanted = match computed {
                    Some((row, result)) => format!(
                        "{}, the result of your {}",
                        self.term(&theirs[row], &Term { mode: wanted.mode, ..result.clone() }),
                        self.number(row)
                    ),
                    None => self.our_term(wanted),
                };
                format!(" reads {read}, where ours reads {wanted}")
            }
            Kind::Destination { row, quad } => {
                let their = theirs[row].result.as_ref().map(|to| self.term(&theirs[row], to));
                let our = ours[quad].result.as_ref().map(|to| self.our_term(to));
                let [their, our] = [their, our].map(Option::unwrap_or_default);
                format!(" stores in {their}, where ours stores in {our}")
            }
            Kind::Callee { row, quad } => {
                let [their, our] = [&theirs[row], &ours[quad]]
                    .map(|row| shown(row.callee.as_ref().map_or("", |callee| &callee.word)));
                format!(" names the function `{their}`, where ours names `{our}`")
            }
            Kind::Parameter { row, quad } => {
                let [their, our] = [&theirs[row], &ours[quad]].map(|row| self.parameter(row));
                format!(" passes its value to {their}, where ours passes it to {our}")
            }
            Kind::Target { row, quad } => self.wrong_target(row, quad),
        };
        format!("quad {}{rest}", self.blamed(kind))
    }

    /// The operator of their `row`, told from that of `other`.
    fn which(&self, row: usize, other: usize) -> String {
        let (operator, other) = (&self.theirs[row].spelling[0], &self.theirs[other].spelling[0]);
        if operator == other {
            format!("the `{operator}` of your {}", self.number(row))
        } else {
            format!("`{operator}`")
        }
    }

    /// Their field, and what the source calls it if that is something else.
    fn term(&self, row: &Row, term: &Term) -> String {
        let word = term.spelt();
        match term.meaning {
            Meaning::Variable(addr) | Meaning::Constant(addr)
                if term.mode == Mode::Plain
                    && let name = self.program.name_of(row.function, addr)
                    && name != term.word =>
            {
                format!("`{word}` (`{}`)", shown(&name))
            }
            Meaning::Temporary if is_global_in(self.map, term) => {
                format!("`{word}`, a global that every call shares")
            }
            _ => format!("`{word}`"),
        }
    }

    fn our_term(&self, term: &Term) -> String {
        match (term.meaning, term.mode) {
            (Meaning::Temporary, Mode::Plain) => format!("the temporary `{}`", term.spelt()),
            (Meaning::Variable(addr), _) if addr.segment() == Segment::Local => {
                format!("the local `{}`", term.spelt())
            }
            _ => format!("`{}`", term.spelt()),
        }
    }

    fn parameter(&self, row: &Row) -> String {
        let name = row.parameter.and_then(|(callee, number)| {
            Some(
                self.program
                    .name_of(callee, *self.program.function(callee).parameters.get(number)?),
            )
        });
        name.map_or("no parameter".to_owned(), |name| format!("`{}`", shown(&name)))
    }

    fn function(&self, function: FunctionId) -> String {
        format!("`{}`", shown(&self.program.function(function).name))
    }

    /// What our `quad` is for.
    fn purpose(&self, quad: usize) -> String {
        let our = &self.ours[quad];
        let callee = our.called().map(|callee| self.function(callee)).unwrap_or_default();
        let is_result = |term: &Term| match term.meaning {
            Meaning::Variable(addr) => (self.program.globals().owner(addr))
                .is_some_and(|owner| owner.variable.role == Role::Result),
            _ => false,
        };
        match our.op {
            Op::Goto | Op::Branch(_) => format!("to jump to {}", self.this(self.landmark(quad))),
            Op::Era => format!("to open a frame for {callee}"),
            Op::Gosub => format!("to call {callee}"),
            Op::Parameter => format!("to pass {}", self.parameter(our)),
            Op::Return => format!("to give the result of {}", self.function(our.function)),
            Op::EndFunc => format!("to leave {}", self.function(our.function)),
            Op::End => "to end the program".to_owned(),
            Op::Ver => "to check the index".to_owned(),
            Op::Copy if our.reads.iter().any(is_result) => {
                "to keep the result, which the next call would overwrite".to_owned()
            }
            _ => {
                let text = self.program.file(our.span).text().get(our.span.range());
                let words: Vec<_> = text.unwrap_or_default().split_whitespace().take(20).collect();
                format!("for `{}`", excerpt(&words.join(" "), 40))
            }
        }
    }

    fn wrong_target(&self, row: usize, quad: usize) -> String {
        let wanted = self.ours[quad].target().map_or(0, |target| self.start_of(target));
        let right = format!("{} is {}", self.this(self.landmark(quad)), self.number(wanted));
        let word = self.theirs[row].jump.as_ref().map_or("", |jump| &jump.word);
        if word.is_empty() {
            return format!(" is a jump that was never filled; {right}");
        }
        let there = match self.theirs[row].target() {
            Some(target) if target < self.theirs.len() => self.place_of(target, quad),
            Some(target) if target == self.theirs.len() => "the end of the program".to_owned(),
            _ => "which is no quad".to_owned(),
        };
        format!(" jumps to {}, {there}; {right}", shown(word))
    }

    /// What stands at their `row`, as seen from our `jump`.
    fn place_of(&self, row: usize, jump: usize) -> String {
        let place = self.alignment.their_places[row];
        let quad = self.alignment.our_places.partition_point(|&other| other < place);
        let Some(our) = self.ours.get(quad) else {
            return "past the end of the program".to_owned();
        };
        let jumps = (0..self.ours.len()).filter(|&other| self.ours[other].target() == Some(quad));
        let line = |quad: usize| self.program.line(self.ours[quad].span);
        let Some(other) = jumps.min_by_key(|other| other.abs_diff(jump)) else {
            return format!(
                "the `{}` of line {}",
                self.theirs[row].spelling[0],
                self.program.line(our.span)
            );
        };
        match self.landmark(other) {
            Landmark::Else if quad == jump + 1 => "the `else`".to_owned(),
            landmark @ (Landmark::Main | Landmark::Function(_)) => self.this(landmark),
            landmark if line(other) == line(jump) => self.this(landmark),
            landmark => {
                format!("{} of line {}", self.this(landmark).replace("this", "the"), line(other))
            }
        }
    }

    fn this(&self, landmark: Landmark) -> String {
        match landmark {
            Landmark::Main => "the start of the main program",
            Landmark::Function(function) => {
                return format!("the start of {}", self.function(function));
            }
            Landmark::Else => "the `else` of this `if`",
            Landmark::EndOfIf => "the end of this `if`",
            Landmark::StartOfLoop => "the start of this loop",
            Landmark::EndOfLoop => "the end of this loop",
            Landmark::ShortCircuit => "the end of this condition",
        }
        .to_owned()
    }

    /// The quad before a jump's target tells what construct ends there.
    fn landmark(&self, jump: usize) -> Landmark {
        let our = &self.ours[jump];
        let target = our.target().unwrap_or_default();
        if let Some(callee) = our.called() {
            return Landmark::Function(callee);
        } else if jump == 0 {
            return Landmark::Main;
        } else if target <= jump {
            return Landmark::StartOfLoop;
        } else if our.op == Op::Goto {
            return Landmark::EndOfIf;
        }
        let last = &self.ours[target - 1];
        let tested = our.reads.first().filter(|it| it.is_temporary()).map(|it| &it.word);
        match (last.op, last.target()) {
            (Op::Goto, Some(to)) if to <= jump => Landmark::EndOfLoop,
            (Op::Goto, Some(to)) if to >= target && last.span.start <= our.span.start => {
                Landmark::Else
            }
            (Op::Branch(_), Some(to)) if to > target => Landmark::ShortCircuit,
            (Op::Copy, _) if last.result.as_ref().map(|it| &it.word) == tested => {
                Landmark::ShortCircuit
            }
            _ => Landmark::EndOfIf,
        }
    }
}

/// Why `first` is reduced before `second`, if both are of arithmetic.
fn rule(first: Op, second: Op, is_left: bool) -> &'static str {
    let level = |op| match op {
        Op::Binary(BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem) => Some(2),
        Op::Binary(BinaryOp::Add | BinaryOp::Sub) => Some(1),
        _ => None,
    };
    match level(first).zip(level(second)) {
        Some((first, second)) if first > second => ", since it binds more tightly",
        Some((first, second)) if first == second && is_left => ", since they group to the left",
        _ => "",
    }
}
