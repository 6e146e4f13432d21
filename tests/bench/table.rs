//! Markdown tables, printed a row at a time.

use std::fmt::Display;

pub fn header(titles: impl IntoIterator<Item = impl Display>) {
    let titles: Vec<_> = titles.into_iter().collect();
    println!();
    row(&titles);
    row(titles.iter().map(|_| "---"));
}

pub fn row(cells: impl IntoIterator<Item = impl Display>) {
    println!("|{}", cells.into_iter().map(|cell| format!(" {cell} |")).collect::<String>());
}
