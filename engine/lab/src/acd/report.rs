//! Tells a watcher of a step. The whole term is nowhere in the heap: the frames and the open bags hold its parts.

use lrr_core::{GraphBuilder, Head, Limit, SymbolId, TermView};
use rustc_hash::FxHashMap;

use super::Run;
use super::bag::{Bag, Task};
use super::frame::{Frame, Phase};
use super::heap::{Heap, NodeId};
use super::join::Join;
use crate::forms::{Variable, written_variables};
use crate::watch::{Cause, Step};

type Drawn = lrr_core::NodeId;

impl<'a> Run<'a> {
    /// Replaces the active term, for a reason other than a rule.
    pub(super) fn rewrite_by(&mut self, cause: Cause, result: NodeId) -> Result<(), Limit> {
        self.take_step(cause, None, |run| {
            run.rewrite(result);
            Ok(())
        })
    }

    /// `change` takes the step, and `join` is the match of its rule.
    #[inline]
    pub(super) fn take_step(
        &mut self,
        cause: Cause,
        join: Option<&Join<'a>>,
        change: impl FnOnce(&mut Self) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        if !self.ledger.wants_step() {
            return change(self);
        }
        let mut drawing = Drawing::default();
        let substitution = join.map(|join| self.draw_substitution(&mut drawing, join)).unwrap_or_default();
        let (before, position) = self.draw_whole(&mut drawing);
        change(self)?;
        drawing.current.clear();
        let (after, _) = self.draw_whole(&mut drawing);
        let (graph, depth) = (drawing.builder.finish(after), self.joins.len());
        self.ledger.show(Step { cause, depth, graph, before, after, position, substitution, classes: None })
    }

    /// In the variables of the rule as it is written.
    fn draw_substitution(&self, drawing: &mut Drawing, join: &Join<'a>) -> Vec<Drawn> {
        let (rules, rank) = (self.rules, join.rule.rank);
        let values =
            written_variables(&rules.written, rules.origin(rank), rules.form(rank)).map(|variable| match variable {
                Variable::Numbered(variable) if join.rule.spare == Some(variable) => {
                    let bag = self.bags.last().expect("a collector takes from a bag");
                    let taken: Vec<_> = join.taken(false).chain(join.taken(true)).collect();
                    let rest = bag.ids().filter(|&id| !taken.contains(&self.member(id)));
                    let rest = rest.map(|id| drawing.term(&self.heap, bag[id].term)).collect();
                    self.draw_operands(drawing, None, bag.function, rest)
                }
                Variable::Numbered(variable) => drawing.term(&self.heap, join.bindings[variable]),
                Variable::Unit(unit) => drawing.builder.add(Head::Symbol(unit), []),
            });
        values.collect()
    }

    /// The term, or the condition that is being tested, and the way to the active term in it.
    fn draw_whole(&self, drawing: &mut Drawing) -> (Drawn, Vec<u32>) {
        let (mut frames, mut bags) = (self.frames.iter().rev(), self.bags.iter().rev());
        let mut bag_of = |frame: &Frame| (frame.phase == Phase::Bag).then(|| bags.next()).flatten();
        let active = frames.next().expect("a term is active");
        let mut term = match bag_of(active) {
            Some(bag) => {
                let operands = bag.nodes().map(|operand| drawing.term(&self.heap, operand)).collect();
                self.draw_operands(drawing, Some(active.node), bag.function, operands)
            }
            None => drawing.term(&self.heap, active.node),
        };
        let mut way_up = Vec::new();
        // A call of a `memo` function has a second frame, for its rules.
        for frame in frames.filter(|frame| frame.phase != Phase::Memo) {
            let around = frame.awaited_place().and_then(|place| match bag_of(frame) {
                Some(bag) => self.draw_bag_around(drawing, (frame.node, bag), place, term),
                None => {
                    let path = self.path_from(frame, place)?;
                    Some((drawing.around(&self.heap, frame.node, &path, term)?, path))
                }
            });
            let Some((whole, path)) = around else { break };
            way_up.extend(path.iter().rev().map(|&index| index as u32));
            term = whole;
        }
        way_up.reverse();
        (term, way_up)
    }

