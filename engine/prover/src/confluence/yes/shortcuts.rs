//! Completion that keeps to what is reachable: it looks for a terminating system, or one that terminates modulo some
//! equations, in which every rule abbreviates steps of the given one and every given rule is joinable.

use lrr_core::{Limit, RuleId, Term};

use super::extension::Extension;
use super::modulo::Theory;
use super::{knuth_bendix, modulo};
use crate::budget::Budget;
use crate::completion::Order;
use crate::confluence::certificate::{Confluent, Part};
use crate::confluence::paths::{normalize, valley};
use crate::confluence::search::{Found, Search};
use crate::confluence::system::{System, forks};
use crate::reach::{Reach, Redex};
use crate::rules::{rule_ids, subsystem};
use crate::terms::{holds_instance, is_linear};

const WORK: u64 = 300_000;
const MAX_RULES: usize = 60;
const REDUCTS: usize = 150;

pub fn prove(system: &System, search: &mut Search) -> Found<Confluent> {
    if system.program.rules().len() > MAX_RULES {
        return Ok(None);
    }
    let orders = Order::candidates(system.program.rules(), 4 * search.effort.isqrt() as usize);
    for order in orders.iter().map(Some).chain([None]) {
        if let Some(proof) = complete(Extension::new(&system.program), &[], order, WORK, search)? {
            return Ok(Some(proof));
        }
    }
    Ok(None)
}

/// Without an order, a rule keeps the direction that it has.
pub fn complete(
    extension: Extension,
    equations: &[RuleId],
    order: Option<&Order>,
    work: u64,
    search: &mut Search,
) -> Found<Confluent> {
    let reducts = REDUCTS * search.effort.isqrt() as usize;
    let mut completion = Completion { extension, equations, order, rules: Vec::new(), reducts };
    if search.attempt(work, |budget| completion.run(budget))?.is_none() {
        return Ok(None);
    }
    let (whole, kept) = (completion.extension.program.clone(), completion.kept());
    let Some(system) = System::new(&subsystem(&whole, &kept), search)? else { return Ok(None) };
    let theory = Theory::new(system.program.clone(), equations.len());
    let conversions = search.attempt(4 * work, |budget| {
        let mut conversions = Vec::new();
        for id in rule_ids(&whole).filter(|id| !kept.contains(id)) {
            let sides = [&whole.rule(id).left, &whole.rule(id).right];
            let Some(paths) = theory.join(sides, budget)? else { return Ok(None) };
            conversions.push((id, valley(&system.program, sides, &paths, budget)?));
        }
        Ok(Some(conversions))
    })?;
    let Some(conversions) = conversions else { return Ok(None) };
    let proof = if equations.is_empty() {
        knuth_bendix(&system, search)?
    } else {
        modulo::criterion(&system, &theory, search)?
    };
    Ok(proof.map(|proof| {
        completion.extension.conclude(Confluent::Removed(Box::new(Part { rules: kept, proof }), conversions))
    }))
}

struct Completion<'a> {
    extension: Extension,
    equations: &'a [RuleId],
    order: Option<&'a Order>,
    rules: Vec<RuleId>,
    reducts: usize,
}

