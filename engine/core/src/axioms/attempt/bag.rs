//! The steps on the arguments of an AC term. Nothing is removed from it before the rest is wanted.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Attempt, Miss, Tried, UNIT, has_head, require};
use crate::axioms::pattern::{KeyPart, Slot};
use crate::axioms::{Binding, Entry, Store};
use crate::{Head, Limit, Meter, compare_heads};

impl<S: Store> Attempt<'_, S> {
    pub(super) fn locate(&mut self, list: usize, known: S::Node, times: u64) -> Tried {
        let bag = self.lists[list].arguments;
        let wanted = self.arguments(bag.function, known);
        for index in 0..wanted.entries {
            let (argument, count) = self.entry(wanted, index);
            let (store, meter) = (&*self.store, &mut *self.meter);
            let below = |other| Ok(store.compare(other, argument, meter)?.is_lt());
            let place = if bag.is_flat { store.partition_point(bag.term, below)? } else { 0 };
            require(place < bag.entries && self.available(list, place) >= count.saturating_mul(times))?;
            self.require_equal(self.entry(bag, place).0, argument)?;
            self.take(list, place, count * times);
        }
        self.lists[list].places += if wanted.entries > 0 { times } else { 0 };
        Ok(())
    }

    pub(super) fn strip(&mut self, list: usize, slot: Slot, times: u64, key: &[KeyPart]) -> Tried {
        let bag = self.lists[list].arguments;
        let index = self.choose(|this, from| {
            let start = if from == 0 && bag.is_flat { this.first_not_below(bag.term, key)? } else { from as usize };
            let Some(index) = this.next_available(list, start, times) else { return Ok(None) };
            let order =
                compare_with_key(&*this.store, &this.slots, this.entry(bag, index).0, &mut key.iter(), this.meter)?;
            Ok(order.is_eq().then_some(index as u64))
        })?;
        let term = self.take(list, index as usize, times);
        self.bind_part(list, slot, Some(Binding { term, part_from: None }), times)
    }

    fn first_not_below(&mut self, bag: S::Node, key: &[KeyPart]) -> Result<usize, Limit> {
        let (store, slots, meter) = (&*self.store, &self.slots[..], &mut *self.meter);
        let is_below =
            |argument, meter: &mut Meter| Ok(compare_with_key(store, slots, argument, &mut key.iter(), meter)?.is_lt());
        // A look-up by the first argument, as in a map, reads its key once and not at each level of the tree.
        let [KeyPart::Apply(Head::Symbol(symbol), arity), KeyPart::Known(slot)] = *key else {
            return store.partition_point(bag, |argument| is_below(argument, meter));
        };
        let known = slots[slot].expect("it is known").term;
        store.partition_point(bag, |argument| {
            if store.has_symbol(argument, symbol)
                && let mut arguments = store.arguments_of(argument)
                && arguments.len() == arity
                && let Some(first) = arguments.next()
            {
                return Ok(store.compare(first, known, meter)?.is_lt());
            }
            is_below(argument, meter)
        })
    }

    /// Chooses a size, the smallest first, and then so many arguments in ascending order.
    pub(super) fn distribute(&mut self, list: usize, slot: Slot, times: u64, once: bool) -> Tried {
        let size = self.choose(|this, from| {
            let fits = from < UNIT && this.can_give(list, from.max(1), times);
            Ok(this.size_or_unit(list, from, fits).filter(|_| !once || from == 0))
        })?;
        let (mut part, mut previous) = (SmallVec::<[Entry<S::Node>; 4]>::new(), 0);
        for _ in 0..if size == UNIT { 0 } else { size } {
            self.meter.tick()?;
            let index = self.choose(|this, from| {
                let next = this.next_available(list, previous.max(from as usize), times);
                Ok(next.filter(|_| !once || from == 0).map(|index| index as u64))
            })? as usize;
            let argument = self.take(list, index, times);
            match part.last_mut() {
                Some(last) if index == previous => last.1 += 1,
                _ => part.push((argument, 1)),
            }
            previous = index;
        }
        let part = self.part_of_bag(list, &part)?;
        self.bind_part(list, slot, part, times)
    }

    pub(super) fn rest_of_bag(&mut self, list: usize, times: u64) -> Tried<Option<Binding<S::Node>>> {
        let (bag, left) = (self.lists[list].arguments, std::mem::take(&mut self.lists[list].left));
        if times == 1 && left >= 2 {
            let rest = self.store.without(bag.function, bag.term, &self.lists[list].taken)?;
            return Ok(self.new_part(list, rest, 0));
        }
        require(left % times == 0)?;
        let (mut part, mut start) = (Vec::new(), 0);
        while let Some(index) = self.next_available(list, start, 1).filter(|_| left > 0) {
            self.meter.tick()?;
            let count = self.available(list, index);
            require(count.is_multiple_of(times))?;
            part.push((self.entry(bag, index).0, count / times));
            start = index + 1;
        }
        self.part_of_bag(list, &part)
    }

    fn part_of_bag(&mut self, list: usize, entries: &[Entry<S::Node>]) -> Result<Option<Binding<S::Node>>, Miss> {
        Ok(match *entries {
            [] => None,
            [(term, 1)] => Some(Binding { term, part_from: None }),
            _ => {
                let part = self.store.assemble(self.lists[list].arguments.function, entries)?;
                self.new_part(list, part, 0)
            }
        })
    }

    /// Whether the bag holds a part of this size so many times over.
    fn can_give(&self, list: usize, size: u64, times: u64) -> bool {
        if times == 1 {
            return size <= self.lists[list].left;
        }
        let next = |start| self.next_available(list, start, times);
        let mut found = 0;
        std::iter::successors(next(0), |index| next(index + 1)).any(|index| {
            found += self.available(list, index) / times;
            found >= size
        })
    }

    fn next_available(&self, list: usize, mut start: usize, times: u64) -> Option<usize> {
        let bag = self.lists[list].arguments;
        loop {
            let index =
                if bag.is_flat && times > 1 { self.store.next_repeated(bag.term, start, times)? } else { start };
            if index >= bag.entries {
                return None;
            }
            // In a tree, looking at an entry costs a descent.
            let is_untouched = self.lists[list].taken.is_empty() && (bag.is_flat || times == 1);
            if is_untouched || self.available(list, index) >= times {
                return Some(index);
            }
            start = index + 1;
        }
    }

    fn available(&self, list: usize, index: usize) -> u64 {
        let list = &self.lists[list];
        let gone = list.taken.binary_search_by_key(&index, |taken| taken.0).map_or(0, |place| list.taken[place].1);
        self.entry(list.arguments, index).1 - gone
    }

    fn take(&mut self, list: usize, index: usize, count: u64) -> S::Node {
        let (argument, list) = (self.entry(self.lists[list].arguments, index).0, &mut self.lists[list]);
        match list.taken.binary_search_by_key(&index, |taken| taken.0) {
            Ok(place) => list.taken[place].1 += count,
            Err(place) => list.taken.insert(place, (index, count)),
        }
        list.left -= count;
        argument
    }
}

