//! A fair outermost strategy, for the systems in which no argument is sure to be needed first.
//!
//! It reduces on demand, like the compiled code, and gives the same result. But where a call waits for any of
//! several subterms, each of them gets a turn in every round, so one that never ends cannot hide the others. The
//! graph is rewritten in place, so leaving a subterm at the end of its turn loses no work.

mod examine;
mod graph;
mod matching;
mod rival;
mod rules;

use std::sync::Arc;

use examine::Finding;
use graph::{NodeId, Status, Store};
use lrr_core::{Graph, Limit, Meter, Program, Subterm};
pub use rival::Rival;
pub use rules::Rules;

use crate::analysis::Shared;

/// The reductions in a turn, unless the way down from the root is longer.
const LEAST_TURN: usize = 256;
const LEAST_BYTES_BETWEEN_COLLECTIONS: usize = 1 << 18;

pub struct Fair<'a> {
    program: Arc<Program>,
    rules: &'a mut Rules,
    store: Store,
    root: NodeId,
    /// The way from the root to the node being worked on, each frame waiting for the next.
    stack: Vec<Frame>,
    turn: usize,
    left_in_turn: usize,
    next_collection: usize,
    meter: Meter,
    pub steps: u64,
}

/// What is wanted of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Head,
    NormalForm,
}

struct Frame {
    node: NodeId,
    goal: Goal,
    normal_arguments: usize,
}

impl<'a> Fair<'a> {
    pub fn new(program: Arc<Program>, rules: &'a mut Rules, term: Subterm<'_>, meter: Meter) -> Self {
        let mut store = Store::new(program.signature().clone());
        let root = store.instantiate(&program, &Shared::new([term]), None)[0];
        Self {
            program,
            rules,
            store,
            root,
            stack: Vec::new(),
            turn: LEAST_TURN,
            left_in_turn: 0,
            next_collection: LEAST_BYTES_BETWEEN_COLLECTIONS,
            meter,
            steps: 0,
        }
    }

    pub fn run(&mut self) -> Result<Graph, Limit> {
        loop {
            if let Some(normal_form) = self.advance(u64::MAX)? {
                return Ok(normal_form);
            }
        }
    }

    /// Visits at most so many nodes, and gives the normal form if that was enough.
    fn advance(&mut self, visits: u64) -> Result<Option<Graph>, Limit> {
        for _ in 0..visits {
            self.meter.tick()?;
            if self.stack.is_empty() {
                self.root = self.store.current(self.root);
                if self.store[self.root].status == Status::Normal {
                    return Ok(Some(self.store.export(self.root)));
                }
                self.store.round = self.store.round.checked_add(1).ok_or(Limit::Steps)?;
                self.left_in_turn = self.turn;
                self.stack.push(Frame { node: self.root, goal: Goal::NormalForm, normal_arguments: 0 });
            }
            self.collect_if_due()?;
            self.visit_top()?;
        }
        Ok(None)
    }

    fn visit_top(&mut self) -> Result<(), Limit> {
        let top = self.stack.len() - 1;
        let node = self.store.current(self.stack[top].node);
        self.stack[top].node = node;
        let wanted = match (self.store[node].status, self.stack[top].goal) {
            (Status::Reducible, _) => match self.examine(node)? {
                Finding::Waits(subterms) => subterms.into_iter().find(|&(subterm, _)| self.may_have_turn(subterm)),
                Finding::Changed if self.left_in_turn > 0 => {
                    self.left_in_turn -= 1;
                    return Ok(());
                }
                Finding::Changed => None,
            },
            (Status::Stable, Goal::NormalForm) => match self.first_unfinished_argument(top) {
                Some(argument) => self.may_have_turn(argument).then_some((argument, Goal::NormalForm)),
                None => {
                    self.store[node].status = Status::Normal;
                    return Ok(());
                }
            },
            _ => {
                self.stack.pop();
                return Ok(());
            }
        };
        if let Some((node, goal)) = wanted {
            if self.left_in_turn == 0 {
                self.left_in_turn = self.turn;
            }
            self.stack.push(Frame { node, goal, normal_arguments: 0 });
            self.turn = self.turn.max(self.stack.len());
        } else {
            let node = self.store.current(node);
            self.store[node].tired_in_round = self.store.round;
            self.stack.pop();
        }
        Ok(())
    }

    /// Only a node from an earlier round starts a new turn. There are finitely many, so every round ends.
    fn may_have_turn(&self, id: NodeId) -> bool {
        let (node, round) = (&self.store[id], self.store.round);
        node.tired_in_round < round && (self.left_in_turn > 0 || node.born_in_round < round)
    }

    fn first_unfinished_argument(&mut self, frame: usize) -> Option<NodeId> {
        let frame = &mut self.stack[frame];
        loop {
            let argument = *self.store[frame.node].arguments.get(frame.normal_arguments)?;
            let argument = self.store.current(argument);
            if self.store[argument].status != Status::Normal {
                return Some(argument);
            }
            frame.normal_arguments += 1;
        }
    }

    fn collect_if_due(&mut self) -> Result<(), Limit> {
        if self.store.bytes() < self.next_collection {
            return Ok(());
        }
        self.store.collect(self.stack.iter_mut().map(|frame| &mut frame.node).chain([&mut self.root]));
        let live = self.store.bytes() + size_of_val(&self.stack[..]);
        self.next_collection = 2 * live + LEAST_BYTES_BETWEEN_COLLECTIONS;
        // The next collection holds twice the live size and a copy of that. Node ids have 32 bits.
        if live > (self.meter.limits().memory / 4).min(u32::MAX as usize) { Err(Limit::Memory) } else { Ok(()) }
    }
}
