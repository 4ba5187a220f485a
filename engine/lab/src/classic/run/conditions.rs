//! Conditions. One that is not decided as it is built suspends its attempt until a strategy has normalized it.

use lrr_core::Limit;
use lrr_core::axioms::Search;
use smallvec::SmallVec;

use super::{Attempt, Run, Verdict};
use crate::classic::rules::Rule;
use crate::classic::terms::{Code, Id, Terms};

pub struct Trial<'a> {
    redex: Id,
    /// Its head and arguments. In Smaran a condition may come back to the redex, and reduce it.
    content: (Code, SmallVec<[Id; 4]>),
    rule: &'a Rule,
    /// The number of the condition.
    stage: usize,
    pub condition: Id,
    kept: SmallVec<[Id; 6]>,
    extension: [Option<Id>; 2],
    search: Option<Box<Search>>,
    had_normal_arguments: bool,
    refused: Refusals,
}

/// A rule whose conditions have failed at a place.
#[derive(Clone, Copy)]
pub struct Refusal {
    rule: u32,
    /// Otherwise it is tried once more on normal arguments, where it may match in another way.
    is_final: bool,
}

pub type Refusals = SmallVec<[Refusal; 2]>;

impl<'a, S: Terms> Run<'a, '_, S> {
    /// Applies the rule if its conditions hold, from the one numbered `first` on.
    pub(super) fn test_conditions(
        &mut self,
        redex: Id,
        rule: &'a Rule,
        first: usize,
        search: Option<&Search>,
        refused: &[Refusal],
    ) -> Result<Option<Attempt<'a>>, Limit> {
        for (stage, condition) in rule.template.conditions.iter().enumerate().skip(first) {
            self.build_parts(&condition.parts)?;
            let value = self.term_in(condition.result);
            if self.terms.code(value) == Code::TRUE {
                continue;
            }
            let is_decided = self.terms.is_normal(value);
            if !is_decided {
                let trial = Trial {
                    redex,
                    content: self.content(redex),
                    rule,
                    stage,
                    condition: value,
                    kept: condition.kept.iter().map(|&slot| self.slots[slot as usize]).collect(),
                    extension: self.extension,
                    search: search.cloned().map(Box::new),
                    had_normal_arguments: self.terms.has_normal_arguments(redex),
                    refused: refused.into(),
                };
                trial.held().for_each(|id| self.terms.retain(id));
                self.trials.push(trial);
            }
            self.abandon(rule);
            return Ok((!is_decided).then_some(Attempt::Suspended));
        }
        self.fire_with_extension(redex, rule).map(Some)
    }

    /// Goes on with the attempt whose condition has been normalized, or is `stuck`.
    pub(super) fn resume(&mut self, stuck: Option<Id>) -> Result<Attempt<'a>, Limit> {
        let mut trial = self.trials.pop().expect("a condition has its trial");
        let (redex, rule, condition) = (trial.redex, trial.rule, &trial.rule.template.conditions[trial.stage]);
        let holds = self.terms.code(self.terms.find(trial.condition)) == Code::TRUE;
        let is_overtaken = S::REMEMBERS && self.has_moved_on(&trial);
        (self.slots[0], self.slots[condition.result as usize], self.extension) =
            (redex, trial.condition, trial.extension);
        condition.kept.iter().zip(&trial.kept).for_each(|(&slot, &id)| self.slots[slot as usize] = id);
        trial.held().for_each(|id| self.terms.loosen(id));

        let mut attempt = None;
        if holds && !is_overtaken {
            attempt = self.test_conditions(redex, rule, trial.stage + 1, trial.search.as_deref(), &trial.refused)?;
        } else {
            self.abandon(rule);
        }
        if is_overtaken {
            return Ok(Attempt::Over(Verdict::Simplified));
        }
        if let Some(class) = stuck {
            return Ok(Attempt::Over(Verdict::Undecided(class)));
        }
        if let (None, Some(search)) = (&attempt, trial.search) {
            attempt = self.match_modulo(redex, rule, *search, &trial.refused)?;
        }
        if let Some(attempt) = attempt {
            return Ok(attempt);
        }
        // The condition may have reduced the arguments, so that an earlier rule now matches.
        trial.refused.push(Refusal { rule: rule.number as u32, is_final: rule.is_rigid || trial.had_normal_arguments });
        if self.cascade(redex)? {
            return Ok(Attempt::Over(Verdict::Simplified));
        }
        let attempt = self.match_rules(redex, self.rules.function(self.terms.code(redex)), &trial.refused)?;
        if matches!(attempt, Attempt::Over(Verdict::Failed)) && !self.terms.is_normal(redex) {
            let known = self.refusals.entry(redex).or_default();
            if !self.terms.is_refused(redex) {
                known.clear();
            }
            known.extend(trial.refused);
            self.terms.mark_refused(redex);
        }
        Ok(attempt)
    }

    pub(super) fn has_refused(&self, id: Id, rule: &Rule, in_this_attempt: &[Refusal]) -> bool {
        let earlier = self.terms.is_refused(id).then(|| self.refusals.get(&id)).flatten();
        let mut refusals = in_this_attempt.iter().chain(earlier.into_iter().flatten());
        refusals.any(|it| it.rule as usize == rule.number && (it.is_final || !self.terms.has_normal_arguments(id)))
    }

    fn content(&self, id: Id) -> (Code, SmallVec<[Id; 4]>) {
        (self.terms.code(id), if S::REMEMBERS { self.terms.arguments(id).into() } else { SmallVec::new() })
    }

    fn has_moved_on(&self, Trial { redex, content: (code, arguments), .. }: &Trial<'a>) -> bool {
        let find = |id: &Id| self.terms.find(*id);
        self.terms.code(*redex) != *code
            || self.terms.is_normal(*redex)
            || !self.terms.arguments(*redex).iter().map(find).eq(arguments.iter().map(find))
    }

    /// Recycles what was built for a rule, and is held by nothing.
    pub(super) fn abandon(&mut self, rule: &Rule) {
        self.discard_temporaries(rule);
        std::mem::take(&mut self.extension).into_iter().flatten().for_each(|id| self.terms.discard(id));
    }
}

impl Trial<'_> {
    fn held(&self) -> impl Iterator<Item = Id> {
        self.kept.iter().copied().chain([self.condition]).chain(self.extension.into_iter().flatten())
    }
}
