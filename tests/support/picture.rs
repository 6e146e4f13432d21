//! A terminal's screen as an SVG picture.

use std::fmt::Write;

use vt100::{Cell, Color, Screen};

/// A character's cell, in pixels, and the space around the screen.
const WIDTH: u16 = 9;
const HEIGHT: u16 = 18;
const MARGIN: u16 = 12;

const PAPER: &str = "#fbfbf8";
const INK: &str = "#1c1f26";
const FAINT: &str = "#767c87";

/// One of a terminal's colours from 16 on, which are six levels each of red, green and blue.
fn rgb(index: u8) -> String {
    let levels = ["00", "5f", "87", "af", "d7", "ff"];
    let [r, g, b] = [36, 6, 1].map(|weight| levels[usize::from((index - 16) / weight % 6)]);
    format!("#{r}{g}{b}")
}

/// The colour of a cell, whether it is bold, and whether it is reversed.
fn look(cell: &Cell) -> (String, bool, bool) {
    let color = match cell.fgcolor() {
        Color::Idx(index) => rgb(index),
        _ if cell.dim() => FAINT.to_owned(),
        _ => INK.to_owned(),
    };
    (color, cell.bold(), cell.inverse())
}

/// The strokes of a character that draws a box, from the top left of its cell, and their width.
/// Fonts disagree about these, and would leave gaps.
fn strokes(character: &str) -> Option<(&'static str, u8)> {
    Some(match character {
        "─" => ("m0 9h9", 1),
        "│" => ("m4.5 0v18", 1),
        "╭" => ("m4.5 18v-4.5q0 -4.5 4.5 -4.5", 1),
        "╮" => ("m4.5 18v-4.5q0 -4.5 -4.5 -4.5", 1),
        "╰" => ("m4.5 0v4.5q0 4.5 4.5 4.5", 1),
        "╯" => ("m4.5 0v4.5q0 4.5 -4.5 4.5", 1),
        "━" => ("m0 9h9", 2),
        "┃" => ("m4.5 0v18", 2),
        "┏" => ("m4.5 18v-9h4.5", 2),
        "┓" => ("m4.5 18v-9h-4.5", 2),
        "┗" => ("m4.5 0v9h4.5", 2),
        "┛" => ("m4.5 0v9h-4.5", 2),
        _ => return None,
    })
}

pub fn svg(screen: &Screen) -> String {
    let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
    let (width, height) = (columns * WIDTH + 2 * MARGIN, rows * HEIGHT + 2 * MARGIN);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-size=\"15\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\">\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"{PAPER}\"/>\n"
    );
    for row in 0..rows {
        let cells: Vec<_> = (0..columns).filter_map(|column| screen.cell(row, column)).collect();
        let is_letter = |cell: &Cell| cell.contents().starts_with(|c: char| c.is_ascii_graphic());
        let mut x = MARGIN;
        for run in cells.chunk_by(|a, b| {
            let is_rule = matches!(a.contents(), "─" | "━") && a.contents() == b.contents();
            look(a) == look(b) && (is_letter(a) && is_letter(b) || is_rule)
        }) {
            draw(&mut svg, run, x, MARGIN + row * HEIGHT).unwrap();
            x += run.len() as u16 * WIDTH;
        }
        svg.push('\n');
    }
    svg + "</svg>\n"
}

/// Draws cells of one look: a word, a horizontal rule, or one other character.
fn draw(svg: &mut String, run: &[&Cell], x: u16, y: u16) -> std::fmt::Result {
    let (mut color, bold, reversed) = look(run[0]);
    let length = run.len() as u16 * WIDTH;
    if reversed {
        write!(
            svg,
            r#"<rect x="{x}" y="{y}" width="{length}" height="{HEIGHT}" fill="{color}"/>"#
        )?;
        color = PAPER.to_owned();
    }
    let text: String = run.iter().map(|cell| cell.contents()).collect();
    if let Some((path, width)) = strokes(run[0].contents()) {
        let path = format!("M{x} {y}{}", path.replace("9h9", &format!("9h{length}")));
        write!(svg, r#"<path d="{path}" fill="none" stroke="{color}" stroke-width="{width}"/>"#)?;
    } else if !text.trim().is_empty() {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let (y, weight) = (y + 14, if bold { r#" font-weight="bold""# } else { "" });
        write!(
            svg,
            r#"<text x="{x}" y="{y}" textLength="{length}" fill="{color}"{weight}>{text}</text>"#
        )?;
    }
    Ok(())
}
