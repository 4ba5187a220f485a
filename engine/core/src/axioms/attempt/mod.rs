//! One run of a plan, along one list of choices.

mod bag;
mod sequence;

use std::ops::Range;

use smallvec::SmallVec;

use super::pattern::{Plan, Slot, Step};
use super::{Binding, Entry, Focus, Match, Pattern, Store};
use crate::{Head, Limit, Meter, SymbolId};

pub struct Attempt<'a, S: Store> {
    store: &'a mut S,
    focus: &'a Focus<S::Node>,
    choices: &'a mut SmallVec<[u64; 8]>,
    choices_made: usize,
    meter: &'a mut Meter,
    slots: SmallVec<[Option<Binding<S::Node>>; 10]>,
    lists: SmallVec<[List<S::Node>; 2]>,
    /// Whether the first list has been split, so that the second is its other half.
    is_split: bool,
    /// Whether the first list is matched with extension.
    extends: bool,
}

pub enum Miss {
    Mismatch,
    Limit(Limit),
}

impl From<Limit> for Miss {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

type Tried<T = ()> = Result<T, Miss>;

/// A term as arguments of an associative function: its unit has none, and a term with another head is one.
#[derive(Clone, Copy)]
struct Arguments<N> {
    function: SymbolId,
    term: N,
    is_flat: bool,
    entries: usize,
}

#[derive(Clone)]
struct List<N> {
    arguments: Arguments<N>,
    /// As in [`Binding`]: where the term starts in a subject that may be reducible.
    part_from: Option<usize>,
    /// Of a bag: how many of each entry are gone, by ascending index.
    taken: SmallVec<[(usize, u64); 4]>,
    /// Of a bag: how many arguments are left.
    left: u64,
    /// Of a sequence: the entries that are left.
    range: Range<usize>,
    /// How many arguments of the pattern have matched something other than the unit.
    places: u64,
}

/// The choice of the unit for a variable, which comes after every size.
const UNIT: u64 = u64::MAX >> 8;

impl<'a, S: Store> Attempt<'a, S> {
    pub fn new(
        store: &'a mut S,
        focus: &'a Focus<S::Node>,
        choices: &'a mut SmallVec<[u64; 8]>,
        meter: &'a mut Meter,
    ) -> Self {
        let (slots, lists) = (SmallVec::new(), SmallVec::new());
        Self { store, focus, choices, choices_made: 0, meter, slots, lists, is_split: false, extends: false }
    }

    pub fn run(&mut self, pattern: &Pattern, inputs: &[S::Node]) -> Tried<Match<S::Node>> {
        let plan = self.choose_plan(pattern, inputs[pattern.given.len()])?;
        self.extends = pattern.extension;
        self.slots.resize(plan.slots, None);
        for (slot, &input) in pattern.given.iter().copied().chain(pattern.variables..).zip(inputs) {
            self.set(slot, input);
        }
        plan.steps.iter().try_for_each(|step| self.step(step))?;
        let mut extension = [None; 2];
        if self.extends {
            // With units, a left side could match one argument, or none, and so rewrite every term for ever.
            let last = usize::from(self.is_split);
            require(self.lists[..=last].iter().map(|list| list.places).sum::<u64>() >= 2)?;
            extension = [if self.is_split { self.rest(0, 1)? } else { None }, self.rest(last, 1)?];
        }
        self.slots.truncate(pattern.variables);
        Ok(Match { bindings: std::mem::take(&mut self.slots), extension })
    }

