//! Building terms bottom-up: the one to normalize, instances of right sides, and copies.

use lrr_core::{Head, Limit, Subterm};
use rustc_hash::FxHashMap;

use super::{Attempt, Run, Verdict};
use crate::classic::postorder;
use crate::classic::rules::{Make, Part, Root, Rule, Sharing};
use crate::classic::terms::{Code, Id, Terms};
use crate::watch::Cause;

impl<'a, S: Terms> Run<'a, '_, S> {
    /// Makes `term` the one to normalize. Returns what stands at each of its positions.
    pub fn load(&mut self, term: Subterm<'_>) -> Result<Vec<Id>, Limit> {
        self.has_variables = !term.is_ground();
        let (mut ids, mut arguments) = (vec![Id::default(); term.size()], Vec::new());
        for subterm in postorder(term) {
            self.tick()?;
            arguments.clear();
            arguments.extend(subterm.arguments().map(|argument| ids[term.position_of(argument)]));
            let code = Code::of(subterm.head());
            ids[term.position_of(subterm)] = match Make::of(self.rules, subterm) {
                Make::Application { inert } => self.terms.build(code, arguments.iter().copied(), inert),
                Make::Builtin(builtin) => {
                    match self.evaluate(builtin, [arguments[0], arguments[arguments.len() - 1]])? {
                        Some(value) => value,
                        None => self.terms.build(code, arguments.iter().copied(), false),
                    }
                }
                _ => self.terms.literal(subterm.head().clone()),
            };
        }
        self.root = ids[0];
        self.terms.retain(self.root);
        ids.iter().for_each(|&id| self.terms.discard(id));
        Ok(ids)
    }

    /// Replaces the redex by the instance of the rule's right side.
    #[inline(always)]
    pub(super) fn fire(&mut self, redex: Id, rule: &'a Rule) -> Result<Attempt<'a>, Limit> {
        self.ledger.count_step(rule.id)?;
        let scene = self.ledger.wants_step().then(|| {
            let target =
                rule.source.right.root().variable().map(|variable| self.term_in(rule.variables[variable.index()]));
            self.before_step(redex, Some(rule), target)
        });
        self.build_parts(&rule.template.parts)?;
        match &rule.template.root {
            Root::Slot(slot) => self.terms.redirect(redex, self.slots[*slot as usize]),
            Root::New(part) => match self.value_of(part)? {
                Some(value) => self.terms.redirect(redex, value),
                None => self.terms.rewrite(redex, part.code, operands(part, &self.slots), is_inert(part)),
            },
        }
        self.discard_temporaries(rule);
        if let Some(scene) = scene {
            self.after_step(*scene, Cause::Rule(rule.id))?;
        }
        Ok(Attempt::Over(Verdict::Rewritten(rule)))
    }

    /// The instance takes its place among the arguments that the match left over.
    pub(super) fn fire_with_extension(&mut self, redex: Id, rule: &'a Rule) -> Result<Attempt<'a>, Limit> {
        let [before, after] = std::mem::take(&mut self.extension);
        if before.or(after).is_none() {
            return self.fire(redex, rule);
        }
        self.ledger.count_step(rule.id)?;
        let scene = self.ledger.wants_step().then(|| self.before_step(redex, Some(rule), None));
        self.build_parts(&rule.template.parts)?;
        self.slots[0] = match &rule.template.root {
            Root::Slot(slot) => self.slots[*slot as usize],
            Root::New(part) => self.make(part)?,
        };
        let arguments: Vec<_> = [before, Some(self.slots[0]), after].into_iter().flatten().collect();
        self.terms.rewrite(redex, self.terms.code(redex), arguments.into_iter(), false);
        self.discard_temporaries(rule);
        scene.map_or(Ok(()), |scene| self.after_step(*scene, Cause::Rule(rule.id)))?;
        Ok(Attempt::Over(Verdict::Rewritten(rule)))
    }

    #[inline(always)]
    pub(super) fn build_parts(&mut self, parts: &[Part]) -> Result<(), Limit> {
        self.until_check -= parts.len() as isize;
        for part in parts {
            self.slots[part.slot as usize] = self.make(part)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn make(&mut self, part: &Part) -> Result<Id, Limit> {
        Ok(match &part.make {
            Make::Leaf => self.terms.leaf(part.code),
            Make::Boxed(head) => self.terms.boxed(Head::clone(head)),
            Make::Copy => self.copy(self.slots[part.operands[0] as usize])?,
            Make::Application { .. } | Make::Builtin(_) => match self.value_of(part)? {
                Some(value) => value,
                None => self.terms.build(part.code, operands(part, &self.slots), is_inert(part)),
            },
        })
    }

    /// Implicit evaluation: a built-in whose operands are there is never stored.
    #[inline(always)]
    fn value_of(&mut self, part: &Part) -> Result<Option<Id>, Limit> {
        let Make::Builtin(builtin) = part.make else { return Ok(None) };
        let (first, last) = (part.operands[0], part.operands[part.operands.len() - 1]);
        self.evaluate(builtin, [self.slots[first as usize], self.slots[last as usize]])
    }

    #[inline]
    pub(super) fn discard_temporaries(&mut self, rule: &Rule) {
        rule.template.temporaries.iter().for_each(|&slot| self.terms.discard(self.slots[slot as usize]));
    }

    /// The term for one more place: itself, or without sharing a copy.
    pub(super) fn duplicate(&mut self, id: Id) -> Result<Id, Limit> {
        if self.rules.sharing == Sharing::None { self.copy(id) } else { Ok(id) }
    }

    fn copy(&mut self, root: Id) -> Result<Id, Limit> {
        self.rebuild(root, |run, id, arguments| {
            Ok(match run.terms.code(id) {
                Code::BOXED => run.terms.boxed(run.terms.head(id)),
                _ if run.terms.number(id).is_none() => id,
                code => run.terms.build(code, arguments.iter().copied(), run.terms.is_normal(id)),
            })
        })
    }

    /// A normal form with other variables. It is normal too, once its arguments are in order again.
    pub fn rename(&mut self, root: Id, rename: impl Fn(Head) -> Head) -> Result<Id, Limit> {
        self.rebuild(root, |run, id, arguments| {
            if arguments.is_empty() {
                return Ok(run.terms.literal(rename(run.terms.head(id))));
            }
            let code = run.terms.code(id);
            let mut renamed = run.terms.build(code, arguments.iter().copied(), false);
            if run.rules.function(code).is_ordered
                && !run.terms.is_normal(renamed)
                && let Some(canonical) = run.canonical_form(renamed)?
            {
                run.put(renamed, canonical);
                renamed = run.terms.find(renamed);
            }
            run.terms.mark_normal(renamed);
            Ok(renamed)
        })
    }

    /// Makes a term from each subterm and what was made from its arguments: with full sharing once, else each time.
    fn rebuild(&mut self, root: Id, make: impl Fn(&mut Self, Id, &[Id]) -> Result<Id, Limit>) -> Result<Id, Limit> {
        let (mut pending, mut made, mut known) = (vec![(root, false)], Vec::new(), FxHashMap::default());
        while let Some((id, has_arguments)) = pending.pop() {
            self.tick()?;
            let id = self.terms.find(id);
            if let Some(&result) = known.get(&id) {
                made.push(result);
            } else if has_arguments {
                let start = made.len() - self.terms.arguments(id).len();
                let result = make(self, id, &made[start..])?;
                made.truncate(start);
                made.push(result);
                known.extend(S::REMEMBERS.then_some((id, result)));
            } else {
                pending.push((id, true));
                pending.extend(self.terms.arguments(id).iter().rev().map(|&argument| (argument, false)));
            }
        }
        Ok(made[0])
    }
}

#[inline]
fn operands(part: &Part, slots: &[Id]) -> impl ExactSizeIterator<Item = Id> {
    part.operands.iter().map(|&slot| slots[slot as usize])
}

#[inline]
fn is_inert(part: &Part) -> bool {
    matches!(part.make, Make::Application { inert: true })
}
