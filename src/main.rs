//! The `quadrille` command. Only this crate prints and exits; the work is the library's.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
