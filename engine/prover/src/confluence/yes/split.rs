//! Proves parts of a system apart: left-linear parts that do not overlap, or the parts that sorts keep apart.
//!
//! The second is the persistence of confluence (Aoto and Toyama), of which disjoint signatures are a special case.

use lrr_core::{Limit, Program, RuleId};
use rustc_hash::FxHashMap;

use super::prove_part;
use crate::budget::Budget;
use crate::confluence::certificate::{Confluent, Part, Sorts};
use crate::confluence::check::sorts::{rule_sorts, rules_within};
use crate::confluence::search::{Found, Search};
use crate::confluence::system::System;
use crate::overlaps::Pairs;
use crate::partition::Partition;
use crate::rules::rule_ids;

pub fn prove(system: &System, search: &mut Search) -> Found<Confluent> {
    let program = &system.program;
    if system.is_left_linear {
        let Some(places) = search.attempt(5_000_000, |budget| Pairs::all(program, budget).map(Some))? else {
            return Ok(None);
        };
        let mut partition = Partition::default();
        places.iter().for_each(|place| partition.merge(place.outer, place.inner));
        let mut parts: FxHashMap<Option<usize>, Vec<RuleId>> = FxHashMap::default();
        rule_ids(program).for_each(|id| parts.entry(partition.known_class(&id)).or_default().push(id));
        return Ok(prove_parts(program, parts.into_values().collect(), search)?.map(Confluent::Commuting));
    }
    let sorts = most_general_sorts(program);
    let Some(parts) = search.attempt(2_000_000, |budget| sorted_parts(program, &sorts, budget).map(Some))? else {
        return Ok(None);
    };
    Ok(prove_parts(program, parts, search)?.map(|parts| Confluent::Sorted(sorts, parts)))
}

fn prove_parts(program: &Program, mut parts: Vec<Vec<RuleId>>, search: &mut Search) -> Found<Vec<Part>> {
    if parts.len() < 2 {
        return Ok(None);
    }
    parts.sort();
    parts
        .into_iter()
        .map(|rules| prove_part(program, rules, true, search).transpose())
        .collect::<Option<_>>()
        .transpose()
}

/// The greatest sets of rules that can apply within one term.
fn sorted_parts(program: &Program, sorts: &Sorts, budget: &mut Budget) -> Result<Vec<Vec<RuleId>>, Limit> {
    let of_rules = rule_sorts(program, sorts).expect("the sorts were inferred from the rules");
    let mut parts: Vec<Vec<RuleId>> = Vec::new();
    for &sort in sorts.values() {
        let new = rules_within(sort, sorts, &of_rules, budget)?;
        let is_within = |small: &[RuleId], large: &[RuleId]| small.iter().all(|id| large.binary_search(id).is_ok());
        if !parts.iter().any(|part| is_within(&new, part)) {
            parts.retain(|part| !is_within(part, &new));
            parts.push(new);
        }
    }
    Ok(parts)
}

fn most_general_sorts(program: &Program) -> Sorts {
    let mut partition = Partition::default();
    for (id, rule) in program.rules().iter().enumerate() {
        // A variable's place is its rule.
        let slot = |term: lrr_core::Subterm<'_>| (term.head().clone(), term.variable().map_or(0, |_| id));
        partition.merge(slot(rule.left.root()), slot(rule.right.root()));
        for term in rule.left.root().subterms().chain(rule.right.root().subterms()) {
            term.arguments()
                .zip(1..)
                .for_each(|(argument, place)| partition.merge((term.head().clone(), place), slot(argument)));
        }
    }
    partition.classes().filter(|((head, _), _)| !matches!(head, lrr_core::Head::Var(_))).collect()
}
