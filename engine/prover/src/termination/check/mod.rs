//! The checker: all that a verdict rests on. It says what each step makes of a problem, or rejects the step.
//!
//! It uses no code of the search and no SAT solver. The search reads its problems, but cannot hand one back: a
//! finished proof is replayed from the program's rules.

mod estimate;
pub mod integers;
mod interpretation;
mod linear;
pub mod loops;
mod lower;
mod order;
mod original;
mod pairs;
mod rules;
mod transform;
mod uncurry;

use std::sync::Arc;

pub use estimate::Call;
use lrr_core::{Limit, Rule, Signature, Subterm, SymbolId, Term};
pub use pairs::PairProblem;
pub use rules::RuleProblem;

use super::certificate::Step;
use crate::budget::Budget;
use crate::terms::{Renumbering, variable_bound};

/// Something that is yet to be shown finite.
#[derive(Clone)]
pub enum Problem {
    Rules(RuleProblem),
    Pairs(PairProblem),
}

/// Whether `steps` leave nothing of `problem`. `observe` sees each step with its problem and what it leaves.
pub fn replay(
    problem: Problem,
    steps: &[Step],
    budget: &mut Budget,
    mut observe: impl FnMut(&Problem, &Step, &[Problem]),
) -> Checked<()> {
    let mut open = vec![problem];
    for step in steps {
        let problem = open.pop().ok_or(Fault::Rejected)?;
        let rest = problem.apply(step, budget)?;
        observe(&problem, step, &rest);
        open.extend(rest.into_iter().rev());
    }
    require(open.is_empty())
}

impl Problem {
    /// Problems whose finiteness implies that of this one.
    pub fn apply(&self, step: &Step, budget: &mut Budget) -> Checked<Vec<Self>> {
        let pairs = match (self, step) {
            (Self::Rules(rules), Step::RemoveRules(order)) => {
                return Ok(rules.remove(order, budget)?.map(Self::Rules).into_iter().collect());
            }
            (Self::Rules(rules), Step::Uncurry(apply)) => return Ok(vec![Self::Rules(rules.uncurry(*apply, budget)?)]),
            (Self::Rules(rules), Step::DependencyPairs) => vec![rules.dependency_pairs(budget)?],
            (Self::Pairs(pairs), Step::Split(ranks)) => pairs.split(ranks, budget)?,
            (Self::Pairs(pairs), Step::Subterm(projection)) => vec![pairs.project(projection, budget)?],
            (Self::Pairs(pairs), Step::RemovePairs(order)) => vec![pairs.remove(order, budget)?],
            (Self::Pairs(pairs), Step::Innermost) => vec![pairs.innermost(budget)?],
            (Self::Pairs(pairs), Step::Transform(changes)) => vec![pairs.transform(changes, budget)?],
            (Self::Pairs(pairs), Step::Measure(measure)) => pairs.count_down(measure, budget)?,
            _ => return Err(Fault::Rejected),
        };
        Ok(pairs.into_iter().filter(|problem| !problem.pairs.is_empty()).map(Self::Pairs).collect())
    }

    pub fn signature(&self) -> &Signature {
        match self {
            Self::Rules(rules) => &rules.signature,
            Self::Pairs(pairs) => &pairs.signature,
        }
    }
}

pub type Checked<T> = Result<T, Fault>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Rejected,
    Limit(Limit),
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// Tells a rejection, as `None`, from a limit.
pub fn accepted<T>(checked: Checked<T>) -> Result<Option<T>, Limit> {
    match checked {
        Ok(value) => Ok(Some(value)),
        Err(Fault::Rejected) => Ok(None),
        Err(Fault::Limit(limit)) => Err(limit),
    }
}

fn require(condition: bool) -> Checked<()> {
    if condition { Ok(()) } else { Err(Fault::Rejected) }
}

/// A rule or a dependency pair: no conditions, no literals, and each symbol with one arity.
#[derive(Clone, Debug)]
pub struct Rewrite {
    pub left: Term,
    pub right: Term,
    /// One more than the greatest variable.
    pub variables: u32,
    /// Where the right side stands in the program, as long as it does.
    pub source: Option<Source>,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub rule: Arc<Rule>,
    /// Of the rule in the program.
    pub index: usize,
    /// 0 for its right side, `n` for its n-th condition.
    pub body: usize,
    pub position: usize,
}

impl Rewrite {
    fn new(left: Term, right: Term, source: Option<Source>) -> Self {
        let variables = variable_bound(left.root()).max(variable_bound(right.root()));
        Self { left, right, variables, source }
    }

    fn renumbered(left: &Term, right: &Term) -> Self {
        let mut numbering = Renumbering::default();
        Self::new(numbering.apply(left.root()), numbering.apply(right.root()), None)
    }

    pub fn sides(&self) -> [Subterm<'_>; 2] {
        [self.left.root(), self.right.root()]
    }

    pub fn size(&self) -> usize {
        self.left.root().size() + self.right.root().size()
    }

    /// The root symbols of a pair.
    pub fn roots(&self) -> [SymbolId; 2] {
        self.sides().map(|side| side.symbol().expect("a pair's sides are marked"))
    }

    pub fn has_sides_of(&self, other: &Self) -> bool {
        self.sides() == other.sides()
    }
}

/// Whether the left side is no variable, and binds those of the right side.
pub fn is_well_formed(left: Subterm<'_>, right: Subterm<'_>) -> bool {
    let bound: rustc_hash::FxHashSet<_> = left.variables().collect();
    left.variable().is_none() && right.variables().all(|variable| bound.contains(&variable))
}

fn is_proper_subterm(part: Subterm<'_>, whole: Subterm<'_>) -> bool {
    whole.subterms().skip(1).any(|candidate| candidate == part)
}

fn argument(term: Subterm<'_>, index: usize) -> Checked<Subterm<'_>> {
    term.arguments().nth(index).ok_or(Fault::Rejected)
}
