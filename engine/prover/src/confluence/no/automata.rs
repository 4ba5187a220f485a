//! Tree automata completion: adds transitions to the automaton of a term until rewriting cannot leave its language.
//!
//! The first few new subterms get states of their own. Later ones share states, which lets the completion end and
//! makes the language larger than the set of reducts.

use lrr_core::{Head, Limit, Program, RuleId, Subterm, Term};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::confluence::certificate::{Automaton, Transition};
use crate::confluence::check::automaton::{Assignment, MAX_STATES, violations};
use crate::confluence::search::Found;

const WORK: u64 = 150_000;

#[derive(Clone, Copy)]
struct Policy {
    exact_states: usize,
    sharing: Sharing,
}

/// Which new subterms get the same state.
#[derive(Clone, Copy)]
enum Sharing {
    /// Those at one place of one right side.
    Place,
    /// Those at one place of one right side that is to reach one state.
    Target,
    Symbol,
    /// A subterm and an argument of it that was made for the same symbol; failing that, as with `Target`.
    Repeat,
}

const POLICIES: [Policy; 5] = [
    Policy { exact_states: 0, sharing: Sharing::Repeat },
    Policy { exact_states: 0, sharing: Sharing::Place },
    Policy { exact_states: 0, sharing: Sharing::Target },
    Policy { exact_states: 0, sharing: Sharing::Symbol },
    Policy { exact_states: 10, sharing: Sharing::Place },
];

/// A rule, a position in its right side, and the state that the right side is to reach.
type Place = (RuleId, usize, Option<usize>);

/// Automata that each accept every reduct of `term`.
pub fn over_approximations(program: &Program, term: &Term, budget: &mut Budget) -> Result<Vec<Automaton>, Limit> {
    let complete = |&policy| {
        budget.attempt(WORK, |budget| complete(program, term, policy, budget)).map(Option::flatten).transpose()
    };
    POLICIES.iter().filter_map(complete).collect()
}

fn complete(program: &Program, term: &Term, policy: Policy, budget: &mut Budget) -> Found<Automaton> {
    let mut builder = Builder {
        automaton: Automaton::default(),
        policy: Policy { exact_states: usize::MAX, ..policy },
        made_for: FxHashMap::default(),
        shared: FxHashMap::default(),
    };
    budget.spend(term.root().size() * MAX_STATES)?;
    builder.automaton.accepting = builder.add(term.root(), None, None);
    builder.policy = policy;
    while builder.automaton.states <= MAX_STATES {
        let open = violations(&builder.automaton, program, budget)?;
        if open.is_empty() {
            return Ok(Some(builder.automaton));
        }
        for violation in open {
            let right = program.rule(violation.rule).right.root();
            budget.spend(right.size() * builder.automaton.transitions.len())?;
            if builder.automaton.states <= MAX_STATES
                && builder.automaton.run(right, Some(&violation.assignment)) >> violation.state & 1 == 0
            {
                builder.add(right, Some((violation.rule, &violation.assignment)), Some(violation.state));
            }
        }
    }
    Ok(None)
}

struct Builder {
    automaton: Automaton,
    policy: Policy,
    /// The state that a symbol over certain states was given as a subterm.
    made_for: FxHashMap<(Head, Vec<usize>), usize>,
    shared: FxHashMap<(Head, Option<Place>), usize>,
}

impl Builder {
    /// Makes `term`, which may be the right side of a rule under an assignment, reach `target` or a state that it returns.
    fn add(&mut self, term: Subterm<'_>, rule: Option<(RuleId, &Assignment)>, target: Option<usize>) -> usize {
        let mut done: Vec<usize> = Vec::new();
        for (position, part) in term.subterms().enumerate().rev() {
            let arguments: Vec<_> = done.drain(done.len() - part.arity()..).rev().collect();
            let place = rule.map(|(id, _)| (id, position, target));
            let (head, target) = (part.head().clone(), target.filter(|_| position == 0));
            let state = match (part.variable().zip(rule), target) {
                (Some((variable, (_, assignment))), _) => assignment[variable.index()].trailing_zeros() as usize,
                (None, Some(target)) => self.connect(Transition { head, arguments, target }),
                (None, None) => self.state_for(head, arguments, place),
            };
            if let Some(target) = target.filter(|&target| target != state) {
                let into: Vec<_> = self.automaton.transitions.iter().filter(|t| t.target == state).cloned().collect();
                into.into_iter().for_each(|transition| _ = self.connect(Transition { target, ..transition }));
            }
            done.push(state);
        }
        done[0]
    }

    fn state_for(&mut self, head: Head, arguments: Vec<usize>, place: Option<Place>) -> usize {
        let key = (head.clone(), arguments.clone());
        if let Some(&state) = self.made_for.get(&key) {
            return state;
        }
        let fresh = self.automaton.states;
        let repeats = |state: &&usize| self.shared.iter().any(|((made, _), other)| other == *state && *made == head);
        let repeated = arguments.iter().find(repeats).copied();
        let target = match (self.policy.sharing, repeated) {
            _ if self.policy.exact_states > 0 => {
                self.policy.exact_states -= 1;
                fresh
            }
            (Sharing::Repeat, Some(state)) => state,
            (sharing, _) => {
                let place = match sharing {
                    Sharing::Place => place.map(|(rule, position, _)| (rule, position, None)),
                    Sharing::Target | Sharing::Repeat => place,
                    Sharing::Symbol => None,
                };
                *self.shared.entry((head.clone(), place)).or_insert(fresh)
            }
        };
        self.automaton.states = self.automaton.states.max(target + 1);
        self.made_for.insert(key, target);
        self.connect(Transition { head, arguments, target })
    }

    fn connect(&mut self, transition: Transition) -> usize {
        let target = transition.target;
        if !self.automaton.transitions.contains(&transition) {
            self.automaton.transitions.push(transition);
        }
        target
    }
}
