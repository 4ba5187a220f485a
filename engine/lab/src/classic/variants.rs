//! Smaran's variant detector: a renaming of a term that was normalized gets the renaming of its normal form.

use lrr_core::{Head, Limit, Subterm, Term, TermBuilder, VarId};
use rustc_hash::FxHashMap;

use super::run::{Replacement, Run};
use super::terms::{Classes, Id, Terms};
use crate::watch::Cause;

/// Besides whole terms, subterms up to this size are looked for. Looking for all would take quadratic time.
const LARGEST_SUBTERM: usize = 32;

#[derive(Default)]
pub struct Variants {
    /// By a term whose variables are numbered from the left: its normal form, and the variables that it really had.
    known: FxHashMap<Term, (Id, Vec<VarId>)>,
    nodes: usize,
}

impl Variants {
    /// `classes` are those of the positions of `term`, which has just been loaded.
    pub fn recall(&self, run: &mut Run<'_, '_, Classes>, term: Subterm<'_>, classes: &[Id]) -> Result<(), Limit> {
        for (part, &class) in parts(term, classes).filter(|_| !self.known.is_empty()) {
            run.ledger.meter.tick()?;
            if run.terms.is_normal(run.terms.find(class)) {
                continue;
            }
            let (shape, variables) = shape(part);
            let Some((result, earlier)) = self.known.get(&shape) else { continue };
            let renaming: FxHashMap<_, _> = earlier.iter().copied().zip(variables).collect();
            let rename = |head| if let Head::Var(variable) = head { Head::Var(renaming[&variable]) } else { head };
            let is_same = renaming.iter().all(|(old, new)| old == new);
            let result = if is_same { *result } else { run.rename(*result, rename)? };
            let class = run.terms.find(class);
            if !run.terms.is_normal(class) {
                run.replace(class, Replacement::Term(result), Cause::History)?;
            }
        }
        Ok(())
    }

    pub fn remember(&mut self, terms: &Classes, term: Subterm<'_>, classes: &[Id]) {
        for (part, &class) in parts(term, classes).filter(|&(_, &class)| terms.is_normal(terms.find(class))) {
            let (shape, variables) = shape(part);
            self.known.entry(shape).or_insert_with(|| {
                self.nodes += part.size();
                (terms.find(class), variables)
            });
        }
    }

    /// Keeps the terms that are `sound`, and whose normal forms have been `kept`.
    pub fn keep_only(&mut self, kept: &FxHashMap<Id, Id>, sound: impl Fn(&Term) -> bool) {
        self.known.retain(|term, (result, _)| sound(term) && kept.get(result).map(|&new| *result = new).is_some());
        self.nodes = self.known.keys().map(|term| term.root().size()).sum();
    }

    pub fn bytes(&self) -> usize {
        self.nodes * (size_of::<Head>() + 2 * size_of::<u32>())
    }
}

/// The whole term first. Equal ground subterms need no detector: they are one class.
fn parts<'a>(term: Subterm<'a>, classes: &'a [Id]) -> impl Iterator<Item = (Subterm<'a>, &'a Id)> {
    let has_variables = !term.is_ground();
    term.subterms().zip(classes).filter(move |(part, _)| {
        part.size() == term.size() || has_variables && (2..=LARGEST_SUBTERM).contains(&part.size()) && !part.is_ground()
    })
}

fn shape(term: Subterm<'_>) -> (Term, Vec<VarId>) {
    let (mut builder, mut variables, mut numbers) = (TermBuilder::default(), Vec::new(), FxHashMap::default());
    for part in term.subterms() {
        let renamed = part.variable().map(|variable| {
            Head::Var(*numbers.entry(variable).or_insert_with(|| {
                variables.push(variable);
                VarId(variables.len() as u32 - 1)
            }))
        });
        builder.push(renamed.unwrap_or_else(|| part.head().clone()), part.arity());
    }
    (builder.finish(), variables)
}
