//! The first pass: finds every lambda, and the free variables that its closure must hold.

use std::collections::BTreeSet;
use std::ops::Index;

use quadrille_vm::Span;
use rustc_hash::FxHashMap;

use crate::codegen::mamarracho::{Code, Label};
use crate::front::flecha::LocalId;
use crate::front::flecha::tree::{Binder, Expr, ExprKind, Meaning, Print, Unit};
use crate::text::Diagnostic;

/// The most captures of all closures together. Nested lambdas can make it grow as their square.
const MOST_CAPTURES: usize = 2_000_000;

/// The most expressions, parameters and characters of strings. Each takes about a kilobyte to compile.
const MOST_PARTS: usize = 1_000_000;

/// The most characters of a function's name that its labels repeat.
const LONGEST_LABEL: usize = 40;

/// A lambda of one parameter. `\ x y -> e` is two of them.
pub struct Lambda<'a> {
    /// The name that the function was defined with, or else "lambda".
    pub name: &'a str,
    pub span: Span,
    pub label: Label,
    pub parameter: &'a Binder,
    /// The first lambda of its function: that of `x`, in `\ x y -> e`.
    pub first: usize,
    /// Its body, unless that is the next lambda.
    pub body: Option<&'a Expr>,
    /// The free local variables, in the order of their slots.
    pub captures: BTreeSet<LocalId>,
    /// The position of the `def` that it is written in.
    pub def: usize,
}

/// All the lambdas of a unit, in the order of the text.
#[derive(Default)]
pub struct Lambdas<'a> {
    list: Vec<Lambda<'a>>,
    by_parameter: FxHashMap<LocalId, usize>,
    /// Each local's binder, and how many lambdas are around it.
    binders: FxHashMap<LocalId, (&'a Binder, usize)>,
    /// The print primitives that are used other than by calling them, and where.
    pub prints: Vec<(Print, Span)>,
}

impl<'a> Lambdas<'a> {
    pub fn find(unit: &'a Unit, code: &mut Code) -> Result<Self, Diagnostic> {
        let mut search = FreeVariables {
            found: Lambdas::default(),
            open: Vec::new(),
            def: 0,
            captures: 0,
            parts: 0,
            code,
        };
        for def in &unit.defs {
            search.named(&def.name.text, &def.value)?;
            search.def += 1;
        }
        search.all(&unit.value)?;
        Ok(search.found)
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// The first lambda of `expr`, if that is a function.
    pub fn of(&self, expr: &Expr) -> Option<usize> {
        match &expr.kind {
            ExprKind::Lambda { parameters, .. } => Some(self.by_parameter[&parameters[0].id]),
            _ => None,
        }
    }

    /// How many arguments the lambda `first` takes before it does any work.
    pub fn arity(&self, first: usize) -> usize {
        1 + self.list[first..].iter().take_while(|lambda| lambda.body.is_none()).count()
    }

    /// Which parameter of the function that starts at the lambda `first` is `local`, if any.
    pub fn position(&self, first: usize, local: LocalId) -> Option<usize> {
        let &lambda = self.by_parameter.get(&local)?;
        (self.list[lambda].first == first).then(|| lambda - first)
    }

    /// Where `local` is introduced, if that is in this unit.
    pub fn declaration(&self, local: LocalId) -> Option<Span> {
        self.binders.get(&local).map(|(binder, _)| binder.span)
    }
}

impl<'a> Index<usize> for Lambdas<'a> {
    type Output = Lambda<'a>;

    fn index(&self, index: usize) -> &Lambda<'a> {
        &self.list[index]
    }
}

/// The free-variable analysis of closure conversion.
struct FreeVariables<'a, 'c> {
    found: Lambdas<'a>,
    /// The lambdas around the place being read, outermost first.
    open: Vec<usize>,
    def: usize,
    captures: usize,
    parts: usize,
    code: &'c mut Code,
}

