//! Whether an entry costs more the later it comes.

use std::io::{self, Write};
use std::time::Duration;

use quadrille::repl::{Desk, Session, Verdict};
use quadrille::vm::{Debugger, Input, SourceFile};
use quadrille::{Ending, Host, Lang, Options, Reporter};
use quadrille_tui::Listings;

use crate::{table, timed};

/// One entry is too quick to time alone, so each figure is the median of it and its neighbours.
const NEIGHBOURS: usize = 9;

/// A desk with no input, files or screen.
struct Bare;

impl Write for Bare {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host for Bare {
    fn more_input(&mut self, input: &mut Input) {
        input.close();
    }

    fn interrupted(&mut self) -> bool {
        false
    }
}

impl Desk for Bare {
    fn read_file(&mut self, _: &str) -> Result<SourceFile, String> {
        Err("there are no files".to_owned())
    }

    fn write_file(&mut self, _: &str, _: &str, _: bool) -> Result<(), String> {
        Err("there are no files".to_owned())
    }

    fn debug(&mut self, _: &mut Debugger, _: &Listings) -> Result<(), String> {
        Err("there is no screen".to_owned())
    }
}

pub fn measure() {
    table::header(["session", "entry 10", "entry 10,000", "ratio"]);
    for (lang, declarations) in [
        (Lang::Tds, "integer x = 0;"),
        (Lang::FerLu, "int : x;"),
        (Lang::FerLu, "int : x, v[1000000];"),
    ] {
        let mut session = Session::new(lang, &Options::default(), Reporter::default()).unwrap();
        session.set_echo(true);
        let mut enter = |text| {
            timed(|| {
                assert_eq!(session.submit(text, &mut Bare).verdict, Verdict::Ran(Ending::Done))
            })
        };
        enter(declarations);
        enter("x = 0;");
        let times: Vec<_> = (0..10_000 + NEIGHBOURS).map(|_| enter("x = x + 2 * 3;")).collect();
        let [early, late] = [10, 10_000].map(|entry| around(&times, entry));
        table::row([
            format!("{lang}, after `{declarations}`"),
            format!("{early:.1?}"),
            format!("{late:.1?}"),
            format!("{:.2}", late.div_duration_f64(early)),
        ]);
    }
}

fn around(times: &[Duration], entry: usize) -> Duration {
    let mut near = times[entry - 1 - NEIGHBOURS..entry + NEIGHBOURS].to_vec();
    near.sort();
    near[NEIGHBOURS]
}
