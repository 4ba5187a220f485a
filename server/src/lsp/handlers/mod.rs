//! The requests, as plain functions that turn parameters into a feature's offsets, and its result into the protocol's.

pub mod actions;
pub mod navigation;
pub mod results;
pub mod structure;
pub mod tokens;
pub mod writing;

use tower_lsp::lsp_types::SymbolKind;

use crate::features::describe::Kind;

/// Only the kinds of the protocol's first version, which every client knows.
fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Variable => SymbolKind::VARIABLE,
        Kind::Constructor => SymbolKind::CONSTRUCTOR,
        Kind::Function | Kind::Builtin => SymbolKind::FUNCTION,
        Kind::Sort => SymbolKind::CLASS,
        Kind::Module => SymbolKind::MODULE,
    }
}

#[cfg(test)]
mod tests;
