//! Rewriting modulo axioms: the heap as a store for the shared matcher, and the primitives on flat terms.

mod combine;
mod matching;
mod tree;

use std::cmp::Ordering;
use std::ops::Range;

pub use combine::FRESH_AT_ONCE;
use lrr_core::axioms::{Entry, Store};
use lrr_core::{Head, Limit, Meter, Signature, SymbolId, TermView, compare, compare_heads};
use smallvec::SmallVec;
use tree::Trees;

use crate::heap::{Checkpoint, Header, Heap, Kind, Tree, Value, vector_fields};

/// The most entries in a vector. More go in a tree.
const MOST_IN_VECTOR: usize = 24;
/// A tree that shrinks to this becomes a vector. The gap keeps a term at the threshold from changing at each step.
const FEWEST_IN_TREE: usize = 12;
/// The nodes that a comparison may visit by plain recursion, before it starts again with an explicit stack.
const QUICK_COMPARISON_NODES: u32 = 256;

type Entries = SmallVec<[Entry<Value>; MOST_IN_VECTOR]>;

/// It never collects garbage, so values stay valid as long as it lives.
pub(super) struct Flats<'a> {
    heap: &'a mut Heap,
    signature: &'a Signature,
    start: Checkpoint,
    /// More arguments than this could not be written out within the memory limit.
    most_arguments: u64,
}

impl<'a> Flats<'a> {
    pub fn new(heap: &'a mut Heap, signature: &'a Signature, meter: &Meter) -> Self {
        Self { start: heap.checkpoint(), heap, signature, most_arguments: meter.limits().memory as u64 / 16 }
    }

    fn tree_of(&mut self, flat: Value) -> Result<Tree, Limit> {
        flat.tree().map_or_else(|| Trees(self.heap).build(&flat.entries().collect::<Entries>()), Ok)
    }

    fn with_tree(&mut self, function: SymbolId, tree: Tree, arguments: u64) -> Result<Value, Limit> {
        if tree.len() <= FEWEST_IN_TREE {
            return self.assemble(function, &(0..tree.len()).map(|index| tree.entry(index)).collect::<Entries>());
        }
        self.allocate(function, &[Value::count(arguments), tree.0])
    }

    fn allocate(&mut self, function: SymbolId, fields: &[Value]) -> Result<Value, Limit> {
        if fields[0].as_count() > self.most_arguments {
            return Err(Limit::Memory);
        }
        self.heap.allocate(Header::flat(function, fields.len()), fields)
    }

    /// The term order, for small terms. `None` when the fuel runs out.
    #[inline]
    fn compare_quickly(&self, a: Value, b: Value, fuel: &mut u32) -> Option<Ordering> {
        match (a.as_int(), b.as_int()) {
            _ if a == b => Some(Ordering::Equal),
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => self.compare_objects(a, b, fuel),
        }
    }

    fn compare_objects(&self, a: Value, b: Value, fuel: &mut u32) -> Option<Ordering> {
        *fuel = fuel.checked_sub(1)?;
        let same_symbol =
            a.is_node() && b.is_node() && a.header().id() == b.header().id() && a.header().kind() == Kind::Node;
        if !same_symbol {
            return Some(self.compare_roots(a, b));
        }
        let mut order;
        if a.header().is_flat() {
            order = a.argument_count().cmp(&b.argument_count());
            let mut entries = a.entries().zip(b.entries());
            while order.is_eq()
                && let Some((x, y)) = entries.next()
            {
                // Where one has more of an argument, the other already has a greater one.
                order = self.compare_quickly(x.0, y.0, fuel)?.then(y.1.cmp(&x.1));
            }
        } else {
            order = a.header().size().cmp(&b.header().size());
            let mut places = 0..a.header().size();
            while order.is_eq()
                && let Some(place) = places.next()
            {
                order = self.compare_quickly(a.field(place).resolved(), b.field(place).resolved(), fuel)?;
            }
        }
        Some(order)
    }

