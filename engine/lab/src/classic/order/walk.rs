//! The strategies that traverse the term, from the top and from the left: original, leftmost-outermost and hybrid.
//! They differ in where they go after a step.
//!
//! A place is tried on the way down, and again once its arguments are normal, which marks it don't-reduce.

use rustc_hash::FxHashSet;

use super::{Aim, Next, Order, Place};
use crate::classic::Strategy;
use crate::classic::run::{Run, Verdict};
use crate::classic::terms::{Code, Id, Terms};

pub struct Walk {
    strategy: Strategy,
    root: Id,
    path: Vec<Frame>,
    /// Original: the length of the path to the last instance. Leaving that leads back to the root.
    floor: usize,
    /// Hybrid: the last place is an instance, and the way up is yet to be taken.
    owes_backtrack: bool,
    /// Smaran: the last place was merged, and its parent is being looked up.
    is_cascading: bool,
    /// Only in Smaran, and seldom.
    blocked: Option<Box<Blocked>>,
    changes_before_pass: u64,
}

struct Frame {
    id: Id,
    /// The arguments before this one are normal or blocked.
    next: u32,
}

/// Classes that this pass cannot normalize: one that holds itself or has no unreduced signature, and those that wait
/// for it. A step elsewhere may yet erase them.
struct Blocked {
    first: Id,
    all: FxHashSet<Id>,
}

impl Walk {
    pub fn new<S: Terms>(strategy: Strategy, run: &Run<'_, '_, S>, root: Id) -> Self {
        let (path, changes_before_pass) = (vec![Frame { id: root, next: 0 }], run.changes());
        Self {
            strategy,
            root,
            path,
            floor: 0,
            owes_backtrack: false,
            is_cascading: false,
            blocked: None,
            changes_before_pass,
        }
    }

    /// Goes up by at most the height of the left sides, to the outermost place that a step down here may have made
    /// reducible. Returns whether there is one.
    #[inline]
    fn backtrack<S: Terms>(&mut self, run: &Run<'_, '_, S>) -> bool {
        let top = self.path.len() - 1;
        let reaches = |&levels: &usize| {
            let id = if S::REMEMBERS { run.terms.find(self.path[top - levels].id) } else { self.path[top - levels].id };
            !(S::REMEMBERS && run.terms.is_normal(id)) && run.rules.function(run.terms.code(id)).height >= levels
        };
        let levels = (1..run.rules.height.min(top) + 1).rev().find(reaches);
        self.path.truncate(top + 1 - levels.unwrap_or(0));
        levels.is_some()
    }

    /// The parent of the last place, if a merge may cascade to it. A built-in is rather evaluated.
    #[inline]
    fn note_merges<S: Terms>(&mut self, run: &Run<'_, '_, S>, last: Verdict<'_>) -> Option<Id> {
        match (last, std::mem::take(&mut self.is_cascading)) {
            (Verdict::Undecided(class), _) => {
                self.block(class);
                self.block(self.path.last()?.id);
                return None;
            }
            (Verdict::Begun | Verdict::Failed, _) => return None,
            (_, true) => {
                self.path.pop();
                self.floor = self.floor.min(self.path.len());
            }
            (_, false) => {}
        }
        let [.., parent, top] = &self.path[..] else { return None };
        let (terms, parent) = (&run.terms, run.terms.find(parent.id));
        self.is_cascading = terms.code(top.id) == Code::FORWARD
            && !terms.is_normal(parent)
            && terms.code(parent) != Code::EXHAUSTED
            && run.rules.function(terms.code(parent)).builtin.is_none();
        self.is_cascading.then_some(parent)
    }

    /// Leaves the last place. Returns whether that led back to the root, to be tried again.
    #[inline]
    fn leave(&mut self) -> bool {
        self.path.pop();
        let restarts = self.path.len() < self.floor && !self.path.is_empty();
        if restarts {
            self.path.truncate(1);
            self.floor = 0;
        }
        restarts
    }

    fn is_blocked(&self, id: Id) -> bool {
        self.blocked.as_ref().is_some_and(|blocked| blocked.all.contains(&id))
    }

