//! The classes as a whole: closing them between terms, keeping a part of them, and showing them.

use std::collections::BTreeMap;

use lrr_core::{Head, Limit, Meter};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Class, Classes, Code, Id, Signature, Terms};
use crate::watch;

/// A larger history is closed only when it has grown by an eighth, so that many small terms stay cheap.
const ALWAYS_CLOSED_BYTES: usize = 1 << 18;
/// A cascade from younger signatures to older ones moves one level a pass. The strategy finishes what is left of it.
const MOST_PASSES: usize = 4;

impl Classes {
    /// Brings reduced signatures up to date too, with the merges that follow, so that later terms find them.
    pub fn close(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        if self.bytes() > ALWAYS_CLOSED_BYTES && self.bytes() < self.closed_at.1 + self.closed_at.1 / 8 {
            return Ok(());
        }
        for _ in 0..MOST_PASSES {
            if self.closed_at.0 == self.merges {
                break;
            }
            let (merges, mut next) = (self.merges, self.signatures.first());
            while let Some(signature) = next {
                meter.tick()?;
                if !self.signatures.is_duplicate(signature)
                    && self.is_stale(signature)
                    && let Some(known) = self.update(signature)
                {
                    self.cascade(signature, known);
                }
                next = self.signatures.after(signature);
            }
            self.closed_at.0 = merges;
        }
        self.closed_at.1 = self.bytes();
        Ok(())
    }

    /// Merges the classes of two equal signatures, if one class is known to be ahead of the other. Otherwise either
    /// might lose the signature that the other has yet to come to, and seem to loop.
    fn cascade(&mut self, signature: Signature, known: Signature) {
        let (one, other) = ((self.class_of(signature), signature), (self.class_of(known), known));
        let is_open = |id: Id| !self.is_normal(id) && self.code(id) != Code::EXHAUSTED;
        let is_behind = |&((id, own), (ahead, _)): &((Id, Signature), (Id, Signature))| {
            is_open(id) && (self.unreduced(id) == own || self.is_normal(ahead))
        };
        if let Some(((id, _), (ahead, next))) = [(one, other), (other, one)].into_iter().find(is_behind) {
            self.merge(id, ahead, next);
        }
    }

    /// The heads of the unreduced signatures, each with its class.
    pub fn heads(&self) -> impl Iterator<Item = (Id, Code)> {
        (0..self.classes.len() as u32).map(|number| (Id(number), self.code(Id(number))))
    }

    /// Keeps the normal forms that are made of `sound` heads alone, and the signatures with such a head that lead from
    /// some of them to another. Returns what became of each class.
    pub fn keep_only(&mut self, sound: impl Fn(Code) -> bool) -> FxHashMap<Id, Id> {
        let (old, mut kept) = (std::mem::take(self), FxHashMap::default());
        let mut judged = vec![false; old.classes.len()];
        let mut pending: Vec<_> = old.heads().map(|(id, _)| (id, false)).filter(|&(id, _)| old.is_normal(id)).collect();
        let translate = |kept: &FxHashMap<Id, Id>, arguments: &[Id]| -> Option<Vec<Id>> {
            arguments.iter().map(|&argument| kept.get(&old.find(argument)).copied()).collect()
        };
        pending.reverse();
        while let Some((id, arguments_done)) = pending.pop() {
            let code = old.code(id);
            if !arguments_done {
                if !std::mem::replace(&mut judged[id.0 as usize], true) && sound(code) {
                    pending.push((id, true));
                    pending.extend(old.arguments(id).iter().map(|&argument| (old.find(argument), false)));
                }
            } else if code.symbol().is_none() {
                kept.insert(id, self.literal(old.head(id)));
            } else if let Some(arguments) = translate(&kept, old.arguments(id)) {
                kept.insert(id, self.build(code, arguments.into_iter(), true));
            }
        }
        for signature in old.signatures.all() {
            let code = old.signatures.code(signature);
            if code.symbol().is_some()
                && sound(code)
                && let Some(&id) = kept.get(&old.class_of(signature))
                && let Some(arguments) = translate(&kept, old.signatures.arguments(signature))
            {
                // One that is there already is a normal form, or a duplicate.
                let _ = self.add(id, code, arguments.into_iter());
            }
        }
        kept
    }

    /// The signatures that an exhausted class goes round, in their order.
    pub fn cycle(&self, exhausted: Id) -> Vec<(Code, &[Id])> {
        let (mut seen, mut last) = (FxHashSet::default(), self.unreduced(exhausted));
        while seen.insert(last) {
            let Some(next) = self.signatures.next(last) else { return Vec::new() };
            last = next;
        }
        let first = self.signatures.next(last);
        std::iter::successors(first, |&signature| self.signatures.next(signature).filter(|_| signature != last))
            .filter(|&signature| !self.signatures.is_duplicate(signature))
            .map(|signature| (self.signatures.code(signature), self.signatures.arguments(signature)))
            .collect()
    }

    pub(super) fn describe(&self) -> Vec<watch::Class> {
        let mut classes = BTreeMap::new();
        let mut places: FxHashMap<(Id, Head, Vec<u32>), usize> = FxHashMap::default();
        for signature in self.signatures.all() {
            let (id, code) = (self.class_of(signature), self.signatures.code(signature));
            let head = if code == Code::BOXED { self.head(id) } else { code.head() };
            let arguments: Vec<_> = self.signatures.arguments(signature).iter().map(|&id| self.find(id).0).collect();
            let empty = watch::Class { number: id.0, signatures: Vec::new(), unreduced: None };
            let class = classes.entry(id.0).or_insert(empty);
            let place = *places.entry((id, head.clone(), arguments.clone())).or_insert_with(|| {
                class.signatures.push((head, arguments));
                class.signatures.len() - 1
            });
            let Class { code, link, .. } = self.class(id);
            if *code != Code::EXHAUSTED && link.get() == signature.0 {
                class.unreduced = Some(place);
            }
        }
        classes.into_values().collect()
    }
}
