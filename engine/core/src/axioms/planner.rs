//! Compiling patterns: each argument of an associative function is classed, and the classes decide the order.
//!
//! The order is that of Eker's stripper-collector matching. What is known is located, other applications are
//! stripped off by partial comparison, repeated variables are found by multiplicity, and the last variable collects
//! the rest. Each of these takes logarithmic time. A variable tries single arguments first and larger parts only
//! when that leads nowhere, which is what makes the same plan a complete matcher.

use rustc_hash::FxHashMap;

use super::Theory;
use super::pattern::{Anchor, End, KeyPart, Plan, Problem, Role, Slot, Step};
use crate::Subterm;

/// More of a pattern seldom narrows the search.
const LONGEST_KEY: usize = 64;

pub(super) struct Planner<'a> {
    problem: &'a Problem<'a>,
    plan: Plan,
    is_bound: Vec<bool>,
    within: Option<Subterm<'a>>,
    /// Patterns whose subjects are in their slots.
    ready: Vec<(Subterm<'a>, Slot)>,
    lists: Vec<List<'a>>,
}

/// The arguments of an associative pattern that have yet to take their share.
struct List<'a> {
    items: Vec<Item<'a>>,
    commutes: bool,
    /// For a list whose rest goes to the extension: the end that it is taken from.
    extends_from: Option<End>,
}

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub pattern: Subterm<'a>,
    times: u64,
}

/// The classes of arguments, in the order in which they are matched.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Known,
    /// An application whose place is fixed: by its key, or at an end of a sequence.
    Placed,
    /// An application whose key holds a known variable.
    Keyed,
    Alien,
    /// The last of its list, with a value that matters elsewhere.
    Remainder,
    /// A variable that stands several times in its list, the most frequent first.
    Repeated(std::cmp::Reverse<u64>),
    Variable,
    Spare,
}

impl<'a> Planner<'a> {
    pub fn plan(problem: &'a Problem<'a>, anchor: Option<Anchor<'a>>) -> Plan {
        let variables = problem.roles.len();
        let mut planner = Self {
            problem,
            plan: Plan { steps: Vec::new(), slots: variables + problem.patterns.len() },
            is_bound: problem.roles.iter().map(|&role| role == Role::Given).collect(),
            within: None,
            ready: problem.patterns.iter().copied().zip(variables..).collect(),
            lists: Vec::new(),
        };
        if problem.extension {
            let (top, slot) = planner.ready.remove(0);
            planner.open(top, slot);
            planner.extend(top, anchor);
        }
        loop {
            while let Some((pattern, slot)) = planner.ready.pop() {
                planner.descend(pattern, slot);
            }
            let Some((class, list, index)) = planner.best_item() else { break };
            planner.take(class, list, index);
        }
        planner.plan
    }

    /// A spare variable takes whatever an extension beside it would.
    fn extend(&mut self, top: Subterm<'a>, anchor: Option<Anchor<'a>>) {
        if !self.lists[0].commutes {
            return self.split();
        }
        let has_spare = top.arguments().any(|argument| self.problem.is_spare(argument));
        self.lists[0].extends_from = (!has_spare).then_some(End::Front);
        match anchor {
            Some(Anchor::Exactly(pattern)) => {
                let index = self.lists[0].items.iter().position(|item| item.pattern == pattern).expect("it is an item");
                let (times, slot) = (self.lists[0].items.remove(index).times, self.slot_for(pattern));
                self.plan.steps.extend([
                    Step::Anchor { slot, head: pattern.variable().is_none().then(|| pattern.head().clone()) },
                    Step::Locate { list: 0, slot, times },
                ]);
                self.close_if_done(0);
            }
            Some(Anchor::Within(variable)) => self.within = Some(variable),
            None => {}
        }
    }

    /// A sequence is matched outwards from its first argument that takes exactly one.
    fn split(&mut self) {
        let (problem, mut before) = (self.problem, std::mem::take(&mut self.lists[0].items));
        let is_spare = |item: Option<&Item<'_>>| item.is_some_and(|item| problem.is_spare(item.pattern));
        let reach = |items: &[Item<'_>]| {
            items
                .iter()
                .all(|item| problem.is_single(item.pattern) || problem.is_spare(item.pattern))
                .then_some(items.len())
        };
        let half =
            |items, is_closed: bool, end| List { items, commutes: false, extends_from: (!is_closed).then_some(end) };
        let (starts_spare, ends_spare) = (is_spare(before.first()), is_spare(before.last()));
        let index = before.iter().position(|item| problem.is_single(item.pattern));
        if index.is_none() && starts_spare {
            self.lists[0] = half(before, ends_spare, End::Front);
            return;
        }
        let after = before.split_off(index.map_or(0, |index| index + 1));
        let pivot = before.pop().map(|item| self.slot_for(item.pattern));
        self.plan.steps.push(Step::Split { pivot, before: reach(&before), after: reach(&after) });
        self.lists = vec![half(before, starts_spare, End::Back), half(after, ends_spare, End::Front)];
    }

    fn descend(&mut self, pattern: Subterm<'a>, slot: Slot) {
        let theory = self.problem.theory(pattern);
        if let Some(variable) = pattern.variable().map(|variable| variable.index()) {
            let was_bound = std::mem::replace(&mut self.is_bound[variable], true);
            self.plan.steps.push(if was_bound {
                Step::Equal(variable, slot)
            } else {
                Step::Copy { from: slot, to: variable }
            });
        } else if theory.is_associative() {
            self.open(pattern, slot);
        } else {
            let (first, arity, commutes) = (self.plan.slots, pattern.arity(), theory.is_commutative());
            self.plan.slots += arity;
            self.plan.steps.push(Step::Decompose { slot, head: pattern.head().clone(), arity, first, commutes });
            self.ready.extend(pattern.arguments().zip(first..));
        }
    }

