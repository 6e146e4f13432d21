//! The pane of object code.

use quadrille_vm::{Program, QuadId};

use super::bindings::*;
use super::open;
use super::programs::factorial;
use crate::{Listings, ObjectCode, ObjectLine};

/// Each quad is under a label, and has two instructions.
fn with_object_code() -> (Program, Listings) {
    let (program, mut listings) = factorial();
    let lines = program.quad_ids().flat_map(|quad| {
        let line = |text, end: QuadId| ObjectLine { text, quads: quad..end };
        let instruction = |name| line(format!("{name}{quad}"), quad.next());
        [line(format!("label{quad}:"), quad), instruction("first"), instruction("second")]
    });
    let tokens = |line: &str| {
        vec![(
            quadrille_vm::Span::new(quadrille_vm::FileId(0), 0..line.len()),
            quadrille_vm::TokenClass::Name,
        )]
    };
    listings.object = Some(ObjectCode { title: "Toy", lines: lines.collect(), tokens });
    (program, listings)
}

#[test]
fn it_shares_the_cursor_with_the_quads() {
    open(with_object_code(), (140, 40), |screen| {
        assert!(screen.text().contains("▶first0") && screen.text().contains("▶second0"));
        let text = screen.press(NEXT_PANE).press(FIRST_ROW).repeat(3, ROW_DOWN).text();
        assert!(text.contains("›first1") && text.contains("›second1"), "{text}");
        assert_eq!(screen.app.view().cursor(), crate::links::Cursor::Quad(QuadId(1)));
    });
}

#[test]
fn a_key_swaps_it_for_the_assembly() {
    open(with_object_code(), (80, 24), |screen| {
        let shown = |text: String| [" Toy ", " Quads ", " x86-64 "].map(|it| text.contains(it));
        assert_eq!(shown(screen.text()), [true, true, false]);
        assert_eq!(shown(screen.press(SWAP_CODE).text()), [false, true, true]);
        assert_eq!(shown(screen.press(SWAP_CODE).text()), [true, true, false]);
    });
}
