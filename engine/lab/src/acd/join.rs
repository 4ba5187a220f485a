//! Finds a term for each head of a rule, one match at a time, and checks the conditions. It rewrites nothing.

use std::cmp::Reverse;

use lrr_core::axioms::{Focus, Search};
use lrr_core::{Head, Limit, Literal, SymbolId, TermView};
use smallvec::{SmallVec, smallvec};

use super::Run;
use super::bag::SlotId;
use super::context::{Key, Member, Reach, Scope, Time};
use super::frame::{Frame, Goal, Phase};
use super::head::{Kind, Matcher, RuleHead, Source};
use super::heap::{NodeId, Nodes};
use super::rules::{Collector, Prepared};
use crate::watch::Cause;

pub struct Join<'a> {
    pub rule: &'a Prepared,
    subject: NodeId,
    /// For a rule of an AC function, the operands that the subject consists of, in its order.
    operands: Option<Vec<(NodeId, SlotId)>>,
    pub bindings: SmallVec<[NodeId; 8]>,
    /// One for each head that has its term, or is looking for one.
    levels: SmallVec<[Level; 1]>,
    /// What a match leaves of an associative term, before it and after it.
    extension: [Option<NodeId>; 2],
    body: Nodes,
    conditions_met: usize,
    /// The scope to go back to after a condition.
    scope: Scope,
}

#[derive(Default)]
struct Level {
    candidate: Option<NodeId>,
    taken: SmallVec<[Member; 1]>,
    search: Option<Box<Search>>,
}

impl<'a> Join<'a> {
    pub fn new(rule: &'a Prepared, subject: NodeId, operands: Option<Vec<(NodeId, SlotId)>>) -> Self {
        Self {
            rule,
            subject,
            operands,
            bindings: smallvec![subject; rule.variables],
            levels: smallvec![Level::default()],
            extension: [None; 2],
            body: Nodes::new(),
            conditions_met: 0,
            scope: Scope::default(),
        }
    }

    /// The operands that the removed heads have matched, or the kept ones.
    pub fn taken(&self, kept: bool) -> impl Iterator<Item = Member> {
        let levels = self.levels.iter().zip(&self.rule.heads);
        levels
            .filter(move |(_, head)| (head.source == Source::Context) == kept)
            .flat_map(|(level, _)| level.taken.clone())
    }

    pub fn results(&self) -> &[NodeId] {
        &self.body[self.rule.conditions..]
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        let candidates = self.levels.iter().filter_map(|level| level.candidate);
        let named = self.bindings.iter().chain(&self.body).chain(self.extension.iter().flatten());
        candidates.chain(named.copied()).chain([self.subject])
    }

    pub fn epoch(&self) -> Time {
        self.scope.epoch
    }

    fn has_taken(&self, member: Member) -> bool {
        self.levels.iter().any(|level| level.taken.contains(&member))
    }

    fn held_bytes(&self) -> usize {
        let operands = self.operands.as_ref().map_or(0, |operands| 2 * size_of_val(&operands[..]));
        operands + self.rule.heads.len() * size_of::<Search>() + size_of_val(&self.bindings[..])
    }
}

impl<'a> Run<'a> {
    /// Goes on to the next match.
    pub(super) fn pursue(&mut self, mut join: Join<'a>) -> Result<(), Limit> {
        if !self.next_match(&mut join)? {
            if join.operands.is_some() {
                self.end_visit()
            } else {
                self.give_up_rule()
            }
            return Ok(());
        }
        if let Some(Collector::Bound(variable)) = join.rule.collector {
            // Its operands are gathered only if the rule fires.
            join.bindings[variable] = self.heap.add(Head::Symbol(SymbolId::SET), Nodes::new());
        }
        (join.body, join.conditions_met) = (join.rule.body.instantiate(&mut self.heap, Some(&join.bindings)), 0);
        self.check_next_condition(join)
    }

    fn check_next_condition(&mut self, mut join: Join<'a>) -> Result<(), Limit> {
        if join.conditions_met == join.rule.conditions {
            return self.fire(&join);
        }
        join.scope = self.context.scope;
        self.context.scope = Scope { floor: self.bags.len() as u32, ..Scope::default() };
        if join.operands.is_none() {
            self.top().phase = Phase::Conditions;
        }
        self.frames.push(Frame::new(join.body[join.conditions_met], Goal::Toplevel));
        self.held_bytes += join.held_bytes();
        self.joins.push(join);
        Ok(())
    }

