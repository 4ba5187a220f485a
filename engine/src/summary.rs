//! All that the provers say of a module within a moment, remembered until a rule changes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lrr_core::resolve::ModuleId;
use lrr_core::{Head, Limit, Limits, Program, Rule, RuleId, Subterm, SymbolId};
use lrr_prover::{Answer, Verdict, confluence, termination};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Debug)]
pub struct Summary {
    /// `false` also where that is not known.
    pub is_orthogonal: bool,
    pub confluence: Answer,
    pub termination: Answer,
    /// The functions in which the default engine follows a loop.
    pub looping: Vec<Arc<str>>,
    /// The others that call themselves without end, but only under a constructor or in an argument.
    pub lazy: Vec<Arc<str>>,
}

impl Summary {
    /// Each prover gets a share of the time, and what one leaves goes to the next. It fails only when cancelled.
    pub fn new(program: &Arc<Program>, limits: &Limits) -> Result<Summary, Limit> {
        let meter = limits.start();
        let share = |part: u32| {
            let remaining = meter.remaining();
            Limits { time: remaining.time.map(|time| time / part), ..remaining }
        };
        let is_orthogonal = confluence::is_orthogonal(program, &share(4)) == Some(true);
        let confluence = confluence::prove(program, &share(2));
        let termination = termination::prove(program, &share(1));
        let (mut looping, mut lazy) = (Vec::new(), Vec::new());
        if termination.verdict != Verdict::Yes {
            // These count their own work, which is little.
            let limits = Limits { time: Some(Duration::from_secs(10)), ..limits.clone() };
            let loops = termination::engine_loops(program, &|_| true, &limits).loops;
            let in_loops = loops.iter().flat_map(|found| std::iter::once(&found.rule).chain(&found.others));
            let mut named = FxHashSet::default();
            looping = names(program, in_loops, &mut named);
            lazy = names(program, &termination::guarded_recursion(program, &limits), &mut named);
        }
        if limits.cancel.is_cancelled() {
            return Err(Limit::Cancelled);
        }
        Ok(Summary { is_orthogonal, confluence, termination, looping, lazy })
    }
}

/// The functions of `rules` that are not yet `named`.
fn names<'a>(
    program: &Program,
    rules: impl IntoIterator<Item = &'a RuleId>,
    named: &mut FxHashSet<SymbolId>,
) -> Vec<Arc<str>> {
    let functions = rules.into_iter().filter_map(|&id| program.rule(id).left.root().symbol());
    functions.filter(|&it| named.insert(it)).map(|it| program.signature()[it].spelling.clone()).collect()
}

/// The last summary of each module of one file. Threads share it, and prove outside its lock.
#[derive(Debug, Default)]
pub struct Summaries(Mutex<FxHashMap<ModuleId, Known>>);

type Known = (Arc<Program>, Arc<Summary>);

impl Summaries {
    pub fn get(&self, module: ModuleId, program: &Arc<Program>) -> Option<Arc<Summary>> {
        let (old, summary) = self.lock().get(&module)?.clone();
        if !Arc::ptr_eq(&old, program) && !have_same_rules(&old, program) {
            return None;
        }
        self.lock().insert(module, (program.clone(), summary.clone()));
        Some(summary)
    }

    /// The remembered summary, else a new one. It fails only when cancelled.
    pub fn prove(&self, module: ModuleId, program: &Arc<Program>, limits: &Limits) -> Result<Arc<Summary>, Limit> {
        if let Some(known) = self.get(module, program) {
            return Ok(known);
        }
        let summary = Arc::new(Summary::new(program, limits)?);
        self.lock().insert(module, (program.clone(), summary.clone()));
        Ok(summary)
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<ModuleId, Known>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A new declaration renumbers the symbols after it, which changes no rule.
fn have_same_rules(old: &Program, new: &Program) -> bool {
    let (old_symbols, new_symbols) = (old.signature(), new.signature());
    if old_symbols == new_symbols {
        return old.rules() == new.rules();
    }
    // Axioms bear on a verdict even where no rule mentions their function.
    if old_symbols.has_axioms() || new_symbols.has_axioms() || old.rules().len() != new.rules().len() {
        return false;
    }
    // Two modules may each keep a name to themselves, so equal spellings are not enough.
    let (mut forth, mut back) = (FxHashMap::default(), FxHashMap::default());
    let mut is_same_node = |(a, b): (Subterm<'_>, Subterm<'_>)| match (a.head(), b.head()) {
        _ if a.arity() != b.arity() => false,
        (&Head::Symbol(a), &Head::Symbol(b)) if !a.is_predefined() && !b.is_predefined() => {
            old_symbols[a] == new_symbols[b] && *forth.entry(a).or_insert(b) == b && *back.entry(b).or_insert(a) == a
        }
        (a, b) => a == b,
    };
    old.rules().iter().zip(new.rules()).all(|(a, b)| {
        (a.otherwise, a.conditions.len(), &a.variables) == (b.otherwise, b.conditions.len(), &b.variables)
            && (a.context.is_none() && b.context.is_none())
            && nodes(a).zip(nodes(b)).all(&mut is_same_node)
    })
}

/// With their arities, these tell where each term ends.
fn nodes(rule: &Rule) -> impl Iterator<Item = Subterm<'_>> {
    std::iter::once(&rule.left).chain(rule.body()).flat_map(|term| term.root().subterms())
}
