//! From the lines of a `.cmm` file to a verified program.

use std::collections::{BTreeMap, HashMap};

use quadrille_vm::{
    Addr, BinaryOp, Counts, Format, Function, FunctionId, MemoryMap, Operand, Origin, Program,
    Quad, QuadId, Segment, SourceFile, Type, Value,
};

use super::line::{Parsed, Piece, sections};
use super::{MAIN, calls, counted, pointers};
use crate::front::Problems;
use crate::text::{Diagnostic, lookalikes};

/// Loads an object file. The file is the program's source, and each quad's line is a statement.
pub fn read(file: SourceFile) -> Result<Program, Vec<Diagnostic>> {
    let read = Reader::default().file(&file);
    let mut program = read.map_err(|errors| lookalikes::blame(&file, None, errors))?;
    program.add_file(file);
    pointers::infer(&mut program);
    calls::infer(&mut program);
    program.verify().map_err(|error| vec![error.into()])?;
    Ok(program)
}

struct Reader<'a> {
    program: Program,
    functions: HashMap<&'a str, FunctionId>,
    /// The function that starts at each of these quads, and owns all up to the next of them.
    starts: BTreeMap<QuadId, FunctionId>,
    constants: BTreeMap<Addr, Value>,
    quad_count: usize,
}

impl Default for Reader<'_> {
    fn default() -> Self {
        let mut program = Program::new(MemoryMap::classic());
        program.function_mut(FunctionId::TOP).name = MAIN.to_owned();
        program.dialect.prompt = "Lectura: ".to_owned();
        program.dialect.farewell = "---End---\n".to_owned();
        program.dialect.quotes_text = true;
        program.dialect.reads_words = true;
        Reader {
            program,
            functions: HashMap::new(),
            starts: BTreeMap::new(),
            constants: BTreeMap::new(),
            quad_count: 0,
        }
    }
}

/// The errors among `results`, if there are any.
fn all(results: impl IntoIterator<Item = Parsed<()>>) -> Result<(), Vec<Diagnostic>> {
    let mut problems = Problems::default();
    results.into_iter().filter_map(Result::err).for_each(|error| problems.report(*error));
    if problems.error_count() == 0 { Ok(()) } else { Err(problems.finish()) }
}

impl<'a> Reader<'a> {
    /// The quads are read only if the two tables are sound, since they would repeat their errors.
    fn file(mut self, file: &'a SourceFile) -> Result<Program, Vec<Diagnostic>> {
        let [directory, constants, quads] = sections(file).map_err(|error| vec![*error])?;
        self.quad_count = quads.len();
        all(directory.iter().chain(&constants).enumerate().map(|(index, &line)| {
            if index < directory.len() {
                self.directory_line(line)
            } else {
                self.constant_line(line)
            }
        }))?;
        if !self.starts.contains_key(&QuadId(0)) {
            let error = directory
                .last()
                .unwrap_or(&quads[0])
                .error("the directory has no line for the program");
            return Err(vec![error.help("that is the line whose first quad is 0")]);
        }
        self.place_constants();
        all([self.opening_jump(quads[0])])?;
        all(quads.iter().map(|&line| self.quad_line(line)))?;
        Ok(self.program)
    }

