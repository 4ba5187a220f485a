//! How far a term must be normalized before it is certain whether it matches a head.

use lrr_core::TermView;
use smallvec::{SmallVec, smallvec};

use super::Run;
use super::bag::Listing;
use super::context::Key;
use super::frame::Goal;
use super::head::{Kind, RuleHead};
use super::heap::{NodeId, Status};
use super::rules::Rank;

#[derive(Clone, Copy)]
pub enum Demand {
    /// No rewriting below can make it match.
    Mismatch,
    Subterm {
        subterm: NodeId,
        position: usize,
        goal: Goal,
    },
    Nothing,
}

/// A transparent call whose arguments are being looked at, though it is not known to be in toplevel normal form.
struct Entered {
    /// Where it ends in the pattern, and how many subjects were waiting beside it.
    end: usize,
    subjects: usize,
    /// What is to be demanded if it does not match.
    demand: Demand,
}

impl Run<'_> {
    /// For a term whose own head is being decided. Nothing is asked of the subterm at the `excused` position.
    pub(super) fn demand_of_active(&mut self, head: &RuleHead, term: NodeId, excused: Option<usize>) -> Demand {
        if head.places[0].kind != Kind::Free {
            return Demand::Nothing;
        }
        let subjects = self.heap[term].arguments.iter().rev().copied().collect();
        self.demand_from(head, 1, subjects, excused)
    }

    pub(super) fn demand_of_operand(&mut self, head: &RuleHead, term: NodeId) -> Demand {
        self.demand_from(head, 0, smallvec![term], None)
    }

    /// A mismatch anywhere comes first, then the leftmost head that is in doubt, and only then a normal form.
    fn demand_from(
        &mut self,
        head: &RuleHead,
        mut position: usize,
        mut subjects: SmallVec<[NodeId; 8]>,
        excused: Option<usize>,
    ) -> Demand {
        let (mut toplevel, mut normal, mut entered) = (None, None, None::<Entered>);
        while let Some(subterm) = subjects.pop() {
            entered.take_if(|call| position >= call.end);
            let (pattern, subterm) = (head.pattern.root().at(position), self.heap.current(subterm));
            let same_head = self.heap[subterm].head == *pattern.head();
            self.ledger.statistics.symbols_inspected += u64::from(pattern.variable().is_none());
            let needs_normal_form = match head.places[position].kind {
                _ if excused == Some(position) => false,
                Kind::Variable { strict, .. } => strict,
                Kind::Axioms { collapses } if collapses || same_head => true,
                _ => match (self.has_status(subterm, Status::Toplevel), same_head) {
                    (true, true) => {
                        subjects.extend(self.heap[subterm].arguments.iter().rev().copied());
                        position += 1;
                        continue;
                    }
                    (true, false) => {
                        // A call around it may yet become a term that matches.
                        let Some(call) = entered.take() else { return Demand::Mismatch };
                        subjects.truncate(call.subjects);
                        (position, toplevel) = (call.end, Some(call.demand));
                        continue;
                    }
                    (false, _) => {
                        let demand = toplevel.unwrap_or(Demand::Subterm { subterm, position, goal: Goal::Toplevel });
                        if same_head && entered.is_none() && head.places[position].is_transparent {
                            entered =
                                Some(Entered { end: position + pattern.size(), subjects: subjects.len(), demand });
                            subjects.extend(self.heap[subterm].arguments.iter().rev().copied());
                            position += 1;
                            continue;
                        }
                        toplevel = Some(demand);
                        false
                    }
                },
            };
            if needs_normal_form && !self.has_status(subterm, Status::Normal) {
                normal.get_or_insert(Demand::Subterm { subterm, position, goal: Goal::Normal });
            }
            position += pattern.size();
        }
        toplevel.or(normal).unwrap_or(Demand::Nothing)
    }

    /// How a term is found for this head, unless it cannot match as it stands.
    pub(super) fn listing(&self, (rank, number): (Rank, usize), term: NodeId) -> Option<Listing> {
        let head = &self.rules.rule(rank).heads[number];
        let (mut subjects, mut position): (SmallVec<[_; 8]>, _) = (smallvec![term], 0);
        let (mut values, mut is_final) = (SmallVec::<[_; 4]>::new(), true);
        while let Some(subterm) = subjects.pop() {
            let pattern = head.pattern.root().at(position);
            let kind = head.places[position].kind;
            if kind != Kind::Free {
                is_final &= matches!(kind, Kind::Variable { strict: false, .. }) || self.heap.is_frozen(subterm);
                values.extend(head.keys.binary_search(&position).is_ok().then(|| self.heap.hash(subterm)));
                position += pattern.size();
            } else if self.heap[subterm].head == *pattern.head() {
                is_final &= self.heap.has_frozen_head(subterm);
                let start = subjects.len();
                subjects.extend(self.heap.arguments_of(subterm));
                subjects[start..].reverse();
                position += 1;
            } else {
                return None;
            }
        }
        Some(Listing { key: Key::new((rank, number), values)?, is_final })
    }
}
