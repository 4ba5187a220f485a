//! Printed results, remembered until an edit reaches a rule that they depend on.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use lrr_core::resolve::{ModuleId, Query, Unit};
use lrr_core::{Graph, Limit, Limits, Normalizer, Outcome, Printed, Printer, Program, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::choice::{Choice, Loaded};
use crate::observe::{Observed, PrintedCycle, observe};

/// What became of a term to evaluate, as text. Unlike a graph, it is small.
#[derive(Clone, Debug)]
pub struct Answer {
    pub value: Value,
    pub steps: u64,
    pub elapsed: Duration,
    /// See [`Evaluated`](crate::evaluate::Evaluated).
    pub expected: Option<Value>,
    pub passed: Option<bool>,
    /// Not for an expectation: a file may have thousands, and this takes time in the number of rules.
    pub stuck: Option<Stuck>,
    /// For an expectation that fails, a call that is left in its normal form.
    pub stuck_call: Option<String>,
    pub cycle: Option<PrintedCycle>,
}

/// A call that is left in a normal form, and why the nearest of its rules does not apply.
#[derive(Clone, Debug)]
pub struct Stuck {
    pub call: String,
    pub function: SymbolId,
    /// Which of the function's rules it is. Unlike a rule's id, this holds for as long as the answer does.
    pub ordinal: usize,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Normal(Printed),
    Limit(Limit),
    Loop,
}

impl Answer {
    /// Evaluates `query`, and prints at most `max_bytes` of each side.
    pub fn new(
        engine: &mut Loaded,
        (unit, module): (&Unit, ModuleId),
        query: &Query,
        limits: &Limits,
        max_bytes: usize,
    ) -> Answer {
        let Observed { evaluated, cycle, .. } = observe(engine, unit.signature(), query, limits, None);
        let printer = Printer::new(unit.signature(), &query.variables);
        let print = |outcome: &Outcome| match outcome {
            Outcome::Normal(graph) => Value::Normal(printer.shortened(graph, graph.root(), max_bytes)),
            Outcome::Limit(limit) => Value::Limit(*limit),
            Outcome::Loop => Value::Loop,
        };
        let program = &unit.group_of(module).rules().program;
        let (stuck, stuck_call) = match &evaluated.evaluation.outcome {
            Outcome::Normal(result) if query.expected.is_none() => {
                (Stuck::find(engine, program, query, result, limits), None)
            }
            Outcome::Normal(result) if evaluated.passed == Some(false) => {
                (None, lrr_prover::stuck_call(program, result, &query.variables))
            }
            _ => (None, None),
        };
        Answer {
            value: print(&evaluated.evaluation.outcome),
            steps: evaluated.evaluation.steps,
            elapsed: evaluated.evaluation.elapsed,
            expected: evaluated.expected.as_ref().map(print),
            passed: evaluated.passed,
            stuck,
            stuck_call,
            cycle,
        }
    }

    /// The limit that either side reached.
    pub fn limit(&self) -> Option<Limit> {
        let mut sides = std::iter::once(&self.value).chain(&self.expected);
        sides.find_map(|side| if let Value::Limit(limit) = side { Some(*limit) } else { None })
    }
}

impl Stuck {
    fn find(
        engine: &mut dyn Normalizer,
        program: &Program,
        query: &Query,
        result: &Graph,
        limits: &Limits,
    ) -> Option<Stuck> {
        let lrr_prover::Stuck { call, rule, reason, .. } =
            lrr_prover::stuck(program, result, &query.variables, engine, limits)?;
        let function = program.rule(rule).left.root().symbol()?;
        Some(Stuck { call, function, ordinal: program.rules_for(function).binary_search(&rule).ok()?, reason })
    }
}

impl Value {
    /// The same value with at most `max_bytes` of text and an ellipsis.
    pub fn shortened(&self, max_bytes: usize) -> Value {
        match self {
            Value::Normal(Printed { text, .. }) if text.len() > max_bytes => {
                let text = format!("{}…", &text[..text.floor_char_boundary(max_bytes)]);
                Value::Normal(Printed { text, truncated: true })
            }
            _ => self.clone(),
        }
    }
}

/// The answers for the modules of one file, under one budget and engine. Threads share it, and evaluate outside its lock.
#[derive(Debug, Default)]
pub struct Answers {
    choice: Choice,
    memories: Mutex<FxHashMap<ModuleId, Memory>>,
}

impl Answers {
    /// The most text of one side that is remembered.
    pub const MAX_BYTES: usize = 8 << 10;

    pub fn new(choice: Choice) -> Self {
        Self { choice, memories: Mutex::default() }
    }

    /// A new engine for a module: the chosen one, or the default if that cannot run its rules.
    pub fn engine(&self, unit: &Unit, module: ModuleId) -> Loaded {
        let program = &unit.group_of(module).rules().program;
        self.choice.able_to_run(program).load(program).expect("it is able to")
    }

    pub fn get(&self, unit: &Unit, module: ModuleId, query: &Query) -> Option<Arc<Answer>> {
        self.with_memory(unit, module, |memory| memory.answers.get(query).cloned())
    }

    /// The remembered answer, else a new one from `engine`, which runs the module's program.
    pub fn answer(
        &self,
        engine: &mut Loaded,
        (unit, module): (&Unit, ModuleId),
        query: &Arc<Query>,
        limits: &Limits,
    ) -> Arc<Answer> {
        self.get(unit, module, query).unwrap_or_else(|| {
            self.remember(unit, module, query, &Answer::new(engine, (unit, module), query, limits, Self::MAX_BYTES))
        })
    }

    /// Keeps an answer, unless it was cancelled or says less than the one that is known.
    pub fn remember(&self, unit: &Unit, module: ModuleId, query: &Arc<Query>, answer: &Answer) -> Arc<Answer> {
        let value = answer.value.shortened(Self::MAX_BYTES);
        let expected = answer.expected.as_ref().map(|expected| expected.shortened(Self::MAX_BYTES));
        let (stuck, stuck_call, cycle) = (answer.stuck.clone(), answer.stuck_call.clone(), answer.cycle.clone());
        let answer = Arc::new(Answer { value, expected, stuck, stuck_call, cycle, ..*answer });
        self.with_memory(unit, module, |memory| match answer.limit() {
            Some(Limit::Cancelled) => {}
            Some(_) if memory.answers.contains_key(query) => {}
            _ => memory.insert(query, &answer),
        });
        answer
    }

    fn with_memory<T>(&self, unit: &Unit, module: ModuleId, work: impl FnOnce(&mut Memory) -> T) -> T {
        let group = unit.group_of(module);
        let program = &group.rules().program;
        let mut memories = self.memories.lock().unwrap_or_else(PoisonError::into_inner);
        let new = || Memory { program: program.clone(), answers: FxHashMap::default(), sweep_at: 0 };
        let memory = memories.entry(group.first).or_insert_with(new);
        memory.move_to(program);
        work(memory)
    }
}

#[derive(Debug)]
struct Memory {
    program: Arc<Program>,
    answers: FxHashMap<Arc<Query>, Arc<Answer>>,
    sweep_at: usize,
}

impl Memory {
    fn insert(&mut self, query: &Arc<Query>, answer: &Arc<Answer>) {
        if self.answers.len() >= self.sweep_at {
            // A query that nobody else holds is no longer in the file.
            self.answers.retain(|query, _| Arc::strong_count(query) > 1);
            self.sweep_at = 2 * self.answers.len() + 64;
        }
        self.answers.insert(query.clone(), answer.clone());
    }

    fn move_to(&mut self, program: &Arc<Program>) {
        if Arc::ptr_eq(&self.program, program) {
            return;
        }
        // A rule for a function with a unit may also apply to terms that never lead to that function.
        let (old, new) = (self.program.signature(), program.signature());
        let with_units = || old.ids().filter(|&function| old[function].unit.is_some());
        let roots = self.answers.keys().flat_map(|query| symbols(query)).chain(with_units());
        let affected = affected(&self.program, program, roots);
        if with_units().any(|function| affected.contains(&function)) || new.has_axioms() && old != new {
            self.answers.clear();
        }
        self.answers.retain(|query, _| !symbols(query).any(|symbol| affected.contains(&symbol)));
        self.program = program.clone();
    }
}

fn symbols(query: &Query) -> impl Iterator<Item = SymbolId> {
    std::iter::once(&query.term).chain(&query.expected).flat_map(|term| term.root().symbols())
}

/// Of the symbols that `roots` lead to, those that lead to a difference between the programs.
fn affected(old: &Program, new: &Program, roots: impl Iterator<Item = SymbolId>) -> FxHashSet<SymbolId> {
    let mut callers: FxHashMap<SymbolId, Vec<SymbolId>> = roots.map(|root| (root, Vec::new())).collect();
    let (mut pending, mut changed): (Vec<_>, _) = (callers.keys().copied().collect(), Vec::new());
    while let Some(symbol) = pending.pop() {
        let rules = |program| Program::rules_for(program, symbol).iter().map(move |&id| Program::rule(program, id));
        let is_same = symbol.index() < new.signature().ids().len()
            && old.signature()[symbol] == new.signature()[symbol]
            && rules(old).eq(rules(new));
        if !is_same {
            changed.push(symbol);
            continue;
        }
        let terms = rules(new).flat_map(|rule| rule.body().chain([&rule.left]));
        for called in terms.flat_map(|term| term.root().symbols()) {
            let known = callers.entry(called).or_insert_with(|| {
                pending.push(called);
                Vec::new()
            });
            if known.last() != Some(&symbol) {
                known.push(symbol);
            }
        }
    }
    let mut affected = FxHashSet::default();
    while let Some(symbol) = changed.pop() {
        if affected.insert(symbol) {
            changed.extend(&callers[&symbol]);
        }
    }
    affected
}
