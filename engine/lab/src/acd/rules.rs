//! Rules as multi-headed rules: `c1 & c2 \ h1 + h2 => b` has two kept heads and two removed ones.

use std::cell::OnceCell;
use std::sync::Arc;

use lrr_core::axioms::{Role, Theory, flat_forms, roles, with_collapses};
use lrr_core::{Builtin, Head, Program, Rule, RuleId, Signature, Subterm, SymbolId, Term, TermBuilder, VarId};
use rustc_hash::FxHashMap;

use super::head::{Matcher, RuleHead, Source, Usage};
use super::template::Template;

/// Beyond this many heads, the order in which they are written is kept.
const MOST_HEADS_ORDERED: usize = 16;

pub struct Rules {
    /// With flat rules and their collapses.
    pub program: Arc<Program>,
    pub written: Arc<Program>,
    /// The written rule for each of `program`, where the two differ.
    origins: OnceCell<Vec<RuleId>>,
    pub has_context_rules: bool,
    prepared: Vec<OnceCell<Box<Prepared>>>,
    functions: Vec<OnceCell<Box<Function>>>,
    kept: OnceCell<Occurrences>,
}

/// The order in which rules are tried: as written, and `otherwise` last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rank(bool, RuleId);

pub struct Function {
    pub rules: Vec<Rank>,
    /// Of an AC function: the heads that its operands can match.
    pub removed: Occurrences,
    /// Of an AC function: the rules that must see the whole term.
    pub whole: Vec<Rank>,
}

/// Heads, as a rule and the number of the head, by the function at their root.
#[derive(Default)]
pub struct Occurrences {
    by_functor: FxHashMap<Head, Vec<(Rank, usize)>>,
    any_functor: Vec<(Rank, usize)>,
}

pub struct Prepared {
    pub rank: Rank,
    /// In the order of matching: the removed ones, then the kept ones.
    pub heads: Vec<RuleHead>,
    pub collector: Option<Collector>,
    /// The variable that is the collector.
    pub spare: Option<usize>,
    pub variables: usize,
    /// The conditions, then what replaces the removed heads.
    pub body: Template,
    pub conditions: usize,
    /// Whether its heads may be matched against terms that have not yet been active. The shared matcher cannot go on
    /// after a condition has rewritten its subject.
    pub takes_unfinished: bool,
    /// The position of a conjunction in the left side that is worth a try as soon as a conjunct has this function.
    pub hasty: Option<(usize, SymbolId)>,
}

/// A variable that takes all operands that the heads leave.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collector {
    /// The right side puts them back, so they need not leave.
    Stays,
    Discarded,
    Bound(usize),
}

impl Rules {
    pub fn new(written: &Arc<Program>) -> Self {
        let program = with_collapses(written);
        Self {
            written: written.clone(),
            origins: OnceCell::new(),
            has_context_rules: program.has_context_rules(),
            prepared: program.rules().iter().map(|_| OnceCell::new()).collect(),
            functions: program.signature().ids().map(|_| OnceCell::new()).collect(),
            kept: OnceCell::new(),
            program,
        }
    }

    pub fn signature(&self) -> &Signature {
        self.program.signature()
    }

    pub fn rule(&self, rank: Rank) -> &Prepared {
        self.prepared[rank.1.index()].get_or_init(|| {
            let mut rule = prepare(&self.program, self.form(rank), rank);
            // Through a kept head, a condition could rewrite a call while a demand waits inside it.
            if !self.has_context_rules {
                rule.heads.iter_mut().for_each(|head| head.mark_transparent_calls(&self.program));
            }
            Box::new(rule)
        })
    }

    pub fn origin(&self, rank: Rank) -> RuleId {
        if self.program.rules().len() == self.written.rules().len() {
            return rank.1;
        }
        let forms =
            |(id, rule): (u32, &Arc<Rule>)| vec![RuleId(id); flat_forms(self.program.signature(), rule).count()];
        self.origins.get_or_init(|| (0..).zip(self.written.rules()).flat_map(forms).collect())[rank.1.index()]
    }

    pub fn form(&self, rank: Rank) -> &Rule {
        self.program.rule(rank.1)
    }

