//! The options that every command shares. The commands themselves are listed in `commands`.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::ColorChoice;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadrille::class::Locale;
use quadrille::vm::MemoryMap;
use quadrille::{Lang, MessageFormat, Options, Pass, Reporter};

#[derive(clap::Args)]
#[command(next_help_heading = "Shared options")]
pub struct Common {
    /// The language; by default a file's extension or text tells, and the REPL's is TDS
    #[arg(long, global = true, ignore_case = true,
          value_parser = PossibleValuesParser::new(Lang::all().map(Lang::name)).try_map(|name| name.parse::<Lang>()))]
    pub lang: Option<Lang>,
    /// The addresses: classic (FerLu's), patito, littleduck, or those of a TOML file. A named map does not widen to fit a program
    #[arg(long = "map", global = true, value_name = "NAME|FILE")]
    pub map_file: Option<PathBuf>,
    /// What `map_file` says, once it has been read.
    #[arg(skip)]
    pub map: MemoryMap,
    /// Optimise: run every pass, and allocate registers in x86-64
    #[arg(short = 'O', global = true)]
    optimise: bool,
    /// Run these passes of the optimiser
    #[arg(long, global = true, value_name = "PASS,...", value_delimiter = ',', ignore_case = true)]
    opt: Vec<Pass>,
    /// Stop after this many quads
    #[arg(long, global = true, value_name = "N")]
    pub max_steps: Option<u64>,
    /// The memory that a run may use, such as 64M or 2GiB [default: 1GiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    /// The language of the fixed words in handouts and exercises
    #[arg(long, global = true, ignore_case = true, default_value = "en")]
    pub locale: Locale,
    /// The form of errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

impl Common {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.map = self.map;
        options.limits.max_memory = self.max_memory.unwrap_or(options.limits.max_memory);
        options.passes = if self.optimise { Pass::ALL.to_vec() } else { self.opt.clone() };
        options
    }

    /// Whether to colour what goes to `stream`.
    pub fn color(&self, stream: impl IsTerminal) -> bool {
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let is_shown = stream.is_terminal() && quadrille_tui::enable_escapes();
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => is_shown && !no_color && !dumb,
        }
    }

    pub fn reporter(&self) -> Reporter {
        let mut reporter = Reporter::default();
        reporter.color = self.color(std::io::stderr());
        reporter.format = self.message_format;
        if let Some((columns, _)) = terminal_size::terminal_size_of(std::io::stderr()) {
            reporter.width = columns.0.into();
        }
        reporter
    }
}

/// A number of bytes, with `K`, `M` or `G` for powers of 1024, and an optional `B` or `iB`.
fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let power = match unit {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        _ => None,
    };
    let size = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power));
    size.filter(|&size| size >= 1.0)
        .map(|size| size as u64)
        .ok_or_else(|| "a size looks like 65536, 512K, 64M or 2GiB".to_owned())
}

#[test]
fn sizes_take_binary_units() {
    assert_eq!(
        ["100", "64M", "1.5 KiB", "2gb"].map(parse_size),
        [Ok(100), Ok(64 << 20), Ok(1536), Ok(2 << 30)]
    );
    assert!(["", "M", "-1", "0", "3 cats"].map(parse_size).iter().all(Result::is_err));
}
