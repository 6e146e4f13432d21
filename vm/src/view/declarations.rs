//! What a declaration has settled, as a symbol table writes it.

use crate::{Addr, FunctionId, Program, Shape, Variable};

/// `int`, `ref int`, `float[2, 3]`, or the name of a class.
pub fn type_of(program: &Program, variable: &Variable) -> String {
    let name = |ty| program.dialect.type_name(ty);
    match &variable.shape {
        Shape::Scalar(addr) => name(addr.ty()).to_owned(),
        Shape::Reference(_, ty) => format!("ref {}", name(*ty)),
        Shape::Array { first, sizes } => format!("{}{sizes:?}", name(first.ty())),
        Shape::Object { class, .. } => class.clone(),
    }
}

/// `3`, `2000..2005`, or for an object one such for each attribute.
pub fn addresses_of(program: &Program, variable: &Variable) -> String {
    let addresses = variable.extents().map(|(first, count)| match program.map.number(first) {
        first if count > 1 => format!("{first}..{}", first + (count - 1)),
        first => first.to_string(),
    });
    Vec::from_iter(addresses).join(", ")
}

/// `swap(ref int, float)`
pub fn signature(program: &Program, id: FunctionId) -> String {
    let function = program.function(id);
    let parameter = |&cell: &Addr| match function.variables.referent(cell) {
        Some(ty) => format!("ref {}", program.dialect.type_name(ty)),
        None => program.dialect.type_name(cell.ty()).to_owned(),
    };
    let parameters: Vec<_> = function.parameters.iter().map(parameter).collect();
    format!("{}({})", function.name, parameters.join(", "))
}
