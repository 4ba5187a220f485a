//! Proving and completing a module's rules.

use std::fmt;
use std::sync::Arc;

use lrr_core::Program;
use lrr_machine::Machine;
use lrr_prover::{Answer, Completed, NotCompleted, confluence, termination};

use crate::{Limits, System};

impl System {
    /// Proves or refutes a property of the main module under unrestricted rewriting: any rule at any place.
    ///
    /// Of the limits, the time and the cancel flag count. Reaching one gives [`Verdict::Maybe`].
    ///
    /// ```
    /// # use std::{collections::HashMap, path::PathBuf};
    /// use lrr_engine::{Limits, Property, System, Verdict};
    ///
    /// let text = "(RULES coin -> heads  coin -> tails)";
    /// let system = System::load("coin.trs", &mut HashMap::from([(PathBuf::from("coin.trs"), text.to_owned())]))?;
    /// let proof = system.prove(Property::Confluence, &Limits::default());
    /// assert_eq!(proof.verdict(), Verdict::No);
    /// assert!(proof.to_string().contains("different normal forms"));
    /// # Ok::<(), lrr_engine::Error>(())
    /// ```
    pub fn prove(&self, property: Property, limits: &Limits) -> Proof {
        Proof(prove(&self.unit.rules(self.unit.main_module()).program, property, &limits.0))
    }
}

/// What [`System::prove`] can be asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// Any two reducts of a term have a common reduct.
    Confluence,
    /// No term can be rewritten for ever.
    Termination,
}

/// A checked answer. It prints as `lrr prove` does.
#[derive(Clone, Debug)]
pub struct Proof(Answer);

/// Whether a property holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// It holds, under the proof's [assumption](Proof::assumption) if it has one.
    Yes,
    /// It does not hold.
    No,
    /// Neither was shown.
    Maybe,
}

impl Proof {
    /// Whether the property holds.
    pub fn verdict(&self) -> Verdict {
        match self.0.verdict {
            lrr_prover::Verdict::Yes => Verdict::Yes,
            lrr_prover::Verdict::No => Verdict::No,
            lrr_prover::Verdict::Maybe => Verdict::Maybe,
        }
    }

    /// What a `Yes` takes for granted, such as "for integer arguments".
    pub fn assumption(&self) -> Option<&str> {
        self.0.assumption.as_deref()
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

pub fn prove(program: &Arc<Program>, property: Property, limits: &lrr_core::Limits) -> Answer {
    match property {
        Property::Confluence => confluence::prove(program, limits),
        Property::Termination => termination::prove(program, limits),
    }
}

/// Knuth-Bendix completion, normalizing with the default engine.
pub fn complete(program: &Program, limits: &lrr_core::Limits) -> Result<Completed, NotCompleted> {
    lrr_prover::complete(program, &|rules| Box::new(Machine::new(rules)), limits)
}
