//! The rule compiler: from rules to procedures of the intermediate form, each when it is first called.
//!
//! It evaluates rules symbolically. Terms become [expressions](expression), in which equal subterms are one. Along
//! each path through a procedure the [builder] knows which expressions are in registers, and which heads they
//! have. [`matching`] branches on patterns, [`firing`] on conditions, [`evaluation`] emits right sides, and [`finish`] works
//! out what is live and where the heap is checked.

mod arithmetic;
mod axioms;
mod builder;
mod evaluation;
mod expression;
mod finish;
mod firing;
mod inlining;
mod matching;
mod procedures;
mod template;

use std::sync::Arc;

pub use axioms::Matcher;
use expression::{ExpressionId, Expressions};
use lrr_core::{Program, Signature, Subterm, SymbolId, is_inert};
use rustc_hash::{FxHashMap, FxHashSet};
pub use template::{Cell, Template};

use crate::analysis::{CallGraph, Demand, is_function};
use crate::heap::{Header, Value};
use crate::ir::{MAX_PARAMETERS, Procedure, ProcedureId};

/// A larger left side would make a decision tree that takes longer to build than to do without.
const MOST_PATTERN_NODES: usize = 1024;

/// The procedures of one program.
pub struct Code {
    program: Arc<Program>,
    demand: Demand,
    not_recursive: FxHashSet<SymbolId>,
    expressions: Expressions,
    /// The thunks of the constants that are evaluated once.
    constants: FxHashMap<SymbolId, Value>,
    ids: FxHashMap<Purpose, ProcedureId>,
    procedures: Vec<(Purpose, Option<Arc<Procedure>>)>,
    templates: Vec<Arc<Template>>,
    matchers: Vec<Matcher>,
    /// By the address of the rule.
    matcher_numbers: FxHashMap<usize, u32>,
    has_axioms: bool,
    has_memo: bool,
    may_miss_normal_form: bool,
    has_oversized_rule: bool,
}

/// What a procedure is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Purpose {
    /// A call of a function: its built-in meaning and its memory, if it has them, and then its rules.
    Function(SymbolId),
    /// The rules of a `memo` function, or of an associative one.
    Rules(SymbolId),
    /// The rules from the row of this rank on, after a match modulo axioms whose condition failed. It takes the
    /// choices of that row's last match, if any, as one more argument.
    Resume(SymbolId, usize),
    /// The loop that adds fresh arguments to a bag.
    Absorb(SymbolId),
    /// Evaluates and updates the thunk for a part of a flat term.
    Part(SymbolId),
    /// Evaluates and updates a thunk. The expression's parameters are the captures.
    Thunk(ExpressionId),
    /// Evaluates and settles the one thunk of a constant.
    Constant(SymbolId),
    /// Evaluates an expression of so many parameters, which puts the expression in tail position.
    Body(ExpressionId, usize),
    /// The normal form of its argument.
    Normalize,
    /// The loop of `Normalize`.
    NormalizeRest,
    /// Normalizes its argument onto the tape of the result.
    Record,
    /// Whether its two arguments have the same normal form.
    Same,
    /// Entered through a thunk that is already under evaluation.
    Diverge,
}

impl Purpose {
    fn updates_thunk(self) -> bool {
        matches!(self, Self::Thunk(_) | Self::Part(_))
    }
}

impl Code {
    pub fn new(program: Arc<Program>) -> Self {
        let signature = program.signature();
        // The ids up to this one have their meaning in headers.
        let reserved = Header::BUSY_ID as usize + 1;
        Self {
            demand: Demand::new(&program),
            expressions: Expressions::default(),
            not_recursive: FxHashSet::default(),
            constants: FxHashMap::default(),
            ids: FxHashMap::default(),
            procedures: vec![(Purpose::Diverge, None); reserved],
            templates: Vec::new(),
            matchers: Vec::new(),
            matcher_numbers: FxHashMap::default(),
            has_axioms: signature.has_axioms(),
            has_memo: signature.ids().any(|symbol| signature[symbol].memo),
            may_miss_normal_form: false,
            has_oversized_rule: false,
            program,
        }
    }

