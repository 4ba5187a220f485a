//! Values worth trying for the variables of a critical pair: those near what its rules mention.

use lrr_core::{Builtin, Head, Literal, Program, Subterm, SymbolId, Term};

use crate::critical::CriticalPair;
use crate::terms::{is_constructed, variable_bound};

const MAX_VALUES: usize = 12;
const MAX_VALUE_SIZE: usize = 40;
const MAX_CANDIDATES: usize = 200;
/// Of the pair itself and of the rules that it calls.
const MAX_PARTS_READ: usize = 2000;

/// Each gives a value to every variable. Those made of the likeliest values come first.
pub fn candidates(program: &Program, pair: &CriticalPair) -> impl Iterator<Item = Vec<Term>> {
    let variables = variable_bound(pair.source.root());
    let values = if variables == 0 { Vec::new() } else { values(program, pair) };
    // The tuples over the first `count` values that use the last of them.
    let tuples = (1..=values.len()).flat_map(move |count| {
        let digits = move |code: usize| (0..variables).map(move |place| code / count.saturating_pow(place) % count);
        let codes = (0..count.saturating_pow(variables)).filter(move |&code| digits(code).any(|d| d == count - 1));
        codes.take(MAX_CANDIDATES / 4).map(digits)
    });
    tuples.take(MAX_CANDIDATES).map(move |tuple| tuple.map(|digit| values[digit].clone()).collect())
}

fn values(program: &Program, pair: &CriticalPair) -> Vec<Term> {
    let own = || pair.conditions.iter().chain([&pair.by_outer, &pair.by_inner]).flat_map(|term| term.root().subterms());
    let called = own().filter_map(Subterm::symbol).flat_map(|symbol| program.rules_for(symbol));
    let called = called.map(|&id| program.rule(id)).flat_map(|rule| rule.conditions.iter().chain([&rule.left]));
    let parts: Vec<_> = own().chain(called.flat_map(|term| term.root().subterms())).take(MAX_PARTS_READ).collect();

    let mut values: Vec<Term> = Vec::new();
    let mut add = |value: Term| {
        if values.len() < MAX_VALUES && !values.contains(&value) {
            values.push(value);
        }
    };
    let literal = |literal| Term::leaf(Head::Literal(literal));
    let is_pattern = |part: &Subterm<'_>| {
        part.size() <= MAX_VALUE_SIZE && part.subterms().all(|p| p.variable().is_some() || is_constructed(program, p))
    };
    let filler = parts.iter().find(|part| part.arity() == 0 && is_constructed(program, **part)).copied();
    for part in parts.iter().filter(|part| part.variable().is_none() && is_pattern(part)) {
        match (part.head(), filler) {
            (Head::Literal(Literal::Int(n)), _) => {
                [0, 1, -1].into_iter().for_each(|offset| add(literal(Literal::Int(n.saturating_add(offset)))));
            }
            (_, Some(filler)) => add(part.substitute(|_| Some(filler))),
            _ => {}
        }
    }
    for builtin in parts.iter().filter_map(|part| part.symbol().and_then(SymbolId::builtin)) {
        match builtin {
            Builtin::And | Builtin::Or | Builtin::Xor | Builtin::Not => {
                [true, false].into_iter().for_each(|value| add(literal(Literal::Bool(value))));
            }
            Builtin::Concat | Builtin::Length => ["a", "b"].into_iter().for_each(|t| add(literal(Literal::text(t)))),
            // REC has these two, and no literals.
            Builtin::Equal | Builtin::NotEqual if filler.is_some() => {}
            _ => [0, 1, 2, -1].into_iter().for_each(|n| add(literal(Literal::Int(n)))),
        }
    }
    values
}
