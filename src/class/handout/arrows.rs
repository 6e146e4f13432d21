//! Routes arrows through a gutter beside the tables, so that none crosses a table or runs along
//! another. Arrows to one target join in one upright lane, and short lanes lie inside long ones.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The distance between two lanes, and from a table to the first.
const LANE: usize = 7;
const CLEARANCE: usize = 14;

/// The edge of a gutter that a row touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edge {
    Left,
    Right,
}

/// An end of an arrow: an edge, and a height.
pub type End = (Edge, usize);

/// All the arrows to one target.
struct Bundle {
    target: End,
    sources: Vec<End>,
    span: RangeInclusive<usize>,
    lane: usize,
}

pub struct Gutter {
    bundles: Vec<Bundle>,
    lanes: usize,
}

impl Gutter {
    /// Gives each arrow, from its first end to its second, a lane.
    pub fn new(arrows: Vec<(End, End)>) -> Gutter {
        let mut by_target = BTreeMap::<End, Vec<End>>::new();
        arrows.into_iter().for_each(|(from, to)| by_target.entry(to).or_default().push(from));
        let bundle = |(target, sources): (End, Vec<End>)| {
            let heights = || sources.iter().map(|&(_, y)| y);
            let span = heights().fold(target.1, usize::min)..=heights().fold(target.1, usize::max);
            Bundle { target, sources, span, lane: 0 }
        };
        let mut bundles: Vec<_> = by_target.into_iter().map(bundle).collect();
        bundles.sort_by_key(|bundle| bundle.span.end() - bundle.span.start());
        let mut lanes: Vec<Vec<RangeInclusive<usize>>> = Vec::new();
        for Bundle { span, lane, .. } in &mut bundles {
            let is_clear = |other: &RangeInclusive<_>| {
                other.end() < span.start() || span.end() < other.start()
            };
            *lane =
                lanes.iter().position(|taken| taken.iter().all(is_clear)).unwrap_or(lanes.len());
            lanes.resize(lanes.len().max(*lane + 1), Vec::new());
            lanes[*lane].push(span.clone());
        }
        Gutter { bundles, lanes: lanes.len() }
    }

    pub fn width(&self) -> usize {
        if self.lanes == 0 { 0 } else { 2 * CLEARANCE + (self.lanes - 1) * LANE }
    }

    /// The SVG of each bundle, for a gutter between `left` and `right`. A white rim under a line
    /// makes a crossing a bridge, unlike a joint.
    pub fn shapes(
        &self,
        left: usize,
        right: usize,
    ) -> impl Iterator<Item = (RangeInclusive<usize>, String)> {
        let x = move |edge| if edge == Edge::Left { left } else { right };
        self.bundles.iter().map(move |Bundle { target: (edge, y), sources, span, lane }| {
            let (lane, tip) = (left + CLEARANCE + lane * LANE, x(*edge));
            let back: i32 = if *edge == Edge::Left { 7 } else { -7 };
            let base = tip.saturating_add_signed(back as isize);
            let (mut path, mut dots) = (String::new(), String::new());
            for &(edge, from) in sources {
                let start = if edge == Edge::Left { left + 2 } else { right - 2 };
                path += &format!("M{start} {from}H{lane}V{y}H{base}");
                dots += &format!(r#"<circle cx="{}" cy="{from}" r="2.5"/>"#, x(edge));
            }
            let shape = format!(
                "<g class=\"arrow\"><path class=\"rim\" d=\"{path}\"/><path class=\"wire\" d=\"{path}\"/>\
                 {dots}<path d=\"M{tip} {y}l{back} -3v6z\"/></g>"
            );
            (span.clone(), shape)
        })
    }
}

#[test]
fn lanes_nest_and_are_shared_only_by_arrows_that_cannot_meet() {
    let arrow = |from, to| ((Edge::Left, from), (Edge::Left, to));
    let gutter = Gutter::new(vec![arrow(90, 10), arrow(40, 20), arrow(70, 60), arrow(30, 20)]);
    let lanes: Vec<_> =
        gutter.bundles.iter().map(|bundle| (bundle.target.1, bundle.lane)).collect();
    assert_eq!(lanes, [(60, 0), (20, 0), (10, 1)]);
}
