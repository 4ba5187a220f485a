//! "Did you mean": the known name nearest to an unknown one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Finds near names within a budget, so that many errors among many names stay cheap.
pub(super) struct Suggester {
    comparisons_left: usize,
    known: FxHashMap<(usize, Box<str>), Option<Arc<str>>>,
}

const COMPARISONS: usize = 50_000;
const LONGEST_NAME: usize = 64;

impl Suggester {
    pub fn new() -> Suggester {
        Suggester { comparisons_left: COMPARISONS, known: FxHashMap::default() }
    }

    /// The nearest of the `candidates`; among equals, one that fits. `scope` tells sets of candidates apart.
    pub fn nearest<'a, T>(
        &mut self,
        scope: usize,
        name: &str,
        candidates: impl Iterator<Item = (&'a Arc<str>, T)>,
        fits: impl Fn(T) -> bool,
    ) -> Option<Arc<str>> {
        let entry = self.known.entry((scope, name.into())).or_insert_with(|| {
            if self.comparisons_left == 0 || name.len() > LONGEST_NAME {
                return None;
            }
            let length = name.chars().count();
            // One slip in three letters. A shorter name, such as `ys` beside `xs`, is seldom a slip.
            let most = length / 3;
            // The length in bytes rules most candidates out without reading them.
            let candidates =
                candidates.filter(|(candidate, _)| (length - most..=4 * (length + most)).contains(&candidate.len()));
            let near = candidates.filter(|(candidate, _)| candidate.chars().count().abs_diff(length) <= most);
            let ranked = near.filter_map(|(candidate, meaning)| {
                self.comparisons_left = self.comparisons_left.saturating_sub(1);
                let same_but_case = candidate.eq_ignore_ascii_case(name);
                let distance = if same_but_case { 0 } else { strsim::osa_distance(name, candidate) };
                (distance <= most).then(|| (distance, !fits(meaning), candidate))
            });
            ranked.min().map(|(_, _, candidate)| candidate.clone())
        });
        entry.clone()
    }
}
