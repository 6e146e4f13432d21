//! Deals the rows of a column out to its bands.
//!
//! Every row that a band could fill has a rank, which does not depend on the column's height. The
//! best are dealt, one at a time, so one more row of height is one more row for some band.

use super::Needs;

/// The height of each band, its title included. Together they fill `height`, but for a last row that
/// could only be a title.
pub fn heights(bands: &[Needs], height: u16) -> Vec<u16> {
    let mut heights = vec![0; bands.len()];
    for _ in 0..height {
        let ranks = bands.iter().zip(&heights).map(|(needs, &dealt)| rank(needs, dealt));
        let Some((_, best)) = ranks.zip(0..).min() else { break };
        heights[best] += 1;
    }
    heights.into_iter().map(|height| if height == 1 { 0 } else { height }).collect()
}

/// The rank of a band's next row, after it has been `dealt` so many; the lowest goes first.
fn rank(needs: &Needs, dealt: u16) -> (u8, usize) {
    // The title and the first row rank alike, so they come together.
    let row = usize::from(dealt.max(1));
    let turn = row * 60 / needs.weight;
    if row <= needs.least {
        (0, turn)
    } else if row <= needs.wanted {
        (1, turn)
    } else if row <= needs.all {
        (2, turn)
    } else {
        // Rows that nobody can fill go to the band that is likeliest to grow.
        (3, usize::MAX - needs.weight)
    }
}

#[test]
fn a_taller_column_takes_no_row_away() {
    let needs = |least, wanted, all, weight| Needs { least, wanted, all, weight };
    let bands = [needs(3, 8, 20, 2), needs(0, 0, 4, 1), needs(5, 5, 9, 3)];
    assert_eq!(heights(&bands, 10), [4, 0, 6]);
    for height in 0..60 {
        let (short, tall) = (heights(&bands, height), heights(&bands, height + 1));
        assert!(short.iter().zip(&tall).all(|(short, tall)| short <= tall));
        assert!(!short.contains(&1) && height - short.iter().sum::<u16>() <= 1);
    }
}
