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

use bag::Bag;
use context::Context;
use frame::{Frame, Goal};
use heap::{Heap, NodeId};
use join::Join;
use lrr_core::{Evaluation, Graph, Limit, Limits, Normalizer, Outcome, Program, Subterm};
use memo::Memo;
use rules::Rules;
use template::Template;

use crate::export::export;
use crate::ledger::Ledger;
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

    fn run(&mut self, term: Subterm<'_>, limits: &Limits, watcher: Option<&mut dyn Watcher>) -> Evaluation {
        let mut run = Run::new(&self.rules, !term.is_ground(), Ledger::new(&self.rules.written, limits, watcher));
        let outcome = match run.normalize(term) {
            Ok(graph) => Outcome::Normal(graph),
            Err(Stop::Limit(limit)) => Outcome::Limit(limit),
            Err(Stop::Loop) => Outcome::Loop,
        };
        let bytes = run.bytes();
        let evaluation;
        (evaluation, self.statistics) = run.ledger.close(outcome, bytes);
        evaluation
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
        self.statistics.clone()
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
    ledger: Ledger<'a>,
}

impl<'a> Run<'a> {
    fn new(rules: &'a Rules, has_variables: bool, ledger: Ledger<'a>) -> Self {
        let memory = ledger.meter.limits().memory;
        Self {
            rules,
            heap: Heap::new(&rules.program, has_variables, memory),
            context: Context::default(),
            memo: Memo::default(),
            frames: Vec::new(),
            bags: Vec::new(),
            joins: Vec::new(),
            held_bytes: 0,
            result: None,
            next_collection: LEAST_BYTES_BETWEEN_COLLECTIONS.min(memory / 2),
            ledger,
        }
    }

    fn normalize(&mut self, term: Subterm<'_>) -> Result<Graph, Stop> {
        let root = Template::new([term]).instantiate(&mut self.heap, None)[0];
        self.frames.push(Frame::new(root, Goal::Normal));
        loop {
            if let Some(result) = self.result {
                return Ok(export(&self.heap, result, self.heap.bytes(), &self.ledger.meter)?);
            }
            self.ledger.meter.tick()?;
            if self.bytes() >= self.next_collection {
                self.collect()?;
            }
            self.advance()?;
        }
    }

    fn bytes(&self) -> usize {
        let stacks = size_of_val(&self.frames[..]) + size_of_val(&self.bags[..]) + size_of_val(&self.joins[..]);
        self.heap.bytes() + self.context.bytes() + self.memo.bytes() + self.held_bytes + stacks
    }

    /// For a loop that allocates between two chances to collect.
    fn tick_with_memory(&mut self) -> Result<(), Limit> {
        if self.bytes() > self.heap.limit { Err(Limit::Memory) } else { self.ledger.meter.tick() }
    }

    fn collect(&mut self) -> Result<(), Limit> {
        self.ledger.note_memory(self.bytes());
        let roots = (self.frames.iter().flat_map(Frame::nodes))
            .chain(self.bags.iter().flat_map(Bag::nodes))
            .chain(self.joins.iter().flat_map(Join::nodes))
            .chain(self.memo.nodes());
        let is_live = self.heap.collect(roots, &mut self.ledger.meter)?;
        let epochs = self.bags.iter().flat_map(Bag::epochs).chain(self.joins.iter().map(Join::epoch));
        self.context.retain(|node| is_live[node.index()], epochs);
        let (live, limit) = (self.bytes(), self.heap.limit);
        // A sweep visits the free nodes too, so it waits until they are used.
        let due = (2 * live + LEAST_BYTES_BETWEEN_COLLECTIONS).max(self.heap.reserved_bytes());
        self.next_collection = due.min(limit / 4 * 3);
        if live > limit / 8 * 5 { Err(Limit::Memory) } else { Ok(()) }
    }
}