    /// name, first quad, ints, floats, chars, temp ints, temp floats, temp bools
    fn directory_line(&mut self, line: Piece<'a>) -> Parsed<()> {
        let form = "name, first quad, ints, floats, chars, temp ints, temp floats, temp bools";
        let [name, entry, counts @ ..] = line.fields::<8>(form)?;
        if name.text.is_empty() {
            return Err(name.expected("a name"));
        }
        let first = self.target(entry)?;
        let is_program = first == QuadId(0);
        let partitions = counted(if is_program { Segment::Global } else { Segment::Local });
        let mut cells = Counts::default();
        for (partition, count) in partitions.into_iter().zip(counts) {
            cells[partition] = count.number("a number of cells")?;
            let room = self.program.map.make_room(partition, cells[partition]);
            room.map_err(|full| count.error(full.to_string()))?;
        }
        if is_program {
            self.program.name = name.text.to_owned();
            self.program.function_mut(FunctionId::TOP).span = name.span();
            partitions.into_iter().for_each(|p| self.program.cover_globals(p, cells[p]));
            return self.start(entry, FunctionId::TOP);
        }
        let mut function = Function::new(name.text, name.span());
        (function.entry, function.cells) = (first, cells);
        function.is_method = name.text.contains("->");
        let id = self.program.add_function(function);
        if let Some(earlier) = self.functions.insert(name.text, id) {
            let error = name.error(format!("{} is in the directory twice", name.quoted()));
            return Err(Box::new(error.also(self.program.function(earlier).span, "first here")));
        }
        self.start(entry, id)
    }

    fn start(&mut self, entry: Piece, function: FunctionId) -> Parsed<()> {
        let Some(other) = self.starts.insert(self.target(entry)?, function) else { return Ok(()) };
        let error = entry.error(format!("two functions start at quad {}", entry.text));
        Err(Box::new(error.also(self.program.function(other).span, "this is the other")))
    }

    /// text, address
    fn constant_line(&mut self, line: Piece) -> Parsed<()> {
        let (text, address) = line.split_last().ok_or_else(|| line.expected("`text, address`"))?;
        let addr = address.address(&self.program.map)?;
        let value = match (addr.segment(), addr.ty()) {
            (Segment::Constant, Type::Int) => Value::Int(text.number("an int of 32 bits")?),
            (Segment::Constant, Type::Float) => {
                let float = text.text.parse().ok().filter(|float: &f32| float.is_finite());
                Value::Float(float.ok_or_else(|| text.expected("a float of 32 bits"))?)
            }
            (Segment::Constant, Type::Char) => match text.text.as_bytes() {
                &[b'\'', byte, b'\''] => Value::Char(byte),
                _ => return Err(text.expected("a char, such as 'a'")),
            },
            _ => return Err(address.expected("the address of an int, float or char constant")),
        };
        match self.constants.insert(addr, value) {
            None => Ok(()),
            Some(_) => Err(address.error(format!("address {} has two constants", address.text))),
        }
    }

    /// An address that the file skips gets a zero, which [`Reader::cell`] keeps out of reach.
    fn place_constants(&mut self) {
        for (&addr, &value) in &self.constants {
            for _ in self.program.cell_count(FunctionId::TOP, addr.partition)..addr.index {
                self.program.add_constant(Value::from_bits(addr.ty(), 0));
            }
            self.program.add_constant(value);
        }
    }

    /// Quad 0 tells where the main program starts.
    fn opening_jump(&mut self, line: Piece) -> Parsed<()> {
        match line.fields("opcode, a, b, r")? {
            [opcode, _, _, main] if opcode.text == "16" => self.start(main, FunctionId::TOP),
            _ => Err(line.expected(&format!("the quads to open with `16, {MAIN}, -, N`"))),
        }
    }

    fn quad_line(&mut self, line: Piece) -> Parsed<()> {
        let start = self.starts.range(..=self.program.next_quad()).next_back();
        let function = start.map_or(FunctionId::TOP, |(_, &function)| function);
        let quad = self.quad(line);
        // A damaged line still takes its number.
        let origin = Origin::new(line.span(), function, true);
        self.program.push(*quad.as_ref().unwrap_or(&Quad::End), origin);
        quad.map(drop)
    }

