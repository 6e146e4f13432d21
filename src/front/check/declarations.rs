//! Declaring variables and functions.

use quadrille_vm::{Span, Value};

use super::scopes::Binding;
use super::{Checker, Meaning, SemanticError, Space};
use crate::front::kit::quote;
use crate::front::syntax::{self, Name, TypeName};
use crate::text::Diagnostic;
use crate::tree::*;

/// Without a limit, a short text of large classes and many objects would fill the memory.
const MOST_ATTRIBUTE_COPIES: usize = 1_000_000;

impl Checker<'_> {
    /// Whether the subclass, method or object `name` may have its own list of the attributes of `class`.
    pub fn copy_attributes(&mut self, class: ClassId, name: &Name) -> bool {
        let had_room = self.attribute_copies <= MOST_ATTRIBUTE_COPIES;
        self.attribute_copies += self.names.symbols[class].attributes.len();
        let has_room = self.attribute_copies <= MOST_ATTRIBUTE_COPIES;
        if had_room && !has_room {
            let message = format!(
                "the objects, subclasses and methods up to here pass the limit of \
                 {MOST_ATTRIBUTE_COPIES} attributes in all"
            );
            self.report(Diagnostic::error(name.span, message).help("an array counts as one"));
        }
        has_room
    }

    /// The binding of `name` in the innermost scope, if this text made it.
    pub fn declared_here(&self, space: Space, name: &str) -> Option<Binding> {
        let scopes = &self.names.scopes;
        scopes
            .get(space, name)
            .filter(|b| b.depth == scopes.depth() && b.index >= self.first_binding)
    }

    /// The earlier declaration that forbids declaring `name` in `space`.
    fn rival(&self, space: Space, name: &str) -> Option<Binding> {
        match space {
            Space::Attributes(class) => self.names.member(class, Space::Attributes, name),
            Space::Methods(_) => self.declared_here(space, name),
            _ if !self.is_whole && self.names.scopes.depth() == 0 => None,
            Space::Classes => self.declared_here(space, name),
            _ if self.rules.functions_share_names => self.declared_here(space, name),
            Space::Values | Space::Functions => self
                .declared_here(Space::Values, name)
                .or_else(|| self.declared_here(Space::Functions, name)),
        }
    }

    /// Gives `name` its meaning in the innermost scope, where it must be new.
    pub fn declare(&mut self, space: Space, name: &Name, mut meaning: Meaning) {
        let mut span = name.span;
        if let Some(first) = self.rival(space, &name.text) {
            let error = self.error(span, SemanticError::Redeclared { name: &name.text });
            self.report(error.label("declared again here").also(first.span, "first declared here"));
            if let Meaning::Variable(id) = meaning {
                self.note_error(id);
            }
            if self.rules.error_policy.first_declaration_stands {
                return;
            }
            span = first.span;
            // Later uses may mean either.
            if !self.names.are_alike(first.meaning, meaning) {
                meaning = Meaning::Unknown;
            }
        }
        self.names.scopes.bind(space, &name.text, span, meaning);
    }

    /// A variable outside all functions and blocks.
    pub fn global(&mut self, variable: &syntax::Variable) {
        if let Some((id, initialiser)) = self.initialised(variable) {
            self.unit.declarations.push(Declaration::Global(id));
            self.unit.body.extend(initialiser);
        }
    }

    /// A variable of a block.
    pub(super) fn local(&mut self, variable: &syntax::Variable, out: &mut Vec<Stmt>) -> Option<()> {
        let (id, initialiser) = self.initialised(variable)?;
        let span = variable.span;
        out.push(Stmt { kind: StmtKind::Declare(id), span });
        match (initialiser, &self.names.symbols[id].ty) {
            (None, &VarType::Scalar(ty))
                if self.rules.blocks_are_scopes && !self.rules.tracks_effects =>
            {
                let value = Expr::new(ExprKind::Literal(Value::from_bits(ty, 0)), ty, span);
                let place = Place { variable: id, attribute: None, indices: Vec::new(), span };
                out.push(Stmt { kind: StmtKind::Assign { place, value }, span });
            }
            (initialiser, _) => out.extend(initialiser),
        }
        Some(())
    }

    /// Declares `variable`, after its initialiser, and gives the assignment of that.
    fn initialised(&mut self, variable: &syntax::Variable) -> Option<(VarId, Option<Stmt>)> {
        self.unknown.clear();
        let value = variable.value.as_ref().and_then(|value| self.operand(value));
        let id = self.variable(variable, self.home())?;
        if variable.value.is_some() {
            self.note_write(id);
        }
        let (Some(value), &TypeName::Simple(ty)) = (value, &variable.ty) else {
            return Some((id, None));
        };
        let name = &variable.name;
        let place = Place { variable: id, attribute: None, indices: Vec::new(), span: name.span };
        let kind = self.assignment(name, place, ty, value);
        Some((id, kind.map(|kind| Stmt { kind, span: variable.span })))
    }

    /// What a variable that is declared at this point belongs to.
    pub(super) fn home(&self) -> Home {
        self.function.map_or(Home::Global, Home::Local)
    }

    /// Declares `variable`, without looking at its initialiser.
    pub fn variable(&mut self, variable: &syntax::Variable, home: Home) -> Option<VarId> {
        let name = &variable.name;
        // Until its initialiser has run, the name still means what it meant outside.
        let scope = self.scope_end.map(|end| Span { start: variable.span.end.min(end.end), ..end });
        let ty = self.variable_type(variable);
        if let Some(VarType::Object(class)) = ty {
            self.copy_attributes(class, name);
        }
        let id = ty.map(|ty| self.add_variable(name, ty, home, scope));
        let space = match home {
            Home::Attribute(class) => Space::Attributes(class),
            _ => Space::Values,
        };
        self.declare(space, name, id.map_or(Meaning::Unknown, Meaning::Variable));
        id
    }

    pub(super) fn add_variable(
        &mut self,
        name: &Name,
        ty: VarType,
        home: Home,
        scope: Option<Span>,
    ) -> VarId {
        let rows = &mut self.names.symbols.variables;
        rows.push(VarSymbol {
            name: name.text.clone(),
            ty,
            home,
            span: name.span,
            scope,
            level: self.names.scopes.depth(),
            by_reference: false,
            is_address_taken: false,
            notes: Vec::new(),
        });
        VarId(rows.len() - 1)
    }

    fn variable_type(&mut self, variable: &syntax::Variable) -> Option<VarType> {
        let syntax::Variable { name, sizes, .. } = variable;
        match &variable.ty {
            TypeName::Simple(ty) if sizes.is_empty() => Some(VarType::Scalar(*ty)),
            TypeName::Simple(ty) => {
                if let Some(&(size, span)) = sizes.iter().find(|&&(size, _)| size < 1) {
                    let array = quote(&name.text);
                    let message = format!("the size of {array} must be at least 1, not {size}");
                    self.report(self.in_declaration(name, span, message));
                }
                Some(VarType::Array(
                    *ty,
                    sizes.iter().map(|(size, _)| size.unsigned_abs()).collect(),
                ))
            }
            TypeName::Class(class) if sizes.is_empty() => {
                self.class_named(class, name).map(VarType::Object)
            }
            TypeName::Class(_) => {
                let message = format!("{} cannot be an array of objects", quote(&name.text));
                self.fail(
                    Diagnostic::error(name.span, message).help("declare each object on its own"),
                )
            }
        }
    }

    /// A function, or a method of `class`. The body of an extern is left empty.
    pub fn function(
        &mut self,
        function: &syntax::Function,
        class: Option<ClassId>,
    ) -> FunctionBody {
        let id = self.header(function, class);
        let end = function.body.as_ref().map_or(function.span, |body| body.end);
        (self.function, self.has_return) = (Some(id), false);
        let body = self.scoped(end, |checker| {
            let rows = checker.names.symbols[id].parameters.clone();
            for (parameter, row) in function.parameters.iter().zip(rows) {
                checker.declare(Space::Values, &parameter.name, Meaning::Variable(row));
            }
            let Some(body) = &function.body else { return Vec::new() };
            let statements = if checker.rules.body_hides_parameters {
                checker.block(body)
            } else {
                checker.statements(body)
            };
            if function.result.is_some() {
                checker.require_result(&function.name, body);
            }
            statements
        });
        self.function = None;
        FunctionBody { function: id, body, end }
    }

    /// Declares a function before its body is read, so that it can call itself.
    fn header(&mut self, function: &syntax::Function, class: Option<ClassId>) -> FuncId {
        let (id, name) = (FuncId(self.names.symbols.functions.len()), &function.name);
        let parameter = |parameter: &syntax::Variable| {
            let ty = self.variable_type(parameter)?;
            let variable = self.add_variable(&parameter.name, ty, Home::Local(id), None);
            let row = &mut self.names.symbols.variables[variable.0];
            // Its scope has not been opened yet.
            (row.level, row.by_reference) = (row.level + 1, parameter.by_reference);
            self.note_write(variable);
            Some(variable)
        };
        let parameters = function.parameters.iter().filter_map(parameter).collect();
        self.names.symbols.functions.push(FuncSymbol {
            name: name.text.clone(),
            class,
            parameters,
            result: function.result,
            is_extern: function.body.is_none(),
            replaces: None,
            span: name.span,
        });
        let space = class.map_or(self.function_space(), Space::Methods);
        if let Some(earlier) = self.names.scopes.get(space, &name.text)
            && let Meaning::Function(replaced) = earlier.meaning
            && self.names.are_alike(earlier.meaning, Meaning::Function(id))
        {
            self.names.symbols.functions[id.0].replaces = Some(replaced);
        }
        self.declare(space, name, Meaning::Function(id));
        id
    }
}
