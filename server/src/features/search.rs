//! Finds the modules of the whole workspace in which a name means one thing.

use std::sync::Arc;

use lrr_core::resolve::{Binding, ItemId, ModuleId, Place, Unit};
use lrr_syntax::{Format, Module, Section};
use rustc_hash::FxHashSet;

use super::View;
use super::occurrence::{Named, Role, Target, occurrences, places};
use crate::workspace::Document;

/// A module that sees the thing searched for.
pub struct Sight {
    pub unit: Arc<Unit>,
    pub module: ModuleId,
    /// The thing, in this unit's numbers.
    pub target: Target,
}

/// A module may come once for each file that imports it.
pub fn sights(view: &View, named: &Named<'_>) -> Vec<Sight> {
    let mut found = Vec::new();
    for unit in units(view) {
        let Some(target) = translate(&view.unit, named, &unit) else { continue };
        let sees = |&module: &ModuleId| match target {
            Target::Name(Binding::Sort(_)) | Target::Module(_) => true,
            _ => unit.lookup(module, named.name).map(Target::Name) == Some(target),
        };
        let modules = unit.modules().map(|(module, _)| module).filter(sees);
        found.extend(modules.map(|module| Sight { unit: unit.clone(), module, target }));
    }
    found
}

/// Each module once.
pub fn distinct(sights: &[Sight]) -> impl Iterator<Item = &Sight> {
    let mut seen = FxHashSet::default();
    sights.iter().filter(move |sight| {
        let module = sight.unit.module(sight.module);
        seen.insert((module.source().id, module.entries().start))
    })
}

impl Sight {
    pub fn items(&self) -> impl Iterator<Item = ItemId> {
        self.unit.module(self.module).entries().map(|entry| ItemId { module: self.module, entry })
    }

    pub fn places(&self, name: &str) -> impl Iterator<Item = (Place, Role)> {
        self.items().flat_map(move |id| places(&self.unit, id, name, self.target))
    }
}

/// The view's unit, and units that hold every module that could import from it.
fn units(view: &View) -> impl Iterator<Item = Arc<Unit>> {
    let own = view.format();
    let is_kin = move |other: Format| (own.is_lrr() && other.is_lrr()) || (own == Format::Rec && other == own);
    let has_imports = own.is_lrr() || own == Format::Rec;
    let documents = has_imports.then(|| view.snapshot.documents(is_kin)).into_iter().flatten();
    let mut documents: Vec<_> = documents.take_while(|_| !view.cancel.is_cancelled()).collect();
    // An LRR module means the same in every unit. With importers first, a chain of files is resolved once.
    let imported: FxHashSet<_> = documents.iter().flat_map(|document| imports(document)).map(str::to_owned).collect();
    documents.sort_by_cached_key(|it| imported.contains(&*it.path().file_stem().unwrap_or_default().to_string_lossy()));
    let mut seen = FxHashSet::default();
    let others = documents.into_iter().take_while(|_| !view.cancel.is_cancelled()).filter_map(move |document| {
        let is_seen = |module: &Module<'_>| seen.contains(&(document.id(), module.entries.start));
        if document.format() == Format::Module && document.tree().modules().iter().all(is_seen) {
            return None;
        }
        let unit = view.snapshot.unit(&document);
        seen.extend(unit.modules().map(|(_, module)| (module.source().id, module.entries().start)));
        Some(unit)
    });
    std::iter::once(view.unit.clone()).chain(others.filter(|unit| unit.root().id != view.unit.root().id))
}

fn imports(document: &Document) -> impl Iterator<Item = &str> {
    let entries = document.tree().entries().iter().filter(|entry| entry.declares == Some(Section::Import));
    entries.flat_map(|entry| occurrences(&entry.item).into_iter().map(|name| entry.item.name(name.span)))
}

/// What `named` is in another unit, if that holds its declaration.
fn translate(from: &Unit, named: &Named<'_>, to: &Unit) -> Option<Target> {
    let counterpart = |module: ModuleId| {
        let (file, entries) = (from.module(module).source().id, from.module(module).entries());
        to.modules().find(|(_, other)| other.source().id == file && other.entries() == entries).map(|(id, _)| id)
    };
    match named.target {
        Target::Undeclared => None,
        Target::Module(module) => counterpart(module).map(Target::Module),
        Target::Name(binding) => {
            let Some(definition) = from.definition(binding) else { return Some(named.target) };
            let module = counterpart(definition.module)?;
            let is_sort = matches!(binding, Binding::Sort(_));
            if is_sort { to.lookup_sort(named.name) } else { to.lookup(module, named.name) }.map(Target::Name)
        }
    }
}
