//! The data of a program with dynamic values.

use quadrille_vm::{FunctionId, Segment, excerpt};

use super::dynamic_cells;
use crate::x86::generator::Generator;
use crate::x86::layout::fits;

impl Generator<'_> {
    /// `struct dynamics` of runtime/values.c.
    pub fn describe_dynamics(&mut self) {
        let (program, globals) = (self.program, dynamic_cells(Segment::Global));
        let (stride, names) = program.tags.as_ref().map_or((0, &[][..]), |t| (t.stride, &t.names));
        let roots = if fits(program, FunctionId::TOP, self.options.max_memory) {
            let count = program.cell_count(FunctionId::TOP, globals);
            format!("{}, {count}", self.symbols.partition(globals))
        } else {
            "0, 0".to_owned()
        };
        let out_of_memory = self.out_of_memory();
        let fields = [
            (roots, "the globals that are roots"),
            (u8::from(program.numbers_cells).to_string(), "whether cells have numbers"),
            (".Lentries".to_owned(), "the locations"),
            (stride.to_string(), "what a field adds to a tag"),
            (format!(".Lconstructors, {}", names.len()), "the constructors' names"),
            (self.data.text(&out_of_memory), "what to say when the heap is full"),
        ];
        self.structure("quadrille_dynamics", &fields);
        self.out.label(".Lconstructors");
        for name in names {
            let text = self.data.text(&excerpt(name, 60));
            self.out.directive(format!(".quad {text}"));
        }
    }

    /// The constants that fit in no instruction, and `struct entry` of runtime/values.c.
    pub fn dynamic_constants(&mut self) {
        let constants = dynamic_cells(Segment::Constant);
        let values = (0..).map_while(|index| self.program.constant(constants.at(index)));
        for (index, bits) in values.map(|value| value.bits() as i64).enumerate() {
            if i32::try_from(bits).is_err() {
                self.out.label(format_args!(".Ldynamic{index}"));
                self.out.directive(format!(".quad {bits}"));
            }
        }
        self.out.label(".Lentries");
        self.out.remark("the code for a location, and its number");
        for location in self.program.locations() {
            let label = self.entry_label(location.quad);
            let distance = label.map_or("0".to_owned(), |label| label + "-.Lentries");
            self.out.directive(format!(".long {distance}, {}", location.number));
        }
    }
}
