//! From a program to plain rules that can take every step that it can.
//!
//! Conditions and `otherwise` are dropped. Where there are built-ins, all values that no left side names become one
//! constant, and a built-in may give any value of its kind. Such rules can loop where the program does not, so only
//! those steps apply to them that hold for the program's own minimal chains.

use std::rc::Rc;
use std::sync::Arc;

use lrr_core::{Builtin, Head, Literal, Rule, Signature, Subterm, Symbol, SymbolId, Term, TermBuilder};
use rustc_hash::FxHashMap;

use super::original::Original;
use super::{Rewrite, RuleProblem, Source, is_well_formed};
use crate::rules::symbols_of;
use crate::terms::{is_built_in, is_plain, variable};

impl RuleProblem {
    /// The problem whether `rules` terminate relative to `weak`, or what keeps it from being stated.
    pub fn new(signature: &Signature, rules: &[Arc<Rule>], weak: &[Arc<Rule>]) -> Result<Self, &'static str> {
        if signature.has_axioms() {
            return Err("A function has axioms.");
        }
        let all = || rules.iter().chain(weak);
        let symbols = all().flat_map(|rule| symbols_of(rule));
        let mut built_ins: Vec<_> = symbols.filter(|&symbol| is_built_in(symbol)).collect();
        built_ins.sort();
        built_ins.dedup();
        let is_exact = built_ins.is_empty() && all().all(|rule| is_plain(rule));
        if built_ins.contains(&Builtin::Nth.symbol()) {
            return Err("The rules use `nth`, whose result can be any term.");
        }
        if all().any(|rule| rule.left.root().symbols().any(|symbol| symbol == SymbolId::SET)) {
            return Err("A left side holds a set.");
        }
        if all().any(|rule| matches!(rule.left.root().head(), Head::Literal(_))) {
            return Err("A left side is a literal.");
        }

        let is_proper = |rule: &Arc<Rule>| rule.body().all(|body| is_well_formed(rule.left.root(), body.root()));
        if !is_exact && !all().all(is_proper) {
            return Err("A rule has a variable as its left side, or one that its left side does not bind.");
        }

        let mut lowering = Lowering { signature: signature.clone(), symbols: FxHashMap::default(), other: None };
        let lefts: Vec<_> = all().map(|rule| lowering.term(rule.left.root())).collect();
        let mut lowered = Vec::new();
        if !built_ins.is_empty() {
            lowered = lowering.built_in_rules(&built_ins);
        }
        let (mut relative, mut conditions) = (Vec::new(), Vec::new());
        for (index, (rule, left)) in all().zip(lefts).enumerate() {
            for (body, term) in rule.body().enumerate() {
                let source = Source { rule: rule.clone(), index, body, position: 0 };
                let list = match body {
                    0 if index < rules.len() => &mut lowered,
                    0 => &mut relative,
                    _ => &mut conditions,
                };
                list.push(Rc::new(Rewrite::new(left.clone(), lowering.term(term.root()), Some(source))));
            }
        }
        lowered.extend(lowering.set_rules());
        let program = (!is_exact).then(|| Rc::new(Original::new(all().cloned().collect())));
        Ok(Self { signature: Rc::new(lowering.signature), strict: lowered, weak: relative, conditions, program })
    }
}

struct Lowering {
    signature: Signature,
    /// For literals, and for the set former at each arity.
    symbols: FxHashMap<(Head, usize), SymbolId>,
    /// Once set, it stands for every literal that has no symbol yet, and for every set in normal form.
    other: Option<SymbolId>,
}

impl Lowering {
    fn term(&mut self, term: Subterm<'_>) -> Term {
        let mut builder = TermBuilder::default();
        for part in term.subterms() {
            let head = match part.head() {
                head @ (Head::Literal(_) | Head::Symbol(SymbolId::SET)) => {
                    Head::Symbol(self.symbol(head, part.arity()))
                }
                head => head.clone(),
            };
            builder.push(head, part.arity());
        }
        builder.finish()
    }

    fn symbol(&mut self, head: &Head, arity: usize) -> SymbolId {
        let key = (head.clone(), arity);
        let spelling = match (self.symbols.get(&key), head, self.other) {
            (Some(&known), ..) | (None, Head::Literal(_), Some(known)) => return known,
            (None, Head::Literal(literal), None) => literal.to_string(),
            _ => format!("‹set{arity}›"),
        };
        *self.symbols.entry(key).or_insert(self.signature.add(Symbol::new(spelling, arity)))
    }

    fn built_in_rules(&mut self, used: &[SymbolId]) -> Vec<Rc<Rewrite>> {
        use Builtin::{And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Member, Not, NotEqual, Or, Xor};
        let truths = [true, false].map(|truth| self.symbol(&Head::Literal(Literal::Bool(truth)), 0));
        let mut values: Vec<_> = self.symbols.values().copied().filter(|value| !truths.contains(value)).collect();
        values.sort();
        values.push(*self.other.insert(self.signature.add(Symbol::new("‹value›", 0))));
        let mut rules = Vec::new();
        for builtin in used.iter().filter_map(|symbol| symbol.builtin()) {
            let results = match builtin {
                Greater | Less | GreaterOrEqual | LessOrEqual | Equal | NotEqual => &truths[..],
                And | Or | Xor | Not | Member => &truths,
                _ => &values,
            };
            rules.extend(results.iter().map(|&result| constant_rule(builtin.symbol(), builtin.arity(), result)));
        }
        rules
    }

    fn set_rules(&self) -> Vec<Rc<Rewrite>> {
        let sets = self.symbols.iter().filter(|((head, _), _)| *head == Head::Symbol(SymbolId::SET));
        sets.filter_map(|(&(_, arity), &set)| Some(constant_rule(set, arity, self.other?))).collect()
    }
}

fn constant_rule(symbol: SymbolId, arity: usize, result: SymbolId) -> Rc<Rewrite> {
    let arguments: Vec<_> = (0..arity as u32).map(variable).collect();
    Rc::new(Rewrite::new(Term::apply(symbol, arguments.iter().map(Term::root)), Term::apply(result, []), None))
}