    fn open(&mut self, pattern: Subterm<'a>, slot: Slot) {
        self.plan.steps.push(Step::Open { slot, function: pattern.symbol().expect("it is associative") });
        let commutes = self.problem.theory(pattern).is_commutative();
        let items = if commutes {
            grouped(pattern)
        } else {
            pattern.arguments().map(|pattern| Item { pattern, times: 1 }).collect()
        };
        self.lists.push(List { items, commutes, extends_from: None });
    }

    fn best_item(&self) -> Option<(Class, usize, usize)> {
        let mut best = None;
        for (number, list) in self.lists.iter().enumerate() {
            let last = list.items.len().saturating_sub(1);
            // A sequence is taken from its ends, and a run of unknown length only from the front.
            let stride = if list.commutes { 1 } else { last.max(1) };
            for index in (0..list.items.len()).rev().step_by(stride) {
                let class = self.class(list, list.items[index]);
                let is_open = match list.extends_from {
                    Some(end) => index == if end == End::Front { 0 } else { last },
                    None => index == 0 || class <= Class::Placed,
                };
                if !list.commutes && !is_open {
                    continue;
                }
                if class <= Class::Placed {
                    return Some((class, number, index));
                }
                best =
                    Some(best.map_or((class, number, index), |best: (Class, _, _)| best.min((class, number, index))));
            }
        }
        best
    }

    fn class(&self, list: &List<'_>, Item { pattern, times }: Item<'_>) -> Class {
        let is_last = list.items.len() == 1 && list.extends_from.is_none();
        if pattern.variable().is_some_and(|variable| self.is_bound[variable.index()]) {
            Class::Known
        } else if self.problem.is_single(pattern) {
            let key = self.key(pattern);
            match key.last() {
                _ if !list.commutes => Class::Placed,
                Some(KeyPart::Apply(..) | KeyPart::Known(_)) if key.len() == pattern.size() => Class::Placed,
                _ if key.iter().skip(1).any(|part| !matches!(part, KeyPart::Apply(_, 1..))) => Class::Keyed,
                _ => Class::Alien,
            }
        } else if self.problem.is_spare(pattern) && (list.commutes || is_last) {
            Class::Spare
        } else if is_last {
            Class::Remainder
        } else if times > 1 {
            Class::Repeated(std::cmp::Reverse(times))
        } else {
            Class::Variable
        }
    }

    fn take(&mut self, class: Class, list: usize, index: usize) {
        let Item { pattern, times } = self.lists[list].items.remove(index);
        let key = self.key(pattern);
        let slot = self.slot_for(pattern);
        let List { items, commutes, extends_from } = &self.lists[list];
        let end = extends_from.unwrap_or(if index == 0 { End::Front } else { End::Back });
        self.plan.steps.push(match (class, commutes) {
            (Class::Known, true) => Step::Locate { list, slot, times },
            (Class::Known, false) => Step::TakeKnown { list, slot, end },
            (Class::Placed | Class::Keyed | Class::Alien, true) => Step::Strip { list, slot, times, key },
            (Class::Placed, false) => Step::TakeOne { list, slot, end },
            _ if items.is_empty() && extends_from.is_none() => {
                return self.plan.steps.push(Step::Collect { list, slot, times });
            }
            (_, true) => Step::Distribute { list, slot, times, once: class == Class::Spare },
            (_, false) => Step::TakeRun { list, slot, end },
        });
        self.close_if_done(list);
    }

    fn close_if_done(&mut self, list: usize) {
        let List { items, extends_from, .. } = &self.lists[list];
        self.plan.steps.extend((items.is_empty() && extends_from.is_none()).then_some(Step::Close { list }));
    }

    /// The slot that the next step fills, or reads, for this pattern.
    fn slot_for(&mut self, pattern: Subterm<'a>) -> Slot {
        if let Some(variable) = pattern.variable() {
            self.is_bound[variable.index()] = true;
            return variable.index();
        }
        self.ready.push((pattern, self.plan.slots));
        self.plan.slots += 1;
        self.plan.slots - 1
    }

    fn key(&self, pattern: Subterm<'_>) -> Vec<KeyPart> {
        let mut key = Vec::new();
        for part in pattern.subterms().take(LONGEST_KEY) {
            match (part.variable(), self.problem.theory(part)) {
                (Some(variable), _) if self.is_bound[variable.index()] => key.push(KeyPart::Known(variable.index())),
                (None, Theory::Free) => key.push(KeyPart::Apply(part.head().clone(), part.arity())),
                _ => {
                    let head = if Some(part) == self.within { self.problem.patterns[0] } else { part };
                    let is_fixed = Some(part) == self.within || self.problem.is_single(part);
                    key.extend(head.symbol().filter(|_| is_fixed).map(KeyPart::HeadOnly));
                    break;
                }
            }
        }
        key
    }
}

/// The arguments of an AC pattern, equal ones together.
pub(super) fn grouped(pattern: Subterm<'_>) -> Vec<Item<'_>> {
    let (mut items, mut indices) = (Vec::<Item<'_>>::new(), FxHashMap::default());
    for pattern in pattern.arguments() {
        let index = *indices.entry(pattern).or_insert_with(|| {
            items.push(Item { pattern, times: 0 });
            items.len() - 1
        });
        items[index].times += 1;
    }
    items
}
