//! The compiler's terms: interned, so that equal subterms are one expression and are computed once.
//!
//! Their depth is bounded, because a deeper term becomes a [template](super::template). So the compiler may recurse.

use lrr_core::{Head, Subterm, SymbolId};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Code;
use crate::analysis::{is_function, is_variadic};
use crate::heap::{Arena, Header, Value};

const MOST_DEPTH: usize = 64;
const MOST_NODES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExpressionId(u32);

pub type Arguments = SmallVec<[ExpressionId; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Parameter(u32),
    /// An argument of a node whose head has been matched.
    Field(ExpressionId, u32),
    /// A ground constructor term, built once.
    Constant(Value),
    /// The thunk of a constant that is evaluated once.
    Shared(Value),
    Apply(Former, Arguments),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Former {
    Constructor(SymbolId),
    /// A call of the set former or of an associative function has one argument: a node of those written.
    Function(SymbolId),
    Template(u32),
    /// The result of the matcher with this number.
    Match(u32),
}

#[derive(Default)]
pub struct Expressions {
    ids: FxHashMap<Expression, ExpressionId>,
    all: Vec<(Expression, usize)>,
    constants: Arena,
}

impl Expressions {
    pub fn intern(&mut self, expression: Expression) -> ExpressionId {
        if let Some(&id) = self.ids.get(&expression) {
            return id;
        }
        let depth = match &expression {
            Expression::Apply(_, arguments) => 1 + arguments.iter().map(|&id| self.depth(id)).max().unwrap_or(0),
            _ => 0,
        };
        let id = ExpressionId(self.all.len() as u32);
        self.all.push((expression.clone(), depth));
        self.ids.insert(expression, id);
        id
    }

    pub fn construct(&mut self, symbol: SymbolId, arguments: Arguments) -> ExpressionId {
        let constant = |&id: &ExpressionId| if let Expression::Constant(value) = self[id] { Some(value) } else { None };
        let expression = match arguments.iter().map(constant).collect::<Option<Vec<_>>>() {
            Some(values) => Expression::Constant(self.constants.node(symbol, &values)),
            None => Expression::Apply(Former::Constructor(symbol), arguments),
        };
        self.intern(expression)
    }

    pub fn unevaluated(&mut self, header: Header) -> Value {
        self.constants.thunk(header)
    }

    pub fn call(&mut self, function: SymbolId, arguments: Arguments) -> ExpressionId {
        self.intern(Expression::Apply(Former::Function(function), arguments))
    }

    pub fn parameters(&mut self, count: usize) -> Arguments {
        (0..count as u32).map(|number| self.intern(Expression::Parameter(number))).collect()
    }

    pub fn arguments(&self, id: ExpressionId) -> &[ExpressionId] {
        if let Expression::Apply(_, arguments) = &self[id] { arguments } else { &[] }
    }

    pub fn depth(&self, id: ExpressionId) -> usize {
        self.all[id.0 as usize].1
    }
}

impl std::ops::Index<ExpressionId> for Expressions {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.all[id.0 as usize].0
    }
}

impl Code {
    /// The instance of a part of a rule.
    pub(super) fn expression(&mut self, term: Subterm<'_>, bindings: &[ExpressionId]) -> ExpressionId {
        if self.is_too_large(term) {
            let number = self.rule_template(term);
            return self.expressions.intern(Expression::Apply(Former::Template(number), bindings.into()));
        }
        let mut done = Vec::new();
        for subterm in term.subterms().rev() {
            let arguments = done.drain(done.len() - subterm.arity()..).rev().collect();
            let expressions = &mut self.expressions;
            done.push(match subterm.head() {
                Head::Var(variable) => bindings[variable.index()],
                Head::Literal(_) => {
                    let value = expressions.constants.leaf(subterm.head());
                    expressions.intern(Expression::Constant(value))
                }
                Head::Symbol(symbol) if let Some(&thunk) = self.constants.get(symbol) => {
                    expressions.intern(Expression::Shared(thunk))
                }
                Head::Symbol(symbol) if is_variadic(&self.program, *symbol, subterm.arity()) => {
                    let elements = expressions.construct(SymbolId::SET, arguments);
                    expressions.call(*symbol, smallvec![elements])
                }
                Head::Symbol(symbol) if is_function(&self.program, *symbol) => expressions.call(*symbol, arguments),
                Head::Symbol(symbol) => expressions.construct(*symbol, arguments),
            });
        }
        done[0]
    }

    /// Ground constructor terms do not count: they become constants.
    fn is_too_large(&self, term: Subterm<'_>) -> bool {
        let (mut depths, mut nodes) = (Vec::new(), 0);
        term.subterms().rev().any(|subterm| {
            let below = depths.drain(depths.len() - subterm.arity()..).max().unwrap_or(0);
            let is_call = subterm.is_set_former() || subterm.symbol().is_some_and(|f| is_function(&self.program, f));
            let is_constant = below == 0 && !is_call && subterm.variable().is_none();
            depths.push(if is_constant { 0 } else { below + 1 });
            nodes += if is_constant { 0 } else { subterm.arity() };
            below > MOST_DEPTH || nodes > MOST_NODES
        })
    }
}
