//! Whether one rule applies at a node, as far as its subterms have been reduced.

use lrr_core::axioms::{Binding, Focus, Search, Store, has_axioms};
use lrr_core::{Head, Limit, Literal};

use super::examine::Wanted;
use super::graph::{Attempt, NodeId, Status};
use super::rules::Prepared;
use super::{Fair, Goal};
use crate::analysis::may_collapse;

pub(super) enum Verdict<T> {
    Yes(T),
    No,
    NotYet,
}

/// A left side that matches, but for what must be compared whole or modulo axioms.
#[derive(Default)]
pub(super) struct Match {
    bindings: Vec<Option<NodeId>>,
    repeated: Vec<(NodeId, NodeId)>,
    sets: Vec<NodeId>,
    modulo: Vec<NodeId>,
}

impl Fair<'_> {
    pub(super) fn match_left_side(&mut self, rule: &Prepared, root: NodeId, wanted: &mut Wanted) -> Verdict<Match> {
        let (left, wanted_before) = (rule.rule.left.root(), wanted.len());
        let mut found = Match { bindings: vec![None; rule.rule.variables.len()], ..Match::default() };
        if has_axioms(self.program.signature(), left) {
            return Verdict::Yes(Match { modulo: vec![root], ..found });
        }
        let mut undecided = false;
        // Subjects in the preorder of their patterns, each with whether all above it is stable.
        let mut subjects: Vec<_> = self.store[root].arguments.iter().rev().map(|&argument| (argument, true)).collect();
        let mut position = 1;
        while let Some((subject, settled_above)) = subjects.pop() {
            let (pattern, subject) = (left.at(position), self.store.current(subject));
            let node = &self.store[subject];
            let (is_stable, same_head) = (node.status != Status::Reducible, node.head == *pattern.head());
            let unstable = (!is_stable).then_some((subject, Goal::Head));
            match pattern.variable() {
                Some(variable) => match &mut found.bindings[variable.index()] {
                    Some(first) => found.repeated.push((*first, subject)),
                    unbound => *unbound = Some(subject),
                },
                None if has_axioms(self.program.signature(), pattern) => found.modulo.push(subject),
                None if pattern.is_set_former() => found.sets.push(subject),
                None if same_head
                    && node.arguments.len() == pattern.arity()
                    && (is_stable || rule.is_inert_at(&self.program, position)) =>
                {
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

    /// Checks the rest of a rule that matches, and gives its result.
    pub(super) fn check(
        &mut self,
        rule: &Prepared,
        (node, rank): (NodeId, usize),
        found: Match,
        wanted: &mut Wanted,
    ) -> Result<Verdict<NodeId>, Limit> {
        if let Some(short) = self.input_short_of_goal(rule, &found) {
            wanted.push(short);
            return Ok(Verdict::NotYet);
        }
        let attempts = &mut self.store[node].attempts;
        let mut attempt = match attempts.iter().position(|attempt| attempt.rank == rank) {
            Some(index) => attempts.swap_remove(index),
            None => self.next_instance(rule, &found, rank, Search::default())?,
        };
        let mut verdict = Verdict::No;
        while let Some((_, rest)) = attempt.body.split_first() {
            let (conditions, sets) = rest.split_at(rule.rule.conditions.len());
            let sets = found.sets.iter().copied().zip(sets.iter().copied());
            verdict = self.all_equal(found.repeated.iter().copied().chain(sets), wanted)?;
            if let Verdict::Yes(()) = verdict {
                verdict = self.all_true(conditions, wanted);
                if rule.modulo.is_some() && matches!(verdict, Verdict::No) {
                    attempt = self.next_instance(rule, &found, rank, attempt.search)?;
                    continue;
                }
            }
            break;
        }
        let verdict = match verdict {
            Verdict::Yes(()) => Verdict::Yes(attempt.body[0]),
            Verdict::No => Verdict::No,
            Verdict::NotYet => Verdict::NotYet,
        };
        self.store.keep_attempt(node, attempt);
        Ok(verdict)
    }

    /// What the matcher modulo axioms would look at, and is not reduced far enough.
    fn input_short_of_goal(&self, rule: &Prepared, found: &Match) -> Option<(NodeId, Goal)> {
        let modulo = rule.modulo.as_ref()?;
        let given: Vec<_> = modulo.given.iter().filter_map(|variable| found.bindings[variable.index()]).collect();
        let subjects = modulo.positions.iter().zip(&found.modulo).filter(|subject| *subject.0 > 0);
        let mut subjects = subjects.filter_map(|(&position, &subject)| {
            let collapses = may_collapse(self.program.signature(), rule.rule.left.root().at(position));
            self.first_short_of(&[subject], if collapses { Goal::NormalForm } else { Goal::Head })
        });
        self.first_short_of(&given, Goal::NormalForm).or_else(|| subjects.next())
    }

    fn next_instance(
        &mut self,
        rule: &Prepared,
        found: &Match,
        rank: usize,
        mut search: Search,
    ) -> Result<Attempt, Limit> {
        let (mut bindings, mut extension) = (found.bindings.clone(), [None; 2]);
        if let Some(modulo) = &rule.modulo {
            let given = modulo.given.iter().filter_map(|variable| bindings[variable.index()]);
            let inputs: Vec<_> = given.chain(found.modulo.iter().copied()).collect();
            self.store.start_search();
            let next = search.next(&modulo.pattern, &mut self.store, (&inputs, &Focus::Everywhere), &mut self.meter)?;
            let Some(next) = next else { return Ok(Attempt { rank, body: Vec::new(), search }) };
            let mut adopt = |Binding { term, part_from }| {
                if part_from.is_some() {
                    self.store[term].status = Status::Reducible;
                }
                term
            };
            bindings.iter_mut().zip(next.bindings).for_each(|(old, new)| *old = old.or(new.map(&mut adopt)));
            extension = next.extension.map(|part| part.map(&mut adopt));
        }
        let bindings: Vec<_> = bindings.into_iter().flatten().collect();
        let mut body = self.store.instantiate(&self.program, &rule.body, Some(&bindings));
        if extension != [None; 2] {
            let parts = [extension[0], Some(body[0]), extension[1]].into_iter().flatten().collect();
            body[0] = self.store.add(rule.rule.left.root().head().clone(), parts, Status::Reducible);
        }
        Ok(Attempt { rank, body, search })
    }

    fn all_equal(
        &mut self,
        pairs: impl Iterator<Item = (NodeId, NodeId)>,
        wanted: &mut Wanted,
    ) -> Result<Verdict<()>, Limit> {
        for (a, b) in pairs {
            let (a, b) = (self.store.current(a), self.store.current(b));
            let short = match self.first_short_of(&[a, b], Goal::Head) {
                None if self.store[a].head != self.store[b].head => return Ok(Verdict::No),
                short => short.or_else(|| self.first_short_of(&[a, b], Goal::NormalForm)),
            };
            if let Some(short) = short {
                wanted.push(short);
                return Ok(Verdict::NotYet);
            }
            if self.store.compare(a, b, &mut self.meter)?.is_ne() {
                return Ok(Verdict::No);
            }
        }
        Ok(Verdict::Yes(()))
    }

    fn all_true(&mut self, conditions: &[NodeId], wanted: &mut Wanted) -> Verdict<()> {
        for &condition in conditions {
            let condition = self.store.current(condition);
            if self.store[condition].status == Status::Reducible {
                wanted.push((condition, Goal::Head));
                return Verdict::NotYet;
            }
            if self.store[condition].head != Head::Literal(Literal::Bool(true)) {
                return Verdict::No;
            }
        }
        Verdict::Yes(())
    }
}