    /// Gets ready to evaluate `term`. Returns it as a template, and the procedure that normalizes it, unless
    /// one of the rules that have been reached is too large to compile.
    pub fn prepare(&mut self, term: Subterm<'_>) -> Option<(Template, ProcedureId)> {
        let program = self.program.clone();
        let calls = CallGraph::new(&program, term, |function| self.demand.has_analyzed(function));
        self.demand.analyze(&program, &calls);
        for function in calls.not_recursive() {
            self.not_recursive.insert(function);
            // Sharing a recursive constant would close a cycle in the heap.
            if program.signature()[function].arity == 0 {
                let procedure = self.declare(Purpose::Constant(function));
                self.constants.insert(function, self.expressions.unevaluated(Header::thunk(procedure.0, 0)));
            }
        }
        for function in calls.functions {
            for rule in program.rules_for(function).iter().map(|&id| program.rule(id)) {
                let left = rule.left.root();
                self.has_oversized_rule |=
                    left.size() > MOST_PATTERN_NODES || program.signature()[function].arity >= MAX_PARAMETERS;
                // Forcing a call that a pattern could match as it stands may reduce its arguments for ever.
                let is_call = |part: &Subterm<'_>| part.symbol().is_some_and(|symbol| is_function(&program, symbol));
                let mut inner_calls = left.subterms().skip(1).filter(is_call);
                self.may_miss_normal_form = self.may_miss_normal_form
                    || self.has_oversized_rule
                    || inner_calls.any(|pattern| is_inert(&program, rule, pattern));
            }
        }
        // `memo` can close a cycle, which only a walk that keeps its way down can see.
        let entry = if self.has_memo { Purpose::Normalize } else { Purpose::Record };
        (!self.has_oversized_rule).then(|| (self.input_template(term), self.declare(entry)))
    }

    /// The procedure, compiled if need be.
    pub fn procedure(&mut self, id: ProcedureId) -> Arc<Procedure> {
        let (purpose, compiled) = self.procedures[id.index()].clone();
        compiled.unwrap_or_else(|| {
            let procedure = Arc::new(procedures::compile(self, purpose));
            self.procedures[id.index()].1 = Some(procedure.clone());
            procedure
        })
    }

    /// For each procedure from `first` on, whether thunks enter it.
    #[cfg(native_code)]
    pub fn thunk_procedures(&self, first: usize) -> impl ExactSizeIterator<Item = bool> {
        self.procedures[first..]
            .iter()
            .map(|(purpose, _)| purpose.updates_thunk() || matches!(purpose, Purpose::Constant(_) | Purpose::Diverge))
    }

    /// What a profile calls the procedure.
    #[cfg(native_code)]
    pub fn name(&self, id: ProcedureId) -> String {
        let spelling = |function: SymbolId| &self.signature()[function].spelling;
        match self.procedures[id.index()].0 {
            Purpose::Function(function) | Purpose::Rules(function) | Purpose::Resume(function, _) => {
                spelling(function).to_string()
            }
            Purpose::Thunk(body) | Purpose::Body(body, _) => match self.expressions[body] {
                expression::Expression::Apply(expression::Former::Function(function), _) => {
                    format!("call of {}", spelling(function))
                }
                _ => "call".to_owned(),
            },
            purpose => format!("{purpose:?}"),
        }
    }

    /// Whether code that has been reached forces a term that the normal form might not need.
    pub fn may_miss_normal_form(&self) -> bool {
        self.may_miss_normal_form
    }

    pub fn has_axioms(&self) -> bool {
        self.has_axioms
    }

    pub fn has_memo(&self) -> bool {
        self.has_memo
    }

    /// Whether the rules may be applied to a bag before all its arguments are in. `otherwise` must see them all.
    pub fn reduces_in_portions(&self, function: SymbolId) -> bool {
        let rules = self.program.rules_for(function);
        !rules.is_empty() && !rules.iter().any(|&id| self.program.rule(id).otherwise)
    }

    pub fn matcher(&self, number: u32) -> &Matcher {
        &self.matchers[number as usize]
    }

    pub fn signature(&self) -> &Signature {
        self.program.signature()
    }

    pub fn template(&self, number: u32) -> Arc<Template> {
        self.templates[number as usize].clone()
    }

    fn declare(&mut self, purpose: Purpose) -> ProcedureId {
        *self.ids.entry(purpose).or_insert_with(|| {
            self.procedures.push((purpose, None));
            ProcedureId(self.procedures.len() as u32 - 1)
        })
    }
}
