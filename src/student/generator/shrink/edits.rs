//! The edits. A pass goes through all those of its sort that a program allows, in a fixed order,
//! and makes only the one whose turn it is.

use crate::student::generator::tree::*;

/// Those that remove the most come first.
pub const PASSES: &[fn(&mut Program, &mut Turn)] = &[
    drop_function,
    drop_statements,
    simplify_statement,
    drop_global,
    drop_local,
    inline_function,
    simplify_expr,
];

/// Counts edits down to the one that is to be made.
pub struct Turn {
    /// None once it has been made.
    left: Option<usize>,
}

impl Turn {
    pub fn of(number: usize) -> Turn {
        Turn { left: Some(number) }
    }

    pub fn has_come(&self) -> bool {
        self.left.is_none()
    }

    /// Counts each of `edits`, and gives the one that is to be made if it is among them.
    fn among<I: IntoIterator>(&mut self, edits: impl FnOnce() -> I) -> Option<I::Item> {
        let left = self.left.as_mut()?;
        for edit in edits() {
            if *left == 0 {
                self.left = None;
                return Some(edit);
            }
            *left -= 1;
        }
        None
    }
}

fn print(value: Expr) -> Stmt {
    Stmt::Print(Type::Int, value)
}

/// Each function but `main`, with its place among the items, the last first.
fn definitions(program: &Program) -> Vec<(usize, Function)> {
    let items = program.items.iter().enumerate().rev();
    let function = |(index, item): (usize, &Item)| match item {
        Item::Function(function) => Some((index, function.clone())),
        _ => None,
    };
    items.filter_map(function).collect()
}

/// Replaces the expressions that `fit` with `value`.
fn substitute(function: &mut Function, fits: impl Fn(&Expr) -> bool, value: &Expr) {
    function.each_expr(&mut |expr| {
        let is_replaced = fits(expr);
        if is_replaced {
            *expr = value.clone();
        }
        is_replaced
    });
}

fn is_call_of(name: &str, expr: &Expr) -> bool {
    matches!(expr, Expr::Call(call) if call.name == name)
}

fn is_read_of(name: &str, expr: &Expr) -> bool {
    matches!(expr, Expr::Place(place) if place.name == name)
}

/// The call that a statement makes as a whole, or for the value that it prints or assigns.
fn own_call(statement: &Stmt) -> Option<&Call> {
    match statement {
        Stmt::Call(call) | Stmt::Print(_, Expr::Call(call)) | Stmt::Assign(_, Expr::Call(call)) => {
            Some(call)
        }
        _ => None,
    }
}

/// Removes a function. Its calls vanish, or go straight to a function that it calls.
fn drop_function(program: &mut Program, turn: &mut Turn) {
    let all = definitions(program);
    for (index, function) in &all {
        let mut called = Vec::new();
        function.clone().each_call(&mut |call| called.push(call.name.clone()));
        let heirs = all.iter().map(|it| &it.1).filter(|it| called.contains(&it.name));
        let heirs = heirs.filter(|heir| heir.name != function.name).map(Some);
        let Some(heir) = turn.among(|| [None].into_iter().chain(heirs)) else { continue };

        program.items.remove(*index);
        let call = heir.map(|heir| {
            let arguments = heir.parameters.iter().map(|it| Expr::constant(it.ty)).collect();
            Call { receiver: None, name: heir.name.clone(), arguments }
        });
        let statement = heir.zip(call.clone()).map(|(heir, call)| match heir.result {
            Some(ty) => Stmt::Print(ty, Expr::Call(call)),
            None => Stmt::Call(call),
        });
        program.replace_statements(&mut |old| {
            let is_void = matches!(old, Stmt::Call(_));
            let goes = own_call(old)?.name == function.name && (is_void || heir.is_some());
            goes.then(|| Vec::from_iter(statement.clone()))
        });
        let value = call.map_or(Expr::constant(function.result.unwrap_or(Type::Int)), Expr::Call);
        for caller in program.functions() {
            substitute(caller, |expr| is_call_of(&function.name, expr), &value);
        }
    }
}

/// Removes a whole block, or a half of it, or a quarter, down to one statement.
fn drop_statements(program: &mut Program, turn: &mut Turn) {
    for function in program.functions() {
        function.each_block(&mut |block| {
            let length = block.len();
            let sizes = std::iter::successors(Some(length), |size| Some(size / 2));
            let runs = sizes.take_while(|&size| size > 0).flat_map(|size| {
                (0..length).step_by(size).rev().map(move |start| start..length.min(start + size))
            });
            if let Some(run) = turn.among(|| runs) {
                block.drain(run);
            }
        });
    }
}

