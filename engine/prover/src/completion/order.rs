//! The reduction orders that completion tries: lexicographic path orders and Knuth-Bendix orders.

use std::sync::Arc;

use lrr_core::{Head, Limit, Limits, Rule, Signature, Subterm, Term};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::terms::show;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    /// The greatest first, each with its arity.
    precedence: Vec<(Head, usize)>,
    /// Where each stands in `precedence`.
    places: FxHashMap<Head, usize>,
    kind: Kind,
    /// Whether arguments are compared from the right.
    reversed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Path,
    /// Everything weighs 1.
    Weights,
    /// The same, but the greatest symbol, which has one argument, weighs nothing.
    WeightsWithFreeTop,
}

/// Precedences that are ranked before the best are taken.
const PRECEDENCES: usize = 120;
/// With more symbols, only the first precedence is tried.
const MOST_SYMBOLS_PERMUTED: usize = 2000;
const RANKING_WORK: u64 = 2_000_000;

impl Order {
    /// Up to `count` orders. Those that turn fewer of `rules` round come first, path and weight orders in turn.
    pub fn candidates(rules: &[Arc<Rule>], count: usize) -> Vec<Self> {
        let mut symbols: Vec<(Head, usize)> = Vec::new();
        let parts = rules.iter().flat_map(|rule| rule.left.root().subterms().chain(rule.right.root().subterms()));
        let mut seen = rustc_hash::FxHashSet::default();
        symbols.extend(
            parts.filter(|p| p.variable().is_none() && seen.insert(p.head())).map(|p| (p.head().clone(), p.arity())),
        );
        // Inverses above operations above constants suits most algebras.
        symbols.sort_by_key(|&(_, arity)| (arity != 1, arity == 0));

        let mut budget = Budget::new(&Limits::default());
        let mut ranked: [Vec<(usize, Self)>; 2] = Default::default();
        for precedence in permutations(&symbols) {
            let places: FxHashMap<_, _> = precedence.iter().map(|(head, _)| head.clone()).zip(0..).collect();
            let free_top = precedence.first().is_some_and(|&(_, arity)| arity == 1).then_some(Kind::WeightsWithFreeTop);
            for kind in [Some(Kind::Path), free_top, Some(Kind::Weights)].into_iter().flatten() {
                for reversed in [false, true].into_iter().filter(|&r| !r || symbols.iter().any(|&(_, arity)| arity > 1))
                {
                    let order = Self { precedence: precedence.clone(), places: places.clone(), kind, reversed };
                    let faults = budget.attempt(RANKING_WORK, |budget| order.faults(rules, budget));
                    ranked[usize::from(kind != Kind::Path)].push((faults.ok().flatten().unwrap_or(usize::MAX), order));
                }
            }
            if budget.spent() > RANKING_WORK {
                break;
            }
        }
        let mut all = Vec::new();
        for mut orders in ranked {
            orders.sort_by_key(|&(faults, _)| faults);
            all.extend(orders.into_iter().enumerate());
        }
        all.sort_by_key(|&(rank, (faults, _))| (rank, faults));
        all.into_iter().take(count).map(|(_, (_, order))| order).collect()
    }

    fn faults(&self, rules: &[Arc<Rule>], budget: &mut Budget) -> Result<usize, Limit> {
        let mut faults = 0;
        for (left, right) in rules.iter().map(|rule| (rule.left.root(), rule.right.root())) {
            if !self.is_greater(left, right, budget)? {
                faults += if self.is_greater(right, left, budget)? { 1 } else { 2 };
            }
        }
        Ok(faults)
    }

    pub fn is_greater(&self, s: Subterm<'_>, t: Subterm<'_>, budget: &mut Budget) -> Result<bool, Limit> {
        if self.kind == Kind::Path { self.by_paths(s, t, budget) } else { self.by_weights(s, t, budget) }
    }

