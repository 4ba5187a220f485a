//! Lists critical peaks the plain way: every rule at every place, by Robinson's unification.

use lrr_core::{Limit, Program, RuleId, Subterm, Term, VarId};

use super::steps::{MAX_SIZE, covers, is_parallel};
use crate::budget::Budget;
use crate::confluence::certificate::Peak;
use crate::reach::Redex;
use crate::rules::rule_ids;
use crate::terms::{Renumbering, map_variables, places, variable_bound};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// One redex in the pattern of a redex at the root. An overlap at the root is listed both ways round.
    Ordinary,
    /// Any number of them, side by side.
    Parallel,
    /// Any redexes that overlap a given one and not each other. One of them may be above it.
    Simultaneous,
}

pub fn find(program: &Program, kind: Kind, budget: &mut Budget) -> Result<Vec<Peak>, Limit> {
    let mut found = Vec::new();
    for rule in rule_ids(program) {
        let start =
            Peak { source: program.rule(rule).left.clone(), many: Vec::new(), single: Redex { position: 0, rule } };
        grow(program, start, kind, &mut found, budget)?;
    }
    if kind == Kind::Simultaneous {
        for peak in find(program, Kind::Ordinary, budget)?.into_iter().filter(|peak| peak.many[0].position > 0) {
            let start = Peak { source: peak.source, many: vec![peak.single], single: peak.many[0] };
            found.push(start.clone());
            grow(program, start, kind, &mut found, budget)?;
        }
    }
    Ok(found)
}

/// Adds redexes within the pattern of `single`, from left to right, in all ways.
fn grow(program: &Program, start: Peak, kind: Kind, found: &mut Vec<Peak>, budget: &mut Budget) -> Result<(), Limit> {
    let pattern = program.rule(start.single.rule).left.root();
    let mut pending = vec![(start, 0)];
    while let Some((peak, first)) = pending.pop() {
        let top = peak.single.position;
        let sites = places(pattern, peak.source.root().at(top)).zip(pattern.subterms()).enumerate().skip(first);
        for (index, (place, part)) in sites {
            for &rule in part.symbol().map_or(&[][..], |symbol| program.rules_for(symbol)) {
                let redex = Redex { position: top + place, rule };
                budget.spend(1 + peak.many.len() * pattern.size())?;
                let fits = match (kind, peak.many.last()) {
                    (Kind::Parallel, Some(&last)) => is_parallel(&peak.source, &[last, redex]),
                    _ => peak.many.iter().all(|&other| !covers(program, &peak.source, other, redex.position)),
                };
                if !fits || redex == peak.single {
                    continue;
                }
                let Superposed::Instance(source) =
                    superpose(&peak.source, redex.position, &program.rule(rule).left, budget)?
                else {
                    continue;
                };
                let moved: Vec<_> = places(peak.source.root(), source.root()).collect();
                let shift = |redex: &Redex| Redex { position: moved[redex.position], ..*redex };
                let many = peak.many.iter().chain([&redex]).map(shift).collect();
                found.push(Peak { many, single: shift(&peak.single), source });
                if kind != Kind::Ordinary {
                    pending.push((found[found.len() - 1].clone(), index + 1));
                }
            }
        }
    }
    Ok(())
}

/// A left side that would unify with a part of another if no variable were repeated.
pub struct Touch {
    pub outer: RuleId,
    pub inner: RuleId,
    /// Whether unifying them fails by the occurs check.
    pub is_cyclic: bool,
}

pub fn touches(program: &Program, budget: &mut Budget) -> Result<Vec<Touch>, Limit> {
    let mut found = Vec::new();
    for outer in rule_ids(program) {
        let left = &program.rule(outer).left;
        for (position, part) in left.root().subterms().enumerate() {
            for &inner in part.symbol().map_or(&[][..], |symbol| program.rules_for(symbol)) {
                match superpose(left, position, &program.rule(inner).left, budget)? {
                    Superposed::Apart => {}
                    other => found.push(Touch { outer, inner, is_cyclic: matches!(other, Superposed::Cycle) }),
                }
            }
        }
    }
    Ok(found)
}

enum Superposed {
    Instance(Term),
    /// Two different symbols stand at one position.
    Apart,
    /// A repeated variable would have to start with two different symbols.
    Clash,
    Cycle,
}

/// The most general instance of `term` that has an instance of `pattern` at `position`.
fn superpose(term: &Term, position: usize, pattern: &Term, budget: &mut Budget) -> Result<Superposed, Limit> {
    if cannot_unify(term.root().at(position), pattern.root(), budget)? {
        return Ok(Superposed::Apart);
    }
    let shift = variable_bound(term.root());
    let pattern = map_variables(pattern.root(), |variable| VarId(variable.0 + shift));
    let mut terms = [term.root().at(position).to_term(), pattern, term.clone()];
    loop {
        let mut nodes = terms[0].root().subterms().zip(terms[1].root().subterms());
        let Some((a, b)) = nodes.find(|(a, b)| a.head() != b.head() || a.arity() != b.arity()) else { break };
        let Some((variable, value)) = a.variable().map(|v| (v, b)).or(b.variable().map(|v| (v, a))) else {
            return Ok(Superposed::Clash);
        };
        if value.variables().any(|inside| inside == variable) {
            return Ok(Superposed::Cycle);
        }
        let weight = |part: Subterm<'_>| if part.variable() == Some(variable) { value.size() } else { 1 };
        let size: usize = terms.iter().flat_map(|term| term.root().subterms()).map(weight).sum();
        budget.spend(size)?;
        if size > MAX_SIZE {
            return Err(Limit::Memory);
        }
        drop(nodes);
        terms = terms.each_ref().map(|term| term.root().substitute(|other| (other == variable).then_some(value)));
    }
    Ok(Superposed::Instance(Renumbering::default().apply(terms[2].root())))
}

/// Whether two different symbols stand at one position.
pub fn cannot_unify(a: Subterm<'_>, b: Subterm<'_>, budget: &mut Budget) -> Result<bool, Limit> {
    let (mut in_a, mut in_b) = (0, 0);
    while in_a < a.size() {
        budget.spend(1)?;
        let (of_a, of_b) = (a.at(in_a), b.at(in_b));
        let is_open = of_a.variable().or(of_b.variable()).is_some();
        if !is_open && (of_a.head() != of_b.head() || of_a.arity() != of_b.arity()) {
            return Ok(true);
        }
        (in_a, in_b) = if is_open { (in_a + of_a.size(), in_b + of_b.size()) } else { (in_a + 1, in_b + 1) };
    }
    Ok(false)
}
