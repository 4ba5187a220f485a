//! SIRE, the simple innermost rewrite engine that Bouwman and Erkens compare their set automaton with.
//!
//! Arguments are normalized first. An adaptive pattern matching automaton, after Sekar, Ramesh and Ramakrishnan, then
//! finds the rule for the root. Normal forms are maximally shared; the term under rewriting is not.
//!
//! | part | job |
//! |---|---|
//! | `automaton` | the adaptive automaton, built as terms reach its states |
//! | `code` | the order in which the parts of a rule's body are normalized |
//! | `run` | the stack of unfinished right sides and conditions |
//! | `call` | one call whose arguments are normal forms |
//! | `trace` | the whole term, put together again for a watcher |

mod automaton;
mod call;
mod code;
mod run;
mod trace;

use std::sync::Arc;

use automaton::Automaton;
use code::Code;
use lrr_core::{Evaluation, Limits, Normalizer, Program, Subterm, Term};
use run::Run;

use crate::arena::{Pool, Rules, Template};
use crate::forms::flat_term;
use crate::ledger::Ledger;
use crate::watch::{Statistics, Watchable, Watcher};

/// It keeps its automaton from term to term.
pub struct Sire {
    rules: Rules,
    code: Code,
    automaton: Automaton,
    statistics: Statistics,
}

impl Sire {
    pub fn new(program: &Arc<Program>) -> Self {
        let rules = Rules::new(program, false);
        Self { code: Code::new(&rules), automaton: Automaton::new(&rules), rules, statistics: Statistics::default() }
    }

    fn run(&mut self, term: Subterm<'_>, limits: &Limits, watcher: Option<&mut dyn Watcher>) -> Evaluation {
        // What earlier terms have built must not take this term's memory.
        if self.automaton.bytes() > limits.memory / 4 {
            self.automaton = Automaton::new(&self.rules);
        }
        let ledger = Ledger::new(&self.rules.program, limits, watcher);
        let (mut heap, mut pool) = (self.rules.constants.clone(), Pool::default());
        pool.fill(&heap);
        let flat = flat_term(&self.rules.program, term);
        let query = Template::new(&mut heap, &mut pool, 0, [flat.as_ref().map_or(term, Term::root)].into_iter());
        heap.freeze();
        self.code.set_query(&self.rules, &query);
        let run = Run::new((&self.rules, &self.code, &query), &mut self.automaton, (heap, pool), ledger);
        let evaluation;
        (evaluation, self.statistics) = run.normalize();
        evaluation
    }
}

impl Normalizer for Sire {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        self.run(term, limits, None)
    }
}

impl Watchable for Sire {
    fn watch(&mut self, term: Subterm<'_>, limits: &Limits, watcher: &mut dyn Watcher) -> Evaluation {
        self.run(term, limits, Some(watcher))
    }

    fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }
}
