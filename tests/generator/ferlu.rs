//! FerLu.

use quadrille::Lang;

use super::printer::{binary, braces, commas, lines, symbol};
use super::tree::*;
use super::{Features, Language};

pub const LANGUAGE: Language = Language {
    lang: Lang::FerLu,
    features: Features {
        types: &[Type::Int, Type::Float, Type::Float, Type::Char],
        conversions: &[(Type::Int, Type::Float)],
        arrays: true,
        classes: true,
        globals: true,
        loops: true,
        counted_loops: true,
        connectives: true,
        input: true,
        missing_return: true,
        ..Features::NONE
    },
    print: |tree, _| program(tree),
};

fn program(Program { items, main }: &Program) -> String {
    // `principal` has no variables of its own, so they are the last globals.
    let (items, last) = (lines(items, item), locals(main));
    format!("programa random;\n{items}{last}principal() {}\n", block(&main.body))
}

fn item(item: &Item) -> String {
    match item {
        Item::Variable(global) => format!("variables {}", variable(global)),
        Item::Object(global) => format!("variables {}", object(global)),
        Item::Function(defined) => function(defined),
        Item::Class(Class { name, parent, attributes, methods }) => {
            let parent = parent.as_ref().map_or(String::new(), |name| format!(" hereda {name}"));
            let (attributes, methods) = (lines(attributes, variable), lines(methods, function));
            let members = braces(&format!("atributos\n{attributes}metodos\n{methods}"));
            format!("clase {name}{parent}; {members};")
        }
    }
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Int => "int",
        Type::Float => "float",
        Type::Char => "char",
        Type::Bool | Type::String => unreachable!("not among FerLu's types"),
    }
}

fn brackets<T>(items: &[T], print: impl Fn(&T) -> String) -> String {
    if items.is_empty() { String::new() } else { format!("[{}]", commas(items, print)) }
}

fn variable(Variable { name, ty, sizes, .. }: &Variable) -> String {
    format!("{} : {name}{};", type_name(*ty), brackets(sizes, i32::to_string))
}

fn object(Object { name, class }: &Object) -> String {
    format!("{class} : {name};")
}

fn locals(function: &Function) -> String {
    let declared = lines(&function.locals, variable) + &lines(&function.objects, object);
    if declared.is_empty() { declared } else { format!("variables\n{declared}") }
}

fn function(function: &Function) -> String {
    format!(
        "funcion {} {}({});\n{}{}",
        function.result.map_or("void", type_name),
        function.name,
        commas(&function.parameters, |p| format!("{} : {}", type_name(p.ty), p.name)),
        locals(function),
        block(&function.body)
    )
}

fn block(body: &[Stmt]) -> String {
    braces(&lines(body, statement))
}

fn statement(statement: &Stmt) -> String {
    match statement {
        Stmt::Assign(target, value) => format!("{} = {};", place(target), expr(value)),
        Stmt::Call(made) => format!("{};", call(made)),
        Stmt::Read(_, target) => format!("lee({});", place(target)),
        Stmt::Print(_, value) => format!("escribe({});", expr(value)),
        Stmt::Return(Some(value)) => format!("regresa({});", expr(value)),
        Stmt::If(test, then, otherwise) if otherwise.is_empty() => {
            format!("si ({}) entonces {}", expr(test), block(then))
        }
        Stmt::If(test, then, otherwise) => {
            format!("si ({}) entonces {} sino {}", expr(test), block(then), block(otherwise))
        }
        Stmt::While(test, body) => format!("mientras ({}) hacer {}", expr(test), block(body)),
        Stmt::Count { counter, from, to, body } => {
            format!("desde {counter} = {} hasta {} hacer {}", expr(from), expr(to), block(body))
        }
        Stmt::Return(None) | Stmt::DoWhile(..) | Stmt::Block(..) => {
            unreachable!("not among FerLu's features")
        }
    }
}

fn place(Place { object, name, indices }: &Place) -> String {
    let object = object.as_ref().map_or(String::new(), |object| format!("{object}."));
    format!("{object}{name}{}", brackets(indices, expr))
}

fn call(Call { receiver, name, arguments }: &Call) -> String {
    let receiver = receiver.as_ref().map_or(String::new(), |object| format!("{object}->"));
    format!("{receiver}{name}({})", commas(arguments, expr))
}

fn expr(value: &Expr) -> String {
    match value {
        Expr::Int(n) => n.to_string(),
        Expr::Float(text) => text.to_string(),
        Expr::Char(letter) => format!("'{letter}'"),
        Expr::Place(cell) => place(cell),
        Expr::Call(made) => call(made),
        Expr::Negate(operand) => format!("(- {})", expr(operand)),
        Expr::Binary(left, op, right) => {
            let symbol = match op {
                Op::Unequal => "<>",
                Op::And => "&",
                Op::Or => "|",
                _ => symbol(*op),
            };
            binary(&expr(left), symbol, &expr(right))
        }
        Expr::Bool(_) | Expr::String(_) | Expr::Read(_) | Expr::Not(_) => {
            unreachable!("not among FerLu's features")
        }
    }
}
