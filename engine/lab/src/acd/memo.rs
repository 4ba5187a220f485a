//! The results of `memo` functions, as far as they do not depend on a context.

use std::num::NonZeroU32;

use lrr_core::{Limit, TermView};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::context::{Reach, Time};
use super::frame::{Frame, Goal, Phase};
use super::heap::NodeId;
use super::{Run, Stop};
use crate::watch::Cause;

#[derive(Default)]
pub struct Memo {
    calls: FxHashMap<Option<NonZeroU32>, SmallVec<[Call; 1]>>,
    /// The calls being evaluated, the innermost last.
    pending: Vec<NodeId>,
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
        self.calls.values().flatten().flat_map(|call| call.result.into_iter().chain([call.term]))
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
                _ if !self.heap.equal(call.term, node, &mut self.meter)? => {}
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
        self.memo.pending.push(term);
        let mut frame = Frame::new(self.heap.copy(node), Goal::Toplevel);
        (frame.phase, frame.has_normal_arguments) = (Phase::Rules, true);
        self.frames.push(frame);
        Ok(())
    }

    /// Takes the result of the evaluation that [`Self::recall`] started.
    pub(super) fn remember(&mut self, result: NodeId, reach: Reach) {
        let term = self.memo.pending.pop().expect("a call is being evaluated");
        let calls = self.memo.calls.entry(self.heap.hash(term)).or_default();
        calls.retain(|call| call.term != term);
        if !reach.leaves(self.bags.len()) {
            calls.push(Call { term, result: Some(result), visit: self.context.scope.visit });
        }
        if !self.restart_if_rewritten() {
            self.look(reach);
            self.rewrite(result);
        }
    }

    fn holds(&mut self, term: NodeId, call: NodeId) -> Result<bool, Limit> {
        let (mut pending, mut seen) = (vec![self.heap.current(term)], FxHashSet::default());
        while let Some(node) = pending.pop() {
            self.meter.tick()?;
            if node == call {
                return Ok(true);
            }
            if !self.heap.is_frozen(node) && seen.insert(node) {
                pending.extend(self.heap.arguments_of(node));
            }
        }
        Ok(false)
    }
}