    pub fn function(&self, symbol: SymbolId) -> &Function {
        self.functions[symbol.index()].get_or_init(|| {
            let mut rules: Vec<_> = self.program.rules_for(symbol).iter().filter_map(|&id| self.rank(id)).collect();
            rules.sort_unstable();
            let (mut removed, mut whole) = Default::default();
            if self.signature()[symbol].theory == Theory::AssociativeCommutative {
                removed = self.occurrences(rules.iter().copied(), &[Source::Active, Source::Sibling]);
                whole =
                    rules.iter().copied().filter(|&rank| self.rule(rank).heads[0].source == Source::Whole).collect();
            }
            Box::new(Function { rules, removed, whole })
        })
    }

    /// The kept heads of all rules.
    pub fn kept(&self) -> &Occurrences {
        self.kept.get_or_init(|| {
            let with_context = (0..).map(RuleId).zip(self.program.rules()).filter(|(_, rule)| rule.context.is_some());
            self.occurrences(with_context.filter_map(|(id, _)| self.rank(id)), &[Source::Context])
        })
    }

    fn rank(&self, id: RuleId) -> Option<Rank> {
        let rule = self.program.rule(id);
        rule.is_executable().then_some(Rank(rule.otherwise, id))
    }

    fn occurrences(&self, rules: impl Iterator<Item = Rank>, sources: &[Source]) -> Occurrences {
        let mut found = Occurrences::default();
        for rank in rules {
            for (number, head) in self.rule(rank).heads.iter().enumerate() {
                match head.functor() {
                    _ if !sources.contains(&head.source) => {}
                    Some(functor) => found.by_functor.entry(functor.clone()).or_default().push((rank, number)),
                    None => found.any_functor.push((rank, number)),
                }
            }
        }
        found
    }
}

impl Prepared {
    /// Whether it drops operands unseen, and does not wait for the other rules to fail.
    pub fn discards_operands(&self) -> bool {
        self.collector == Some(Collector::Discarded) && !self.rank.0
    }
}

impl Occurrences {
    pub fn of<'a>(&'a self, functor: &Head) -> impl Iterator<Item = (Rank, usize)> + use<'a> {
        self.by_functor.get(functor).into_iter().flatten().chain(&self.any_functor).copied()
    }
}

fn prepare(program: &Program, rule: &Rule, rank: Rank) -> Prepared {
    let (signature, mut variables, mut conditions) = (program.signature(), rule.variables.len(), Vec::new());
    let left = without_sets(rule.left.root(), &mut variables, &mut conditions);
    let context = rule.context.as_ref().map(|context| without_sets(context.root(), &mut variables, &mut conditions));
    conditions.extend(rule.conditions.iter().cloned());
    let (left, right) = (left.root(), rule.right.root());

    let mut usage = vec![Usage::default(); variables];
    let in_heads = left.variables().chain(context.iter().flat_map(|context| context.root().variables()));
    in_heads.for_each(|variable| usage[variable.index()].in_heads += 1);
    let tested = conditions.iter().flat_map(|condition| condition.root().variables());
    tested.for_each(|variable| usage[variable.index()].in_conditions = true);
    usage.iter_mut().zip(roles(program, rule)).for_each(|(usage, role)| usage.is_single = role == Role::Single);

    let function = left.symbol().expect("the rule is executable");
    let theory = signature[function].theory;
    let split = (theory == Theory::AssociativeCommutative).then(|| split(signature, left, &usage)).flatten();
    let spare = split.as_ref().and_then(|(_, spare)| spare.map(VarId::index));
    let (mut heads, mut results, mut collector) = (Vec::new(), vec![right], None);
    if let Some((removed, spare)) = split {
        add_heads(signature, removed, Source::Sibling, &mut usage, &mut heads);
        collector = spare.map(|spare| {
            let operands: Vec<_> =
                if right.symbol() == Some(function) { right.arguments().collect() } else { vec![right] };
            match right.variables().filter(|&variable| variable == spare).count() {
                0 => Collector::Discarded,
                1 if operands.iter().any(|operand| operand.variable() == Some(spare)) => {
                    results = operands.into_iter().filter(|operand| operand.variable() != Some(spare)).collect();
                    Collector::Stays
                }
                _ => Collector::Bound(spare.index()),
            }
        });
    } else {
        let source = if theory.is_associative() { Source::Whole } else { Source::Active };
        heads.push(RuleHead::new(
            signature,
            left,
            source,
            signature[function].conjunction && context.is_some(),
            &mut usage,
        ));
    }
    if let Some(context) = context.as_ref().map(Term::root) {
        let is_joined = context.symbol().is_some_and(|symbol| signature[symbol].conjunction);
        let kept = if is_joined { context.arguments().collect() } else { vec![context] };
        add_heads(signature, kept, Source::Context, &mut usage, &mut heads);
    }
    let is_shared = heads.iter().any(|head| matches!(head.matcher, Matcher::Shared(..)));
    Prepared {
        rank,
        collector,
        spare,
        variables,
        body: Template::new(conditions.iter().map(Term::root).chain(results)),
        conditions: conditions.len(),
        takes_unfinished: conditions.is_empty() || !is_shared,
        hasty: heads[0].inner_conjunction(signature).filter(|_| conditions.is_empty() && !rule.otherwise),
        heads,
    }
}