    /// Takes what a condition has come to.
    pub(super) fn take_verdict(&mut self, verdict: NodeId, reach: Reach) -> Result<(), Limit> {
        let mut join = self.joins.pop().expect("a match waits for its condition");
        self.held_bytes -= join.held_bytes();
        self.context.scope = join.scope;
        if join.operands.is_none() {
            if self.restart_if_rewritten() {
                return Ok(());
            }
            // The condition has met a term that a context might rewrite, so the arguments get theirs first.
            if reach.leaves(self.bags.len()) && !self.top().has_normal_arguments {
                self.top().enter(Phase::Arguments);
                return Ok(());
            }
        }
        if self.heap[verdict].head != Head::Literal(Literal::Bool(true)) {
            return self.pursue(join);
        }
        join.conditions_met += 1;
        self.check_next_condition(join)
    }

    fn fire(&mut self, join: &Join<'a>) -> Result<(), Limit> {
        let rule = self.rules.origin(join.rule.rank);
        self.ledger.count_step(rule)?;
        self.take_step(Cause::Rule(rule), Some(join), |run| run.replace_matched(join))
    }

    fn replace_matched(&mut self, join: &Join<'a>) -> Result<(), Limit> {
        if let Some(outermost) = join.taken(true).map(Reach::to).min() {
            self.look(outermost);
        }
        if join.operands.is_some() {
            return self.replace_operands(join);
        }
        let result = match (join.extension, self.heap.symbol(join.subject)) {
            ([None, None], _) | (_, None) => join.results()[0],
            ([before, after], Some(function)) => {
                self.heap.join(function, [before, Some(join.results()[0]), after].into_iter().flatten().collect())
            }
        };
        self.rewrite(result);
        Ok(())
    }

