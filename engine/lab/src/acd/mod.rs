//! Demand-driven normalization for ACD term rewriting, after De Koninck, Duck and Stuckey.
//!
//! A term is rewritten from the top down, and a subterm only when a pattern asks for it. Work that did not consult
//! the conjunctive context is done in place, for every occurrence of a shared term. Other work is done on a copy.
//!
//! | part | job |
//! |---|---|
//! | `rules`, `head`, `template` | rules, split into kept and removed heads |
//! | `heap` | the term graph |
//! | `frame`, `normalize`, `memo` | bringing one term to a status |
//! | `demand` | what a head needs of a term before it can be matched |
//! | `join` | finding a term for each head, and checking conditions |
//! | `bag`, `operands` | an AC term whose operands become active in turn |
//! | `context` | the conjunctive context, its inverse, and the statuses that depend on it |
//! | `report` | each step, for a watcher |

mod bag;
mod context;
mod demand;
mod frame;
mod head;
mod heap;
mod join;
mod memo;
mod normalize;
mod operands;
mod report;
mod rules;
mod template;

use std::sync::Arc;
use std::time::Instant;

use bag::Bag;
use context::Context;
use frame::{Frame, Goal};
use heap::{Heap, NodeId};
use join::Join;
use lrr_core::{Evaluation, Graph, Limit, Limits, Meter, Normalizer, Outcome, Program, RuleId, Subterm};
use memo::Memo;
use rules::Rules;
use template::Template;

use crate::watch::{Statistics, Watchable, Watcher};

const LEAST_BYTES_BETWEEN_COLLECTIONS: usize = 1 << 20;

/// Creating one is cheap. It prepares the rules that its terms reach, and keeps them for later terms.
pub struct Acd {
    rules: Rules,
    statistics: Statistics,
}

impl Acd {
    pub fn new(program: &Arc<Program>) -> Self {
        Self { rules: Rules::new(program), statistics: Statistics::default() }
    }

    /// How often the last term had a head of a rule tried against a subterm.
    pub fn attempts(&self) -> u64 {
        self.statistics.match_attempts
    }

    fn run(&mut self, term: Subterm<'_>, limits: &Limits, watcher: Option<&mut dyn Watcher>) -> Evaluation {
        let start = Instant::now();
        let mut run = Run::new(&self.rules, !term.is_ground(), limits);
        run.watcher = watcher.map(|watcher| watcher as _);
        let outcome = match run.normalize(term) {
            Ok(graph) => Outcome::Normal(graph),
            Err(Stop::Limit(limit)) => Outcome::Limit(limit),
            Err(Stop::Loop) => Outcome::Loop,
        };
        self.statistics = Statistics {
            match_attempts: run.attempts,
            matches: run.steps,
            symbols_inspected: run.inspected,
            classes: None,
            memory: run.peak_bytes.max(run.bytes()),
            steps_by_rule: run.steps_by_rule,
        };
        Evaluation { outcome, steps: run.steps, elapsed: start.elapsed() }
    }
}

impl Normalizer for Acd {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        self.run(term, limits, None)
    }
}

/// Flattening and ordering arguments is no step of its own here.
impl Watchable for Acd {
    fn watch(&mut self, term: Subterm<'_>, limits: &Limits, watcher: &mut dyn Watcher) -> Evaluation {
        self.run(term, limits, Some(watcher))
    }

    fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics.clone();
        statistics.steps_by_rule.resize(self.rules.written.rules().len(), 0);
        statistics
    }
}

enum Stop {
    Limit(Limit),
    Loop,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// The normalization of one term.
struct Run<'a> {
    rules: &'a Rules,
    heap: Heap<'a>,
    context: Context,
    memo: Memo,
    /// The way from the root to the active term, each frame waiting for the next.
    frames: Vec<Frame>,
    /// The AC terms on that way.
    bags: Vec<Bag<'a>>,
    /// The matches on that way whose conditions are being checked.
    joins: Vec<Join<'a>>,
    /// What the bags and joins hold beyond their own size.
    held_bytes: usize,
    result: Option<NodeId>,
    next_collection: usize,
    meter: Meter,
    steps: u64,
    /// As far as the last rule that has been applied.
    steps_by_rule: Vec<u64>,
    attempts: u64,
    inspected: u64,
    peak_bytes: usize,
    watcher: Option<&'a mut dyn Watcher>,
}

impl<'a> Run<'a> {
    fn new(rules: &'a Rules, has_variables: bool, limits: &Limits) -> Self {
        Self {
            rules,
            heap: Heap::new(&rules.program, has_variables, limits.memory),
            context: Context::default(),
            memo: Memo::default(),
            frames: Vec::new(),
            bags: Vec::new(),
            joins: Vec::new(),
            held_bytes: 0,
            result: None,
            next_collection: LEAST_BYTES_BETWEEN_COLLECTIONS.min(limits.memory / 2),
            meter: limits.start(),
            steps: 0,
            steps_by_rule: Vec::new(),
            attempts: 0,
            inspected: 0,
            peak_bytes: 0,
            watcher: None,
        }
    }

    fn normalize(&mut self, term: Subterm<'_>) -> Result<Graph, Stop> {
        let root = Template::new([term]).instantiate(&mut self.heap, None)[0];
        self.frames.push(Frame::new(root, Goal::Normal));
        loop {
            if let Some(result) = self.result {
                return Ok(self.heap.export(result, &mut self.meter)?);
            }
            self.meter.tick()?;
            if self.bytes() >= self.next_collection {
                self.collect()?;
            }
            self.advance()?;
        }
    }

    fn count_step(&mut self, rule: RuleId) -> Result<(), Limit> {
        if self.meter.limits().steps == Some(self.steps) {
            return Err(Limit::Steps);
        }
        self.steps += 1;
        if self.steps_by_rule.len() <= rule.index() {
            self.steps_by_rule.resize(rule.index() + 1, 0);
        }
        self.steps_by_rule[rule.index()] += 1;
        Ok(())
    }

    fn bytes(&self) -> usize {
        let stacks = size_of_val(&self.frames[..]) + size_of_val(&self.bags[..]) + size_of_val(&self.joins[..]);
        self.heap.bytes() + self.context.bytes() + self.memo.bytes() + self.held_bytes + stacks
    }

    /// For a loop that allocates between two chances to collect.
    fn tick_with_memory(&mut self) -> Result<(), Limit> {
        if self.bytes() > self.heap.limit { Err(Limit::Memory) } else { self.meter.tick() }
    }

    fn collect(&mut self) -> Result<(), Limit> {
        self.peak_bytes = self.peak_bytes.max(self.bytes());
        let roots = (self.frames.iter().flat_map(Frame::nodes))
            .chain(self.bags.iter().flat_map(Bag::nodes))
            .chain(self.joins.iter().flat_map(Join::nodes))
            .chain(self.memo.nodes());
        let is_live = self.heap.collect(roots, &mut self.meter)?;
        let epochs = self.bags.iter().flat_map(Bag::epochs).chain(self.joins.iter().map(Join::epoch));
        self.context.retain(|node| is_live[node.index()], epochs);
        let (live, limit) = (self.bytes(), self.heap.limit);
        // A sweep visits the free nodes too, so it waits until they are used.
        let due = (2 * live + LEAST_BYTES_BETWEEN_COLLECTIONS).max(self.heap.reserved_bytes());
        self.next_collection = due.min(limit / 4 * 3);
        if live > limit / 8 * 5 { Err(Limit::Memory) } else { Ok(()) }
    }
}
