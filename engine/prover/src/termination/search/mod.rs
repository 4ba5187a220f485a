//! The search for proofs and loops. Nothing here is trusted: a fault can only cost an answer.

mod formula;
mod measure;
mod number;
mod orders;
mod schedule;
mod subterm;
mod transform;
mod uncurry;
pub mod unfold;

use lrr_core::Limit;

use self::schedule::{Schedule, Technique};
use super::certificate::Step;
use super::check::{Problem, RuleProblem, accepted};
use crate::budget::Budget;

/// The work that a technique gets in the first round. Each round gives it four times as much.
const FIRST_EFFORT: u64 = 2_000_000;
/// And for each node of the problem, so that a large one can at least be encoded.
const EFFORT_PER_NODE: u64 = 2_000;
/// Likewise for the checker to take a step.
const STEP_EFFORT: u64 = 60_000_000;
/// With more nodes than this, it takes too long to orient all rules at once.
const LARGE_SYSTEM: usize = 10_000;
/// How often the pairs of one problem are transformed before that way is given up.
const TRANSFORMATIONS: u32 = 6;

/// One way to a proof: a tree of steps whose open problems are tried with more effort in each round.
pub struct Attempt {
    nodes: Vec<Node>,
    open: Vec<Open>,
    /// Set while transformed pairs are tried: how many more transformations may follow.
    transformations: Option<u32>,
    /// Whether it only removes rules, and never passes to dependency pairs.
    pub is_direct: bool,
}

#[derive(Default)]
struct Node {
    steps: Vec<Step>,
    children: Vec<usize>,
}

struct Open {
    node: usize,
    problem: Problem,
    schedule: Schedule,
    /// For each technique, the next round in which to try it.
    due: Vec<u32>,
    /// The technique that last made progress on the way here, and the round in which it did. It is tried first.
    favourite: Option<(usize, u32)>,
}

/// Steps, and the problems that they leave.
type Progress = (Vec<Step>, Vec<Problem>);

enum Trial {
    Made(Progress),
    Hopeless,
    Unfinished,
}

impl Attempt {
    /// The ways to try, the most promising first.
    pub fn all(rules: RuleProblem, budget: &mut Budget) -> Result<Vec<Self>, Limit> {
        let (apply, is_relative) = (uncurry::application(&rules), !rules.weak.is_empty());
        let problem = Problem::Rules(rules);
        let as_it_is = |schedule| Self::after((Vec::new(), vec![problem.clone()]), schedule);
        if is_relative {
            return Ok(vec![as_it_is(schedule::RELATIVE)]);
        }
        let is_large = size(&problem) > LARGE_SYSTEM;
        let first = if is_large { &[] } else { schedule::BEFORE_PAIRS };
        let uncurried = apply.map(|apply| take(&problem, Step::Uncurry(apply), 0, budget)).transpose()?.flatten();
        let mut attempts = Vec::from_iter(uncurried.map(|progress| Self::after(progress, first)));
        attempts.push(as_it_is(first));
        attempts.extend((!is_large).then(|| Self { is_direct: true, ..as_it_is(schedule::DIRECT) }));
        Ok(attempts)
    }

    fn after(progress: Progress, for_rules: Schedule) -> Self {
        let mut attempt =
            Self { nodes: vec![Node::default()], open: Vec::new(), transformations: None, is_direct: false };
        attempt.open = attempt.record(0, progress, for_rules, None);
        attempt
    }

    pub fn open_problems(&self) -> impl Iterator<Item = &Problem> {
        self.open.iter().map(|open| &open.problem)
    }

    /// Goes as far as the effort of `round` allows, and gives the proof once it is whole.
    pub fn advance(&mut self, round: u32, budget: &mut Budget) -> Result<Option<Vec<Step>>, Limit> {
        let mut index = 0;
        while index < self.open.len() {
            match self.work_on(index, round, budget)? {
                Some(progress) => {
                    let Open { node, schedule, favourite, .. } = self.open[index];
                    let rest = self.record(node, progress, schedule, favourite);
                    self.open.splice(index..=index, rest);
                }
                // Only the first round goes on: it tells the search for loops which pairs are left.
                None if round == 0 && self.transformations.is_none() => index += 1,
                None => return Ok(None),
            }
        }
        Ok(self.open.is_empty().then(|| self.steps()))
    }

