//! Judges one critical pair.
//!
//! Joining it, or ruling it out, speaks of all its instances, so only steps that hold for all of them may be used.
//! Refuting it needs one term on which both rules surely apply, and whose two results differ for good.

use lrr_core::{Builtin, Head, Limit, Limits, Literal, Normalizer, Outcome, Program, Subterm, SymbolId, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::{Class, Doubt, Judgement};
use super::{Place, instances};
use crate::budget::Budget;
use crate::calls::Calls;
use crate::conditional::{Evaluator, Rules, exclusive, is_normal};
use crate::critical::CriticalPair;
use crate::reach::meet;
use crate::terms::{is_built_in, is_true, places};

pub struct Classifier<'a> {
    program: &'a Program,
    engine: &'a mut dyn Normalizer,
    /// Symbols whose evaluation may come to an `otherwise` rule, where the engine treats a variable as a constant.
    guarded: FxHashSet<SymbolId>,
    crowds: FxHashMap<SymbolId, Crowd>,
}

/// The rules of a function that has many, and calls inside their patterns. The engine reads them all for each term,
/// and tries them one by one at each call, which its count of steps does not show.
#[derive(Clone, Copy, Default)]
struct Crowd {
    rules: usize,
    nodes: usize,
}

const MAX_SIZE: usize = 20_000;
const ENGINE_STEPS: u64 = 10_000;
const ENGINE_MEMORY: usize = 32 << 20;
const WORK_PER_ENGINE_CALL: usize = 500;
const WORK_PER_ENGINE_STEP: usize = 5;
const WORK_PER_RULE_TRIED: usize = 4;
/// Trying so few is covered by the work of a step.
const FEW_RULES: usize = 256;
const MOST_RULES_TRIED_IN_STEPS: usize = 1_000_000;
/// For one evaluation or search without the engine.
pub(super) const WORK_PER_PART: u64 = 100_000;
const WORK_FOR_INSTANCES: u64 = 400_000;
const TERMS_TO_MEET: usize = 200;

impl<'a> Classifier<'a> {
    /// `symbols` are those of the rules that it will be asked about.
    pub fn new(program: &'a Program, engine: &'a mut dyn Normalizer, symbols: impl Iterator<Item = SymbolId>) -> Self {
        let has_otherwise = |symbol| program.rules_for(symbol).iter().any(|&id| program.rule(id).otherwise);
        Self {
            program,
            engine,
            guarded: Calls::from(program, symbols).leading_to(has_otherwise),
            crowds: FxHashMap::default(),
        }
    }

    /// `None` if the conditions rule the overlap out.
    pub fn classify(&mut self, place: &Place, budget: &mut Budget) -> Result<Option<Judgement>, Limit> {
        let (outer, inner) = (self.program.rule(place.outer), self.program.rule(place.inner));
        let Ok(pair) = CriticalPair::new(outer, place.position, inner, MAX_SIZE) else {
            budget.spend(MAX_SIZE)?;
            let (term, results) = (outer.left.clone(), [outer.right.clone(), inner.right.clone()]);
            let class = Class::Unresolved(Doubt::TooLarge);
            return Ok(Some(Judgement {
                class,
                term,
                results,
                conditions: vec![],
                variables: outer.variables.clone(),
            }));
        };
        let Some(pair) = pair else { return Ok(None) };
        budget.spend(WORK_PER_ENGINE_CALL + pair.source.root().size())?;
        let Some(conditions) = self.open_conditions(&pair, budget)? else { return Ok(None) };
        let (class, term, results) = self.judge(place, &pair, &conditions, budget)?;
        let conditions = if class == Class::NotConfluent { Vec::new() } else { conditions };
        let variables = pair.variable_names(self.program.signature(), outer, inner);
        Ok(Some(Judgement { class, term, results, conditions, variables }))
    }

    /// An instance of the overlap that has two normal forms.
    pub fn witness(&mut self, place: &Place, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        Ok(self.classify(place, budget)?.filter(|found| found.class == Class::NotConfluent).map(|found| found.term))
    }

    /// The conditions that are not known to hold, or `None` if they never all do.
    fn open_conditions(&mut self, pair: &CriticalPair, budget: &mut Budget) -> Result<Option<Vec<Term>>, Limit> {
        let mut open = Vec::new();
        for condition in &pair.conditions {
            match self.reduce(condition, budget)? {
                Some(result) if is_true(&result) => {}
                Some(result) if result.root().is_ground() => return Ok(None),
                _ if open.contains(condition) => {}
                _ => open.push(condition.clone()),
            }
        }
        let excluded =
            budget.attempt(WORK_FOR_INSTANCES, |budget| exclusive(self.program, &open, Rules::All, budget))?;
        Ok((excluded != Some(true)).then_some(open))
    }

