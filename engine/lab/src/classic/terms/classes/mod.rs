//! Smaran's congruence closure. A class is a set of signatures, of which at most one is unreduced; the unreduced
//! signatures spell the term that is being rewritten.
//!
//! There are no dependency lists. A signature refers to classes, a merged class refers to the one that it went into,
//! and a signature is hashed anew when the strategy comes to it. If it is then found elsewhere, the merge cascades.

mod history;
mod signatures;
mod uses;

use std::cell::Cell;

use lrr_core::Head;
use rustc_hash::FxHashMap;
use signatures::{Signature, Signatures};
use uses::Uses;

use super::{Code, Id, Mark, Terms, bytes_of};
use crate::watch;

/// Leaves with a code below this are found by indexing.
const INDEXED_LEAVES: u32 = 1 << 17;

#[derive(Default)]
pub struct Classes {
    classes: Vec<Class>,
    signatures: Signatures,
    leaves: Vec<Option<Id>>,
    values: Vec<Head>,
    by_value: FxHashMap<Head, Id>,
    value_bytes: usize,
    merges: usize,
    /// The merges and the bytes when every signature was last brought up to date.
    closed_at: (usize, usize),
    uses: Uses,
}

struct Class {
    /// Of the unreduced signature.
    code: Code,
    /// The unreduced signature; once merged, the other class; once exhausted, the signature that was reduced last.
    link: Cell<u32>,
    is_normal: bool,
    is_refused: bool,
}

impl Class {
    fn new(code: Code, link: u32, is_normal: bool) -> Self {
        Self { code, link: Cell::new(link), is_normal, is_refused: false }
    }
}

impl Classes {
    pub fn len(&self) -> usize {
        self.classes.len() - self.merges
    }

    #[inline]
    fn class(&self, id: Id) -> &Class {
        &self.classes[id.0 as usize]
    }

    #[inline]
    fn unreduced(&self, id: Id) -> Signature {
        Signature(self.class(id).link.get())
    }

    #[inline]
    fn class_of(&self, signature: Signature) -> Id {
        self.find(self.signatures.class(signature))
    }

    /// Adds the signature to `id`, and tells whether all its arguments are normal.
    #[inline]
    fn add(
        &mut self,
        id: Id,
        code: Code,
        arguments: impl ExactSizeIterator<Item = Id>,
    ) -> Result<(Signature, bool), Signature> {
        let mut all_normal = true;
        let arguments = arguments.map(|argument| {
            let argument = find(&self.classes, argument);
            all_normal &= self.classes[argument.0 as usize].is_normal;
            argument
        });
        let signature = self.signatures.add(id, code, arguments)?;
        Ok((signature, all_normal))
    }

    fn add_leaf(&mut self, code: Code, place: u32) -> Id {
        let id = Id(self.classes.len() as u32);
        self.classes.push(Class::new(code, self.signatures.add_leaf(id, code, place).0, true));
        id
    }

    /// Marks the unreduced signature of `id` as reduced to `next`, which is in the class `into`.
    #[inline]
    fn merge(&mut self, id: Id, into: Id, next: Signature) {
        let old = self.unreduced(id);
        self.signatures.lead(old, next);
        if id == into {
            self.classes[id.0 as usize].code = Code::EXHAUSTED;
        } else {
            self.classes[id.0 as usize] = Class::new(Code::FORWARD, into.0, false);
            self.merges += 1;
        }
        self.note_reduction(id, old);
    }

    #[inline]
    fn is_stale(&self, signature: Signature) -> bool {
        self.signatures.arguments(signature).iter().any(|&argument| self.class(argument).code == Code::FORWARD)
    }

    fn update(&mut self, signature: Signature) -> Option<Signature> {
        self.signatures.update(signature, |argument| find(&self.classes, argument))
    }
}

/// With path halving.
#[inline]
fn find(classes: &[Class], mut id: Id) -> Id {
    loop {
        let class = &classes[id.0 as usize];
        if class.code != Code::FORWARD {
            return id;
        }
        let parent = &classes[class.link.get() as usize];
        if parent.code == Code::FORWARD {
            class.link.set(parent.link.get());
        }
        id = Id(class.link.get());
    }
}

impl Terms for Classes {
    const REMEMBERS: bool = true;

    fn prepare(&mut self, tracks: bool) {
        self.uses = Uses::new(tracks);
    }

    #[inline]
    fn find(&self, id: Id) -> Id {
        find(&self.classes, id)
    }

    #[inline]
    fn code(&self, id: Id) -> Code {
        self.class(id).code
    }

    #[inline]
    fn arguments(&self, id: Id) -> &[Id] {
        if self.code(id) == Code::EXHAUSTED { &[] } else { self.signatures.arguments(self.unreduced(id)) }
    }

    #[inline]
    fn unpack(&self, id: Id, slots: &mut [Id]) {
        let arguments = self.signatures.arguments(self.unreduced(id));
        slots[..arguments.len()].copy_from_slice(arguments);
    }

