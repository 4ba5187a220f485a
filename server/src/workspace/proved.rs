//! What the provers have found for a document, kept for as long as its rules and the budget stay the same.

use std::sync::{Arc, Mutex};

use lrr_core::{Cancel, Limits, Program};
use lrr_engine::internal::{Summaries, complete};
use lrr_prover::Completed;

use super::settings::Budget;
use super::{Document, Snapshot, lock};

#[derive(Default)]
pub(super) struct Proved {
    summaries: Mutex<Option<(Budget, Arc<Summaries>)>>,
    completion: Mutex<Option<Completion>>,
}

/// A failure is kept too: an editor asks for fixes at each move of the cursor.
struct Completion {
    budget: Budget,
    program: Arc<Program>,
    result: Option<Arc<Completed>>,
}

impl Snapshot {
    pub fn summaries(&self, document: &Document) -> Arc<Summaries> {
        let mut known = lock(&document.memory.proved.summaries);
        known.take_if(|(budget, _)| *budget != self.settings.automatic);
        known.get_or_insert_with(|| (self.settings.automatic, Arc::default())).1.clone()
    }

    /// The complete system for `program`, if the automatic budget finds one.
    pub fn completion(&self, document: &Document, program: &Arc<Program>, cancel: &Cancel) -> Option<Arc<Completed>> {
        let (memory, budget) = (&document.memory.proved.completion, self.settings.automatic);
        if let Some(known) = lock(memory).as_ref().filter(|it| it.budget == budget && Arc::ptr_eq(&it.program, program))
        {
            return known.result.clone();
        }
        let result =
            complete(program, &Limits { steps: None, ..self.settings.automatic_limits(cancel) }).ok().map(Arc::new);
        if !cancel.is_cancelled() {
            *lock(memory) = Some(Completion { budget, program: program.clone(), result: result.clone() });
        }
        result
    }
}