fn simplify_statement(program: &mut Program, turn: &mut Turn) {
    program.replace_statements(&mut |statement| turn.among(|| simpler_statements(statement)));
}

fn simpler_statements(statement: &mut Stmt) -> Vec<Vec<Stmt>> {
    let when = |test: &Expr, then: &[Stmt]| vec![Stmt::If(test.clone(), then.to_vec(), Vec::new())];
    let mark = [print(Expr::Int(1))];
    let mut simpler = match &*statement {
        Stmt::If(test, then, otherwise) => vec![
            then.clone(),
            otherwise.clone(),
            when(test, &mark),
            when(test, then),
            when(test, otherwise),
            vec![Stmt::If(test.clone(), mark.to_vec(), otherwise.clone())],
            vec![Stmt::If(test.clone(), then.clone(), mark.to_vec())],
        ],
        Stmt::While(test, body) | Stmt::DoWhile(body, test) => {
            vec![
                body.clone(),
                when(test, &mark),
                when(test, body),
                [&body[..], &when(test, &mark)].concat(),
            ]
        }
        Stmt::Count { counter, from, body, .. } => {
            vec![[&[Stmt::Assign(Place::named(counter), from.clone())], &body[..]].concat()]
        }
        Stmt::Block(_, body) => vec![body.clone()],
        Stmt::Read(ty, place) => vec![vec![Stmt::Assign(place.clone(), Expr::constant(*ty))]],
        other => own_call(other).map(|call| vec![Stmt::Call(call.clone())]).into_iter().collect(),
    };
    // A value that is wrong shows soonest if it is printed, or tested.
    for value in statement.exprs() {
        let operands: Vec<_> = value.operands().into_iter().map(|it| it.clone()).collect();
        for part in [value.clone()].into_iter().chain(operands) {
            simpler.push(when(&part, &mark));
            simpler.extend([Type::Int, Type::Float].map(|ty| vec![Stmt::Print(ty, part.clone())]));
        }
    }
    simpler
}

/// What may stand for `variable`: some values that `functions` give it, and a constant.
fn values_of<'f>(
    variable: &Variable,
    functions: impl IntoIterator<Item = &'f mut Function>,
) -> Vec<Expr> {
    let mut values = Vec::from_iter(variable.initialiser.clone());
    for function in functions {
        function.each_statement(&mut |statement| match statement {
            Stmt::Assign(place, value) if place.name == variable.name => values.push(value.clone()),
            _ => {}
        });
    }
    if values.len() > 2 {
        // The first and the last.
        values.drain(1..values.len() - 1);
    }
    values.push(Expr::constant(variable.ty));
    values
}

/// Removes the declarations of `name` and what is assigned to it, and reads `value` for it.
fn eliminate(function: &mut Function, name: &str, value: &Expr) {
    function.locals.retain(|local| local.name != name);
    function.replace_statements(&mut |statement| match statement {
        Stmt::Assign(place, _) | Stmt::Read(_, place) if place.name == name => Some(Vec::new()),
        Stmt::Block(variables, _) => {
            variables.retain(|variable| variable.name != name);
            None
        }
        _ => None,
    });
    substitute(function, |expr| is_read_of(name, expr), value);
}

fn drop_global(program: &mut Program, turn: &mut Turn) {
    for (index, item) in program.items.clone().iter().enumerate() {
        let Item::Variable(global) = item else { continue };
        let Some(value) = turn.among(|| values_of(global, program.functions())) else { continue };
        program.items.remove(index);
        for function in program.functions() {
            let mut own = function.parameters.iter().chain(&function.locals);
            if own.all(|variable| variable.name != global.name) {
                eliminate(function, &global.name, &value);
            }
        }
    }
}

