//! Lines of assembly, each tied to the quad that it came from.

use std::fmt;

use quadrille_vm::QuadId;

/// A whole assembly file. `Display` prints it.
#[derive(Clone, Debug, Default)]
pub struct Assembly {
    /// Its lines, in order.
    pub lines: Vec<AsmLine>,
    /// Whether it needs the part of the run-time that is for dynamic values.
    pub(super) has_heap: bool,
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
        self.lines.iter().try_for_each(|line| writeln!(f, "{}", line.text))
    }
}

/// Writes lines in columns.
#[derive(Default)]
pub(super) struct AsmWriter {
    pub assembly: Assembly,
    /// The quad that instructions, labels and comments now belong to.
    pub quad: Option<QuadId>,
}

impl AsmWriter {
    /// Adds an instruction, given as its mnemonic, a space and its operands.
    pub fn instruction(&mut self, text: &str) {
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
