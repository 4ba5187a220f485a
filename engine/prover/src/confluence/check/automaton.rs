//! Tree automata: membership, intersection, and whether rewriting can leave their language.

use lrr_core::{Limit, Program, RuleId, Subterm, Term, VarId};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::budget::Budget;
use crate::confluence::certificate::Automaton;
use crate::rules::rule_ids;
use crate::terms::variable_bound;

pub type States = u64;
pub const MAX_STATES: usize = States::BITS as usize;

/// For each variable of a rule, the states that its term is known to reach: one for each occurrence on the left.
pub type Assignment = SmallVec<[States; 4]>;

/// The left side of a rule reaches `state` under an assignment, and the right side does not.
pub struct Violation {
    pub rule: RuleId,
    pub assignment: Assignment,
    pub state: usize,
}

impl Automaton {
    pub fn is_well_formed(&self) -> bool {
        let mut states = self.transitions.iter().flat_map(|t| t.arguments.iter().chain([&t.target]));
        self.states <= MAX_STATES && self.accepting < self.states && states.all(|&state| state < self.states)
    }

    pub fn accepts(&self, term: &Term) -> bool {
        self.run(term.root(), None) >> self.accepting & 1 == 1
    }

    /// The states that `term` reaches. Without an assignment its variables are constants.
    pub fn run(&self, term: Subterm<'_>, assignment: Option<&Assignment>) -> States {
        let mut done: Vec<States> = Vec::new();
        for part in term.subterms().rev() {
            let arguments = done.split_off(done.len() - part.arity());
            let fits = |wanted: &[usize]| wanted.iter().zip(arguments.iter().rev()).all(|(q, set)| set >> q & 1 == 1);
            let taken = self.transitions.iter().filter(|t| t.head == *part.head() && t.arguments.len() == part.arity());
            done.push(match part.variable().zip(assignment) {
                Some((variable, assignment)) => assignment[variable.index()],
                None => taken.filter(|t| fits(&t.arguments)).fold(0, |set, t| set | 1 << t.target),
            });
        }
        done[0]
    }

    pub fn is_disjoint(&self, other: &Self, budget: &mut Budget) -> Result<bool, Limit> {
        Ok(self.shared(other, budget)?[self.accepting] >> other.accepting & 1 == 0)
    }

    /// For each state, those of `other` that some term reaches along with it.
    fn shared(&self, other: &Self, budget: &mut Budget) -> Result<Vec<States>, Limit> {
        let mut shared: Vec<States> = vec![0; self.states];
        loop {
            budget.spend(self.transitions.len() * (1 + other.transitions.len() / 4))?;
            let before = shared.clone();
            for a in &self.transitions {
                for b in other.transitions.iter().filter(|b| b.head == a.head && b.arguments.len() == a.arguments.len())
                {
                    if a.arguments.iter().zip(&b.arguments).all(|(&p, q)| shared[p] >> q & 1 == 1) {
                        shared[a.target] |= 1 << b.target;
                    }
                }
            }
            if shared == before {
                return Ok(shared);
            }
        }
    }
}

/// With none, every reduct of an accepted term is accepted.
pub fn violations(automaton: &Automaton, program: &Program, budget: &mut Budget) -> Result<Vec<Violation>, Limit> {
    let is_linear = super::is_left_linear(program);
    let shared = if is_linear { Vec::new() } else { automaton.shared(automaton, budget)? };
    let mut found = Vec::new();
    for id in rule_ids(program) {
        let rule = program.rule(id);
        let (left, right) = (rule.left.root(), rule.right.root());
        budget.spend(left.size() * right.size() / 8)?;
        let matters = |v: VarId| right.variables().any(|w| w == v) || left.variables().filter(|&w| w == v).count() > 1;
        for (assignment, state) in runs(automaton, left, &matters, budget)? {
            budget.spend(right.size() * (1 + automaton.transitions.len() / 4))?;
            // The occurrences of a variable hold one term, which must reach all their states.
            let has_term = |&set: &States| (0..automaton.states).all(|q| set >> q & 1 == 0 || shared[q] & set == set);
            if (is_linear || assignment.iter().all(has_term))
                && automaton.run(right, Some(&assignment)) >> state & 1 == 0
            {
                found.push(Violation { rule: id, assignment, state });
            }
        }
    }
    Ok(found)
}

/// Every way to give each occurrence of a variable a state so that `pattern` reaches one.
fn runs(
    automaton: &Automaton,
    pattern: Subterm<'_>,
    matters: &dyn Fn(VarId) -> bool,
    budget: &mut Budget,
) -> Result<FxHashSet<(Assignment, usize)>, Limit> {
    let nothing: Assignment = smallvec![0; variable_bound(pattern) as usize];
    let mut done: Vec<FxHashSet<(Assignment, usize)>> = Vec::new();
    for part in pattern.subterms().rev() {
        let (arguments, mut here) = (done.split_off(done.len() - part.arity()), FxHashSet::default());
        budget.spend(automaton.transitions.len() + pattern.size())?;
        if let Some(variable) = part.variable() {
            let recorded = States::from(matters(variable));
            here.extend((0..automaton.states).map(|state| {
                let mut assignment = nothing.clone();
                assignment[variable.index()] = recorded << state;
                (assignment, state)
            }));
        } else {
            for t in
                automaton.transitions.iter().filter(|t| t.head == *part.head() && t.arguments.len() == part.arity())
            {
                let mut partial = vec![nothing.clone()];
                for (wanted, below) in t.arguments.iter().zip(arguments.iter().rev()) {
                    let fitting: Vec<_> = below.iter().filter(|(_, state)| state == wanted).collect();
                    budget.spend(below.len() + 8 * partial.len() * fitting.len())?;
                    let merge = |a: &Assignment, b: &Assignment| a.iter().zip(b).map(|(a, b)| a | b).collect();
                    partial = partial.iter().flat_map(|a| fitting.iter().map(move |(b, _)| merge(a, b))).collect();
                }
                here.extend(partial.into_iter().map(|assignment| (assignment, t.target)));
            }
        }
        done.push(here);
    }
    Ok(done.swap_remove(0))
}