    fn next_match(&mut self, join: &mut Join<'a>) -> Result<bool, Limit> {
        while let Some(depth) = join.levels.len().checked_sub(1) {
            if !self.next_for_head(join, depth)? {
                join.levels.pop();
            } else if depth + 1 < join.rule.heads.len() {
                join.levels.push(Level::default());
            } else if join.operands.is_none() || self.removes_enough(join) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn next_for_head(&mut self, join: &mut Join<'a>, depth: usize) -> Result<bool, Limit> {
        let head = &join.rule.heads[depth];
        if let Matcher::Known(variable) = head.matcher {
            let value = self.heap.current(join.bindings[variable]);
            return Ok(join.levels[depth].candidate.replace(value).is_none() && self.locate(join, depth, value)?);
        }
        loop {
            self.tick_with_memory()?;
            if join.levels[depth].search.is_some() && self.next_modulo_axioms(join, depth)? {
                return Ok(true);
            }
            let Some(candidate) = self.next_candidate(join, depth) else { return Ok(false) };
            self.ledger.statistics.match_attempts += 1;
            join.levels[depth].candidate = Some(candidate);
            if matches!(head.matcher, Matcher::Shared(..)) {
                join.levels[depth].search = Some(Box::default());
            } else if self.match_syntactically(head, candidate, &mut join.bindings)? {
                return Ok(true);
            }
        }
    }

    fn next_candidate(&mut self, join: &mut Join<'a>, depth: usize) -> Option<NodeId> {
        let head = &join.rule.heads[depth];
        if depth == 0 {
            if let Some(&[(_, slot)]) = join.operands.as_deref() {
                join.levels[0].taken = smallvec![self.member(slot)];
            }
            return join.levels[0].candidate.is_none().then_some(join.subject);
        }
        let variables = head.keys.iter().filter_map(|&position| head.pattern.root().at(position).variable());
        let values = variables.map(|variable| self.heap.hash(join.bindings[variable.index()]));
        let key = Key::new((join.rule.rank, depth), values);
        let after = join.levels[depth].taken.pop();
        let member = self.next_member(join, head.source, key, after)?;
        join.levels[depth].taken.push(member);
        Some(self.operand(member))
    }

    /// If there is none, whatever arrives later under this key will wake the term that looked.
    fn next_member(
        &mut self,
        join: &Join<'a>,
        source: Source,
        key: Option<Key>,
        after: Option<Member>,
    ) -> Option<Member> {
        let floor = if source == Source::Context { self.context.scope.floor } else { self.bags.len() as u32 - 1 };
        // An operand is no part of its own context.
        let is_free =
            |&member: &Member| !join.has_taken(member) && !self.bags[member.bag.0 as usize].is_active(member.slot);
        let found = key.and_then(|key| self.context.members(key, after, floor).find(is_free));
        match (found, source) {
            (Some(_), _) => {}
            (None, Source::Context) => {
                self.look(Reach::EVERYWHERE);
                key.into_iter().for_each(|key| self.context.want(key));
            }
            (None, _) => key.into_iter().for_each(|key| self.want_sibling(key)),
        }
        found
    }

    /// Takes the operands that a known value consists of. Equal operands are alike, so there is no second way.
    fn locate(&mut self, join: &mut Join<'a>, depth: usize, value: NodeId) -> Result<bool, Limit> {
        let (source, signature) = (join.rule.heads[depth].source, self.rules.signature());
        let function = self.bags.last().filter(|_| source == Source::Sibling).map(|bag| bag.function);
        let parts: Nodes = match (self.heap.symbol(value), function) {
            (Some(symbol), Some(function)) if Some(symbol) == signature[function].unit => Nodes::new(),
            (Some(symbol), _) if function.map_or(signature[symbol].conjunction, |function| function == symbol) => {
                self.heap.arguments_of(value).collect()
            }
            _ => smallvec![value],
        };
        for part in parts {
            let (key, mut after) = (Key::new((join.rule.rank, depth), [self.heap.hash(part)]), None);
            loop {
                self.ledger.meter.tick()?;
                after = self.next_member(join, source, key, after);
                let Some(member) = after else { return Ok(false) };
                self.ledger.statistics.match_attempts += 1;
                if self.heap.equal(self.operand(member), part, &mut self.ledger.meter)? {
                    join.levels[depth].taken.push(member);
                    break;
                }
            }
        }
        Ok(true)
    }

    fn match_syntactically(&mut self, head: &RuleHead, term: NodeId, bindings: &mut [NodeId]) -> Result<bool, Limit> {
        let mut subjects: SmallVec<[_; 8]> = smallvec![term];
        for (pattern, place) in head.pattern.root().subterms().zip(&head.places) {
            let subject = self.heap.current(subjects.pop().expect("the term has had the pattern's shape so far"));
            self.ledger.statistics.symbols_inspected += u64::from(pattern.variable().is_none());
            match (pattern.variable(), place.kind) {
                (Some(variable), Kind::Variable { binds: true, .. }) => bindings[variable.index()] = subject,
                (Some(variable), _)
                    if self.heap.equal(bindings[variable.index()], subject, &mut self.ledger.meter)? => {}
                (None, _) if self.heap[subject].head == *pattern.head() => {
                    subjects.extend(self.heap[subject].arguments.iter().rev().copied());
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn next_modulo_axioms(&mut self, join: &mut Join<'a>, depth: usize) -> Result<bool, Limit> {
        let (head, level) = (&join.rule.heads[depth], &mut join.levels[depth]);
        let (Matcher::Shared(pattern, given), Some(search)) = (&head.matcher, &mut level.search) else {
            return Ok(false);
        };
        let inputs = given.iter().map(|&variable| join.bindings[variable]).chain(level.candidate);
        let inputs: SmallVec<[_; 8]> = inputs.map(|input| self.heap.current(input)).collect();
        let found = search.next(pattern, &mut self.heap, (&inputs, &Focus::Everywhere), &mut self.ledger.meter)?;
        self.heap.keep_attempt();
        let Some(found) = found else { return Ok(false) };
        for (place, binding) in join.bindings.iter_mut().zip(found.bindings) {
            *place = binding.map_or(*place, |binding| binding.term);
        }
        if head.source == Source::Whole {
            join.extension = found.extension.map(|part| part.map(|part| part.term));
            if let Some(operands) = &join.operands {
                level.taken = self.all_but(operands, join.extension[1], self.heap.symbol(join.subject));
            }
        }
        Ok(true)
    }

    /// The operands that are not in `rest`, which has its own in the same order.
    fn all_but(
        &self,
        operands: &[(NodeId, SlotId)],
        rest: Option<NodeId>,
        function: Option<SymbolId>,
    ) -> SmallVec<[Member; 1]> {
        let rest = match &rest {
            Some(rest) if self.heap.symbol(*rest) == function => &self.heap[*rest].arguments[..],
            rest => rest.as_slice(),
        };
        let mut rest = rest.iter().peekable();
        let taken = operands.iter().filter(|(operand, _)| rest.next_if_eq(&operand).is_none());
        taken.map(|&(_, slot)| self.member(slot)).collect()
    }

    pub(super) fn member(&self, slot: SlotId) -> Member {
        Member { bag: Reverse(self.bags.len() as u32 - 1), slot }
    }

    fn operand(&self, member: Member) -> NodeId {
        self.heap.current(self.bags[member.bag.0 as usize][member.slot].term)
    }
}