    /// Anchoring needs more old arguments than the pattern can take, so that a spare variable finds one too.
    fn choose_plan<'p>(&mut self, pattern: &'p Pattern, subject: S::Node) -> Tried<&'p Plan> {
        let (Focus::Fresh(_, fresh), Some(Step::Open { function, .. })) = (self.focus, pattern.general.steps.first())
        else {
            return Ok(&pattern.general);
        };
        if pattern.anchored.is_empty() || self.arguments(*function, subject).entries <= fresh.len() + pattern.places {
            return Ok(&pattern.general);
        }
        Ok(&pattern.anchored[self.choose_in(0..pattern.anchored.len())?])
    }

    fn step(&mut self, step: &Step) -> Tried {
        match *step {
            Step::Decompose { slot, ref head, arity, first, commutes } => {
                let subject = self.get(slot);
                require(has_head(self.store, subject, head) && self.store.arguments_of(subject).len() == arity)?;
                for (slot, term) in (first..).zip(self.store.arguments_of(subject)) {
                    self.slots[slot] = Some(Binding { term, part_from: None });
                }
                if commutes && self.choose_in(0..2)? == 1 {
                    self.slots.swap(first, first + 1);
                }
            }
            Step::Copy { from, to } => self.slots[to] = self.slots[from],
            Step::Equal(a, b) => self.require_equal(self.get(a), self.get(b))?,
            Step::Open { slot, function } => {
                let arguments = self.arguments(function, self.get(slot));
                // Nothing else can match, and the subject may not have been reduced below its head.
                require(arguments.is_flat || self.store.signature()[function].unit.is_some())?;
                let is_subject = self.extends && self.lists.is_empty();
                let part_from =
                    if is_subject { Some(0) } else { self.slots[slot].and_then(|subject| subject.part_from) };
                let left =
                    if arguments.is_flat { self.store.arguments_of(arguments.term).len() } else { arguments.entries };
                let (taken, range) = (SmallVec::new(), 0..arguments.entries);
                self.lists.push(List { arguments, part_from, taken, left: left as u64, range, places: 0 });
            }
            Step::Anchor { slot, ref head } => {
                let Focus::Fresh(flat, fresh) = self.focus else { unreachable!("only then is a plan anchored") };
                let index = self.choose(|this, from| {
                    let fits = |&index: &usize| {
                        head.as_ref().is_none_or(|head| has_head(this.store, this.store.entry(*flat, index).0, head))
                    };
                    Ok((fresh.start.max(from as usize)..fresh.end).find(fits).map(|index| index as u64))
                })?;
                self.set(slot, self.store.entry(*flat, index as usize).0);
            }
            Step::Locate { list, slot, times } => self.locate(list, self.get(slot), times)?,
            Step::Strip { list, slot, times, ref key } => self.strip(list, slot, times, key)?,
            Step::Distribute { list, slot, times, once } => self.distribute(list, slot, times, once)?,
            Step::Collect { list, slot, times } => {
                let rest = self.rest(list, times)?;
                self.bind_part(list, slot, rest, times)?;
            }
            Step::Split { pivot, before, after } => self.split(pivot, before, after)?,
            Step::TakeOne { list, slot, end } => {
                let argument = self.take_one(list, end)?;
                self.bind_part(list, slot, Some(Binding { term: argument, part_from: None }), 1)?;
            }
            Step::TakeKnown { list, slot, end } => self.take_known(list, self.get(slot), end)?,
            Step::TakeRun { list, slot, end } => self.take_run(list, slot, end)?,
            Step::Close { list } => require(self.lists[list].left == 0 || self.lists[list].range.is_empty())?,
        }
        Ok(())
    }

    /// Takes all that is left of a list, which must be the result so many times over.
    fn rest(&mut self, list: usize, times: u64) -> Tried<Option<Binding<S::Node>>> {
        if self.store.signature()[self.lists[list].arguments.function].theory.is_commutative() {
            return self.rest_of_bag(list, times);
        }
        let range = std::mem::take(&mut self.lists[list].range);
        self.run_of(list, range)
    }

    /// Gives a slot its part of a list. No part is the unit.
    fn bind_part(&mut self, list: usize, slot: Slot, part: Option<Binding<S::Node>>, times: u64) -> Tried {
        let Some(part) = part else {
            let unit = self.unit_of(list).ok_or(Miss::Mismatch)?;
            let unit = self.store.constant(unit);
            self.set(slot, unit);
            return Ok(());
        };
        let list = &mut self.lists[list];
        list.places += times;
        self.slots[slot] =
            Some(if list.arguments.is_flat { part } else { Binding { part_from: list.part_from, ..part } });
        Ok(())
    }

    fn new_part(&self, list: usize, term: S::Node, start: usize) -> Option<Binding<S::Node>> {
        Some(Binding { term, part_from: self.lists[list].part_from.map(|offset| offset + start) })
    }

    /// Makes the next choice: as before while the earlier ones are repeated, and else the first that `next` offers
    /// from a given number on.
    fn choose(&mut self, next: impl FnOnce(&mut Self, u64) -> Result<Option<u64>, Limit>) -> Tried<u64> {
        let depth = self.choices_made;
        self.choices_made += 1;
        if depth + 1 < self.choices.len() {
            return Ok(self.choices[depth]);
        }
        let from = if depth < self.choices.len() { self.choices.remove(depth) } else { 0 };
        let choice = next(self, from)?.ok_or(Miss::Mismatch)?;
        self.choices.push(choice);
        Ok(choice)
    }

    fn choose_in(&mut self, range: Range<usize>) -> Tried<usize> {
        let next = |_: &mut Self, from: u64| Ok(Some(from.max(range.start as u64)).filter(|&n| n < range.end as u64));
        self.choose(next).map(|choice| choice as usize)
    }

    /// The size from `from` on for a variable's part, if `fits`, and else the unit.
    fn size_or_unit(&self, list: usize, from: u64, fits: bool) -> Option<u64> {
        if fits { Some(from.max(1)) } else { self.unit_of(list).filter(|_| from <= UNIT).map(|_| UNIT) }
    }

    fn unit_of(&self, list: usize) -> Option<SymbolId> {
        self.store.signature()[self.lists[list].arguments.function].unit
    }

    #[inline]
    fn arguments(&self, function: SymbolId, term: S::Node) -> Arguments<S::Node> {
        let is_flat = self.store.has_symbol(term, function);
        let is_unit = || self.store.signature()[function].unit.is_some_and(|unit| self.store.has_symbol(term, unit));
        let entries = if is_flat { self.store.entry_count(term) } else { usize::from(!is_unit()) };
        Arguments { function, term, is_flat, entries }
    }

    fn entry(&self, arguments: Arguments<S::Node>, index: usize) -> Entry<S::Node> {
        if arguments.is_flat { self.store.entry(arguments.term, index) } else { (arguments.term, 1) }
    }

    fn require_equal(&mut self, a: S::Node, b: S::Node) -> Tried {
        require(a == b || self.store.compare(a, b, self.meter)?.is_eq())
    }

    fn get(&self, slot: Slot) -> S::Node {
        self.slots[slot].expect("a plan fills a slot before it reads it").term
    }

    fn set(&mut self, slot: Slot, term: S::Node) {
        self.slots[slot] = Some(Binding { term, part_from: None });
    }
}

#[inline]
fn has_head<S: Store>(store: &S, term: S::Node, head: &Head) -> bool {
    match head {
        Head::Symbol(symbol) => store.has_symbol(term, *symbol),
        _ => store.head_of(term) == *head,
    }
}

fn require(condition: bool) -> Tried {
    if condition { Ok(()) } else { Err(Miss::Mismatch) }
}