    pub fn describe(&self, signature: &Signature) -> String {
        let name = |(head, _): &(Head, usize)| match head {
            Head::Symbol(symbol) => signature[*symbol].spelling.to_string(),
            literal => show(signature, &[], Term::leaf(literal.clone()).root()),
        };
        let kind = match self.kind {
            Kind::Path => "the lexicographic path order".to_owned(),
            Kind::Weights => "the Knuth-Bendix order with all weights 1".to_owned(),
            Kind::WeightsWithFreeTop => {
                format!("the Knuth-Bendix order with weight 0 for {} and 1 for the rest", name(&self.precedence[0]))
            }
        };
        let precedence: Vec<_> = self.precedence.iter().map(name).collect();
        let precedence =
            if precedence.is_empty() { String::new() } else { format!(", precedence {}", precedence.join(" > ")) };
        format!("{kind}{precedence}{}", if self.reversed { ", arguments from the right" } else { "" })
    }

    /// Fills in the table of all pairs of subterms, arguments before their parents.
    fn by_paths(&self, s: Subterm<'_>, t: Subterm<'_>, budget: &mut Budget) -> Result<bool, Limit> {
        budget.spend(2 * s.size() * t.size())?;
        if s.size() * t.size() > budget.meter().limits().memory / 8 {
            return Err(Limit::Memory);
        }
        let mut table = vec![false; s.size() * t.size()];
        let cell = |a, b| s.position_of(a) * t.size() + t.position_of(b);
        for (a, b) in s.subterms().rev().flat_map(|a| t.subterms().rev().map(move |b| (a, b))) {
            budget.meter().tick()?;
            let by_root = || match self.first_difference(a, b) {
                Some((a, b)) => table[cell(a, b)],
                None => self.precedes(a, b),
            };
            table[cell(a, b)] = a.arguments().any(|argument| argument == b || table[cell(argument, b)])
                || b.arguments().all(|argument| table[cell(a, argument)]) && by_root();
        }
        Ok(table[0])
    }

    fn by_weights<'a>(&self, mut s: Subterm<'a>, mut t: Subterm<'a>, budget: &mut Budget) -> Result<bool, Limit> {
        let free = self.precedence.first().filter(|_| self.kind == Kind::WeightsWithFreeTop).map(|(head, _)| head);
        let weight = |term: Subterm<'_>| term.subterms().filter(|part| Some(part.head()) != free).count();
        loop {
            budget.spend(2 * (s.size() + t.size()))?;
            let mut surplus: FxHashMap<_, isize> = FxHashMap::default();
            s.variables().for_each(|variable| *surplus.entry(variable).or_default() += 1);
            t.variables().for_each(|variable| *surplus.entry(variable).or_default() -= 1);
            if surplus.values().any(|&count| count < 0) || weight(s) < weight(t) {
                return Ok(false);
            }
            if weight(s) > weight(t) || t.variable().is_some() {
                return Ok(s != t);
            }
            let Some(arguments) = self.first_difference(s, t) else { return Ok(self.precedes(s, t)) };
            (s, t) = arguments;
        }
    }

    /// The arguments that decide between two terms with one symbol.
    fn first_difference<'a, 'b>(&self, s: Subterm<'a>, t: Subterm<'b>) -> Option<(Subterm<'a>, Subterm<'b>)> {
        let mut different = s.arguments().zip(t.arguments()).filter(|(a, b)| s.head() == t.head() && a != b);
        if self.reversed { different.last() } else { different.next() }
    }

    fn precedes(&self, s: Subterm<'_>, t: Subterm<'_>) -> bool {
        let place = |term: Subterm<'_>| self.places.get(term.head());
        place(s).zip(place(t)).is_some_and(|(s, t)| s < t)
    }
}

/// All orderings of a few items, or a spread of those of many. The given one is first.
fn permutations<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let all = (1..=items.len()).try_fold(1, |count, n| Some(count * n).filter(|&count| count <= PRECEDENCES));
    let count = if items.len() > MOST_SYMBOLS_PERMUTED { 1 } else { all.unwrap_or(PRECEDENCES) };
    let others = (1..count as u64).map(move |number| {
        let (mut code, mut rest) = (number, items.to_vec());
        let mut next = |choices: u64| {
            if all.is_none() {
                code = (code ^ number).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29).wrapping_add(1);
            }
            let digit = code % choices;
            code /= choices;
            rest.remove(digit as usize)
        };
        (1..=items.len() as u64).rev().map(&mut next).collect()
    });
    std::iter::once(items.to_vec()).chain(others)
}
