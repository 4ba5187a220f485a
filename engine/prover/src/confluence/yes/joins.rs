//! The ways to close a peak that could make a decreasing diagram, told apart by the rules that they use.

use std::collections::VecDeque;

use lrr_core::{Limit, VarId};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::confluence::certificate::Step;
use crate::confluence::paths::simultaneous_steps;
use crate::confluence::system::Fork;
use crate::confluence::web::Web;
use crate::reach::Redex;
use crate::terms::instance;

pub type RuleSet = u128;

/// One side of a diagram: some steps, one middle step, and some more.
#[derive(Clone)]
pub struct Way {
    /// The rules of the three parts.
    pub rules: [RuleSet; 3],
    pub path: Vec<Step>,
}

/// The ways of both sides to one term.
pub type Meeting = [Vec<Way>; 2];

pub struct Joiner<'a> {
    web: Web<'a>,
    parallel: bool,
    effort: usize,
    parallel_steps: FxHashMap<usize, Vec<(Step, usize)>>,
}

#[derive(Clone)]
struct State {
    node: usize,
    length: usize,
    past_middle: bool,
    rules: [RuleSet; 3],
    before: Option<(usize, Step)>,
}

/// How much longer than the shortest a way may be.
const SLACK: usize = 3;
const WAYS_PER_MEETING: usize = 10;

pub fn rule_set(step: &[Redex]) -> RuleSet {
    step.iter().fold(0, |set, redex| set | 1 << redex.rule.0)
}

impl<'a> Joiner<'a> {
    pub fn new(web: Web<'a>, parallel: bool, effort: usize) -> Self {
        Self { web, parallel, effort, parallel_steps: FxHashMap::default() }
    }

    pub fn meetings(&mut self, fork: &Fork, budget: &mut Budget) -> Result<Vec<Meeting>, Limit> {
        let starts = fork.sides.each_ref().map(|side| self.web.add(side.clone()));
        let mut count = 20 * self.effort.isqrt();
        let (regions, mut common) = loop {
            let regions = [self.region(starts[0], count, budget)?, self.region(starts[1], count, budget)?];
            let shared = regions[0].iter().filter_map(|(node, depth)| Some((depth + regions[1].get(node)?, *node)));
            let common: Vec<_> = shared.collect();
            if !common.is_empty() || count > 300 * self.effort {
                break (regions, common);
            }
            count *= 4;
        };
        common.sort_unstable();
        common.truncate(4 + 4 * self.effort.isqrt());
        let targets: Vec<_> = common.into_iter().map(|(_, node)| node).collect();
        let held: Vec<_> =
            fork.peak.many.iter().flat_map(|r| fork.peak.source.root().at(r.position).variables()).collect();
        let by_many = self.ways(starts[0], &regions[0], &targets, None, budget)?;
        let by_single =
            self.ways(starts[1], &regions[1], &targets, Some(&held[..]).filter(|_| self.parallel), budget)?;
        Ok(by_many.into_iter().zip(by_single).map(Meeting::from).collect())
    }

    /// About `count` reducts, with the length of the shortest way to each.
    fn region(&mut self, start: usize, count: usize, budget: &mut Budget) -> Result<FxHashMap<usize, usize>, Limit> {
        let (mut depths, mut pending) = (FxHashMap::from_iter([(start, 0)]), VecDeque::from([start]));
        while let Some(node) = pending.pop_front().filter(|_| depths.len() < count) {
            let depth = depths[&node] + 1;
            budget.spend(4 * self.web.edges(node).len())?;
            for &(_, next) in self.web.expand(node, budget)? {
                depths.entry(next).or_insert_with(|| {
                    pending.push_back(next);
                    depth
                });
            }
        }
        Ok(depths)
    }