    #[inline]
    fn is_normal(&self, id: Id) -> bool {
        self.class(id).is_normal
    }

    #[inline]
    fn mark_normal(&mut self, id: Id) {
        self.classes[id.0 as usize].is_normal = true;
    }

    fn is_refused(&self, id: Id) -> bool {
        self.class(id).is_refused
    }

    fn mark_refused(&mut self, id: Id) {
        self.classes[id.0 as usize].is_refused = true;
    }

    #[inline]
    fn leaf(&mut self, code: Code) -> Id {
        if let Some(&Some(id)) = self.leaves.get(code.0 as usize) {
            return id;
        }
        if code.0 >= INDEXED_LEAVES {
            return self.build(code, std::iter::empty(), true);
        }
        // A constant may also be built as an application, so only literals stay out of the table.
        let id = match code.symbol() {
            Some(_) => self.build(code, std::iter::empty(), true),
            None => self.add_leaf(code, 0),
        };
        self.leaves.resize(self.leaves.len().max(code.0 as usize + 1), None);
        self.leaves[code.0 as usize] = Some(id);
        id
    }

    fn boxed(&mut self, head: Head) -> Id {
        if let Some(&id) = self.by_value.get(&head) {
            return id;
        }
        let id = self.add_leaf(Code::BOXED, self.values.len() as u32);
        self.value_bytes += bytes_of(&head) + size_of::<(Head, Id)>();
        self.values.push(head.clone());
        self.by_value.insert(head, id);
        id
    }

    fn unbox(&self, id: Id) -> &Head {
        &self.values[self.signatures.place(self.unreduced(id)) as usize]
    }

    #[inline]
    fn build(&mut self, code: Code, arguments: impl ExactSizeIterator<Item = Id>, inert: bool) -> Id {
        let id = Id(self.classes.len() as u32);
        match self.add(id, code, arguments) {
            Ok((signature, all_normal)) => {
                self.classes.push(Class::new(code, signature.0, inert && all_normal));
                id
            }
            Err(known) => self.class_of(known),
        }
    }

    #[inline]
    fn rewrite(&mut self, id: Id, code: Code, arguments: impl ExactSizeIterator<Item = Id>, inert: bool) {
        match self.add(id, code, arguments) {
            Ok((signature, all_normal)) => {
                let old = self.unreduced(id);
                self.signatures.lead(old, signature);
                self.classes[id.0 as usize] = Class::new(code, signature.0, inert && all_normal);
                self.note_reduction(id, old);
            }
            Err(known) => self.merge(id, self.class_of(known), known),
        }
    }

    #[inline]
    fn redirect(&mut self, id: Id, target: Id) {
        let target = self.find(target);
        self.merge(id, target, self.unreduced(target));
    }

    fn retain(&mut self, id: Id) {
        self.add_uses(id, 1);
    }

    fn loosen(&mut self, id: Id) {
        self.drop_use(id);
    }

    /// What is no longer in the term is history.
    #[inline]
    fn discard(&mut self, _id: Id) {}

    fn mark(&self, id: Id) -> Option<Mark> {
        let id = self.find(id);
        Some(Mark { id, version: self.unreduced(id).0 }).filter(|&mark| self.holds(mark))
    }

    /// Comparing the signature is the paper's changed-signature check.
    fn holds(&self, mark: Mark) -> bool {
        let class = self.class(mark.id);
        class.link.get() == mark.version
            && !matches!(class.code, Code::FORWARD | Code::EXHAUSTED)
            && !class.is_normal
            && self.uses.of(mark.id) > 0
    }

    fn births(&mut self) -> &mut Vec<Mark> {
        &mut self.uses.births
    }

    fn number(&self, id: Id) -> Option<usize> {
        Some(id.0 as usize)
    }

    fn count(&self) -> usize {
        self.classes.len()
    }

    fn bytes(&self) -> usize {
        let tables = self.signatures.bytes() + size_of_val(&self.leaves[..]) + self.value_bytes;
        size_of_val(&self.classes[..]) + tables + self.uses.bytes()
    }

    #[inline]
    fn congruent(&mut self, id: Id) -> Option<Id> {
        let signature = Some(self.unreduced(id)).filter(|&signature| self.is_stale(signature))?;
        self.update(signature).map(|known| self.class_of(known))
    }

    /// The oldest signature of a class has only older classes as its arguments.
    fn oldest(&self) -> FxHashMap<Id, (Code, &[Id])> {
        let mut oldest = FxHashMap::default();
        for signature in self.signatures.all() {
            let content = (self.signatures.code(signature), self.signatures.arguments(signature));
            oldest.entry(self.class_of(signature)).or_insert(content);
        }
        oldest
    }

    fn table(&self) -> Option<Vec<watch::Class>> {
        Some(self.describe())
    }
}
