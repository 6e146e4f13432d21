//! Finds the functions: each starts where a `GOSUB` leads, and ends at an `ENDFUNC`.

use std::ops::Range;

use quadrille_vm::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::given::Declared;
use super::spelling::{Op, is_main};
use super::step::Step;
use super::{Dump, Fallible, few, refuse};
use crate::front::quote;

/// The main program, which is routine 0, or a function.
#[derive(Default)]
pub struct Routine {
    pub name: String,
    pub span: Span,
    /// Its steps. The main program may have more, before the functions.
    pub body: Range<usize>,
    /// Its parameters, if a declaration gives them.
    pub signature: Option<Vec<Declared>>,
    pub locals: FxHashMap<String, Declared>,
    /// The steps that call it.
    pub calls: Vec<usize>,
    /// The name or the address of each parameter, and then its cell.
    pub parameters: Vec<(String, Option<usize>)>,
    /// The name or the address of the global that takes its result.
    pub result: Option<String>,
}

impl Dump<'_> {
    pub(super) fn find_functions(&mut self) -> Fallible {
        self.mark_declared_entries();
        let calls = self.pair_calls()?;
        let entries: FxHashSet<usize> =
            calls.iter().filter_map(|call| self.steps[call.gosub].target).collect();
        for step in self.steps.iter().filter(|step| step.op == Op::Gosub) {
            let Some(at) = step.target.filter(|&at| at > 0) else { continue };
            if self.steps[at - 1].falls_through() || at == self.steps.len() {
                let before = self.steps[at - 1].number;
                let help =
                    "a `GOSUB` names the function's first quad, and a function ends with `ENDFUNC`";
                return refuse(
                    step.span,
                    format!("no function starts after quad {before}, where this call leads"),
                    help,
                );
            }
        }
        let (main, bodies) = self.bodies(&entries)?;
        self.routines.push(Routine { name: "main".to_owned(), body: main, ..Routine::default() });
        for body in bodies {
            let (owner, span) = (self.routines.len(), self.steps[body.start].span);
            self.steps[body.clone()].iter_mut().for_each(|step| step.owner = owner);
            let name = self.steps[body.start].labels.first().cloned().unwrap_or_default();
            self.routines.push(Routine { name, span, body, ..Routine::default() });
        }
        for step in self.steps.iter_mut().filter(|step| step.owner == 0) {
            if matches!(step.op, Op::EndFunc | Op::Return) {
                (step.op, step.reads) = (Op::End, Vec::new());
            }
        }
        self.name_functions(&calls)?;
        self.link_calls(&calls)?;
        self.find_results()
    }

    /// `.main`, and a `.function` that stands among the quads, label the quad after them.
    fn mark_declared_entries(&mut self) {
        let functions = self.given.functions.iter().map(|it| (it.name.as_str(), it.span));
        for (name, span) in functions.chain(self.given.main.map(|span| ("main", span))) {
            let at = self.steps.partition_point(|step| step.span.start < span.start);
            if let Some(step) =
                self.steps.get_mut(at).filter(|_| at > 0 || self.given.main.is_some())
            {
                step.labels.insert(0, name.to_owned());
            }
        }
    }

    /// The main program's last run of steps, and each function's.
    fn bodies(
        &mut self,
        entries: &FxHashSet<usize>,
    ) -> Fallible<(Range<usize>, Vec<Range<usize>>)> {
        let steps = &self.steps;
        let has_endfunc = steps.iter().any(|step| step.op == Op::EndFunc);
        let closes = |step: &Step| step.op == Op::EndFunc || step.op == Op::Return && !has_endfunc;
        let is_labelled_main = |at: usize| steps[at].labels.iter().any(|label| is_main(label));
        let first_close = steps.iter().position(closes).unwrap_or(usize::MAX);
        let (mut bodies, mut landings) = (Vec::new(), FxHashSet::from_iter([0]));
        let (mut start, mut reach) = (0, 0);
        for (at, step) in steps.iter().enumerate() {
            // The main program leaps over the functions, all at once or one by one.
            let is_over =
                |to: usize| to > at + 1 && closes(&steps[to - 1]) || at == 0 && to > first_close;
            let leaps = step.op == Op::Goto
                && reach <= start
                && (start == 0 || start == at && landings.contains(&at))
                && (entries.contains(&(at + 1))
                    || step.target.map_or(first_close < steps.len(), is_over));
            if leaps {
                landings.extend(step.target);
            } else if step.is_jump() {
                reach = reach.max(step.target.unwrap_or(0));
            }
            let next = at + 1;
            let is_repeated = steps.get(next).is_some_and(|it| it.op == Op::EndFunc)
                && at > 0
                && steps[at - 1].op == Op::Return;
            let is_followed =
                steps.get(next).is_some_and(|it| it.op == Op::EndFunc) && step.op == Op::Return;
            let ends =
                reach <= at && (closes(step) && !is_repeated && !is_followed || step.op == Op::End);
            let is_entry =
                next < steps.len() && (entries.contains(&next) || is_labelled_main(next));
            if leaps || ends || is_entry || landings.contains(&next) || next == steps.len() {
                bodies.push((start..next, leaps));
                (start, reach) = (next, 0);
            }
        }
        let is_in_main = |(body, leaps): &(Range<usize>, bool)| {
            let returns = matches!(steps[body.end - 1].op, Op::EndFunc | Op::Return);
            let is_landing = body.start > 0 && landings.contains(&body.start);
            !entries.contains(&body.start)
                && (*leaps || !returns || is_landing || is_labelled_main(body.start))
        };
        let (mut main, mut functions): (Vec<_>, Vec<_>) = bodies.into_iter().partition(is_in_main);
        if main.iter().all(|(_, leaps)| *leaps) && !landings.contains(&steps.len()) {
            main.extend(functions.pop_if(|(body, _)| !entries.contains(&body.start)));
        }
        let Some((last, _)) =
            main.iter().find(|(body, leaps)| !leaps && body.start > 0).or(main.last()).cloned()
        else {
            let help = "every quad is in a function that some `GOSUB` calls";
            return refuse(steps[0].span, "the main program has no quads", help);
        };
        let functions: Vec<_> = functions.into_iter().map(|(body, _)| body).collect();
        // `GOTO main`
        let after_functions = if functions.is_empty() { 1 } else { last.start };
        for step in
            self.steps.iter_mut().filter(|step| step.op == Op::Goto && step.target.is_none())
        {
            if step.extras.iter().any(|it| it.name().is_some_and(is_main)) {
                step.target = Some(after_functions);
            }
        }
        Ok((last, functions))
    }

    fn name_functions(&mut self, calls: &[super::calls::Call]) -> Fallible {
        for call in calls {
            let Some(at) = self.steps[call.gosub].target else { continue };
            let routine = &mut self.routines[self.steps[at].owner];
            if let Some(name) = call.name.as_ref().filter(|_| routine.name.is_empty()) {
                routine.name.clone_from(name);
            }
        }
        // Declarations that stand apart from the quads come in the order of the functions.
        if self.given.functions.len() + 1 == self.routines.len() {
            let taken: FxHashSet<_> = self.routines.iter().map(|it| it.name.clone()).collect();
            let mut spare = self.given.functions.iter().filter(|it| !taken.contains(&it.name));
            for routine in self.routines.iter_mut().filter(|it| it.name.is_empty()) {
                routine.name = spare.next().map(|it| it.name.clone()).unwrap_or_default();
            }
        }
        let mut known: FxHashSet<_> = self.routines[1..].iter().map(|it| it.name.clone()).collect();
        let unplaced = calls.iter().filter(|call| self.steps[call.gosub].target.is_none());
        let mut open: Vec<_> = unplaced
            .filter_map(|call| Some((call.name.clone()?, self.steps[call.gosub].span)))
            .filter(|(name, _)| known.insert(name.clone()))
            .collect();
        while let Some((at, routine)) = open
            .iter()
            .take(20)
            .enumerate()
            .find_map(|(at, (name, _))| Some((at, self.only_body_for(name)?)))
        {
            self.routines[routine].name = open.remove(at).0;
        }
        if let Some((name, span)) = open.first() {
            let help = format!(
                "put the number of its first quad in the `GOSUB`, or the line {} before that quad",
                quote(&format!(".function {name}"))
            );
            return refuse(*span, format!("nothing says where {} starts", quote(name)), help);
        }
        let mut given: FxHashMap<_, _> =
            self.given.functions.iter().map(|it| (&it.name, it)).collect();
        for routine in &mut self.routines[1..] {
            if routine.name.is_empty() {
                routine.name = format!("f{}", self.steps[routine.body.start].number);
            }
            if let Some(function) = given.remove(&routine.name) {
                routine.signature.clone_from(&function.parameters);
                routine.locals =
                    function.locals.iter().map(|it| (it.word.clone(), it.clone())).collect();
            }
        }
        if let Some(function) = given.into_values().min_by_key(|it| it.span) {
            let help = "put this line before the function's first quad";
            return refuse(function.span, format!("{} has no quads", quote(&function.name)), help);
        }
        if let Some(first) = self.routines.get(1) {
            let extent = |it: &Routine| {
                let (first, last) =
                    (self.steps[it.body.start].number, self.steps[it.body.end - 1].number);
                format!("{} is quads {first} to {last}", quote(&it.name))
            };
            self.note(first.span, few(self.routines[1..].iter().map(extent)));
        }
        Ok(())
    }

    /// The one function with no name yet that `name` can be: the last one left, or the one whose
    /// first quad a directory gives beside that name.
    fn only_body_for(&self, name: &str) -> Option<usize> {
        const MOST_SEARCHED: usize = 100;
        let free = (1..self.routines.len()).filter(|&at| self.routines[at].name.is_empty());
        let mut free: Vec<_> = free.take(MOST_SEARCHED + 1).collect();
        if (2..=MOST_SEARCHED).contains(&free.len()) {
            let words: Vec<_> = self.words_about(name).flatten().collect();
            free.retain(|&at| {
                words
                    .contains(&self.steps[self.routines[at].body.start].number.to_string().as_str())
            });
        }
        if let [only] = free[..] { Some(only) } else { None }
    }

    /// The words of each row of the dump's own tables that starts with `name`.
    pub(super) fn words_about(&self, name: &str) -> impl Iterator<Item = Vec<&str>> {
        const MOST_ROWS: usize = 2000;
        let rows = self.others.iter().take(MOST_ROWS).filter(|row| row.text.text.len() < MOST_ROWS);
        rows.filter(move |row| row.prefix.contains(name) || row.text.text.contains(name))
            .filter_map(move |row| {
                let parts = [row.prefix, row.text.text].into_iter();
                let words = parts.flat_map(|part| {
                    part.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '-')
                });
                let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
                words.iter().take(3).any(|word| *word == name).then_some(words)
            })
    }
}
