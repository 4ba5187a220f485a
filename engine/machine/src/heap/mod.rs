//! The heap: tagged values, bump allocation, the stack of roots, and a generational copying collector.
//!
//! **Invariant.** A pointer is valid until the next collection, which only [`Heap::collect`] starts. The collector
//! rewrites the pointers in the stack and in [`Roots`]; every other copy is dead after it, and must not be read.
//! The rule compiler's liveness pass sees to this for compiled code. `Value` never leaves this crate.
//!
//! Objects start in the nursery, spend one collection among the survivors, and then become old. The stop among the
//! survivors matters to lazy lists: a cell promoted too early would drag all later cells along after its death.
#![allow(unsafe_code)]

mod arena;
mod collect;
mod constants;
mod copier;
mod flat;
mod object;
mod region;
mod value;

pub use arena::Arena;
use constants::Constants;
pub use flat::{Tree, vector_fields};
use lrr_core::{Head, Limit};
pub use object::{Header, Kind};
use region::{Region, Space};
pub use value::Value;

pub const WORD: usize = 8;

/// Kept free below the native stack for the runtime's own calls, the code generator among them.
const STACK_SLACK: usize = 8 << 20;
const FIRST_STACK_ALLOWANCE: usize = 64 << 10;
/// More than any machine has, and small enough for sums of sizes not to overflow.
const MOST_MEMORY: usize = usize::MAX / 8;

pub struct Heap {
    region: Region,
    /// Its end is fixed, for native code to compare with. It grows by moving its start.
    nursery: Space,
    nursery_bytes: std::ops::RangeInclusive<usize>,
    survivors: Space,
    spare_survivors: Space,
    /// What minor collections have promoted since the last major one.
    old: Space,
    /// What the last major collection kept. It and its spare lie on either side of `old`, whose pages are thus used again.
    tenured: Space,
    spare_tenured: Space,
    /// The pages of `old` below this address have been asked for.
    old_warmed: usize,
    has_idle_pages: bool,
    /// Whether the run was ever large. Its pages stay when it shrinks again.
    was_large: bool,
    /// Values grow up from its start. Return addresses, in native code, grow down from its end.
    stack: Space,
    stack_allowance: usize,
    /// The addresses of the fields of old objects that may point to young ones.
    remembered: Vec<usize>,
    spare_remembered: Vec<usize>,
    next_major: usize,
    /// How many more collections promote what survives the nursery at once.
    unaged_collections: u32,
    constants: Constants,
    limit: usize,
    /// What the run holds outside the heap, which counts against the same limit.
    pub outside_bytes: usize,
    pub roots: Roots,
}

/// Values that the runtime holds across collections.
#[derive(Default)]
pub struct Roots {
    /// The terms still to be normalized.
    pub pending: Vec<Value>,
    /// The results of `memo` functions, or without those the shared parts of the final result. Entries are only ever added.
    pub results: Vec<Value>,
    /// The results before this index are old.
    old_results: usize,
}

/// How far the heap was filled.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    nursery: usize,
    old: usize,
    remembered: usize,
}

impl Heap {
    /// Where the system has less address space than `limit` asks for, the limit is lowered to fit.
    pub fn new(limit: usize, least_nursery: usize) -> Result<Self, Limit> {
        let mut limit = limit.min(MOST_MEMORY);
        loop {
            let young = (limit / 16).max(64 << 10) / WORD * WORD;
            let old = limit / 2 + 2 * young;
            match Region::reserve([young, young, young, old, old, old, limit + FIRST_STACK_ALLOWANCE + STACK_SLACK]) {
                Ok((region, [nursery, survivors, spare_survivors, tenured, old, spare_tenured, stack])) => {
                    let mut heap = Self {
                        region,
                        nursery,
                        nursery_bytes: least_nursery.min(young)..=young,
                        survivors,
                        spare_survivors,
                        old,
                        tenured,
                        spare_tenured,
                        old_warmed: old.start,
                        has_idle_pages: false,
                        was_large: false,
                        stack,
                        stack_allowance: 0,
                        remembered: Vec::new(),
                        spare_remembered: Vec::new(),
                        next_major: 0,
                        unaged_collections: 0,
                        constants: Constants::default(),
                        limit,
                        outside_bytes: 0,
                        roots: Roots::default(),
                    };
                    heap.clear();
                    return Ok(heap);
                }
                Err(_) if limit > 1 << 20 => limit /= 2,
                Err(_) => return Err(Limit::Memory),
            }
        }
    }

