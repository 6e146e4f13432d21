//! Variables: which are visible where, what a name means, and the value of a whole one.

use std::borrow::Cow;

use super::{CellView, FrameView, Scene};
use crate::{
    Addr, Cell, FrameId, FunctionId, Kind, Partition, Program, Role, Shape, Span, Variable,
};

/// How many cells of an array are shown.
const MOST_CELLS: u32 = 100;

/// A variable at one moment; or an attribute, an element or a temporary, named as if it were one.
#[derive(Clone)]
pub struct VariableView<'a> {
    /// The frame that it was named in.
    pub frame: FrameView<'a>,
    /// Its name and its cells.
    pub variable: Cow<'a, Variable>,
}

impl<'a> FrameView<'a> {
    /// `variable`, which is one of its own or a global.
    pub fn variable(self, variable: &'a Variable) -> VariableView<'a> {
        VariableView { frame: self, variable: Cow::Borrowed(variable) }
    }

    /// Its own variables that are in scope, in the order of their declaration.
    pub fn visible(self) -> impl DoubleEndedIterator<Item = &'a Variable> {
        let own = self.scene.program().variables(self.function_id()).iter();
        own.filter(move |variable| self.scene.scope_absence(self.id, variable).is_none())
    }

    /// The globals that it can name. Those of the main program's blocks are not among a function's.
    pub fn visible_globals(self) -> impl DoubleEndedIterator<Item = &'a Variable> {
        let globals = self.scene.frame(FrameId::TOP).visible();
        globals.filter(move |variable| self.id == FrameId::TOP || variable.scope.is_none())
    }

    /// What `name` means in it: a variable, `o.x`, `v[2]`, `m[1,2]`, a temporary or an `@ADDRESS`.
    pub fn look_up(self, name: &str) -> Option<VariableView<'a>> {
        let stem = name.split(['.', '[']).next().unwrap_or_default();
        let visible = self.visible_globals().chain(self.visible());
        // The last declaration wins, but a function's name hides no variable.
        let declared = visible.filter(|variable| variable.name == stem || variable.name == name);
        let variable = match declared.max_by_key(|variable| variable.role != Role::Result) {
            Some(whole) => part(whole, name)?,
            None => Cow::Owned(unnamed(self.scene.program(), self.function_id(), name)?),
        };
        Some(VariableView { frame: self, variable })
    }

    /// Its variables, in scope or not, and then its cells that belong to none. The compiler's own
    /// are among them only if `all`.
    pub fn contents(self, all: bool) -> impl Iterator<Item = VariableView<'a>> {
        let (program, function) = (self.scene.program(), self.function_id());
        let partitions = self
            .partitions(function.segment())
            .filter(move |view| all || view.partition.kind() == Kind::Variable);
        let cells = partitions.flat_map(|partition| partition.loose_cells());
        let unnamed = cells.map(move |view| {
            let variable =
                Variable::new(view.name(), Shape::Scalar(view.cell.addr), Span::default());
            VariableView { frame: self, variable: Cow::Owned(variable) }
        });
        let named = program
            .variables(function)
            .iter()
            .filter(move |variable| all || variable.role != Role::Scratch);
        named.map(move |variable| self.variable(variable)).chain(unnamed)
    }
}

