//! The user's expressions. One is compiled by the program's own front end into a chunk, run on the
//! side, and dropped again.

use super::Debugger;
use super::lookup::Named;
use crate::{
    BinaryOp, Cell, FunctionId, LoadError, Machine, Operand, Program, QuadId, Role, Stop, Value,
    unescape,
};

/// How many quads an expression may run.
const FUEL: u64 = 200_000_000;

/// Compiles expressions of the program's language.
pub trait Evaluator {
    /// Adds to `program` a function that works out `text` as if it stood at `viewpoint`, and then
    /// runs `END`. Its frame must begin as the viewpoint's function's does, and it may add no globals.
    fn compile(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
        program: &mut Program,
    ) -> Result<Chunk, String>;
}

/// The place in a program whose names an expression sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// The function, or [`FunctionId::TOP`].
    pub function: FunctionId,
    /// One of its quads.
    pub quad: QuadId,
}

/// A compiled expression.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Chunk {
    /// The function that works it out.
    pub function: FunctionId,
    /// What holds its value at that function's `END`; none for a call that has no result.
    pub value: Option<Operand>,
}

impl Chunk {
    /// The chunk that `function` works out, leaving its result in `value`.
    pub fn new(function: FunctionId, value: Option<Operand>) -> Chunk {
        Chunk { function, value }
    }
}

/// A chunk that is loaded, so that a condition is not compiled again at every hit.
pub(super) struct Compiled {
    text: String,
    viewpoint: Viewpoint,
    chunk: Chunk,
}

/// What an expression came to.
pub(super) struct Evaluated {
    pub value: Value,
    /// The value in words, and as a condition. Heap cells that the expression made are gone by now.
    pub shown: String,
    pub is_true: bool,
    /// The variable's cell, if the expression names one, as `v[i + 1]` does.
    pub cell: Option<Cell>,
}

impl Evaluated {
    fn new(machine: &Machine, value: Value, cell: Option<Cell>) -> Evaluated {
        Evaluated { value, shown: machine.show_value(value), is_true: machine.is_true(value), cell }
    }
}

struct Refusal(String);

impl From<LoadError> for Refusal {
    fn from(error: LoadError) -> Refusal {
        Refusal(error.to_string())
    }
}

impl Debugger {
    /// The value of `text` in the call at `depth`; none for a call that has no result.
    pub(super) fn evaluate(
        &mut self,
        depth: usize,
        text: &str,
    ) -> Result<Option<Evaluated>, String> {
        let cell = |debugger: &Debugger, cell| {
            Evaluated::new(&debugger.machine, debugger.machine.value(cell), Some(cell))
        };
        if let Some(name) = self.gone_in(depth, text) {
            return Err(format!("`{name}` is optimised out here: debug without -O to see it"));
        }
        match self.look_up(depth, text)? {
            Some(Named::Cell(found)) => return Ok(Some(cell(self, found))),
            Some(Named::Whole(_)) => {
                return Err(format!(
                    "`{text}` is more than one cell: pick an element or an attribute"
                ));
            }
            None if self.evaluator.is_none() => {
                return self
                    .evaluate_plainly(depth, text)
                    .map(|value| Some(Evaluated::new(&self.machine, value, None)));
            }
            None => {}
        }
        let frame = self.machine.context(depth);
        let chunk = self.compile(text, self.machine.pc_at(depth))?;
        let (result, steps) =
            self.machine.run_aside(chunk.function, frame, FUEL, |machine, copy| {
                chunk.value.map(|operand| {
                    let found = machine.locate(copy, operand)?;
                    let is_variable = machine
                        .program()
                        .owner(machine.function_of(found.frame), found.addr)
                        .is_some_and(|owner| owner.variable.role != Role::Scratch);
                    let cell = Cell {
                        frame: if found.frame == copy { frame } else { found.frame },
                        ..found
                    };
                    Ok(Evaluated::new(
                        machine,
                        machine.read(copy, operand)?,
                        is_variable.then_some(cell),
                    ))
                })
            });
        self.steps_aside += steps;
        result.and_then(|evaluated| evaluated.transpose().map_err(Stop::Trapped)).map_err(|stop| {
            match stop {
                Stop::Trapped(trap) => trap.to_string(),
                _ => format!("it was cut short: it had not finished after {FUEL} quads"),
            }
        })
    }

