//! When to collect, what, and how large a nursery to leave. [`Copier`] does the copying.

use std::mem;

use lrr_core::Limit;

use super::copier::Copier;
use super::object::{read, write};
use super::region::Space;
use super::{Heap, WORD};

/// How many times its live size the old generation may reach before it is collected again, and the same after a
/// collection that found little garbage.
const OLD_GROWTH: usize = 3;
const OLD_GROWTH_WHILE_BUILDING: usize = 4;
/// With no more live data than this, every collection is a major one. That costs little, and a dead old thunk then
/// never keeps its young result alive.
const ALWAYS_MAJOR_BYTES: usize = 32 << 10;
/// The nursery grows with the stack that each collection must scan, to keep that cost linear.
const NURSERY_PER_STACK: usize = 2;
/// Copying a byte costs far more than allocating one, so even a few survivors are worth rarer collections.
const NURSERY_PER_SURVIVOR: usize = 64;
/// Past the last cache level, a larger nursery no longer pays for fewer copies.
const MOST_NURSERY_FOR_SURVIVORS: usize = 8 << 20;
/// When nearly all survivors survive again, so many collections promote at once, which halves the copying.
const COLLECTIONS_WITHOUT_AGEING: u32 = 14;
/// Fresh pages are dear, so emptied spaces keep theirs up to this share of the limit.
const SPARE_SHARE_OF_LIMIT: usize = 8;
/// A smaller old generation is not worth a thread that fetches its next pages.
const LEAST_WARMED_BYTES: usize = 4 << 20;

/// What a collection may free.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Young,
    All,
    AllAndConstants,
}

impl Heap {
    /// Collects, and leaves room for `words` in the nursery.
    pub fn collect(&mut self, words: usize) -> Result<(), Limit> {
        self.was_large |= self.is_large();
        let before = self.old_bytes() + self.survivors.used();
        let major = before >= self.next_major.min(self.room_for_old() / 2);
        self.copy_live_objects(if major { Scope::All } else { Scope::Young });
        if major && self.constants.keep_too_much(self.limit) {
            self.copy_live_objects(Scope::AllAndConstants);
        }

        let root_bytes = self.stack.used() + self.roots.pending.len() * WORD;
        let for_survivors = (self.survivors.used() * NURSERY_PER_SURVIVOR).min(MOST_NURSERY_FOR_SURVIVORS);
        let for_survivors = if self.unaged_collections > 0 { self.nursery.capacity() } else { for_survivors };
        self.empty_nursery((root_bytes * NURSERY_PER_STACK).max(for_survivors).max(words * WORD));
        if major {
            self.plan_next_major(self.old_bytes() > before / 4 * 3);
        }
        self.warm_old();
        self.release_idle_pages_if_short();
        if major && self.is_crowded() || !self.has_room(words) { Err(Limit::Memory) } else { Ok(()) }
    }

    /// Makes the next allocation collect. It takes back any room that was promised.
    pub fn exhaust_nursery(&mut self) {
        self.nursery.top = self.nursery.end;
    }

    pub(super) fn plan_next_major(&mut self, is_building: bool) {
        let roots = self.stack.used() + (self.roots.results.len() + self.constants.len()) * WORD;
        let growth = if is_building { OLD_GROWTH_WHILE_BUILDING } else { OLD_GROWTH };
        let live = self.old_bytes() + self.survivors.used();
        self.next_major = if live + roots <= ALWAYS_MAJOR_BYTES { 0 } else { growth * live + roots };
    }

    /// A copy needs as much again. Stopping a little short of that avoids collecting ever more often.
    fn is_crowded(&self) -> bool {
        self.old_bytes() + self.survivors.used() >= self.room_for_old() / 20 * 9
    }

    /// Has the pages for the next promotions fetched while the rules run.
    fn warm_old(&mut self) {
        let until_major = self.next_major.saturating_sub(self.old_bytes());
        let wanted = self.old.top + until_major.min(2 * self.nursery.capacity());
        if self.old_bytes() >= LEAST_WARMED_BYTES
            && !self.is_short_of_room()
            && wanted > self.old_warmed
            && self.region.warm(self.old_warmed.max(self.old.top)..wanted.min(self.old.end))
        {
            self.old_warmed = wanted;
        }
    }

    /// Pages that are kept for later count against no limit, so they go once half of it is in use.
    pub(super) fn release_idle_pages_if_short(&mut self) {
        if self.is_short_of_room() && mem::take(&mut self.has_idle_pages) {
            let spare = Space { top: self.spare_tenured.start, ..self.spare_tenured };
            [self.old, self.tenured, spare].iter().for_each(|space| self.region.release(space.top..space.end));
            self.old_warmed = self.old.top;
        }
    }

    fn is_short_of_room(&self) -> bool {
        self.room_left() < self.limit / 2
    }

    /// Makes what a major collection has filled the whole old generation.
    fn replace_old_generation(&mut self, kept: Space) {
        let spare_bytes = self.limit / SPARE_SHARE_OF_LIMIT;
        for emptied in [self.old, self.tenured].into_iter().filter(|space| space.used() > spare_bytes) {
            self.region.release(emptied.start + spare_bytes..emptied.top);
        }
        self.old_warmed = self.old_warmed.min(self.old.start + spare_bytes);
        (self.old.top, self.has_idle_pages) = (self.old.start, true);
        self.spare_tenured = mem::replace(&mut self.tenured, kept);
    }

    fn copy_live_objects(&mut self, scope: Scope) {
        let major = scope != Scope::Young;
        let emptied = |space: Space| Space { top: space.start, ..space };
        self.unaged_collections = if major { 0 } else { self.unaged_collections.saturating_sub(1) };
        let mut copier = Copier {
            nursery: self.nursery,
            aged: self.survivors,
            condemned: if major { self.old.joined(self.tenured) } else { Space::NOTHING },
            ages: self.unaged_collections == 0,
            survivors: emptied(self.spare_survivors),
            old: if major { emptied(self.spare_tenured) } else { self.old },
            remembered: mem::take(&mut self.spare_remembered),
        };
        let start = copier.tops();
        if major {
            if self.tenured.used() >= LEAST_WARMED_BYTES {
                self.region.warm(start.old..start.old + self.tenured.used());
            }
            self.roots.old_results = 0;
        } else {
            self.remembered.iter().for_each(|&field| copier.visit_old_field(field));
        }
        for slot in (self.stack.start..self.stack.top).step_by(WORD) {
            if major || self.is_young(read(slot)) {
                write(slot, copier.evacuate(read(slot)));
            }
        }
        for root in self.roots.pending.iter_mut().chain(&mut self.roots.results[self.roots.old_results..]) {
            *root = copier.evacuate(*root);
        }
        copier.scan(start);
        if major {
            self.constants.keep_or_forget(&mut copier, scope == Scope::AllAndConstants);
        } else if self.survivors.used() > ALWAYS_MAJOR_BYTES
            && copier.ages
            && copier.old.top - start.old > self.survivors.used() / 8 * 7
        {
            self.unaged_collections = COLLECTIONS_WITHOUT_AGEING;
        }

        self.spare_survivors = mem::replace(&mut self.survivors, copier.survivors);
        self.spare_remembered = mem::replace(&mut self.remembered, copier.remembered);
        self.spare_remembered.clear();
        if major {
            self.replace_old_generation(copier.old)
        } else {
            self.old = copier.old
        }
        let recent = &self.roots.results[self.roots.old_results..];
        self.roots.old_results += recent.iter().take_while(|&&result| !self.is_young(result)).count();
    }
}
