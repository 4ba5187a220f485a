//! The stack of terms being normalized, and how a result comes back to the term that waits for it.

use lrr_core::{Limit, SymbolId};

use super::Run;
use super::context::Reach;
use super::head::RuleHead;
use super::heap::{NodeId, Status};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Toplevel,
    Normal,
    /// The normal form, unless the term is a conjunction in which a conjunct with this function turns up before.
    Conjunct(SymbolId),
}

impl Goal {
    pub fn status(self) -> Status {
        if self == Self::Toplevel { Status::Toplevel } else { Status::Normal }
    }
}

pub struct Frame {
    pub node: NodeId,
    pub goal: Goal,
    pub phase: Phase,
    /// The argument, or the rule, that the phase has come to.
    pub next: u32,
    /// The subterm that the next frame works on, and its number among the arguments or its position in the head.
    awaited: Option<(NodeId, u32)>,
    /// The last node that other occurrences see too.
    origin: Option<NodeId>,
    /// What the facts known of `node` rest on.
    pub reach: Reach,
    /// What the way from the first node to `node` rests on.
    reach_so_far: Reach,
    /// Whether `node` is a copy that nothing else points to.
    is_private: bool,
    pub is_toplevel: bool,
    pub has_normal_arguments: bool,
    pub haste: Haste,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Start,
    Builtin,
    Arguments,
    Memo,
    Rules,
    Conditions,
    Bag,
}

/// Whether the current rule has had its [early try](super::rules::Prepared::hasty).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Haste {
    Untried,
    Trying,
    Failed,
}

impl Frame {
    pub fn new(node: NodeId, goal: Goal) -> Self {
        Self {
            node,
            goal,
            phase: Phase::Start,
            next: 0,
            awaited: None,
            origin: None,
            reach: Reach::NOWHERE,
            reach_so_far: Reach::NOWHERE,
            is_private: false,
            is_toplevel: false,
            has_normal_arguments: false,
            haste: Haste::Untried,
        }
    }

    pub fn enter(&mut self, phase: Phase) {
        (self.phase, self.next, self.haste) = (phase, 0, Haste::Untried);
    }

    pub fn restart(&mut self, node: NodeId) {
        let reach_so_far = self.reach_so_far.min(self.reach);
        *self = Self { origin: self.origin, reach_so_far, ..Self::new(node, self.goal) };
    }

    pub fn awaited_place(&self) -> Option<usize> {
        self.awaited.map(|(_, place)| place as usize)
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        [Some(self.node), self.origin, self.awaited.map(|awaited| awaited.0)].into_iter().flatten()
    }
}

impl Run<'_> {
    pub(super) fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a term is active")
    }

    pub(super) fn look(&mut self, reach: Reach) {
        let frame = self.top();
        frame.reach = frame.reach.min(reach);
    }

    pub(super) fn depends_on_context(&mut self) -> bool {
        self.top().reach.leaves(self.bags.len())
    }

    /// Whether the node has at least this status here.
    #[inline]
    pub(super) fn has_status(&mut self, node: NodeId, status: Status) -> bool {
        if self.heap[node].status >= status {
            return true;
        }
        let holds = self.rules.has_context_rules && self.context.status(node, self.context.scope.epoch) >= Some(status);
        if holds {
            self.look(Reach::EVERYWHERE);
        }
        holds
    }

    pub(super) fn raise_status(&mut self, status: Status) {
        let node = self.top().node;
        if status == Status::Normal {
            self.heap.freeze(node);
        }
        if self.depends_on_context() {
            self.heap.freeze_head(node);
            self.context.raise_status(node, status);
        } else {
            self.heap.raise_status(node, status);
        }
    }

    /// Replaces the active term: in every occurrence, unless its context had a say.
    pub(super) fn rewrite(&mut self, result: NodeId) {
        let node = self.top().node;
        if self.depends_on_context() {
            self.top().origin.get_or_insert(node);
        } else {
            self.heap.forward(node, result);
        }
        self.top().restart(result);
    }

    /// Goes on with a copy of the active term that is for this occurrence alone.
    pub(super) fn make_private(&mut self) -> NodeId {
        let frame = self.frames.last_mut().expect("a term is active");
        if !std::mem::replace(&mut frame.is_private, true) {
            frame.origin.get_or_insert(frame.node);
            frame.node = self.heap.copy(frame.node);
        }
        frame.node
    }

    /// A condition can meet the active term again, through a variable of a kept head, and rewrite it.
    pub(super) fn restart_if_rewritten(&mut self) -> bool {
        let frame = self.frames.last_mut().expect("a term is active");
        let current = self.heap.current(frame.node);
        let is_rewritten = current != frame.node;
        if is_rewritten {
            frame.restart(current);
        }
        is_rewritten
    }

    pub(super) fn demand(&mut self, subterm: NodeId, place: usize, goal: Goal) {
        self.top().awaited = Some((subterm, place as u32));
        self.frames.push(Frame::new(subterm, goal));
    }

    /// Ends the top frame, and hands its term to the one below.
    pub(super) fn finish(&mut self) -> Result<(), Limit> {
        let done = self.frames.pop().expect("a term is active");
        let (result, reach) = (done.node, done.reach.min(done.reach_so_far));
        if let Some(origin) = done.origin.filter(|&origin| origin != result) {
            self.context.set_result(origin, result);
        }
        let Some(frame) = self.frames.last_mut() else {
            self.result = Some(result);
            return Ok(());
        };
        match (frame.phase, frame.awaited.take()) {
            (Phase::Memo, _) => self.remember(result, reach),
            (_, None) => return self.take_verdict(result, reach),
            (_, Some((subterm, _))) if self.heap.current(subterm) == result => {}
            (Phase::Bag, Some((_, position))) => {
                self.look(reach);
                self.replace_in_operand(position as usize, result);
            }
            (_, Some((subterm, place))) => self.replace_subterm(subterm, place as usize, result, reach),
        }
        Ok(())
    }

    fn replace_subterm(&mut self, subterm: NodeId, place: usize, result: NodeId, reach: Reach) {
        if self.restart_if_rewritten() {
            return;
        }
        let (node, phase) = (self.top().node, self.top().phase);
        let (index, argument) = if phase == Phase::Rules {
            let head = &self.current_rule().expect("it made the demand").heads[0];
            let path = head.path_to(place);
            (path[0], self.with_replacement(self.heap.argument(node, path[0]), &path[1..], result))
        } else if self.heap[node].arguments.get(place).map(|&at| self.heap.current(at))
            == Some(self.heap.current(subterm))
        {
            (place, result)
        } else {
            // A condition has met the term, and rearranged it.
            return self.top().enter(phase);
        };
        let node = self.make_private();
        self.heap.set_argument(node, index, argument);
        let frame = self.top();
        frame.reach_so_far = frame.reach_so_far.min(reach);
    }

    pub(super) fn with_replacement_at(
        &mut self,
        term: NodeId,
        head: &RuleHead,
        position: usize,
        new: NodeId,
    ) -> NodeId {
        self.with_replacement(term, &head.path_to(position), new)
    }

    /// Copies the nodes on the path.
    fn with_replacement(&mut self, term: NodeId, path: &[usize], new: NodeId) -> NodeId {
        let Some((&last, path)) = path.split_last() else { return new };
        let root = self.heap.copy(term);
        let parent = path.iter().fold(root, |parent, &index| {
            let copy = self.heap.copy(self.heap.argument(parent, index));
            self.heap.set_argument(parent, index, copy);
            copy
        });
        self.heap.set_argument(parent, last, new);
        root
    }
}
