//! DWARF 4, as directives for the assembler. The numbers are the standard's `DW_TAG_*`, `DW_AT_*`,
//! `DW_FORM_*` and `DW_OP_*`.

use std::collections::HashMap;

use quadrille_vm::printable;

use super::code::{Halves, offset};
use crate::x86::registers::Register;
use crate::x86::symbols::quoted;

/// What an entry describes.
#[derive(Clone, Copy)]
pub enum Tag {
    Array = 0x01,
    Enumeration = 0x04,
    Parameter = 0x05,
    Block = 0x0b,
    Member = 0x0d,
    Reference = 0x10,
    CompileUnit = 0x11,
    Structure = 0x13,
    InlinedCall = 0x1d,
    Dimension = 0x21,
    BaseType = 0x24,
    Enumerator = 0x28,
    Function = 0x2e,
    Variable = 0x34,
    Procedure = 0x36,
}

/// Something that an entry says. Addresses, other entries and lists are given by their labels.
pub enum Attribute<'a> {
    Name(&'a str),
    Producer(&'a str),
    Folder(&'a str),
    Language(u64),
    /// The table of lines, which the assembler makes.
    Lines,
    File(u64),
    Line(u64),
    CallFile(u64),
    CallLine(u64),
    Start(&'a str),
    End(&'a str),
    Ranges(&'a str),
    Prototyped,
    Inlined,
    AbstractOrigin(&'a str),
    FrameBase(&'a str),
    Location(&'a str),
    Locations(&'a str),
    Type(&'a str),
    Bytes(u64),
    Encoding(u64),
    Count(u64),
    /// A member's offset.
    At(u64),
    Value(i64),
}

impl Attribute<'_> {
    /// Its number, and its value's form and directives.
    fn encode(&self) -> (u8, (u8, String)) {
        let text = |text| (0x08, format!(".string {}\n", quoted(&printable(text))));
        let number = |number: u64| (0x0f, format!(".uleb128 {number}\n"));
        let address = |label| (0x01, format!(".quad {label}\n"));
        let entry = |label| (0x13, format!(".long {label}-.Lunit\n"));
        let in_section = |label| (0x17, format!(".long {label}\n"));
        let computed = |ops| (0x18, format!(".uleb128 2f-1f\n1:\n{ops}2:\n"));
        match *self {
            Attribute::Location(ops) => (0x02, computed(ops)),
            Attribute::Locations(list) => (0x02, in_section(list)),
            Attribute::Name(name) => (0x03, text(name)),
            Attribute::Bytes(bytes) => (0x0b, number(bytes)),
            Attribute::Lines => (0x10, in_section(".Llines")),
            Attribute::Start(label) => (0x11, address(label)),
            Attribute::End(label) => (0x12, address(label)),
            Attribute::Language(language) => (0x13, number(language)),
            Attribute::Folder(folder) => (0x1b, text(folder)),
            Attribute::Value(value) => (0x1c, (0x0d, format!(".sleb128 {value}\n"))),
            Attribute::Inlined => (0x20, number(1)),
            Attribute::Producer(name) => (0x25, text(name)),
            Attribute::Prototyped => (0x27, (0x19, String::new())),
            Attribute::AbstractOrigin(label) => (0x31, entry(label)),
            Attribute::Count(count) => (0x37, number(count)),
            Attribute::At(offset) => (0x38, number(offset)),
            Attribute::File(file) => (0x3a, number(file)),
            Attribute::Line(line) => (0x3b, number(line)),
            Attribute::Encoding(encoding) => (0x3e, number(encoding)),
            Attribute::FrameBase(ops) => (0x40, computed(ops)),
            Attribute::Type(label) => (0x49, entry(label)),
            Attribute::Ranges(list) => (0x55, in_section(list)),
            Attribute::CallFile(file) => (0x58, number(file)),
            Attribute::CallLine(line) => (0x59, number(line)),
        }
    }
}

/// An instruction of the stack machine that finds a value. What it leaves on top is an address.
#[derive(Clone)]
pub enum Op {
    Push(i64),
    Address(String),
    /// Pushes the address at this offset from the frame's base.
    InFrame(i64),
    /// Pushes what `%rsp` was before the call.
    CallFrame,
    /// Pushes what is in a register, plus an offset.
    FromRegister(Register, i64),
    Load,
    Duplicate,
    Add,
    And,
    Remainder,
    ShiftRight,
    Differs,
    /// Labels start at 3: those before measure the expression.
    Label(u8),
    /// Jumps go forwards.
    Jump(u8),
    JumpIf(u8),
    /// Runs the procedure whose entry has this label.
    Call(&'static str),
    /// The value is in a register, and has no address.
    InRegister(Register),
    /// What is on top is the value itself.
    IsValue,
    /// That was the place of this many bytes of the value.
    Piece(u64),
}

/// The directives for `ops`.
pub fn expression(ops: &[Op]) -> String {
    let directives = |op: &Op| match op {
        Op::Address(address) => format!(".byte 0x03\n.quad {address}\n"),
        Op::Load => ".byte 0x06\n".to_owned(),
        Op::Push(number) => format!(".byte 0x11\n.sleb128 {number}\n"),
        Op::Duplicate => ".byte 0x12\n".to_owned(),
        Op::And => ".byte 0x1a\n".to_owned(),
        Op::Remainder => ".byte 0x1d\n".to_owned(),
        Op::Add => ".byte 0x22\n".to_owned(),
        Op::ShiftRight => ".byte 0x26\n".to_owned(),
        Op::JumpIf(label) => format!(".byte 0x28\n.short {label}f-.-2\n"),
        Op::Differs => ".byte 0x2e\n".to_owned(),
        Op::Jump(label) => format!(".byte 0x2f\n.short {label}f-.-2\n"),
        Op::InRegister(register) => format!(".byte 0x90, {}\n", number(*register)),
        Op::InFrame(offset) => format!(".byte 0x91\n.sleb128 {offset}\n"),
        Op::FromRegister(it, offset) => format!(".byte 0x92, {}\n.sleb128 {offset}\n", number(*it)),
        Op::Piece(bytes) => format!(".byte 0x93\n.uleb128 {bytes}\n"),
        Op::Call(label) => format!(".byte 0x99\n.long {label}-.Lunit\n"),
        Op::CallFrame => ".byte 0x9c\n".to_owned(),
        Op::IsValue => ".byte 0x9f\n".to_owned(),
        Op::Label(label) => format!("{label}:\n"),
    };
    ops.iter().map(directives).collect()
}

/// As the System V convention numbers them.
fn number(register: Register) -> u8 {
    match register {
        Register::Ax => 0,
        Register::Dx => 1,
        Register::Cx => 2,
        Register::Bx => 3,
        Register::Si => 4,
        Register::Di => 5,
        Register::R(number) => number,
        Register::Xmm(number) => 17 + number,
    }
}

/// The sections so far.
#[derive(Default)]
pub struct Writer {
    entries: String,
    /// An *abbreviation* gives the tag and the forms that some entries share.
    abbreviations: String,
    codes: HashMap<Vec<u8>, usize>,
    ranges: String,
    locations: String,
    lists: usize,
}

impl Writer {
    /// Names the next entry.
    pub fn label(&mut self, label: &str) {
        self.entries += &format!("{label}:\n");
    }

    /// Adds an entry that has no children.
    pub fn leaf(&mut self, tag: Tag, attributes: &[Attribute]) {
        self.entry(tag, false, attributes);
    }

    /// Adds an entry, whose children follow until [`Writer::close`].
    pub fn open(&mut self, tag: Tag, attributes: &[Attribute]) {
        self.entry(tag, true, attributes);
    }

    pub fn close(&mut self) {
        self.entries += ".byte 0\n";
    }

    fn entry(&mut self, tag: Tag, has_children: bool, attributes: &[Attribute]) {
        let (mut shape, mut values) = (vec![tag as u8, has_children.into()], String::new());
        for (attribute, (form, directives)) in attributes.iter().map(Attribute::encode) {
            shape.extend([attribute, form]);
            values += &directives;
        }
        let next = self.codes.len() + 1;
        let code = self.codes.entry(shape).or_insert_with_key(|shape| {
            let bytes: String = shape.iter().map(|byte| format!("{byte:#04x}, ")).collect();
            self.abbreviations += &format!(".uleb128 {next}\n.byte {bytes}0, 0\n");
            next
        });
        self.entries += &format!(".uleb128 {code}\n{values}");
    }

    /// Adds a list of addresses, and gives its label.
    pub fn range_list(&mut self, ranges: impl Iterator<Item = Halves>) -> String {
        let (label, rows) = (self.new_list(), ranges.map(|it| bounds(&it)).collect::<String>());
        self.ranges += &format!("{label}:\n{rows}.quad 0, 0\n");
        label
    }

    /// Adds a list of addresses with the location at each, unless it is empty, and gives its label.
    pub fn location_list(&mut self, list: &[(Halves, String)]) -> Option<String> {
        if list.is_empty() {
            return None;
        }
        let row = |(at, ops): &(_, String)| format!("{}.short 2f-1f\n1:\n{ops}2:\n", bounds(at));
        let (label, rows) = (self.new_list(), list.iter().map(row).collect::<String>());
        self.locations += &format!("{label}:\n{rows}.quad 0, 0\n");
        Some(label)
    }

    fn new_list(&mut self) -> String {
        self.lists += 1;
        format!(".Llist{}", self.lists)
    }

    pub fn finish(self) -> String {
        // The unit's length, the version, its abbreviations, and the size of an address.
        let header =
            ".Lunit:\n.long .Lunit_end-.Lunit-4\n.short 4\n.long .Labbreviations\n.byte 8\n";
        let sections = [
            ("info", [header, &self.entries, ".Lunit_end:\n"]),
            ("abbrev", [".Labbreviations:\n", &self.abbreviations, ".byte 0\n"]),
            ("ranges", ["", &self.ranges, ""]),
            ("loc", ["", &self.locations, ""]),
            ("line", [".Llines:\n", "", ""]),
        ];
        let mut text = String::new();
        for (name, parts) in sections {
            text += &format!(".section .debug_{name},\"\",@progbits\n");
            text.extend(parts);
        }
        text
    }
}

fn bounds(halves: &Halves) -> String {
    format!(".quad {}, {}\n", offset(halves.start), offset(halves.end))
}
