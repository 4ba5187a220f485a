//! Tells the steps of a proof as the checker takes them. A pair is shown once, and then goes by its number.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use lrr_core::{Signature, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{NAMED_VARIABLES, orders, rewrite};
use crate::termination::certificate::{Step, Transformation};
use crate::termination::check::{PairProblem, Problem, Rewrite, RuleProblem};
use crate::terms::variable_names;
use crate::{Answer, Proof, Verdict};

pub struct Narrator {
    names: Vec<Arc<str>>,
    /// By the address of a pair, which `held` keeps from being used again.
    numbers: FxHashMap<*const Rewrite, usize>,
    held: Vec<PairProblem>,
    count: usize,
    parts: Vec<Proof>,
    assumes_integers: bool,
}

impl Narrator {
    pub fn new(signature: &Signature) -> Self {
        let names = variable_names(signature, NAMED_VARIABLES);
        Self {
            names,
            numbers: FxHashMap::default(),
            held: Vec::new(),
            count: 0,
            parts: Vec::new(),
            assumes_integers: false,
        }
    }

    pub fn finish(self) -> Answer {
        let proof = Proof::new("The rules terminate, by these steps.").with_parts(self.parts);
        let assumption = self.assumes_integers.then(|| "for integer arguments".to_owned());
        Answer { verdict: Verdict::Yes, assumption, proof }
    }

    pub fn tell(&mut self, problem: &Problem, step: &Step, rest: &[Problem]) {
        let pairs_left: Vec<_> =
            rest.iter().filter_map(|left| if let Problem::Pairs(p) = left { Some(p) } else { None }).collect();
        let part = match (problem, rest) {
            (Problem::Rules(rules), [Problem::Rules(left)]) => self.on_rules(rules, step, Some(left)),
            (Problem::Rules(rules), _) if matches!(step, Step::DependencyPairs) => {
                self.introduce(rules, pairs_left.first().copied())
            }
            (Problem::Rules(rules), _) => self.on_rules(rules, step, None),
            (Problem::Pairs(pairs), _) => self.on_pairs(pairs, step, &pairs_left),
        };
        self.parts.push(part);
    }

    fn on_rules(&self, rules: &RuleProblem, step: &Step, left: Option<&RuleProblem>) -> Proof {
        let signature = &left.unwrap_or(rules).signature;
        let show = |rule: &Rc<Rewrite>| rewrite(signature, &self.names, rule);
        let Step::RemoveRules(order) = step else {
            return Proof::new("Uncurrying, in which f_n is f applied to n arguments, gives rules that can take every step of the old:")
                .with_evidence(left.into_iter().flat_map(RuleProblem::rules).map(show));
        };
        let (name, lines) = (orders::name(order), orders::describe(signature, order));
        let Some(left) = left else {
            let which =
                if rules.weak.is_empty() { "Every rule" } else { "No relative rule increases, and every other rule" };
            return Proof::new(format!("{which} that is left decreases in this monotone {name}:")).with_evidence(lines);
        };
        let kept: FxHashSet<_> = left.rules().map(Rc::as_ptr).collect();
        let removed = rules.rules().filter(|rule| !kept.contains(&Rc::as_ptr(rule))).map(show);
        Proof::new(format!("No rule increases in this monotone {name}:"))
            .with_evidence(lines)
            .with_parts([Proof::new("These rules decrease, and are removed:").with_evidence(removed)])
    }

    fn introduce(&mut self, rules: &RuleProblem, pairs: Option<&PairProblem>) -> Proof {
        let Some(pairs) = pairs else {
            return Proof::new("No rule that is left makes a call to which a rule could apply.");
        };
        let approximation = match rules.program {
            Some(_) => {
                " Unless a step says otherwise, any condition may hold, and a built-in may give any value of its kind."
            }
            None => "",
        };
        let claim =
            format!("An infinite evaluation would make an infinite chain of calls (dependency pairs).{approximation}");
        Proof::new(claim).with_evidence(self.number(pairs))
    }

