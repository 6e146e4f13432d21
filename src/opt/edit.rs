//! What a pass answers with: for some lines, what replaces them and why. Applying that mends the
//! jumps in one place, and `--diff` is the same list, printed.

use quadrille_vm::{Operand, Quad, QuadId};
use smallvec::SmallVec;

use super::{Body, Line};

/// Why a line changed. The first `{}` stands for `cell`, and the others for `numbers`.
#[derive(Clone, Copy, Debug)]
pub struct Why {
    pub text: &'static str,
    pub cell: Option<Operand>,
    pub numbers: Option<(i64, i64)>,
}

impl Why {
    pub fn about(text: &'static str, cell: impl Into<Operand>) -> Why {
        Why { text, cell: Some(cell.into()), numbers: None }
    }
}

impl From<&'static str> for Why {
    fn from(text: &'static str) -> Why {
        Why { text, cell: None, numbers: None }
    }
}

/// One line's replacement.
#[derive(Clone, Debug)]
pub struct Edit {
    pub at: usize,
    pub with: SmallVec<[Line; 1]>,
    /// Whether it removes an assignment that would have run.
    pub is_dead_store: bool,
    pub why: Why,
}

/// The changes to one body. A jump in them names an old line, and goes to what replaces that.
pub struct Edits {
    lines: usize,
    list: Vec<Edit>,
    /// Places inside replacements, which jumps know by the numbers after the last line's.
    anchors: Vec<(usize, usize)>,
}

impl Edits {
    pub fn new(body: &Body) -> Edits {
        Edits { lines: body.lines.len(), list: Vec::new(), anchors: Vec::new() }
    }

    /// Puts `with` in the place of line `at`, which no other edit may name.
    pub fn replace(
        &mut self,
        at: usize,
        with: impl IntoIterator<Item = Line>,
        why: impl Into<Why>,
    ) {
        let with = with.into_iter().collect();
        self.list.push(Edit { at, with, is_dead_store: false, why: why.into() });
    }

    /// Removes an assignment whose value nothing reads.
    pub fn remove_dead_store(&mut self, at: usize, why: Why) {
        self.list.push(Edit { at, with: SmallVec::new(), is_dead_store: true, why });
    }

    pub fn remove(&mut self, at: usize, why: impl Into<Why>) {
        self.replace(at, None, why);
    }

    /// A jump target for the line that is `offset` lines into the replacement of line `at`.
    pub fn anchor(&mut self, at: usize, offset: usize) -> QuadId {
        self.anchors.push((at, offset));
        QuadId((self.lines + self.anchors.len() - 1) as u32)
    }

    pub fn list(&self) -> &[Edit] {
        &self.list
    }

    /// Changes `body`. Gives the edits in order, each with the index of its first new line.
    pub fn apply(mut self, body: &mut Body) -> Vec<(Edit, usize)> {
        if self.list.is_empty() {
            return Vec::new();
        }
        self.list.sort_unstable_by_key(|edit| edit.at);
        let mut edits = self.list.iter().peekable();
        let added: usize = self.list.iter().map(|edit| edit.with.len().saturating_sub(1)).sum();
        let (mut lines, mut new_index) =
            (Vec::with_capacity(self.lines + added), Vec::with_capacity(self.lines));
        // The statements that have lost their first quad, as in `Origin::starts`.
        let mut headless = 0;
        for (index, old) in body.lines.iter().enumerate() {
            let first = lines.len();
            new_index.push(first);
            match edits.next_if(|edit| edit.at == index) {
                Some(edit) => lines.extend(&edit.with),
                None => lines.push(*old),
            }
            let mut lost = old.origin.starts();
            for line in &mut lines[first..] {
                start_statements(line, &mut headless);
                lost &= !line.origin.starts();
            }
            headless |= lost;
        }
        debug_assert!(edits.next().is_none(), "a line has one edit at most");
        for &(at, offset) in &self.anchors {
            new_index.push(new_index[at] + offset);
        }
        for target in lines.iter_mut().filter_map(|line: &mut Line| line.quad.target_mut()) {
            *target = QuadId(new_index[target.index()] as u32);
        }
        body.lines = lines;
        let placed = |edit: Edit| {
            let first = new_index[edit.at];
            (edit, first)
        };
        self.list.into_iter().map(placed).collect()
    }
}

/// Makes `line` the first quad of the `headless` statements, so that the debugger still stops there.
fn start_statements(line: &mut Line, headless: &mut u8) {
    if *headless == 0 {
        return;
    }
    // A hoisted line or a `GOTO` is no work of the statement before it, but it is of the callers'.
    let callers = (1 << line.origin.level) - 1;
    let is_between = line.is_hoisted || matches!(line.quad, Quad::Goto { .. });
    let taken = if is_between { *headless & callers } else { *headless };
    line.origin.set_starts(line.origin.starts() | taken);
    *headless = if line.is_hoisted { *headless & !taken } else { 0 };
}

/// `quad`, jumping to `target` instead.
pub fn retarget(mut quad: Quad, target: QuadId) -> Quad {
    if let Some(old) = quad.target_mut() {
        *old = target;
    }
    quad
}
