use std::sync::Arc;

use super::{World, apply, variable};
use crate::axioms::{flat_forms, flatten};
use crate::{Head, Rule, Signature, Subterm, Term};

#[test]
fn flattening_agrees_with_its_recursive_definition() {
    for seed in 0..3000 {
        let mut world = World::new(seed);
        let term = world.term(10, 1);
        let (flat, expected) = (flatten(&world.signature, term.root()), flat(&world.signature, term.root()));
        assert!(flat == expected, "{} became {}", world.show(&term), world.show(&flat));
    }
}

#[test]
fn a_term_keeps_its_id_however_it_is_shuffled_bracketed_and_padded() {
    for seed in 0..1500 {
        let mut world = World::new(seed);
        let term = world.term(10, 2);
        let id = world.instance(term.root(), &[]);
        let (canonical, other) = (world.tree(id), world.scramble(term.root()));
        for equal in [&canonical, &other] {
            assert!(world.instance(equal.root(), &[]) == id, "{} and {}", world.show(&term), world.show(equal));
        }
        // The canonical form loses nothing: it is the flat term, but for the order of arguments that commute.
        assert_eq!(world.sorted(canonical.root()), world.sorted(flat(&world.signature, term.root()).root()));
    }
}

#[test]
fn a_rule_collapses_unless_that_changes_nothing_or_leaves_a_variable() {
    let world = World::new(0);
    let id = |name: &str| world.signature.ids().find(|&id| *world.signature[id].spelling == *name).unwrap();
    let forms = |left, right| {
        let variables = vec![Arc::from("x")];
        let rule = Rule { left, right, context: None, conditions: Vec::new(), otherwise: false, variables };
        flat_forms(&world.signature, &rule).map(|form| world.show(&form.left)).collect::<Vec<_>>()
    };
    let (x, zero) = (|| variable(0), || Term::leaf(Head::Symbol(id("zero"))));
    assert_eq!(forms(apply(id("plus"), &[x(), apply(id("g"), &[x()])]), zero()), ["plus(x0,g(x0))", "g(zero)"]);
    assert_eq!(forms(apply(id("times"), &[x(), zero()]), zero()), ["times(x0,zero)"]);
    assert_eq!(forms(apply(id("plus"), &[x(), x()]), x()), ["plus(x0,x0)"]);
}

fn flat(signature: &Signature, term: Subterm<'_>) -> Term {
    let Some(function) = term.symbol() else { return term.to_term() };
    let mut arguments: Vec<_> = term.arguments().map(|argument| flat(signature, argument)).collect();
    if !signature[function].theory.is_associative() {
        return apply(function, &arguments);
    }
    let spread = |argument: &Term| match argument.root().symbol() {
        Some(head) if head == function => argument.root().arguments().map(Subterm::to_term).collect(),
        Some(head) if Some(head) == signature[function].unit => Vec::new(),
        _ => vec![argument.clone()],
    };
    arguments = arguments.iter().flat_map(spread).collect();
    match arguments.len() {
        0 => apply(signature[function].unit.unwrap(), &[]),
        1 => arguments.remove(0),
        _ => apply(function, &arguments),
    }
}

impl World {
    /// A term that is equal modulo the axioms.
    fn scramble(&mut self, term: Subterm<'_>) -> Term {
        let term = flat(&self.signature, term);
        let Some(function) = term.root().symbol() else { return term };
        let symbol = self.signature[function].clone();
        let mut arguments: Vec<_> = term.root().arguments().map(|argument| self.scramble(argument)).collect();
        if symbol.theory.is_commutative() {
            self.shuffle(&mut arguments);
        }
        while let Some(unit) = symbol.unit.filter(|_| self.below(3) == 0) {
            arguments.insert(self.below(arguments.len() + 1), apply(unit, &[]));
        }
        while symbol.theory.is_associative() && arguments.len() > 2 && self.below(4) > 0 {
            let at = self.below(arguments.len() - 1);
            arguments[at] = apply(function, &arguments[at..at + 2]);
            arguments.remove(at + 1);
        }
        let (scrambled, wrapper) = (apply(function, &arguments), self.functions[0]);
        match self.signature[wrapper].unit.filter(|_| self.below(4) == 0) {
            Some(unit) => apply(wrapper, &[apply(unit, &[]), scrambled]),
            _ => scrambled,
        }
    }

    fn sorted(&self, term: Subterm<'_>) -> String {
        let mut arguments: Vec<_> = term.arguments().map(|argument| self.sorted(argument)).collect();
        if term.symbol().is_some_and(|function| self.signature[function].theory.is_commutative()) {
            arguments.sort();
        }
        format!("{:?}({})", term.head(), arguments.join(","))
    }
}
