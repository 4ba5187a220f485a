//! The critical pair of two rules.

use std::sync::Arc;

use lrr_core::{Limit, Rule, Signature, Term, Unifier, VarId};
use rustc_hash::FxHashSet;

use crate::terms::{Renumbering, places, variable_bound};

/// The most general term in which one rule applies at the root and another at a given place of the first's pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CriticalPair {
    /// Its variables are numbered by their first occurrence.
    pub source: Term,
    /// Where the inner rule applies in `source`.
    pub position: usize,
    pub by_outer: Term,
    pub by_inner: Term,
    /// Those of the outer rule, then those of the inner.
    pub conditions: Vec<Term>,
    /// For each variable, whether it comes from the inner rule, and its number there.
    origins: Vec<(bool, usize)>,
}

impl CriticalPair {
    /// `position` is a place in the left side of `outer`. A term of over `max_size` nodes is an error.
    pub fn new(outer: &Rule, position: usize, inner: &Rule, max_size: usize) -> Result<Option<Self>, Limit> {
        let shift = outer.body().chain([&outer.left]).map(|term| variable_bound(term.root())).max().unwrap_or(0);
        let pattern = outer.left.root();
        let Some(unifier) = Unifier::new(pattern.at(position), inner.left.root(), shift) else { return Ok(None) };
        let of_outer = |term: &Term| unifier.apply_left(term.root(), max_size).ok_or(Limit::Memory);
        let of_inner = |term: &Term| unifier.apply_right(term.root(), max_size).ok_or(Limit::Memory);

        let mut numbering = Renumbering::default();
        let source = numbering.apply(of_outer(&outer.left)?.root());
        let position = places(pattern, source.root()).nth(position).expect("the position is in the pattern");
        let by_outer = numbering.apply(of_outer(&outer.right)?.root());
        let by_inner = source.root().replace(position, numbering.apply(of_inner(&inner.right)?.root()).root());
        let conditions = outer.conditions.iter().map(of_outer).chain(inner.conditions.iter().map(of_inner));
        let conditions = conditions.map(|term| Ok(numbering.apply(term?.root()))).collect::<Result<_, Limit>>()?;
        let origin = |old: u32| (old >= shift, old.checked_sub(shift).unwrap_or(old) as usize);
        let origins = numbering.old.iter().map(|old| origin(old.0)).collect();
        Ok(Some(Self { source, position, by_outer, by_inner, conditions, origins }))
    }

    /// A pair that was found modulo axioms, where a position means nothing. `terms` are the source, the two results
    /// and the conditions. `origin` says of a variable whether the inner rule names it, and by which number.
    pub fn of_terms(terms: &[Term], origin: impl Fn(VarId) -> (bool, usize)) -> Self {
        let mut numbering = Renumbering::default();
        let [source, by_outer, by_inner] = [0, 1, 2].map(|index| numbering.apply(terms[index].root()));
        let conditions = terms[3..].iter().map(|term| numbering.apply(term.root())).collect();
        let origins = numbering.old.into_iter().map(origin).collect();
        Self { source, position: 0, by_outer, by_inner, conditions, origins }
    }

    /// The names that the rules give to the pair's variables, primed where they would collide.
    pub fn variable_names(&self, signature: &Signature, outer: &Rule, inner: &Rule) -> Vec<Arc<str>> {
        let (mut names, mut taken) = (Vec::new(), FxHashSet::default());
        for &(is_inner, number) in &self.origins {
            let given = if is_inner { inner } else { outer }.variables.get(number);
            let mut name = given.map_or_else(|| "x".to_owned(), ToString::to_string);
            if given.is_none() || taken.contains(&name) {
                let spells_symbol = |name: &str| signature.ids().any(|id| *signature[id].spelling == *name);
                if !name.ends_with(|last: char| last.is_alphanumeric() || last == '\'') {
                    name = "x".to_owned();
                }
                while taken.contains(&name) || spells_symbol(&name) {
                    name.push('\'');
                }
            }
            names.push(name.as_str().into());
            taken.insert(name);
        }
        names
    }
}
