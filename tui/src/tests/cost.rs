//! A benchmark: a picture costs what is visible, however much there is.
//!
//! `cargo test --release -p quadrille-tui -- --ignored --nocapture`

use std::time::{Duration, Instant};

use super::*;

/// The least time of many to lay out and draw the screen after a move.
fn cost(screen: &mut Screen<'_>) -> Duration {
    let once = |_| {
        screen.press("iI");
        let start = Instant::now();
        screen.press("\x1b").buffer();
        start.elapsed()
    };
    (0..30).map(once).min().unwrap()
}

#[test]
#[ignore = "a benchmark"]
fn drawing_costs_the_same_at_any_size() {
    let mut costs = Vec::new();
    for frames in [10, 100_000] {
        open(factorial(), (200, 60), |screen| {
            screen.press(&format!(":break *3\nc{frames}\n")).shows(&format!("depth {frames}"));
            costs.push((format!("{frames} frames"), cost(screen)));
        });
    }
    open(arrays(), (200, 60), |screen| {
        screen.press(":goto 4000000\n\t\t\tgjj\n").shows("▾ v[1000000]");
        costs.push(("a million cells, unfolded".to_owned(), cost(screen)));
    });
    costs.iter().for_each(|(what, cost)| println!("{what}: {cost:?}"));
    assert!(costs.iter().all(|(_, cost)| *cost < 2 * costs[0].1));
}
