//! Decides what an edit leaves valid, and resolves the rest.

use std::sync::Arc;

use lrr_syntax::{Entry, Format, Item};
use rustc_hash::FxHashMap;

use super::item::resolve;
use super::link::Link;
use super::names::{BindingSet, Names};
use super::{Meaning, Module, ModuleId, Resolved, Unit};

/// By entry of one module.
pub(super) type Items = Arc<Vec<Option<Arc<Resolved>>>>;

/// Whether `links` declare just what `previous` did.
pub(super) fn same_declarations(links: &[Link], previous: &Unit) -> bool {
    fn declarations(link: &Link) -> impl Iterator<Item = *const Item> {
        link.outline().declarations.iter().map(|&entry| Arc::as_ptr(&link.source.tree.entries()[entry].item))
    }
    let targets = |link: &Link| link.imports.iter().map(|import| import.target).collect::<Vec<_>>();
    links.len() == previous.modules.len()
        && links.iter().zip(previous.modules.iter().map(|module| &module.link)).all(|(new, old)| {
            new.source.tree.format() == old.source.tree.format()
                && targets(new) == targets(old)
                && declarations(new).eq(declarations(old))
        })
}

/// The resolved items of a module, taken from the previous unit where they still hold.
pub(super) fn items(names: &Arc<Names>, module: ModuleId, link: &Link, previous: Option<&Unit>) -> Items {
    let entries = &link.source.tree.entries()[link.outline().entries.clone()];
    let fresh = |entry: &Entry| resolve(names, module, &entry.item).map(Arc::new);
    let old = previous.and_then(|unit| Some((&unit.names, unit.modules.get(module.index())?)));
    let Some((old_names, old)) = old else { return Arc::new(entries.iter().map(fresh).collect()) };
    let stale = (!Arc::ptr_eq(names, old_names)).then(|| Stale::between(old_names, names, module, link));
    if stale.is_none() && Arc::ptr_eq(&old.link.source, &link.source) && old.link.index == link.index {
        return old.items.clone();
    }
    let items = entries.iter().zip(counterparts(entries, old)).map(|(entry, kept)| match (kept, &stale) {
        (Some(Some(kept)), Some(stale)) if stale.touches(kept) => fresh(entry),
        (Some(kept), _) => kept.clone(),
        (None, _) => fresh(entry),
    });
    Arc::new(items.collect())
}

/// For each entry, what the very same item resolved to in `old`.
fn counterparts<'a>(entries: &'a [Entry], old: &'a Module) -> impl Iterator<Item = Option<&'a Option<Arc<Resolved>>>> {
    let old_entries = &old.source().tree.entries()[old.entries()];
    let same = |(a, b): &(&Entry, &Entry)| Arc::ptr_eq(&a.item, &b.item);
    let prefix = entries.iter().zip(old_entries).take_while(same).count();
    let suffix = entries[prefix..].iter().rev().zip(old_entries[prefix..].iter().rev()).take_while(same).count();
    let old_end = old_entries.len() - suffix;
    let between: FxHashMap<_, _> = (prefix..old_end).map(|at| (Arc::as_ptr(&old_entries[at].item), at)).collect();
    let middle = entries[prefix..entries.len() - suffix].iter();
    let middle = middle.map(move |entry| between.get(&Arc::as_ptr(&entry.item)).map(|&at| &old.items[at]));
    old.items[..prefix].iter().map(Some).chain(middle).chain(old.items[old_end..].iter().map(Some))
}

/// The bindings of the old scope whose names now mean something else.
struct Stale {
    bindings: BindingSet,
    everything: bool,
    lost_conjunction: bool,
}

impl Stale {
    fn between(old: &Names, new: &Names, module: ModuleId, link: &Link) -> Stale {
        let mut bindings = BindingSet::default();
        for (name, binding) in old.visible(module) {
            let holds = new.lookup(module, name) == Some(binding)
                && new.arity(binding) == old.arity(binding)
                && new.axioms(binding) == old.axioms(binding)
                && !new.scopes[module.index()].ambiguous.contains_key(name);
            if !holds {
                bindings.insert(binding);
            }
        }
        // In ARI a new declaration takes its name from a variable, which has no binding.
        let everything = link.source.tree.format() == Format::Ari
            && new.visible(module).any(|(name, _)| old.lookup(module, name).is_none());
        let has_conjunction = |names: &Names| names.scopes[module.index()].has_conjunction;
        Stale { bindings, everything, lost_conjunction: has_conjunction(old) && !has_conjunction(new) }
    }

    fn touches(&self, item: &Resolved) -> bool {
        self.everything
            || self.lost_conjunction
            || item.meaning == Meaning::Broken
            || item.uses.iter().any(|&used| self.bindings.contains(used))
    }
}
