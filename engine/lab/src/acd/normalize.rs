//! One move of the active term: first rules until it is in toplevel normal form, and then its arguments.

use lrr_core::axioms::{Store, Theory};
use lrr_core::builtin::{Value, canonical_elements};
use lrr_core::{Head, Limit, Literal, SymbolId, TermView};

use super::context::Reach;
use super::demand::Demand;
use super::frame::{Goal, Haste, Phase};
use super::heap::{NodeId, Nodes, Status};
use super::join::Join;
use super::rules::Prepared;
use super::{Run, Stop};
use crate::literals::apply_builtin;
use crate::watch::Cause;

impl<'a> Run<'a> {
    pub(super) fn advance(&mut self) -> Result<(), Stop> {
        if self.top().phase == Phase::Bag {
            return Ok(self.advance_bag()?);
        }
        self.restart_if_rewritten();
        let node = self.top().node;
        let Some(function) = self.heap.symbol(node) else { return Ok(self.finish()?) };
        match self.top().phase {
            Phase::Start => self.start(node, function)?,
            Phase::Builtin => self.apply_builtin(node, function)?,
            Phase::Arguments => self.normalize_arguments(node, function)?,
            Phase::Memo => self.recall(node)?,
            Phase::Rules => self.try_rules(node)?,
            Phase::Conditions | Phase::Bag => unreachable!("a verdict ends the one, and the other is dealt with"),
        }
        Ok(())
    }

    fn start(&mut self, node: NodeId, function: SymbolId) -> Result<(), Limit> {
        let (symbol, goal) = (&self.rules.signature()[function], self.top().goal);
        if self.has_status(node, goal.status()) || symbol.theory.is_associative() && self.parent_flattens(function) {
            return self.finish();
        }
        if let Some(result) = self.context.result(node) {
            self.look(Reach::EVERYWHERE);
            self.rewrite_by(Cause::History, result)?;
        } else if symbol.theory == Theory::AssociativeCommutative {
            self.open_bag(function)?;
        } else if self.has_status(node, Status::Toplevel) {
            self.top().is_toplevel = true;
            self.top().enter(Phase::Arguments);
        } else if symbol.memo || symbol.theory != Theory::Free {
            self.top().enter(Phase::Arguments);
        } else if function.builtin().is_some() {
            self.top().enter(Phase::Builtin);
            return self.apply_builtin(node, function);
        } else {
            self.top().enter(Phase::Rules);
            return self.try_rules(node);
        }
        Ok(())
    }

    /// Whether the active term is an argument of an application of the same associative function.
    fn parent_flattens(&self, function: SymbolId) -> bool {
        let [.., parent, _] = &self.frames[..] else { return false };
        match (parent.phase, self.bags.last()) {
            (Phase::Arguments, _) => self.heap.symbol(parent.node) == Some(function),
            (Phase::Bag, Some(bag)) => bag.function == function && bag.awaits_operand(),
            _ => false,
        }
    }

    fn apply_builtin(&mut self, node: NodeId, function: SymbolId) -> Result<(), Limit> {
        let builtin = function.builtin().expect("it is one in this phase");
        let goal = if builtin.needs_normal_forms() { Goal::Normal } else { Goal::Toplevel };
        let decisive = builtin.short_circuit().map(|value| Head::Literal(Literal::Bool(value)));
        let arguments: Nodes = self.heap.arguments_of(node).collect();
        for (index, &argument) in arguments.iter().enumerate() {
            if !self.has_status(argument, goal.status()) {
                self.demand(argument, index, goal);
                return Ok(());
            }
            if decisive.as_ref() == Some(&self.heap[argument].head) {
                break;
            }
        }
        let result =
            match apply_builtin(builtin, &self.heap, self.rules.signature(), &arguments, &mut self.ledger.meter)? {
                None => {
                    self.top().enter(Phase::Rules);
                    return Ok(());
                }
                Some(Value::Node(result)) => result,
                Some(Value::Literal(literal)) => self.heap.add(Head::Literal(literal), Nodes::new()),
                Some(Value::Set(elements)) => {
                    let is_normal = elements.iter().all(|&element| self.heap[element].status == Status::Normal);
                    let set = self.heap.add(Head::Symbol(SymbolId::SET), elements.into());
                    if is_normal {
                        self.heap.raise_status(set, Status::Normal);
                        self.heap.freeze(set);
                    }
                    set
                }
            };
        self.rewrite_by(Cause::Builtin(builtin), result)
    }

