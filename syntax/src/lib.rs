//! Text to syntax tree, for every format that LRR reads, and the one [`Diagnostic`] type.
//!
//! Parsing never fails: a [`File`] is a sequence of small [`Item`]s, of which some may be broken. This crate knows
//! nothing of what a name means, and does no I/O.

mod code;
mod diagnostic;
mod file;
mod format;
mod item;
mod span;
mod term;
mod token;

pub use code::{Code, Severity};
pub use diagnostic::{Diagnostic, Edit, FileId, Fix, Related};
pub use file::{Change, Entry, File, Module};
pub use format::Format;
pub use item::{Condition, Declaration, Detail, Eval, Item, ItemKind, Rule, Section};
pub use span::Span;
pub use term::{Literal, Node, NodeKind, Term};
pub use token::{Token, TokenKind};