    fn judge(
        &mut self,
        place: &Place,
        pair: &CriticalPair,
        conditions: &[Term],
        budget: &mut Budget,
    ) -> Result<(Class, Term, [Term; 2]), Limit> {
        let sides = [&pair.by_outer, &pair.by_inner];
        let joined = |term: Term| Ok((Class::Joinable, pair.source.clone(), [term.clone(), term]));
        let reduced = [self.reduce(sides[0], budget)?, self.reduce(sides[1], budget)?];
        let applies = conditions.is_empty() && self.otherwise_applies(place, &pair.source, pair.position, budget)?;
        let doubt = match &reduced {
            [Some(a), Some(b)] if a == b => return joined(a.clone()),
            [Some(a), Some(b)] if applies && self.differ(a, b, pair.source.root().is_ground()) => {
                return Ok((Class::NotConfluent, pair.source.clone(), [a.clone(), b.clone()]));
            }
            [Some(_), Some(_)] if applies => Doubt::Unevaluated,
            [Some(_), Some(_)] => Doubt::Condition,
            _ => Doubt::NoNormalForm,
        };
        if let Some(term) = self.join(sides, conditions, budget)? {
            return joined(term);
        }
        if let Some((term, results)) = budget.attempt(WORK_FOR_INSTANCES, |b| self.refute(place, pair, b))?.flatten() {
            return Ok((Class::NotConfluent, term, results));
        }
        let results = [0, 1].map(|side| reduced[side].as_ref().unwrap_or(sides[side]).clone());
        Ok((Class::Unresolved(doubt), pair.source.clone(), results))
    }

    /// A common reduct that evaluation missed: one that needs the conditions, or that is no normal form.
    fn join(&self, sides: [&Term; 2], conditions: &[Term], budget: &mut Budget) -> Result<Option<Term>, Limit> {
        if !conditions.is_empty() {
            let mut evaluator = Evaluator::assuming(self.program, Rules::All, conditions);
            let both = |b: &mut Budget| Ok((evaluator.reduce(sides[0], b)?, evaluator.reduce(sides[1], b)?));
            if let Some((common, _)) = budget.attempt(WORK_PER_PART, both)?.filter(|(a, b)| a == b) {
                return Ok(Some(common));
            }
        }
        let meeting = budget.attempt(WORK_PER_PART, |b| meet(self.program, sides, &|_| true, TERMS_TO_MEET, b))?;
        Ok(meeting.flatten().map(|meeting| meeting.term))
    }