    /// Out of line, so that decoding a literal does not weigh on the recursion.
    #[inline(never)]
    fn compare_roots(&self, a: Value, b: Value) -> Ordering {
        compare_heads(self.signature, &a.head(), &b.head()).then_with(|| a.arguments().len().cmp(&b.arguments().len()))
    }
}

impl TermView for Flats<'_> {
    type Node = Value;

    #[inline]
    fn head_of(&self, value: Value) -> Head {
        value.head()
    }

    #[inline]
    fn arguments_of(&self, value: Value) -> impl ExactSizeIterator<Item = Value> {
        value.arguments()
    }
}

impl Store for Flats<'_> {
    fn signature(&self) -> &Signature {
        self.signature
    }

    #[inline]
    fn has_symbol(&self, value: Value, symbol: SymbolId) -> bool {
        if value.is_node() {
            value.header().kind() == Kind::Node && value.header().id() as usize == symbol.index()
        } else {
            value == Value::symbol(symbol)
        }
    }

    #[inline]
    fn entry_count(&self, flat: Value) -> usize {
        flat.entry_count()
    }

    #[inline]
    fn entry(&self, flat: Value, index: usize) -> Entry<Value> {
        flat.entry(index)
    }

    fn constant(&mut self, symbol: SymbolId) -> Value {
        Value::symbol(symbol)
    }

    fn assemble(&mut self, function: SymbolId, entries: &[Entry<Value>]) -> Result<Value, Limit> {
        if entries.len() > MOST_IN_VECTOR {
            let tree = Trees(self.heap).build(entries)?;
            return self.with_tree(function, tree, entries.iter().map(|entry| entry.1).sum());
        }
        let mut fields = [Value::NONE; 2 * MOST_IN_VECTOR + 1];
        vector_fields(entries).enumerate().for_each(|(index, field)| fields[index] = field);
        self.allocate(function, &fields[..2 * entries.len() + 1])
    }

    fn abandon_attempt(&mut self) {
        self.heap.roll_back(self.start);
    }

    #[inline]
    fn compare(&self, a: Value, b: Value, meter: &mut Meter) -> Result<Ordering, Limit> {
        let quick = self.compare_quickly(a, b, &mut { QUICK_COMPARISON_NODES });
        quick.map_or_else(|| compare(self, self.signature, (a, b), meter), Ok)
    }

    #[inline]
    fn partition_point(
        &self,
        flat: Value,
        mut below: impl FnMut(Value) -> Result<bool, Limit>,
    ) -> Result<usize, Limit> {
        match flat.tree() {
            Some(tree) => tree.partition_point(below),
            None => lrr_core::axioms::bisect(flat.entry_count(), |index| below(flat.entry(index).0)),
        }
    }

    fn next_repeated(&self, flat: Value, start: usize, times: u64) -> Option<usize> {
        match flat.tree() {
            Some(tree) => tree.next_repeated(start, times),
            None => (start..flat.entry_count()).find(|&index| flat.entry(index).1 >= times),
        }
    }

    fn without(&mut self, function: SymbolId, flat: Value, taken: &[(usize, u64)]) -> Result<Value, Limit> {
        let Some(mut tree) = flat.tree() else {
            let mut entries: Entries = flat.entries().collect();
            taken.iter().for_each(|&(index, count)| entries[index].1 -= count);
            entries.retain(|entry| entry.1 > 0);
            return self.assemble(function, &entries);
        };
        for &(index, count) in taken.iter().rev() {
            tree = Trees(self.heap).change(tree, index, -(count as i64))?;
        }
        self.with_tree(function, tree, flat.argument_count() - taken.iter().map(|taken| taken.1).sum::<u64>())
    }

    fn slice(&mut self, function: SymbolId, flat: Value, range: Range<usize>) -> Result<Value, Limit> {
        let Some(tree) = flat.tree() else {
            return self.assemble(function, &range.map(|index| flat.entry(index)).collect::<Entries>());
        };
        let tree = Trees(self.heap).slice(tree, range.start, range.end)?;
        self.with_tree(function, tree, range.len() as u64)
    }
}
