//! The ALU-list: after a step, the points of its instance are tried with their candidates alone. When none is left,
//! the V-list or the DS-list finds the next match.

use super::{Aim, DsList, Next, Order, Place, Pruning, Walk};
use crate::classic::Strategy;
use crate::classic::rules::Rule;
use crate::classic::run::{Run, Verdict};
use crate::classic::terms::{Code, Id, Mark, Terms};

pub struct AluList {
    /// A stack, for a depth-first order.
    tuples: Vec<Tuple>,
    pruning: Pruning,
    /// The tuple whose verdict is awaited.
    tried: Option<Tuple>,
    fallback: Fallback,
}

/// The paper's (i, c, s, same, lvl).
#[derive(Clone, Copy)]
struct Tuple {
    step: u64,
    candidate: u32,
    subject: Mark,
    same: u32,
    level: u32,
}

enum Fallback {
    Variables(VList),
    Ds(Box<DsList>),
}

/// The instances of variables, which the preprocessor knows nothing of. The last resort is the root.
struct VList {
    root: Id,
    instances: Vec<Mark>,
    pruning: Pruning,
    /// With whether it is the walk from the root.
    walk: Option<(Walk, bool)>,
}

impl AluList {
    /// Same-point elimination, and descendant elimination.
    fn eliminate(&mut self, matched: Tuple) {
        let is_moot =
            |next: &mut Tuple| next.step == matched.step && (next.same == matched.same || next.level > matched.level);
        while self.tuples.pop_if(is_moot).is_some() {}
    }

    fn push_candidates<S: Terms>(&mut self, run: &mut Run<'_, '_, S>, rule: &Rule) {
        let terms = &run.terms;
        for (same, point) in run.rules.points(rule, &mut run.until_check).iter().enumerate().rev() {
            // History may have put another term there.
            let subject = terms.mark(run.slots[point.slot as usize]).filter(|mark| terms.code(mark.id) == point.code);
            let Some(subject) = subject else { continue };
            let is_there =
                |&(index, code): &(usize, Code)| terms.code(terms.find(terms.arguments(subject.id)[index])) == code;
            // Mutual-exclusion detection.
            for candidate in point.candidates.iter().rev().filter(|candidate| candidate.wants.iter().all(is_there)) {
                let (candidate, same) = (candidate.rule as u32, same as u32);
                self.tuples.push(Tuple { step: run.ledger.steps, candidate, subject, same, level: point.level });
            }
        }
        self.pruning.prune(&mut self.tuples, |tuple| terms.holds(tuple.subject));
    }
}

impl VList {
    fn note_step<S: Terms>(&mut self, run: &mut Run<'_, '_, S>, rule: &Rule) {
        self.walk = None;
        run.terms.births().clear();
        let slots = rule.template.variable_slots.iter().rev();
        self.instances.extend(slots.filter_map(|&slot| run.terms.mark(run.slots[slot as usize])));
        self.pruning.prune(&mut self.instances, |&mark| run.terms.holds(mark));
    }

    fn next<'a, S: Terms>(&mut self, run: &mut Run<'a, '_, S>, mut last: Verdict<'a>) -> Next {
        loop {
            if let Some((walk, is_from_root)) = &mut self.walk {
                let next = walk.next(run, last);
                if *is_from_root || matches!(next, Next::Try(_)) {
                    return next;
                }
            }
            let instance = std::iter::from_fn(|| self.instances.pop()).find(|&mark| run.terms.holds(mark));
            let start = instance.map_or(self.root, |mark| mark.id);
            (self.walk, last) = (Some((Walk::new(Strategy::Original, run, start), instance.is_none())), Verdict::Begun);
        }
    }
}

impl Order for AluList {
    fn begin<S: Terms>(strategy: Strategy, run: &mut Run<'_, '_, S>, root: Id) -> Self {
        let fallback = match strategy {
            Strategy::DsAlu => Fallback::Ds(Box::new(DsList::begin(strategy, run, root))),
            _ => Fallback::Variables(VList { root, instances: Vec::new(), pruning: Pruning::default(), walk: None }),
        };
        Self { tuples: Vec::new(), pruning: Pruning::default(), tried: None, fallback }
    }

    fn next<'a, S: Terms>(&mut self, run: &mut Run<'a, '_, S>, mut last: Verdict<'a>) -> Next {
        let tried = self.tried.take();
        if let Verdict::Rewritten(rule) = last {
            tried.into_iter().for_each(|matched| self.eliminate(matched));
            self.push_candidates(run, rule);
            match &mut self.fallback {
                Fallback::Variables(list) => list.note_step(run, rule),
                Fallback::Ds(list) => list.note(run, last),
            }
            last = Verdict::Failed;
        }
        // In Smaran, `holds` is the changed-signature check.
        self.tried = std::iter::from_fn(|| self.tuples.pop()).find(|tuple| run.terms.holds(tuple.subject));
        match (self.tried, &mut self.fallback) {
            (Some(tuple), _) => Next::Try(Place { id: tuple.subject.id, aim: Aim::Candidate(tuple.candidate) }),
            (None, Fallback::Variables(list)) => list.next(run, last),
            (None, Fallback::Ds(list)) => list.next(run, last),
        }
    }

    fn end<S: Terms>(self, run: &mut Run<'_, '_, S>) {
        if let Fallback::Ds(list) = self.fallback {
            list.end(run);
        }
    }

    fn bytes(&self) -> usize {
        self.tuples.capacity() * size_of::<Tuple>()
            + match &self.fallback {
                Fallback::Ds(list) => size_of::<DsList>() + list.bytes(),
                Fallback::Variables(list) => {
                    list.instances.capacity() * size_of::<Mark>() + list.walk.as_ref().map_or(0, |walk| walk.0.bytes())
                }
            }
    }
}
