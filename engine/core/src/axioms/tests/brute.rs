//! Matching by trying every way to deal out the arguments.

use std::collections::BTreeSet;

use super::World;
use crate::axioms::{BankId, Theory};
use crate::{Subterm, SymbolId, TermView};

pub type Values = Vec<Option<BankId>>;

impl World {
    /// Every extension of `values` under which the pattern equals the subject.
    pub fn matches(&mut self, pattern: Subterm<'_>, subject: BankId, values: &Values) -> BTreeSet<Values> {
        if let Some(variable) = pattern.variable() {
            let mut values = values.clone();
            let agrees = *values[variable.index()].get_or_insert(subject) == subject;
            return agrees.then_some(values).into_iter().collect();
        }
        let (function, patterns) = (pattern.symbol().unwrap(), pattern.arguments().collect::<Vec<_>>());
        let theory = self.signature[function].theory;
        if theory.is_associative() {
            return self.deal(function, &patterns, &self.list(function, subject), values);
        }
        if self.bank.head_of(subject) != *pattern.head() {
            return BTreeSet::new();
        }
        let mut subjects = self.arguments(subject);
        let mut found = self.match_all(&patterns, &subjects, values);
        if theory == Theory::Commutative {
            subjects.reverse();
            found.extend(self.match_all(&patterns, &subjects, values));
        }
        found
    }

    pub fn match_all(&mut self, patterns: &[Subterm<'_>], subjects: &[BankId], values: &Values) -> BTreeSet<Values> {
        patterns.iter().zip(subjects).fold(BTreeSet::from([values.clone()]), |found, (&pattern, &subject)| {
            found.iter().flat_map(|values| self.matches(pattern, subject, values)).collect()
        })
    }

    fn deal(
        &mut self,
        function: SymbolId,
        patterns: &[Subterm<'_>],
        list: &[BankId],
        values: &Values,
    ) -> BTreeSet<Values> {
        let Some((&first, others)) = patterns.split_first() else {
            return list.is_empty().then(|| values.clone()).into_iter().collect();
        };
        let mut found = BTreeSet::new();
        for [part, rest] in self.splits(function, list) {
            if part.is_empty() && self.signature[function].unit.is_none() || others.is_empty() && !rest.is_empty() {
                continue;
            }
            let part = self.join(function, &part);
            for values in self.matches(first, part, values) {
                found.extend(self.deal(function, others, &rest, &values));
            }
        }
        found
    }

    /// Every way to cut a list in two.
    pub fn splits(&self, function: SymbolId, list: &[BankId]) -> BTreeSet<[Vec<BankId>; 2]> {
        if !self.signature[function].theory.is_commutative() {
            return (0..=list.len()).map(|at| [list[..at].to_vec(), list[at..].to_vec()]).collect();
        }
        let side = |mask: usize, bit| (0..list.len()).filter(|at| mask >> at & 1 == bit).map(|at| list[at]).collect();
        (0..1 << list.len()).map(|mask| [side(mask, 1), side(mask, 0)]).collect()
    }
}
