//! Decreasing diagrams by rule labelling. A SAT solver chooses the labels, and for each peak a way to close it.
//!
//! Linear rules need only their ordinary peaks. Left-linear ones need the parallel peaks, and may leave out those of
//! a part that is labelled 0 and proved confluent apart.

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use lrr_core::{Limit, Meter, RuleId};
use rustc_hash::FxHashMap;

use super::closed::forks_of;
use super::joins::{Joiner, Meeting, RuleSet, Way, rule_set};
use super::prove_part;
use crate::budget::Budget;
use crate::confluence::certificate::{Confluent, Criterion, Diagram, Labelling};
use crate::confluence::check::peaks::Kind;
use crate::confluence::search::{Found, Search};
use crate::confluence::system::{Fork, System};
use crate::confluence::web::Web;
use crate::rules::rule_ids;

const WORK: u64 = 3_000_000;
const MAX_BASES: usize = 2;

pub fn prove(system: &System, search: &mut Search) -> Found<Confluent> {
    if !system.is_left_linear || system.program.rules().len() > RuleSet::BITS as usize {
        return Ok(None);
    }
    if system.is_linear
        && let Some(proof) = label(system, &system.forks, false, search)?
    {
        return Ok(Some(proof));
    }
    match search.attempt(WORK / 4, |budget| forks_of(&system.program, Kind::Parallel, budget))? {
        Some(forks) => label(system, &forks, true, search),
        None => Ok(None),
    }
}

fn label(system: &System, forks: &[Fork], parallel: bool, search: &mut Search) -> Found<Confluent> {
    let (program, effort) = (&system.program, search.effort as usize);
    let mut joiner = Joiner::new(Web::new(program), parallel, effort);
    let mut problem = Problem::new(program.rules().len(), effort, search.budget.meter().clone());
    let encoded = search.attempt(WORK, |budget| {
        let mut choices = Vec::new();
        for fork in forks {
            let meetings = joiner.meetings(fork, budget)?;
            if meetings.is_empty() {
                return Ok(None);
            }
            choices.push((
                [problem.require(fork, &meetings, 0, budget)?, problem.require(fork, &meetings, 1, budget)?],
                meetings,
            ));
        }
        Ok(Some(choices))
    })?;
    let Some(choices) = encoded else { return Ok(None) };

    let outside_base: Vec<_> = rule_ids(program).map(|id| problem.above[0][id.index()][0]).collect();
    problem.clause(outside_base.clone());
    for attempt in 0..=if parallel { MAX_BASES } else { 0 } {
        if !problem.solve(if attempt == 0 { &outside_base } else { &[] }) {
            if attempt == 0 { continue } else { break }
        }
        if attempt > 0 {
            problem.shrink_base(&outside_base);
        }
        let labels = problem.labels();
        let diagrams = forks.iter().zip(&choices).flat_map(|(fork, (turns, meetings))| {
            let chosen = turns.iter().filter_map(|options| problem.chosen(options, meetings));
            chosen.map(|ways| Diagram { peak: fork.peak.clone(), paths: ways.map(|way| way.path.clone()) })
        });
        let diagrams = diagrams.collect();
        let rules: Vec<RuleId> = rule_ids(program).filter(|id| labels[0][id.index()] == 0).collect();
        problem.clause(rules.iter().map(|id| outside_base[id.index()]).collect());
        let base =
            if rules.is_empty() { None } else { prove_part(program, rules.clone(), false, search)?.map(Box::new) };
        if rules.is_empty() || base.is_some() {
            return Ok(Some(Confluent::Peaks(Criterion::Labelling(Labelling { labels, parallel, base }), diagrams)));
        }
    }
    search.budget.meter().check().map(|()| None)
}

/// For each meeting, the literal of each way on each side.
type Options = Vec<[Vec<Lit>; 2]>;
/// A rule in one of the two labellings.
type Label = (usize, usize);

struct Problem {
    solver: Solver<Stop>,
    /// By labelling and rule: whether the label is above 0, above 1, and so on.
    above: [Vec<Vec<Lit>>; 2],
    comparisons: FxHashMap<(Label, Label, bool), Lit>,
    ways: FxHashMap<([RuleSet; 2], [RuleSet; 3], usize), Lit>,
    model: Vec<lbool>,
}

struct Stop {
    meter: Meter,
    restarts_left: usize,
}

impl Callbacks for Stop {
    fn on_restart(&mut self) {
        self.restarts_left = self.restarts_left.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.restarts_left == 0 || self.meter.check().is_err()
    }
}

