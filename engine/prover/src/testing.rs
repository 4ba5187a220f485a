//! For tests: rules from a short notation, an engine, and seeded randomness.

use std::sync::Arc;

use lrr_core::axioms::Theory;
use lrr_core::{
    Float, Head, Literal, Normalizer, Printer, Program, Rule, Signature, Symbol, SymbolId, Term, TermBuilder, VarId,
};

use crate::conditional::Reference;
use crate::terms::Renumbering;

const VARIABLES: [&str; 6] = ["x", "y", "z", "u", "v", "w"];

/// Declares each name as it meets it. Terms hold no spaces, the variables are `x y z u v w`, and a set is
/// written `{}(a,b)`.
#[derive(Default)]
pub struct Fixture {
    signature: Signature,
}

impl Fixture {
    /// `left => right if c1 c2; left => right otherwise; …`
    pub fn program(&mut self, text: &str) -> Arc<Program> {
        let rules = text.split(';').map(|rule| Arc::new(self.rule(rule))).collect();
        Arc::new(Program::new(Arc::new(self.signature.clone()), rules))
    }

    /// Declares a binary function.
    pub fn give_axioms(&mut self, name: &str, theory: Theory, unit: Option<&str>) {
        let unit = unit.and_then(|unit| self.term(unit).root().symbol());
        self.signature.add(Symbol { theory, unit, ..Symbol::new(name, 2) });
    }

    fn rule(&mut self, text: &str) -> Rule {
        let words = text.split_whitespace().filter(|word| !["=>", "if", "otherwise"].contains(word));
        let mut numbering = Renumbering::default();
        let mut terms: Vec<_> = words.map(|word| numbering.apply(self.term(word).root())).collect();
        let (left, right) = (terms.remove(0), terms.remove(0));
        let variables = numbering.old.iter().map(|old| VARIABLES[old.index()].into()).collect();
        Rule { left, right, context: None, conditions: terms, otherwise: text.trim().ends_with("otherwise"), variables }
    }

    pub fn term(&mut self, text: &str) -> Term {
        let (mut nodes, mut open): (Vec<(&str, usize)>, Vec<usize>) = Default::default();
        for piece in text.split_inclusive(['(', ',', ')']) {
            let name = piece.trim_end_matches(['(', ',', ')']);
            if !name.is_empty() {
                open.last().into_iter().for_each(|&parent| nodes[parent].1 += 1);
                nodes.push((name, 0));
            }
            if piece.ends_with('(') {
                open.push(nodes.len() - 1);
            } else if piece.ends_with(')') {
                open.pop();
            }
        }
        let mut builder = TermBuilder::default();
        nodes.into_iter().for_each(|(name, arity)| builder.push(self.head(name, arity), arity));
        builder.finish()
    }

    pub fn show(&self, term: &Term) -> String {
        Printer::new(&self.signature, &VARIABLES.map(Arc::from)).term(term.root())
    }

    fn head(&mut self, name: &str, arity: usize) -> Head {
        if let Some(number) = VARIABLES.iter().position(|variable| *variable == name) {
            return Head::Var(VarId(number as u32));
        }
        let float = name.parse().ok().and_then(Float::new).map(Literal::Float);
        if let Some(literal) = name.parse().map(Literal::Int).ok().or(float).or(name.parse().map(Literal::Bool).ok()) {
            return Head::Literal(literal);
        }
        if name == "{}" {
            return Head::Symbol(SymbolId::SET);
        }
        let symbol = Symbol::new(name, arity);
        let known =
            self.signature.ids().find(|&id| (&*self.signature[id].spelling, self.signature[id].arity) == (name, arity));
        Head::Symbol(known.unwrap_or_else(|| self.signature.add(symbol)))
    }
}

pub fn engine(program: Arc<Program>) -> Box<dyn Normalizer> {
    Box::new(Reference(program))
}

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}
