//! A document with its names resolved: what every feature starts from.

use std::sync::Arc;

use lrr_core::Cancel;
use lrr_core::resolve::{ItemId, ModuleId, Rules, Unit};
use lrr_syntax::{Entry, Format, Section, Span};

use crate::workspace::{Document, Snapshot};

pub struct View {
    pub snapshot: Snapshot,
    pub document: Arc<Document>,
    /// Its root is the document, or for a REC fragment a file that imports it.
    pub unit: Arc<Unit>,
    /// Raised when nobody waits for the answer any more.
    pub cancel: Cancel,
}

impl View {
    pub fn new(snapshot: &Snapshot, document: &Arc<Document>, cancel: &Cancel) -> View {
        let own = snapshot.unit(document);
        let host = own.is_fragment().then(|| host_of(snapshot, document)).flatten();
        View {
            snapshot: snapshot.clone(),
            document: document.clone(),
            unit: host.unwrap_or(own),
            cancel: cancel.clone(),
        }
    }

    pub fn format(&self) -> Format {
        self.document.format()
    }

    pub fn entry(&self, id: ItemId) -> &Entry {
        self.unit.entry(id)
    }

    pub fn item_at(&self, offset: u32) -> Option<ItemId> {
        self.unit.item_at(self.document.id(), offset)
    }

    /// The modules of the document.
    pub fn modules(&self) -> Vec<ModuleId> {
        let mut own: Vec<_> = self.unit.modules().filter(|(_, it)| it.source().id == self.document.id()).collect();
        own.sort_by_key(|(_, module)| module.entries().start);
        own.into_iter().map(|(id, _)| id).collect()
    }

    /// The module that a cursor is in, else the document's last.
    pub fn module_at(&self, offset: u32) -> ModuleId {
        let last = || self.modules().pop().unwrap_or(self.unit.main_module());
        self.item_at(offset).map_or_else(last, |id| id.module)
    }

    /// The items of the document's modules that touch `span`, with their comments.
    pub fn items_in(&self, span: Span) -> impl Iterator<Item = ItemId> {
        let tree = self.document.tree();
        let (first, last) = (tree.entry_at(span.start), tree.entry_at(span.end));
        self.modules().into_iter().flat_map(move |module| {
            let entries = self.unit.module(module).entries();
            (entries.start.max(first)..entries.end.min(last + 1)).map(move |entry| ItemId { module, entry })
        })
    }

    /// The module whose rules are in force for the terms of `module`. In REC that is the whole specification.
    pub fn context(&self, module: ModuleId) -> ModuleId {
        if self.format() == Format::Rec { self.unit.main_module() } else { module }
    }

    pub fn rules(&self, module: ModuleId) -> &Rules {
        self.unit.rules(self.context(module))
    }
}

/// The smallest specification nearby that imports a fragment.
fn host_of(snapshot: &Snapshot, fragment: &Document) -> Option<Arc<Unit>> {
    let name = fragment.path().file_stem()?.to_string_lossy().to_lowercase();
    let imports_it = |document: &Arc<Document>| {
        let mut imports = document.tree().entries().iter().filter(|entry| entry.declares == Some(Section::Import));
        imports.any(|entry| entry.item.slice(entry.item.span).to_lowercase() == name)
    };
    let hosts = snapshot.load(snapshot.importable(fragment, Format::Rec)).filter(imports_it);
    let units = hosts.map(|document| snapshot.unit(&document));
    units.filter(|unit| unit.source(fragment.id()).is_some()).min_by_key(|unit| unit.modules().count())
}