    /// `None` if a condition has met the frame's term, and rewritten it.
    fn path_from(&self, frame: &Frame, place: usize) -> Option<Vec<usize>> {
        if self.heap.current(frame.node) != frame.node {
            return None;
        }
        if frame.phase != Phase::Rules {
            return Some(vec![place]);
        }
        let rank = self.rules.function(self.heap.symbol(frame.node)?).rules.get(frame.next as usize)?;
        Some(self.rules.rule(*rank).heads[0].path_to(place))
    }

    fn draw_bag_around(
        &self,
        drawing: &mut Drawing,
        (node, bag): (NodeId, &Bag<'a>),
        place: usize,
        part: Drawn,
    ) -> Option<(Drawn, Vec<usize>)> {
        let visit = bag.active.as_ref()?;
        let mut path = if let Task::Subterm(head) = visit.task { head.path_to(place) } else { Vec::new() };
        let mut operands: Vec<_> = bag.nodes().map(|operand| drawing.term(&self.heap, operand)).collect();
        let index = bag.ids().position(|id| bag.is_active(id))?;
        operands[index] = drawing.around(&self.heap, bag[visit.slot?].term, &path, part)?;
        if operands.len() > 1 {
            path.insert(0, index);
        }
        Some((self.draw_operands(drawing, Some(node), bag.function, operands), path))
    }

    fn draw_operands(&self, drawing: &mut Drawing, node: Option<NodeId>, function: SymbolId, all: Vec<Drawn>) -> Drawn {
        match (&all[..], self.rules.signature()[function].unit) {
            ([], Some(unit)) => drawing.builder.add(Head::Symbol(unit), []),
            (&[only], _) => only,
            _ => drawing.node(node, Head::Symbol(function), all),
        }
    }
}

/// Both sides of a step in one graph, in which a node that has not changed stands once.
#[derive(Default)]
struct Drawing {
    builder: GraphBuilder,
    versions: FxHashMap<(NodeId, Vec<Drawn>), Drawn>,
    /// For the heap as it is now.
    current: FxHashMap<NodeId, Drawn>,
}

impl Drawing {
    fn node(&mut self, node: Option<NodeId>, head: Head, arguments: Vec<Drawn>) -> Drawn {
        let Some(node) = node else { return self.builder.add(head, arguments) };
        let version = self.versions.entry((node, arguments));
        *version.or_insert_with_key(|(_, arguments)| self.builder.add(head, arguments.iter().copied()))
    }

    fn term(&mut self, heap: &Heap<'_>, root: NodeId) -> Drawn {
        let root = heap.current(root);
        let mut pending = vec![(root, false)];
        while let Some((node, is_ready)) = pending.pop() {
            if is_ready {
                let arguments = heap.arguments_of(node).map(|argument| self.current[&argument]).collect();
                let drawn = self.node(Some(node), heap.head_of(node), arguments);
                self.current.insert(node, drawn);
            } else if !self.current.contains_key(&node) {
                pending.push((node, true));
                pending.extend(heap.arguments_of(node).map(|argument| (argument, false)));
            }
        }
        self.current[&root]
    }

    /// `root` with `part` at the end of `path`.
    fn around(&mut self, heap: &Heap<'_>, root: NodeId, path: &[usize], part: Drawn) -> Option<Drawn> {
        let (mut node, mut parents) = (heap.current(root), Vec::new());
        for &index in path {
            parents.push((node, index));
            node = heap.arguments_of(node).nth(index)?;
        }
        Some(parents.into_iter().rev().fold(part, |part, (parent, index)| {
            let mut arguments: Vec<_> = heap.arguments_of(parent).map(|argument| self.term(heap, argument)).collect();
            arguments[index] = part;
            self.node(Some(parent), heap.head_of(parent), arguments)
        }))
    }
}
