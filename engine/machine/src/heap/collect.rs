//! The collector: Cheney's copying scan, over the young generation or over both.

use std::mem;

use lrr_core::Limit;

use super::object::{read, write};
use super::region::Space;
use super::{Header, Heap, Kind, Value, WORD};

/// How many times its live size the old generation may reach before it is collected again.
const OLD_GROWTH: usize = 3;
/// The nursery grows by this factor with what each collection must scan or copy, to keep that cost linear.
const NURSERY_PER_WORK: usize = 4;
/// Past the last cache level, a larger nursery no longer pays for fewer copies.
const MOST_NURSERY_FOR_SURVIVORS: usize = 16 << 20;

impl Heap {
    /// Collects, and leaves room for `words` in the nursery.
    pub fn collect(&mut self, words: usize) -> Result<(), Limit> {
        let major = self.old.used() + self.survivors.used() > self.next_major.min(self.room_for_old() / 2);
        let old_before = self.old.used();
        self.copy_live_objects(major);

        let root_bytes = self.stack.used() + self.roots.pending.len() * WORD;
        let for_survivors = (self.survivors.used() * NURSERY_PER_WORK).min(MOST_NURSERY_FOR_SURVIVORS);
        self.empty_nursery((root_bytes * NURSERY_PER_WORK).max(for_survivors).max(words * WORD));
        if major {
            self.plan_next_major();
            self.region.release(self.spare_old.start + self.old.used()..self.spare_old.start + old_before);
        }
        // A copy needs as much again. Stopping a little short of that avoids collecting ever more often.
        let crowded = major && self.old.used() + self.survivors.used() >= self.room_for_old() / 20 * 9;
        if crowded || !self.has_room(words) { Err(Limit::Memory) } else { Ok(()) }
    }

    pub(super) fn plan_next_major(&mut self) {
        let work = OLD_GROWTH * self.old.used() + self.stack.used() + self.roots.results.len() * WORD;
        self.next_major = work.max(2 * self.nursery.capacity());
    }

    fn copy_live_objects(&mut self, major: bool) {
        let nothing = Space { start: 0, top: 0, end: 0 };
        let emptied = |space: Space| Space { top: space.start, ..space };
        let mut copier = Copier {
            nursery: self.nursery,
            aged: self.survivors,
            condemned: if major { self.old } else { nothing },
            survivors: emptied(self.spare_survivors),
            old: if major { emptied(self.spare_old) } else { self.old },
            remembered: Vec::new(),
        };
        let first_promoted = copier.old.top;
        if major {
            self.spare_old = self.old;
            self.roots.old_results = 0;
        } else {
            self.remembered.iter().for_each(|&field| copier.visit_old_field(field));
        }
        for slot in (self.stack.start..self.stack.top).step_by(WORD) {
            write(slot, copier.evacuate(read(slot)));
        }
        for root in self.roots.pending.iter_mut().chain(&mut self.roots.results[self.roots.old_results..]) {
            *root = copier.evacuate(*root);
        }
        copier.scan(first_promoted);

        self.spare_survivors = mem::replace(&mut self.survivors, copier.survivors);
        (self.old, self.remembered) = (copier.old, copier.remembered);
        let recent = &self.roots.results[self.roots.old_results..];
        self.roots.old_results += recent.iter().take_while(|&&result| !self.is_young(result)).count();
    }
}

struct Copier {
    nursery: Space,
    aged: Space,
    /// The old generation, in a major collection.
    condemned: Space,
    survivors: Space,
    old: Space,
    remembered: Vec<usize>,
}

impl Copier {
    fn scan(&mut self, mut in_old: usize) {
        let mut in_survivors = self.survivors.start;
        while in_survivors < self.survivors.top || in_old < self.old.top {
            while in_survivors < self.survivors.top {
                in_survivors = for_each_field(in_survivors, |field| write(field, self.evacuate(read(field))));
            }
            while in_old < self.old.top {
                in_old = for_each_field(in_old, |field| self.visit_old_field(field));
            }
        }
    }

    #[inline]
    fn visit_old_field(&mut self, field: usize) {
        let moved = self.evacuate(read(field));
        write(field, moved);
        if moved.is_pointer() && self.survivors.contains(moved.address()) {
            self.remembered.push(field);
        }
    }

    /// Copies the object if it is in a space that is being emptied. Indirections vanish on the way.
    #[inline]
    fn evacuate(&mut self, mut value: Value) -> Value {
        while value.is_pointer() {
            let from = value.address();
            let target = if self.nursery.contains(from) {
                &mut self.survivors
            } else if self.aged.contains(from) || self.condemned.contains(from) {
                &mut self.old
            } else {
                break;
            };
            let header = value.header();
            match header.kind() {
                Kind::Forwarded => return value.field(0),
                Kind::Indirection => value = value.field(0),
                _ => {
                    let to = target.take(header.words());
                    write(to, read(from));
                    write(to + WORD, read(from + WORD));
                    for index in 2..header.words() {
                        write(to + index * WORD, read(from + index * WORD));
                    }
                    let moved = Value(to as u64 | value.0 & Value::TAG_MASK);
                    value.set_header(Header::FORWARDED);
                    write(from + WORD, moved);
                    return moved;
                }
            }
        }
        value
    }
}

/// Visits the address of each field of the object at `address` that holds a value. Returns the next object's address.
#[inline]
fn for_each_field(address: usize, mut visit: impl FnMut(usize)) -> usize {
    let header = Value(address as u64 | Value::NODE_TAG).header();
    if header.kind() != Kind::Bytes {
        (1..=header.size()).for_each(|index| visit(address + index * WORD));
    }
    address + header.words() * WORD
}
