//! Renormalization: putting normal forms together under an associative function.
//!
//! The result may be reducible at its root, but only where its parts meet, so it comes with two values that say
//! where. For a bag they are a flat term of the arguments that were added, and how many of its entries are still to
//! be looked at; the last [`FRESH_AT_ONCE`] of those are in the bag. For a sequence they are its first and last seam.

use std::ops::Range;

use lrr_core::axioms::{Entry, Focus, Store, sort_entries};
use lrr_core::{Limit, Meter, SymbolId};

use super::tree::Trees;
use super::{Entries, Flats, MOST_IN_VECTOR};
use crate::heap::{Header, Tree, Value};

/// Arguments join a bag with rules this many at a time. Each step looks at those again, so their number is bounded.
pub const FRESH_AT_ONCE: usize = 32;

/// Stands for the added arguments when they were too many to be worth telling from the others.
const ALL_NEW: Value = Value::TRUE;

impl Flats<'_> {
    /// A record of the term made of `parts`, and the two values that say where it is new. A part may be missing.
    pub fn combine(
        &mut self,
        function: SymbolId,
        parts: Value,
        in_portions: bool,
        meter: &mut Meter,
    ) -> Result<Value, Limit> {
        let unit = self.signature[function].unit.map(Value::symbol);
        let parts = parts.fields().filter(|&part| part != Value::NONE && Some(part) != unit);
        let parts: Entries = parts.map(|part| (part, 1)).collect();
        let fields = match parts[..] {
            [] => [unit.expect("only units are left out"), Value::NONE, Value::count(0)],
            [(only, _)] if self.signature[function].theory.is_commutative() => [only, Value::NONE, Value::count(0)],
            [(only, _)] => [only, Value::count(0), Value::count(0)],
            _ if self.signature[function].theory.is_commutative() => self.merge(function, parts, in_portions, meter)?,
            _ => self.concatenate(function, &parts)?,
        };
        self.heap.allocate(Header::record(fields.len()), &fields)
    }

    /// The normal form `base` with the next fresh entries.
    pub fn absorb(
        &mut self,
        function: SymbolId,
        base: Value,
        [added, count]: [Value; 2],
        meter: &mut Meter,
    ) -> Result<Value, Limit> {
        self.insert(function, base, added, fresh_range(count), meter)
    }

    /// Inserts the other parts into the largest.
    fn merge(
        &mut self,
        function: SymbolId,
        mut parts: Entries,
        in_portions: bool,
        meter: &mut Meter,
    ) -> Result<[Value; 3], Limit> {
        let size = |index: &usize| as_flat(function, parts[*index].0).map_or(0, Value::entry_count);
        let largest = (0..parts.len()).max_by_key(size).expect("there are parts");
        let base = parts.swap_remove(largest).0;
        let added = match parts[..] {
            [(only, _)] if as_flat(function, only).is_some() => only,
            [only] => self.assemble(function, &[only])?,
            _ => {
                let entries: Vec<_> = parts.iter().flat_map(|part| entries_of(function, part.0)).collect();
                let entries = sort_entries(self, &entries, meter)?;
                self.assemble(function, &entries)?
            }
        };
        let count = Value::count(added.entry_count() as u64);
        if !in_portions && added.entry_count() > FRESH_AT_ONCE {
            return Ok([self.insert(function, base, added, 0..added.entry_count(), meter)?, ALL_NEW, Value::count(0)]);
        }
        Ok([self.insert(function, base, added, fresh_range(count), meter)?, added, count])
    }

    fn insert(
        &mut self,
        function: SymbolId,
        base: Value,
        added: Value,
        range: Range<usize>,
        meter: &mut Meter,
    ) -> Result<Value, Limit> {
        let fresh = range.map(|index| added.entry(index));
        let Some(flat) =
            as_flat(function, base).filter(|flat| flat.entry_count() > MOST_IN_VECTOR || flat.tree().is_some())
        else {
            let is_unit = self.signature[function].unit.map(Value::symbol) == Some(base);
            let mut entries: Entries = entries_of(function, base).filter(|_| !is_unit).collect();
            for (argument, times) in fresh {
                let below = |index: usize| Ok(self.compare(entries[index].0, argument, meter)?.is_lt());
                let place = lrr_core::axioms::bisect(entries.len(), below)?;
                match entries.get_mut(place) {
                    Some(entry) if self.compare(entry.0, argument, meter)?.is_eq() => entry.1 += times,
                    _ => entries.insert(place, (argument, times)),
                }
            }
            return if let [(only, 1)] = entries[..] { Ok(only) } else { self.assemble(function, &entries) };
        };
        let (mut tree, mut arguments) = (self.tree_of(flat)?, flat.argument_count());
        for (argument, times) in fresh {
            meter.tick()?;
            // Equal entries count as above, so the last one found equal is at the place itself.
            let mut is_there = false;
            let place = tree.partition_point(|other| {
                let order = self.compare(other, argument, meter)?;
                is_there |= order.is_eq();
                Ok(order.is_lt())
            })?;
            let mut trees = Trees(self.heap);
            tree = if is_there {
                trees.change(tree, place, times as i64)
            } else {
                trees.insert(tree, place, (argument, times))
            }?;
            arguments += times;
        }
        self.with_tree(function, tree, arguments)
    }

    fn concatenate(&mut self, function: SymbolId, parts: &[Entry<Value>]) -> Result<[Value; 3], Limit> {
        let length = |part: &Entry<Value>| as_flat(function, part.0).map_or(1, Value::entry_count);
        let total: usize = parts.iter().map(length).sum();
        let seams = [length(&parts[0]), total - length(&parts[parts.len() - 1])].map(|seam| Value::count(seam as u64));
        if total <= MOST_IN_VECTOR.max(2 * parts.len()) {
            let entries: Entries = parts.iter().flat_map(|part| entries_of(function, part.0)).collect();
            return Ok([self.assemble(function, &entries)?, seams[0], seams[1]]);
        }
        let mut tree = Tree::EMPTY;
        for &part in parts {
            tree = match as_flat(function, part.0) {
                Some(flat) => self.tree_of(flat).and_then(|next| Trees(self.heap).concatenate(tree, next))?,
                None => Trees(self.heap).insert(tree, tree.len(), part)?,
            };
        }
        Ok([self.with_tree(function, tree, total as u64)?, seams[0], seams[1]])
    }
}

/// The two values that come with a flat term, as the matcher wants them.
pub(super) fn focus([first, second]: [Value; 2]) -> Focus<Value> {
    match first.as_int() {
        Some(seam) => Focus::Seams(seam as usize, second.as_count() as usize),
        None if first == ALL_NEW => Focus::Everywhere,
        None => Focus::Fresh(first, fresh_range(second)),
    }
}

/// Those two values for the part of that term which starts at `start`.
pub(super) fn focus_in_part(whole: [Value; 2], start: usize) -> [Value; 2] {
    let is_sequence = whole[0].as_int().is_some();
    if is_sequence { whole.map(|seam| Value::count(seam.as_count().saturating_sub(start as u64))) } else { whole }
}

fn fresh_range(count: Value) -> Range<usize> {
    let end = count.as_count() as usize;
    end.saturating_sub(FRESH_AT_ONCE)..end
}

fn as_flat(function: SymbolId, value: Value) -> Option<Value> {
    (value.is_node() && value.header().id() as usize == function.index()).then_some(value)
}

fn entries_of(function: SymbolId, value: Value) -> impl Iterator<Item = Entry<Value>> {
    let flat = as_flat(function, value);
    flat.into_iter().flat_map(Value::entries).chain(flat.is_none().then_some((value, 1)))
}
