//! A column for a variable. A name means what it means in the frame of each row.

use std::collections::HashMap;

use quadrille_vm::{
    Addr, FunctionId, Machine, Partition, Program, QuadId, Role, Shape, Span, Variable, excerpt,
};

use super::Error;
use crate::front::did_you_mean;

/// All that one name can mean, by function.
pub struct Watch(HashMap<FunctionId, Vec<Variable>>);

impl Watch {
    /// `name` is a variable, `o.x`, `v[2]`, `m[1,2]`, a temporary or an `@ADDRESS`.
    pub fn new(program: &Program, name: &str) -> Result<Watch, Error> {
        let meanings = program.functions().map(|(id, _)| {
            let named = program.variables(id).iter().filter_map(|whole| part(whole, name));
            (id, named.chain(unnamed(program, id, name)).collect::<Vec<_>>())
        });
        let meanings: HashMap<_, _> = meanings.filter(|(_, found)| !found.is_empty()).collect();
        if meanings.is_empty() {
            let all = program.functions().flat_map(|(id, _)| program.variables(id).iter());
            let help = did_you_mean(name, all.map(|variable| variable.name.as_str()))
                .unwrap_or_else(|| "`quadrille emit symbols` lists those that it has".to_owned());
            return Err(Error::UnknownName { name: excerpt(name, 60), help });
        }
        Ok(Watch(meanings))
    }

    /// Its value in the call at `depth`, if it is in scope at `quad`.
    pub fn show(&self, machine: &Machine, depth: usize, quad: QuadId) -> Option<String> {
        let (frame, here) = (machine.context(depth), machine.program().origin(quad).span);
        let owners = [FunctionId::TOP, machine.function_of(frame)];
        let meanings = owners.iter().filter_map(|owner| self.0.get(owner)).flatten();
        // The last declaration wins, but a function's name hides no variable.
        let variable = meanings
            .filter(|it| {
                it.scope.is_none_or(|scope| scope.contains(here)) || it.span.contains(here)
            })
            .max_by_key(|it| it.role != Role::Result)?;
        Some(machine.show_variable(frame, variable))
    }
}

/// What `name` picks out of `whole`, as a variable with the same scope.
fn part(whole: &Variable, name: &str) -> Option<Variable> {
    let rest = name.strip_prefix(&whole.name)?;
    let shape = match &whole.shape {
        shape if rest.is_empty() => shape.clone(),
        Shape::Object { fields, .. } => {
            fields.iter().find_map(|field| part(field, rest.strip_prefix('.')?))?.shape
        }
        array @ Shape::Array { .. } => {
            let indices = rest.strip_prefix('[')?.strip_suffix(']')?.replace("][", ",");
            let indices: Option<Vec<_>> =
                indices.split(',').map(|index| index.trim().parse().ok()).collect();
            Shape::Scalar(array.element(&indices?)?)
        }
        _ => return None,
    };
    let mut part = whole.clone();
    part.shape = shape;
    Some(part)
}

/// The cell of `function` that is called `t3` or `@1000`.
fn unnamed(program: &Program, function: FunctionId, name: &str) -> Option<Variable> {
    let number = name.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok()?;
    let exists = |addr: &Addr| {
        addr.segment() == function.segment()
            && addr.index < program.cell_count(function, addr.partition)
    };
    let addr = match name.strip_prefix('@') {
        Some(digits) => program.map.address(digits.parse().ok()?).filter(exists),
        None => Partition::of(function.segment())
            .map(|partition| partition.at(number))
            .find(|addr| exists(addr) && program.name_of(function, *addr) == name),
    }?;
    // A register called `r1` has been found by its name, and with its scope.
    (name.starts_with('@') || program.owner(function, addr).is_none())
        .then(|| Variable::new(name, Shape::Scalar(addr), Span::default()))
}
