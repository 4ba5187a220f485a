//! Why a normal form still holds a call: which rule came nearest, and where it failed.

use std::sync::Arc;

use lrr_core::{Graph, Limits, Normalizer, Outcome, Printer, Program, Rule, RuleId, Subterm};

use crate::sets::reordered;
use crate::terms::{instance, instance_size, is_true, variable_bound};
use crate::theories::{Theories, has_theory};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stuck {
    /// The first call whose arguments hold no other, shortened.
    pub call: String,
    pub rule: RuleId,
    /// A clause about the rule, such as "it needs `s(x)` where the call has `z`".
    pub reason: String,
}

const MAX_SIZE: usize = 200_000;
const MAX_RULES: usize = 10_000;
const SHOWN_BYTES: usize = 120;

/// `variables` names those of `result`. `engine` is loaded with `program`, and evaluates conditions within `limits`.
pub fn stuck(
    program: &Program,
    result: &Graph,
    variables: &[Arc<str>],
    engine: &mut dyn Normalizer,
    limits: &Limits,
) -> Option<Stuck> {
    let term = result.to_term(MAX_SIZE)?;
    let call = first_call(program, term.root())?;
    if Theories::of(program).is_matched_modulo(call.symbol()?) {
        return None;
    }
    let rules = program.rules_for(call.symbol()?).iter().take(MAX_RULES);
    let ordered = |id| reordered(program.signature(), program.rule(id)).unwrap_or_else(|| program.rule(id).clone());
    let attempts = rules.map(|&id| (id, Attempt::new(&ordered(id), call)));
    let (id, attempt) =
        attempts.min_by_key(|(_, attempt)| (attempt.failures.len(), std::cmp::Reverse(attempt.matched)))?;

    let (rule, printer) = (ordered(id), Printer::new(program.signature(), variables));
    let text = |printer: Printer<'_>, term: Subterm<'_>| printer.shortened(&term, 0, SHOWN_BYTES).text;
    let reason = match attempt.failures.first() {
        Some(&(position, found)) => {
            let part = rule.left.root().at(position);
            let (needed, found) =
                (text(Printer::new(program.signature(), &rule.variables), part), text(printer, found));
            match part.variable().and_then(|variable| attempt.bindings[variable.index()]) {
                Some(first) => format!("it needs `{needed}` to be both `{}` and `{found}`", text(printer, first)),
                None => format!("it needs `{needed}` where the call has `{found}`"),
            }
        }
        None => {
            let meter = limits.start();
            let small = rule.conditions.iter().filter(|c| instance_size(c.root(), &attempt.bindings) <= MAX_SIZE);
            small.map(|condition| instance(condition.root(), &attempt.bindings)).find_map(|condition| {
                let Outcome::Normal(value) = engine.normalize(condition.root(), &meter.remaining()).outcome else {
                    return None;
                };
                let holds = value.to_term(1).is_some_and(|value| is_true(&value));
                let (asked, value) =
                    (text(printer, condition.root()), printer.shortened(&value, value.root(), SHOWN_BYTES).text);
                let outcome = if asked == value { "stays as it is".to_owned() } else { format!("is `{value}`") };
                (!holds).then(|| format!("its condition `{asked}` {outcome}"))
            })?
        }
    };
    Some(Stuck { call: text(printer, call), rule: id, reason })
}

/// The call of [`stuck`] alone, which takes no look at the rules.
pub fn stuck_call(program: &Program, result: &Graph, variables: &[Arc<str>]) -> Option<String> {
    let term = result.to_term(MAX_SIZE)?;
    let call = first_call(program, term.root())?;
    Some(Printer::new(program.signature(), variables).shortened(&call, 0, SHOWN_BYTES).text)
}

fn first_call<'a>(program: &Program, term: Subterm<'a>) -> Option<Subterm<'a>> {
    // An associative or commutative function with rules still builds data.
    let is_function = |symbol| program.is_defined(symbol) && !has_theory(program.signature(), symbol);
    let calls = term.subterms().enumerate().filter(|(_, part)| part.symbol().is_some_and(is_function));
    calls.rev().min_by_key(|(position, part)| position + part.size()).map(|(_, call)| call)
}

/// A match that goes on past its failures.
struct Attempt<'a> {
    bindings: Vec<Option<Subterm<'a>>>,
    /// Positions of the left side, with what the call has there.
    failures: Vec<(usize, Subterm<'a>)>,
    matched: usize,
}

impl<'a> Attempt<'a> {
    fn new(rule: &Rule, call: Subterm<'a>) -> Self {
        let (left, bound) = (rule.left.root(), variable_bound(rule.left.root()));
        let mut attempt = Self { bindings: vec![None; bound as usize], failures: Vec::new(), matched: 0 };
        let (mut in_left, mut in_call) = (0, 0);
        while in_left < left.size() {
            let (pattern, found) = (left.at(in_left), call.at(in_call));
            if pattern.variable().is_none() && pattern.head() == found.head() && pattern.arity() == found.arity() {
                (attempt.matched, in_left, in_call) = (attempt.matched + 1, in_left + 1, in_call + 1);
                continue;
            }
            if pattern
                .variable()
                .is_none_or(|variable| *attempt.bindings[variable.index()].get_or_insert(found) != found)
            {
                attempt.failures.push((in_left, found));
            }
            (in_left, in_call) = (in_left + pattern.size(), in_call + found.size());
        }
        attempt
    }
}
