//! The results of `memo` functions, as far as they do not depend on a context.

use std::num::NonZeroU32;

use lrr_core::Limit;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::context::{Reach, Time};
use super::frame::{Frame, Goal, Phase};
use super::heap::{NodeId, Status};
use super::{Run, Stop};
use crate::occurs::occurs;
use crate::watch::Cause;

#[derive(Default)]
pub struct Memo {
    calls: FxHashMap<Option<NonZeroU32>, SmallVec<[Call; 1]>>,
    /// The calls being evaluated, the innermost last: the term of each, and its copy if the rules are tried on one.
    pending: Vec<(NodeId, Option<NodeId>)>,
}

#[derive(Clone, Copy)]
struct Call {
    /// A copy that is never rewritten.
    term: NodeId,
    /// In toplevel normal form; `None` while it is being evaluated.
    result: Option<NodeId>,
    visit: Time,
}

impl Memo {
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        let known = self.calls.values().flatten().flat_map(|call| call.result.into_iter().chain([call.term]));
        known.chain(self.pending.iter().filter_map(|&(_, copy)| copy))
    }

    pub fn bytes(&self) -> usize {
        self.calls.capacity() * size_of::<(u64, SmallVec<[Call; 1]>)>()
    }
}

impl Run<'_> {
    /// Rewrites a call with normal arguments to its known result, or else starts to evaluate it.
    pub(super) fn recall(&mut self, node: NodeId) -> Result<(), Stop> {
        let (hash, visit) = (self.heap.hash(node), self.context.scope.visit);
        for call in self.memo.calls.get(&hash).cloned().unwrap_or_default() {
            match call.result {
                _ if !self.heap.equal(call.term, node, &mut self.ledger.meter)? => {}
                None if call.visit == visit => return Err(Stop::Loop),
                None => {}
                // A result that holds its own call is an infinite term, which must not become a cycle.
                Some(result) if self.holds(result, node)? => {
                    self.top().enter(Phase::Rules);
                    return Ok(());
                }
                Some(result) => return Ok(self.rewrite_by(Cause::History, result)?),
            }
        }
        let term = self.heap.copy(node);
        self.memo.calls.entry(hash).or_default().push(Call { term, result: None, visit });
        // Where the arguments are normal only in this context, the steps are for this occurrence alone.
        let copy = self.depends_on_context().then(|| self.heap.copy(node));
        self.memo.pending.push((term, copy));
        let mut frame = Frame::new(copy.unwrap_or(node), Goal::Toplevel);
        (frame.phase, frame.has_normal_arguments) = (Phase::Rules, true);
        self.frames.push(frame);
        Ok(())
    }

    /// Takes the result of the evaluation that [`Self::recall`] started.
    pub(super) fn remember(&mut self, result: NodeId, reach: Reach) {
        let (term, copy) = self.memo.pending.pop().expect("a call is being evaluated");
        let calls = self.memo.calls.entry(self.heap.hash(term)).or_default();
        calls.retain(|call| call.term != term);
        if !reach.leaves(self.bags.len()) {
            calls.push(Call { term, result: Some(result), visit: self.context.scope.visit });
        }
        if copy.is_some() && self.restart_if_rewritten() {
            return;
        }
        let node = self.top().node;
        let node = self.heap.current(node);
        self.top().node = node;
        self.look(reach);
        if result == copy.unwrap_or(node) {
            // An unchanged copy in its place would count as a new conjunct, and two such would wake each other for ever.
            if copy.is_some() {
                self.raise_status(Status::Toplevel);
            }
            self.top().restart(node);
        } else {
            self.rewrite(result);
        }
    }

    fn holds(&mut self, term: NodeId, call: NodeId) -> Result<bool, Limit> {
        let heap = &self.heap;
        occurs(heap, (call, heap.current(term)), |node| heap.is_frozen(node), &mut self.ledger.meter)
    }
}
