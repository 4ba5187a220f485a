//! Resolves one rule or one term to evaluate, knowing nothing of its neighbours.

use std::collections::BTreeMap;
use std::sync::Arc;

use lrr_syntax::{self as syntax, Condition, Format, Item, ItemKind, Node, NodeKind, Span, TokenKind};
use rustc_hash::FxHashMap;

use super::declare::spelling;
use super::names::Names;
use super::{Binding, ModuleId, Problem, ProblemKind};
use crate::axioms::flatten;
use crate::{Builtin, Float, Head, Literal, Rule, Subterm, SymbolId, Term, TermBuilder, VarId};

/// What a rule, a term to evaluate or a broken item comes to.
#[derive(Debug, PartialEq, Eq)]
pub struct Resolved {
    pub meaning: Meaning,
    /// What it mentions, ascending and once each.
    pub uses: Box<[Binding]>,
    pub problems: Box<[Problem]>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The positions of its terms are the indices of the syntax nodes. It may have a variable as its left side, or
    /// a new variable on its right: see [`Resolved::is_sound`].
    Rule(Arc<Rule>),
    Query(Arc<Query>),
    Broken,
}

/// A term to evaluate.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    pub term: Term,
    pub expected: Option<Term>,
    /// The spelling of each variable, by its number.
    pub variables: Vec<Arc<str>>,
}

impl Resolved {
    /// Whether it is free of errors.
    pub fn is_sound(&self) -> bool {
        self.meaning != Meaning::Broken && !self.problems.iter().any(|problem| problem.kind.is_error())
    }
}

/// `None` for the items that hold no term.
pub(super) fn resolve(names: &Names, module: ModuleId, item: &Item) -> Option<Resolved> {
    let mut resolver = Resolver::new(names, module, item);
    let meaning = match &item.kind {
        ItemKind::Rule(rule) => resolver.rule(rule).map(|rule| Meaning::Rule(Arc::new(rule))),
        ItemKind::Eval(eval) => {
            let expected = eval.expected.as_ref().map(|term| &*term.nodes);
            resolver.query(&eval.term.nodes, expected).map(|query| Meaning::Query(Arc::new(query)))
        }
        ItemKind::Broken => {
            let tokens = item.tokens().filter(|token| token.kind == TokenKind::Name);
            resolver.uses.extend(tokens.filter_map(|token| names.lookup(module, item.name(token.span))));
            None
        }
        _ => return None,
    };
    let Resolver { mut uses, problems, .. } = resolver;
    uses.sort_unstable();
    uses.dedup();
    Some(Resolved { meaning: meaning.unwrap_or(Meaning::Broken), uses: uses[..].into(), problems: problems.into() })
}

pub(super) struct Resolver<'a> {
    names: &'a Names,
    module: ModuleId,
    item: &'a Item,
    numbers: FxHashMap<&'a str, VarId>,
    variables: Vec<Arc<str>>,
    uses: Vec<Binding>,
    problems: Vec<Problem>,
}

impl<'a> Resolver<'a> {
    pub fn new(names: &'a Names, module: ModuleId, item: &'a Item) -> Self {
        let (numbers, uses) = (FxHashMap::default(), Vec::with_capacity(16));
        Self { names, module, item, numbers, variables: Vec::new(), uses, problems: Vec::new() }
    }

    pub fn query(&mut self, term: &[Node], expected: Option<&[Node]>) -> Option<Query> {
        let (term, expected) = (self.term(term), expected.map(|nodes| self.term(nodes)));
        self.problems.is_empty().then(|| Query { term, expected, variables: std::mem::take(&mut self.variables) })
    }

    fn rule(&mut self, rule: &syntax::Rule) -> Option<Rule> {
        let left = self.term(&rule.left.nodes);
        let context = rule.context.as_ref().map(|context| self.term(&context.nodes));
        // A misspelled name on the left may be the very variable that the right side misses.
        let left_is_known = self.problems.is_empty();
        self.check_left(&rule.left, &left);
        if left_is_known {
            self.check_units(rule.left.span(), &left);
        }
        if let Some((written, context)) = rule.context.as_ref().zip(context.as_ref()) {
            self.check_sets(written, context.root());
            if !self.names.scopes[self.module.index()].has_conjunction {
                self.report(written.span(), ProblemKind::ContextWithoutConjunction);
            }
        }
        let bound = self.variables.len();
        let right = self.term(&rule.right.nodes);
        let conditions = rule.conditions.iter().map(|condition| self.condition(condition)).collect();
        if left_is_known && self.variables.len() > bound {
            self.report_unbound(rule, bound);
        }
        let variables = std::mem::take(&mut self.variables);
        let is_whole = self.problems.iter().all(|problem| problem.kind.leaves_rule_whole());
        is_whole.then(|| Rule { left, right, context, conditions, otherwise: rule.otherwise.is_some(), variables })
    }

    fn condition(&mut self, condition: &Condition) -> Term {
        let (test, first, second) = match condition {
            Condition::Holds(term) => return self.term(&term.nodes),
            Condition::Equal(first, second) => (Builtin::Equal, first, second),
            Condition::Differ(first, second) => (Builtin::NotEqual, first, second),
        };
        let (first, second) = (self.term(&first.nodes), self.term(&second.nodes));
        Term::apply(test.symbol(), [first.root(), second.root()])
    }

