//! The ALU preprocessor: which left sides unify with which subterms of a right side.

use std::sync::Arc;

use lrr_core::{Builtin, Head, Literal, Program, RuleId, Subterm, SymbolId, TermBuilder, Unifier, VarId};

use super::{LARGEST_UNIFIED, Rule, Rules, Sharing};
use crate::classic::terms::Code;
use crate::forms::is_ordered;

/// A larger subterm under a variable of a left side is taken to unify with whatever else that variable meets.
const LARGEST_BINDING: usize = 64;

/// A subterm of a right side that has candidates. It is known by the slot of its instance, not by a path.
pub struct Point {
    /// In preorder.
    pub position: usize,
    pub level: u32,
    pub slot: u32,
    pub code: Code,
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    pub rule: usize,
    /// For mutual-exclusion detection: arguments that only the instance decides, and the head that each must have.
    pub wants: Vec<(usize, Code)>,
}

/// For each rule the paper's pairs (C, P): a candidate, and its point as a preorder position in the right side.
pub fn alu_candidates(program: &Arc<Program>) -> Vec<Vec<(RuleId, usize)>> {
    let (rules, mut pairs) = (Rules::new(program, Sharing::Variables), vec![Vec::new(); program.rules().len()]);
    for rule in &rules.rules {
        for point in rules.points(rule, &mut 0) {
            let candidates = point.candidates.iter().map(|candidate| (rules.rules[candidate.rule].id, point.position));
            pairs[rule.id.index()].extend(candidates);
        }
    }
    pairs
}

impl Rules {
    /// Depth-first, from the left. They are worked out when the rule is first applied, at the cost of `until_check`.
    pub fn points<'a>(&self, rule: &'a Rule, until_check: &mut isize) -> &'a [Point] {
        rule.points.get_or_init(|| {
            let (right, mut points) = (rule.source.right.root(), Vec::new());
            // Where each subterm around the present one ends.
            let mut ends = Vec::new();
            for (position, part) in right.subterms().enumerate() {
                ends.truncate(ends.partition_point(|&end| end > position));
                let (code, level) = (Code::of(part.head()), ends.len() as u32);
                ends.push(position + part.size());
                let rules = if part.symbol().is_some() { self.of(code) } else { &[] };
                *until_check -= rules.len() as isize;
                let unifies = |other: &&Rule| self.unifies(part, rule.variables.len() as u32, other);
                let candidates: Vec<_> = rules.iter().filter(unifies).map(|other| candidate(part, other)).collect();
                if !candidates.is_empty() {
                    points.push(Point { position, level, slot: rule.template.slots[position], code, candidates });
                }
            }
            points
        })
    }

    /// Whether a rule of higher priority may match where this one does.
    pub fn is_shadowed(&self, rule: &Rule) -> bool {
        *rule.is_shadowed.get_or_init(|| {
            let (source, left) = (&rule.source, rule.source.left.root());
            let mut earlier = self.of(Code::of(left.head())).iter().take_while(|other| other.number < rule.number);
            earlier.any(|other| {
                left.size() > LARGEST_UNIFIED
                    || rule.modulo.is_some()
                    || other.modulo.is_some()
                    || Unifier::new(left, other.source.left.root(), source.variables.len() as u32).is_some()
            })
        })
    }

    /// Unification, extended: a call of a built-in unifies with each of its possible results.
    fn unifies(&self, part: Subterm<'_>, mut fresh: u32, rule: &Rule) -> bool {
        let left = rule.source.left.root();
        let has_order = |term: Subterm<'_>| term.symbol().is_some_and(|id| is_ordered(self.program.signature(), id));
        let builtin = |term: Subterm<'_>| term.symbol().and_then(SymbolId::builtin);
        let is_fixed = |term: Subterm<'_>| !has_order(term) && builtin(term).is_none();
        // The part, with a new variable wherever it may turn into what the left side wants.
        let (mut outline, mut pending) = (TermBuilder::default(), vec![(part, left)]);
        while let Some((part, wanted)) = pending.pop() {
            let is_open = match builtin(part) {
                _ if has_order(part) || has_order(wanted) => true,
                _ if wanted.variable().is_some() => part.size() > LARGEST_BINDING || !part.subterms().all(is_fixed),
                Some(builtin) => may_give(builtin, wanted.head()),
                None => false,
            };
            if is_open {
                outline.push(Head::Var(VarId(fresh)), 0);
                fresh += 1;
            } else if wanted.variable().or(part.variable()).is_some() {
                outline.push_term(part);
            } else if part.head() == wanted.head() {
                outline.push(part.head().clone(), part.arity());
                let start = pending.len();
                pending.extend(part.arguments().zip(wanted.arguments()));
                pending[start..].reverse();
            } else {
                return false;
            }
        }
        rule.modulo.is_some() || Unifier::new(outline.finish().root(), left, fresh).is_some()
    }
}

fn candidate(part: Subterm<'_>, rule: &Rule) -> Candidate {
    let is_undecided =
        |term: &Subterm<'_>| term.variable().is_some() || term.symbol().and_then(SymbolId::builtin).is_some();
    let undecided = part.arguments().enumerate().filter(|(_, argument)| is_undecided(argument));
    let wanted = |index: usize| rule.tests.iter().take(part.arity()).find(|test| test.slot as usize == index + 1);
    let wants = undecided.filter_map(|(index, _)| Some((index, wanted(index)?.code))).collect();
    Candidate { rule: rule.number, wants }
}

fn may_give(builtin: Builtin, head: &Head) -> bool {
    use Builtin::{Add, Card, Concat, Decrement, Delete, Divide, Increment, Insert, Intersect, Length, Multiply};
    use Builtin::{Nth, Remainder, Subtract, Union};
    match (builtin, head) {
        (Nth, _) => true,
        (Union | Intersect | Insert | Delete, _) => *head == Head::Symbol(SymbolId::SET),
        (_, Head::Symbol(_) | Head::Var(_)) => false,
        (
            Add | Subtract | Multiply | Divide | Remainder | Increment | Decrement | Card | Length,
            Head::Literal(value),
        ) => {
            matches!(value, Literal::Int(_) | Literal::BigInt(_) | Literal::Float(_))
        }
        (Concat, Head::Literal(value)) => matches!(value, Literal::Text(_)),
        (_, Head::Literal(value)) => matches!(value, Literal::Bool(_)),
    }
}
