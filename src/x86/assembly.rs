//! Lines of assembly, each tied to the quad that it came from.

use std::fmt;

use quadrille_vm::{FunctionId, QuadId};

use super::externs::Externs;

/// A whole assembly file. `Display` prints it.
#[derive(Clone, Debug, Default)]
pub struct Assembly {
    /// Its lines, in order.
    pub lines: Vec<AsmLine>,
    /// Whether it needs the part of the run-time that is for dynamic values.
    pub(super) has_heap: bool,
    pub(super) externs: Externs,
    /// Its code, cut where the variables may change places. Each piece but the last has instructions.
    pub(super) pieces: Vec<Piece>,
    /// The sections that follow the lines, if `dwarf` has added them.
    pub(super) dwarf: String,
}

/// The instructions from one line to the next piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub line: usize,
    pub stage: Stage,
}

/// What a piece of code is for, which tells gdb where the variables are meanwhile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// A function's start, while its arguments are where the caller left them.
    Arrival(FunctionId),
    Quad(QuadId),
    /// A quad's failure or slow path, or the way into the loop that it heads.
    Beside(QuadId),
    /// No local can be found.
    Between,
}

/// A line of assembly, which holds no control character.
#[derive(Clone, Debug)]
pub struct AsmLine {
    /// Its text, with no line break.
    pub text: String,
    /// The quad that it stands for; a prologue belongs to the function's first quad. Directives,
    /// data and the code that reports failures have none.
    pub quad: Option<QuadId>,
}

impl fmt::Display for Assembly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(f, "{}", line.text))?;
        f.write_str(&self.dwarf)
    }
}

/// Writes lines in columns.
#[derive(Default)]
pub(super) struct AsmWriter<'a> {
    pub assembly: Assembly,
    /// If there is one, it takes each line that is finished, and `assembly` keeps only the last
    /// line and piece.
    pub sink: Option<&'a mut dyn FnMut(AsmLine)>,
    /// The quad that instructions, labels and comments now belong to.
    pub quad: Option<QuadId>,
    is_piece_empty: bool,
}

impl AsmWriter<'_> {
    /// Starts a new piece of code. It leaves no trace in the text.
    pub fn begin(&mut self, stage: Stage) {
        if std::mem::replace(&mut self.is_piece_empty, true) || self.sink.is_some() {
            self.assembly.pieces.pop();
        }
        self.assembly.pieces.push(Piece { line: self.assembly.lines.len(), stage });
    }

    /// The stage for code that the current piece jumps aside to.
    pub fn beside(&self) -> Stage {
        match self.assembly.pieces.last().map(|piece| piece.stage) {
            Some(Stage::Quad(quad)) => Stage::Beside(quad),
            _ => Stage::Between,
        }
    }

    /// Adds an instruction, given as its mnemonic, a space and its operands.
    pub fn instruction(&mut self, text: &str) {
        self.is_piece_empty = false;
        self.push(columns(text), self.quad);
    }

    pub fn label(&mut self, name: impl fmt::Display) {
        self.push(format!("{name}:"), self.quad);
    }

    /// Adds a comment. It is indented, since `# 7` in the margin would be a line marker.
    pub fn comment(&mut self, text: impl fmt::Display) {
        self.push(format!("    # {text}"), self.quad);
    }

    /// Explains the last line, beside it.
    pub fn remark(&mut self, text: impl fmt::Display) {
        if let Some(line) = self.assembly.lines.last_mut() {
            line.text = format!("{:<39} # {text}", line.text);
        }
    }

    pub fn directive(&mut self, text: impl AsRef<str>) {
        self.push(columns(text.as_ref()), None);
    }

    /// Adds a line that belongs to no quad, as it is.
    pub fn unattributed(&mut self, text: impl Into<String>) {
        self.push(text.into(), None);
    }

    fn push(&mut self, text: String, quad: Option<QuadId>) {
        if let Some(sink) = &mut self.sink {
            self.assembly.lines.drain(..).for_each(sink);
        }
        self.assembly.lines.push(AsmLine { text, quad });
    }
}

fn columns(text: &str) -> String {
    match text.split_once(' ') {
        Some((mnemonic, operands)) => format!("    {mnemonic:<7} {operands}"),
        None => format!("    {text}"),
    }
}

/// `emit!(self, "movl {from}, %eax")` adds an instruction.
macro_rules! emit {
    ($generator:expr, $($text:tt)*) => {{
        let text = format!($($text)*);
        $generator.out.instruction(&text)
    }};
}
pub(super) use emit;
