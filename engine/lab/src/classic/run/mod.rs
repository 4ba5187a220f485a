//! One normalization: a strategy proposes places, the rewriter tries them, and conditions nest on a stack.

mod attempt;
mod build;
mod builtins;
mod conditions;
mod modulo;
mod picture;

pub use attempt::{Replacement, may_match};
use conditions::{Refusals, Trial};
use lrr_core::{Graph, Limit, Meter, Signature};
pub use picture::Picture;
use rustc_hash::FxHashMap;

use super::order::{AluList, DsList, Next, Order, Walk};
use super::rules::{Rule, Rules};
use super::terms::{Id, Terms, View};
use crate::classic::Strategy;
use crate::export::export;
use crate::ledger::Ledger;

/// Places visited, and nodes built, between two looks at the limits.
const WORK_BETWEEN_CHECKS: isize = 2048;
/// Ids and offsets have 32 bits.
const MOST_BYTES: u64 = 8 << 30;

pub struct Run<'a, 'w, S> {
    pub rules: &'a Rules,
    pub terms: S,
    /// After a step they hold its substitution, and the parts of its instance.
    pub slots: Vec<Id>,
    /// What a match with extension left over, before it and after it.
    extension: [Option<Id>; 2],
    root: Id,
    has_variables: bool,
    trials: Vec<Trial<'a>>,
    /// For terms that are marked as refused.
    refusals: FxHashMap<Id, Refusals>,
    /// Whatever takes time counts it down.
    pub until_check: isize,
    /// Changes that are not the application of a rule.
    simplifications: u64,
    pub ledger: Ledger<'w>,
}

/// What came of the place that a strategy last proposed.
#[derive(Clone, Copy)]
pub enum Verdict<'a> {
    /// There was none yet.
    Begun,
    /// It keeps its head. If its arguments were normal, it is now marked so too.
    Failed,
    Rewritten(&'a Rule),
    /// By a built-in, by axioms or by history.
    Simplified,
    /// A condition has no normal form, because of this class.
    Undecided(Id),
}

enum Attempt<'a> {
    Over(Verdict<'a>),
    /// The condition of the last trial must be normalized first.
    Suspended,
}

pub enum Stop {
    Limit(Limit),
    /// The class holds itself, or has no unreduced signature, and nothing else can be reduced.
    Loop(Id),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl<'a, 'w, S: Terms> Run<'a, 'w, S> {
    pub fn new(rules: &'a Rules, terms: S, ledger: Ledger<'w>) -> Self {
        Self {
            rules,
            terms,
            slots: vec![Id::default(); rules.slots],
            extension: [None; 2],
            root: Id::default(),
            has_variables: false,
            trials: Vec::new(),
            refusals: FxHashMap::default(),
            until_check: 0,
            simplifications: 0,
            ledger,
        }
    }

    /// Normalizes the term that was loaded.
    pub fn normalize(&mut self, strategy: Strategy) -> Result<Id, Stop> {
        match strategy {
            Strategy::Original | Strategy::Outermost | Strategy::Hybrid => self.follow::<Walk>(strategy)?,
            Strategy::Ds => self.follow::<DsList>(strategy)?,
            Strategy::Alu | Strategy::DsAlu => self.follow::<AluList>(strategy)?,
        }
        Ok(self.terms.find(self.root))
    }

    pub fn export(&self, root: Id) -> Result<Graph, Limit> {
        let view = View { terms: &self.terms, has_variables: self.has_variables };
        export(&view, root, self.terms.bytes(), &self.ledger.meter)
    }

    /// Each condition under trial has a strategy of its own.
    fn follow<O: Order>(&mut self, strategy: Strategy) -> Result<(), Stop> {
        let (mut order, mut last) = (O::begin(strategy, self, self.root), Verdict::Begun);
        let (mut waiting, mut waiting_bytes) = (Vec::new(), 0);
        loop {
            self.until_check -= 1;
            if self.until_check < 0 {
                self.check(order.bytes() + waiting_bytes + size_of_val(&waiting[..]))?;
            }
            let attempt = match order.next(self, last) {
                Next::Try(place) => self.attempt(place)?,
                Next::Done(stuck) => {
                    let Some(outer) = waiting.pop() else {
                        return stuck.map_or(Ok(()), |class| Err(Stop::Loop(class)));
                    };
                    std::mem::replace(&mut order, outer).end(self);
                    waiting_bytes -= order.bytes();
                    self.resume(stuck)?
                }
            };
            last = match attempt {
                Attempt::Over(verdict) => verdict,
                Attempt::Suspended => {
                    waiting_bytes += order.bytes();
                    let inner = O::begin(strategy, self, self.innermost_root());
                    waiting.push(std::mem::replace(&mut order, inner));
                    Verdict::Begun
                }
            };
        }
    }

    /// The condition that is being normalized, or else the term.
    fn innermost_root(&self) -> Id {
        self.trials.last().map_or(self.root, |trial| trial.condition)
    }

    pub fn changes(&self) -> u64 {
        self.ledger.steps + self.simplifications
    }

    /// What the term order and the built-ins need.
    fn view(&mut self) -> (View<'_, S>, &'a Signature, &mut Meter) {
        let view = View { terms: &self.terms, has_variables: self.has_variables };
        (view, self.rules.program.signature(), &mut self.ledger.meter)
    }

    /// `more` is what the caller holds besides the terms.
    #[cold]
    pub fn check(&mut self, more: usize) -> Result<(), Limit> {
        self.until_check = WORK_BETWEEN_CHECKS;
        let conditions = size_of_val(&self.trials[..]) + self.refusals.len() * size_of::<(Id, Refusals)>();
        let bytes = self.terms.bytes() + conditions + more;
        self.ledger.note_memory(bytes);
        if bytes > self.ledger.meter.limits().memory || bytes as u64 > MOST_BYTES {
            return Err(Limit::Memory);
        }
        self.ledger.meter.check()
    }

    /// For loops that run between two places.
    fn tick(&mut self) -> Result<(), Limit> {
        self.until_check -= 1;
        if self.until_check < 0 { self.check(0) } else { Ok(()) }
    }
}
