//! A call from which the search for a loop sets out.

use std::sync::Arc;

use lrr_core::{Head, Literal, Subterm, Term, Unifier};

use crate::terms::Renumbering;

const MAX_SIZE: usize = 200;

/// An instance of a rule's left side.
pub struct Start {
    pub term: Term,
    /// Of its variables, by their numbers.
    pub names: Vec<Arc<str>>,
}

impl Start {
    pub fn with_variables_as(&self, value: i64) -> Self {
        let value = Term::leaf(Head::Literal(Literal::Int(value)));
        Self { term: self.term.root().substitute(|_| Some(value.root())), names: Vec::new() }
    }

    /// The most general instance under which `call`, which this one needs, has its shape again. `None` for a
    /// recursion on a part of an argument, which no instance can turn into a loop.
    pub fn narrowed_towards(&self, call: &Term) -> Option<Self> {
        let (start, count) = (self.term.root(), self.names.len());
        let shrinks = |(old, new): (Subterm<'_>, Subterm<'_>)| old.subterms().skip(1).any(|part| part == new);
        if start.size() > MAX_SIZE || start.arguments().zip(call.root().arguments()).any(shrinks) {
            return None;
        }
        let narrower = Unifier::new(call.root(), start, count as u32)?.apply_left(start, MAX_SIZE)?;
        if narrower.root().matches(start, &mut Vec::new()) {
            return None;
        }
        let (mut numbering, mut names) = (Renumbering::default(), Vec::<Arc<str>>::new());
        let term = numbering.apply(narrower.root());
        for old in numbering.old {
            let mut name = self.names[old.index() % count].to_string();
            while names.iter().any(|taken| **taken == name) {
                name.push('\'');
            }
            names.push(name.into());
        }
        Some(Self { term, names })
    }
}