/// The operands of an AC left side as heads, and its collector. `None` if a match may need a head to take several
/// operands that no other head names: only the shared matcher finds those.
fn split<'a>(signature: &Signature, left: Subterm<'a>, usage: &[Usage]) -> Option<(Vec<Subterm<'a>>, Option<VarId>)> {
    let has_unit = |part: Subterm<'_>| part.symbol().is_some_and(|symbol| signature[symbol].unit.is_some());
    let mut at_top = vec![0; usage.len()];
    left.arguments().filter_map(Subterm::variable).for_each(|variable| at_top[variable.index()] += 1);
    let mut is_named = vec![false; usage.len()];
    let applications = left.arguments().filter(|operand| operand.variable().is_none());
    applications.flat_map(Subterm::variables).for_each(|variable| is_named[variable.index()] = true);

    let (mut heads, mut collector) = (Vec::new(), None);
    for operand in left.arguments() {
        match operand.variable().map(|variable| (variable.index(), usage[variable.index()])) {
            None if has_unit(operand) => return None,
            None => {}
            Some((variable, _)) if is_named[variable] => {}
            Some((variable, usage)) if usage.in_conditions || usage.in_heads > at_top[variable] => return None,
            Some((_, usage)) if usage.in_heads == 1 && collector.is_none() => {
                collector = operand.variable();
                continue;
            }
            // If several operands will do for it, so will one. But with a unit, none may be the only choice.
            Some((_, usage)) if usage.in_heads > 1 && (!has_unit(left) || usage.in_heads == left.arity()) => {}
            Some(_) => return None,
        }
        heads.push(operand);
    }
    Some((heads, collector))
}

/// Takes next the pattern about which most is known, so that the index has a key for it.
fn add_heads(
    signature: &Signature,
    mut patterns: Vec<Subterm<'_>>,
    source: Source,
    usage: &mut [Usage],
    heads: &mut Vec<RuleHead>,
) {
    patterns.sort_by_key(|pattern| pattern.variable().is_some());
    patterns.reverse();
    while !patterns.is_empty() {
        let known = |&index: &usize| patterns[index].variables().any(|variable| usage[variable.index()].is_bound);
        let next = (0..patterns.len()).rev().take(MOST_HEADS_ORDERED).find(known).unwrap_or(patterns.len() - 1);
        let source = if heads.is_empty() { Source::Active } else { source };
        heads.push(RuleHead::new(signature, patterns.remove(next), source, true, usage));
    }
}

/// A set in a pattern is ground, and its elements may be written in any order: it becomes a variable and a condition.
fn without_sets(pattern: Subterm<'_>, variables: &mut usize, conditions: &mut Vec<Term>) -> Term {
    let (mut builder, mut position) = (TermBuilder::default(), 0);
    while position < pattern.size() {
        let part = pattern.at(position);
        if part.symbol() == Some(SymbolId::SET) {
            let variable = Term::leaf(Head::Var(VarId(*variables as u32)));
            *variables += 1;
            conditions.push(Term::apply(Builtin::Equal.symbol(), [variable.root(), part]));
            builder.push_term(variable.root());
            position += part.size();
        } else {
            builder.push(part.head().clone(), part.arity());
            position += 1;
        }
    }
    builder.finish()
}