    /// A ground instance with two normal forms.
    fn refute(
        &mut self,
        place: &Place,
        pair: &CriticalPair,
        budget: &mut Budget,
    ) -> Result<Option<(Term, [Term; 2])>, Limit> {
        'instances: for values in instances::candidates(self.program, pair) {
            let ground = |term: &Term| term.root().substitute(|variable| Some(values.get(variable.index())?.root()));
            for condition in &pair.conditions {
                if !self.reduce(&ground(condition), budget)?.is_some_and(|result| is_true(&result)) {
                    continue 'instances;
                }
            }
            let source = ground(&pair.source);
            let position = places(pair.source.root(), source.root()).nth(pair.position).expect("it is in the source");
            if self.otherwise_applies(place, &source, position, budget)?
                && let Some(a) = self.reduce(&ground(&pair.by_outer), budget)?
                && let Some(b) = self.reduce(&ground(&pair.by_inner), budget)?
                && self.differ(&a, &b, false)
            {
                return Ok(Some((source, [a, b])));
            }
        }
        Ok(None)
    }

    /// Whether those of the two rules that are `otherwise` rules surely have their turn in `source`.
    fn otherwise_applies(
        &self,
        place: &Place,
        source: &Term,
        position: usize,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        for (id, position) in [(place.outer, 0), (place.inner, position)] {
            let (rule, mut evaluator) = (self.program.rule(id), Evaluator::assuming(self.program, Rules::All, &[]));
            let part = source.root().at(position);
            if rule.otherwise && budget.attempt(WORK_PER_PART, |b| evaluator.apply(rule, part, b))?.flatten().is_none()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Evaluates as far as is right for every instance. `None` if that takes too long.
    fn reduce(&mut self, term: &Term, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        if self.is_guarded(term) {
            let mut evaluator = Evaluator::assuming(self.program, Rules::All, &[]);
            return budget.attempt(WORK_PER_PART, |budget| evaluator.reduce(term, budget));
        }
        self.evaluate(term, budget)
    }

    /// Whether the engine might take a step that is wrong for an instance of the term.
    pub(super) fn is_guarded(&self, term: &Term) -> bool {
        !term.root().is_ground() && term.root().symbols().any(|symbol| self.guarded.contains(&symbol))
    }

    /// The engine's normal form, unless that takes too long.
    pub(super) fn evaluate(&mut self, term: &Term, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        let crowds: Vec<_> = term.root().symbols().map(|symbol| self.crowd(symbol)).collect();
        let largest = crowds.iter().copied().max_by_key(|crowd| crowd.rules).unwrap_or_default();
        let steps = ENGINE_STEPS.min((MOST_RULES_TRIED_IN_STEPS / largest.rules.max(1)) as u64);
        let limits = Limits { steps: Some(steps), memory: ENGINE_MEMORY, ..budget.meter().remaining() };
        let evaluation = self.engine.normalize(term.root(), &limits);
        budget.meter().check()?;
        let result = if let Outcome::Normal(graph) = evaluation.outcome { graph.to_term(MAX_SIZE) } else { None };
        let size = result.as_ref().map_or(MAX_SIZE, |result| result.root().size());
        budget.spend(WORK_PER_ENGINE_CALL + size + evaluation.steps as usize * WORK_PER_ENGINE_STEP)?;
        let tried = crowds.iter().map(|crowd| crowd.rules).sum::<usize>() + largest.rules * evaluation.steps as usize;
        budget.spend((largest.nodes + tried) * WORK_PER_RULE_TRIED)?;
        Ok(result)
    }

    fn crowd(&mut self, function: SymbolId) -> Crowd {
        let (program, ids) = (self.program, self.program.rules_for(function));
        if ids.len() <= FEW_RULES {
            return Crowd::default();
        }
        *self.crowds.entry(function).or_insert_with(|| {
            let rules = || ids.iter().map(|&id| program.rule(id));
            let nests = rules().flat_map(|rule| rule.left.root().symbols().skip(1)).any(|it| program.is_defined(it));
            let nodes = rules().map(|rule| rule.left.root().size() + rule.right.root().size()).sum();
            if nests { Crowd { rules: ids.len(), nodes } } else { Crowd::default() }
        })
    }

    /// Whether two results are normal forms that differ outside of what waits for a built-in or a condition.
    ///
    /// In a term that was ground as written, a built-in that stays is as good a result as any other.
    fn differ(&self, a: &Term, b: &Term, written_ground: bool) -> bool {
        if !is_normal(self.program, a.root()) || !is_normal(self.program, b.root()) {
            return false;
        }
        let (a, b) = (a.root(), b.root());
        let ([a_waits, b_waits], mut in_a, mut in_b) = ([a, b].map(|term| self.waiting(term, written_ground)), 0, 0);
        while in_a < a.size() {
            let (of_a, of_b) = (a.at(in_a), b.at(in_b));
            let is_open = if written_ground { a_waits[in_a] && b_waits[in_b] } else { a_waits[in_a] || b_waits[in_b] };
            if !is_open && (of_a.head() != of_b.head() || of_a.arity() != of_b.arity()) {
                return true;
            }
            (in_a, in_b) = if is_open { (in_a + of_a.size(), in_b + of_b.size()) } else { (in_a + 1, in_b + 1) };
        }
        false
    }

    /// For each position, whether an unevaluated built-in stands there, or a call that may be waiting for one.
    fn waiting(&self, term: Subterm<'_>, written_ground: bool) -> Vec<bool> {
        let (mut waits, mut next_unevaluated) = (vec![false; term.size()], usize::MAX);
        for (position, part) in term.subterms().enumerate().rev() {
            if is_unevaluated(part) {
                next_unevaluated = position;
            }
            let looks_inside = !written_ground && part.symbol().is_some_and(|symbol| self.program.is_defined(symbol));
            waits[position] = next_unevaluated < position + if looks_inside { part.size() } else { 1 };
        }
        waits
    }
}

/// A built-in that other arguments would have evaluated. No dividend mends a division by zero.
pub(super) fn is_unevaluated(term: Subterm<'_>) -> bool {
    let Some(symbol) = term.symbol().filter(|&symbol| is_built_in(symbol)) else { return false };
    match symbol.builtin() {
        Some(Builtin::Divide | Builtin::Remainder) => {
            term.arguments().last().is_none_or(|divisor| *divisor.head() != Head::Literal(Literal::Int(0)))
        }
        Some(_) => true,
        None => !term.is_ground(),
    }
}
