//! Evaluates one call by need, as the default engine would, and watches for the call to come back.

use lrr_core::builtin::Value;
use lrr_core::{Builtin, Head, Limit, Limits, Literal, Program, Rule, RuleId, Subterm, SymbolId, Term, Unifier};

use super::EngineLoop;
use super::start::Start;
use crate::budget::Budget;
use crate::terms::{instance, instance_size, is_built_in, is_constructed, show, variable_bound};

const MAX_STEPS: usize = 24;
/// Of needed calls inside one another. It bounds the native stack.
const MAX_DEPTH: usize = 32;

pub enum Stop {
    /// With the call that repeats the start.
    Loop(Term),
    /// The head depends on what is not known, or not modelled.
    Unknown,
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// How a call fits a left side.
#[derive(PartialEq, Eq)]
enum Fit {
    Matches,
    Never,
    /// Not while variables stand for themselves, though an instance may match.
    NotAsItIs,
    /// The subterm at this position must be evaluated first.
    Needs(usize),
    Unknown,
}

pub struct Run<'a> {
    program: &'a Program,
    rule: RuleId,
    start: &'a Start,
    /// The calls under evaluation, each with the rule that was chosen for it.
    calls: Vec<(Term, RuleId)>,
    /// Whether every choice so far holds for all instances of the start.
    is_general: bool,
    pub met_test: bool,
    /// An instance of the start that may come back where the start itself does not.
    pub narrower: Option<Start>,
}

impl<'a> Run<'a> {
    /// `start` is an instance of the left side of `rule`.
    pub fn new(program: &'a Program, rule: RuleId, start: &'a Start) -> Self {
        Self { program, rule, start, calls: Vec::new(), is_general: true, met_test: false, narrower: None }
    }

    /// Evaluates until the head is a constructor, a literal or a variable.
    pub fn head(&mut self, mut term: Term, depth: usize, budget: &mut Budget) -> Result<Term, Stop> {
        let outer = self.calls.len();
        let result = loop {
            budget.spend(20 + 2 * term.root().size())?;
            let next = match term.root().symbol() {
                Some(symbol) if self.program.is_defined(symbol) && !is_built_in(symbol) => match depth < MAX_DEPTH {
                    true => self.call(term, symbol, depth + 1, budget),
                    false => Err(Stop::Unknown),
                },
                Some(symbol) if is_built_in(symbol) => match symbol.builtin() {
                    Some(builtin) if depth < MAX_DEPTH && !self.program.is_defined(symbol) => {
                        self.built_in(term.root(), builtin, depth + 1, budget)
                    }
                    _ => Err(Stop::Unknown),
                },
                _ => break Ok(term),
            };
            match next {
                Ok(next) => term = next,
                Err(Stop::Loop(again)) => return Err(Stop::Loop(again)),
                Err(stop) => break Err(stop),
            }
        };
        self.calls.truncate(outer);
        result
    }

    /// Like [`Self::head`], for a term that the engine may or may not evaluate: a loop in it proves nothing.
    fn try_head(&mut self, term: Subterm<'_>, depth: usize, budget: &mut Budget) -> Result<Term, Stop> {
        let outer = self.calls.len();
        let result = self.head(term.to_term(), depth, budget);
        self.calls.truncate(outer);
        result.map_err(|stop| if matches!(stop, Stop::Loop(_)) { Stop::Unknown } else { stop })
    }

    fn built_in(
        &mut self,
        term: Subterm<'_>,
        builtin: Builtin,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Term, Stop> {
        let mut values = Vec::new();
        self.met_test = true;
        for argument in term.arguments() {
            let value = match self.head(argument.to_term(), depth, budget) {
                Err(Stop::Unknown) => None,
                value => Some(value?).filter(|value| matches!(value.root().head(), Head::Literal(_))),
            };
            if let Some(decisive) = builtin.short_circuit().filter(|_| values.is_empty()) {
                match value.as_ref().map(|value| value.root().head()) {
                    Some(&Head::Literal(Literal::Bool(truth))) if truth == decisive => {
                        return value.ok_or(Stop::Unknown);
                    }
                    Some(Head::Literal(Literal::Bool(_))) => {}
                    _ => return Err(Stop::Unknown),
                }
            }
            values.push(value);
        }
        let values: Vec<Term> = values.into_iter().collect::<Option<_>>().ok_or(Stop::Unknown)?;
        let call = Term::apply(builtin.symbol(), values.iter().map(Term::root));
        // Repeated squaring or doubling must not get costly.
        let mut meter = Limits { memory: 1 << 16, ..Limits::default() }.start();
        match builtin.apply(&call.root(), self.program.signature(), &[1, 2][..values.len()], &mut meter) {
            Ok(Some(Value::Literal(literal))) => Ok(Term::leaf(Head::Literal(literal))),
            _ => Err(Stop::Unknown),
        }
    }

    /// Takes one step at the root.
    fn call(&mut self, mut term: Term, symbol: SymbolId, depth: usize, budget: &mut Budget) -> Result<Term, Stop> {
        self.look_for_start(&term)?;
        if self.calls.len() >= MAX_STEPS {
            return Err(Stop::Unknown);
        }
        let program = self.program;
        let rules =
            |otherwise| program.rules_for(symbol).iter().filter(move |&&id| program.rule(id).otherwise == otherwise);
        let mut rest = rules(false).chain(rules(true)).copied();
        'rules: while let Some(id) = rest.next() {
            let rule = program.rule(id);
            loop {
                match self.fit(rule, term.root(), budget)? {
                    Fit::Matches => break,
                    Fit::Never => continue 'rules,
                    Fit::NotAsItIs => {
                        self.is_general = false;
                        continue 'rules;
                    }
                    Fit::Unknown => return Err(Stop::Unknown),
                    Fit::Needs(position) => {
                        let (part, mut is_needed) = (term.root().at(position), true);
                        for other in rest.clone() {
                            is_needed = is_needed
                                && self.cannot_do_without(program.rule(other), term.root(), position, budget)?;
                        }
                        let value = if is_needed {
                            self.head(part.to_term(), depth, budget)
                        } else {
                            self.try_head(part, depth, budget)
                        };
                        term = term.root().replace(position, value?.root());
                        self.look_for_start(&term)?;
                    }
                }
            }
            let mut bindings = Vec::new();
            rule.left.root().matches(term.root(), &mut bindings);
            self.calls.push((term.clone(), id));
            budget.spend(rule.body().map(|body| 4 * instance_size(body.root(), &bindings)).sum())?;
            for condition in &rule.conditions {
                match self.head(instance(condition.root(), &bindings), depth, budget)?.root().head() {
                    Head::Literal(Literal::Bool(true)) => {}
                    Head::Var(_) => return Err(Stop::Unknown),
                    _ => {
                        self.calls.pop();
                        continue 'rules;
                    }
                }
            }
            if self.calls[0].1 != self.rule {
                return Err(Stop::Unknown);
            }
            return self.fold_constants(instance(rule.right.root(), &bindings), depth, budget);
        }
        Err(Stop::Unknown)
    }

