//! Finds the constructs that a program uses. It reads the given files, to learn what a student's
//! compiler takes, and then each generated program, to hold it to that.

use std::collections::HashSet;

use quadrille_vm::{BinaryOp, FileId, Format, Span, Type, Value};

use super::Language;
use super::examples::Examples;
use super::features::{Construct, Construct::*, Features};
use crate::Lang;
use crate::driver::on_deep_stack;
use crate::front::{Frontend, Goal};
use crate::tree::*;

/// What is known of a program that we accept.
pub struct Census {
    pub features: Features,
    pub tokens: Examples,
    /// The declarations that give a variable no value, and whose quads set it to zero.
    pub defaults: Vec<Span>,
}

impl Census {
    /// None if `text` has an error.
    pub fn of(language: &Language, lang: Lang, text: &str) -> Option<Census> {
        let (mut features, defaults) = on_deep_stack(|| {
            let mut frontend = Frontend::new(lang.source()?)?;
            let syntax_tree = frontend.lex(FileId::default(), text, Goal::Program).parse();
            let (unit, warnings) = frontend.check(syntax_tree).into_result().ok()?;
            let mut walk = Walk { symbols: frontend.symbols(), found: Found::default() };
            walk.unit(&unit, language);
            walk.note_if(!warnings.is_empty(), Warnings);
            Some((walk.found.features, walk.found.defaults))
        })?;
        let tokens = Examples::of(lang, text);
        for &(construct, pattern) in language.signs {
            if tokens.show(pattern) {
                features.add(&[construct]);
            }
        }
        Some(Census { features, tokens, defaults })
    }
}

struct Walk<'s> {
    symbols: &'s Symbols,
    found: Found<'s>,
}

#[derive(Default)]
struct Found<'s> {
    features: Features,
    defaults: Vec<Span>,
    globals: HashSet<&'s str>,
    /// The functions that read, print, or assign to what is not their own.
    impure: HashSet<FuncId>,
    /// How many operations so far may fail or have an effect.
    hazards: usize,
    body: Body<'s>,
}

/// The function being walked.
#[derive(Default)]
struct Body<'s> {
    /// None for the code outside functions.
    function: Option<FuncId>,
    is_main: bool,
    names: HashSet<&'s str>,
    /// How many statements lie round this one.
    nesting: usize,
    assigns_result: bool,
}

/// Where a statement or an expression stands.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// Nothing else in the function runs after this statement; or nothing else in the statement is
    /// evaluated beside this expression.
    Alone,
    Amid,
}

impl Position {
    fn only_if(self, holds: bool) -> Position {
        if holds { self } else { Position::Amid }
    }
}

impl<'s> Walk<'s> {
    fn note(&mut self, construct: Construct) {
        self.found.features.add(&[construct]);
    }

    fn note_if(&mut self, holds: bool, construct: Construct) {
        if holds {
            self.note(construct);
        }
    }

    fn note_effect(&mut self) {
        self.found.impure.extend(self.found.body.function);
    }

    fn unit(&mut self, unit: &Unit, language: &Language) {
        let has_globals = language.constructs.contains(&Globals);
        for declaration in &unit.declarations {
            match declaration {
                &Declaration::Global(id) => {
                    self.variable(id, if has_globals { Globals } else { MainVariables });
                    self.found.globals.insert(&self.symbols[id].name);
                }
                Declaration::Function(code) if self.symbols[code.function].is_extern => {
                    self.built_in(code)
                }
                // The first walk tells whether the function's calls of itself have an effect.
                Declaration::Function(code) => {
                    let is_main =
                        language.main_is_a_function && self.symbols[code.function].name == "main";
                    self.function(code, is_main);
                    self.function(code, is_main);
                }
            }
        }
        self.note_if(self.found.globals.is_empty() && has_globals, NoGlobals);
        self.note_if(!self.symbols.classes.is_empty(), Classes);
        self.found.body = Body { is_main: true, ..Body::default() };
        let mut body = &unit.body[..];
        // The front end has added the call of `main`.
        if let (true, [initialisers @ .., call]) = (language.main_is_a_function, body) {
            self.note_if(matches!(call.kind, StmtKind::Write { .. }), ShownResult);
            body = initialisers;
        }
        self.block(body, Position::Alone);
    }

    /// What an extern does is told by the statements that stand in for it.
    fn built_in(&mut self, code: &FunctionBody) {
        self.found.impure.insert(code.function);
        let row = &self.symbols[code.function];
        for statement in &code.body {
            match (&statement.kind, &row.parameters[..], row.result) {
                (StmtKind::Write { format: Format::Line, .. }, &[only], _) => {
                    self.note(Print(self.type_of(only)))
                }
                (StmtKind::Read(_), [], Some(ty)) => self.note(Read(ty)),
                _ => {}
            }
        }
    }

