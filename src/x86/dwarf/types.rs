//! The types of variables, each described once.

use std::collections::{BTreeMap, HashMap};

use quadrille_vm::{Addr, Program, Shape, Type, Value, Variable};

use super::dynamic;
use super::writer::{Attribute, Tag, Writer};
use crate::x86::layout::{offset_in_partition, size_of_cell};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum DataType {
    /// The bits of one cell.
    Plain(Type),
    /// What [`dynamic::shown`] makes of a dynamic value.
    Dynamic,
    Reference(Type),
    Array(Type, Vec<u32>),
    Object {
        class: String,
        bytes: u64,
        fields: Vec<Field>,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Field {
    name: String,
    ty: DataType,
    offset: u64,
}

impl DataType {
    pub fn of_variable(variable: &Variable) -> DataType {
        match DataType::of_cells(&variable.shape) {
            DataType::Plain(Type::Dynamic) => DataType::Dynamic,
            ty => ty,
        }
    }

    fn of_cells(shape: &Shape) -> DataType {
        match shape {
            Shape::Scalar(cell) => DataType::Plain(cell.ty()),
            Shape::Reference(_, ty) => DataType::Reference(*ty),
            Shape::Array { first, sizes } => DataType::Array(first.ty(), sizes.clone()),
            Shape::Object { class, fields } => {
                let parts = parts_of_object(fields);
                let field = |field: &Variable| {
                    let (cell, _) = field.shape.extent()?;
                    let own = parts.iter().position(|part| part.0.partition == cell.partition)?;
                    let within = offset_in_partition(cell) - offset_in_partition(parts[own].0);
                    let offset = parts[..own].iter().map(|it| it.1).sum::<u64>() + within as u64;
                    let ty = DataType::of_cells(&field.shape);
                    Some(Field { name: field.name.clone(), ty, offset })
                };
                let fields = fields.iter().filter_map(field).collect();
                let bytes = parts.iter().map(|&(_, bytes)| bytes).sum();
                DataType::Object { class: class.clone(), bytes, fields }
            }
            _ => unreachable!("{shape:?} is newer than this compiler"),
        }
    }
}

/// An object has cells in a partition for each type. gdb sees a structure made of those parts: this
/// gives the first cell and the bytes of each.
pub fn parts_of_object(fields: &[Variable]) -> Vec<(Addr, u64)> {
    let mut parts = BTreeMap::new();
    for (first, cells) in fields.iter().filter_map(|field| field.shape.extent()) {
        let (start, end) = parts.entry(first.partition).or_insert((first, first));
        (*start, *end) = (first.min(*start), first.plus(cells).max(*end));
    }
    let bytes = |start, end| (offset_in_partition(end) - offset_in_partition(start)) as u64;
    parts.into_values().map(|(start, end)| (start, bytes(start, end))).collect()
}

/// The types that entries have referred to so far.
#[derive(Default)]
pub struct Types {
    numbers: HashMap<DataType, usize>,
    unwritten: Vec<DataType>,
}

impl Types {
    /// The label that the entry for `ty` will have.
    pub fn label(&mut self, ty: DataType) -> String {
        let next = self.numbers.len();
        let number = self.numbers.entry(ty).or_insert_with_key(|ty| {
            self.unwritten.push(ty.clone());
            next
        });
        format!(".Ltype{number}")
    }

    pub fn write(&mut self, program: &Program, out: &mut Writer) {
        while let Some(ty) = self.unwritten.pop() {
            out.label(&self.label(ty.clone()));
            match ty {
                DataType::Plain(Type::String) => strings(program, out),
                DataType::Plain(ty) => base_type(program, ty, out),
                DataType::Dynamic => dynamic::write_type(program, out),
                DataType::Reference(ty) => {
                    let named = self.label(DataType::Plain(ty));
                    out.leaf(Tag::Reference, &[Attribute::Type(&named), Attribute::Bytes(8)]);
                }
                DataType::Array(ty, sizes) => {
                    out.open(Tag::Array, &[Attribute::Type(&self.label(DataType::Plain(ty)))]);
                    for size in sizes {
                        out.leaf(Tag::Dimension, &[Attribute::Count(size.into())]);
                    }
                    out.close();
                }
                DataType::Object { class, bytes, fields } => {
                    out.open(Tag::Structure, &[Attribute::Name(&class), Attribute::Bytes(bytes)]);
                    for Field { name, ty, offset } in fields {
                        let ty = Attribute::Type(&self.label(ty));
                        out.leaf(Tag::Member, &[Attribute::Name(&name), ty, Attribute::At(offset)]);
                    }
                    out.close();
                }
            }
        }
    }
}

fn base_type(program: &Program, ty: Type, out: &mut Writer) {
    // `DW_ATE_*`
    let encoding = match ty {
        Type::Bool => 0x02,
        Type::Float => 0x04,
        Type::Int => 0x05,
        Type::Char => 0x08,
        _ => 0x07,
    };
    let name = if ty.is_plain() { program.dialect.type_name(ty) } else { "unsigned long" };
    let bytes = Attribute::Bytes(size_of_cell(ty) as u64);
    out.leaf(Tag::BaseType, &[Attribute::Name(name), bytes, Attribute::Encoding(encoding)]);
}

/// A string is the number of a text, so it is an enumeration whose names are the texts.
fn strings(program: &Program, out: &mut Writer) {
    let texts = (0..).map_while(|number| match Value::from_bits(Type::String, number) {
        Value::String(id) => Some((format!("{:?}", program.string(id)?), number as i64)),
        _ => None,
    });
    enumeration(program.dialect.type_name(Type::String), 4, texts, out);
}

pub fn enumeration(
    name: &str,
    bytes: u64,
    values: impl Iterator<Item = (String, i64)>,
    out: &mut Writer,
) {
    out.open(Tag::Enumeration, &[Attribute::Name(name), Attribute::Bytes(bytes)]);
    for (name, value) in values {
        out.leaf(Tag::Enumerator, &[Attribute::Name(&name), Attribute::Value(value)]);
    }
    out.close();
}