    fn work_on(&mut self, index: usize, last_round: u32, budget: &mut Budget) -> Result<Option<Progress>, Limit> {
        let open = &mut self.open[index];
        if let Problem::Pairs(pairs) = &open.problem {
            let ranks = lrr_core::components(&pairs.edges);
            if ranks.iter().any(|&rank| rank > 0) || pairs.edges[0].is_empty() {
                return take(&open.problem, Step::Split(ranks), last_round, budget);
            }
        }
        let rounds = (0..=last_round).flat_map(|round| (0..open.schedule.len()).map(move |place| (place, round)));
        let is_cheap = |&(place, round): &(usize, u32)| round == 0 && place < schedule::CHEAP;
        for (place, round) in rounds.clone().take_while(is_cheap).chain(open.favourite).chain(rounds) {
            let trial = match open.schedule[place].1 {
                _ if open.due[place] > round => continue,
                Technique::Transform => try_transformed(&open.problem, self.transformations, round, budget)?,
                technique => try_technique(&open.problem, technique, round, budget)?,
            };
            match trial {
                Trial::Made(progress) => {
                    open.favourite = if is_cheap(&(place, round)) { open.favourite } else { Some((place, round)) };
                    return Ok(Some(progress));
                }
                Trial::Hopeless => open.due[place] = u32::MAX,
                Trial::Unfinished => open.due[place] = round + 1,
            }
        }
        match &open.problem {
            Problem::Rules(rules) if rules.weak.is_empty() && !self.is_direct => {
                open.favourite = None;
                take(&open.problem, Step::DependencyPairs, last_round, budget)
            }
            _ => Ok(None),
        }
    }

    fn record(
        &mut self,
        node: usize,
        (steps, rest): Progress,
        for_rules: Schedule,
        favourite: Option<(usize, u32)>,
    ) -> Vec<Open> {
        let children = self.nodes.len()..self.nodes.len() + rest.len();
        self.nodes.resize_with(children.end, Node::default);
        self.nodes[node] = Node { steps, children: children.clone().collect() };
        let open = |(node, problem)| {
            let schedule = if matches!(problem, Problem::Pairs(_)) { schedule::FOR_PAIRS } else { for_rules };
            Open { node, problem, schedule, due: schedule.iter().map(|entry| entry.0).collect(), favourite }
        };
        children.zip(rest).map(open).collect()
    }

    fn steps(&mut self) -> Vec<Step> {
        let (mut steps, mut pending) = (Vec::new(), vec![0]);
        while let Some(node) = pending.pop() {
            steps.append(&mut self.nodes[node].steps);
            pending.extend(self.nodes[node].children.iter().rev());
        }
        steps
    }
}

fn size(problem: &Problem) -> usize {
    match problem {
        Problem::Rules(rules) => rules.rules().map(|rule| rule.size()).sum(),
        Problem::Pairs(pairs) => pairs.rewrites().map(|pair| pair.size()).sum(),
    }
}

fn try_technique(problem: &Problem, technique: Technique, round: u32, budget: &mut Budget) -> Result<Trial, Limit> {
    let effort = (FIRST_EFFORT + EFFORT_PER_NODE * size(problem).min(LARGE_SYSTEM) as u64) << (2 * round);
    let proposal = budget.attempt(effort, |budget| technique.propose(problem, budget))?;
    Ok(match proposal {
        Some(Some(step)) => take(problem, step, round, budget)?.map_or(Trial::Hopeless, Trial::Made),
        Some(None) => Trial::Hopeless,
        None => Trial::Unfinished,
    })
}

/// Transformed pairs can be harder than the old, so they are kept only if they are solved.
fn try_transformed(problem: &Problem, left: Option<u32>, round: u32, budget: &mut Budget) -> Result<Trial, Limit> {
    let (Problem::Pairs(pairs), Some(left)) = (problem, left.unwrap_or(TRANSFORMATIONS).checked_sub(1)) else {
        return Ok(Trial::Hopeless);
    };
    let trial = budget.attempt((5 * FIRST_EFFORT) << (2 * round), |budget| {
        let Some(step) = transform::find(pairs, budget)? else { return Ok(Trial::Hopeless) };
        let Some(progress) = take(problem, step, round, budget)? else { return Ok(Trial::Hopeless) };
        let steps = Attempt { transformations: Some(left), ..Attempt::after(progress, &[]) }.advance(0, budget)?;
        Ok(steps.map_or(Trial::Hopeless, |steps| Trial::Made((steps, Vec::new()))))
    })?;
    Ok(trial.unwrap_or(Trial::Unfinished))
}

/// Puts a step before the checker. What that builds takes fewer bytes than twice its work.
fn take(problem: &Problem, step: Step, round: u32, budget: &mut Budget) -> Result<Option<Progress>, Limit> {
    let effort = (STEP_EFFORT << (2 * round)).min(budget.meter().limits().memory as u64 / 2);
    let rest = budget.attempt(effort, |budget| accepted(problem.apply(&step, budget)))?.flatten();
    Ok(rest.map(|rest| (vec![step], rest)))
}
