//! A word that is spelt as the source spells a variable, a text or a function stands for that.

use quadrille_vm::{Addr, FunctionId, Type, Value};
use rustc_hash::FxHashMap;

use super::{Namer, Scope};
use crate::student::compare::rows::{Meaning, Mode, Row, Term};

/// A word without the marks that only one of the lists may have: `::i~2` is `i`, and `v[0]` is `v`.
fn bare(word: &str) -> &str {
    let word = word.trim_end_matches("[0]").trim_end_matches("[0,0]");
    word.split('~').next().unwrap_or(word).trim_start_matches("::")
}

impl<'a> Namer<'a> {
    pub(super) fn go_by_spelling(&mut self, rows: &mut [Row]) {
        let (mut alike, mut unlike) = (0, 0);
        for (at, row) in rows.iter().enumerate() {
            let variables = self.partner(at).into_iter().flat_map(Row::terms);
            for our in variables.filter(|our| matches!(our.meaning, Meaning::Variable(_))) {
                let is_there = row.terms().any(|their| bare(&their.word) == our.word);
                *(if is_there { &mut alike } else { &mut unlike }) += 1;
            }
        }
        let keeps_names = alike >= unlike;
        let declared = self.declared_names();
        for (at, row) in rows.iter_mut().enumerate() {
            let (function, partner) = (row.function, self.partner(at));
            let has_temporary = partner.is_some_and(|our| our.terms().any(Term::is_temporary));
            let fields = row.terms_mut().enumerate();
            for (field, term) in fields.filter(|(_, term)| term.mode != Mode::Pointer) {
                // The partner tells apart the variables of one name, and a char from a text.
                let terms = || partner.into_iter().flat_map(Row::terms);
                let mut beside = terms().nth(field).into_iter().chain(terms());
                let same = beside.find(|our| self.is_spelt_as(term, our, keeps_names));
                let name = bare(&term.word);
                let is_like_temporary = name.starts_with('t') && name[1..].parse::<u32>().is_ok();
                if let Some(our) = same {
                    term.meaning = our.meaning;
                    if our.word == term.spelt() && term.mode == Mode::Base {
                        *term = our.clone();
                    }
                } else if term.meaning == Meaning::Unknown
                    && keeps_names
                    && !(is_like_temporary && has_temporary)
                    && let Some(&meaning) =
                        [Scope::Within(function), Scope::Within(FunctionId::TOP)]
                            .iter()
                            .find_map(|&scope| declared.get(&(scope, name)))
                {
                    term.meaning = meaning;
                }
                self.taken.insert((self.scope_of(function, term.meaning), term.meaning));
            }
            if let Some(callee) = &mut row.callee
                && let Some(ours) = partner.and_then(|our| our.callee.as_ref())
                && [ours.word.as_str(), ours.word.rsplit("->").next().unwrap_or_default()]
                    .contains(&bare(&callee.word))
            {
                callee.meaning = ours.meaning;
            } else if let Some(callee) = &mut row.callee
                && let Some(&meaning) = declared.get(&(Scope::Directory, bare(&callee.word)))
            {
                callee.meaning = meaning;
            }
            self.taken.extend(row.callee.iter().map(|callee| (Scope::Directory, callee.meaning)));
        }
    }

    fn is_spelt_as(&self, their: &Term, our: &Term, keeps_names: bool) -> bool {
        let is_text = |addr: Addr| matches!(addr.ty(), Type::String | Type::Char);
        match (their.meaning, our.meaning) {
            // A variable may be called `&x`, or `True`.
            (Meaning::Unknown | Meaning::Constant(_), Meaning::Variable(_)) => {
                keeps_names && (bare(&their.word) == our.word || their.spelt() == our.word)
            }
            (Meaning::Unknown, Meaning::Constant(addr)) if addr.ty() == Type::Bool => {
                their.word.eq_ignore_ascii_case(&our.word)
            }
            (Meaning::Unknown, Meaning::Constant(addr)) => {
                is_text(addr)
                    && their.word == our.word.trim_matches(['"', '\''])
                    && !self.written.contains(their.word.as_str())
            }
            (Meaning::Constant(a), Meaning::Constant(b)) if is_text(a) && is_text(b) => {
                let [a, b] = [a, b].map(|addr| match self.program.constant(addr) {
                    Some(Value::String(id)) => self.program.string(id).map(str::to_owned),
                    Some(Value::Char(byte)) => Some(char::from(byte).to_string()),
                    _ => None,
                });
                // A dump may hold a text with its escapes, or with what they stand for.
                let plain =
                    |text: String| text.replace('\n', "n").replace('\t', "t").replace('\\', "");
                a.map(plain) == b.map(plain)
            }
            _ => false,
        }
    }

    /// The variables of each function, and the functions, by their names in the source.
    fn declared_names(&self) -> FxHashMap<(Scope, &'a str), Meaning> {
        let mut names = FxHashMap::default();
        for (id, function) in self.program.functions() {
            if id != FunctionId::TOP {
                names.insert((Scope::Directory, function.name.as_str()), Meaning::Function(id));
            }
            for variable in self.program.variables(id).iter().rev() {
                if let Some((first, _)) = variable.shape.extent() {
                    let key = (Scope::Within(id), variable.name.as_str());
                    names.insert(key, Meaning::Variable(first));
                }
            }
        }
        // An object's attributes are named only in the quads.
        for row in self.ours {
            for term in row.terms().filter(|term| matches!(term.meaning, Meaning::Variable(_))) {
                names.entry((Scope::Within(row.function), &term.word)).or_insert(term.meaning);
            }
        }
        names
    }
}
