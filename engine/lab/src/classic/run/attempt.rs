//! One attempt to reduce one place.

use lrr_core::{Limit, compare};
use smallvec::{SmallVec, smallvec};

use super::conditions::Refusal;
use super::{Attempt, Run, Verdict};
use crate::classic::order::{Aim, Place};
use crate::classic::rules::{Function, Rule, Rules};
use crate::classic::terms::{Code, Id, Terms};
use crate::forms::is_ordered;
use crate::watch::Cause;

/// What a built-in, the axioms or history put in the place of a term.
pub enum Replacement {
    Term(Id),
    Application(Code, Vec<Id>),
}

impl<'a, S: Terms> Run<'a, '_, S> {
    #[inline(always)]
    pub(super) fn attempt(&mut self, Place { id, aim }: Place) -> Result<Attempt<'a>, Limit> {
        if S::REMEMBERS && matches!(aim, Aim::Cascade) {
            return Ok(Attempt::Over(if self.cascade(id)? { Verdict::Simplified } else { Verdict::Failed }));
        }
        let function = self.rules.function(self.terms.code(id));
        if (S::REMEMBERS || function.builtin.is_some() || function.is_ordered) && self.simplify(id, function)? {
            return Ok(Attempt::Over(Verdict::Simplified));
        }
        if function.rules.is_empty() {
            return Ok(self.fail(id));
        }
        self.ledger.statistics.match_attempts += 1;
        self.ledger.statistics.symbols_inspected += 1;
        match aim {
            Aim::Candidate(number) => self.match_candidate(id, function, &self.rules.rules[number as usize]),
            _ => self.match_rules(id, function, &[]),
        }
    }

    #[inline]
    fn simplify(&mut self, id: Id, function: &Function) -> Result<bool, Limit> {
        if let Some(builtin) = function.builtin
            && let Some(value) = self.evaluate_in_place(builtin, id)?
        {
            return self.replace(id, Replacement::Term(value), Cause::Builtin(builtin)).map(|()| true);
        }
        if self.cascade(id)? {
            return Ok(true);
        }
        if function.is_ordered
            && self.terms.has_normal_arguments(id)
            && let Some(canonical) = self.canonical_form(id)?
        {
            return self.replace(id, canonical, Cause::Axioms).map(|()| true);
        }
        Ok(false)
    }

    /// Merges the class with another, if merges below have given it that one's signature.
    #[inline]
    pub(super) fn cascade(&mut self, id: Id) -> Result<bool, Limit> {
        let Some(class) = self.terms.congruent(id) else { return Ok(false) };
        self.replace(id, Replacement::Term(class), Cause::History).map(|()| true)
    }

    #[inline]
    pub fn replace(&mut self, id: Id, replacement: Replacement, cause: Cause) -> Result<(), Limit> {
        let target = if let Replacement::Term(target) = replacement { Some(target) } else { None };
        let scene = self.ledger.wants_step().then(|| self.before_step(id, None, target));
        self.put(id, replacement);
        self.simplifications += 1;
        scene.map_or(Ok(()), |scene| self.after_step(*scene, cause))
    }

    #[inline]
    pub(super) fn put(&mut self, id: Id, replacement: Replacement) {
        match replacement {
            Replacement::Term(target) => self.terms.redirect(id, target),
            Replacement::Application(code, arguments) => self.terms.rewrite(id, code, arguments.into_iter(), false),
        }
    }

    #[inline]
    fn fail(&mut self, id: Id) -> Attempt<'a> {
        if self.terms.has_normal_arguments(id) {
            self.terms.mark_normal(id);
        }
        Attempt::Over(Verdict::Failed)
    }

    #[inline]
    fn unpack_redex(&mut self, id: Id, function: &Function) {
        self.slots[0] = id;
        if !function.is_ordered {
            self.terms.unpack(id, &mut self.slots[1..]);
        }
    }

    /// Applies the first rule that can be applied, but for those that this attempt has `refused` already.
    #[inline(always)]
    pub(super) fn match_rules(
        &mut self,
        id: Id,
        function: &Function,
        refused: &[Refusal],
    ) -> Result<Attempt<'a>, Limit> {
        self.unpack_redex(id, function);
        let (rules, mut state) = (self.rules, function.start);
        while let Some(number) =
            rules.tree.next(&mut state, &self.terms, &mut self.slots, &mut self.ledger.statistics.symbols_inspected)
        {
            let rule = &rules.rules[number];
            if rule.is_plain {
                return self.fire(id, rule);
            }
            if let Some(attempt) = self.consider(id, rule, refused)? {
                return Ok(attempt);
            }
        }
        Ok(self.fail(id))
    }

    /// Looks at one left side only, as the ALU-list asks.
    fn match_candidate(&mut self, id: Id, function: &Function, rule: &'a Rule) -> Result<Attempt<'a>, Limit> {
        self.unpack_redex(id, function);
        for test in &rule.tests {
            self.ledger.statistics.symbols_inspected += 1;
            let subject = self.terms.find(self.slots[test.slot as usize]);
            if self.terms.code(subject) != test.code {
                return Ok(Attempt::Over(Verdict::Failed));
            }
            if test.arguments > 0 {
                self.terms.unpack(subject, &mut self.slots[test.arguments as usize..]);
            }
        }
        if rule.source.otherwise || self.rules.is_shadowed(rule) {
            return self.match_rules(id, function, &[]);
        }
        Ok(self.consider(id, rule, &[])?.unwrap_or(Attempt::Over(Verdict::Failed)))
    }

    /// The rest of a rule whose tests have passed. `None` lets the next rule try.
    fn consider(&mut self, id: Id, rule: &'a Rule, refused: &[Refusal]) -> Result<Option<Attempt<'a>>, Limit> {
        if rule.boxed.iter().any(|(slot, head)| self.terms.unbox(self.term_in(*slot)) != head) {
            return Ok(None);
        }
        for &(one, other) in &rule.repeated {
            if !self.are_equal(self.term_in(one), self.term_in(other))? {
                return Ok(None);
            }
        }
        if self.has_refused(id, rule, refused) {
            return Ok(None);
        }
        let may_wait = rule.waits || rule.source.otherwise;
        if may_wait && !self.terms.has_normal_arguments(id) && (rule.waits || self.may_yet_be_overruled(id)) {
            // The rules after it wait with it.
            return Ok(Some(Attempt::Over(Verdict::Failed)));
        }
        match rule.modulo {
            Some(_) => self.match_modulo(id, rule, Default::default(), refused),
            None => self.test_conditions(id, rule, 0, None, refused),
        }
    }

    #[inline]
    pub(super) fn term_in(&self, slot: u32) -> Id {
        self.terms.find(self.slots[slot as usize])
    }

    /// As they stand. For Smaran that is one class.
    fn are_equal(&mut self, one: Id, other: Id) -> Result<bool, Limit> {
        if one == other || S::REMEMBERS {
            return Ok(one == other);
        }
        let (view, signature, meter) = self.view();
        Ok(compare(&view, signature, (one, other), meter)?.is_eq())
    }

    /// Whether reducing the arguments further may let a rule apply that an `otherwise` rule must yield to.
    fn may_yet_be_overruled(&self, id: Id) -> bool {
        let mut others = self.rules.of(self.terms.code(id)).iter().filter(|rule| !rule.source.otherwise);
        others.any(|rule| match may_match(self.rules, &self.terms, rule, id) {
            // It was tried just now, so its condition has failed.
            Some(true) => !rule.repeated.is_empty(),
            Some(false) => false,
            None => true,
        })
    }
}

/// Whether the symbols of a left side are there, as far as no step below the root can change that.
pub fn may_match(rules: &Rules, terms: &impl Terms, rule: &Rule, id: Id) -> Option<bool> {
    let (left, mut verdict) = (rule.source.left.root(), Some(true));
    let mut pending: SmallVec<[_; 8]> = smallvec![(left, id)];
    while let Some((pattern, subject)) = pending.pop() {
        let subject = terms.find(subject);
        let is_stable = || {
            let code = terms.code(subject);
            pattern.size() == left.size()
                || terms.is_normal(subject)
                || code.symbol().is_some() && !rules.function(code).is_active
        };
        if pattern.variable().is_some() {
            continue;
        }
        if pattern.symbol().is_some_and(|symbol| is_ordered(rules.program.signature(), symbol)) || !is_stable() {
            verdict = None;
        } else if terms.head(subject) == *pattern.head() {
            pending.extend(pattern.arguments().zip(terms.arguments(subject).iter().copied()));
        } else {
            return Some(false);
        }
    }
    verdict
}
