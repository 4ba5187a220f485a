//! Text to syntax tree, for every format that LRR reads, and the one [`Diagnostic`] type.
//!
//! Parsing never fails: a [`File`] is a sequence of small [`Item`]s, of which some may be broken. This crate knows
//! nothing of what a name means, and does no I/O.

mod code;
mod comments;
mod diagnostic;
mod edit;
mod encoding;
mod file;
mod format;
mod formatter;
mod item;
mod lexer;
mod literal;
mod other_languages;
mod parser;
mod span;
mod structure;
mod term;
mod token;
mod unicode;

pub use code::{Code, Severity};
pub use diagnostic::{Diagnostic, Edit, FileId, Fix, Related};
pub use edit::Change;
pub use encoding::{DecodeError, Decoded, Encoding, MAX_FILE_BYTES, decode};
pub use file::{Entry, File};
pub use format::Format;
pub use item::{Condition, Declaration, Detail, Eval, Item, ItemKind, Rule, Section};
pub use literal::Literal;
pub use span::Span;
pub use structure::Module;
pub use term::{Node, NodeKind, Term};
pub use token::{Token, TokenKind};
pub use unicode::{composed, decomposed, is_composed, without_typography};
