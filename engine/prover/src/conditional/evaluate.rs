//! A plain outermost rewriter whose every step is right for all instances of the term.

use std::borrow::Cow;

use lrr_core::builtin::{Value, canonical_elements};
use lrr_core::{Head, Limit, Literal, Program, Rule, Subterm, SymbolId, Term, TermBuilder, Unifier, VarId};
use rustc_hash::FxHashMap;

use super::facts::{contradictory, known_values};
use crate::budget::Budget;
use crate::terms::{boolean, instance, instance_size, is_constructed, is_plain, is_true, is_value, variable_bound};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    All,
    /// No step that depends on evaluating another term, or on knowing that one is a normal form.
    Unconditional,
}

pub struct Evaluator<'a> {
    program: &'a Program,
    rules: Rules,
    assumptions: &'a [Term],
    known: Vec<(Term, Term)>,
    /// The conditions, and the sets in left sides, that have been met.
    reduced: FxHashMap<Term, Term>,
    nesting: usize,
}

/// Whether something is so for every instance, for none, or neither is known.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Truth {
    Always,
    Never,
    Open,
}

const MAX_SIZE: usize = 100_000;
/// Conditions within conditions use the native stack.
const MAX_NESTING: usize = 48;

impl<'a> Evaluator<'a> {
    /// Speaks only of those instances that make all `assumptions` true.
    pub fn assuming(program: &'a Program, rules: Rules, assumptions: &'a [Term]) -> Self {
        let known = known_values(program, assumptions);
        Self { program, rules, assumptions, known, reduced: FxHashMap::default(), nesting: 0 }
    }

    /// Takes steps as long as it can. With all rules, a ground result is a normal form.
    pub fn reduce(&mut self, term: &Term, budget: &mut Budget) -> Result<Term, Limit> {
        let mut term = term.clone();
        while let Some((position, replacement)) = self.step(term.root(), budget)? {
            term = term.root().replace(position, replacement.root());
            budget.spend(term.root().size())?;
            if term.root().size() > MAX_SIZE {
                return Err(Limit::Memory);
            }
        }
        Ok(term)
    }

    /// What `rule` makes of `term`, if it surely applies at the root.
    pub fn apply(&mut self, rule: &Rule, term: Subterm<'_>, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        let values = term.arguments().all(|argument| is_value(self.program, argument));
        self.apply_to(rule, term, values, budget)
    }

    fn step(&mut self, term: Subterm<'_>, budget: &mut Budget) -> Result<Option<(usize, Term)>, Limit> {
        let mut open: Vec<usize> = Vec::new();
        for position in 0..=term.size() {
            while let Some(done) = open.pop_if(|&mut start| start + term.at(start).size() <= position) {
                if let Some(result) = self.step_after_arguments(term.at(done), budget)? {
                    return Ok(Some((done, result)));
                }
            }
            if position < term.size() {
                if let Some(result) = self.step_before_arguments(term.at(position), budget)? {
                    return Ok(Some((position, result)));
                }
                open.push(position);
            }
        }
        Ok(None)
    }

    fn step_before_arguments(&mut self, term: Subterm<'_>, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        budget.spend(1 + self.known.len())?;
        if let Some((_, value)) = self.known.iter().find(|(known, _)| known.root() == term) {
            return Ok(Some(value.clone()));
        }
        if let Some(value) = term.symbol().and_then(|symbol| symbol.builtin()?.short_circuit())
            && *term.at(1).head() == Head::Literal(Literal::Bool(value))
        {
            return Ok(Some(boolean(value)));
        }
        self.apply_first(term, false, budget)
    }

    /// The arguments of `term` are fully reduced.
    fn step_after_arguments(&mut self, term: Subterm<'_>, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        let Some(symbol) = term.symbol() else { return Ok(None) };
        if symbol == SymbolId::SET || symbol.builtin().is_some() {
            budget.spend(term.size())?;
            let settled = match self.rules {
                Rules::All => is_normal(self.program, term),
                Rules::Unconditional => term.arguments().all(|argument| is_value(self.program, argument)),
            };
            if settled && let Some(result) = self.built_in(symbol, term, budget)? {
                return Ok(Some(result));
            }
        }
        self.apply_first(term, true, budget)
    }

    fn built_in(&self, symbol: SymbolId, term: Subterm<'_>, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        let arguments: Vec<_> = term.arguments().map(|argument| term.position_of(argument)).collect();
        let (signature, meter) = (self.program.signature(), budget.meter());
        let value = match symbol.builtin() {
            Some(builtin) => builtin.apply(&term, signature, &arguments, meter)?,
            None if term.is_ground() => {
                let sorted = canonical_elements(&term, signature, &arguments, meter)?;
                (sorted != arguments).then_some(Value::Set(sorted))
            }
            None => None,
        };
        Ok(value.map(|value| match value {
            Value::Literal(literal) => Term::leaf(Head::Literal(literal)),
            Value::Node(position) => term.at(position).to_term(),
            Value::Set(elements) => Term::apply(SymbolId::SET, elements.into_iter().map(|position| term.at(position))),
        }))
    }

