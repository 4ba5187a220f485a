//! SABRE, the set automaton based rewrite engine of Bouwman and Erkens.
//!
//! One automaton matches every left side at every position, and inspects each symbol once. Its configuration tree is
//! explored depth first, on a stack. A step prunes the stack to the configuration that inspected the redex, and all
//! matching above the redex is kept.
//!
//! | part | job |
//! |---|---|
//! | `state` | match goals, their derivatives, and the lifting of a class |
//! | `rivals` | which matches are parked, and which must wait for earlier rules |
//! | `transition` | a hypertransition, as a list of actions |
//! | `automaton` | the states and transitions that terms have reached so far |
//! | `run` | the configuration stack: growing and pruning it |
//! | `parked` | the matches and built-ins that wait for normal forms |

mod automaton;
mod parked;
mod rivals;
mod run;
mod state;
mod transition;

use std::sync::Arc;

use automaton::SetAutomaton;
use lrr_core::{Evaluation, Limits, Normalizer, Program, Subterm};
use run::Run;

use crate::arena::Rules;
use crate::ledger::Ledger;
use crate::watch::{Statistics, Watchable, Watcher};

/// It keeps its automaton from term to term.
pub struct Sabre {
    rules: Rules,
    automaton: SetAutomaton,
    statistics: Statistics,
}

impl Sabre {
    pub fn new(program: &Arc<Program>) -> Self {
        let rules = Rules::new(program, true);
        Self { automaton: SetAutomaton::new(&rules), rules, statistics: Statistics::default() }
    }

    /// How many states of the set automaton have been built.
    pub fn states(&self) -> usize {
        self.automaton.states()
    }

    fn run(&mut self, term: Subterm<'_>, limits: &Limits, watcher: Option<&mut dyn Watcher>) -> Evaluation {
        // What earlier terms have built must not take this term's memory.
        if self.automaton.bytes() > limits.memory / 4 {
            self.automaton = SetAutomaton::new(&self.rules);
        }
        let ledger = Ledger::new(&self.rules.program, limits, watcher);
        let evaluation;
        (evaluation, self.statistics) = Run::new(&self.rules, &mut self.automaton, ledger).normalize(term);
        evaluation
    }
}

impl Normalizer for Sabre {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        self.run(term, limits, None)
    }
}

impl Watchable for Sabre {
    fn watch(&mut self, term: Subterm<'_>, limits: &Limits, watcher: &mut dyn Watcher) -> Evaluation {
        self.run(term, limits, Some(watcher))
    }

    fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }
}
