//! A propositional formula on its way into the SAT solver.
//!
//! A literal that a method returns *implies* what it stands for. Nothing needs the converse, which halves the clauses.

use std::cell::Cell;

pub use batsat::Lit;
use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};
use lrr_core::{Limit, Meter};
use smallvec::SmallVec;

use super::number::Numbers;
use crate::budget::Budget;

const WORK_PER_CLAUSE: usize = 12;
const WORK_PER_VARIABLE: usize = 20;
const WORK_PER_PROPAGATION: u64 = 12;
const BYTES_PER_CLAUSE: usize = 200;
/// Beyond this the solver would not find a model anyway, and could not be stopped promptly.
const MAX_CLAUSES: usize = 3_000_000;

pub struct Formula<'a> {
    solver: Solver<Pause>,
    budget: &'a mut Budget,
    /// Once a limit is met, nothing more is added, so that encoders need to ask only now and then.
    status: Result<(), Limit>,
    room: usize,
    clause: Vec<Lit>,
    pub(super) numbers: Numbers,
    pub truth: Lit,
}

impl<'a> Formula<'a> {
    pub fn new(budget: &'a mut Budget) -> Self {
        let meter = budget.meter().clone();
        let room = MAX_CLAUSES.min(meter.limits().memory / BYTES_PER_CLAUSE);
        let mut solver = Solver::new(SolverOpts::default(), Pause { meter, conflicts_left: 0, polls: Cell::new(0) });
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, budget, status: Ok(()), room, clause: Vec::new(), numbers: Numbers::default(), truth }
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.status = self.status.and_then(|()| self.budget.spend(work));
        self.status
    }

    pub fn fresh(&mut self) -> Lit {
        if self.spend(WORK_PER_VARIABLE).is_err() { self.truth } else { Lit::new(self.solver.new_var_default(), true) }
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    pub fn clause(&mut self, literals: &[Lit]) {
        if literals.contains(&self.truth) || self.spend(WORK_PER_CLAUSE).is_err() {
            return;
        }
        match self.room.checked_sub(1) {
            Some(room) => self.room = room,
            None => self.status = Err(Limit::Memory),
        }
        self.clause.clear();
        self.clause.extend_from_slice(literals);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    pub fn all(&mut self, literals: &[Lit]) -> Lit {
        let open: SmallVec<[Lit; 8]> = literals.iter().copied().filter(|&literal| literal != self.truth).collect();
        match open[..] {
            _ if open.contains(&!self.truth) => !self.truth,
            [] => self.truth,
            [only] => only,
            _ => {
                let all = self.fresh();
                open.iter().for_each(|&literal| self.clause(&[!all, literal]));
                all
            }
        }
    }

    pub fn any(&mut self, literals: &[Lit]) -> Lit {
        let mut open: SmallVec<[Lit; 8]> = literals.iter().copied().filter(|&literal| literal != !self.truth).collect();
        match open[..] {
            _ if open.contains(&self.truth) => self.truth,
            [] => !self.truth,
            [only] => only,
            _ => {
                let any = self.fresh();
                open.push(!any);
                self.clause(&open);
                any
            }
        }
    }

    pub fn at_most_one(&mut self, literals: &[Lit]) {
        for (index, &a) in literals.iter().enumerate() {
            literals[..index].iter().for_each(|&b| self.clause(&[!a, !b]));
            if self.status.is_err() {
                return;
            }
        }
    }

    /// Looks for a model with at least one of `goals`, and then briefly for models with more. `read` gets the last.
    pub fn maximize<T>(&mut self, goals: &[Lit], read: impl Fn(&Self) -> T) -> Result<Option<T>, Limit> {
        self.clause(goals);
        if self.solve(u64::MAX)? != lbool::TRUE {
            return Ok(None);
        }
        let patience = self.solver.num_propagations() * 2 + 8 * u64::from(self.solver.num_vars());
        loop {
            let best = read(self);
            let (reached, missed): (Vec<Lit>, Vec<Lit>) = goals.iter().partition(|&&goal| self.holds(goal));
            reached.into_iter().for_each(|goal| self.clause(&[goal]));
            self.clause(&missed);
            if self.solve(patience) != Ok(lbool::TRUE) {
                return Ok(Some(best));
            }
        }
    }

    /// Gives up once the solver has made `propagations` in all.
    fn solve(&mut self, propagations: u64) -> Result<lbool, Limit> {
        let mut slice = 30;
        self.status?;
        while self.solver.num_propagations() < propagations {
            self.solver.cb_mut().conflicts_left = slice;
            let before = self.solver.num_propagations();
            let result = self.solver.solve_limited(&[]);
            let spent = self.spend(((self.solver.num_propagations() - before) * WORK_PER_PROPAGATION) as usize);
            if result != lbool::UNDEF {
                return Ok(result);
            }
            spent.and_then(|()| self.budget.meter().check())?;
            slice = (slice + slice / 4).min(1000);
        }
        Ok(lbool::UNDEF)
    }

    /// In the last model.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }
}

/// Hands control back after some conflicts, so that work can be counted, and when the time is up.
struct Pause {
    meter: Meter,
    conflicts_left: u32,
    polls: Cell<u32>,
}

impl Callbacks for Pause {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        let is_due = self.polls.get().is_multiple_of(64);
        // The count stands still once the time is up, so that every later poll says so too.
        let is_late = is_due && self.meter.check().is_err();
        self.polls.set(self.polls.get().wrapping_add(u32::from(!is_late)));
        self.conflicts_left == 0 || is_late
    }
}
