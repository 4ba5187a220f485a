//! Normalizes the result from the top down, and writes each symbol to a tape as soon as it is final.
//!
//! So the heap need not hold the result, which the collector would copy again and again. A subterm that is already
//! a normal form may be shared: it stays in the heap until the end, and the tape has a hole for it.

use lrr_core::{Head, Limit, Literal, SymbolId};

use super::Runtime;
use crate::heap::Value;

/// What an entry will take in the graph, a literal aside.
const GRAPH_BYTES_PER_ENTRY: usize = 12;
const ENTRIES_PER_ACCOUNT: usize = 1 << 10;

/// A term in preorder.
#[derive(Default)]
pub struct Tape {
    entries: Vec<u32>,
    numbers: usize,
}

pub enum Entry {
    /// Its arguments follow.
    Application(SymbolId),
    Constant(SymbolId),
    Number(u32),
    /// The next of the heap's [results](crate::heap::Roots::results).
    Hole,
}

impl Tape {
    const KIND_BITS: u32 = 2;
    const MOST_NUMBER: u32 = u32::MAX >> Self::KIND_BITS;

    #[inline]
    fn push(&mut self, entry: Entry) {
        let (kind, number) = match entry {
            Entry::Application(symbol) => (0, symbol.index() as u32),
            Entry::Constant(symbol) => (1, symbol.index() as u32),
            Entry::Number(number) => {
                self.numbers += 1;
                (2, number)
            }
            Entry::Hole => (3, 0),
        };
        self.entries.push(number << Self::KIND_BITS | kind);
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// What it will take as a graph. That counts against the limit from the start.
    pub fn graph_bytes(&self) -> usize {
        self.len() * GRAPH_BYTES_PER_ENTRY + self.numbers * size_of::<Literal>()
    }

    /// From the last to the first, so that arguments come before their symbol.
    pub fn backwards(&self) -> impl Iterator<Item = Entry> {
        self.entries.iter().rev().map(|&bits| match (bits % (1 << Self::KIND_BITS), bits >> Self::KIND_BITS) {
            (0, symbol) => Entry::Application(SymbolId::from_index(symbol as usize)),
            (1, symbol) => Entry::Constant(SymbolId::from_index(symbol as usize)),
            (2, number) => Entry::Number(number),
            _ => Entry::Hole,
        })
    }
}

impl Runtime<'_> {
    /// See [`Primitive::Record`](crate::ir::Primitive::Record).
    pub(super) fn record(&mut self, first: Value) -> Result<Value, Limit> {
        let mut next = Some(first);
        while let Some(value) = next.map(Value::resolved) {
            if value.is_thunk() {
                return Ok(value);
            }
            let roots = &mut self.heap.roots;
            let entry = if !value.is_known_normal() {
                // Nothing below the node can see the early mark: without `memo`, terms are acyclic.
                value.set_header(value.header().marked_normal());
                roots.pending.try_reserve(value.header().size()).map_err(|_| Limit::Memory)?;
                (0..value.header().size()).rev().for_each(|index| roots.pending.push(value.field(index)));
                Entry::Application(SymbolId::from_index(value.header().id() as usize))
            } else {
                leaf(value).unwrap_or_else(|| {
                    roots.results.push(value);
                    Entry::Hole
                })
            };
            next = roots.pending.pop();
            self.tape.push(entry);
            if self.tape.len().is_multiple_of(ENTRIES_PER_ACCOUNT) {
                self.heap.outside_bytes = self.tape.len() * size_of::<u32>() + self.tape.graph_bytes();
                if self.heap.room_left() == 0 {
                    return Err(Limit::Memory);
                }
            }
        }
        Ok(Value::NONE)
    }
}

/// The entry for a normal form, if it needs no hole.
#[inline]
fn leaf(value: Value) -> Option<Entry> {
    match value.as_int() {
        Some(number) => number.try_into().ok().filter(|&number| number <= Tape::MOST_NUMBER).map(Entry::Number),
        None if value.is_pointer() => None,
        None if let Head::Symbol(symbol) = value.head() => Some(Entry::Constant(symbol)),
        None => None,
    }
}
