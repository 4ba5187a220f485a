//! The whole term exists only as a stack of unfinished bodies. For a watcher it is built, and then taken back.

use lrr_core::{Builtin, Limit};

use super::code::Origin;
use super::run::{Frame, Run};
use crate::arena::{Node, Prepared, Rewrite, Template};
use crate::watch::Cause;

impl<'a> Run<'a> {
    /// A change of the present call that is no rule's step.
    #[inline]
    pub fn note(&mut self, cause: Cause, call: Node, result: Node) -> Result<(), Limit> {
        if !self.ledger.announce(cause, &mut self.heap)? {
            return Ok(());
        }
        self.report(cause, self.heap.top(), (call, result), Vec::new())
    }

    #[cold]
    pub fn report_rule(&mut self, rule: &Prepared, call: Node, base: usize) -> Result<(), Limit> {
        let top = self.heap.top();
        let substitution = rule.substitution(&self.rules.program, &mut self.heap, &self.registers[base..]);
        let result = self.instance(&rule.body, base, None)[rule.body.roots[rule.conditions()] as usize];
        self.report(rule.cause, top, (call, result), substitution)
    }

    #[cold]
    pub fn report_short_circuit(&mut self, builtin: Builtin, result: Node) -> Result<(), Limit> {
        let (top, (body, _)) = (self.heap.top(), self.body_of(self.frame));
        let call = self.instance(body, self.frame.base, None)[self.asking(self.frame).target()];
        self.report(Cause::Builtin(builtin), top, (call, result), Vec::new())
    }

    /// `top` is where the nodes start that were made only to be shown.
    #[cold]
    fn report(&mut self, cause: Cause, top: Node, step: (Node, Node), substitution: Vec<Node>) -> Result<(), Limit> {
        let ((redex, result), mut whole) = (step, step.0);
        for depth in (0..=self.callers.len()).rev() {
            let frame = self.callers.get(depth).map_or(self.frame, |caller| caller.frame);
            let ((body, root), hole) = (self.body_of(frame), self.asking(frame).target());
            whole = self.instance(body, frame.base, Some((hole, whole)))[body.roots[root] as usize];
            let is_condition = root + 1 < body.roots.len();
            if is_condition {
                break;
            }
        }
        self.ledger
            .report(&self.heap, Rewrite { cause, depth: self.trials.len(), whole, redex, result, substitution })?;
        self.heap.truncate(top);
        Ok(())
    }

    /// With which of its terms the frame is at.
    fn body_of(&self, frame: Frame) -> (&'a Template, usize) {
        let Origin { rule, root } = self.code.origins[frame.next as usize - 1];
        (rule.map_or(self.query, |rule| &self.rules[rule].body), root as usize)
    }

    /// A frame's registers, with a term for each that has no normal form yet. `hole` gives that of one register.
    fn instance(&mut self, body: &Template, base: usize, hole: Option<(usize, Node)>) -> Vec<Node> {
        let mut registers = self.registers[base..base + body.size()].to_vec();
        if let Some((register, term)) = hole {
            registers[register] = term;
        }
        for (cell, register) in body.cells.iter().zip(body.inputs as usize..) {
            if registers[register] == Node::NONE {
                registers[register] = cell.build(&mut self.heap, &registers);
            }
        }
        registers
    }
}
