//! A hypertransition as a list of actions: its output, its successors, and the matches parked between them.
//!
//! An *age* names a configuration by its depth in the stack, 0 being the one that takes the transition.

use lrr_core::Builtin;

use super::automaton::{SetAutomaton, StateId};
use super::state::{Derivative, State, Status};
use crate::arena::{Kind, Place, Rules};

#[derive(Clone, Copy)]
pub enum Action {
    /// Applies a rule whose pre-match is sure to be a redex.
    Apply {
        age: u32,
        found: u32,
    },
    /// Checks a pre-match for consistency, axioms and conditions, and applies its rule if it passes.
    Try {
        age: u32,
        found: u32,
    },
    /// Grows the bud of a successor, whose label is at this place.
    Grow {
        state: StateId,
        label: Place,
    },
    /// Grows a bud with the initial state, unless the subterm is known to be a normal form.
    Explore(Place),
    /// Explores each argument of a variadic node.
    ExploreArguments {
        age: u32,
    },
    /// Prunes if the inspected node has been rewritten, which happens when it is shared with another position.
    Check {
        age: u32,
    },
    /// As `Check`, and goes on at `end` if the node is known to be a normal form.
    Enter {
        age: u32,
        end: u32,
    },
    Builtin {
        age: u32,
        builtin: Builtin,
    },
    /// Brings a variadic node into its canonical form.
    Order {
        age: u32,
    },
    /// Looks up the call of a `memo` function.
    Recall {
        age: u32,
    },
    /// No match is left at or below this node.
    Normal {
        age: u32,
    },
    /// The configuration's subtree is complete.
    Pop,
    /// The three actions that wait for a configuration in the initial state, and belong to no transition.
    NextArgument,
    Verdict,
    Finish,
}

/// A step of the walk over a derivative's positions.
enum Visit {
    Enter(u32),
    /// With the action that entered the position, if one did.
    Leave(u32, Option<usize>),
}

impl SetAutomaton {
    pub(super) fn add_actions(&mut self, rules: &Rules, Derivative { state, output }: &Derivative) {
        for &(announcement, rule) in output {
            self.add_checks(state, rules, announcement, rule);
            self.add_match(state, rules, announcement, rule);
            if self.rivals.cannot_fail(rule) {
                return;
            }
        }
        let (has_function, first_action) = (positions_with_functions(state), self.actions.len());
        let mut pending = vec![Visit::Enter(0)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(position) if state.at(position).age.is_none() => {
                    self.actions.push(Action::Explore(place(state, position)));
                }
                Visit::Enter(position) => {
                    let here = state.at(position);
                    // The root was current when its class was entered, and the label when it was inspected.
                    let is_current = position == 0 || here.age == Some(0) && self.actions.len() == first_action;
                    let entry = if is_current { None } else { self.add_entry(state, position, &has_function) };
                    if state.starts_class(position) {
                        self.add_successor(state, position);
                        self.close(entry, age(state, position));
                        continue;
                    }
                    pending.push(Visit::Leave(position, entry));
                    // A function that a pattern has asked about comes first: its result may make the others needless.
                    let arguments = || here.arguments.clone().rev();
                    let is_urgent = |&argument: &u32| has_function[argument as usize];
                    let in_order = arguments().filter(|a| !is_urgent(a)).chain(arguments().filter(is_urgent));
                    pending.extend(in_order.map(Visit::Enter));
                }
                Visit::Leave(position, entry) => {
                    self.add_parked(state, rules, position);
                    self.close(entry, age(state, position));
                }
            }
        }
        self.actions.push(Action::Pop);
    }

    /// Gives the action that is to be [closed](Self::close), if there is one.
    fn add_entry(&mut self, state: &State, position: u32, has_function: &[bool]) -> Option<usize> {
        let (here, age) = (state.at(position), age(state, position));
        // Even a normal form must be entered if a function seen in it may have been rewritten since: goals above
        // may have failed on that function.
        if here.arguments.clone().any(|argument| has_function[argument as usize]) {
            self.actions.extend(here.function.map(|_| Action::Check { age }));
            return None;
        }
        (here.function.is_some() || !here.arguments.is_empty()).then(|| {
            self.actions.push(Action::Enter { age, end: 0 });
            self.actions.len() - 1
        })
    }

    fn close(&mut self, entry: Option<usize>, age: u32) {
        if let Some(entry) = entry {
            self.actions[entry] = Action::Enter { age, end: self.actions.len() as u32 };
        }
    }

    fn add_successor(&mut self, state: &State, root: u32) {
        let successor = state.lift(root);
        let label = place(&successor, successor.label());
        let state = self.add_state(successor);
        self.actions.push(Action::Grow { state, label });
    }

    /// What is left to do at a position whose arguments have been explored.
    fn add_parked(&mut self, state: &State, rules: &Rules, position: u32) {
        let age = age(state, position);
        if let Some(function) = state.at(position).function {
            let rank = &rules.alphabet()[function];
            match rank.kind {
                Kind::Builtin(builtin) => self.actions.push(Action::Builtin { age, builtin }),
                Kind::Variadic => self.actions.extend([Action::ExploreArguments { age }, Action::Order { age }]),
                Kind::Function | Kind::Constructor => {}
            }
            self.actions.extend(rank.memo.then_some(Action::Recall { age }));
        }
        for goal in state.goals_at(position) {
            debug_assert!(goal.status == Status::Parked, "an open goal starts a class, or waits for one that does");
            self.add_match(state, rules, position, goal.rule);
        }
        self.actions.push(Action::Normal { age });
    }

    fn add_match(&mut self, state: &State, rules: &Rules, announcement: u32, rule: u32) {
        let below = |position, argument| state.at(position).arguments.start + argument;
        let found = self.add_pre_match(rules.pre_match(rule, announcement, below, |position| age(state, position)));
        let age = age(state, announcement);
        self.actions.push(if self.rivals.cannot_fail(rule) {
            Action::Apply { age, found }
        } else {
            Action::Try { age, found }
        });
    }

    /// A match counts only if the functions above it and in its left side still stand where they were seen.
    fn add_checks(&mut self, state: &State, rules: &Rules, announcement: u32, rule: u32) {
        let (mut positions, mut pending) = (Vec::from_iter(state.way_up(announcement)), vec![(0, announcement)]);
        while let Some((pattern, position)) = pending.pop() {
            for (pattern, argument) in rules.obligations(rule, pattern) {
                let below = state.at(position).arguments.start + argument;
                positions.push(below);
                pending.push((pattern, below));
            }
        }
        positions.sort_unstable();
        let ages = positions.into_iter().map(|position| state.at(position)).filter(|seen| seen.function.is_some());
        self.actions.extend(ages.filter_map(|seen| seen.age).filter(|&age| age > 0).map(|age| Action::Check { age }));
    }
}

/// By position, whether a function has been seen at or below it.
fn positions_with_functions(state: &State) -> Vec<bool> {
    let mut found = vec![false; state.positions.len()];
    for (index, position) in state.positions.iter().enumerate().rev() {
        found[index] |= position.function.is_some();
        found[position.parent as usize] |= found[index];
    }
    found
}

fn age(state: &State, position: u32) -> u32 {
    state.at(position).age.expect("the position has been inspected")
}

fn place(state: &State, position: u32) -> Place {
    let parent = state.at(position).parent;
    Place { holder: age(state, parent), argument: position - state.at(parent).arguments.start }
}