impl<'a> VariableView<'a> {
    /// Its first cell. That of a reference is the one that holds the reference.
    pub fn first_cell(&self) -> Option<CellView<'a>> {
        let (first, _) = self.variable.extents().next()?;
        self.frame.cell(first)
    }

    /// Whether it is an array or an object.
    pub fn is_compound(&self) -> bool {
        matches!(self.variable.shape, Shape::Array { .. } | Shape::Object { .. })
    }

    /// Its cells, as a first cell and a length for each of its parts.
    pub fn runs(&self) -> Vec<(Cell, u32)> {
        let extents = self.variable.extents();
        extents.filter_map(|(first, len)| Some((self.frame.cell(first)?.cell, len))).collect()
    }

    /// The cell that holds its value, unless it is an array or an object.
    pub fn cell(&self) -> Option<CellView<'a>> {
        match self.variable.shape {
            Shape::Scalar(addr) => self.frame.cell(addr),
            Shape::Reference(addr, _) => self.frame.cell(addr)?.referent(),
            Shape::Array { .. } | Shape::Object { .. } => None,
        }
    }

    /// Its value: `5`, `5 → a`, `[[1, 2], [3, 4]]`, `Point {x = 1}`, `<optimised out>`.
    pub fn text(&self) -> String {
        let first = self.first_cell();
        if let Some(Err(absence)) = first.map(CellView::value) {
            return absence.to_string();
        }
        match &self.variable.shape {
            Shape::Scalar(addr) => self.elements(*addr, &[], &mut 1),
            Shape::Reference(..) => {
                let parts: Vec<_> =
                    self.cell().into_iter().chain(first).map(CellView::text).collect();
                parts.join(" ")
            }
            Shape::Array { first, sizes } => self.elements(*first, sizes, &mut { MOST_CELLS }),
            Shape::Object { class, fields } => {
                let field = |field: &Variable| {
                    format!("{} = {}", field.name, self.frame.variable(field).text())
                };
                format!("{class} {{{}}}", fields.iter().map(field).collect::<Vec<_>>().join(", "))
            }
        }
    }

    fn elements(&self, first: Addr, sizes: &[u32], budget: &mut u32) -> String {
        let Some((&size, inner)) = sizes.split_first() else {
            *budget -= 1;
            return self.frame.cell(first).map_or("?".to_owned(), CellView::text);
        };
        let (mut items, stride) = (Vec::new(), inner.iter().product::<u32>());
        for index in 0..size {
            if *budget == 0 {
                items.push(format!("... {} more", size - index));
                break;
            }
            items.push(self.elements(first.plus(index * stride), inner, budget));
        }
        format!("[{}]", items.join(", "))
    }
}

impl<'a> Scene<'a> {
    /// The frame of the call at `depth`; 0 is outside all calls.
    pub fn call(self, depth: usize) -> FrameView<'a> {
        self.frame(self.machine.context(depth))
    }
}

/// Whether [`FrameView::look_up`] can find `name` anywhere in `program`.
pub fn can_name(program: &Program, name: &str) -> bool {
    program.functions().any(|(id, _)| {
        program.variables(id).iter().any(|whole| part(whole, name).is_some())
            || unnamed(program, id, name).is_some()
    })
}

/// What `name` picks out of `whole`: itself, an attribute, or an element whose indices are numbers.
fn part<'a>(whole: &'a Variable, name: &str) -> Option<Cow<'a, Variable>> {
    let rest = name.strip_prefix(&whole.name)?;
    if rest.is_empty() {
        return Some(Cow::Borrowed(whole));
    }
    if let Shape::Object { fields, .. } = &whole.shape {
        return fields.iter().find_map(|field| part(field, rest.strip_prefix('.')?));
    }
    let indices = rest.strip_prefix('[')?.strip_suffix(']')?.replace("][", ",");
    let indices: Option<Vec<_>> =
        indices.split(',').map(|index| index.trim().parse().ok()).collect();
    let element = whole.shape.element(&indices?)?;
    Some(Cow::Owned(Variable::new(name, Shape::Scalar(element), whole.span)))
}

/// The cell that `function` calls `t3` or `@1000`.
fn unnamed(program: &Program, function: FunctionId, name: &str) -> Option<Variable> {
    let exists = |addr: &Addr| addr.index < program.cell_count(function, addr.partition);
    let addr = match name.strip_prefix('@') {
        Some(digits) => {
            let addr = program.map.address(digits.parse().ok()?)?;
            Some(program.map.seen_from(function.segment(), addr)).filter(exists)?
        }
        None => {
            let digits = name.trim_start_matches(|c: char| c.is_ascii_alphabetic());
            let index = digits.parse::<u32>().ok()?.checked_sub(program.map.first_temp)?;
            let candidates = Partition::of(function.segment()).map(|partition| partition.at(index));
            let mut temporaries =
                candidates.filter(|addr| exists(addr) && program.owner(function, *addr).is_none());
            temporaries.find(|&addr| program.name_of(function, addr) == name)?
        }
    };
    Some(Variable::new(name, Shape::Scalar(addr), Span::default()))
}
