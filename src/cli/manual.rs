//! `quadrille completions` and `quadrille man`, both made from clap's description of the
//! command line.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::console::print;
use super::status::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  quadrille completions bash > ~/.local/share/bash-completion/completions/quadrille
  quadrille completions zsh > ~/.zfunc/_quadrille
  quadrille completions fish > ~/.config/fish/completions/quadrille.fish";

pub const MAN_EXAMPLES: &str = "\
Examples:
  quadrille man | man -l -
  quadrille man > ~/.local/share/man/man1/quadrille.1";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will load the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn completions(args: &Args, mut root: Command) -> Outcome {
    // Not straight to standard output, since the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut root, "quadrille", &mut script);
    print(&String::from_utf8_lossy(&script))
}

/// One page, with a section for each command.
pub fn man(root: Command) -> Outcome {
    let mut page = Vec::new();
    write_page(root, &mut page).map_err(Failure::output)?;
    print(&String::from_utf8_lossy(&page))
}

fn write_page(root: Command, out: &mut dyn Write) -> io::Result<()> {
    let root = root.disable_help_subcommand(true);
    let man = Man::new(root.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_description_section(out)?;
    write_examples(&root, out)?;
    man.render_options_section(out)?;
    root.get_subcommands().try_for_each(|command| write_command(command, out))
}

fn write_command(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let name = format!("quadrille {}", command.get_name());
    let mut command = command.clone().bin_name(&name).disable_help_flag(true);
    let about = command.get_about().map(ToString::to_string).unwrap_or_default();
    Roff::new()
        .control("SH", [name.to_uppercase().as_str()])
        .text([roman(about + ".")])
        .control("PP", [])
        .text([roman(command.render_usage().to_string())])
        .to_writer(out)?;
    let mut options = Vec::new();
    Man::new(command.clone()).render_options_section(&mut options)?;
    // The options belong to the command's section, so their own heading goes.
    for line in String::from_utf8_lossy(&options).lines().filter(|line| !line.starts_with(".SH")) {
        writeln!(out, "{line}")?;
    }
    write_examples(&command, out)
}

/// What `--help` ends with, line for line.
fn write_examples(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    Roff::new()
        .control("PP", [])
        .control("nf", [])
        .text([roman(text)])
        .control("fi", [])
        .to_writer(out)
}
