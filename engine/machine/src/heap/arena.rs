//! Normal forms that never move and are maximally shared: the constants of compiled code, and the keys of `memo`.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use lrr_core::axioms::Entry;
use lrr_core::{Head, Limit, SymbolId};
use rustc_hash::FxBuildHasher;

use super::object::{self, Header};
use super::{Value, WORD, vector_fields};

/// Its nodes point only to each other, so the collector passes over them.
#[derive(Default)]
pub struct Arena {
    /// Only capacity is used, through raw addresses.
    chunks: Vec<Vec<u64>>,
    free: std::ops::Range<usize>,
    chunk_bytes: usize,
    objects: HashTable<Value>,
}

impl Arena {
    pub fn leaf(&mut self, head: &Head) -> Value {
        Value::immediate(head).unwrap_or_else(|| {
            let (header, words) = object::encode(head);
            self.intern(header, &words)
        })
    }

    /// `arguments` are immediate, or of this arena.
    pub fn node(&mut self, symbol: SymbolId, arguments: &[Value]) -> Value {
        if arguments.is_empty() {
            return Value::symbol(symbol);
        }
        self.intern(Header::node(symbol, arguments.len()).marked_normal(), arguments)
    }

    /// The flat term with these entries, which are immediate or of this arena.
    pub fn flat(&mut self, function: SymbolId, entries: &[Entry<Value>]) -> Value {
        let fields: Vec<_> = vector_fields(entries).collect();
        self.intern(Header::flat(function, fields.len()), &fields)
    }

    /// This arena's copy of an object that holds bytes.
    pub fn copy_leaf(&mut self, leaf: Value) -> Value {
        self.intern(leaf.header(), &words(leaf).collect::<Vec<_>>())
    }

    /// The thunk of a [constant](super::constants).
    pub fn thunk(&mut self, header: Header) -> Value {
        self.allocate(header, &[])
    }

    pub fn contains(&self, pointer: Value) -> bool {
        let within = |chunk: &Vec<u64>| pointer.address().wrapping_sub(chunk.as_ptr().addr()) < chunk.capacity() * WORD;
        self.chunks.iter().rev().any(within)
    }

    pub fn bytes(&self) -> usize {
        self.chunk_bytes - self.free.len() + self.objects.allocation_size()
    }

    /// Grows now as far as a new object of so many fields needs, where the system may refuse that.
    pub fn make_room(&mut self, fields: usize) -> Result<(), Limit> {
        self.objects.try_reserve(1, |&object| hash(object.header(), words(object))).map_err(|_| Limit::Memory)?;
        let wanted = fields + 2;
        if self.free.len() < wanted * WORD {
            let mut chunk = Vec::new();
            chunk.try_reserve_exact(self.next_chunk_words(wanted)).map_err(|_| Limit::Memory)?;
            self.add_chunk(chunk);
        }
        Ok(())
    }

    fn intern(&mut self, header: Header, fields: &[Value]) -> Value {
        let code = hash(header, fields.iter().copied());
        let same = |&object: &Value| object.header() == header && words(object).eq(fields.iter().copied());
        if let Some(&object) = self.objects.find(code, same) {
            return object;
        }
        let object = self.allocate(header, fields);
        self.objects.insert_unique(code, object, |&object| hash(object.header(), words(object)));
        object
    }

    fn allocate(&mut self, header: Header, fields: &[Value]) -> Value {
        assert!(fields.len() <= Header::MAX_SIZE, "a header cannot hold this size");
        let bytes = header.words() * WORD;
        if self.free.len() < bytes {
            self.add_chunk(Vec::with_capacity(self.next_chunk_words(header.words())));
        }
        let object = object::initialize(self.free.start, header, fields.iter().copied());
        self.free.start += bytes;
        object
    }

    fn next_chunk_words(&self, at_least: usize) -> usize {
        at_least.max(self.chunk_bytes / WORD).max(512)
    }

    fn add_chunk(&mut self, mut chunk: Vec<u64>) {
        let start = chunk.as_mut_ptr().expose_provenance();
        self.free = start..start + chunk.capacity() * WORD;
        self.chunk_bytes += self.free.len();
        self.chunks.push(chunk);
    }
}

fn words(object: Value) -> impl Iterator<Item = Value> {
    (0..object.header().size()).map(move |index| object.field(index))
}

fn hash(header: Header, fields: impl Iterator<Item = Value>) -> u64 {
    fields.fold(FxBuildHasher.hash_one(header), |code, field| FxBuildHasher.hash_one((code, field)))
}
