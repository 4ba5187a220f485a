//! The plain store: canonical terms, maximally shared, so that equality modulo the axioms is equality of ids.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Entry, Store, Theory, combine};
use crate::{Head, Limit, Meter, Signature, Subterm, SymbolId, Term, TermBuilder, TermView, VarId};

/// It only grows, and refuses to pass its share of the memory limit.
pub struct Bank {
    signature: Arc<Signature>,
    nodes: Vec<Arc<Node>>,
    ids: FxHashMap<Arc<Node>, BankId>,
    bytes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BankId(u32);

#[derive(PartialEq, Eq, Hash)]
struct Node {
    head: Head,
    arguments: Box<[BankId]>,
    /// For a flat term.
    entries: Box<[Entry<BankId>]>,
}

impl Bank {
    pub fn new(signature: Arc<Signature>) -> Self {
        Self { signature, nodes: Vec::new(), ids: FxHashMap::default(), bytes: 0 }
    }

    /// The canonical form of an instance of `term`. A variable without a binding stands for itself.
    pub fn instantiate(
        &mut self,
        term: Subterm<'_>,
        binding: impl Fn(VarId) -> Option<BankId>,
        meter: &mut Meter,
    ) -> Result<BankId, Limit> {
        let mut done = Vec::new();
        for part in super::flatten(&self.signature, term).root().subterms().rev() {
            let arguments: Vec<_> = done.drain(done.len() - part.arity()..).rev().collect();
            done.push(match part.variable().and_then(&binding) {
                Some(value) => value,
                None => self.apply(part.head().clone(), &arguments, meter)?,
            });
        }
        Ok(done[0])
    }

    /// The canonical form of an application to canonical terms. No built-in is evaluated.
    pub fn apply(&mut self, head: Head, arguments: &[BankId], meter: &mut Meter) -> Result<BankId, Limit> {
        meter.tick()?;
        if self.bytes > meter.limits().memory / 2 || self.nodes.len() >= u32::MAX as usize / 2 {
            return Err(Limit::Memory);
        }
        let Head::Symbol(function) = head else { return Ok(self.intern(head, Box::default(), Box::default())) };
        let theory = self.signature[function].theory;
        if !theory.is_associative() {
            let mut arguments: Box<[_]> = arguments.into();
            if function == SymbolId::SET {
                arguments = crate::builtin::canonical_elements(self, &self.signature, &arguments, meter)?.into();
            } else if theory == Theory::Commutative && self.compare(arguments[0], arguments[1], meter)?.is_gt() {
                arguments.reverse();
            }
            return Ok(self.intern(head, arguments, Box::default()));
        }
        combine(self, function, arguments, meter)
    }

    /// The tree, unless it has more than `max_size` nodes.
    pub fn to_term(&self, root: BankId, max_size: usize) -> Option<Term> {
        let (mut builder, mut pending) = (TermBuilder::default(), vec![root]);
        while let Some(id) = pending.pop() {
            if builder.size() + pending.len() >= max_size {
                return None;
            }
            builder.push(self.head_of(id), self.node(id).arguments.len());
            pending.extend(self.node(id).arguments.iter().rev());
        }
        Some(builder.finish())
    }

    fn intern(&mut self, head: Head, arguments: Box<[BankId]>, entries: Box<[Entry<BankId>]>) -> BankId {
        *self.ids.entry(Arc::new(Node { head, arguments, entries })).or_insert_with_key(|node| {
            self.bytes += 2 * size_of::<Node>() + size_of_val(&*node.arguments) + size_of_val(&*node.entries);
            self.nodes.push(node.clone());
            BankId(self.nodes.len() as u32 - 1)
        })
    }

    fn node(&self, id: BankId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl TermView for Bank {
    type Node = BankId;

    fn head_of(&self, id: BankId) -> Head {
        self.node(id).head.clone()
    }

    fn arguments_of(&self, id: BankId) -> impl ExactSizeIterator<Item = BankId> {
        self.node(id).arguments.iter().copied()
    }
}

impl Store for Bank {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn entry_count(&self, flat: BankId) -> usize {
        self.node(flat).entries.len()
    }

    fn entry(&self, flat: BankId, index: usize) -> Entry<BankId> {
        self.node(flat).entries[index]
    }

    fn constant(&mut self, symbol: SymbolId) -> BankId {
        self.intern(Head::Symbol(symbol), Box::default(), Box::default())
    }

    fn assemble(&mut self, function: SymbolId, entries: &[Entry<BankId>]) -> Result<BankId, Limit> {
        let arguments = entries.iter().flat_map(|&(argument, times)| std::iter::repeat_n(argument, times as usize));
        Ok(self.intern(Head::Symbol(function), arguments.collect(), entries.into()))
    }
}