    fn function(&mut self, code: &FunctionBody, is_main: bool) {
        let row = &self.symbols[code.function];
        self.found.body = Body { function: Some(code.function), is_main, ..Body::default() };
        if is_main {
            self.note_if(row.result == Some(Type::Int), IntMain);
        } else {
            self.note(row.result.map_or(Procedures, Returns));
        }
        for &parameter in &row.parameters {
            self.variable(parameter, Parameters);
        }
        self.note_if(row.parameters.len() > 6, ManyParameters);
        match &code.body[..] {
            // The front end has declared the result, and added its `return`.
            [Stmt { kind: StmtKind::Declare(id), .. }, body @ .., _] if self.is_result(*id) => {
                self.block(body, Position::Amid);
                self.note(if self.found.body.assigns_result {
                    ResultByName
                } else {
                    MissingReturn
                });
            }
            body => {
                self.block(body, Position::Alone);
                let returns = body.last().is_some_and(is_return);
                self.note_if(row.result.is_some() && !returns, MissingReturn);
            }
        }
    }

    fn is_result(&self, id: VarId) -> bool {
        self.found.body.function.is_some_and(|f| self.symbols[f].span == self.symbols[id].span)
    }

    fn type_of(&self, id: VarId) -> Type {
        match self.symbols[id].ty {
            VarType::Scalar(ty) | VarType::Array(ty, _) => ty,
            VarType::Object(_) => Type::Int,
        }
    }

    fn variable(&mut self, id: VarId, sort: Construct) {
        let row = &self.symbols[id];
        self.note(sort);
        self.note(Variables(self.type_of(id)));
        self.note_if(row.by_reference, References);
        self.note_if(self.found.globals.contains(&*row.name), Hiding);
        if let VarType::Array(_, sizes) = &row.ty {
            self.note(if sizes.len() == 1 { Vectors } else { Matrices });
        }
        self.found.body.names.insert(&row.name);
    }

    fn block(&mut self, body: &[Stmt], position: Position) {
        for (index, statement) in body.iter().enumerate() {
            let is_last = index + 1 == body.len();
            self.note_if(is_return(statement) && !is_last, DeadCode);
            self.statement(statement, position.only_if(is_last));
        }
    }

    fn inner_block(&mut self, body: &[Stmt], position: Position) {
        self.found.body.nesting += 1;
        self.block(body, position);
        self.found.body.nesting -= 1;
    }

    fn statement(&mut self, statement: &Stmt, position: Position) {
        match &statement.kind {
            &StmtKind::Declare(id) => match self.found.body {
                Body { nesting: 1.., .. } => self.variable(id, BlockVariables),
                Body { is_main: true, .. } => self.variable(id, MainVariables),
                _ => self.variable(id, Locals),
            },
            StmtKind::Assign { value, .. } if value.span == statement.span => {
                self.found.defaults.push(statement.span);
            }
            StmtKind::Assign { place, value } => {
                let ty = self.target(place);
                self.stored(value, ty, Position::Alone.only_if(place.indices.is_empty()));
            }
            StmtKind::Read(place) => {
                let ty = self.target(place);
                self.note(Read(ty));
                self.note_effect();
            }
            StmtKind::Write { value, .. } => {
                self.expr(value, Position::Alone);
                self.note(Print(value.ty));
                self.note_effect();
            }
            StmtKind::WriteText { .. } => {
                self.note(Literal(Type::String));
                self.note_effect();
            }
            StmtKind::Call(call) => {
                let row = &self.symbols[call.function];
                self.note_if(row.result.is_some() && !row.is_extern, DroppedResult);
                self.call(call, Position::Alone);
            }
            StmtKind::Return(value) => {
                self.note(if value.is_some() { Return } else { BareReturn });
                self.note_if(position == Position::Amid, EarlyReturn);
                let result = self.found.body.function.and_then(|f| self.symbols[f].result);
                if let Some(value) = value {
                    self.stored(value, result.unwrap_or(value.ty), Position::Alone);
                }
            }
            StmtKind::If { arms, otherwise, .. } => {
                self.note(If);
                self.note_if(arms.len() > 1 || otherwise.is_some(), Else);
                for arm in arms {
                    self.expr(&arm.condition, Position::Alone);
                    self.inner_block(&arm.then, position);
                }
                self.inner_block(otherwise.as_deref().unwrap_or_default(), position);
            }
            StmtKind::While { condition, body, .. } | StmtKind::DoWhile { body, condition } => {
                let tests_first = matches!(statement.kind, StmtKind::While { .. });
                self.note(if tests_first { While } else { DoWhile });
                self.expr(condition, Position::Alone);
                self.inner_block(body, Position::Amid);
            }
            StmtKind::For { counter, from, limit, body, .. } => {
                let (name, found) = (&*self.symbols[*counter].name, &self.found);
                let is_declared = found.globals.contains(name) || found.body.names.contains(name);
                self.note(Count);
                self.note_if(!is_declared, UndeclaredCounter);
                self.expr(from, Position::Amid);
                self.expr(limit, Position::Amid);
                self.inner_block(body, Position::Amid);
            }
            StmtKind::Discard(value) => self.expr(value, Position::Alone),
            StmtKind::Fail { .. } => {}
        }
    }