impl<'a> FreeVariables<'a, '_> {
    fn all(&mut self, list: impl IntoIterator<Item = &'a Expr>) -> Result<(), Diagnostic> {
        list.into_iter().try_for_each(|expr| self.named("lambda", expr))
    }

    /// Reads `expr`, which goes by `name` if it is a function.
    fn named(&mut self, name: &'a str, expr: &'a Expr) -> Result<(), Diagnostic> {
        self.count(expr.span, 1)?;
        match &expr.kind {
            ExprKind::Lambda { .. } => return self.function(name, expr),
            ExprKind::String(text) => self.count(expr.span, text.len())?,
            ExprKind::Variable(variable) => match variable.id {
                Meaning::Local(local) => return self.capture(local, expr.span),
                Meaning::Print(print) if self.found.prints.iter().all(|p| p.0 != print) => {
                    self.found.prints.push((print, expr.span));
                }
                _ => {}
            },
            ExprKind::Apply { function, arguments } if as_print(function).is_some() => {
                return self.all(arguments);
            }
            ExprKind::Let { bindings, body } => {
                for binding in bindings {
                    let name = if binding.is_sequence { "lambda" } else { &binding.binder.text };
                    self.named(name, &binding.value)?;
                    self.bind(&binding.binder);
                }
                return self.all([&**body]);
            }
            ExprKind::Case { branches, .. } => {
                branches.iter().flat_map(|branch| &branch.fields).for_each(|b| self.bind(b));
            }
            _ => {}
        }
        self.all(children(expr))
    }

    fn function(&mut self, name: &'a str, whole: &'a Expr) -> Result<(), Diagnostic> {
        let (first, depth) = (self.found.list.len(), self.open.len());
        let stem = format!("rtn_{}", &name[..name.floor_char_boundary(LONGEST_LABEL)]);
        let mut rest = whole;
        while let ExprKind::Lambda { parameters, body } = &rest.kind {
            self.count(whole.span, parameters.len())?;
            for parameter in parameters {
                self.found.by_parameter.insert(parameter.id, self.found.list.len());
                self.open.push(self.found.list.len());
                self.bind(parameter);
                self.found.list.push(Lambda {
                    name,
                    span: whole.span,
                    label: self.code.fresh_label(&stem),
                    parameter,
                    first,
                    body: None,
                    captures: BTreeSet::new(),
                    def: self.def,
                });
            }
            rest = body;
        }
        if let Some(last) = self.found.list.last_mut() {
            last.body = Some(rest);
        }
        self.all([rest])?;
        self.open.truncate(depth);
        Ok(())
    }

    fn count(&mut self, span: Span, parts: usize) -> Result<(), Diagnostic> {
        self.parts += parts;
        if self.parts > MOST_PARTS {
            let message = format!(
                "the program passes the limit of {MOST_PARTS} expressions, parameters and \
                 characters of strings"
            );
            return Err(Diagnostic::error(span, message));
        }
        Ok(())
    }

    fn bind(&mut self, binder: &'a Binder) {
        self.found.binders.insert(binder.id, (binder, self.open.len()));
    }

    /// Makes every lambda between `local`'s binder and this use of it hold it.
    fn capture(&mut self, local: LocalId, span: Span) -> Result<(), Diagnostic> {
        let depth = self.found.binders.get(&local).map_or(0, |&(_, depth)| depth);
        for &lambda in self.open[depth..].iter().rev() {
            // If it has it already, so have those around it.
            if !self.found.list[lambda].captures.insert(local) {
                break;
            }
            self.captures += 1;
        }
        if self.captures > MOST_CAPTURES {
            let message = format!(
                "the closures up to here capture more than {MOST_CAPTURES} variables in all; \
                 pass one structure instead of so many parameters"
            );
            return Err(Diagnostic::error(span, message));
        }
        Ok(())
    }
}

/// The print primitive that `expr` names, if it does.
pub fn as_print(expr: &Expr) -> Option<Print> {
    match &expr.kind {
        ExprKind::Variable(variable) => match variable.id {
            Meaning::Print(print) => Some(print),
            _ => None,
        },
        _ => None,
    }
}

/// The expressions that `expr` is directly made of.
pub fn children(expr: &Expr) -> Box<dyn Iterator<Item = &Expr> + '_> {
    use ExprKind::*;
    use std::iter::{empty, once};
    match &expr.kind {
        Variable(_) | Constructor(_) | Number(_) | Char(_) | String(_) => Box::new(empty()),
        Lambda { body: only, .. } | Unary { operand: only, .. } => Box::new(once(&**only)),
        Apply { function, arguments } => Box::new(once(&**function).chain(arguments)),
        Let { bindings, body } => Box::new(bindings.iter().map(|b| &b.value).chain([&**body])),
        If { arms, otherwise } => {
            Box::new(arms.iter().flat_map(|arm| [&arm.condition, &arm.body]).chain([&**otherwise]))
        }
        Case { subject, branches } => {
            Box::new(once(&**subject).chain(branches.iter().map(|branch| &branch.body)))
        }
        Operations { first, steps } => {
            Box::new(once(&**first).chain(steps.iter().map(|step| &step.operand)))
        }
    }
}

/// Whether something in `list`, or inside it, may pass `test`. It gives up and says yes after a few
/// nodes, so that asking at every node takes linear time.
pub fn may_contain<'e>(
    list: impl IntoIterator<Item = &'e Expr>,
    test: impl Fn(&Expr) -> bool,
) -> bool {
    const MOST_NODES: usize = 48;
    let mut seen: Vec<&Expr> = list.into_iter().take(MOST_NODES).collect();
    for next in 0..MOST_NODES - 1 {
        match seen.get(next) {
            None => return false,
            Some(expr) if test(expr) => return true,
            Some(&expr) => seen.extend(children(expr).take(MOST_NODES - seen.len())),
        }
    }
    true
}

/// Whether evaluating `list` may make a call, which would overwrite `@res` and the arguments.
pub fn may_call<'e>(list: impl IntoIterator<Item = &'e Expr>) -> bool {
    may_contain(list, |expr| match &expr.kind {
        ExprKind::Apply { function, .. } => !matches!(function.kind, ExprKind::Constructor(_)),
        _ => false,
    })
}