    /// Forgets every object, and gives back the memory of a large run.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.was_large) || self.is_large() {
            self.region.release(self.nursery.end - self.nursery_bytes.end()..self.stack.end);
            self.old_warmed = self.old.start;
        }
        for space in [&mut self.survivors, &mut self.old, &mut self.tenured, &mut self.stack] {
            space.top = space.start;
        }
        self.empty_nursery(0);
        self.stack_allowance = FIRST_STACK_ALLOWANCE;
        (self.remembered, self.spare_remembered, self.unaged_collections) = (Vec::new(), Vec::new(), 0);
        self.constants.forget_all();
        self.roots = Roots::default();
        self.outside_bytes = 0;
        self.plan_next_major(false);
    }

    #[inline]
    pub fn has_room(&self, words: usize) -> bool {
        self.nursery.top + words * WORD <= self.nursery.end
    }

    /// Allocates in room that [`Self::has_room`] or [`Self::collect`] has promised.
    #[inline]
    pub fn allocate_reserved(&mut self, header: Header, fields: impl IntoIterator<Item = Value>) -> Value {
        object::initialize(self.nursery.take(header.words()), header, fields)
    }

    /// Allocates without ever collecting: what the nursery cannot take is born old.
    #[inline]
    pub fn allocate(&mut self, header: Header, fields: &[Value]) -> Result<Value, Limit> {
        if fields.len() > Header::MAX_SIZE {
            Err(Limit::Memory)
        } else if self.has_room(header.words()) {
            Ok(self.allocate_reserved(header, fields.iter().copied()))
        } else {
            self.allocate_old(header, fields)
        }
    }

    #[cold]
    fn allocate_old(&mut self, header: Header, fields: &[Value]) -> Result<Value, Limit> {
        if self.old_bytes() + header.words() * WORD > self.limit / 2 {
            return Err(Limit::Memory);
        }
        self.exhaust_nursery();
        let address = self.old.take(header.words());
        if header.kind() != Kind::Bytes {
            let young = fields.iter().enumerate().filter(|(_, field)| self.is_young(**field));
            let young: Vec<_> = young.map(|(index, _)| address + WORD * (1 + index)).collect();
            self.remembered.extend(young);
        }
        Ok(object::initialize(address, header, fields.iter().copied()))
    }

    /// A variable, a literal or a constant. Never collects.
    pub fn allocate_leaf(&mut self, head: &Head) -> Result<Value, Limit> {
        if let Some(immediate) = Value::immediate(head) {
            return Ok(immediate);
        }
        let (header, words) = object::encode(head);
        self.allocate(header, &words)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { nursery: self.nursery.top, old: self.old.top, remembered: self.remembered.len() }
    }

    /// Frees all objects since the checkpoint. Nothing but allocation may have happened, and they must be dead.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        (self.nursery.top, self.old.top) = (checkpoint.nursery, checkpoint.old);
        self.remembered.truncate(checkpoint.remembered);
    }

    /// Overwrites a thunk with its result.
    #[inline]
    pub fn update(&mut self, thunk: Value, result: Value) {
        thunk.set_indirection(result);
        if thunk.address() >= self.young_end() {
            self.remember_update(thunk);
        }
    }

    /// Notes that an old thunk has been updated.
    pub fn remember_update(&mut self, thunk: Value) {
        if self.is_young(thunk.field(0)) {
            self.remembered.push(thunk.address() + WORD);
        }
    }

    /// The heap's objects below this address are young, those above it old.
    pub fn young_end(&self) -> usize {
        self.tenured.start.min(self.spare_tenured.start)
    }

    fn old_bytes(&self) -> usize {
        self.old.used() + self.tenured.used()
    }

    fn is_large(&self) -> bool {
        self.nursery.capacity().max(self.old_bytes()) > *self.nursery_bytes.start()
            || self.stack_allowance > FIRST_STACK_ALLOWANCE
    }

    fn is_young(&self, value: Value) -> bool {
        value.is_pointer() && (self.nursery.start..self.young_end()).contains(&value.address())
    }

    /// Whether the object is the heap's own, as opposed to an arena's.
    #[inline]
    pub fn contains(&self, pointer: Value) -> bool {
        (self.nursery.start..self.stack.start).contains(&pointer.address())
    }

    /// Overwrites an object with a number, when its run is over.
    #[inline]
    pub fn forward(&mut self, object: Value, number: u32) {
        object.set_header(Header::FORWARDED);
        object::write(object.address() + WORD, Value(u64::from(number)));
    }

    #[inline]
    pub fn push(&mut self, value: Value) {
        object::write(self.stack.take(1), value);
    }

    #[inline]
    pub fn pop(&mut self) -> Value {
        debug_assert!(self.stack.used() > 0);
        self.stack.top -= WORD;
        object::read(self.stack.top)
    }

    /// Pops as many values as fit. The topmost comes last.
    #[inline]
    pub fn pop_into(&mut self, values: &mut [Value]) {
        values.iter_mut().rev().for_each(|value| *value = self.pop());
    }

    /// The bytes of values on the stack.
    #[inline]
    pub fn stack_bytes(&self) -> usize {
        self.stack.used()
    }

    /// How large values and return addresses together may grow before [`Self::grow_stack`] must be asked.
    #[inline]
    pub fn stack_allowance(&self) -> usize {
        self.stack_allowance
    }

    pub fn grow_stack(&mut self, needed: usize) -> Result<(), Limit> {
        if needed > self.stack_allowance {
            self.stack_allowance = needed + (needed / 8).min(self.limit / 64);
            self.release_idle_pages_if_short();
            if self.old_bytes() >= self.room_for_old() {
                return Err(Limit::Memory);
            }
        }
        Ok(())
    }

    /// What the limit leaves after everything but the old generation.
    pub fn room_for_old(&self) -> usize {
        let lists = 2 * self.remembered.capacity() + self.roots.pending.capacity() + self.roots.results.capacity();
        let young = self.nursery.capacity() + 2 * self.survivors.used();
        self.limit.saturating_sub(young + self.stack_allowance + lists * WORD + self.outside_bytes)
    }

    /// The bytes that the limit leaves beside all that the run holds.
    pub fn room_left(&self) -> usize {
        self.room_for_old().saturating_sub(self.old_bytes())
    }

    /// The same once the run is over, and its stack given back.
    pub fn room_for_result(&mut self) -> usize {
        if self.stack_allowance > FIRST_STACK_ALLOWANCE {
            self.region.release(self.stack.start..self.stack.end);
            self.stack_allowance = FIRST_STACK_ALLOWANCE;
        }
        self.room_left()
    }

    fn empty_nursery(&mut self, wanted_bytes: usize) {
        let bytes = wanted_bytes.clamp(*self.nursery_bytes.start(), *self.nursery_bytes.end());
        self.nursery.start = self.nursery.end - bytes / WORD * WORD;
        self.nursery.top = self.nursery.start;
    }
}

/// Native code keeps the two moving addresses in registers, and trades them with the heap around each call.
#[cfg(native_code)]
impl Heap {
    pub fn nursery_end(&self) -> usize {
        self.nursery.end
    }

    pub fn stack_range(&self) -> std::ops::Range<usize> {
        self.stack.start..self.stack.end
    }

    /// The next free addresses of the nursery and of the stack.
    pub fn tops(&self) -> (usize, usize) {
        (self.nursery.top, self.stack.top)
    }

    /// # Safety
    /// Everything below the new tops must be initialized, and they must be within their spaces.
    pub unsafe fn set_tops(&mut self, nursery: usize, stack: usize) {
        (self.nursery.top, self.stack.top) = (nursery, stack);
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn clearing_gives_back_the_pages_of_a_nursery_that_has_shrunk_again() {
        let mut heap = Heap::new(256 << 20, 1 << 20).unwrap();
        heap.collect((4 << 20) / WORD).unwrap();
        let deepest = heap.nursery.start;
        object::write(deepest, Value(7));
        heap.collect(0).unwrap();
        assert!(deepest < heap.nursery.start);
        heap.clear();
        assert_eq!(object::read(deepest).0, 0, "a page that was given back reads as zeros");
    }
}