    fn look_for_start(&mut self, term: &Term) -> Result<(), Stop> {
        if self.calls.first().is_none_or(|call| call.1 != self.rule) {
            return Ok(());
        }
        if *term == self.start.term || (self.is_general && self.start.term.root().matches(term.root(), &mut Vec::new()))
        {
            return Err(Stop::Loop(term.clone()));
        }
        if self.narrower.is_none() {
            self.narrower = self.start.narrowed_towards(term);
        }
        Ok(())
    }

    /// Does arithmetic on literals at once, so that equal calls look equal. No result depends on when it is done.
    fn fold_constants(&mut self, mut term: Term, depth: usize, budget: &mut Budget) -> Result<Term, Stop> {
        for position in (1..term.root().size()).rev() {
            let part = term.root().at(position);
            let is_ready = part.arguments().all(|argument| matches!(argument.head(), Head::Literal(_)));
            if is_ready && part.symbol().is_some_and(|symbol| symbol.builtin().is_some()) {
                budget.spend(term.root().size())?;
                if let Ok(value) = self.try_head(part, depth, budget) {
                    term = term.root().replace(position, value.root());
                }
            }
        }
        Ok(term)
    }

    fn fit(&self, rule: &Rule, term: Subterm<'_>, budget: &mut Budget) -> Result<Fit, Limit> {
        let left = rule.left.root();
        budget.spend(4 + left.size())?;
        if left.subterms().skip(1).any(|part| part.variable().is_none() && !is_constructed(self.program, part)) {
            return Ok(Fit::Unknown);
        }
        let (mut needs, mut meets_variable) = (None, false);
        for here in mismatches(left, term) {
            match here.variable() {
                Some(_) => meets_variable = true,
                None if is_constructed(self.program, here) => return Ok(Fit::Never),
                None => needs = needs.or(Some(term.position_of(here))),
            }
        }
        let is_normal =
            || term.subterms().skip(1).all(|part| part.variable().is_some() || is_constructed(self.program, part));
        Ok(match needs {
            _ if meets_variable => Fit::NotAsItIs,
            Some(position) => Fit::Needs(position),
            None if !rule.is_executable() => Fit::Unknown,
            None if left.matches(term, &mut Vec::new()) => Fit::Matches,
            None if !is_normal() => Fit::Unknown,
            None if Unifier::new(term, left, variable_bound(term)).is_some() => Fit::NotAsItIs,
            None => Fit::Never,
        })
    }

    /// Whether the rule cannot apply before the subterm at `position` is evaluated.
    fn cannot_do_without(
        &self,
        rule: &Rule,
        term: Subterm<'_>,
        position: usize,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(match self.fit(rule, term, budget)? {
            Fit::Never => true,
            Fit::Matches | Fit::Unknown => false,
            _ => mismatches(rule.left.root(), term).any(|here| term.position_of(here) == position),
        })
    }

    pub fn finding(&self, again: &Term) -> EngineLoop {
        let quote = |term: &Term| format!("`{}`", show(self.program.signature(), &self.start.names, term.root()));
        let needed: Vec<_> = self.calls[1..].iter().map(|call| &call.0).chain([again]).map(quote).collect();
        let ending = if *again == self.start.term { " again" } else { ", and so on" };
        let message = format!(
            "evaluation never ends: {} needs {}{ending}",
            quote(&self.calls[0].0),
            needed.join(", which needs ")
        );
        let mut others: Vec<_> = self.calls.iter().map(|call| call.1).filter(|&id| id != self.rule).collect();
        others.sort();
        others.dedup();
        EngineLoop { rule: self.rule, others, message }
    }
}

/// The subterms of `term` that lack the head that the pattern asks for.
fn mismatches<'t>(left: Subterm<'t>, term: Subterm<'t>) -> impl Iterator<Item = Subterm<'t>> {
    let (mut in_left, mut in_term) = (1, 1);
    std::iter::from_fn(move || {
        while in_left < left.size() {
            let (pattern, here) = (left.at(in_left), term.at(in_term));
            let agrees = pattern.variable().is_none() && pattern.head() == here.head();
            (in_left, in_term) =
                if agrees { (in_left + 1, in_term + 1) } else { (in_left + pattern.size(), in_term + here.size()) };
            if !agrees && pattern.variable().is_none() {
                return Some(here);
            }
        }
        None
    })
}
