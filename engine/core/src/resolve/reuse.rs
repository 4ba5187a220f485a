//! Decides what an edit leaves valid, and resolves the rest.

use std::ops::Range;
use std::sync::Arc;

use lrr_syntax::{Change, Entry, Format, Item};
use rustc_hash::FxHashMap;

use super::item::resolve;
use super::items::Items;
use super::link::Link;
use super::names::{BindingSet, Names};
use super::{Binding, Meaning, ModuleId, Unit};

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
    let (entries, mut items) = (&link.source.tree.entries()[link.outline().entries.clone()], Items::default());
    let fresh = |index: usize| resolve(names, module, &entries[index].item).map(Arc::new);
    let Some((old_names, old)) = previous.and_then(|unit| Some((&unit.names, unit.modules.get(module.index())?)))
    else {
        items.fill(entries.len(), fresh);
        return items;
    };
    let stale = (!Arc::ptr_eq(names, old_names)).then(|| Stale::between(old_names, names, module, link));
    if stale.is_none() && Arc::ptr_eq(&old.link.source, &link.source) && old.link.index == link.index {
        return old.items.clone();
    }
    let holds = |uses: &[Binding], is_troubled| stale.as_ref().is_none_or(|stale| !stale.touches(uses, is_troubled));
    let alignment = Alignment::new(&old.source().tree.entries()[old.entries()], entries);
    let item = |index: usize| {
        let kept = alignment.old_index(index).and_then(|index| old.items.get(index));
        kept.filter(|kept| holds(&kept.uses, kept.meaning == Meaning::Broken)).cloned().or_else(|| fresh(index))
    };
    for (start, chunk) in old.items.chunks() {
        let moved = alignment.new_start(*start..start + chunk.len());
        if let Some(start) = moved.filter(|_| holds(&chunk.uses, chunk.is_troubled)) {
            items.fill(start, item);
            items.push(chunk.clone());
        }
    }
    items.fill(entries.len(), item);
    items
}

/// Which entries before and after an edit are the very same item.
struct Alignment<'a> {
    new: &'a [Entry],
    old_changed: Range<usize>,
    new_changed: Range<usize>,
    /// Several edits at once leave items between them.
    between: FxHashMap<*const Item, usize>,
}

impl<'a> Alignment<'a> {
    fn new(old: &[Entry], new: &'a [Entry]) -> Self {
        let Change { removed, inserted } = Change::between(old, new);
        let between = removed.clone().map(|index| (Arc::as_ptr(&old[index].item), index)).collect();
        Self { new, old_changed: removed, new_changed: inserted, between }
    }

    fn old_index(&self, index: usize) -> Option<usize> {
        match index.checked_sub(self.new_changed.end) {
            _ if index < self.new_changed.start => Some(index),
            Some(past) => Some(self.old_changed.end + past),
            None => self.between.get(&Arc::as_ptr(&self.new[index].item)).copied(),
        }
    }

    /// Where a run of old entries now starts. One that borders on the change counts as changed, so that new items
    /// join their neighbours' chunk.
    fn new_start(&self, old: Range<usize>) -> Option<usize> {
        let past = old.start.checked_sub(self.old_changed.end).filter(|&past| past > 0);
        if old.end < self.old_changed.start { Some(old.start) } else { Some(self.new_changed.end + past?) }
    }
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

    /// An item with an error may have been waiting for any name.
    fn touches(&self, uses: &[Binding], has_error: bool) -> bool {
        self.everything || self.lost_conjunction || has_error || uses.iter().any(|&used| self.bindings.contains(used))
    }
}
