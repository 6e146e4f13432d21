//! From a program to the lines of a `.cmm` file.

use quadrille_vm::{
    Field, FunctionId, MemoryMap, Notation, Operand, Partition, Program, QuadId, Segment, Type,
    Value,
};

use super::{MAIN, counted};
use crate::text::Diagnostic;

/// FerLu's last opcode.
const LAST_OPCODE: u8 = 24;

/// The object file of a FerLu program on the classic map. What the file cannot hold is an error.
pub fn write(program: &Program) -> Result<String, Diagnostic> {
    check_map(program)?;
    let mut lines = Vec::new();
    for (id, function) in program.functions().skip(1) {
        lines.push(directory_line(program, id, &function.name, function.entry));
    }
    lines.push(directory_line(program, FunctionId::TOP, &program.name, QuadId(0)));
    lines.push("%%".to_owned());
    for partition in Partition::of(Segment::Constant) {
        let cells = (0..).map(|index| partition.at(index));
        lines.extend(cells.map_while(|addr| {
            Some(format!("{}, {}", constant(program.constant(addr)?), program.map.number(addr)))
        }));
    }
    lines.push("%%".to_owned());
    for id in program.quad_ids() {
        lines.push(quad_line(program, id)?);
    }
    Ok(lines.join("\n") + "\n")
}

fn check_map(program: &Program) -> Result<(), Diagnostic> {
    let (classic, usage) = (MemoryMap::classic(), program.usage());
    let in_ferlu = |partition: Partition| {
        !matches!(partition.ty(), Type::Bool | Type::String)
            || partition.kind() == quadrille_vm::Kind::Temporary
    };
    let misfit = Partition::all()
        .find(|&p| usage[p] > 0 && (!in_ferlu(p) || program.map.range(p) != classic.range(p)));
    misfit.map_or(Ok(()), |partition| {
        let message =
            format!("a .cmm file has FerLu's map, where these {partition} cells have no place");
        Err(Diagnostic::error(program.function(FunctionId::TOP).span, message))
    })
}

fn directory_line(program: &Program, id: FunctionId, name: &str, entry: QuadId) -> String {
    let segment = if id == FunctionId::TOP { Segment::Global } else { Segment::Local };
    let counts = counted(segment).map(|partition| program.cell_count(id, partition).to_string());
    format!("{name}, {entry}, {}", counts.join(", "))
}

fn quad_line(program: &Program, id: QuadId) -> Result<String, Diagnostic> {
    let (quad, origin) = (program.quad(id), program.origin(id));
    let refuse =
        |what: &str| Diagnostic::error(origin.span, format!("a .cmm file cannot hold {what}"));
    let (opcode, operator) = quad.operator();
    if opcode > LAST_OPCODE {
        return Err(refuse(&format!("the operator `{operator}`")));
    }
    let mut words = vec![opcode.to_string()];
    for field in program.fields(quad) {
        words.push(match field {
            Field::Empty if id == QuadId(0) && words.len() == 1 => MAIN.to_owned(),
            Field::Empty => "-".to_owned(),
            Field::Function(function) => program.function(function).name.clone(),
            Field::Text(text) if program.text(text).contains(['\n', '\r']) => {
                return Err(refuse("a string of several lines"));
            }
            Field::Text(text) => format!("\"{}\"", program.text(text)),
            Field::Operand(Operand::Base(base))
                if program.find_constant(Value::Int(program.map.number(base) as i32)).is_none() =>
            {
                return Err(refuse("an array's base that is not among the constants"));
            }
            _ => program.show_field(origin.function, field, Notation::Addresses),
        });
    }
    Ok(words.join(", "))
}

fn constant(value: Value) -> String {
    match value {
        Value::Char(byte) => format!("'{}'", char::from(byte)),
        Value::Float(float) => {
            let fixed = format!("{:.6}", f64::from(float));
            if fixed.parse() == Ok(float) { fixed } else { nine_digits(f64::from(float)) }
        }
        _ => value.to_string(),
    }
}

/// C's `%.9g`, which is enough for any float to read back.
fn nine_digits(float: f64) -> String {
    let trimmed = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    let scientific = format!("{float:.8e}");
    let Some((digits, exponent)) = scientific.split_once('e') else { return scientific };
    match exponent.parse().unwrap_or(0) {
        exponent @ -4..=8 => trimmed(&format!("{float:.*}", (8 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", trimmed(digits)),
    }
}
