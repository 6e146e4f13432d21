//! The control-flow graph for people: as text, or as Graphviz's input.

use std::fmt::Write;

use quadrille_vm::{Addr, Notation, Program, Quad, excerpt};

use super::analysis::Block;
use super::{Aliases, Body, Cfg, Liveness};

/// How to draw the graph.
#[derive(Clone, Copy, Debug, Default)]
pub struct Drawing {
    /// For Graphviz's `dot`, rather than as text.
    pub dot: bool,
    /// With the cells that are live into and out of each block.
    pub live: bool,
}

/// One block, in words.
struct Node {
    heading: String,
    rows: Vec<String>,
    /// Each successor, with the value of the condition that leads there, if there is one.
    edges: Vec<(usize, Option<bool>)>,
}

/// The graph of every function of `program`.
pub fn draw(program: &Program, drawing: Drawing) -> String {
    let (aliases, mut text) = (Aliases::of(program), String::new());
    for body in Body::all(program) {
        let nodes = nodes(program, &aliases, &body, drawing.live);
        let name = excerpt(&program.function(body.function).name, 60);
        let _ = if drawing.dot {
            cluster(&mut text, body.function.index(), &name, &nodes)
        } else {
            list(&mut text, &name, &nodes)
        };
    }
    if drawing.dot {
        return format!("digraph cfg {{\n  node [shape=box, fontname=monospace];\n{text}}}\n");
    }
    text.trim_start().to_owned()
}

fn nodes(program: &Program, aliases: &Aliases, body: &Body, live: bool) -> Vec<Node> {
    let cfg = Cfg::of(body);
    let liveness = live.then(|| Liveness::of(body, &cfg, aliases));
    let names = |side: &str, cells: Vec<Addr>| {
        let names = cells.iter().map(|&cell| excerpt(&program.name_of(body.function, cell), 60));
        let names = names.collect::<Vec<_>>().join(", ");
        format!("live {side}: {}", if names.is_empty() { "nothing" } else { &names })
    };
    let blocks = cfg.blocks.iter().zip(cfg.reachable()).enumerate();
    let node = |(id, (block, is_reached)): (usize, (&Block, bool))| {
        let lines = &body.lines[block.lines.clone()];
        let mut heading = format!("B{id}, line {}", program.line(lines[0].origin.span));
        match block.loop_depth {
            _ if !is_reached => heading += ", unreachable",
            0 => {}
            depth => heading += &format!(", loop depth {depth}"),
        }
        let mut rows: Vec<_> = lines
            .iter()
            .map(|line| {
                format!(
                    "{:>4}: {}",
                    program.quad_number(line.id),
                    program.show_quad(line.id, Notation::Names)
                )
            })
            .collect();
        if let Some(liveness) = &liveness {
            rows.insert(0, names("in", liveness.live_in(id).collect()));
            rows.push(names("out", liveness.live_out(id).collect()));
        }
        let conditions = match lines[lines.len() - 1].quad {
            Quad::Branch { when, .. } => vec![Some(!when), Some(when)],
            _ => vec![None; block.successors.len()],
        };
        Node { heading, rows, edges: block.successors.iter().copied().zip(conditions).collect() }
    };
    blocks.map(node).collect()
}

fn list(text: &mut String, function: &str, nodes: &[Node]) -> std::fmt::Result {
    writeln!(text, "\nfunction {function}")?;
    for node in nodes {
        writeln!(text, "  {}", node.heading)?;
        node.rows.iter().try_for_each(|row| writeln!(text, "    {row}"))?;
        let edges = node.edges.iter().map(|(to, when)| match when {
            Some(when) => format!("B{to} if {when}"),
            None => format!("B{to}"),
        });
        let edges = edges.collect::<Vec<_>>().join(", ");
        writeln!(text, "    -> {}", if edges.is_empty() { "exit" } else { &edges })?;
    }
    Ok(())
}

fn cluster(text: &mut String, id: usize, function: &str, nodes: &[Node]) -> std::fmt::Result {
    let escape = |text: &str| text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    writeln!(text, "  subgraph cluster_{id} {{\n    label=\"{}\";", escape(function))?;
    for (from, node) in nodes.iter().enumerate() {
        let rows = std::iter::once(&node.heading).chain(&node.rows);
        let label: String = rows.map(|row| escape(row) + r"\l").collect();
        writeln!(text, "    f{id}_b{from} [label=\"{label}\"];")?;
        for (to, when) in &node.edges {
            let label = when.map(|when| format!(" [label=\"{when}\"]")).unwrap_or_default();
            writeln!(text, "    f{id}_b{from} -> f{id}_b{to}{label};")?;
        }
    }
    writeln!(text, "  }}")
}
