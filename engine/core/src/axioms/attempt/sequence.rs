//! The steps on the arguments of a term that is associative only, which are taken from its two ends.

use std::ops::Range;

use super::{Attempt, List, Miss, Tried, UNIT, require};
use crate::axioms::pattern::{End, Slot};
use crate::axioms::{Binding, Focus, Store};

impl<S: Store> Attempt<'_, S> {
    pub(super) fn split(&mut self, pivot: Option<Slot>, before: Option<usize>, after: Option<usize>) -> Tried {
        let (length, width) = (self.lists[0].range.end, usize::from(pivot.is_some()));
        let places = match *self.focus {
            Focus::Seams(first, last) => {
                let start = after.map_or(0, |after| (first + 1).saturating_sub(width + after));
                start..before.map_or(length, |before| length.min(last + before))
            }
            _ => 0..length,
        };
        let place = self.choose_in(places)?;
        self.lists.push(List { range: place + width..length, ..self.lists[0].clone() });
        (self.lists[0].range.end, self.is_split) = (place, true);
        let term = self.entry(self.lists[0].arguments, place).0;
        pivot.map_or(Ok(()), |slot| self.bind_part(0, slot, Some(Binding { term, part_from: None }), 1))
    }

    pub(super) fn take_one(&mut self, list: usize, end: End) -> Tried<S::Node> {
        let range = &mut self.lists[list].range;
        let index = if end == End::Front { range.next() } else { range.next_back() };
        Ok(self.entry(self.lists[list].arguments, index.ok_or(Miss::Mismatch)?).0)
    }

    pub(super) fn take_known(&mut self, list: usize, known: S::Node, end: End) -> Tried {
        let wanted = self.arguments(self.lists[list].arguments.function, known);
        require(wanted.entries <= self.lists[list].range.len())?;
        for count in 0..wanted.entries {
            self.meter.tick()?;
            let index = if end == End::Front { count } else { wanted.entries - 1 - count };
            let argument = self.take_one(list, end)?;
            self.require_equal(argument, self.entry(wanted, index).0)?;
        }
        self.lists[list].places += u64::from(wanted.entries > 0);
        Ok(())
    }

    pub(super) fn take_run(&mut self, list: usize, slot: Slot, from_end: End) -> Tried {
        let Range { start, end } = self.lists[list].range;
        let length =
            self.choose(|this, from| Ok(this.size_or_unit(list, from, from.max(1) <= (end - start) as u64)))?;
        let length = if length == UNIT { 0 } else { length as usize };
        let run;
        (run, self.lists[list].range) = match from_end {
            End::Front => (start..start + length, start + length..end),
            End::Back => (end - length..end, start..end - length),
        };
        let part = self.run_of(list, run)?;
        self.bind_part(list, slot, part, 1)
    }

    pub(super) fn run_of(&mut self, list: usize, range: Range<usize>) -> Tried<Option<Binding<S::Node>>> {
        let (sequence, start) = (self.lists[list].arguments, range.start);
        Ok(match range.len() {
            0 => None,
            1 => Some(Binding { term: self.entry(sequence, start).0, part_from: None }),
            _ => {
                let run = self.store.slice(sequence.function, sequence.term, range)?;
                self.new_part(list, run, start)
            }
        })
    }
}