impl Problem {
    fn new(rules: usize, effort: usize, meter: Meter) -> Self {
        let solver = Solver::new(SolverOpts::default(), Stop { meter, restarts_left: 20 * effort });
        let (comparisons, ways) = Default::default();
        let mut problem = Self { solver, above: Default::default(), comparisons, ways, model: Vec::new() };
        let levels = (2 * rules).min(4 + 3 * effort.isqrt());
        for _ in 0..rules {
            let positive = problem.fresh();
            for labelling in 0..2 {
                let mut above = vec![positive];
                for level in 1..levels {
                    above.push(problem.fresh());
                    problem.clause(vec![!above[level], above[level - 1]]);
                }
                problem.above[labelling].push(above);
            }
        }
        problem
    }

    /// Asks that the peak be decreasing when `many` takes its labels from labelling `turn`, or lie in the base.
    fn require(
        &mut self,
        fork: &Fork,
        meetings: &[Meeting],
        turn: usize,
        budget: &mut Budget,
    ) -> Result<Options, Limit> {
        let tops = [rule_set(&fork.peak.many), rule_set(&[fork.peak.single])];
        let in_base = self.fresh();
        members(tops[0] | tops[1]).for_each(|rule| self.clause(vec![!in_base, !self.above[0][rule][0]]));
        let (mut some, mut options) = (vec![in_base], Vec::new());
        for meeting in meetings {
            budget.spend(100 * (meeting[0].len() + meeting[1].len()))?;
            let meets = self.fresh();
            some.push(meets);
            options.push([0, 1].map(|side| {
                let (tops, labelling) = if side == 0 { (tops, 1 - turn) } else { ([tops[1], tops[0]], turn) };
                let ways: Vec<_> = meeting[side].iter().map(|way| self.way(tops, way.rules, labelling)).collect();
                self.clause([&[!meets], &ways[..]].concat());
                ways
            }));
        }
        self.clause(some);
        Ok(options)
    }

    /// A way in `labelling`, after a step by the rules `tops[0]` in the other labelling and against `tops[1]` in this.
    fn way(&mut self, tops: [RuleSet; 2], rules: [RuleSet; 3], labelling: usize) -> Lit {
        if let Some(&known) = self.ways.get(&(tops, rules, labelling)) {
            return known;
        }
        let way = self.fresh();
        let own = || members(tops[0]).map(move |rule| ((1 - labelling, rule), true));
        let other = |strict| members(tops[1]).map(move |rule| ((labelling, rule), strict));
        let bounds: [Vec<_>; 3] =
            [own().collect(), own().chain(other(false)).collect(), own().chain(other(true)).collect()];
        for (set, bounds) in rules.into_iter().zip(bounds) {
            for rule in members(set) {
                let below = bounds.iter().map(|&(bound, strict)| self.below((labelling, rule), bound, strict));
                let clause = below.chain([!way]).collect();
                self.clause(clause);
            }
        }
        self.ways.insert((tops, rules, labelling), way);
        way
    }

    fn below(&mut self, low: Label, high: Label, strict: bool) -> Lit {
        if let Some(&known) = self.comparisons.get(&(low, high, strict)) {
            return known;
        }
        let (holds, of_low, of_high) =
            (self.fresh(), self.above[low.0][low.1].clone(), self.above[high.0][high.1].clone());
        if strict {
            self.clause(vec![!holds, of_high[0]]);
        }
        for (level, &above) in of_low.iter().enumerate() {
            self.clause(
                [!holds, !above].into_iter().chain(of_high.get(level + usize::from(strict)).copied()).collect(),
            );
        }
        self.comparisons.insert((low, high, strict), holds);
        holds
    }

    /// Takes rules out of the base while the problem stays solvable.
    fn shrink_base(&mut self, outside_base: &[Lit]) {
        for &next in outside_base {
            if !self.holds(next) {
                let kept: Vec<_> = outside_base.iter().copied().filter(|&lit| self.holds(lit) || lit == next).collect();
                self.solve(&kept);
            }
        }
    }

    /// A failure keeps the model before it.
    fn solve(&mut self, assumptions: &[Lit]) -> bool {
        let solved = self.solver.solve_limited(assumptions) == lbool::TRUE;
        if solved {
            self.model = self.solver.get_model().to_vec();
        }
        solved
    }

    fn labels(&self) -> [Vec<u32>; 2] {
        let label = |above: &Vec<Lit>| above.iter().filter(|&&lit| self.holds(lit)).count() as u32;
        self.above.each_ref().map(|rules| rules.iter().map(label).collect())
    }

    fn chosen<'a>(&self, options: &Options, meetings: &'a [Meeting]) -> Option<[&'a Way; 2]> {
        options.iter().zip(meetings).find_map(|(literals, meeting)| {
            let way = |side: usize| Some(&meeting[side][literals[side].iter().position(|&lit| self.holds(lit))?]);
            Some([way(0)?, way(1)?])
        })
    }

    /// Only positive literals are asked about.
    fn holds(&self, literal: Lit) -> bool {
        self.model[literal.var().idx() as usize] == lbool::TRUE
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn clause(&mut self, mut literals: Vec<Lit>) {
        self.solver.add_clause_reuse(&mut literals);
    }
}

fn members(set: RuleSet) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
