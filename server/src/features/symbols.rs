//! Workspace symbols: the modules, functions and sorts of all files, by a few letters of their names.

use std::sync::Arc;

use lrr_core::Cancel;
use lrr_syntax::{Format, Span};
use rustc_hash::FxHashSet;

use super::describe::Kind;
use super::likeness::likeness;
use super::outline::{NodeKind, outline};
use crate::workspace::{Document, Snapshot};

pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    /// The name of its module.
    pub container: Option<String>,
    pub document: Arc<Document>,
    pub span: Span,
}

const MOST_SYMBOLS: usize = 256;

/// The best matches, the best first.
pub fn symbols(snapshot: &Snapshot, typed: &str, cancel: &Cancel) -> Vec<Symbol> {
    let mut found = Vec::new();
    for document in snapshot.documents(|format| format != Format::Terms).take_while(|_| !cancel.is_cancelled()) {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<_> = outline(document.tree()).into_iter().rev().map(|node| (node, None)).collect();
        while let Some((node, container)) = pending.pop() {
            let kind = match node.kind {
                NodeKind::Name(Kind::Variable) | NodeKind::Section | NodeKind::Term => None,
                NodeKind::Name(kind) => Some(kind),
                // In the older TRS form a function has rules but no declaration.
                NodeKind::Rules => (document.format() == Format::Trs).then_some(Kind::Function),
            };
            let inner = if kind == Some(Kind::Module) { Some(node.name.clone()) } else { container.clone() };
            pending.extend(node.children.into_iter().rev().map(|child| (child, inner.clone())));
            if let (Some(kind), Some(rank)) = (kind, likeness(typed, &node.name))
                && (document.format() != Format::Trs || seen.insert(node.name.clone()))
            {
                found.push((
                    rank,
                    Symbol { name: node.name, kind, container, document: document.clone(), span: node.focus },
                ));
            }
        }
        found.sort_by_key(|(rank, _)| *rank);
        found.truncate(MOST_SYMBOLS);
    }
    found.into_iter().map(|(_, symbol)| symbol).collect()
}
