//! One look at a reducible node: it is rewritten, found to be stable, or waits for subterms.

use lrr_core::builtin::{self, canonical_elements};
use lrr_core::{Builtin, Head, Limit, Literal, SymbolId, compare};
use smallvec::SmallVec;

use super::graph::{NodeId, Status};
use super::rules::Prepared;
use super::{Fair, Goal};
use crate::analysis::is_set_former;

pub(super) enum Finding {
    Changed,
    /// Progress in any of these may decide it.
    Waits(Wanted),
}

type Wanted = Vec<(NodeId, Goal)>;

/// A left side that matches, but for what must be compared whole.
#[derive(Default)]
struct Match {
    bindings: Vec<NodeId>,
    repeated: Vec<(NodeId, NodeId)>,
    sets: Vec<NodeId>,
}

enum Verdict<T> {
    Yes(T),
    No,
    NotYet,
}

impl Fair {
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
        let (mut wanted, mut undecided) = (Wanted::new(), Vec::new());
        for (rank, rule) in self.rules.of(&self.program, function).iter().enumerate() {
            let verdict = match self.match_left_side(rule, node, &mut wanted) {
                Verdict::Yes(found) if self.rules.may_go_first(function, rank, &undecided) => {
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
        self.store[node].attempts = Vec::new();
        Finding::Changed
    }

    /// The first of the nodes that falls short of the goal. All are needed, so no other needs a turn.
    fn first_short_of(&self, nodes: &[NodeId], goal: Goal) -> Option<(NodeId, Goal)> {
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

    fn match_left_side(&mut self, rule: &Prepared, root: NodeId, wanted: &mut Wanted) -> Verdict<Match> {
        let (left, wanted_before) = (rule.rule.left.root(), wanted.len());
        let (mut found, mut undecided) = (Match::default(), false);
        // Subjects in the preorder of their patterns, each with whether all above it is stable.
        let mut subjects: Vec<_> = self.store[root].arguments.iter().rev().map(|&argument| (argument, true)).collect();
        let mut position = 1;
        while let Some((subject, settled_above)) = subjects.pop() {
            let (pattern, subject) = (left.at(position), self.store.current(subject));
            let node = &self.store[subject];
            let (is_stable, same_head) = (node.status != Status::Reducible, node.head == *pattern.head());
            let unstable = (!is_stable).then_some((subject, Goal::Head));
            match pattern.variable() {
                Some(variable) => match found.bindings.get(variable.index()) {
                    Some(&first) => found.repeated.push((first, subject)),
                    None => found.bindings.push(subject),
                },
                None if is_set_former(pattern) => found.sets.push(subject),
                None if same_head && node.arguments.len() == pattern.arity() && (is_stable || rule.inert[position]) => {
                    wanted.extend(unstable);
                    subjects
                        .extend(node.arguments.iter().rev().map(|&argument| (argument, settled_above && is_stable)));
                    position += 1;
                    continue;
                }
                None if is_stable && settled_above => {
                    wanted.truncate(wanted_before);
                    return Verdict::No;
                }
                None => {
                    undecided = true;
                    wanted.extend(unstable);
                }
            }
            position += pattern.size();
        }
        if undecided { Verdict::NotYet } else { Verdict::Yes(found) }
    }

    /// Checks the repeated variables, the sets and the conditions of a rule that matches. Gives its result.
    fn check(
        &mut self,
        rule: &Prepared,
        (node, rank): (NodeId, usize),
        found: Match,
        wanted: &mut Wanted,
    ) -> Result<Verdict<NodeId>, Limit> {
        let known = self.store[node].attempts.iter().find(|attempt| attempt.0 == rank);
        let body = known.map(|attempt| attempt.1.clone()).unwrap_or_else(|| {
            let body = self.store.instantiate(&self.program, &rule.body, Some(&found.bindings));
            self.store[node].attempts.push((rank, body.clone()));
            body
        });
        let (conditions, sets) = body[1..].split_at(rule.rule.conditions.len());
        for pair in found.repeated.into_iter().chain(found.sets.into_iter().zip(sets.iter().copied())) {
            let (a, b) = (self.store.current(pair.0), self.store.current(pair.1));
            let short = match self.first_short_of(&[a, b], Goal::Head) {
                None if self.store[a].head != self.store[b].head => return Ok(Verdict::No),
                short => short.or_else(|| self.first_short_of(&[a, b], Goal::NormalForm)),
            };
            if let Some(short) = short {
                wanted.push(short);
                return Ok(Verdict::NotYet);
            }
            if compare(&self.store, self.program.signature(), (a, b), &mut self.meter)?.is_ne() {
                return Ok(Verdict::No);
            }
        }
        for &condition in conditions {
            let condition = self.store.current(condition);
            if self.store[condition].status == Status::Reducible {
                wanted.push((condition, Goal::Head));
                return Ok(Verdict::NotYet);
            }
            if self.store[condition].head != Head::Literal(Literal::Bool(true)) {
                return Ok(Verdict::No);
            }
        }
        Ok(Verdict::Yes(body[0]))
    }
}
