//! One look at a reducible node: it is rewritten, found to be stable, or waits for subterms.

use lrr_core::axioms::{Store, Theory, combine};
use lrr_core::builtin::{self, canonical_elements};
use lrr_core::{Builtin, Head, Limit, Literal, SymbolId};
use smallvec::SmallVec;

use super::graph::{NodeId, Status};
use super::matching::Verdict;
use super::{Fair, Goal};

pub(super) enum Finding {
    Changed,
    /// Progress in any of these may decide it.
    Waits(Wanted),
}

pub(super) type Wanted = Vec<(NodeId, Goal)>;

impl Fair<'_> {
    pub(super) fn examine(&mut self, node: NodeId) -> Result<Finding, Limit> {
        let Head::Symbol(function) = self.store[node].head else { unreachable!("only a call is reducible") };
        for index in 0..self.store[node].arguments.len() {
            self.store[node].arguments[index] = self.store.current(self.store[node].arguments[index]);
        }
        if function == SymbolId::SET {
            return self.order_set(node);
        }
        if let Some(builtin) = function.builtin()
            && let Some(finding) = self.try_builtin(node, builtin)?
        {
            return Ok(finding);
        }
        if self.program.signature()[function].theory != Theory::Free
            && let Some(finding) = self.make_canonical(node, function)?
        {
            return Ok(finding);
        }
        let (mut wanted, mut undecided) = (Wanted::new(), Vec::new());
        for (rank, rule) in self.rules.of(&self.program, function).iter().enumerate() {
            let verdict = match self.match_left_side(rule, node, &mut wanted) {
                Verdict::Yes(found) if self.rules.may_go_first(&self.program, function, rank, &undecided) => {
                    self.check(rule, (node, rank), found, &mut wanted)?
                }
                Verdict::No => Verdict::No,
                _ => Verdict::NotYet,
            };
            match verdict {
                Verdict::Yes(_) if self.meter.limits().steps == Some(self.steps) => return Err(Limit::Steps),
                Verdict::Yes(result) => {
                    self.steps += 1;
                    return Ok(self.settle(node, Status::Rewritten(result)));
                }
                Verdict::No => {}
                Verdict::NotYet => undecided.push(rank),
            }
        }
        Ok(if undecided.is_empty() { self.settle(node, Status::Stable) } else { Finding::Waits(wanted) })
    }

    fn settle(&mut self, node: NodeId, status: Status) -> Finding {
        self.store[node].status = status;
        self.store.drop_attempts(node);
        Finding::Changed
    }

    /// The first of the nodes that falls short of the goal. All are needed, so no other needs a turn.
    pub(super) fn first_short_of(&self, nodes: &[NodeId], goal: Goal) -> Option<(NodeId, Goal)> {
        let falls_short = |node: &&NodeId| match self.store[**node].status {
            Status::Stable => goal == Goal::NormalForm,
            status => status == Status::Reducible,
        };
        nodes.iter().find(falls_short).map(|&node| (node, goal))
    }

    fn order_set(&mut self, node: NodeId) -> Result<Finding, Limit> {
        let elements = self.store[node].arguments.clone();
        if let Some(wanted) = self.first_short_of(&elements, Goal::NormalForm) {
            return Ok(Finding::Waits(vec![wanted]));
        }
        let ordered = canonical_elements(&self.store, self.program.signature(), &elements, &mut self.meter)?;
        self.store[node].arguments = ordered.into();
        Ok(self.settle(node, Status::Normal))
    }

    /// `None` if the built-in does not apply.
    fn try_builtin(&mut self, node: NodeId, builtin: Builtin) -> Result<Option<Finding>, Limit> {
        let arguments = self.store[node].arguments.clone();
        let decisive = builtin.short_circuit().map(|value| Head::Literal(Literal::Bool(value)));
        let needed =
            if decisive.as_ref() == Some(&self.store[arguments[0]].head) { &arguments[..1] } else { &arguments };
        let goal = if builtin.needs_normal_forms() { Goal::NormalForm } else { Goal::Head };
        if let Some(wanted) = self.first_short_of(needed, goal) {
            return Ok(Some(Finding::Waits(vec![wanted])));
        }
        self.meter.check()?;
        let result = match builtin.apply(&self.store, self.program.signature(), &arguments, &mut self.meter)? {
            None => return Ok(None),
            Some(builtin::Value::Node(result)) => result,
            Some(builtin::Value::Literal(literal)) => {
                self.store.add(Head::Literal(literal), SmallVec::new(), Status::Normal)
            }
            Some(builtin::Value::Set(elements)) => {
                self.store.add(Head::Symbol(SymbolId::SET), elements.into(), Status::Normal)
            }
        };
        Ok(Some(self.settle(node, Status::Rewritten(result))))
    }

    /// Makes a call of a function with axioms canonical. `None` if it is.
    fn make_canonical(&mut self, node: NodeId, function: SymbolId) -> Result<Option<Finding>, Limit> {
        let (theory, arguments) = (self.program.signature()[function].theory, self.store[node].arguments.clone());
        if let Some(wanted) = self.first_short_of(&arguments, Goal::NormalForm) {
            return Ok(Some(Finding::Waits(vec![wanted])));
        }
        if theory.is_associative() && self.store[node].entry_ends.is_empty() {
            let flat = combine(&mut self.store, function, &arguments, &mut self.meter)?;
            if self.store[flat].head == Head::Symbol(function) {
                self.store[flat].status = Status::Reducible;
            }
            return Ok(Some(self.settle(node, Status::Rewritten(flat))));
        }
        if theory == Theory::Commutative && self.store.compare(arguments[0], arguments[1], &mut self.meter)?.is_gt() {
            self.store[node].arguments.reverse();
        }
        Ok(None)
    }
}