    fn block(&mut self, id: Id) {
        self.blocked.get_or_insert_with(|| Box::new(Blocked { first: id, all: FxHashSet::default() })).all.insert(id);
    }

    /// Brent's test: a descent without end comes back to the place at some depth that is a power of two.
    fn goes_round(&self, id: Id) -> bool {
        self.path[(1 << self.path.len().ilog2()) - 1].id == id
    }

    #[inline]
    fn first_open<S: Terms>(&self, terms: &S, id: Id, from: usize) -> Option<(usize, Id)> {
        let mut arguments = (from..).zip(terms.arguments(id).get(from..)?.iter().map(|&argument| terms.find(argument)));
        arguments.find(|&(_, argument)| !(terms.is_normal(argument) || S::REMEMBERS && self.is_blocked(argument)))
    }

    /// At the end of a pass. `None` starts another.
    #[cold]
    fn conclude<S: Terms>(&mut self, run: &Run<'_, '_, S>) -> Option<Next> {
        match &self.blocked {
            _ if run.terms.is_normal(run.terms.find(self.root)) => return Some(Next::Done(None)),
            Some(blocked) if run.changes() == self.changes_before_pass => return Some(Next::Done(Some(blocked.first))),
            _ => *self = Self::new(self.strategy, run, self.root),
        }
        None
    }
}

impl Order for Walk {
    fn begin<S: Terms>(strategy: Strategy, run: &mut Run<'_, '_, S>, root: Id) -> Self {
        Self::new(strategy, run, root)
    }

    #[inline(always)]
    fn next<'a, S: Terms>(&mut self, run: &mut Run<'a, '_, S>, last: Verdict<'a>) -> Next {
        let mut has_changed = matches!(last, Verdict::Rewritten(_) | Verdict::Simplified);
        if let (Strategy::Original, Verdict::Rewritten(_)) = (self.strategy, last) {
            self.floor = self.path.len();
        }
        if S::REMEMBERS {
            has_changed |= self.is_cascading;
            if let Some(id) = self.note_merges(run, last) {
                return Next::Try(Place { id, aim: Aim::Cascade });
            }
        }
        if has_changed && let Some(top) = self.path.last_mut() {
            top.next = 0;
            match self.strategy {
                Strategy::Outermost => drop(self.backtrack(run)),
                Strategy::Hybrid => self.owes_backtrack = true,
                _ => {}
            }
        }
        let mut is_untried = has_changed || matches!(last, Verdict::Begun);
        let terms = &run.terms;
        loop {
            let Some(top) = self.path.last_mut() else {
                match self.conclude(run) {
                    Some(end) => return end,
                    None => is_untried = true,
                }
                continue;
            };
            top.id = terms.find(top.id);
            let (id, next, is_normal) = (top.id, top.next as usize, terms.is_normal(top.id));
            if is_untried && !is_normal && run.rules.function(terms.code(id)).is_active {
                return Next::at(id);
            }
            if std::mem::take(&mut self.owes_backtrack) && self.backtrack(run) {
                is_untried = true;
                continue;
            }
            if is_normal {
                is_untried = self.leave();
                continue;
            }
            // A class on the path may have been merged with one below it, and have other arguments now.
            let open =
                self.first_open(terms, id, next).or_else(|| S::REMEMBERS.then(|| self.first_open(terms, id, 0))?);
            match open {
                Some((_, argument)) if S::REMEMBERS && self.goes_round(argument) => {
                    self.block(argument);
                    is_untried = false;
                }
                Some((index, argument)) => {
                    let top = self.path.len() - 1;
                    self.path[top].next = index as u32;
                    self.path.push(Frame { id: argument, next: 0 });
                    run.until_check -= 1;
                    is_untried = true;
                }
                None if S::REMEMBERS
                    && (terms.code(id) == Code::EXHAUSTED
                        || self.is_blocked(id)
                        || !terms.has_normal_arguments(id)) =>
                {
                    self.block(id);
                    is_untried = self.leave();
                }
                None => return Next::at(id),
            }
        }
    }

    fn bytes(&self) -> usize {
        self.path.capacity() * size_of::<Frame>()
    }
}
