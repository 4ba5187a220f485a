//! Replays steps.

use lrr_core::{Limit, Program, Rule, Subterm, Term};

use super::{Checked, Rejection, require};
use crate::confluence::certificate::{Conversion, Peak, Step};
use crate::reach::Redex;
use crate::terms::{instance, instance_size, places};

pub const MAX_SIZE: usize = 4_000_000;

pub fn rewrite(term: &Term, position: usize, rule: &Rule) -> Checked<Term> {
    let bindings = bindings(term, position, rule)?;
    if term.root().size() + instance_size(rule.right.root(), &bindings) > MAX_SIZE {
        return Err(Limit::Memory.into());
    }
    Ok(term.root().replace(position, instance(rule.right.root(), &bindings).root()))
}

pub fn bindings<'a>(term: &'a Term, position: usize, rule: &Rule) -> Checked<Vec<Option<Subterm<'a>>>> {
    let mut bindings = Vec::new();
    let matches = position < term.root().size() && rule.left.root().matches(term.root().at(position), &mut bindings);
    require(matches, "a step's rule matches").map(|()| bindings)
}

/// Contracts the last redex first, which moves none of the others.
pub fn step(program: &Program, term: &Term, step: &[Redex]) -> Checked<Term> {
    for (index, redex) in step.iter().enumerate() {
        bindings(term, redex.position, program.rule(redex.rule))?;
        let fits = |before: &Redex| before.position < redex.position && !covers(program, term, *before, redex.position);
        require(step[..index].iter().all(fits), "the redexes of a step do not overlap")?;
    }
    step.iter().rev().try_fold(term.clone(), |term, redex| rewrite(&term, redex.position, program.rule(redex.rule)))
}

/// `start` and the term after each step.
pub fn path(program: &Program, start: &Term, steps: &[Step]) -> Checked<Vec<Term>> {
    let mut terms = vec![start.clone()];
    for redexes in steps {
        terms.push(step(program, &terms[terms.len() - 1], redexes)?);
    }
    Ok(terms)
}

/// The result of `many`, and that of `single`.
pub fn sides(program: &Program, peak: &Peak) -> Checked<[Term; 2]> {
    Ok([step(program, &peak.source, &peak.many)?, step(program, &peak.source, &[peak.single])?])
}

/// Whether no redex of the step is inside another.
pub fn is_parallel(term: &Term, step: &[Redex]) -> bool {
    step.windows(2).all(|pair| pair[0].position + term.root().at(pair[0].position).size() <= pair[1].position)
}

/// Whether the pattern of `redex` has a function or literal at `position` of `term`.
pub fn covers(program: &Program, term: &Term, redex: Redex, position: usize) -> bool {
    let pattern = program.rule(redex.rule).left.root();
    let mut places = places(pattern, term.root().at(redex.position)).zip(pattern.subterms());
    places.any(|(place, part)| redex.position + place == position && part.variable().is_none())
}

/// A variable that only a right side has may stand for any term.
pub fn conversion(program: &Program, conversion: &Conversion) -> Checked {
    let mut before = &conversion.start;
    for link in &conversion.links {
        let (from, to) = if link.forward { (before, &link.term) } else { (&link.term, before) };
        let (rule, position) = (program.rule(link.redex.rule), link.redex.position);
        let mut bindings = bindings(from, position, rule)?;
        if position >= to.root().size() {
            return Err(Rejection::Flaw("a step's position exists"));
        }
        let contractum = to.root().at(position);
        let follows = rule.right.root().matches(contractum, &mut bindings);
        require(follows && from.root().replace(position, contractum) == *to, "each link is a step")?;
        before = &link.term;
    }
    Ok(())
}
