//! The verifier's rules, each named for the way to break it. `view` has their wording.

use crate::{Dynamic, Partition, Type};

/// A broken rule. `name` is that of a function, and `operator` that of the quad at fault.
#[derive(Clone, Copy)]
pub(crate) enum Violation<'a> {
    // The directory and the other tables
    NoQuads { name: &'a str },
    BadEntry { name: &'a str, entry: u32 },
    LargerThanMap { name: &'a str, partition: Partition, cells: u32, room: usize },
    MainHasFrame,
    StringInExtern { name: &'a str },
    ParameterOutsideFrame { name: &'a str },
    ResultCellNotGlobal { name: &'a str },
    UnknownReplacement { name: &'a str },
    OtherSignature { old: &'a str, new: &'a str },
    BadByteStack,
    BadLocation { number: u32 },

    // Control
    NoFunction,
    NoSource,
    RunsOffEnd { name: &'a str, last: &'a str },
    NoSuchTarget { target: u32 },
    JumpOutOfFunction { target: u32, name: &'a str },
    JumpAcrossCall { target: u32 },
    OutsideFunction { operator: &'a str },

    // Calls
    EraWithoutFunction,
    NoEra { operator: &'a str },
    InsideCall { operator: &'a str },
    GosubOfOtherFunction,
    ReceiverWithoutMethod,
    NoSuchParameter { name: &'a str },
    DynamicParameter,
    OtherReferent { name: &'a str },
    ReturnNotToGlobal,

    // Operands
    NoSuchCell { number: u32, name: &'a str, cells: u32, partition: Partition },
    AttributeWithoutMethod { name: &'a str },
    WritesConstant,
    BadDynamicConstant(Dynamic),
    NoSuchString,
    ReferenceAsValue,
    BadReferent,
    NotAReference,
    PointerNotInInt,
    PointerToConstant,
    PointerToNonPlain,

    // Types
    WrongType { operator: &'a str, wanted: Type, found: Type },
    NotInCube { operator: &'a str, a: Type, b: Type },
    CannotStore { operator: &'a str, from: Type, to: Type },
    StringOperand { operator: &'a str },
    NotByteMemory { operator: &'a str },
    Unreadable,

    // A chunk that is added to a machine's program
    ProgramReplaced,
    GlobalsShrunk(Partition),
    ChunkStartsInFunction,
    NumberingChanged,
    DisturbsRun,
}
