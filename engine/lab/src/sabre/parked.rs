//! What waits for normal forms: parked matches and their conditions, built-ins, axioms, and remembered calls.

use lrr_core::axioms::{Search, Store};
use lrr_core::{Builtin, Limit};

use super::automaton::{StateId, VERDICT};
use super::run::{Configuration, Next, Run};
use crate::arena::{Letter, Node, Rules};
use crate::occurs::occurs;
use crate::watch::Cause;

/// A match whose conditions are being normalized, each on top of the same configuration stack.
pub struct Trial {
    rule: u32,
    /// Of the redex, once the condition has left the stack.
    age: u32,
    /// The action after this one, for when the match fails.
    resume: u32,
    condition: u32,
    /// Where its registers start.
    base: usize,
    search: Option<Box<Search>>,
}

impl Trial {
    pub fn condition_register(&self, rules: &Rules) -> usize {
        self.base + rules[self.rule].body.roots[self.condition as usize] as usize
    }
}

impl Run<'_> {
    pub fn start_trial(&mut self, age: u32, found: u32, resume: u32) -> Result<Next, Limit> {
        self.pass_checkpoint()?;
        if self.heap.is_normal(self.node(age)) {
            return Ok(Next::Action(resume));
        }
        let (base, rule) = (self.registers.len(), self.automaton.pre_matches[found as usize].rule);
        let trial = Trial { rule, age, resume, condition: 0, base, search: None };
        if self.bind(found).modulo.is_some() {
            self.heap.update_arguments(self.node(age));
            return self.next_match(Trial { search: Some(Box::default()), ..trial });
        }
        for index in 0..self.automaton.pre_matches[found as usize].repeats.len() {
            let (variable, place) = self.automaton.pre_matches[found as usize].repeats[index];
            let (first, again) = (self.heap.follow(self.registers[base + variable.index()]), self.subterm(place));
            if self.heap.compare(first, again, &mut self.ledger.meter)?.is_ne() {
                return self.next_match(trial);
            }
        }
        self.proceed(trial)
    }

    /// Gives up the trial's match, for the next one modulo axioms if there is any.
    fn next_match(&mut self, mut trial: Trial) -> Result<Next, Limit> {
        self.registers.truncate(trial.base);
        let Some(search) = &mut trial.search else { return Ok(Next::Action(trial.resume)) };
        self.pass_checkpoint()?;
        let subject = self.node(trial.age);
        let is_found = self.rules[trial.rule].next_match(
            (&mut self.heap, &mut self.ledger.meter),
            (search, subject),
            &mut self.registers,
            |heap, part| {
                heap.mark_normal(part);
                part
            },
        )?;
        if is_found { self.proceed(Trial { condition: 0, ..trial }) } else { Ok(Next::Action(trial.resume)) }
    }

    /// Starts on the trial's next condition, or takes its step.
    fn proceed(&mut self, trial: Trial) -> Result<Next, Limit> {
        let rule = &self.rules[trial.rule];
        if trial.condition as usize == rule.conditions() {
            return self.commit(rule, trial.age, trial.base).map(Next::Bud);
        }
        let condition = rule.body.build(trial.condition as usize, &mut self.heap, &mut self.registers, trial.base);
        self.trials.push(trial);
        Ok(Next::Bud(Configuration { state: StateId::INITIAL, node: self.heap.follow(condition), resume: VERDICT }))
    }

    pub fn judge_condition(&mut self) -> Result<Next, Limit> {
        let trial = self.trials.pop().expect("a condition has its trial");
        let verdict = self.heap.current(self.registers[trial.condition_register(self.rules)]);
        if self.heap.letter(verdict) == Letter::TRUE {
            self.proceed(Trial { condition: trial.condition + 1, ..trial })
        } else {
            self.next_match(trial)
        }
    }

    pub fn apply_builtin(&mut self, age: u32, builtin: Builtin, resume: u32) -> Result<Next, Limit> {
        let Some(call) = self.waiting_call(age)? else { return Ok(Next::Action(resume)) };
        let result = match self.heap.decide_equality(builtin, call, false) {
            None => self.heap.apply(builtin, call, &mut self.ledger.meter)?,
            decided => decided,
        };
        let Some(result) = result else { return Ok(Next::Action(resume)) };
        if !self.heap.is_normal(result) {
            self.heap.mark_normal(result);
        }
        self.replace(age, result, Some(Cause::Builtin(builtin)))
    }

    pub fn order(&mut self, age: u32, resume: u32) -> Result<Next, Limit> {
        let Some(call) = self.waiting_call(age)? else { return Ok(Next::Action(resume)) };
        let Some(result) = self.heap.canonical(call, &mut self.ledger.meter)? else { return Ok(Next::Action(resume)) };
        self.replace(age, result, (!self.heap.looks_the_same(call, result)).then_some(Cause::Axioms))
    }

    /// A call is remembered before it is rewritten, so its result is shared however far it has been evaluated.
    pub fn recall(&mut self, age: u32, resume: u32) -> Result<Next, Limit> {
        let Some(call) = self.waiting_call(age)? else { return Ok(Next::Action(resume)) };
        match self.memo.recall(&mut self.heap, call, &mut self.ledger.meter)? {
            None => {
                let key = self.heap.copy(call);
                self.memo.remember(&mut self.heap, key, call);
            }
            Some(earlier) => {
                let result = self.heap.follow(earlier);
                if !occurs(&self.heap, (call, result), |node| self.heap.is_normal(node), &mut self.ledger.meter)? {
                    return self.replace(age, result, Some(Cause::History));
                }
            }
        }
        Ok(Next::Action(resume))
    }

    /// The node whose arguments have been explored, unless it has been dealt with at another of its positions.
    fn waiting_call(&mut self, age: u32) -> Result<Option<Node>, Limit> {
        self.pass_checkpoint()?;
        let call = self.node(age);
        self.heap.update_arguments(call);
        Ok((!self.heap.is_normal(call) && !self.heap.is_rewritten(call)).then_some(call))
    }

    /// A change that is no rule's step. Without a cause it does not show.
    fn replace(&mut self, age: u32, result: Node, cause: Option<Cause>) -> Result<Next, Limit> {
        let redex = self.node(age);
        if let Some(cause) = cause
            && self.ledger.announce(cause, &mut self.heap)?
        {
            self.report(cause, (redex, result), Vec::new())?;
        }
        self.heap.rewrite(redex, result);
        Ok(Next::Bud(self.prune(age)))
    }
}
