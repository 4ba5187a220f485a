//! The critical pairs of two flat rules at one place, modulo the axioms and with their extensions.

use lrr_core::axioms::{Bank, BankId, Store, unify};
use lrr_core::{Head, Limit, Program, Rule, Signature, Subterm, SymbolId, Term, TermView, VarId};
use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::critical::CriticalPair;
use crate::overlaps::Place;
use crate::terms::{map_variables, variable};

pub struct CriticalPairs {
    /// The smallest first.
    pub pairs: Vec<CriticalPair>,
    /// Whether every overlap at the place is an instance of one of them, or joins by itself.
    pub is_whole: bool,
}

const EFFORT: usize = 300_000;
/// A node of a bank is hashed, so it costs more than one of a plain term.
const WORK_PER_NODE: usize = 4;
const MAX_SIZE: usize = 5000;

pub fn critical_pairs(program: &Program, place: &Place, budget: &mut Budget) -> Result<CriticalPairs, Limit> {
    let signature = program.signature();
    let outer = Renamed::new(program.rule(place.outer), 0);
    let inner = Renamed::new(program.rule(place.inner), outer.end);
    let mut bank = Bank::new(signature.clone());
    let (mut found, mut seen) = (CriticalPairs { pairs: Vec::new(), is_whole: true }, FxHashSet::default());
    // Below the root, what an extension adds to the outer rule has no part in the overlap.
    let wholes = if place.position == 0 { outer.extensions(signature) } else { vec![outer.sides.clone()] };
    for [source, by_outer] in &wholes {
        for [redex, contractum] in &inner.extensions(signature) {
            let part = source.root().at(place.position);
            let unifiers = unify(&mut bank, [part, redex.root()], inner.end, EFFORT, budget.meter())?;
            budget.spend(WORK_PER_NODE * unifiers.work)?;
            found.is_whole &= !unifiers.incomplete;
            let by_inner = source.root().replace(place.position, contractum.root());
            let terms = [source, by_outer, &by_inner].into_iter().chain(&outer.conditions).chain(&inner.conditions);
            for values in &unifiers.solutions {
                let mut instance = Instance { bank: &mut bank, values, budget };
                if instance.collapses(outer.left())?
                    || instance.collapses(inner.left())?
                    || instance.is_in_variable(inner.left(), part)?
                    || place.position == 0 && instance.is_in_variable(outer.left(), redex.root())?
                {
                    continue;
                }
                let ids = terms.clone().map(|term| instance.of(term.root())).collect::<Result<Vec<_>, _>>()?;
                if seen.insert(ids.clone()) {
                    let pair = instance.pair(&ids, outer.end)?;
                    found.is_whole &= pair.is_some();
                    found.pairs.extend(pair);
                }
            }
        }
    }
    found.pairs.sort_by_key(|pair| pair.source.root().size());
    Ok(found)
}

/// A rule whose variables end at `end`. The last two are for its extensions.
struct Renamed {
    sides: [Term; 2],
    conditions: Vec<Term>,
    end: u32,
}

impl Renamed {
    fn new(rule: &Rule, start: u32) -> Self {
        let shifted = |term: &Term| map_variables(term.root(), |variable| VarId(variable.0 + start));
        Self {
            sides: [&rule.left, &rule.right].map(shifted),
            conditions: rule.conditions.iter().map(shifted).collect(),
            end: start + rule.variables.len() as u32 + 2,
        }
    }

    fn left(&self) -> Subterm<'_> {
        self.sides[0].root()
    }

    /// The sides of the rule, and those with which it applies to a part of a longer argument list.
    fn extensions(&self, signature: &Signature) -> Vec<[Term; 2]> {
        let Some(function) = self.left().symbol().filter(|&symbol| signature[symbol].theory.is_associative()) else {
            return vec![self.sides.clone()];
        };
        let (before, after) = (variable(self.end - 2), variable(self.end - 1));
        let (before, after) = (Some(before.root()), Some(after.root()));
        let mut margins = vec![(None, None), (None, after)];
        if !signature[function].theory.is_commutative() {
            margins.extend([(before, None), (before, after)]);
        }
        if signature[function].unit.is_some() {
            // The others are instances of the widest.
            margins.drain(..margins.len() - 1);
        }
        let extend = |(before, after): (Option<Subterm<'_>>, Option<Subterm<'_>>)| {
            self.sides.each_ref().map(|side| match after.or(before) {
                Some(_) => Term::apply(function, [before, Some(side.root()), after].into_iter().flatten()),
                None => side.clone(),
            })
        };
        margins.into_iter().map(extend).collect()
    }
}

/// Terms under one unifier.
struct Instance<'a> {
    bank: &'a mut Bank,
    values: &'a [BankId],
    budget: &'a mut Budget,
}

impl Instance<'_> {
    fn of(&mut self, term: Subterm<'_>) -> Result<BankId, Limit> {
        self.budget.spend(WORK_PER_NODE * term.size())?;
        self.bank.instantiate(term, |variable| Some(self.values[variable.index()]), self.budget.meter())
    }

    /// Whether units leave fewer than two arguments of a left side. Another form of the rule answers for that.
    fn collapses(&mut self, left: Subterm<'_>) -> Result<bool, Limit> {
        let Some(unit) = left.symbol().and_then(|root| self.bank.signature()[root].unit) else { return Ok(false) };
        let (unit, mut places) = (self.bank.constant(unit), 0);
        for argument in left.arguments() {
            places += usize::from(self.of(argument)? != unit);
        }
        Ok(places < 2)
    }

    /// Whether one variable among the arguments of `pattern` takes all that `left` matches, so that the steps commute.
    fn is_in_variable(&mut self, left: Subterm<'_>, pattern: Subterm<'_>) -> Result<bool, Limit> {
        let is_associative = |&root: &SymbolId| self.bank.signature()[root].theory.is_associative();
        let Some(function) = left.symbol().filter(is_associative) else { return Ok(false) };
        let (redex, bank) = (self.of(left)?, &*self.bank);
        let redex: Vec<_> = bank.arguments_of(redex).collect();
        let values = pattern.arguments().filter_map(|argument| Some(self.values[argument.variable()?.index()]));
        Ok(values.filter(|&value| bank.head_of(value) == Head::Symbol(function)).any(|value| {
            let mut arguments = bank.arguments_of(value);
            match bank.signature()[function].theory.is_commutative() {
                true => redex.iter().all(|&wanted| arguments.any(|argument| argument == wanted)),
                false => arguments.collect::<Vec<_>>().windows(redex.len()).any(|window| window == redex),
            }
        }))
    }

    /// `ids` are the source, the two results and the conditions. `None` if one is too large.
    fn pair(&mut self, ids: &[BankId], inner_start: u32) -> Result<Option<CriticalPair>, Limit> {
        let terms: Option<Vec<_>> = ids.iter().map(|&id| self.bank.to_term(id, MAX_SIZE)).collect();
        self.budget
            .spend(terms.as_ref().map_or(MAX_SIZE, |terms| terms.iter().map(|term| term.root().size()).sum()))?;
        // A variable is named after one whose value it is, or else is an argument of.
        let origin = |variable: VarId| {
            let is_it = |id: BankId| self.bank.head_of(id) == Head::Var(variable);
            let whole = self.values.iter().position(|&value| is_it(value));
            let part = || self.values.iter().position(|&value| self.bank.arguments_of(value).any(is_it));
            let number = whole.or_else(part).unwrap_or(0);
            number.checked_sub(inner_start as usize).map_or((false, number), |number| (true, number))
        };
        Ok(terms.map(|terms| CriticalPair::of_terms(&terms, origin)))
    }
}
