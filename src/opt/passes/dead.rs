//! Dead code: quads that no run reaches, and results that nothing reads. A quad that might fail is
//! not dead, since failing is something that it does.

use quadrille_vm::{Program, Quad};

use super::is_pure;
use crate::opt::edit::{Edits, Why};
use crate::opt::{Aliases, Body, Cfg, Liveness, defines};

pub fn unreachable(body: &Body, _: &Program, _: &Aliases) -> Edits {
    let (cfg, mut edits) = (Cfg::of(body), Edits::new(body));
    let mut open_calls = Vec::new();
    for (block, is_reached) in cfg.blocks.iter().zip(cfg.reachable()) {
        for at in block.lines.clone() {
            match body.lines[at].quad {
                Quad::Era { .. } => open_calls.push(is_reached),
                // An argument never finishes. The `ERA` stays, so its `GOSUB` must too.
                Quad::Gosub { .. } if open_calls.pop() != Some(is_reached) => {
                    return Edits::new(body);
                }
                _ => {}
            }
            if !is_reached {
                edits.remove(at, "no path leads here");
            }
        }
    }
    edits
}

pub fn unread(body: &Body, program: &Program, aliases: &Aliases) -> Edits {
    let (cfg, mut edits) = (Cfg::of(body), Edits::new(body));
    let liveness = Liveness::of(body, &cfg, aliases);
    for (id, block) in cfg.blocks.iter().enumerate() {
        let mut live = liveness.walk_back(id);
        for at in block.lines.clone().rev() {
            let line = &body.lines[at];
            match defines(line.quad) {
                Some(cell) if !live.contains(cell) && is_pure(program, line.quad) => {
                    edits.remove_dead_store(at, Why::about("nothing reads this value of {}", cell));
                }
                _ => live.cross(line),
            }
        }
    }
    edits
}
