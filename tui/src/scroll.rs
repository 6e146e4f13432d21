//! Scrolling through lists too long to build.
//!
//! A list is a sequence of blocks, each of at least one row. Most have one block; the local segment
//! has one for each frame, so that no row is found by counting those of 100,000 frames before it.

/// A row of a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub block: usize,
    pub row: usize,
}

impl Position {
    /// A row of a list that has one block.
    pub fn row(row: usize) -> Position {
        Position { block: 0, row }
    }
}

/// The size of a list, which is never empty: it has at least a row that says so.
pub trait List {
    fn blocks(&self) -> usize {
        1
    }

    fn rows(&self, block: usize) -> usize;

    fn last(&self) -> Position {
        let block = self.blocks() - 1;
        Position { block, row: self.rows(block) - 1 }
    }

    /// The row `by` rows below `from`, or the nearest that exists.
    fn moved(&self, from: Position, by: isize) -> Position {
        let Position { mut block, row } = from.min(self.last());
        let mut row = row.min(self.rows(block) - 1) as isize + by;
        while row < 0 && block > 0 {
            block -= 1;
            row += self.rows(block) as isize;
        }
        while row >= self.rows(block) as isize && block + 1 < self.blocks() {
            row -= self.rows(block) as isize;
            block += 1;
        }
        Position { block, row: (row.max(0) as usize).min(self.rows(block) - 1) }
    }
}

/// The part of a list that a pane shows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scroll {
    pub top: Position,
    /// How many columns are hidden on the left.
    pub left: usize,
    /// The row that the user moved to since the last step.
    pub selected: Option<Position>,
}

impl Scroll {
    /// The rows that show in `height` lines.
    pub fn visible(self, list: &dyn List, height: usize) -> Vec<Position> {
        let below = |&at: &Position| Some(list.moved(at, 1)).filter(|&next| next != at);
        std::iter::successors(Some(list.moved(self.top, 0)), below).take(height).collect()
    }

    /// Scrolls `by` rows, but leaves no blank lines while there are rows above.
    pub fn shift(&mut self, list: &dyn List, height: usize, by: isize) {
        let lowest = list.moved(list.last(), 1 - height.max(1) as isize);
        self.top = list.moved(self.top, by).min(lowest);
    }

    /// Scrolls as little as it takes to show `wanted`, with `margin` rows on either side.
    pub fn reveal(&mut self, list: &dyn List, height: usize, wanted: Position, margin: usize) {
        let lowest = list.moved(wanted, -(margin as isize));
        let highest = list.moved(wanted, (margin + 1) as isize - height.max(1) as isize);
        self.top = self.top.max(highest).min(lowest);
        self.shift(list, height, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A billion blocks of three rows.
    struct Huge;

    impl List for Huge {
        fn blocks(&self) -> usize {
            1_000_000_000
        }

        fn rows(&self, _: usize) -> usize {
            3
        }
    }

    #[test]
    fn the_end_of_a_huge_list_is_reached_without_walking_it() {
        let mut scroll = Scroll::default();
        scroll.reveal(&Huge, 4, Huge.last(), 1);
        assert_eq!(scroll.top, Position { block: 999_999_998, row: 2 });
        assert_eq!(scroll.visible(&Huge, 9).len(), 4);
    }

    #[test]
    fn moves_cross_blocks_and_stop_at_the_ends() {
        assert_eq!(Huge.moved(Position::row(1), 6), Position { block: 2, row: 1 });
        assert_eq!(Huge.moved(Position { block: 2, row: 0 }, -99), Position::row(0));
    }
}
