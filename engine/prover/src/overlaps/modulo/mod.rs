//! The overlaps of the rules that axioms bear on.
//!
//! The rules are flattened, and those that units let collapse are added. An index of their shapes proposes places,
//! `critical` finds the critical pairs at one by unification modulo the axioms, and `judge` classes them. Two rules can
//! have thousands of such pairs, so only the gravest is told.

mod critical;
mod judge;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use lrr_core::axioms::{Theory, flat_forms};
use lrr_core::{Head, Limit, Normalizer, Program, Rule, RuleId, Signature, Subterm, SymbolId};
use lrr_core::{Term, TermIndex, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Judgement;
use super::{Classifier, Place};
use crate::budget::Budget;
use crate::calls::Calls;
use crate::rules::{rule_ids, symbols_of};
use crate::terms::pruned;
use crate::theories::{Theories, has_theory, is_syntactic};
use judge::{Examined, Judge, gravity};

/// What is known of a program that is being edited.
#[derive(Default)]
pub struct Modulo {
    signature: Option<Arc<Signature>>,
    known: FxHashMap<Key, Known>,
}

/// The outer rule, a position in its flat left side, and the inner rule. A rule is its address and which form of it.
type Key = ((usize, usize), usize, (usize, usize));

struct Known {
    /// They keep the addresses in the key from being used again.
    rules: [Arc<Rule>; 2],
    examined: Examined,
    work: u64,
}

#[derive(Default)]
pub struct Found {
    /// One for each two rules that overlap, with its position in the outer rule as written.
    pub overlaps: Vec<(Place, Arc<Judgement>)>,
    /// What was left out, each as a clause.
    pub gaps: Vec<&'static str>,
}

const SEARCH_WORK: u64 = 10_000_000;
const MAX_PLACES: usize = 50_000;
/// For all places together, whether examined now or remembered.
const TOTAL_WORK: u64 = 40_000_000;

const SEQUENCES: &str =
    "patterns of an `assoc` function can overlap in endless ways, of which only the first are tried";
const CONTEXTS: &str = "context rules, and the rules that lead to them, are not examined";
const BUDGET: &str = "the search modulo the axioms passed its budget";

impl Modulo {
    /// `changed` are the functions whose rules have changed since the last call.
    pub fn update(
        &mut self,
        (program, theories): (&Program, &Theories),
        changed: &FxHashSet<SymbolId>,
        engine: &mut dyn Normalizer,
        wanted: &dyn Fn(RuleId, RuleId) -> bool,
        budget: &mut Budget,
    ) -> Found {
        let (signature, mut found) = (program.signature(), Found::default());
        if !signature.has_axioms() {
            *self = Self::default();
            return found;
        }
        let flat = Flat::new(program);
        self.forget(&flat.program, changed);
        let is_wanted = |a: RuleId, b: RuleId| {
            let rules = [a, b].map(|id| program.rule(id));
            wanted(a.max(b), a.min(b))
                && rules.iter().any(|rule| theories.is_entangled(rule))
                && !rules.iter().any(|rule| theories.depends_on_context(rule))
        };
        let mut places = Vec::new();
        let mut is_whole = budget.attempt(SEARCH_WORK, |b| flat.search(&is_wanted, &mut places, b)) == Ok(Some(()));

        let classifier = Classifier::new(&flat.program, engine, signature.ids());
        let mut judge = Judge { program: &flat.program, classifier };
        let (mut gravest, mut work) = (BTreeMap::<_, (Place, Arc<Judgement>)>::new(), 0);
        let mut kept = FxHashSet::default();
        for place in &places {
            let key = (flat.identity(program, place.outer), place.position, flat.identity(program, place.inner));
            let (outer, inner) = (flat.origin(place.outer), flat.origin(place.inner));
            if work <= TOTAL_WORK && !self.known.contains_key(&key) {
                let (before, rules) = (budget.spent(), [outer, inner].map(|id| program.rule(id).clone()));
                if let Ok(examined) = judge.examine(place, outer == inner, budget) {
                    self.known.insert(key, Known { rules, examined, work: budget.spent() - before });
                }
            }
            let Some(known) = self.known.get(&key).filter(|_| work <= TOTAL_WORK) else {
                is_whole = false;
                break;
            };
            kept.insert(key);
            work += known.work;
            is_whole &= known.examined.is_whole || flat.has_sequence(place);
            let (Some(judgement), rules) = (&known.examined.gravest, (outer.max(inner), outer.min(inner))) else {
                continue;
            };
            if gravest.get(&rules).is_none_or(|(_, old)| gravity(old.class) < gravity(judgement.class)) {
                let position = place.position_as_written(&flat.program, program.rule(outer));
                gravest.insert(rules, (Place { outer, position, inner }, judgement.clone()));
            }
        }
        if budget.meter().check().is_ok() {
            self.known.retain(|key, _| kept.contains(key));
        }
        found.overlaps = gravest.into_values().collect();
        found.gaps.extend(places.iter().any(|place| flat.has_sequence(place)).then_some(SEQUENCES));
        found.gaps.extend(program.rules().iter().any(|rule| rule.context.is_some()).then_some(CONTEXTS));
        found.gaps.extend((!is_whole).then_some(BUDGET));
        found
    }

    /// A rule for a function with a unit may collapse to one for any other.
    fn forget(&mut self, flat: &Program, changed: &FxHashSet<SymbolId>) {
        let signature = flat.signature();
        let is_same = self.signature.replace(signature.clone()).is_some_and(|old| old == *signature);
        if !is_same || changed.iter().any(|&function| signature[function].unit.is_some()) {
            return self.known.clear();
        }
        let stale = Calls::from(flat, signature.ids()).leading_to(|symbol| changed.contains(&symbol));
        let is_stale = |rule: &Arc<Rule>| symbols_of(rule).any(|symbol| stale.contains(&symbol));
        self.known.retain(|_, known| !known.rules.iter().any(is_stale));
    }
}

/// The flat forms of the rules.
struct Flat {
    program: Program,
    /// By form: its rule, and which of that rule's forms it is.
    origins: Vec<(RuleId, usize)>,
}

impl Flat {
    fn new(program: &Program) -> Self {
        let signature = program.signature();
        let forms = rule_ids(program).zip(program.rules()).flat_map(|(id, rule)| {
            flat_forms(signature, rule).enumerate().map(move |(number, form)| ((id, number), Arc::new(form)))
        });
        let (origins, rules) = forms.filter(|(_, form)| form.is_executable()).unzip();
        Self { program: Program::new(signature.clone(), rules), origins }
    }

    /// Adds the places where the shapes of two left sides unify. Unlike a plain rule, one with axioms in its left side
    /// can overlap itself at the root.
    fn search(
        &self,
        is_wanted: &dyn Fn(RuleId, RuleId) -> bool,
        places: &mut Vec<Place>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (signature, mut index) = (self.program.signature(), TermIndex::default());
        let forms = || rule_ids(&self.program).zip(self.program.rules());
        forms().for_each(|(id, rule)| index.insert(shape(signature, rule.left.root()).root(), id));
        for (outer, rule) in forms() {
            let parts = rule.left.root().subterms().enumerate();
            for (position, part) in parts.filter(|(_, part)| part.symbol().is_some_and(|s| self.program.is_defined(s)))
            {
                let mut inners: Vec<_> = index.unifiable(shape(signature, part).root()).copied().collect();
                budget.spend(part.size() + inners.len())?;
                inners.sort_unstable();
                for inner in inners.into_iter().filter(|&inner| is_wanted(self.origin(outer), self.origin(inner))) {
                    let is_rival = outer < inner || outer == inner && !is_syntactic(signature, rule);
                    if position > 0 || is_rival && rule.otherwise == self.program.rule(inner).otherwise {
                        places.push(Place { outer, position, inner });
                    }
                }
                if places.len() > MAX_PLACES {
                    return Err(Limit::Memory);
                }
            }
        }
        Ok(())
    }

    fn origin(&self, form: RuleId) -> RuleId {
        self.origins[form.index()].0
    }

    fn identity(&self, written: &Program, form: RuleId) -> (usize, usize) {
        let (rule, number) = self.origins[form.index()];
        (Arc::as_ptr(written.rule(rule)).addr(), number)
    }

    fn has_sequence(&self, place: &Place) -> bool {
        let [outer, inner] = [place.outer, place.inner].map(|id| self.program.rule(id).left.root());
        let mut symbols = outer.at(place.position).symbols().chain(inner.symbols());
        symbols.any(|symbol| self.program.signature()[symbol].theory == Theory::Associative)
    }
}

/// The term with a constant for each application of a function with axioms, or a variable where that may collapse.
/// The shapes of two terms that unify modulo the axioms, and keep their roots, unify as they are.
fn shape(signature: &Signature, term: Subterm<'_>) -> Term {
    pruned(term, |position, part| {
        let function = part.symbol().filter(|&symbol| has_theory(signature, symbol) || symbol == SymbolId::SET)?;
        let may_collapse = position > 0 && signature[function].unit.is_some();
        Some(if may_collapse { Head::Var(VarId(0)) } else { Head::Symbol(function) })
    })
}