    /// A cell that is written; gives its type.
    fn target(&mut self, place: &Place) -> Type {
        let row = &self.symbols[place.variable];
        if row.by_reference || !matches!(row.home, Home::Local(_)) {
            self.note_effect();
        }
        self.found.body.assigns_result |= self.is_result(place.variable);
        self.indices(place);
        self.type_of(place.attribute.unwrap_or(place.variable))
    }

    fn indices(&mut self, place: &Place) {
        for index in &place.indices {
            self.expr(index, Position::Amid);
        }
    }

    /// A value for a cell of type `wanted`.
    fn stored(&mut self, value: &Expr, wanted: Type, position: Position) {
        self.note_if(value.ty != wanted, Conversion(value.ty, wanted));
        self.expr(value, position);
    }

    fn call(&mut self, call: &Call, position: Position) {
        if self.found.impure.contains(&call.function) {
            self.note_effect();
            self.note_if(position == Position::Amid, OrderOfEffects);
            self.found.hazards += 1;
        }
        let position = position.only_if(call.arguments.len() == 1);
        for (argument, &id) in call.arguments.iter().zip(&self.symbols[call.function].parameters) {
            self.stored(argument, self.type_of(id), position);
        }
    }

    fn operand(&mut self, operand: &Expr) {
        self.note_if(operand.parentheses > 0, Parentheses);
        self.expr(operand, Position::Amid);
    }

    fn expr(&mut self, expr: &Expr, position: Position) {
        match &expr.kind {
            ExprKind::Literal(value) => {
                self.note(Literal(expr.ty));
                // In FerLu the sign is part of the constant.
                let is_negative = matches!(value, Value::Int(..0) | Value::Float(..0.0));
                self.note_if(is_negative, NegativeConstant);
            }
            ExprKind::Text(_) => self.note(Literal(Type::String)),
            ExprKind::Place(place) => self.indices(place),
            ExprKind::Call(call) => {
                self.note_if(!self.symbols[call.function].is_extern, CallAsValue);
                self.call(call, position);
            }
            ExprKind::Negate(operand) => {
                self.note(match (&operand.kind, operand.parentheses) {
                    (ExprKind::Literal(_), 0) => NegativeConstant,
                    (ExprKind::Place(_), 0) => NegatedVariable,
                    _ => NegatedExpression,
                });
                self.operand(operand);
            }
            ExprKind::Not(operand) => {
                self.note(Not);
                self.operand(operand);
            }
            ExprKind::Chain(first, links) => {
                self.operand(first);
                let mut left = first.ty;
                for link in links {
                    self.link(left, link);
                    left = link.ty;
                }
            }
        }
    }

    fn link(&mut self, left: Type, link: &Link) {
        // The front end writes an int condition as a comparison with a 0 that is not in the text.
        if link.span == link.right.span {
            return self.note(IntCondition);
        }
        self.note(Operator(link.op));
        self.note_if(left != link.right.ty, MixedOperands);
        self.note_if(left == Type::Bool && link.op.is_comparison(), BoolEquality);
        self.note_if(link.op == BinaryOp::Div && link.ty == Type::Int, IntDivision);
        if matches!(link.op, BinaryOp::Div | BinaryOp::Rem) {
            match link.right.kind {
                ExprKind::Literal(divisor) => self.note_if(divisor.bits() == 0, ZeroDivisor),
                _ => self.found.hazards += 1,
            }
        }
        let hazards = self.found.hazards;
        self.operand(&link.right);
        self.note_if(link.short_circuit && self.found.hazards > hazards, ShortCircuit);
    }
}

fn is_return(statement: &Stmt) -> bool {
    matches!(statement.kind, StmtKind::Return(_))
}