    /// opcode, a, b, r
    fn quad(&mut self, line: Piece) -> Parsed<Quad> {
        let [opcode, a, b, r] = line.fields("opcode, a, b, r")?;
        let number: u32 = opcode.number("an opcode")?;
        let quad = match number {
            0..=11 => {
                let op = BinaryOp::ALL[number as usize];
                Quad::Binary { op, a: self.operand(a)?, b: self.operand(b)?, to: self.operand(r)? }
            }
            12 => Quad::Copy { from: self.operand(a)?, to: self.operand(r)? },
            13 => {
                let number = r.text.strip_prefix("param").and_then(|digits| digits.parse().ok());
                let number = number.ok_or_else(|| r.expected("`param` and a number"))?;
                let cell_to_infer = counted(Segment::Local)[0].at(0);
                Quad::Parameter { value: self.operand(a)?, number, cell: cell_to_infer }
            }
            14 => {
                Quad::Branch { when: false, condition: self.operand(a)?, target: self.target(r)? }
            }
            15 => self.gosub(a, r)?,
            16 => Quad::Goto { target: self.target(r)? },
            17 => Quad::Era { function: self.function(a)? },
            18 => Quad::EndFunc,
            19 => match r.between('"', '"') {
                Some(string) => {
                    Quad::WriteText { text: self.program.add_text(string.text), line: true }
                }
                None if r.text.starts_with('"') => return Err(r.error("this string is not closed")),
                None => Quad::Write { value: self.operand(r)?, format: Format::Line },
            },
            20 => Quad::Read { to: self.operand(r)? },
            21 => Quad::Return { cell: self.cell(a)?, value: self.operand(r)? },
            22 => Quad::End,
            23 => {
                Quad::Ver { index: self.operand(a)?, low: self.operand(b)?, high: self.operand(r)? }
            }
            24 => {
                let base =
                    |field: Piece| (!field.is_unused()).then(|| self.cell(field)).transpose();
                Quad::This { bases: [base(a)?, base(b)?, base(r)?] }
            }
            _ => return Err(opcode.error(format!("unknown opcode {number}: they go from 0 to 24"))),
        };
        for (field, written) in self.program.fields(quad).into_iter().zip([a, b, r]) {
            let names_main = number == 16 && written.text == MAIN;
            if field == quadrille_vm::Field::Empty && !written.is_unused() && !names_main {
                return Err(written.expected(&format!(
                    "`-`, since `{}` does not use this field",
                    quad.operator().1
                )));
            }
        }
        Ok(quad)
    }

    fn gosub(&self, name: Piece, target: Piece) -> Parsed<Quad> {
        let function = self.function(name)?;
        let Function { entry, span, .. } = *self.program.function(function);
        if self.target(target)? != entry {
            let error = target.error(format!("{} starts at quad {entry}", name.quoted()));
            return Err(Box::new(error.also(span, "as the directory says here")));
        }
        Ok(Quad::Gosub { function })
    }

    fn function(&self, name: Piece) -> Parsed<FunctionId> {
        let unknown =
            || name.error(format!("there is no function {} in the directory", name.quoted()));
        self.functions.get(name.text).copied().ok_or_else(unknown)
    }

    fn target(&self, field: Piece) -> Parsed<QuadId> {
        let target = QuadId(field.number("a quad's number")?);
        if target.index() >= self.quad_count {
            let last = self.quad_count - 1;
            return Err(field.error(format!("there is no quad {target}: the last is {last}")));
        }
        Ok(target)
    }

    /// A pointer leads among the global ints until [`pointers::infer`] knows better.
    fn operand(&self, field: Piece) -> Parsed<Operand> {
        Ok(match field.between('(', ')') {
            Some(cell) => {
                Operand::Pointer { cell: self.cell(cell)?, target: counted(Segment::Global)[0] }
            }
            None => Operand::Cell(self.cell(field)?),
        })
    }

    fn cell(&self, field: Piece) -> Parsed<Addr> {
        let addr = field.address(&self.program.map)?;
        if addr.segment() == Segment::Constant && !self.constants.contains_key(&addr) {
            return Err(field.error(format!("there is no constant at address {}", field.text)));
        }
        Ok(addr)
    }
}