/// Removes a local, a variable of a block, or a parameter with its arguments.
fn drop_local(program: &mut Program, turn: &mut Turn) {
    let functions: Vec<_> = program.functions().map(|function| function.clone()).collect();
    for (index, mut function) in functions.into_iter().enumerate() {
        let mut variables = [&function.parameters[..], &function.locals].concat();
        function.each_statement(&mut |statement| {
            if let Stmt::Block(own, _) = statement {
                variables.extend(own.clone());
            }
        });
        for (position, variable) in variables.iter().enumerate() {
            let is_parameter = position < function.parameters.len();
            let mut values = values_of(variable, [&mut function]);
            program.each_call(&mut |call| {
                if is_parameter && call.name == function.name {
                    values.extend(call.arguments.get(position).cloned());
                }
            });
            let Some(value) = turn.among(|| values) else { continue };

            if let Some(function) = program.functions().nth(index) {
                function.parameters.retain(|parameter| parameter.name != variable.name);
                eliminate(function, &variable.name, &value);
            }
            program.each_call(&mut |call| {
                if is_parameter && call.name == function.name && position < call.arguments.len() {
                    call.arguments.remove(position);
                }
            });
            return;
        }
    }
}

/// Puts the body of a function in the place of its calls. Its variables become those of `main`,
/// or else globals.
fn inline_function(program: &mut Program, turn: &mut Turn) {
    for (index, Function { name, parameters, locals, mut body, .. }) in definitions(program) {
        let Some(as_globals) = turn.among(|| [false, true]) else { continue };
        program.items.remove(index);
        let result = match body.pop_if(|last| matches!(last, Stmt::Return(_))) {
            Some(Stmt::Return(value)) => value,
            _ => match body.pop_if(|last| matches!(last, Stmt::Assign(to, _) if to.name == name)) {
                Some(Stmt::Assign(_, value)) => Some(value),
                _ => None,
            },
        };
        // Initialisers may read the parameters, so they become assignments, as the arguments do.
        let assign = |to: &Variable, value: &Expr| Stmt::Assign(to.at(Vec::new()), value.clone());
        let firsts = locals.iter().filter_map(|it| Some(assign(it, it.initialiser.as_ref()?)));
        body.splice(0..0, firsts);
        program.replace_statements(&mut |statement| {
            let call = own_call(statement).filter(|call| call.name == name)?;
            let passed =
                parameters.iter().zip(&call.arguments).map(|(to, value)| assign(to, value));
            let mut inlined: Vec<_> = passed.chain(body.clone()).collect();
            if let (Stmt::Print(_, value) | Stmt::Assign(_, value), Some(result)) =
                (&mut *statement, &result)
            {
                *value = result.clone();
                inlined.push(statement.clone());
            }
            Some(inlined)
        });
        if let Some(result) = &result {
            for caller in program.functions() {
                substitute(caller, |expr| is_call_of(&name, expr), result);
            }
        }

        let mut initialises =
            locals.iter().chain(&program.main.locals).any(|it| it.initialiser.is_some());
        initialises |=
            matches!(program.items.first(), Some(Item::Variable(it)) if it.initialiser.is_some());
        let variables = parameters.into_iter().chain(locals).map(|variable| {
            let initialiser = initialises.then(|| Expr::constant(variable.ty));
            Variable { initialiser, by_reference: false, ..variable }
        });
        if as_globals {
            program.items.splice(0..0, variables.map(Item::Variable));
        } else {
            program.main.locals.extend(variables);
        }
    }
}

fn simplify_expr(program: &mut Program, turn: &mut Turn) {
    let mut visit = |expr: &mut Expr| {
        if let Some(simpler) = turn.among(|| simpler_exprs(expr)) {
            *expr = simpler;
        }
        turn.has_come()
    };
    program.each_expr(&mut visit);
    for item in &mut program.items {
        if let Item::Variable(Variable { initialiser: Some(value), .. }) = item {
            visit(value);
        }
    }
}

fn simpler_exprs(expr: &mut Expr) -> Vec<Expr> {
    let mut simpler = vec![Expr::Int(1), Expr::Int(0), Expr::Int(2)];
    if !matches!(expr, Expr::Int(_)) {
        simpler.extend([Type::Float, Type::Bool, Type::Char, Type::String].map(Expr::constant));
        simpler.push(Expr::Bool(false));
    }
    simpler.extend(expr.operands().into_iter().map(|operand| operand.clone()));
    // Two operands that must stay equal can only change together.
    if let Expr::Binary(_, op, _) = expr {
        for (left, right) in [(1, 1), (0, 1), (1, 0)] {
            simpler.push(Expr::Int(left).with(*op, Expr::Int(right)));
        }
    }
    simpler
}
