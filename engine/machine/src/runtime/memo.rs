//! The remembered results of `memo` functions.
//!
//! They live outside the heap's address space, so under `ulimit -v` the system may refuse what the limit allows.

use lrr_core::{Limit, SymbolId};
use rustc_hash::FxHashMap;

use super::Runtime;
use crate::heap::{Arena, Header, Value};

/// Copying a large argument looks at the memory limit after so many nodes, and before a node with so many entries.
const NODES_PER_ACCOUNT: usize = 1 << 10;
/// An entry of a node that is being copied is held three times, with its multiplicity.
const BYTES_PER_COPIED_ENTRY: usize = 3 * size_of::<(Value, u64)>();

/// A key is the call itself, maximally shared, so comparing two keys compares two words. The function's body gets
/// the shared arguments, so the keys of its recursive calls are mostly there already.
#[derive(Default)]
pub struct Memo {
    keys: Arena,
    /// For each key, an index into the heap's results.
    results: FxHashMap<Value, usize>,
}

impl Runtime<'_> {
    pub(super) fn memo_key(&mut self, function: SymbolId, arguments: &[Value]) -> Result<Value, Limit> {
        let mut copies = FxHashMap::default();
        let shared = arguments.iter().map(|&argument| self.share(argument, &mut copies));
        let shared = shared.collect::<Result<Vec<_>, _>>()?;
        self.memo.keys.make_room(shared.len())?;
        let key = self.memo.keys.node(function, &shared);
        self.account_for_memo()?;
        Ok(key)
    }

    pub(super) fn recall(&self, key: Value) -> Value {
        self.memo.results.get(&key).map_or(Value::NONE, |&index| self.heap.roots.results[index])
    }

    pub(super) fn remember(&mut self, key: Value, result: Value) -> Result<Value, Limit> {
        self.memo.results.try_reserve(1).and(self.heap.roots.results.try_reserve(1)).map_err(|_| Limit::Memory)?;
        self.memo.results.insert(key, self.heap.roots.results.len());
        self.heap.roots.results.push(result);
        self.account_for_memo()?;
        Ok(result)
    }

    fn share(&mut self, root: Value, copies: &mut FxHashMap<Value, Value>) -> Result<Value, Limit> {
        let shared = |value: Value, keys: &Arena, copies: &FxHashMap<Value, Value>| {
            if !value.is_pointer() || keys.contains(value) { Some(value) } else { copies.get(&value).copied() }
        };
        if let Some(copy) = shared(root, &self.memo.keys, copies) {
            return Ok(copy);
        }
        let (mut pending, mut arguments) = (vec![root], Vec::new());
        while let Some(&value) = pending.last() {
            self.meter.tick()?;
            let height = pending.len();
            arguments.clear();
            let is_flat = value.header().is_flat();
            let count = if is_flat { value.entry_count() } else { value.fields().len() };
            if count >= NODES_PER_ACCOUNT || (copies.len() + 1).is_multiple_of(NODES_PER_ACCOUNT) {
                self.account_for_memo()?;
                let scratch = table_bytes(copies) + size_of_val(&pending[..]) + count * BYTES_PER_COPIED_ENTRY;
                // A tree shares its branches, so it can have more entries than one object has room for.
                if scratch > self.heap.room_left() || count > Header::MAX_SIZE / 2 {
                    return Err(Limit::Memory);
                }
            }
            copies.try_reserve(1).and(pending.try_reserve(count)).map_err(|_| Limit::Memory)?;
            for index in 0..count {
                let (argument, times) = if is_flat { value.entry(index) } else { (value.field(index).resolved(), 1) };
                match shared(argument, &self.memo.keys, copies) {
                    Some(copy) => arguments.push((copy, times)),
                    None => pending.push(argument),
                }
            }
            if pending.len() == height {
                self.memo.keys.make_room(value.header().size().max(2 * count))?;
                let symbol = SymbolId::from_index(value.header().id() as usize);
                let copy = match arguments[..] {
                    [] => self.memo.keys.copy_leaf(value),
                    _ if is_flat => self.memo.keys.flat(symbol, &arguments),
                    _ => self.memo.keys.node(symbol, &arguments.iter().map(|entry| entry.0).collect::<Vec<_>>()),
                };
                copies.insert(value, copy);
                pending.pop();
            }
        }
        Ok(copies[&root])
    }

    fn account_for_memo(&mut self) -> Result<(), Limit> {
        self.heap.outside_bytes = self.memo.keys.bytes() + table_bytes(&self.memo.results);
        if self.heap.room_for_old() == 0 { Err(Limit::Memory) } else { Ok(()) }
    }
}

/// A table that grows holds its old and its new storage at once.
fn table_bytes<T>(table: &FxHashMap<Value, T>) -> usize {
    table.capacity() * 2 * size_of::<(Value, T)>()
}