    fn check_left(&mut self, written: &syntax::Term, left: &Term) {
        let (left, root) = (left.root(), written.root());
        if root.kind != NodeKind::Name {
            return self.report(root.span, ProblemKind::ValueLeftSide);
        }
        if left.variable().is_some() && root.arity == 0 {
            return self.report(root.span, ProblemKind::VariableLeftSide);
        }
        self.check_sets(written, left);
        if left.variables().enumerate().any(|(count, variable)| variable.index() < count) {
            let mut places: BTreeMap<VarId, Vec<Span>> = BTreeMap::new();
            for (subterm, node) in left.subterms().zip(&written.nodes) {
                if let Some(variable) = subterm.variable() {
                    places.entry(variable).or_default().push(node.head);
                }
            }
            for spans in places.values().filter(|spans| spans.len() > 1) {
                self.report(spans[0], ProblemKind::Repeated(spans[1..].into()));
            }
        }
    }

    fn check_sets(&mut self, written: &syntax::Term, pattern: Subterm<'_>) {
        let mut position = 0;
        while let Some(node) = written.nodes.get(position) {
            let is_set = node.kind == NodeKind::Set;
            if is_set && !pattern.at(position).is_ground() {
                self.report(node.span, ProblemKind::OpenSetPattern);
            }
            position += if is_set { node.size as usize } else { 1 };
        }
    }

    /// Checks what a left side comes to once its units are dropped.
    fn check_units(&mut self, span: Span, left: &Term) {
        let names = self.names;
        if names.units.is_empty() || left.root().symbol().is_none_or(|root| root == SymbolId::SET) {
            return;
        }
        let problem = match flatten(&names.signature, left.root()).root().head() {
            Head::Var(_) => Some(ProblemKind::CollapsedLeftSide),
            Head::Literal(_) | Head::Symbol(SymbolId::SET) => Some(ProblemKind::ValueLeftSide),
            Head::Symbol(root) => names.units.get(root).map(|&function| ProblemKind::RuleForUnit(function)),
        };
        self.problems.extend(problem.map(|kind| Problem { span, kind }));
    }

    /// Variables are numbered as they are met, so each new one first stands where the count goes up.
    fn report_unbound(&mut self, rule: &syntax::Rule, mut next: usize) {
        let body = std::iter::once(&rule.right).chain(rule.conditions.iter().flat_map(Condition::terms));
        for node in body.flat_map(|term| &term.nodes).filter(|node| node.kind == NodeKind::Name) {
            if self.numbers.get(self.item.name(node.head)).is_some_and(|variable| variable.index() == next) {
                self.report(node.head, ProblemKind::UnboundVariable);
                next += 1;
            }
        }
    }

    /// Where a name has a problem, `nil` stands in for it, so that the rest is still checked.
    fn term(&mut self, nodes: &[Node]) -> Term {
        let mut builder = TermBuilder::default();
        for node in nodes {
            let head = match node.kind {
                NodeKind::Name => self.name(node),
                NodeKind::Literal if self.is_declared_name(node) => self.name(node),
                NodeKind::Literal => literal(self.item.literal(node.head)).map(Head::Literal),
                NodeKind::Set => Some(Head::Symbol(SymbolId::SET)),
            };
            builder.push(head.unwrap_or(Head::Symbol(SymbolId::NIL)), node.arity as usize);
        }
        builder.finish()
    }

    /// A term file is in LRR's syntax, but over the rules of another format its `0` or `true` is their constant.
    fn is_declared_name(&self, literal: &Node) -> bool {
        self.names.lacks_literals && self.names.lookup(self.module, self.item.name(literal.head)).is_some()
    }

    fn name(&mut self, node: &Node) -> Option<Head> {
        let name = self.item.name(node.head);
        let Some(binding) = self.names.lookup(self.module, name) else {
            if self.item.format() == Format::Ari && node.arity == 0 {
                return Some(self.variable(name, || name.into()));
            }
            self.report(node.head, ProblemKind::UnknownName(node.arity));
            return None;
        };
        self.uses.push(binding);
        let names = self.names;
        if names.scopes[self.module.index()].ambiguous.contains_key(name) {
            self.report(node.head, ProblemKind::Ambiguous);
        } else if names.arity(binding) != node.arity as usize && !(node.arity > 2 && names.is_associative(binding)) {
            self.report(node.head, ProblemKind::Arity { binding, given: node.arity });
        }
        Some(match binding {
            Binding::Function(symbol) => Head::Symbol(symbol),
            _ => {
                let definition = names.definition(binding)?;
                self.variable(name, || definition.name.clone())
            }
        })
    }

    fn variable(&mut self, name: &'a str, shared: impl FnOnce() -> Arc<str>) -> Head {
        Head::Var(*self.numbers.entry(name).or_insert_with(|| {
            self.variables.push(spelling(self.item.format(), &shared()));
            VarId(self.variables.len() as u32 - 1)
        }))
    }

    fn report(&mut self, span: Span, kind: ProblemKind) {
        self.problems.push(Problem { span, kind });
    }
}

/// The lexer lets through only what has a value.
fn literal(written: syntax::Literal<'_>) -> Option<Literal> {
    Some(match written {
        syntax::Literal::Integer(digits) => match digits.parse() {
            Ok(small) => Literal::Int(small),
            Err(_) => Literal::integer(digits.parse().ok()?),
        },
        syntax::Literal::Float(value) => Literal::Float(Float::new(value)?),
        syntax::Literal::Bool(value) => Literal::Bool(value),
        syntax::Literal::Char(value) => Literal::Char(value),
        syntax::Literal::String(value) => Literal::text(value),
    })
}