    fn on_pairs(&mut self, problem: &PairProblem, step: &Step, rest: &[&PairProblem]) -> Proof {
        let all = self.list(problem.rewrites());
        let kept: FxHashSet<_> = rest.iter().flat_map(|left| left.rewrites()).map(std::ptr::from_ref).collect();
        let removed = problem.rewrites().filter(|&pair| !kept.contains(&std::ptr::from_ref(pair)));
        let removed = if rest.is_empty() { "each".to_owned() } else { self.list(removed) };
        let groups: Vec<_> = rest
            .iter()
            .take_while(|_| matches!(step, Step::Split(_) | Step::Measure(_)))
            .map(|left| self.list(left.rewrites()))
            .collect();
        let (signature, groups) = (&*problem.signature, groups.join("; "));
        let arguments = |symbol: SymbolId| orders::call(signature, symbol);
        match step {
            Step::Split(_) if rest.is_empty() => Proof::new(format!("In {all}, the dependency graph has no cycle.")),
            Step::Split(_) => {
                Proof::new(format!("In {all}, every cycle of the dependency graph lies within one of: {groups}."))
            }
            Step::Subterm(projection) => {
                Proof::new(format!("In {all}, this argument never grows, and in {removed} it gives way to a subterm:"))
                    .with_evidence(
                        projection.iter().map(|(&symbol, index)| format!("{}: x{}", arguments(symbol), index + 1)),
                    )
            }
            Step::RemovePairs(order) => {
                let name = orders::name(order);
                Proof::new(format!(
                    "In {all}, no pair or usable rule increases, and there is a decrease in {removed}, in this {name}:"
                ))
                .with_evidence(orders::describe(signature, order))
            }
            Step::Measure(measure) => {
                self.assumes_integers = true;
                let outcome = if rest.is_empty() {
                    "So no chain is infinite.".to_owned()
                } else {
                    format!("So an infinite chain ends up within one of: {groups}.")
                };
                let line =
                    |(&symbol, factors): (_, &Vec<i64>)| format!("{}: {}", arguments(symbol), orders::linear(factors));
                Proof::new(format!(
                    "In {all}, given integers for the arguments that these functions compute with and test, this measure never \
                     grows. It cannot keep falling while the guards keep bounding it from below. {outcome}"
                ))
                .with_evidence(measure.iter().map(line))
            }
            Step::Transform(changes) => self.on_transformation(problem, changes, rest.first().copied()),
            _ => {
                for (old, new) in problem.rewrites().zip(rest.iter().flat_map(|left| left.rewrites())) {
                    self.numbers.insert(new, self.numbers[&std::ptr::from_ref(old)]);
                }
                self.held.extend(rest.iter().copied().cloned());
                Proof::new(format!(
                    "In {all}, only innermost steps need be considered: the rules are locally confluent, and overlap no pair."
                ))
            }
        }
    }

    fn on_transformation(
        &mut self,
        problem: &PairProblem,
        changes: &BTreeMap<usize, Transformation>,
        rest: Option<&PairProblem>,
    ) -> Proof {
        let mut by_kind: BTreeMap<String, Vec<&Rewrite>> = BTreeMap::new();
        for (&index, change) in changes {
            let kind = match change {
                Transformation::Rewrite => "rewriting".to_owned(),
                Transformation::Narrow(place) => format!("narrowing argument {} of", place + 1),
                Transformation::Instantiate => "instantiating, by the pairs that can come before,".to_owned(),
                Transformation::InstantiateForward => "instantiating, by the pairs that can follow,".to_owned(),
            };
            by_kind.entry(kind).or_default().push(&problem.pairs[index].rewrite);
        }
        let actions: Vec<_> =
            by_kind.into_iter().map(|(kind, pairs)| format!("{kind} {}", self.list(pairs.into_iter()))).collect();
        let new = rest.map(|rest| self.number(rest)).unwrap_or_default();
        let outcome = if new.is_empty() { "no new pair." } else { "instead:" };
        Proof::new(format!("In {}, {} gives {outcome}", self.list(problem.rewrites()), actions.join(" and ")))
            .with_evidence(new)
    }

    /// Numbers the pairs that are new, and shows them.
    fn number(&mut self, problem: &PairProblem) -> Vec<String> {
        self.held.push(problem.clone());
        let mut lines = Vec::new();
        for pair in problem.rewrites() {
            self.numbers.entry(pair).or_insert_with(|| {
                self.count += 1;
                lines.push(format!("({}) {}", self.count, rewrite(&problem.signature, &self.names, pair)));
                self.count
            });
        }
        lines
    }

    /// Such as `(1-3, 7)`.
    fn list<'a>(&self, pairs: impl Iterator<Item = &'a Rewrite>) -> String {
        let numbers: BTreeSet<_> =
            pairs.filter_map(|pair| self.numbers.get(&std::ptr::from_ref(pair)).copied()).collect();
        let numbers = Vec::from_iter(numbers);
        let run = |run: &[usize]| match run {
            [first, _, .., last] => format!("{first}-{last}"),
            _ => run.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
        };
        format!("({})", numbers.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(", "))
    }
}
