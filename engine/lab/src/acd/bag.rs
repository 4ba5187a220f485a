//! An AC term taken apart, with the work that is left on its operands.

use std::collections::{BTreeSet, VecDeque};
use std::ops::{Index, IndexMut};

use lrr_core::SymbolId;
use smallvec::SmallVec;

use super::context::{Key, Scope, Time};
use super::frame::Goal;
use super::head::RuleHead;
use super::heap::NodeId;
use super::rules::Rank;

pub struct Bag<'a> {
    pub function: SymbolId,
    pub is_conjunction: bool,
    pub outer: Scope,
    slots: Vec<Option<Slot>>,
    vacant: Vec<SlotId>,
    pub active: Option<Visit<'a>>,
    /// Operands that have yet to be active, those whose context has grown, and those that are not yet normal.
    pub fresh: VecDeque<SlotId>,
    pub woken: VecDeque<SlotId>,
    pub unfinished: VecDeque<SlotId>,
    /// Rules to try, each with the operand for its first head, or with none if it takes the whole term.
    pub agenda: BTreeSet<(Rank, Option<SlotId>)>,
    /// The agenda up to this rule does not wait for the fresh operands, which the rule may discard.
    pub urgent: Option<Rank>,
    /// The operands that have looked in vain for a sibling with this key.
    pub wanted: BTreeSet<(Key, SlotId)>,
    /// When each visit began in which something was looked for in the context.
    pub visits: Vec<(Time, Option<SlotId>)>,
    /// Whether it is no longer a rearrangement of the term that was taken apart.
    pub has_changed: bool,
    /// What it was last counted as.
    pub counted_bytes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct SlotId(u32);

impl SlotId {
    pub const FIRST: Self = Self(0);
}

pub struct Slot {
    pub term: NodeId,
    pub goal: Goal,
    pub epoch: Time,
    /// Where it is in the index, and what it has in `wanted`.
    pub listings: SmallVec<[Listing; 1]>,
    pub wants: SmallVec<[Key; 1]>,
    /// The index has not seen it since it was active and changed.
    pub is_new: bool,
    pub is_queued: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Listing {
    pub key: Key,
    /// Nothing that the head looks at can change in place, so whoever has tried this operand need not try again.
    pub is_final: bool,
}

/// The time in which one operand is active, or a rule is tried on the whole term.
pub struct Visit<'a> {
    pub slot: Option<SlotId>,
    pub task: Task<'a>,
    pub was_queued: bool,
    pub misses_before: u64,
}

#[derive(Clone, Copy)]
pub enum Task<'a> {
    /// The operand is normalized as far as its goal asks.
    Operand,
    /// A subterm of it is normalized as far as this head asks.
    Subterm(&'a RuleHead),
    Rule,
}

impl Bag<'_> {
    pub fn new(function: SymbolId, is_conjunction: bool, outer: Scope) -> Self {
        let (slots, vacant, fresh, woken, unfinished, agenda, wanted, visits) = Default::default();
        let (active, urgent, has_changed, counted_bytes) = Default::default();
        Self {
            function,
            is_conjunction,
            outer,
            slots,
            vacant,
            active,
            fresh,
            woken,
            unfinished,
            agenda,
            urgent,
            wanted,
            visits,
            has_changed,
            counted_bytes,
        }
    }

    /// Takes the place that was left last.
    pub fn insert(&mut self, term: NodeId, goal: Goal, epoch: Time) -> SlotId {
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(None);
            SlotId(self.slots.len() as u32 - 1)
        });
        let (listings, wants) = Default::default();
        self.slots[id.0 as usize] = Some(Slot { term, goal, epoch, listings, wants, is_new: true, is_queued: true });
        id
    }

    pub fn remove(&mut self, id: SlotId) -> Slot {
        let slot = self.slots[id.0 as usize].take().expect("an operand is removed once");
        for &key in &slot.wants {
            self.wanted.remove(&(key, id));
        }
        self.vacant.push(id);
        slot
    }

    /// The queues may name a place that has been left, or taken again.
    pub fn get(&self, id: SlotId) -> Option<&Slot> {
        self.slots[id.0 as usize].as_ref()
    }

    pub fn len(&self) -> usize {
        self.slots.len() - self.vacant.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = SlotId> {
        (0..self.slots.len() as u32).map(SlotId).filter(|&id| self.get(id).is_some())
    }

    pub fn is_active(&self, id: SlotId) -> bool {
        self.active.as_ref().is_some_and(|visit| visit.slot == Some(id))
    }

    pub fn awaits_operand(&self) -> bool {
        matches!(self.active, Some(Visit { task: Task::Operand, .. }))
    }

    /// The next operand to become active. With `completely`, also one that only lacks its normal form.
    pub fn next_operand(&mut self, completely: bool) -> Option<SlotId> {
        while let Some(id) = self.fresh.pop_front().or_else(|| self.woken.pop_front()) {
            if self.get(id).is_some_and(|slot| slot.is_queued) {
                return Some(id);
            }
        }
        while completely && self.agenda.is_empty() {
            let id = self.unfinished.pop_front()?;
            if self.get(id).is_some_and(|slot| slot.goal == Goal::Toplevel) {
                self[id].goal = Goal::Normal;
                return Some(id);
            }
        }
        None
    }

    /// Notes an operand that is not yet normal. A long run of rules leaves many stale notes.
    pub fn note_unfinished(&mut self, id: SlotId) {
        self.unfinished.push_back(id);
        if self.unfinished.len() > 2 * self.slots.len() {
            self.unfinished = self.ids().collect();
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.slots.iter().flatten().map(|slot| slot.term)
    }

    pub fn epochs(&self) -> impl Iterator<Item = Time> {
        self.slots.iter().flatten().map(|slot| slot.epoch).chain([self.outer.epoch])
    }

    pub fn bytes(&self) -> usize {
        let queued = self.fresh.capacity() + self.woken.capacity() + self.unfinished.capacity();
        let in_trees = 2 * (self.agenda.len() + self.wanted.len()) + self.visits.len();
        size_of_val(&self.slots[..]) + queued * size_of::<SlotId>() + in_trees * size_of::<(Key, SlotId)>()
    }
}

impl Index<SlotId> for Bag<'_> {
    type Output = Slot;

    fn index(&self, id: SlotId) -> &Slot {
        self.get(id).expect("the operand is there")
    }
}

impl IndexMut<SlotId> for Bag<'_> {
    fn index_mut(&mut self, id: SlotId) -> &mut Slot {
        self.slots[id.0 as usize].as_mut().expect("the operand is there")
    }
}
