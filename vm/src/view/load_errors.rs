//! The wording of why a map or a program is refused.

use std::fmt;

use crate::program::Violation;
use crate::{Bytes, LoadError, MapFull, Overlap};

impl fmt::Display for MapFull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let MapFull { partition, room, line } = self;
        write!(f, "the {partition} partition is full: it has room for {room} cells")?;
        if *line != 0 {
            write!(f, ", by line {line} of the map")?;
        }
        Ok(())
    }
}

impl fmt::Display for Overlap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Overlap::Between(first, second) => {
                write!(f, "the {second} partition overlaps the {first} partition")
            }
            Overlap::PastTheEnd(partition) => {
                write!(f, "there is no room for the {partition} partition below address 2147483648")
            }
        }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LoadError::Invalid(error) => error.fmt(f),
            LoadError::OutOfMemory { needed, limit } => write!(
                f,
                "out of memory: the globals need {}, and the limit is {} (see --max-memory)",
                Bytes(*needed),
                Bytes(*limit)
            ),
        }
    }
}

impl Violation<'_> {
    /// What [`crate::VerifyError::message`] says of it.
    pub(crate) fn message(self) -> String {
        use Violation::*;
        match self {
            NoQuads { name } => format!("`{name}` has no quads"),
            BadEntry { name, entry } => format!("`{name}` has no quads at {entry}"),
            LargerThanMap { name, partition, cells, room } => {
                format!("`{name}` has {cells} {partition} cells, and the map has room for {room}")
            }
            MainHasFrame => "the main program has no frame, so no local cells".into(),
            StringInExtern { name } => {
                format!("`{name}` is an extern, so it can neither take nor give a string")
            }
            ParameterOutsideFrame { name } => {
                format!("a parameter of `{name}` is outside its frame")
            }
            ResultCellNotGlobal { name } => {
                format!("the result of `{name}` must go to a global cell")
            }
            UnknownReplacement { name } => format!("what replaces `{name}` is no function"),
            OtherSignature { old, new } => format!("`{new}` cannot replace `{old}`"),
            BadByteStack => {
                "a stack needs a global char for each byte, and global ints that point into it"
                    .into()
            }
            BadLocation { number } => format!("location {number} must be a quad outside any call"),

            NoFunction => "this quad is in no function".into(),
            NoSource => "this quad has no source".into(),
            RunsOffEnd { name, last } => {
                format!("the run would go past the last quad of `{name}`: it needs an {last}")
            }
            NoSuchTarget { target } => format!("there is no quad {target} to go to"),
            JumpOutOfFunction { target, name } => format!("quad {target} is outside `{name}`"),
            JumpAcrossCall { target } => format!(
                "the jump to quad {target} goes into or out of a call, \
                 between its `ERA` and its `GOSUB`"
            ),
            OutsideFunction { operator } => format!("`{operator}` stands outside any function"),

            EraWithoutFunction => "`ERA` needs a function".into(),
            NoEra { operator } => format!("`{operator}` has no `ERA` before it"),
            InsideCall { operator } => {
                format!("`{operator}` cannot stand between an `ERA` and its `GOSUB`")
            }
            GosubOfOtherFunction => "this `GOSUB` and its `ERA` name different functions".into(),
            ReceiverWithoutMethod => "only a method has a receiver".into(),
            NoSuchParameter { name } => format!("`{name}` has no such parameter"),
            DynamicParameter => "dynamic values are passed in globals".into(),
            OtherReferent { name } => {
                format!("this parameter of `{name}` is a reference to another type")
            }
            ReturnNotToGlobal => "a result goes to a global cell".into(),

            NoSuchCell { number, name, cells, partition } => format!(
                "there is no cell at address {number}: `{name}` has {cells} {partition} cells"
            ),
            AttributeWithoutMethod { name } => {
                format!("`{name}` is no method, so it has no attributes")
            }
            WritesConstant => "a constant cannot be written".into(),
            BadDynamicConstant(value) => {
                format!("the constant {value} is neither an integer nor one of the locations")
            }
            NoSuchString => "there is no such string".into(),
            ReferenceAsValue => {
                "a reference can only be passed on: write `*p` for the cell that it names".into()
            }
            BadReferent => "a reference names a global or local int, float, char or bool".into(),
            NotAReference => "`*` goes before a parameter that is a reference".into(),
            PointerNotInInt => "a pointer is held in an int cell".into(),
            PointerToConstant => "a pointer cannot lead to a constant".into(),
            PointerToNonPlain => "a pointer leads to an int, float, char or bool".into(),

            WrongType { operator, wanted, found } => {
                format!("`{operator}` needs {wanted} here, not {found}")
            }
            NotInCube { operator, a, b } => format!("`{operator}` does not take {a} and {b}"),
            CannotStore { operator, from, to } => {
                format!("`{operator}` cannot store {from} in {to}")
            }
            StringOperand { operator } => format!("`{operator}` does not take a string value"),
            NotByteMemory { operator } => format!("`{operator}` needs a global char array"),
            Unreadable => "`read` takes an int, a float or a char".into(),

            ProgramReplaced => {
                "a chunk may only add to its program, and this one replaced it".into()
            }
            GlobalsShrunk(partition) => format!("a chunk cannot take away {partition} cells"),
            ChunkStartsInFunction => "a chunk must start with a quad outside all functions".into(),
            NumberingChanged => {
                "a chunk cannot change whether cells are numbered once the heap has some".into()
            }
            DisturbsRun => "an expression needs a loaded program, and can neither add globals \
                 nor replace a function"
                .into(),
        }
    }
}
