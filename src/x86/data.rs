//! All that the file holds besides code: globals, constants, and what the run-time needs to know.

use std::collections::{BTreeSet, HashMap};

use quadrille_vm::{
    FunctionId, Kind, Partition, Segment, SourceFile, Span, Type, Value, excerpt, printable,
};

use super::dynamic::dynamic_cells;
use super::generator::Generator;
use super::layout::{fits, offset_in_partition, size_of_partition, size_of_segment};
use super::symbols::quoted;

/// What the code has asked for so far.
#[derive(Default)]
pub struct DataPool {
    /// The label of each site, its source, and the function whose code it is in.
    pub sites: Vec<(String, Span, FunctionId)>,
    /// Whether it prints a string value, and so needs their table.
    pub has_strings: bool,
    texts: HashMap<String, usize>,
    converted: BTreeSet<i32>,
}

impl DataPool {
    /// The label of the int `n` as a float.
    pub fn converted(&mut self, n: i32) -> String {
        self.converted.insert(n);
        format!(".Lconverted{}", n as u32)
    }

    /// The label of a read-only copy of `text`.
    pub fn text(&mut self, text: &str) -> String {
        let next = self.texts.len();
        format!(".Ltext{}", self.texts.entry(text.to_owned()).or_insert(next))
    }
}

/// What gdb is told that `file` is called.
pub fn file_name(file: &SourceFile) -> String {
    printable(if file.name().is_empty() { "program" } else { file.name() })
}

impl Generator<'_> {
    pub fn header(&mut self) {
        self.out.unattributed("# x86-64 for Linux. To make an executable of this file, program.s:");
        self.out.unattributed("#     quadrille emit runtime > runtime.c && cc program.s runtime.c");
        for (index, file) in self.program.files().iter().enumerate() {
            self.out.directive(format!(".file {} {}", index + 1, quoted(&file_name(file))));
        }
        self.out.directive(".text");
        self.out.label(".Lcode");
    }

    pub fn data_sections(&mut self) {
        self.out.unattributed(".Lcode_end:");
        if fits(self.program, FunctionId::TOP, self.options.max_memory) {
            self.globals();
        }
        self.description();
        if self.has_heap {
            self.describe_dynamics();
        }
        self.section(
            ".rodata",
            "Constants. An int, char or bool is in the instruction that uses it.",
        );
        self.floats();
        if self.data.has_strings {
            self.table_of_strings();
        }
        self.table_of_locations();
        if self.has_heap {
            self.dynamic_constants();
        }
        self.sites();
        self.texts();
        self.out.unattributed("");
        self.out.directive(".section .note.GNU-stack,\"\",@progbits");
        self.out.remark("the stack holds no code");
    }

    fn section(&mut self, name: &str, purpose: &str) {
        self.out.unattributed("");
        self.out.unattributed(format!("# {purpose}"));
        self.out.directive(format!(".section {name}"));
        self.out.directive(".balign 8");
    }

    fn globals(&mut self) {
        self.section(".bss", "The global partitions, and the variables in them.");
        if self.opt.has_globals_register() {
            self.out.label(".Lglobals");
        }
        for partition in Partition::of(Segment::Global) {
            let size = size_of_partition(self.program, FunctionId::TOP, partition);
            if partition.ty() == Type::String && size == 0 {
                continue;
            }
            if partition == dynamic_cells(Segment::Global) {
                if size == 0 && !self.has_heap {
                    continue;
                }
                self.out.directive(".balign 8");
            }
            self.out.label(self.symbols.partition(partition));
            if size > 0 {
                self.out.directive(format!(".zero {size}"));
            }
        }
        for (first, _) in self.program.globals().iter().flat_map(|variable| variable.extents()) {
            if let Some(symbol) = self.symbols.global(first) {
                let start = self.symbols.partition(first.partition);
                self.out
                    .directive(format!(".set {symbol}, {start}+{}", offset_in_partition(first)));
            }
        }
    }

    /// `struct program` of runtime/program.c.
    fn description(&mut self) {
        let dialect = &self.program.dialect;
        let globals = size_of_segment(self.program, FunctionId::TOP, Segment::Global);
        let [no, yes] = [false, true].map(|b| self.data.text(&dialect.literal(Value::Bool(b))));
        let fields = [
            (self.symbols.function(FunctionId::TOP).to_owned(), "where the run starts"),
            (self.options.max_memory.saturating_sub(globals).to_string(), "the size of the stack"),
            (".Lcode, .Lcode_end".to_owned(), "where the code lies"),
            (format!("{no}, {yes}"), "how messages spell the two bools"),
            (format!(".Lsites, {}", self.data.sites.len()), "the sites"),
        ];
        self.section(".data", "What the run-time needs to know.");
        self.structure("quadrille_program", &fields);
    }

    /// A structure that the run-time reads, given the value and the meaning of each field.
    pub fn structure(&mut self, name: &str, fields: &[(String, &str)]) {
        self.out.directive(format!(".globl {name}"));
        self.out.label(name);
        for (value, meaning) in fields {
            self.out.directive(format!(".quad {value}"));
            self.out.remark(meaning);
        }
    }

    /// The float constants, written as bits so that each is exact.
    fn floats(&mut self) {
        let floats = Partition::new(Segment::Constant, Kind::Variable, Type::Float);
        let values = (0..).map_while(|index| self.program.constant(floats.at(index)));
        let named = values.enumerate().map(|(index, value)| (format!(".Lfloat{index}"), value));
        let ints = self.data.converted.clone().into_iter();
        let converted = ints.map(|n| (self.data.converted(n), Value::Float(n as f32)));
        for (label, value) in named.chain(converted) {
            self.out.label(label);
            self.out.directive(format!(".long {:#010x}", value.bits()));
            self.out.remark(value);
        }
    }

    /// A string value is the number of a row here, as it is a number on the machine.
    fn table_of_strings(&mut self) {
        self.out.label(".Lstrings");
        self.out.remark("each string's text and its length");
        for number in 0.. {
            let Value::String(id) = Value::from_bits(Type::String, number) else { break };
            let Some(text) = self.program.string(id) else { break };
            self.out.directive(format!(".long {}-.Lstrings, {}", self.data.text(text), text.len()));
        }
    }

    /// `struct site` of runtime/program.c. Distances, unlike addresses, need no work when loading.
    fn sites(&mut self) {
        let files = self.program.files().iter();
        let files: Vec<String> = files.map(|f| self.data.text(&printable(f.name()))).collect();
        self.out.label(".Lsites");
        self.out.remark("a place in the code, its file, its line and its function");
        for (label, span, function) in std::mem::take(&mut self.data.sites) {
            let (file, line) = (&files[span.file.0 as usize], self.program.line(span));
            let name = self.data.text(&excerpt(&self.program.function(function).name, 60));
            self.out.directive(format!(
                ".long {label}-.Lsites, {file}-.Lsites, {line}, {name}-.Lsites"
            ));
        }
    }

    fn texts(&mut self) {
        let mut texts: Vec<_> = self.data.texts.drain().collect();
        texts.sort_by_key(|&(_, number)| number);
        for (text, number) in texts {
            self.out.label(format_args!(".Ltext{number}"));
            self.out.directive(format!(".string {}", quoted(&text)));
        }
    }
}
