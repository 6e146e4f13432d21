//! The answer to `why` with a row for each statement. The writes to a statement's own temporaries
//! fold into its row, which lists the values that they started from.

use super::question::Question;
use super::{Cause, Node};
use crate::{Machine, Quad, QuadId, Span, excerpt};

/// How many quads after a write are searched for the text of its statement.
const REACH: usize = 1000;

/// How many of the values that a statement read its row lists.
const MOST_READS: usize = 8;

/// One run of the statement that made a write.
#[derive(Clone)]
pub(super) struct Statement {
    span: Span,
    /// The depth of its call, and the step at which that was entered.
    call: (usize, u64),
    /// ``line 4: `x = a + 1` gives``
    heading: String,
}

impl Statement {
    /// The one that the next quad belongs to.
    pub fn of_next_quad(machine: &Machine) -> Statement {
        let (program, id) = (machine.program(), machine.pc());
        // A statement's text is that of its widest quad. A jump may stand for the loop around it.
        let own = program.origin(id).span;
        let later = (id.0 + 1..program.next_quad().0).map(QuadId).take(REACH);
        let span = later
            .take_while(|&id| !program.origin(id).starts_statement)
            .filter(|&id| program.quad(id).reads().next().is_some() || is_call(program.quad(id)))
            .map(|id| program.origin(id).span)
            .fold(own, |widest, span| if span.encloses(widest) { span } else { widest });
        let place = match program.files() {
            [_] => format!("line {}", program.line(span)),
            _ => program.location(span),
        };
        let verb = match program.quad(id) {
            Quad::Parameter { .. } => "passes",
            Quad::Read { .. } => "reads",
            _ => "gives",
        };
        let text = program.file(span).on_one_line(span);
        let heading = format!("{place}: `{}` {verb}", excerpt(text.trim_end_matches(';'), 60));
        Statement { span, call: (machine.depth(), machine.entered_at(machine.depth())), heading }
    }

    fn includes(&self, part: &Statement) -> bool {
        self.call == part.call && self.span.encloses(part.span)
    }
}

fn is_call(quad: Quad) -> bool {
    matches!(quad, Quad::Gosub { .. } | Quad::Call { .. })
}

/// The row for `nodes[at]`, and the nodes whose rows go under it.
pub(super) fn row(nodes: &[Node], at: usize) -> (Cause, Vec<usize>) {
    let Node { cause, children, question, statement, .. } = &nodes[at];
    let (Some(question), Some(statement), Some(step)) = (question, statement, cause.step) else {
        // Such a row starts with its fact, if it has one.
        let text = question.as_ref().and_then(|question| {
            Some(fact_of(question) + cause.text.strip_prefix(&question.fact)?)
        });
        let text = text.unwrap_or_else(|| cause.text.clone());
        return (Cause { text, ..cause.clone() }, children.clone());
    };
    let mut sources = Vec::new();
    let mut left: Vec<_> = children.iter().rev().copied().collect();
    while let Some(next) = left.pop() {
        let node = &nodes[next];
        let is_temporary = node.question.as_ref().is_some_and(|it| it.is_compilers);
        if is_temporary && node.statement.as_ref().is_some_and(|it| statement.includes(it)) {
            left.extend(node.children.iter().rev());
        } else if is_temporary && node.is_open && at > 0 {
            // The inquiry ended inside this statement, so not all that it read is known.
            return (Cause::unfollowed(&question.fact_in_source, question.step), Vec::new());
        } else {
            sources.push(next);
        }
    }
    let fact = |&node: &usize| nodes[node].question.as_ref().map(fact_of);
    let mut reads: Vec<_> = sources.iter().filter_map(fact).collect();
    reads.dedup();
    if reads.len() > MOST_READS {
        let more = format!("{} more", reads.len() - MOST_READS);
        reads.splice(MOST_READS.., [more]);
    }
    let mut text = format!("step {step}, {} {}", statement.heading, fact_of(question));
    if !reads.is_empty() {
        text += &format!(", from {}", reads.join(", "));
    }
    (Cause { text, ..cause.clone() }, sources)
}

fn fact_of(question: &Question) -> String {
    excerpt(&question.fact_in_source, 120)
}