/// Partial comparison: `Equal` if the subject may be an instance, and else its side of all instances.
#[inline(always)]
fn compare_with_key<S: Store>(
    store: &S,
    slots: &[Option<Binding<S::Node>>],
    subject: S::Node,
    key: &mut std::slice::Iter<'_, KeyPart>,
    meter: &mut Meter,
) -> Result<Ordering, Limit> {
    match key.next() {
        None => Ok(Ordering::Equal),
        Some(KeyPart::Known(slot)) => store.compare(subject, slots[*slot].expect("it is known").term, meter),
        Some(KeyPart::HeadOnly(symbol)) => Ok(compare_head(store, subject, &Head::Symbol(*symbol))),
        Some(KeyPart::Apply(head, arity)) => match compare_head(store, subject, head) {
            Ordering::Equal => compare_arguments(store, slots, (subject, *arity), key, meter),
            order => Ok(order),
        },
    }
}

/// It recurses over the key, which is short.
fn compare_arguments<S: Store>(
    store: &S,
    slots: &[Option<Binding<S::Node>>],
    (subject, arity): (S::Node, usize),
    key: &mut std::slice::Iter<'_, KeyPart>,
    meter: &mut Meter,
) -> Result<Ordering, Limit> {
    let mut arguments = store.arguments_of(subject);
    let mut order = arguments.len().cmp(&arity);
    while order.is_eq()
        && key.len() > 0
        && let Some(argument) = arguments.next()
    {
        order = compare_with_key(store, slots, argument, key, meter)?;
    }
    Ok(order)
}

#[inline]
fn compare_head<S: Store>(store: &S, subject: S::Node, head: &Head) -> Ordering {
    if has_head(store, subject, head) {
        Ordering::Equal
    } else {
        compare_heads(store.signature(), &store.head_of(subject), head)
    }
}