    /// An `otherwise` rule waits until the arguments are reduced.
    fn apply_first(&mut self, term: Subterm<'_>, otherwise: bool, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        for rule in rules_at(self.program, term) {
            budget.spend(1)?;
            if rule.otherwise == otherwise
                && (self.rules == Rules::All || is_plain(rule))
                && let Some(result) = self.apply_to(rule, term, otherwise, budget)?
            {
                return Ok(Some(result));
            }
        }
        Ok(None)
    }

    fn apply_to(
        &mut self,
        rule: &Rule,
        term: Subterm<'_>,
        arguments_reduced: bool,
        budget: &mut Budget,
    ) -> Result<Option<Term>, Limit> {
        let (left, mut bindings) = (self.pattern(rule, budget)?, Vec::new());
        if !left.root().matches(term, &mut bindings) || self.conditions(rule, &bindings, budget)? != Truth::Always {
            return Ok(None);
        }
        if rule.otherwise {
            for other in rules_at(self.program, term).filter(|other| !other.otherwise) {
                if !self.never_applies(other, term, arguments_reduced, budget)? {
                    return Ok(None);
                }
            }
        }
        bounded_instance(&rule.right, &bindings).map(Some)
    }

    /// Whether `rule` fails on every instance of `term`, however far its arguments are reduced.
    fn never_applies(
        &mut self,
        rule: &Rule,
        term: Subterm<'_>,
        arguments_reduced: bool,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        budget.spend(term.size())?;
        let (left, lasting) = (self.pattern(rule, budget)?, self.lasting_part(term, arguments_reduced, budget)?);
        if Unifier::new(lasting.root(), left.root(), variable_bound(lasting.root())).is_none() {
            return Ok(true);
        }
        // Below a constructor pattern, reducing an argument only reduces what the variables stand for.
        let mut patterns = left.root().subterms().skip(1);
        let mut bindings = Vec::new();
        let is_final = arguments_reduced && term.is_ground();
        Ok((is_final || patterns.all(|part| part.variable().is_some() || is_constructed(self.program, part)))
            && left.root().matches(term, &mut bindings)
            && self.conditions(rule, &bindings, budget)? == Truth::Never)
    }

    /// The left side with each set as its normal form, for a set in a pattern may be written in any way.
    fn pattern<'r>(&mut self, rule: &'r Rule, budget: &mut Budget) -> Result<Cow<'r, Term>, Limit> {
        let (left, mut pattern) = (rule.left.root(), Cow::Borrowed(&rule.left));
        budget.spend(left.size())?;
        // From the end, so that a change moves no set that is yet to come.
        for position in (1..left.size()).rev().filter(|&position| left.at(position).symbol() == Some(SymbolId::SET)) {
            let set = self.reduce_nested(&pattern.root().at(position).to_term(), budget)?;
            budget.spend(pattern.root().size() + set.root().size())?;
            pattern = Cow::Owned(pattern.root().replace(position, set.root()));
        }
        Ok(pattern)
    }

    /// `term` with a new variable for each proper subterm that an instance may yet rewrite at its root.
    fn lasting_part(&self, term: Subterm<'_>, arguments_reduced: bool, budget: &mut Budget) -> Result<Term, Limit> {
        let (mut builder, mut position) = (TermBuilder::default(), 0);
        while position < term.size() {
            let part = term.at(position);
            if position == 0 || is_constructed(self.program, part) {
                builder.push(part.head().clone(), part.arity());
                position += 1;
                continue;
            }
            budget.spend(part.size())?;
            if arguments_reduced && part.is_ground() {
                builder.push_term(part);
            } else {
                builder.push(Head::Var(VarId(position as u32)), 0);
            }
            position += part.size();
        }
        Ok(builder.finish())
    }

    fn conditions(
        &mut self,
        rule: &Rule,
        bindings: &[Option<Subterm<'_>>],
        budget: &mut Budget,
    ) -> Result<Truth, Limit> {
        let mut open = Vec::new();
        for condition in &rule.conditions {
            let condition = bounded_instance(condition, bindings)?;
            let reduced = self.reduce_nested(&condition, budget)?;
            if is_true(&reduced) {
                continue;
            }
            if reduced.root().is_ground() {
                return Ok(Truth::Never);
            }
            open.extend([condition, reduced]);
        }
        if open.is_empty() {
            return Ok(Truth::Always);
        }
        open.extend_from_slice(self.assumptions);
        Ok(if contradictory(self.program, &open, budget)? { Truth::Never } else { Truth::Open })
    }

    fn reduce_nested(&mut self, term: &Term, budget: &mut Budget) -> Result<Term, Limit> {
        budget.spend(term.root().size())?;
        if let Some(reduced) = self.reduced.get(term) {
            return Ok(reduced.clone());
        }
        if self.nesting == MAX_NESTING {
            return Err(Limit::Memory);
        }
        self.nesting += 1;
        let reduced = self.reduce(term, budget);
        self.nesting -= 1;
        self.reduced.insert(term.clone(), reduced.clone()?);
        reduced
    }
}

/// Whether a term that the evaluator has left as it is has no step at all, even if its variables are constants.
pub fn is_normal(program: &Program, term: Subterm<'_>) -> bool {
    let may_wait = |symbol| symbol == SymbolId::SET || program.traits(symbol).is_guarded;
    term.is_ground() || !term.symbols().any(may_wait)
}

fn rules_at<'a>(program: &'a Program, term: Subterm<'_>) -> impl Iterator<Item = &'a Rule> + use<'a> {
    term.symbol().into_iter().flat_map(|symbol| program.rules_for(symbol)).map(|&id| &**program.rule(id))
}

fn bounded_instance(term: &Term, bindings: &[Option<Subterm<'_>>]) -> Result<Term, Limit> {
    if instance_size(term.root(), bindings) > MAX_SIZE {
        Err(Limit::Memory)
    } else {
        Ok(instance(term.root(), bindings))
    }
}
