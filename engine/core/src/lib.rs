//! What every engine and analysis shares: symbols, terms, rules, built-ins, printing and limits.
//!
//! This crate knows no evaluation strategy and does no I/O. Nothing in it recurses over a term.

pub mod axioms;
pub mod builtin;
mod components;
mod graph;
mod index;
mod limits;
mod literal;
mod order;
mod outcome;
mod print;
mod priority;
mod program;
pub mod resolve;
mod signature;
mod term;
mod unify;
mod view;

pub use builtin::Builtin;
pub use components::components;
pub use dashu_int::IBig;
pub use graph::{Graph, GraphBuilder, NodeId};
pub use index::TermIndex;
pub use limits::{Cancel, Limit, Limits, Meter};
pub use literal::{Float, Literal};
pub use order::{compare, compare_heads, is_ground};
pub use outcome::{Evaluation, Normalizer, Outcome};
pub use print::{Printed, Printer};
pub use priority::{is_inert, may_overtake};
pub use program::{Program, Rule, RuleId, Traits};
pub use signature::{Signature, Symbol, SymbolId};
pub use term::{Arguments, Head, Subterm, Term, TermBuilder, VarId};
pub use unify::Unifier;
pub use view::TermView;
