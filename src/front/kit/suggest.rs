//! The user's words in messages: quoting them, and guessing what was meant.

use quadrille_vm::excerpt;

/// Longer words are not compared, since a comparison costs the product of the lengths.
const LONGEST_COMPARED: usize = 40;

/// So many names are looked at, so that many mistakes among many names still take little time.
const MOST_CANDIDATES: usize = 2000;

/// `text` between backticks, cut short if it is very long.
pub fn quote(text: &str) -> String {
    format!("`{}`", excerpt(text, 200))
}

/// A help line that offers the candidate nearest to `word`, if one is near. Ties go to one that
/// `word` is the start of, and then to the first.
pub fn did_you_mean<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    let (lower, tolerance) = (word.to_ascii_lowercase(), (word.len() / 3).min(3));
    let (_, nearest) = candidates
        .take(MOST_CANDIDATES)
        .filter(|&other| other != word && other.len().abs_diff(word.len()) <= tolerance)
        .map(|other| (strsim::osa_distance(&lower, &other.to_ascii_lowercase()), other))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, other)| (distance, !other.starts_with(word)))?;
    Some(format!("did you mean `{nearest}`?"))
}
