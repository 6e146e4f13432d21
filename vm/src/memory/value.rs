//! Types and values. A cell is 64 bits with no tag: its address tells its type.

use std::fmt;

use super::Dynamic;

/// The type of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Type {
    /// 32 bits, two's complement; arithmetic wraps.
    Int,
    /// IEEE single precision.
    Float,
    /// One byte.
    Char,
    /// 0 or 1.
    Bool,
    /// Another name for a cell of an older frame, or a global. Only a parameter can be one.
    Reference,
    /// A [`Dynamic`]: the value itself says what it is.
    Dynamic,
    /// A text that never changes, held as a [`StringId`].
    String,
}

impl Type {
    /// Whether `=` can store a value of this type in a cell of type `wanted`.
    pub fn converts_to(self, wanted: Type) -> bool {
        self == wanted
            || matches!((self, wanted), (Type::Int, Type::Float) | (Type::Bool, Type::Int))
    }

    /// Whether its values stand alone. References and dynamic values lead to other cells.
    pub fn is_plain(self) -> bool {
        !matches!(self, Type::Reference | Type::Dynamic)
    }

    /// The name in listings and maps. Languages have their own: see [`crate::Dialect`].
    pub fn name(self) -> &'static str {
        match self {
            Type::Int => "int",
            Type::Float => "float",
            Type::Char => "char",
            Type::Bool => "bool",
            Type::Reference => "ref",
            Type::Dynamic => "dynamic",
            Type::String => "string",
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Which of a program's strings a value is: see [`crate::Program::string`]. Equal texts have equal
/// numbers, and the default is the empty string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StringId(pub(crate) u32);

/// The contents of a cell, with its type.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An int.
    Int(i32),
    /// A float.
    Float(f32),
    /// A char.
    Char(u8),
    /// A bool.
    Bool(bool),
    /// Which of all the machine's cells a reference names, counted from 1; 0 before it is set.
    Reference(u32),
    /// An integer, a pointer or a location.
    Dynamic(Dynamic),
    /// A string.
    String(StringId),
}

impl Value {
    /// What a cell of type `ty` means by `bits`. All bits zero is each type's starting value.
    pub fn from_bits(ty: Type, bits: u64) -> Value {
        match ty {
            Type::Int => Value::Int(bits as i32),
            Type::Float => Value::Float(f32::from_bits(bits as u32)),
            Type::Char => Value::Char(bits as u8),
            Type::Bool => Value::Bool(bits != 0),
            Type::Reference => Value::Reference(bits as u32),
            Type::Dynamic => Value::Dynamic(Dynamic(bits)),
            Type::String => Value::String(StringId(bits as u32)),
        }
    }

    /// What a cell holds for this value.
    pub fn bits(self) -> u64 {
        match self {
            Value::Int(n) => u64::from(n as u32),
            Value::Float(x) => u64::from(x.to_bits()),
            Value::Char(c) => u64::from(c),
            Value::Bool(b) => u64::from(b),
            Value::Reference(position) => u64::from(position),
            Value::Dynamic(value) => value.0,
            Value::String(id) => u64::from(id.0),
        }
    }

    /// Its type.
    pub fn ty(self) -> Type {
        match self {
            Value::Int(_) => Type::Int,
            Value::Float(_) => Type::Float,
            Value::Char(_) => Type::Char,
            Value::Bool(_) => Type::Bool,
            Value::Reference(_) => Type::Reference,
            Value::Dynamic(_) => Type::Dynamic,
            Value::String(_) => Type::String,
        }
    }

    /// A float as `TRUNC` makes an int of it; any other value as it is.
    #[inline]
    pub fn truncated(self) -> Value {
        match self {
            Value::Float(x) if x.abs() < 2_147_483_648.0 => Value::Int(x as i32),
            Value::Float(_) => Value::Int(i32::MIN),
            _ => self,
        }
    }

    /// An int as the dynamic integer that is spelt the same, if a dynamic value is `wanted`.
    pub(crate) fn as_literal_of(self, wanted: Type) -> Value {
        match (self, wanted) {
            (Value::Int(n), Type::Dynamic) => Dynamic::int(n.into()).map_or(self, Value::Dynamic),
            _ => self,
        }
    }

    /// This value as `=` stores it in a cell of type `wanted`: see [`Type::converts_to`].
    pub fn converted(self, wanted: Type) -> Value {
        match (self, wanted) {
            (Value::Int(n), Type::Float) => Value::Float(n as f32),
            (Value::Bool(b), Type::Int) => Value::Int(i32::from(b)),
            _ => self,
        }
    }
}

/// As a literal that reads back as the same value: `7`, `2.0`, `'a'`, `true`. A string's text takes
/// [`crate::Program::literal`].
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Value::Int(n) => n.to_string(),
            Value::Float(x) if x.is_nan() => "nan".to_owned(),
            Value::Float(x) => format!("{x:?}"),
            Value::Char(0) => r"'\0'".to_owned(),
            Value::Char(c) => format!("'{}'", c.escape_ascii()),
            Value::Bool(b) => b.to_string(),
            Value::Reference(_) => "a reference".to_owned(),
            Value::Dynamic(value) => value.to_string(),
            Value::String(_) => "a string".to_owned(),
        })
    }
}

/// Reads what [`fmt::Display`] writes.
impl std::str::FromStr for Value {
    type Err = ();

    fn from_str(text: &str) -> Result<Value, ()> {
        if text.starts_with('\'') {
            return (0..=u8::MAX).map(Value::Char).find(|char| char.to_string() == text).ok_or(());
        }
        let digits_only =
            text.trim_start_matches(['+', '-']).bytes().all(|byte| byte.is_ascii_digit());
        if digits_only {
            return text.parse().map(Value::Int).map_err(drop);
        }
        text.parse().map(Value::Bool).or_else(|_| text.parse().map(Value::Float)).map_err(drop)
    }
}