    fn normalize_arguments(&mut self, node: NodeId, function: SymbolId) -> Result<(), Limit> {
        let symbol = &self.rules.signature()[function];
        while (self.top().next as usize) < self.heap[node].arguments.len() {
            let index = self.top().next as usize;
            let argument = self.heap.argument(node, index);
            if symbol.theory.is_associative() && self.heap.symbol(argument) == Some(function) {
                self.heap.splice(node, index);
                return Ok(());
            }
            if !self.has_status(argument, Status::Normal) {
                self.demand(argument, index, Goal::Normal);
                return Ok(());
            }
            self.ledger.meter.tick()?;
            self.top().next += 1;
        }
        if let Some(collapsed) = self.make_canonical(node, function)? {
            return self.rewrite_by(Cause::Axioms, collapsed);
        }
        let frame = self.top();
        frame.has_normal_arguments = true;
        if !frame.is_toplevel {
            frame.enter(if symbol.memo { Phase::Memo } else { Phase::Rules });
            return Ok(());
        }
        self.raise_status(Status::Normal);
        self.finish()
    }

    /// Rearranges normal arguments in place. Gives what the term collapses to, if fewer than two are not the unit.
    fn make_canonical(&mut self, node: NodeId, function: SymbolId) -> Result<Option<NodeId>, Limit> {
        let (signature, heap) = (self.rules.signature(), &mut self.heap);
        if function == SymbolId::SET {
            let elements: Vec<_> = heap.arguments_of(node).collect();
            heap.set_arguments(node, canonical_elements(heap, signature, &elements, &mut self.ledger.meter)?.into());
        } else if signature[function].theory == Theory::Commutative {
            let (first, second) = (heap.argument(node, 0), heap.argument(node, 1));
            if heap.compare(first, second, &mut self.ledger.meter)?.is_gt() {
                heap.set_arguments(node, Nodes::from_slice(&[second, first]));
            }
        } else if let Some(unit) = signature[function].unit {
            let rest: Nodes = heap.arguments_of(node).filter(|&argument| heap.symbol(argument) != Some(unit)).collect();
            if rest.len() < 2 {
                return Ok(Some(heap.join(function, rest)));
            }
            heap.set_arguments(node, rest);
        }
        Ok(None)
    }

    pub(super) fn current_rule(&mut self) -> Option<&'a Prepared> {
        let (node, next) = (self.top().node, self.top().next);
        let rank = self.rules.function(self.heap.symbol(node)?).rules.get(next as usize)?;
        Some(self.rules.rule(*rank))
    }

    fn try_rules(&mut self, node: NodeId) -> Result<(), Limit> {
        while let Some(rule) = self.current_rule() {
            self.ledger.meter.tick()?;
            let haste = self.top().haste;
            let hasty = rule.hasty.filter(|_| haste != Haste::Failed);
            let excused = hasty.filter(|_| haste == Haste::Trying).map(|(position, _)| position);
            match self.demand_of_active(&rule.heads[0], node, excused) {
                Demand::Mismatch => {
                    self.ledger.statistics.match_attempts += 1;
                    self.give_up_rule();
                }
                Demand::Subterm { subterm, position, mut goal } => {
                    if let Some((_, function)) =
                        hasty.filter(|hasty| hasty.0 == position && !self.heap.is_frozen(subterm))
                    {
                        (self.top().haste, goal) = (Haste::Trying, Goal::Conjunct(function));
                    }
                    self.demand(subterm, position, goal);
                    return Ok(());
                }
                Demand::Nothing => return self.pursue(Join::new(rule, node, None)),
            }
        }
        self.raise_status(Status::Toplevel);
        let frame = self.top();
        frame.is_toplevel = true;
        frame.enter(Phase::Arguments);
        if frame.goal == Goal::Toplevel { self.finish() } else { Ok(()) }
    }

    /// Goes on to the next rule, unless this one has only had its early try.
    pub(super) fn give_up_rule(&mut self) {
        let frame = self.top();
        frame.phase = Phase::Rules;
        if frame.haste == Haste::Trying {
            frame.haste = Haste::Failed;
        } else {
            (frame.haste, frame.next) = (Haste::Untried, frame.next + 1);
        }
    }
}