    /// A name in `text` whose variable the optimiser has left without a value. Those of an inlined
    /// function have become temporaries.
    fn gone_in<'t>(&self, depth: usize, text: &'t str) -> Option<&'t str> {
        let program = self.machine.program();
        let inlined = program.origin(self.machine.pc_at(depth)).inlined;
        let code = words(text).into_iter().filter(|word| !word.starts_with('"'));
        let mut names =
            code.flat_map(|word| word.split(|c: char| !c.is_alphanumeric() && c != '_'));
        names.find(|&name| {
            let mut variables = inlined.into_iter().flat_map(|id| program.function(id).variables.iter());
            variables.any(|variable| variable.name == name)
                || self.has_gaps && matches!(self.look_up(depth, name), Ok(Some(Named::Cell(cell))) if self.machine.is_gone(cell))
        })
    }

    /// The value of `text` in the call at `depth`.
    pub(super) fn value_in(&mut self, depth: usize, text: &str) -> Result<Value, String> {
        Ok(self.evaluate(depth, text)?.ok_or_else(|| format!("`{text}` has no value"))?.value)
    }

    /// Whether the condition `text` holds in the call at `depth`.
    pub(super) fn holds_in(&mut self, depth: usize, text: &str) -> Result<bool, String> {
        Ok(self.evaluate(depth, text)?.ok_or_else(|| format!("`{text}` has no value"))?.is_true)
    }

    /// The variable's cell that `text` names in the selected call.
    pub fn cell_named(&mut self, text: &str) -> Result<Cell, String> {
        if let Some(Named::Cell(cell)) = self.look_up(self.selected_depth(), text)? {
            return Ok(cell);
        }
        let evaluated = self.evaluate(self.selected_depth(), text);
        self.drop_expressions();
        let cell = evaluated?.and_then(|evaluated| evaluated.cell);
        cell.ok_or_else(|| {
            format!("`{text}` is not a cell: name a variable, an element, or an @ADDRESS")
        })
    }

    /// What `print` answers for `text` in the selected call.
    pub(super) fn show_expression(&mut self, text: &str) -> Result<String, String> {
        if self.gone_in(self.selected_depth(), text) == Some(text) {
            return Ok(crate::view::Absence::OptimisedOut.to_string());
        }
        if let Some(Named::Whole(variable)) = self.look_up(self.selected_depth(), text)? {
            return Ok(self.machine.show_variable(self.selected_frame(), variable));
        }
        let evaluated = self.evaluate(self.selected_depth(), text)?;
        Ok(evaluated.map_or("void".to_owned(), |evaluated| evaluated.shown))
    }

    /// Checks that `text` makes sense at `quad`, without running it.
    pub(super) fn check_condition(&mut self, text: &str, quad: QuadId) -> Result<(), String> {
        if self.evaluator.is_none() {
            return Ok(());
        }
        self.compile(text, quad)?
            .value
            .map(drop)
            .ok_or_else(|| format!("`{text}` has no value, so it is no condition"))
    }

    fn compile(&mut self, text: &str, quad: QuadId) -> Result<Chunk, String> {
        let viewpoint = Viewpoint { function: self.machine.program().origin(quad).function, quad };
        if let Some(known) =
            self.compiled.iter().find(|known| known.viewpoint == viewpoint && known.text == text)
        {
            return Ok(known.chunk);
        }
        let evaluator = self.evaluator.as_mut().ok_or("this program has no source language")?;
        let chunk = self
            .machine
            .extend(|program| evaluator.compile(text, viewpoint, program).map_err(Refusal));
        let chunk = chunk.map_err(|refusal| refusal.0)?;
        self.compiled.push(Compiled { text: text.to_owned(), viewpoint, chunk });
        Ok(chunk)
    }

    /// Drops every loaded expression, which leaves the program as the user wrote it.
    pub(super) fn drop_expressions(&mut self) {
        self.compiled.drain(..).for_each(|_| self.machine.retract());
    }

    /// For object code, which has no expressions of its own: `X`, or `X OP Y` as in a quad.
    fn evaluate_plainly(&mut self, depth: usize, text: &str) -> Result<Value, String> {
        match *words(text) {
            [word] => self.plain_operand(depth, word),
            [a, symbol, b] => {
                let op =
                    BinaryOp::ALL.into_iter().find(|op| op.symbol() == symbol.replace("!=", "<>"));
                let op = op.ok_or_else(|| format!("`{symbol}` is no operator"))?;
                let (a, b) = (self.plain_operand(depth, a)?, self.plain_operand(depth, b)?);
                let (a, b) = (a.as_literal_of(b.ty()), b.as_literal_of(a.ty()));
                op.apply(a, b).ok_or_else(|| {
                    let [a, b] = [a, b].map(|value| self.machine.program().literal(value));
                    format!("{a} {symbol} {b} has no value")
                })
            }
            _ => Err(
                "in object code an expression is X, or X OP Y with spaces, such as `@15000 < 3`"
                    .to_owned(),
            ),
        }
    }

    fn plain_operand(&mut self, depth: usize, word: &str) -> Result<Value, String> {
        let quoted = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        if let Some(text) = quoted.and_then(unescape) {
            return Ok(self.machine.string_value(&text));
        }
        match self.look_up(depth, word)? {
            Some(Named::Cell(cell)) => Ok(self.machine.value(cell)),
            _ => {
                word.parse().map_err(|()| format!("`{word}` is no name, @ADDRESS or literal here"))
            }
        }
    }
}

/// The words between the blanks of `text`. A word that opens a string takes in that string's blanks.
fn words(text: &str) -> Vec<&str> {
    let (mut in_string, mut is_escaped, mut opens_word) = (false, false, true);
    let is_gap = |c: char| {
        if c == '"' && !is_escaped && (in_string || opens_word) {
            in_string = !in_string;
        }
        is_escaped = c == '\\' && !is_escaped;
        opens_word = c.is_whitespace() && !in_string;
        opens_word
    };
    text.split(is_gap).filter(|word| !word.is_empty()).collect()
}
