//! A picture of the screen costs what is visible, however much there is.

use quadrille::Lang;
use quadrille::vm::Input;

use crate::{compile, obey, table, timed};

pub fn measure() {
    table::header(["frames", "cells in an array", "one picture"]);
    for (frames, cells) in [(10, 10), (100_000, 10), (10, 1_000_000)] {
        let text = format!(
            "programa p; variables int : v[{cells}];
             funcion void down(int : n); {{ v[n - n] = n; down(n + 1); }}
             principal() {{ down(1); }}"
        );
        let compiled = compile(&text, Lang::FerLu);
        let listings = compiled.listings();
        let mut debugger = compiled.debugger(Input::default()).unwrap();
        obey(&mut debugger, &format!("tbreak down if n == {frames}"));
        obey(&mut debugger, "continue");
        let times = (0..30).map(|_| {
            obey(&mut debugger, "stepi");
            timed(|| drop(quadrille_tui::picture(&mut debugger, &listings, 200, 60)))
        });
        table::row([
            frames.to_string(),
            cells.to_string(),
            format!("{:.2?}", times.min().unwrap()),
        ]);
    }
}
