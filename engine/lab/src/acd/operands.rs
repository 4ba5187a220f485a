//! Normalizing an AC term: its operands become active one at a time.
//!
//! An active operand is normalized as far as the heads that it could match demand. It then enters the index, where it
//! finds the siblings that lacked it as a partner and, in a conjunction, those that lacked it as their context.
//! Nothing else is looked at again.

use lrr_core::axioms::{Entry, Store, sort_entries};
use lrr_core::{Limit, SymbolId};

use smallvec::SmallVec;

use super::Run;
use super::bag::{Bag, Listing, Slot, SlotId, Task, Visit};
use super::context::{Epochs, Key, Scope, Time};
use super::demand::Demand;
use super::frame::{Goal, Phase};
use super::head::Source;
use super::heap::{NodeId, Nodes, Status};
use super::join::Join;
use super::rules::{Collector, Rank};

impl<'a> Run<'a> {
    fn bag(&mut self) -> &mut Bag<'a> {
        self.bags.last_mut().expect("a bag is open")
    }

    pub(super) fn open_bag(&mut self, function: SymbolId) -> Result<(), Limit> {
        self.bags.push(Bag::new(function, self.rules.signature()[function].conjunction, self.context.scope));
        self.top().enter(Phase::Bag);
        let node = self.top().node;
        self.add_operands(node, None)?;
        // A conjunction in toplevel normal form gains no new context, so its conjuncts go on in their epochs.
        let bag = self.bags.last_mut().expect("a bag is open");
        if let Some(epochs) = self.context.take_epochs(node) {
            for id in bag.ids().collect::<Vec<_>>() {
                bag[id].epoch = epochs.get(&bag[id].term).copied().unwrap_or(bag[id].epoch);
            }
        }
        Ok(())
    }

    pub(super) fn advance_bag(&mut self) -> Result<(), Limit> {
        self.count_bag();
        let completely = self.top().goal != Goal::Toplevel;
        let bag = self.bag();
        if let Some(Visit { slot: Some(id), .. }) = bag.active {
            return self.advance_operand(id);
        }
        bag.urgent = bag.urgent.filter(|&urgent| bag.agenda.first().is_some_and(|first| first.0 <= urgent));
        if bag.urgent.is_none()
            && let Some(id) = bag.next_operand(completely)
        {
            self.begin_visit(Some(id), Task::Operand);
            return self.advance_operand(id);
        }
        match bag.agenda.pop_first() {
            Some((rank, first)) if bag.len() > 1 => self.try_rule(rank, first),
            Some(_) => Ok(()),
            None => self.close_bag(Some(if completely { Status::Normal } else { Status::Toplevel })),
        }
    }

    fn count_bag(&mut self) {
        let bag = self.bag();
        let bytes = bag.bytes();
        let before = std::mem::replace(&mut bag.counted_bytes, bytes);
        self.held_bytes = self.held_bytes + bytes - before;
    }

    /// Flattens the term into the bag. If it is one operand, it goes on in the given epoch.
    fn add_operands(&mut self, term: NodeId, mut epoch: Option<Time>) -> Result<(), Limit> {
        let function = self.bag().function;
        let goal = if self.rules.function(function).whole.is_empty() { Goal::Toplevel } else { Goal::Normal };
        let mut pending = Nodes::from_elem(term, 1);
        while let Some(term) = pending.pop().map(|term| self.heap.current(term)) {
            self.count_bag();
            self.tick_with_memory()?;
            match self.heap.symbol(term) {
                Some(symbol) if symbol == function => {
                    epoch = None;
                    pending.extend(self.heap[term].arguments.iter().rev().copied());
                }
                Some(symbol) if Some(symbol) == self.rules.signature()[function].unit => {}
                _ => {
                    let epoch = epoch.unwrap_or_else(|| self.context.now());
                    let id = self.bag().insert(term, goal, epoch);
                    self.bag().fresh.push_back(id);
                    if self.bag().is_conjunction {
                        self.index(id, false);
                    }
                }
            }
        }
        self.schedule_whole();
        Ok(())
    }

    fn remove_operand(&mut self, id: SlotId) -> Slot {
        let (slot, member) = (self.bag().remove(id), self.member(id));
        slot.listings.iter().for_each(|listing| self.context.remove(listing.key, member));
        slot
    }

    fn begin_visit(&mut self, slot: Option<SlotId>, task: Task<'a>) {
        let (now, misses_before, bag) = (self.context.now(), self.context.misses, self.bag());
        let is_activation = matches!(task, Task::Operand);
        let was_queued = slot.is_some_and(|id| is_activation && std::mem::take(&mut bag[id].is_queued));
        bag.active = Some(Visit { slot, task, was_queued, misses_before });
        if bag.is_conjunction {
            bag.visits.push((now, slot));
            let (epoch, floor) = (slot.map_or(now, |id| bag[id].epoch), bag.outer.floor);
            self.context.scope = Scope { epoch, visit: now, floor, is_conjoined: true };
        }
    }

    pub(super) fn end_visit(&mut self) {
        let (misses, bag) = (self.context.misses, self.bag());
        if bag.active.take().is_some_and(|visit| visit.misses_before == misses) {
            bag.visits.pop();
        }
        self.context.scope = self.bag().outer;
    }

    /// The heads that an operand with this function could match.
    fn heads_for(&mut self, term: NodeId) -> impl Iterator<Item = (Rank, usize)> + use<'a> {
        let (function, is_conjunction) = (self.bag().function, self.bag().is_conjunction);
        let (rules, functor) = (self.rules, &self.heap[term].head);
        let kept = is_conjunction.then(|| rules.kept().of(functor));
        rules.function(function).removed.of(functor).chain(kept.into_iter().flatten())
    }

    fn advance_operand(&mut self, id: SlotId) -> Result<(), Limit> {
        let (function, goal, term) = (self.bag().function, self.bag()[id].goal, self.bag()[id].term);
        let (term, unit) = (self.heap.current(term), self.rules.signature()[function].unit);
        let symbol = self.heap.symbol(term);
        if symbol.is_some_and(|symbol| symbol == function || Some(symbol) == unit) {
            self.end_visit();
            self.remove_operand(id);
            return self.add_operands(term, None);
        }
        if !self.has_status(term, goal.status()) {
            self.await_in_operand(Task::Operand, term, 0, goal);
            return Ok(());
        }
        for (rank, number) in self.heads_for(term) {
            let head = &self.rules.rule(rank).heads[number];
            if let Demand::Subterm { subterm, position, goal } = self.demand_of_operand(head, term) {
                self.await_in_operand(Task::Subterm(head), subterm, position, goal);
                return Ok(());
            }
        }
        let was_queued = self.bag().active.as_ref().is_some_and(|visit| visit.was_queued);
        self.end_visit();
        if was_queued || self.bag()[id].is_new {
            self.index(id, true);
        }
        if goal == Goal::Toplevel && self.heap[term].status < Status::Normal {
            self.bag().note_unfinished(id);
        }
        if symbol.is_some_and(|symbol| self.top().goal == Goal::Conjunct(symbol)) && self.bag().is_conjunction {
            return self.close_bag(None);
        }
        Ok(())
    }

    fn await_in_operand(&mut self, task: Task<'a>, subterm: NodeId, position: usize, goal: Goal) {
        self.bag().active.as_mut().expect("an operand is active").task = task;
        self.demand(subterm, position, goal);
    }

    /// Takes a result that holds only for this occurrence of a subterm of the active operand.
    pub(super) fn replace_in_operand(&mut self, position: usize, mut result: NodeId) {
        let Some(Visit { slot: Some(id), task, .. }) = self.bag().active else { unreachable!("it made the demand") };
        if let Task::Subterm(head) = task {
            let term = self.bag()[id].term;
            result = self.with_replacement_at(self.heap.current(term), head, position, result);
        }
        let bag = self.bag();
        (bag[id].term, bag[id].is_new, bag.has_changed) = (result, true, true);
        bag[id].listings.iter_mut().for_each(|listing| listing.is_final = false);
    }

    /// Schedules the rules that start from the operand and, if it is new, enters it for the other heads. A conjunct is
    /// entered before it has been active too, since it is context as it stands.
    fn index(&mut self, id: SlotId, was_active: bool) {
        let (term, is_new, member) = (self.bag()[id].term, self.bag()[id].is_new, self.member(id));
        let term = self.heap.current(term);
        let mut before = SmallVec::new();
        if is_new {
            before = std::mem::take(&mut self.bag()[id].listings);
            before.iter().for_each(|listing| self.context.remove(listing.key, member));
            self.bag()[id].is_new = !was_active;
            self.schedule_whole();
        }
        for (rank, number) in self.heads_for(term) {
            let rule = self.rules.rule(rank);
            let is_due = (was_active || rule.takes_unfinished) && (is_new || number == 0);
            let Some(listing @ Listing { key, .. }) = is_due.then(|| self.listing((rank, number), term)).flatten()
            else {
                continue;
            };
            let (is_normal, bag) = (self.heap[term].status == Status::Normal, self.bag());
            if number == 0 {
                bag.agenda.insert((rank, Some(id)));
                if bag.is_conjunction && rule.discards_operands() && (was_active || is_normal) {
                    bag.urgent = bag.urgent.max(Some(rank));
                }
                continue;
            }
            bag[id].listings.push(listing);
            self.context.add(key, member);
            if before.contains(&Listing { key, is_final: true }) {
                continue;
            }
            if rule.heads[number].source == Source::Context {
                self.wake_inverse_context(key, id);
            } else {
                self.wake_siblings(key, rank);
            }
        }
    }

    fn schedule_whole(&mut self) {
        let whole = &self.rules.function(self.bag().function).whole;
        self.bag().agenda.extend(whole.iter().map(|&rank| (rank, None)));
    }

    pub(super) fn want_sibling(&mut self, key: Key) {
        let bag = self.bag();
        if let Some(Visit { slot: Some(id), .. }) = bag.active
            && bag.wanted.insert((key, id))
        {
            bag[id].wants.push(key);
        }
    }

    fn wake_siblings(&mut self, key: Key, rank: Rank) {
        let bag = self.bag();
        while let Some(&(_, id)) = bag.wanted.range((key, SlotId::FIRST)..).next().filter(|wanted| wanted.0 == key) {
            bag.wanted.remove(&(key, id));
            bag[id].wants.retain(|wanted| *wanted != key);
            bag.agenda.insert((rank, Some(id)));
        }
    }

    fn wake_inverse_context(&mut self, key: Key, arrived: SlotId) {
        let Some(&(since, _)) = self.bag().visits.first() else { return };
        for time in self.context.wanting(key, since) {
            let (now, bag) = (self.context.now(), self.bag());
            match bag.visits[bag.visits.partition_point(|visit| visit.0 <= time) - 1].1 {
                Some(id) if id == arrived => continue,
                Some(id) if bag.get(id).is_some() => {
                    bag[id].epoch = now;
                    if !std::mem::replace(&mut bag[id].is_queued, true) {
                        bag.woken.push_back(id);
                    }
                }
                Some(_) => {}
                None => self.schedule_whole(),
            }
            self.context.forget_want(key, time);
        }
    }

    fn try_rule(&mut self, rank: Rank, first: Option<SlotId>) -> Result<(), Limit> {
        let (rule, bag) = (self.rules.rule(rank), self.bag());
        // An operand that is not ready will be scheduled again.
        let (subject, operands) = match first.map(|id| (id, bag.get(id))) {
            Some((id, Some(slot))) if rule.takes_unfinished || !slot.is_new => (slot.term, vec![(slot.term, id)]),
            None if bag.fresh.is_empty() && bag.woken.is_empty() => self.whole_term()?,
            _ => return Ok(()),
        };
        self.begin_visit(first, Task::Rule);
        self.pursue(Join::new(rule, subject, Some(operands)))
    }

    /// The canonical term of all operands, and the place of each of its arguments.
    fn whole_term(&mut self) -> Result<(NodeId, Vec<(NodeId, SlotId)>), Limit> {
        let (entries, function) = (self.sorted_operands()?, self.bag().function);
        let term = self.heap.assemble(function, &entries)?;
        self.heap.keep_attempt();
        let (bag, heap, meter) = (self.bags.last().expect("a bag is open"), &self.heap, &mut self.ledger.meter);
        let mut operands = Vec::with_capacity(bag.len());
        for id in bag.ids() {
            let operand = heap.current(bag[id].term);
            operands.push((heap.partition_point(term, |other| Ok(heap.compare(other, operand, meter)?.is_lt()))?, id));
        }
        operands.sort_unstable();
        Ok((term, operands.into_iter().map(|(index, id)| (entries[index].0, id)).collect()))
    }

    fn sorted_operands(&mut self) -> Result<Vec<Entry<NodeId>>, Limit> {
        let bag = self.bags.last().expect("a bag is open");
        let entries: Vec<_> = bag.nodes().map(|term| (self.heap.current(term), 1)).collect();
        sort_entries(&self.heap, &entries, &mut self.ledger.meter)
    }

    /// A collector needs an operand or a unit, and a rule two operands: else it would rewrite for ever.
    pub(super) fn removes_enough(&mut self, join: &Join<'a>) -> bool {
        let (removed, here) = (join.taken(false).count(), self.member(SlotId::FIRST).bag);
        if join.rule.collector.is_none() {
            return removed >= 2;
        }
        let rest = self.bag().len() - removed - join.taken(true).filter(|kept| kept.bag == here).count();
        rest > 0 || removed >= 2 && self.rules.signature()[self.bag().function].unit.is_some()
    }

    pub(super) fn replace_operands(&mut self, join: &Join<'a>) -> Result<(), Limit> {
        let first = self.bag().active.as_ref().and_then(|visit| visit.slot);
        self.end_visit();
        self.bag().has_changed = true;
        for member in join.taken(false).filter(|member| Some(member.slot) != first) {
            self.remove_operand(member.slot);
        }
        if let Some(collector @ (Collector::Discarded | Collector::Bound(_))) = join.rule.collector {
            let stays = |id| Some(id) == first || join.taken(true).any(|kept| kept == self.member(id));
            let rest: Vec<_> = self.bags[self.bags.len() - 1].ids().filter(|&id| !stays(id)).collect();
            let rest: Nodes = rest.into_iter().map(|id| self.remove_operand(id).term).collect();
            if let Collector::Bound(variable) = collector {
                let function = self.bag().function;
                let rest = self.heap.join(function, rest);
                self.heap.forward(join.bindings[variable], rest);
            }
        }
        // A single result takes the place of the first operand. Its context has only lost members, so statuses survive.
        let epoch = first.map(|id| self.remove_operand(id).epoch).filter(|_| join.results().len() == 1);
        self.schedule_whole();
        join.results().iter().try_for_each(|&result| self.add_operands(result, epoch))
    }

    /// Puts the term together again. Without a status, its operands may still have work to do.
    fn close_bag(&mut self, status: Option<Status>) -> Result<(), Limit> {
        let entries = self.sorted_operands()?;
        let outer = self.bag().outer;
        self.context.leave_to(outer);
        let (mut epochs, mut is_normal) = (Epochs::default(), true);
        for id in self.bag().ids().collect::<Vec<_>>() {
            let slot = self.remove_operand(id);
            // The context outside is a part of the one inside.
            let term = self.heap.current(slot.term);
            let known = status.and(self.context.status(term, slot.epoch));
            if let Some(known) = known {
                self.context.raise_status(term, known);
            }
            is_normal &= self.heap[term].status == Status::Normal || known == Some(Status::Normal);
            if status == Some(Status::Toplevel) && self.bag().is_conjunction && self.rules.has_context_rules {
                epochs.insert(term, slot.epoch);
            }
        }
        let bag = self.bags.pop().expect("a bag is open");
        self.held_bytes -= bag.counted_bytes;
        if self.restart_if_rewritten() {
            return Ok(());
        }
        if let [] | [(_, 1)] = entries[..] {
            let result = self.heap.join(bag.function, entries.iter().map(|entry| entry.0).collect());
            self.rewrite(result);
            return Ok(());
        }
        let node = if bag.has_changed && self.depends_on_context() { self.make_private() } else { self.top().node };
        self.heap.set_entries(node, &entries);
        if let Some(status) = status {
            self.raise_status(if is_normal { Status::Normal } else { status });
        }
        if !is_normal && !epochs.is_empty() {
            self.context.keep_epochs(node, epochs);
        }
        self.finish()
    }
}
