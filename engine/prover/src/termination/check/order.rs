//! Compares terms by their weights, or by the weighted path order with partial status (Yamada, Kusakari and Sakabe).

use lrr_core::{Subterm, SymbolId, Term, TermBuilder};

use super::interpretation::{Weight, outweighs};
use super::{Checked, Fault, Rewrite, require};
use crate::budget::Budget;
use crate::termination::certificate::{Order, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Comparison {
    Unknown,
    AtLeast,
    Greater,
}

static UNLISTED: Status = Status { precedence: 0, arguments: Vec::new(), collapses: false };

impl Order {
    /// Whether it is a reduction pair: a term must weigh at least as much as each argument that is compared.
    pub(super) fn is_valid(&self) -> bool {
        let fits = |(&symbol, status): (&SymbolId, &Status)| {
            let Status { arguments, collapses, .. } = status;
            let is_distinct = arguments.iter().enumerate().all(|(place, index)| !arguments[..place].contains(index));
            let is_simple = arguments.iter().all(|&index| self.weights.is_simple(symbol, index));
            if *collapses { arguments.len() == 1 } else { is_distinct && is_simple }
        };
        self.weights.is_valid() && self.path.iter().flatten().all(fits)
    }

    /// Whether a term's place in the order can depend on this argument.
    pub fn regards(&self, symbol: SymbolId, index: usize) -> bool {
        let status = self.status(symbol);
        status.arguments.contains(&index) || (!status.collapses && self.weights.regards(symbol, index))
    }

    /// Whether a term with this root decreases whenever an argument does.
    pub(super) fn is_monotone_at(&self, term: Subterm<'_>) -> bool {
        let is_monotone = |symbol, index| match self.path {
            Some(_) => self.status(symbol).arguments.contains(&index),
            None => self.weights.is_monotone(symbol, index),
        };
        term.symbol().is_none_or(|symbol| (0..term.arity()).all(|index| is_monotone(symbol, index)))
    }

    /// How the left side compares with the right. Rejects unless it is at least as great.
    pub(super) fn orient(&self, rewrite: &Rewrite, budget: &mut Budget) -> Checked<Comparison> {
        let (left, right) = (self.collapse(rewrite.left.root())?, self.collapse(rewrite.right.root())?);
        let (left, right) = (left.root(), right.root());
        let (heavy, light) = (self.weights.weigh(left, budget)?, self.weights.weigh(right, budget)?);
        let mut result = by_weight(&heavy[0], &light[0]);
        if self.path.is_some() && result == Comparison::AtLeast {
            budget.spend(8 * left.size() * right.size())?;
            let mut table = vec![vec![Comparison::Unknown; right.size()]; left.size()];
            for (i, j) in (0..left.size()).rev().flat_map(|i| (0..right.size()).rev().map(move |j| (i, j))) {
                let known = |s: Subterm<'_>, t: Subterm<'_>| table[left.position_of(s)][right.position_of(t)];
                table[i][j] = match by_weight(&heavy[i], &light[j]) {
                    Comparison::AtLeast => self.break_tie(left.at(i), right.at(j), known)?,
                    decided => decided,
                };
            }
            result = table[0][0];
        }
        require(result != Comparison::Unknown)?;
        Ok(result)
    }

    fn break_tie<'a>(
        &self,
        s: Subterm<'a>,
        t: Subterm<'a>,
        known: impl Fn(Subterm<'a>, Subterm<'a>) -> Comparison,
    ) -> Checked<Comparison> {
        let Some(f) = s.symbol() else { return Ok(if s == t { Comparison::AtLeast } else { Comparison::Unknown }) };
        let lefts = self.compared(f, s)?;
        if lefts.iter().any(|&part| known(part, t) != Comparison::Unknown) {
            return Ok(Comparison::Greater);
        }
        let Some(g) = t.symbol() else { return Ok(Comparison::Unknown) };
        let (rights, by_precedence) = (self.compared(g, t)?, self.status(f).precedence.cmp(&self.status(g).precedence));
        if by_precedence.is_lt() || rights.iter().any(|&part| known(s, part) != Comparison::Greater) {
            return Ok(Comparison::Unknown);
        }
        let first_difference =
            lefts.iter().zip(&rights).map(|(&a, &b)| known(a, b)).find(|&c| c != Comparison::AtLeast);
        Ok(match (first_difference, lefts.len().cmp(&rights.len())) {
            _ if by_precedence.is_gt() => Comparison::Greater,
            (Some(decided), _) => decided,
            (None, std::cmp::Ordering::Greater) => Comparison::Greater,
            (None, std::cmp::Ordering::Equal) => Comparison::AtLeast,
            (None, std::cmp::Ordering::Less) => Comparison::Unknown,
        })
    }

    fn compared<'a>(&self, symbol: SymbolId, term: Subterm<'a>) -> Checked<Vec<Subterm<'a>>> {
        self.status(symbol).arguments.iter().map(|&index| super::argument(term, index)).collect()
    }

    fn collapse(&self, term: Subterm<'_>) -> Checked<Term> {
        let (mut builder, mut pending) = (TermBuilder::default(), vec![term]);
        while let Some(part) = pending.pop() {
            if let Some(status) = part.symbol().map(|symbol| self.status(symbol)).filter(|status| status.collapses) {
                pending.push(part.arguments().nth(status.arguments[0]).ok_or(Fault::Rejected)?);
                continue;
            }
            builder.push(part.head().clone(), part.arity());
            let start = pending.len();
            pending.extend(part.arguments());
            pending[start..].reverse();
        }
        Ok(builder.finish())
    }

    fn status(&self, symbol: SymbolId) -> &Status {
        self.path.as_ref().and_then(|path| path.get(&symbol)).unwrap_or(&UNLISTED)
    }
}

fn by_weight(left: &Weight, right: &Weight) -> Comparison {
    match (outweighs(left, right, false), outweighs(left, right, true)) {
        (_, true) => Comparison::Greater,
        (true, false) => Comparison::AtLeast,
        (false, false) => Comparison::Unknown,
    }
}
