//! The search for proofs and loops. Nothing here is trusted: a fault can only cost an answer.

mod formula;
pub mod graph;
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
/// For a step that needs no search. It also bounds the memory that the step takes.
const STEP_EFFORT: u64 = 400_000_000;
/// How often the pairs of one problem are transformed before that way is given up.
const TRANSFORMATIONS: u32 = 6;

/// One way to a proof: a tree of steps whose open problems are tried with more effort in each round.
pub struct Attempt {
    nodes: Vec<Node>,
    open: Vec<Open>,
    /// Set while transformed pairs are tried: how many more transformations may follow.
    transformations: Option<u32>,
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
        let (mut attempts, apply) = (Vec::new(), uncurry::application(&rules));
        let (is_relative, problem) = (!rules.weak.is_empty(), Problem::Rules(rules));
        if let Some(apply) = apply
            && let Some(progress) = take(&problem, Step::Uncurry(apply), budget)?
        {
            attempts.push(Self::after(progress, None));
        }
        attempts.push(Self::after((Vec::new(), vec![problem]), None));
        if !is_relative {
            attempts
                .iter_mut()
                .flat_map(|attempt| &mut attempt.open)
                .for_each(|open| open.follow(schedule::BEFORE_PAIRS));
        }
        Ok(attempts)
    }

    fn after(progress: Progress, transformations: Option<u32>) -> Self {
        let mut attempt = Self { nodes: vec![Node::default()], open: Vec::new(), transformations };
        attempt.open = attempt.record(0, progress, schedule::FOR_RULES);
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
                    let Open { node, schedule, .. } = self.open[index];
                    let rest = self.record(node, progress, schedule);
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
            let ranks = graph::components(&pairs.edges);
            if ranks.iter().any(|&rank| rank > 0) || pairs.edges[0].is_empty() {
                return take(&open.problem, Step::Split(ranks), budget);
            }
        }
        for round in 0..=last_round {
            for (&(_, technique), due) in open.schedule.iter().zip(&mut open.due).filter(|(_, due)| **due <= round) {
                let trial = match technique {
                    Technique::Transform => try_transformed(&open.problem, self.transformations, round, budget)?,
                    _ => try_technique(&open.problem, technique, round, budget)?,
                };
                match trial {
                    Trial::Made(progress) => return Ok(Some(progress)),
                    Trial::Hopeless => *due = u32::MAX,
                    Trial::Unfinished => *due = round + 1,
                }
            }
        }
        match &open.problem {
            Problem::Rules(rules) if rules.weak.is_empty() => take(&open.problem, Step::DependencyPairs, budget),
            _ => Ok(None),
        }
    }

    fn record(&mut self, node: usize, (steps, rest): Progress, for_rules: Schedule) -> Vec<Open> {
        let children = self.nodes.len()..self.nodes.len() + rest.len();
        self.nodes.resize_with(children.end, Node::default);
        self.nodes[node] = Node { steps, children: children.clone().collect() };
        let open = |(node, problem)| {
            let schedule = if matches!(problem, Problem::Pairs(_)) { schedule::FOR_PAIRS } else { for_rules };
            let mut open = Open { node, problem, schedule, due: Vec::new() };
            open.follow(schedule);
            open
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

impl Open {
    fn follow(&mut self, schedule: Schedule) {
        (self.schedule, self.due) = (schedule, schedule.iter().map(|entry| entry.0).collect());
    }
}

fn try_technique(problem: &Problem, technique: Technique, round: u32, budget: &mut Budget) -> Result<Trial, Limit> {
    let size: usize = match problem {
        Problem::Rules(rules) => rules.rules().map(|rule| rule.size()).sum(),
        Problem::Pairs(pairs) => pairs.rewrites().map(|pair| pair.size()).sum(),
    };
    let effort = (FIRST_EFFORT + EFFORT_PER_NODE * size.min(5000) as u64) << (2 * round);
    let proposal = budget.attempt(effort, |budget| technique.propose(problem, budget))?;
    Ok(match proposal {
        Some(Some(step)) => take(problem, step, budget)?.map_or(Trial::Hopeless, Trial::Made),
        Some(None) => Trial::Hopeless,
        None => Trial::Unfinished,
    })
}

/// Transformed pairs can be harder than the old, so they are kept only if they are solved.
fn try_transformed(problem: &Problem, left: Option<u32>, round: u32, budget: &mut Budget) -> Result<Trial, Limit> {
    let (Problem::Pairs(pairs), Some(left)) = (problem, left.unwrap_or(TRANSFORMATIONS).checked_sub(1)) else {
        return Ok(Trial::Hopeless);
    };
    let trial = budget.attempt((8 * FIRST_EFFORT) << (2 * round), |budget| {
        let Some(step) = transform::find(pairs, budget)? else { return Ok(Trial::Hopeless) };
        let Some(progress) = take(problem, step, budget)? else { return Ok(Trial::Hopeless) };
        let steps = Attempt::after(progress, Some(left)).advance(0, budget)?;
        Ok(steps.map_or(Trial::Hopeless, |steps| Trial::Made((steps, Vec::new()))))
    })?;
    Ok(trial.unwrap_or(Trial::Unfinished))
}

/// Puts a step before the checker.
fn take(problem: &Problem, step: Step, budget: &mut Budget) -> Result<Option<Progress>, Limit> {
    let effort = STEP_EFFORT.min(budget.meter().limits().memory as u64 / 2);
    let rest = budget.attempt(effort, |budget| accepted(problem.apply(&step, budget)))?.flatten();
    Ok(rest.map(|rest| (vec![step], rest)))
}
