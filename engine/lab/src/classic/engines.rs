//! Tree, TGR and Smaran as engines.

use std::sync::Arc;

use lrr_core::{Evaluation, Limit, Limits, Normalizer, Outcome, Program, Subterm, SymbolId, Term};

use super::extension::affected_symbols;
use super::rules::{Rules, Sharing};
use super::run::{Picture, Run, Stop};
use super::terms::{Classes, Code, Dag, Id, Terms};
use super::variants::Variants;
use crate::classic::Strategy;
use crate::forms::flat_term;
use crate::ledger::Ledger;
use crate::watch::{Cycle, Statistics, Watchable, Watcher};

const SHOWN_OF_A_CYCLE: usize = 8;

/// The term graph rewriter, and the tree interpreter that it becomes without sharing.
pub struct Tgr {
    rules: Rules,
    strategy: Strategy,
    statistics: Statistics,
}

impl Tgr {
    pub fn new(program: &Arc<Program>, strategy: Strategy) -> Self {
        Self { rules: Rules::new(program, Sharing::Variables), strategy, statistics: Statistics::default() }
    }

    /// Tree: a subterm that a rule wants twice is copied.
    pub fn tree(program: &Arc<Program>) -> Self {
        let rules = Rules::new(program, Sharing::None);
        Self { rules, strategy: Strategy::Outermost, statistics: Statistics::default() }
    }

    fn evaluate(&mut self, term: Subterm<'_>, limits: &Limits, watcher: Option<&mut dyn Watcher>) -> Evaluation {
        let mut run = Run::new(&self.rules, Dag::default(), Ledger::new(&self.rules.program, limits, watcher));
        let flat = flat_term(&self.rules.program, term);
        run.terms.prepare(has_lists(self.strategy));
        let loaded = run.load(flat.as_ref().map_or(term, Term::root)).map_err(Stop::from);
        let result = loaded.and_then(|_| run.normalize(self.strategy));
        let evaluation;
        (evaluation, self.statistics, _) = conclude(run, result);
        evaluation
    }
}

/// The rewriter that remembers: its classes last from term to term.
pub struct Smaran {
    rules: Rules,
    strategy: Strategy,
    classes: Classes,
    variants: Variants,
    /// The class that made the last term a loop.
    stuck: Option<Id>,
    statistics: Statistics,
}

impl Smaran {
    pub fn new(program: &Arc<Program>, strategy: Strategy) -> Self {
        let (classes, variants, statistics) = Default::default();
        Self { rules: Rules::new(program, Sharing::Full), strategy, classes, variants, stuck: None, statistics }
    }

    fn evaluate(&mut self, term: Subterm<'_>, limits: &Limits, watcher: Option<&mut dyn Watcher>) -> Evaluation {
        let (ledger, flat) = (Ledger::new(&self.rules.program, limits, watcher), flat_term(&self.rules.program, term));
        let term = flat.as_ref().map_or(term, Term::root);
        // History leaves each term at least half of the memory.
        if self.classes.bytes() + self.variants.bytes() > limits.memory / 2 {
            (self.classes, self.variants) = Default::default();
        }
        let mut run = Run::new(&self.rules, std::mem::take(&mut self.classes), ledger);
        run.terms.prepare(has_lists(self.strategy));
        let mut normalize = || -> Result<Id, Stop> {
            run.terms.close(&mut run.ledger.meter)?;
            let classes = run.load(term)?;
            self.variants.recall(&mut run, term, &classes)?;
            let result = run.normalize(self.strategy)?;
            self.variants.remember(&run.terms, term, &classes);
            Ok(result)
        };
        let result = normalize();
        self.stuck = if let Err(Stop::Loop(class)) = result { Some(class) } else { None };
        let evaluation;
        (evaluation, self.statistics, self.classes) = conclude(run, result);
        self.statistics.classes = Some(self.classes.len() as u64);
        if let Outcome::Limit(Limit::Memory) = evaluation.outcome {
            (self.classes, self.variants) = Default::default();
        }
        evaluation
    }
}

fn has_lists(strategy: Strategy) -> bool {
    matches!(strategy, Strategy::Ds | Strategy::Alu | Strategy::DsAlu)
}

fn conclude<S: Terms>(run: Run<'_, '_, S>, result: Result<Id, Stop>) -> (Evaluation, Statistics, S) {
    let outcome = match result.and_then(|root| Ok(run.export(root)?)) {
        Ok(graph) => Outcome::Normal(graph),
        Err(Stop::Limit(limit)) => Outcome::Limit(limit),
        Err(Stop::Loop(_)) => Outcome::Loop,
    };
    let (evaluation, statistics) = run.ledger.close(outcome, run.terms.bytes());
    (evaluation, statistics, run.terms)
}

impl Normalizer for Tgr {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        self.evaluate(term, limits, None)
    }
}

impl Watchable for Tgr {
    fn watch(&mut self, term: Subterm<'_>, limits: &Limits, watcher: &mut dyn Watcher) -> Evaluation {
        self.evaluate(term, limits, Some(watcher))
    }

    fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }
}

impl Normalizer for Smaran {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        self.evaluate(term, limits, None)
    }
}

impl Watchable for Smaran {
    fn watch(&mut self, term: Subterm<'_>, limits: &Limits, watcher: &mut dyn Watcher) -> Evaluation {
        self.evaluate(term, limits, Some(watcher))
    }

    fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }

    fn cycle(&self) -> Option<Cycle> {
        let class = self.classes.find(self.stuck?);
        let holds_itself = self.classes.code(class) != Code::EXHAUSTED;
        let signatures = if holds_itself { vec![self.classes.oldest()[&class]] } else { self.classes.cycle(class) };
        let picture = |&signature: &_| Picture::of_signature(&self.classes, signature);
        Some(Cycle {
            terms: signatures.iter().take(SHOWN_OF_A_CYCLE).map(picture).collect(),
            length: signatures.len() as u64,
            around: holds_itself.then(|| Picture::of_term(&self.classes, class)),
        })
    }

    /// The signature may have grown too, and the new rules may be of any kind.
    fn add_rules(&mut self, program: &Arc<Program>) -> bool {
        let rules = Rules::new(program, Sharing::Full);
        let Some(affected) = affected_symbols(&self.rules.program, &rules, &self.classes) else { return false };
        let is_sound = |symbol: SymbolId| !affected[symbol.index()];
        let kept = self.classes.keep_only(|code| code.symbol().is_none_or(is_sound));
        self.variants.keep_only(&kept, |term| term.root().symbols().all(is_sound));
        (self.rules, self.stuck) = (rules, None);
        true
    }
}
