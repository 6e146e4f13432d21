//! The pipeline: from a file to quads, and from those to a listing or a run.

mod compiled;
mod compiler;
mod costs;
mod emit;
mod recognise;
mod run;
mod stack;

pub(crate) use compiled::listings;
pub use compiled::{Compiled, Options, Rejected};
pub(crate) use compiler::{Added, Compiler, Unwatched, compiler};
pub use costs::{show_profile, show_stats};
pub(crate) use emit::list_tokens;
pub use emit::{EmitError, Form, Stage, Style, built_in_map, emit, read_map, show_map};
use quadrille_vm::view::translation::Recorder;
use quadrille_vm::{Program, SourceFile};
pub(crate) use recognise::without_opening_comments;
pub use run::{Ending, Host, Run, explain_stop};
pub(crate) use stack::on_deep_stack;

pub use crate::front::Lang;
use crate::front::{Frontend, Goal};
use crate::lower::{Addresses, lower};
use crate::opt::optimise;

/// Adds the quads of `file` to `program`. Every language with types goes this way.
fn translate(
    file: &SourceFile,
    goal: Goal,
    frontend: &mut Frontend,
    addresses: &mut Addresses,
    program: &mut Program,
    recorder: Option<&mut Recorder>,
) -> compiler::Outcome {
    let tokens = frontend.lex(program.add_file(file.clone()), file.text(), goal);
    let syntax_tree = tokens.parse();
    let mut checked = frontend.check(syntax_tree);
    let compound = checked.compound.take();
    let (typed_tree, warnings) = checked.into_result()?;
    let value = lower(&typed_tree, frontend.symbols(), addresses, program, recorder)?;
    Ok(Added { value, compound, warnings })
}

/// Compiles or loads `file`, which is in `lang`.
pub fn compile(file: SourceFile, lang: Lang, options: &Options) -> Result<Compiled, Rejected> {
    let mut compiled = Compiled::unoptimised(file, lang, options)?;
    if !options.passes.is_empty() {
        compiled.program = optimise(compiled.program, &options.passes, None);
    }
    compiled.warn_of_left_out_partitions();
    Ok(compiled)
}
