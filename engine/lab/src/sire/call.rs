//! A call whose arguments are normal forms. It is a node outside the pool, and joins it only if no rule applies.

use lrr_core::Limit;
use lrr_core::axioms::Search;

use super::automaton::{Move, StateId};
use super::run::{Caller, Frame, Run, Trial};
use crate::arena::{Kind, Node, Place, Prepared};
use crate::watch::Cause;

impl Run<'_> {
    /// Either delivers the call's normal form, or enters the body of a rule. Nothing else refers to the call.
    #[inline(always)]
    pub fn call(&mut self, mut call: Node) -> Result<(), Limit> {
        let letter = self.heap.letter(call);
        let rank = &self.rules.alphabet()[letter];
        if (rank.kind != Kind::Function || rank.memo)
            && let Some(result) = self.without_rules(&mut call)?
        {
            self.deliver(result);
            return Ok(());
        }
        self.ledger.statistics.match_attempts += u64::from(rank.has_rules);
        self.ledger.statistics.symbols_inspected += 1;
        let state = self.automaton.start(letter, self.rules, &mut self.ledger.meter)?;
        self.slots.clear();
        self.slots.push(call);
        self.find_rule(state, None)
    }

    /// The normal form, if built-ins, axioms or the memory give it. Otherwise the call is left canonical.
    #[inline(never)]
    fn without_rules(&mut self, call: &mut Node) -> Result<Option<Node>, Limit> {
        let letter = self.heap.letter(*call);
        match self.rules.alphabet()[letter].kind {
            Kind::Builtin(builtin) => {
                let result = match self.heap.decide_equality(builtin, *call, true) {
                    None => self.heap.apply(builtin, *call, &mut self.ledger.meter)?,
                    decided => decided,
                };
                if let Some(result) = result {
                    self.note(Cause::Builtin(builtin), *call, result)?;
                    return Ok(Some(self.share(result)));
                }
            }
            Kind::Variadic => {
                if let Some(result) = self.heap.canonical(*call, &mut self.ledger.meter)? {
                    if !self.heap.looks_the_same(*call, result) {
                        self.note(Cause::Axioms, *call, result)?;
                    }
                    if self.heap.is_normal(result) || self.heap.letter(result) != letter {
                        return Ok(Some(self.share(result)));
                    }
                    *call = result;
                }
            }
            Kind::Function | Kind::Constructor => {}
        }
        if self.rules.alphabet()[letter].memo
            && let Some(result) = self.memo.recall(&mut self.heap, *call, &mut self.ledger.meter)?
        {
            self.note(Cause::History, *call, result)?;
            return Ok(Some(result));
        }
        Ok(None)
    }

    fn share(&mut self, normal_form: Node) -> Node {
        if self.heap.is_normal(normal_form) { normal_form } else { self.pool.intern_new(&mut self.heap, normal_form) }
    }

    /// Runs the automaton on the call in the first slot. `search` is that of the rule which `state` accepts.
    #[inline(always)]
    fn find_rule(&mut self, mut state: StateId, mut search: Option<Box<Search>>) -> Result<(), Limit> {
        loop {
            let (row, seen) = match self.automaton.move_of(state) {
                Move::Inspect { label, row } => {
                    let node = self.subterm(label);
                    self.slots.push(node);
                    self.ledger.statistics.symbols_inspected += 1;
                    (row, Some(self.heap.letter(node)))
                }
                Move::Accept { found, row } => {
                    let (index, base) = (self.automaton.pre_matches[found as usize].rule, self.registers.len());
                    let rule = &self.rules[index];
                    let is_match = match rule.modulo {
                        None => self.bind(found),
                        Some(_) => self.bind_modulo(rule, search.get_or_insert_default())?,
                    };
                    if is_match {
                        return self.enter(rule, Trial { state, rule: index, search }, base);
                    }
                    search = None;
                    (row, None)
                }
                Move::Fail => {
                    let result = self.pool.intern_new(&mut self.heap, self.slots[0]);
                    if self.is_memo(result) {
                        self.memo.remember(&mut self.heap, result, result);
                    }
                    self.deliver(result);
                    return Ok(());
                }
            };
            state = self.automaton.successor((state, row), seen, self.rules, &mut self.ledger.meter)?;
        }
    }

    #[inline(always)]
    fn subterm(&self, place: Place) -> Node {
        self.heap.argument(self.slots[place.holder as usize], place.argument)
    }

    #[inline(always)]
    fn is_memo(&self, call: Node) -> bool {
        self.rules.alphabet()[self.heap.letter(call)].memo
    }

    /// Pushes the values of the variables, if the pre-match is consistent. Equal normal forms are one node.
    #[inline(always)]
    fn bind(&mut self, found: u32) -> bool {
        let found = &self.automaton.pre_matches[found as usize];
        let value = |place: &Place| self.heap.argument(self.slots[place.holder as usize], place.argument);
        let is_consistent =
            found.repeats.iter().all(|(variable, place)| value(&found.bindings[variable.index()]) == value(place));
        if is_consistent {
            for place in &found.bindings {
                self.registers.push(value(place));
            }
        }
        is_consistent
    }

    #[inline(never)]
    fn bind_modulo(&mut self, rule: &Prepared, search: &mut Search) -> Result<bool, Limit> {
        let (heap, subject) = ((&mut self.heap, &mut self.ledger.meter), (search, self.slots[0]));
        rule.next_match(heap, subject, &mut self.registers, |heap, part| self.pool.intern(heap, part))
    }

    /// Starts on the body of a rule whose inputs are in the registers from `base` on.
    #[inline(always)]
    fn enter(&mut self, rule: &Prepared, trial: Trial, base: usize) -> Result<(), Limit> {
        let (call, next) = (self.slots[0], self.code.entries[trial.rule as usize]);
        self.registers.resize(base + rule.body.size(), Node::NONE);
        if rule.conditions() == 0 {
            return self.commit(rule, call, Frame { next, base });
        }
        self.callers.push(Caller { frame: self.frame, call });
        self.frame = Frame { next, base };
        self.trials.push(trial);
        Ok(())
    }

    /// Takes the step, and leaves the present frame for that of the rule's right side.
    #[inline(always)]
    fn commit(&mut self, rule: &Prepared, call: Node, mut body: Frame) -> Result<(), Limit> {
        if self.ledger.announce(rule.cause, &mut self.heap)? {
            self.report_rule(rule, call, body.base)?;
        }
        if self.is_memo(call) {
            self.callers.push(Caller { frame: self.frame, call });
        } else {
            if rule.modulo.is_none() {
                self.heap.release(call);
            }
            if self.asking(self.frame).is_last_call() {
                let registers = &mut self.registers[self.frame.base..];
                let (shift, size) = (body.base - self.frame.base, rule.body.size());
                (0..size).for_each(|register| registers[register] = registers[shift + register]);
                body.base = self.frame.base;
                self.registers.truncate(body.base + size);
            } else {
                self.callers.push(Caller { frame: self.frame, call: Node::NONE });
            }
        }
        self.frame = body;
        Ok(())
    }

    pub fn win_trial(&mut self) -> Result<(), Limit> {
        let (trial, call, body) = self.end_trial();
        self.commit(&self.rules[trial.rule], call, body)
    }

    /// Goes on with the next match of the same rule, or with the next rule. No symbol is inspected again.
    pub fn fail_trial(&mut self) -> Result<(), Limit> {
        let (Trial { mut state, search, .. }, call, body) = self.end_trial();
        self.registers.truncate(body.base);
        self.slots.clear();
        self.slots.push(call);
        for &place in self.automaton.inspected(state) {
            self.slots.push(self.heap.argument(self.slots[place.holder as usize], place.argument));
        }
        if let (None, Move::Accept { row, .. }) = (&search, self.automaton.move_of(state)) {
            state = self.automaton.successor((state, row), None, self.rules, &mut self.ledger.meter)?;
        }
        self.find_rule(state, search)
    }

    /// Returns to the caller, and gives the trial, its call and its frame.
    fn end_trial(&mut self) -> (Trial, Node, Frame) {
        let (trial, caller) = self.trials.pop().zip(self.callers.pop()).expect("a condition has its trial");
        (trial, caller.call, std::mem::replace(&mut self.frame, caller.frame))
    }
}
