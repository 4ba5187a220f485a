//! Seeded property tests over one signature that has every theory, with and without a unit.

mod brute;
mod canonical;
mod matching;
mod unifying;

use std::sync::Arc;

use super::{Bank, BankId, Store, Theory};
use crate::{Head, Limits, Meter, Printer, Signature, Subterm, Symbol, SymbolId, Term, TermView, VarId};

/// A bank, and a source of random terms.
struct World {
    bank: Bank,
    signature: Arc<Signature>,
    meter: Meter,
    seed: u64,
    constants: Vec<SymbolId>,
    /// A few, so that they meet often.
    functions: Vec<SymbolId>,
}

impl World {
    fn new(seed: u64) -> Self {
        let mut signature = Signature::default();
        let [a, b, zero, one] = ["a", "b", "zero", "one"].map(|name| signature.add(Symbol::new(name, 0)));
        let all = [
            ("g", 1, Theory::Free, None),
            ("pair", 2, Theory::Free, None),
            ("eq", 2, Theory::Commutative, None),
            ("seq", 2, Theory::Associative, None),
            ("word", 2, Theory::Associative, Some(one)),
            ("bag", 2, Theory::AssociativeCommutative, None),
            ("plus", 2, Theory::AssociativeCommutative, Some(zero)),
            ("times", 2, Theory::AssociativeCommutative, Some(one)),
        ]
        .map(|(name, arity, theory, unit)| signature.add(Symbol { theory, unit, ..Symbol::new(name, arity) }));
        let (signature, meter) = (Arc::new(signature), Limits::default().start());
        let (bank, constants) = (Bank::new(signature.clone()), vec![a, a, b, b, zero, one]);
        let mut world = Self { bank, signature, meter, seed, constants, functions: Vec::new() };
        world.functions = [2, 0, 0].map(|first| all[first + world.below(all.len() - first)]).to_vec();
        world
    }

    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.seed ^ self.seed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33) as usize % bound
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }

    /// As a user might write it, with about `size` leaves.
    fn term(&mut self, size: usize, variables: usize) -> Term {
        if size <= 1 && self.below(4) > 0 {
            let pick = self.below(self.constants.len() + 3 * variables);
            let constant = self.constants.get(pick).map(|&constant| Head::Symbol(constant));
            return constant.map_or_else(|| variable(pick % variables), Term::leaf);
        }
        let pick = self.below(self.functions.len());
        self.call(self.functions[pick], size, variables)
    }

    fn call(&mut self, function: SymbolId, size: usize, variables: usize) -> Term {
        let more = if self.signature[function].theory.is_associative() { self.below(size.max(2) - 1) } else { 0 };
        let arity = self.signature[function].arity + more;
        let arguments: Vec<_> = (0..arity).map(|place| self.term((size + place) / arity.max(2), variables)).collect();
        apply(function, &arguments)
    }

    /// A pattern that matches `subject`. `values` gets what each of its variables stands for.
    fn generalize(&mut self, subject: BankId, values: &mut Vec<BankId>) -> Term {
        let (Head::Symbol(function), mut arguments) = (self.bank.head_of(subject), self.arguments(subject)) else {
            unreachable!("the subject is ground")
        };
        let symbol = self.signature[function].clone();
        if symbol.theory.is_commutative() {
            self.shuffle(&mut arguments);
        }
        while symbol.theory.is_associative() && arguments.len() > 2 && self.below(3) == 0 {
            let at = self.below(arguments.len() - 1);
            arguments[at] = self.join(function, &arguments[at..at + 2]);
            arguments.remove(at + 1);
        }
        let mut parts: Vec<_> = arguments.into_iter().map(|argument| self.blur(argument, values)).collect();
        if let Some(unit) = symbol.unit.filter(|_| self.below(4) == 0) {
            let (unit, at) = (self.bank.constant(unit), self.below(parts.len() + 1));
            parts.insert(at, self.name(unit, values));
        }
        apply(function, &parts)
    }

    /// The same, but it may be a variable, or match only by collapsing.
    fn blur(&mut self, subject: BankId, values: &mut Vec<BankId>) -> Term {
        let pattern = if self.below(2) == 0 { self.name(subject, values) } else { self.generalize(subject, values) };
        let pick = self.below(4 * self.functions.len());
        let wrapper = self.functions.get(pick).and_then(|&function| Some((function, self.signature[function].unit?)));
        let Some((function, unit)) = wrapper else { return pattern };
        let unit = self.bank.constant(unit);
        apply(function, &[pattern, self.name(unit, values)])
    }

    fn name(&mut self, value: BankId, values: &mut Vec<BankId>) -> Term {
        let known = values.iter().position(|&other| other == value).filter(|_| self.below(4) > 0);
        variable(known.unwrap_or_else(|| {
            values.push(value);
            values.len() - 1
        }))
    }

    fn instance(&mut self, term: Subterm<'_>, values: &[Option<BankId>]) -> BankId {
        self.bank.instantiate(term, |variable| *values.get(variable.index())?, &mut self.meter).unwrap()
    }

    fn ground(&mut self, size: usize) -> BankId {
        let term = self.term(size, 0);
        self.instance(term.root(), &[])
    }

    fn join(&mut self, function: SymbolId, arguments: &[BankId]) -> BankId {
        self.bank.apply(Head::Symbol(function), arguments, &mut self.meter).unwrap()
    }

    fn arguments(&self, term: BankId) -> Vec<BankId> {
        self.bank.arguments_of(term).collect()
    }

    /// The term as arguments of an associative function.
    fn list(&self, function: SymbolId, term: BankId) -> Vec<BankId> {
        match self.bank.head_of(term) {
            Head::Symbol(head) if head == function => self.arguments(term),
            Head::Symbol(head) if Some(head) == self.bank.signature()[function].unit => Vec::new(),
            _ => vec![term],
        }
    }

    fn tree(&self, term: BankId) -> Term {
        self.bank.to_term(term, usize::MAX).unwrap()
    }

    fn show(&self, term: &Term) -> String {
        let names: Vec<Arc<str>> = (0..200).map(|number| format!("x{number}").into()).collect();
        Printer::new(&self.signature, &names).term(term.root())
    }
}

fn variable(number: usize) -> Term {
    Term::leaf(Head::Var(VarId(number as u32)))
}

fn apply(function: SymbolId, arguments: &[Term]) -> Term {
    Term::apply(function, arguments.iter().map(Term::root))
}
