//! Load, normalize and check term rewriting systems: LRR modules, REC, ARI and the older TRS form.
//!
//! ```
//! use std::collections::HashMap;
//! use std::path::PathBuf;
//!
//! use lrr_engine::{Limits, Outcome, System};
//!
//! let text = "module fact
//!     var n ;
//!     func fact(1) ;
//!     rule fact(0) => 1 ;
//!          fact(n) => *(n, fact(dec(n))) if >(n, 0) ;
//!     end module fact";
//! let mut files = HashMap::from([(PathBuf::from("fact.m"), text.to_owned())]);
//!
//! let system = System::load("fact.m", &mut files)?;
//! assert!(system.check(&Limits::default()).is_some_and(|found| found.is_empty()));
//!
//! let evaluation = system.term("fact(25)")?.normalize(&Limits::default().with_steps(1000));
//! let Outcome::Normal(result) = evaluation.outcome else { panic!("no normal form") };
//! assert_eq!(result.text(100).as_deref(), Some("15511210043330985984000000"));
//! # Ok::<(), lrr_engine::Error>(())
//! ```
//!
//! The engine does no I/O: a [`Loader`] gives it the text of each file. Nothing in it recurses over a term, and every
//! long computation takes [`Limits`]. `examples/evaluate.rs` is a whole program that reads from the disk.

mod answers;
mod check;
mod choice;
mod diagnostic;
mod evaluate;
mod limits;
mod lines;
mod loader;
mod observe;
mod prove;
mod summary;
mod system;
mod term;

pub use diagnostic::{Diagnostic, Error, Location, Severity};
pub use limits::{Cancel, Limit, Limits};
pub use loader::Loader;
pub use prove::{Proof, Property, Verdict};
pub use system::System;
pub use term::{Evaluation, NormalForm, Outcome, Term};

/// What the `lrr` binary needs beyond the public interface. It may change with any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::answers::{Answer, Answers, Stuck, Value};
    pub use crate::check::{
        OverlapCheck, automatic_limits, check, check_within, expectations, functions, missing_patterns, overlaps_on,
    };
    pub use crate::choice::{Choice, Engine, Loaded, Refusal};
    pub use crate::evaluate::{Evaluated, are_equal, engine_for};
    pub use crate::loader::Files;
    pub use crate::observe::{Observed, PrintedCycle, follow, observe};
    pub use crate::prove::{complete, prove};
    pub use crate::summary::{Summaries, Summary};
    pub use lrr_lab::{Strategy, watch};
    pub use lrr_machine::Host;
}
