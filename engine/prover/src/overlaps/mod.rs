//! Overlaps as the editor shows them: each critical pair, found through an index and classed within a budget.
//!
//! `pairs` keeps the set of critical pairs in step with the rules, `classify` judges one, `instances` proposes ground
//! witnesses, and `finding` words the result. `modulo` takes the rules that axioms bear on.

mod classify;
mod finding;
mod instances;
mod modulo;
mod pairs;

pub(crate) use classify::Classifier;
pub use finding::{Class, Doubt, Overlap};
pub(crate) use pairs::{Pairs, Place};

use std::sync::Arc;

use lrr_core::{Limit, Limits, Normalizer, Program, RuleId, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::calls::Calls;
use crate::sets::with_ordered_sets;
use crate::theories::Theories;
use finding::Judgement;
use modulo::Modulo;
use pairs::Pair;

/// The overlaps of a program that is being edited.
#[derive(Default)]
pub struct Overlaps {
    pairs: Pairs,
    judged: FxHashMap<Pair, Judged>,
    modulo: Modulo,
}

struct Judged {
    /// `None` where the conditions rule the overlap out.
    judgement: Option<Arc<Judgement>>,
    work: u64,
}

#[derive(Clone, Debug, Default)]
pub struct OverlapReport {
    /// By later rule, then earlier rule.
    pub overlaps: Vec<Overlap>,
    /// What was left out: the message of the one `analysis-incomplete`.
    pub incomplete: Option<String>,
}

/// The most overlaps of one class in a report.
const MAX_PER_CLASS: usize = lrr_core::resolve::Findings::CAP;
/// For all pairs together, whether judged now or remembered, so that a report does not depend on earlier edits.
const TOTAL_WORK: u64 = 60_000_000;

impl Overlaps {
    /// Reports on `program`, reusing what is known of the rules that it shares, as `Arc`s, with the one before.
    ///
    /// `engine` is loaded with `program`. `wanted` is asked with the later and the earlier rule of each overlap.
    /// A cancelled update reports nothing, but keeps what it has done.
    pub fn update(
        &mut self,
        program: &Arc<Program>,
        engine: &mut dyn Normalizer,
        wanted: &dyn Fn(RuleId, RuleId) -> bool,
        limits: &Limits,
    ) -> OverlapReport {
        let (written, mut budget) = (program, Budget::new(limits));
        let program = &with_ordered_sets(written).unwrap_or_else(|| written.clone());
        let changed = self.pairs.follow(program);
        self.judged.retain(|pair, _| self.pairs.place(pair).is_some());
        self.forget(program, &changed);
        let searched = self.pairs.search(&mut budget);

        let theories = Theories::of(program);
        let is_plain =
            |place: &Place| ![place.outer, place.inner].iter().any(|&id| theories.is_entangled(program.rule(id)));
        let mut places: Vec<_> = self
            .pairs
            .places()
            .filter(|(_, place)| wanted(place.later(), place.earlier()) && is_plain(place))
            .collect();
        places.sort_unstable_by_key(|(_, place)| (place.later(), place.earlier(), place.outer, place.position));
        let unjudged = places.iter().filter(|(pair, _)| !self.judged.contains_key(pair));
        let mut classifier = Classifier::new(program, engine, unjudged.flat_map(|(_, place)| place.symbols(program)));

        let (mut found, mut work, mut judged) = (Vec::new(), 0, 0);
        for (pair, place) in &places {
            if work > TOTAL_WORK {
                break;
            }
            let Ok(known) = self.judge(*pair, place, &mut classifier, &mut budget) else { break };
            (work, judged) = (work + known.work, judged + 1);
            let (outer, mut place) = (written.rule(place.outer), *place);
            if !Arc::ptr_eq(outer, program.rule(place.outer)) {
                place.position = place.position_as_written(program, outer);
            }
            found.extend(known.judgement.clone().map(|judgement| (place, judgement)));
        }
        let modulo = self.modulo.update((written, &theories), &changed, engine, wanted, &mut budget);
        if limits.cancel.is_cancelled() {
            return OverlapReport::default();
        }
        found.extend(modulo.overlaps);
        found.sort_by_key(|(place, _)| (place.later(), place.earlier()));

        let (mut report, mut counts) = (OverlapReport::default(), [0usize; 3]);
        for (place, judgement) in &found {
            let count = &mut counts[judgement.class.number()];
            *count += 1;
            if *count <= MAX_PER_CLASS {
                report.overlaps.push(Overlap::new(program, place, judgement));
            }
        }
        let hidden = counts.iter().map(|count| count.saturating_sub(MAX_PER_CLASS)).sum();
        let unsearched = if searched.is_ok() { 0 } else { self.pairs.waiting() };
        report.incomplete = left_out(hidden, places.len() - judged, unsearched, &modulo.gaps);
        report
    }

    fn judge(
        &mut self,
        pair: Pair,
        place: &Place,
        classifier: &mut Classifier<'_>,
        budget: &mut Budget,
    ) -> Result<&Judged, Limit> {
        use std::collections::hash_map::Entry;
        Ok(match self.judged.entry(pair) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(vacant) => {
                let before = budget.spent();
                let judgement = classifier.classify(place, budget)?.map(Arc::new);
                vacant.insert(Judged { judgement, work: budget.spent() - before })
            }
        })
    }

    /// Drops each judgement in which a rule for one of the `changed` symbols may have had a part.
    fn forget(&mut self, program: &Program, changed: &FxHashSet<SymbolId>) {
        if changed.is_empty() {
            return;
        }
        let symbols = |pair: &Pair| self.pairs.place(pair).into_iter().flat_map(|place| place.symbols(program));
        let stale = Calls::from(program, self.judged.keys().flat_map(symbols)).leading_to(|s| changed.contains(&s));
        self.judged.retain(|pair, _| !symbols(pair).any(|symbol| stale.contains(&symbol)));
    }
}

fn left_out(hidden: usize, unjudged: usize, unsearched: usize, gaps: &[&str]) -> Option<String> {
    let parts = [
        (hidden, format!("overlaps past the first {MAX_PER_CLASS} of a kind are not shown")),
        (unjudged, "overlaps were found but not examined".to_owned()),
        (unsearched, "rules were not searched for overlaps".to_owned()),
    ];
    let counted = parts.iter().filter(|(count, _)| *count > 0).map(|(n, what)| format!("{what} ({n})"));
    let parts: Vec<_> = counted.chain(gaps.iter().map(|&gap| gap.to_owned())).collect();
    (!parts.is_empty()).then(|| format!("The overlap analysis is incomplete: {}.", parts.join("; ")))
}

#[cfg(test)]
mod tests;
