//! Functions, and calls of them.

use quadrille_vm::view::translation::{Action, Bracket, TableEntry};
use quadrille_vm::{Addr, Function, FunctionId, Kind, Operand, Quad, Role, Shape, Type, Variable};

use super::Generator;
use crate::tree::{Call, Expr, FuncId, FunctionBody};

impl Generator<'_> {
    /// ```text
    /// <body>   ENDFUNC
    /// ```
    pub(super) fn function(&mut self, function: &FunctionBody) {
        let id = self.header(function.function);
        self.out.program.function_mut(id).entry = self.out.program.next_quad();
        self.out.function = id;
        // The student wrote none of an extern's stand-in, so all of that is one action.
        let is_extern = self.symbols[function.function].is_extern;
        let recorder = self.recorder.take_if(|_| is_extern);
        self.block(&function.body);
        self.start_statement();
        self.out.emit(Quad::EndFunc, function.end);
        self.recorder = self.recorder.take().or(recorder);
        self.enter(TableEntry::Counts(id));
        self.did(if is_extern { Action::Extern } else { Action::EndFunction }, function.end);
        self.out.function = FunctionId::TOP;
    }

    /// A function's row in the directory. The first to ask for it makes it, with cells for the
    /// parameters and the result.
    fn header(&mut self, id: FuncId) -> FunctionId {
        if let Some(known) = self.addresses.function(id) {
            return known;
        }
        let symbol = &self.symbols[id];
        let name = match symbol.class {
            Some(class) => format!("{}->{}", self.symbols[class].name, symbol.name),
            None => symbol.name.clone(),
        };
        let function = self.out.program.add_function(Function::new(&name, symbol.span));
        self.addresses.set_function(id, function);
        self.enter(TableEntry::Function(function));
        self.did(Action::Function, symbol.span);
        if let Some(class) = symbol.class {
            self.open_receiver(function, class);
        }
        for &parameter in &symbol.parameters {
            self.declare_in(function, parameter, Role::Parameter);
        }
        let parameters =
            symbol.parameters.iter().map(|&parameter| self.address(parameter, None)).collect();

        let result = match symbol.replaces.and_then(|old| self.addresses.function(old)) {
            // Its callers already look for the result in the old function's cell.
            Some(old) => {
                self.out.program.replace_function(old, function);
                self.out.program.function(old).result
            }
            None => symbol.result.map(|ty| {
                let cell = self.out.take(FunctionId::TOP, Kind::Variable, ty, 1, symbol.span);
                let mut variable = Variable::new(name, Shape::Scalar(cell), symbol.span);
                variable.role = Role::Result;
                self.add_variable(FunctionId::TOP, variable);
                cell
            }),
        };
        let row = self.out.program.function_mut(function);
        (row.parameters, row.result, row.is_extern) = (parameters, result, symbol.is_extern);
        function
    }

    /// Gives the cell in which the result arrives, if there is one.
    ///
    /// ```text
    /// ERA f   THIS (for a method)   <e0> PARAMETER e0,param0   <e1> PARAMETER e1,param1   GOSUB f
    /// ```
    pub(super) fn call(&mut self, call: &Call) -> Option<Addr> {
        let function = self.header(call.function);
        self.out.emit(Quad::Era { function }, call.span);
        if self.symbols[call.function].class.is_some() {
            let bases = call.object.map_or_else(|| self.own_bases(), |object| self.bases(object));
            self.out.emit(Quad::This { bases }, call.span);
        }
        self.did(Action::Era, call.span);
        self.bracketed(Bracket::Arguments, call.span, |this| this.arguments(function, call));
        self.out.emit(Quad::Gosub { function }, call.span);
        self.did(Action::Gosub, call.span);
        self.out.program.function(function).result
    }

    fn arguments(&mut self, function: FunctionId, call: &Call) {
        let mut arguments: Vec<_> = call.arguments.iter().enumerate().collect();
        if self.order.last_argument_first {
            arguments.reverse();
        }
        for (number, argument) in arguments {
            let cell = self.out.program.function(function).parameters[number];
            let value = self.argument(argument, cell.ty());
            self.out.emit(Quad::Parameter { value, number: number as u32, cell }, argument.span);
            self.did(Action::Parameter, argument.span);
        }
    }

    /// What is passed for a parameter whose cell has type `ty`.
    fn argument(&mut self, argument: &Expr, ty: Type) -> Operand {
        match (self.value(argument), ty) {
            (Operand::Cell(variable), Type::Reference) => Operand::Address(variable),
            // A reference is passed on as it is.
            (Operand::Through { cell, .. }, Type::Reference) => cell.into(),
            (value, _) if value.ty() == ty => value,
            (value, _) => self.copy(value, ty, argument.span),
        }
    }
}