    /// For each target, ways of which none needs all that another needs. A middle step writes only `held` variables.
    fn ways(
        &mut self,
        start: usize,
        region: &FxHashMap<usize, usize>,
        targets: &[usize],
        held: Option<&[VarId]>,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Way>>, Limit> {
        let latest = self.latest_arrivals(region, targets, budget)?;
        let mut states = vec![State { node: start, length: 0, past_middle: false, rules: [0; 3], before: None }];
        let mut at: FxHashMap<usize, Vec<usize>> = FxHashMap::from_iter([(start, vec![0])]);
        let mut next = 0;
        while next < states.len() && states.len() < 300 * self.effort {
            let state = states[next].clone();
            for (step, node) in self.steps(state.node, !state.past_middle, budget)? {
                if latest.get(&node).is_none_or(|&latest| state.length >= latest) {
                    continue;
                }
                let is_middle = !state.past_middle && held.is_none_or(|held| self.writes_only(state.node, &step, held));
                // A step that may be the middle one need not be tried as the first of the last part.
                let parts = [(0, !state.past_middle), (1, is_middle), (2, !is_middle)];
                for (part, _) in parts.into_iter().filter(|&(part, fits)| fits && (part == 1 || step.len() == 1)) {
                    let mut rules = state.rules;
                    rules[part] |= rule_set(&step);
                    let known = at.entry(node).or_default();
                    budget.spend(4 + known.len())?;
                    if !known
                        .iter()
                        .any(|&old| (part > 0 || !states[old].past_middle) && asks_less(states[old].rules, rules))
                    {
                        known.push(states.len());
                        let before = Some((next, step.clone()));
                        states.push(State { node, length: state.length + 1, past_middle: part > 0, rules, before });
                    }
                }
            }
            next += 1;
        }
        Ok(targets.iter().map(|target| best_ways(&states, at.get(target).map_or(&[], Vec::as_slice))).collect())
    }

    /// For each node that leads to a target, the most steps after which it is still worth reaching.
    fn latest_arrivals(
        &self,
        region: &FxHashMap<usize, usize>,
        targets: &[usize],
        budget: &mut Budget,
    ) -> Result<FxHashMap<usize, usize>, Limit> {
        let mut latest: FxHashMap<_, _> = targets.iter().map(|node| (*node, region[node] + SLACK)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &node in region.keys() {
                budget.spend(1 + self.web.edges(node).len())?;
                let best = self.web.edges(node).iter().filter_map(|(_, next)| latest.get(next)?.checked_sub(1)).max();
                if let Some(best) = best.filter(|&best| best >= region[&node] && latest.get(&node) < Some(&best)) {
                    latest.insert(node, best);
                    changed = true;
                }
            }
        }
        Ok(latest)
    }

    fn steps(&mut self, node: usize, may_be_middle: bool, budget: &mut Budget) -> Result<Vec<(Step, usize)>, Limit> {
        if !(self.parallel && may_be_middle) {
            budget.spend(4 * self.web.edges(node).len())?;
            return Ok(self.web.edges(node).iter().map(|&(redex, next)| (vec![redex], next)).collect());
        }
        if !self.parallel_steps.contains_key(&node) {
            let steps = simultaneous_steps(self.web.program, self.web.term(node), false, 40, budget)?;
            let steps = steps.into_iter().skip(1).map(|(step, term)| (step, self.web.add(term))).collect();
            self.parallel_steps.insert(node, steps);
        }
        budget.spend(4 * self.parallel_steps[&node].len())?;
        Ok(self.parallel_steps[&node].clone())
    }

    fn writes_only(&self, node: usize, step: &[Redex], held: &[VarId]) -> bool {
        step.iter().all(|redex| {
            let (rule, mut bindings) = (self.web.program.rule(redex.rule), Vec::new());
            rule.left.root().matches(self.web.term(node).root().at(redex.position), &mut bindings);
            instance(rule.right.root(), &bindings).root().variables().all(|variable| held.contains(&variable))
        })
    }
}

/// Whatever labels suit the rules `b` also suit `a`.
fn asks_less(a: [RuleSet; 3], b: [RuleSet; 3]) -> bool {
    a[0] & !b[0] == 0 && a[1] & !b[1] == 0 && a[2] & !(b[0] | b[2]) == 0
}

fn best_ways(states: &[State], arrivals: &[usize]) -> Vec<Way> {
    let is_beaten = |this: usize| {
        arrivals.iter().any(|&other| {
            asks_less(states[other].rules, states[this].rules)
                && (other < this || !asks_less(states[this].rules, states[other].rules))
        })
    };
    let way = |&end: &usize| {
        let links = std::iter::successors(states[end].before.as_ref(), |(before, _)| states[*before].before.as_ref());
        let mut path: Vec<_> = links.map(|(_, step)| step.clone()).collect();
        path.reverse();
        Way { rules: states[end].rules, path }
    };
    arrivals.iter().filter(|&&end| !is_beaten(end)).take(WAYS_PER_MEETING).map(way).collect()
}