impl Completion<'_> {
    fn kept(&self) -> Vec<RuleId> {
        [&self.rules, self.equations].concat()
    }

    fn theory(&self) -> Theory {
        Theory::new(subsystem(&self.extension.program, &self.kept()), self.equations.len())
    }

    /// Ends when the given rules and the critical pairs of the chosen ones are all joinable.
    fn run(&mut self, budget: &mut Budget) -> Found<()> {
        let given: Vec<_> =
            self.extension.program.rules().iter().map(|rule| [rule.left.clone(), rule.right.clone()]).collect();
        loop {
            let theory = self.theory();
            let pairs =
                forks(&theory.program, budget)?.into_iter().filter(|fork| !theory.is_among_equations(&fork.peak));
            let mut open: Vec<_> = given.iter().cloned().chain(pairs.map(|fork| fork.sides)).collect();
            open.sort_by_key(|[a, b]| (a.root().size().max(b.root().size()), a.root().size()));
            let (before, mut theory, mut stuck) = (self.rules.clone(), theory, false);
            for [a, b] in open {
                let sides = [normalize(&theory.rules, &a, budget)?.0, normalize(&theory.rules, &b, budget)?.0];
                if sides[0] == sides[1] {
                    continue;
                }
                if self.expose(&theory, &sides, budget)? {
                    theory = self.theory();
                } else if theory.connect(sides.each_ref(), budget)?.is_none() {
                    stuck |= !self.orient(&sides, budget)?;
                    theory = self.theory();
                }
                if self.rules.len() > MAX_RULES {
                    return Ok(None);
                }
            }
            if self.rules == before {
                return Ok((!stuck).then_some(()));
            }
        }
    }

    /// Adds a rule for a smallest subterm that only the equations keep from being rewritten.
    fn expose(&mut self, theory: &Theory, sides: &[Term; 2], budget: &mut Budget) -> Result<bool, Limit> {
        let Some((left, path)) = theory.hidden_redex(sides, budget)? else { return Ok(false) };
        let kept = self.kept();
        self.add(&left, path.iter().map(|redex| Redex { rule: kept[redex.rule.index()], ..*redex }).collect(), budget)
    }

    /// Adds rules from the sides to the least term that both reach, or else from one to the least that it reaches.
    fn orient(&mut self, sides: &[Term; 2], budget: &mut Budget) -> Result<bool, Limit> {
        let (program, order) = (self.extension.program.clone(), self.order);
        let reach = [
            Reach::explore(&program, &sides[0], self.reducts, budget)?,
            Reach::explore(&program, &sides[1], self.reducts, budget)?,
        ];
        let mut common: Vec<_> = reach[0].terms().filter(|term| reach[1].find(term).is_some()).collect();
        if order.is_none() && common.iter().any(|term| sides.contains(term)) {
            common.retain(|term| sides.contains(term));
        }
        let mut targets = [least(order, sides, common, budget)?; 2];
        if targets[0].is_none() && order.is_some() {
            targets = [
                least(order, &sides[..1], reach[0].terms().collect(), budget)?,
                least(order, &sides[1..], reach[1].terms().collect(), budget)?,
            ];
        }
        let mut added = false;
        for side in 0..2 {
            if let Some(number) = targets[side].and_then(|target| reach[side].find(target)) {
                added |= self.add(&sides[side], reach[side].path(number), budget)?;
            }
        }
        Ok(added)
    }

    /// Also drops the rules whose left sides the new one rewrites: if needed, they come back as pairs.
    fn add(&mut self, left: &Term, path: Vec<Redex>, budget: &mut Budget) -> Result<bool, Limit> {
        if !self.equations.is_empty() && !is_linear(left.root()) {
            return Ok(false);
        }
        let Some(id) = self.extension.add(left, path, budget)? else { return Ok(false) };
        let left_of = |id| self.extension.program.rule(id).left.root();
        self.rules.retain(|&old| !holds_instance(left_of(old), left_of(id)));
        self.rules.push(id);
        Ok(true)
    }
}

/// The least of the candidates that no start is below or beside.
fn least<'a>(
    order: Option<&Order>,
    starts: &[Term],
    mut candidates: Vec<&'a Term>,
    budget: &mut Budget,
) -> Found<&'a Term> {
    candidates.sort_by_key(|term| term.root().size());
    let Some(order) = order else { return Ok(candidates.first().copied()) };
    let mut best: Option<&Term> = None;
    for candidate in candidates.into_iter().take(40) {
        let mut fits = true;
        for above in best.map_or(starts, std::slice::from_ref) {
            fits = fits && (above == candidate || order.is_greater(above.root(), candidate.root(), budget)?);
        }
        if fits {
            best = Some(candidate);
        }
    }
    Ok(best)
}
