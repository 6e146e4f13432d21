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
        self.list.push(Edit { at, with: with.into_iter().collect(), why: why.into() });
    }

    pub fn remove(&mut self, at: usize, why: impl Into<Why>) {
        self.replace(at, None, why);
    }

    /// A jump target for the line that is `offset` lines into the replacement of line `at`.
    pub fn anchor(&mut self, at: usize, offset: usize) -> QuadId {
        self.anchors.push((at, offset));
        QuadId((self.lines + self.anchors.len() - 1) as u32)
    }

    /// The lines that are replaced.
    pub fn lines(&self) -> impl Iterator<Item = usize> {
        self.list.iter().map(|edit| edit.at)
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
        // `step` still stops at a statement that has lost its first quad.
        let mut owes_stop = false;
        for (index, old) in body.lines.iter().enumerate() {
            let first = lines.len();
            new_index.push(first);
            match edits.next_if(|edit| edit.at == index) {
                Some(edit) => lines.extend(&edit.with),
                None => lines.push(*old),
            }
            match lines.get_mut(first) {
                Some(Line { origin, .. }) => {
                    origin.starts_statement |= std::mem::take(&mut owes_stop)
                }
                None => owes_stop |= old.origin.starts_statement,
            }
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

/// `quad`, jumping to `target` instead.
pub fn retarget(mut quad: Quad, target: QuadId) -> Quad {
    quad.target_mut().into_iter().for_each(|old| *old = target);
    quad
}
