//! Cheney's copying scan, over the young generation or over both.

use super::object::{read, write};
use super::region::Space;
use super::{Header, Kind, Value, WORD};

pub(super) struct Copier {
    pub nursery: Space,
    pub aged: Space,
    /// The old generation, in a major collection.
    pub condemned: Space,
    /// Whether what survives the nursery goes to `survivors`, or straight to `old`.
    pub ages: bool,
    pub survivors: Space,
    pub old: Space,
    pub remembered: Vec<usize>,
}

/// An address in each of the two spaces that are being filled.
#[derive(Clone, Copy)]
pub(super) struct Tops {
    pub survivors: usize,
    pub old: usize,
}

impl Copier {
    pub fn tops(&self) -> Tops {
        Tops { survivors: self.survivors.top, old: self.old.top }
    }

    /// Copies all that the objects from `next` on can reach.
    pub fn scan(&mut self, mut next: Tops) {
        while next.survivors < self.survivors.top || next.old < self.old.top {
            while next.survivors < self.survivors.top {
                next.survivors = for_each_field(next.survivors, |field| write(field, self.evacuate(read(field))));
            }
            while next.old < self.old.top {
                next.old = for_each_field(next.old, |field| self.visit_old_field(field));
            }
        }
    }

    #[inline(always)]
    pub fn visit_old_field(&mut self, field: usize) {
        let value = read(field);
        if value.is_pointer() {
            let moved = self.evacuate(value);
            write(field, moved);
            if self.survivors.contains(moved.address()) && moved.is_pointer() {
                self.remembered.push(field);
            }
        }
    }

    /// Copies the object if it is in a space that is being emptied. Indirections vanish on the way, wherever they are.
    #[inline(always)]
    pub fn evacuate(&mut self, mut value: Value) -> Value {
        while value.is_pointer() {
            let from = value.address();
            let is_new = self.nursery.contains(from);
            let moves = is_new || self.aged.contains(from) || self.condemned.contains(from);
            if !moves && !value.is_thunk() {
                break;
            }
            let header = value.header();
            if header == Header::INDIRECTION {
                value = value.field(0);
            } else if !moves {
                break;
            } else if header == Header::FORWARDED {
                return value.field(0);
            } else {
                let words = header.words();
                let to = if is_new && self.ages { self.survivors.take(words) } else { self.old.take(words) };
                copy(from, to, words);
                let moved = Value(to as u64 | value.0 & Value::TAG_MASK);
                value.set_header(Header::FORWARDED);
                write(from + WORD, moved);
                return moved;
            }
        }
        value
    }
}

/// Most objects have two to four words, and are copied without a loop.
#[inline(always)]
fn copy(from: usize, to: usize, words: usize) {
    let word = |index: usize| write(to + index * WORD, read(from + index * WORD));
    word(0);
    word(1);
    if words > 2 {
        word(2);
        word(words - 1);
        if words > 4 {
            (3..words - 1).for_each(word);
        }
    }
}

/// Visits the address of each field of the object at `address` that holds a value. Returns the next object's address.
#[inline(always)]
fn for_each_field(address: usize, mut visit: impl FnMut(usize)) -> usize {
    let header = Value(address as u64 | Value::NODE_TAG).header();
    if header.kind() != Kind::Bytes {
        for index in 0..header.size() {
            visit(address + (1 + index) * WORD);
        }
    }
    address + header.words() * WORD
}
