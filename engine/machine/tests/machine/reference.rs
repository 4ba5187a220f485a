//! The language's meaning, as plainly as it can be written: innermost rewriting of trees.
//!
//! Whenever this ends, every strategy of the machine must give its result, whether or not the system is confluent.

use lrr_core::builtin::{Value, canonical_elements};
use lrr_core::{Head, Limit, Limits, Literal, Program, Subterm, SymbolId, Term, TermView};

const MOST_NODES: usize = 200;
const MOST_DEPTH: usize = 60;

/// `None` if the term takes more work, or grows larger, than a test can afford.
pub fn normalize(program: &Program, term: Subterm<'_>) -> Option<Term> {
    Reference { program, work: 3000 }.normalize(term, 0)
}

struct Reference<'a> {
    program: &'a Program,
    work: usize,
}

impl Reference<'_> {
    fn normalize(&mut self, term: Subterm<'_>, depth: usize) -> Option<Term> {
        self.work = self.work.checked_sub(1).filter(|_| depth < MOST_DEPTH && term.size() < MOST_NODES)?;
        let Some(symbol) = term.symbol() else { return Some(term.to_term()) };
        let arguments = term.arguments().map(|argument| self.normalize(argument, depth + 1));
        let arguments = arguments.collect::<Option<Vec<_>>>()?;
        let call = Term::apply(symbol, arguments.iter().map(Term::root));
        if let Some(result) = self.built_in(call.root()).ok()? {
            return Some(result);
        }
        let rules = || self.program.rules_for(symbol).iter().map(|&id| self.program.rule(id));
        let in_order: Vec<_> =
            rules().filter(|rule| !rule.otherwise).chain(rules().filter(|rule| rule.otherwise)).collect();
        'rules: for rule in in_order {
            let mut bindings = Vec::new();
            if !rule.left.root().matches(call.root(), &mut bindings) {
                continue;
            }
            let mut instance =
                |part: &Term| self.normalize(part.root().substitute(|v| bindings[v.index()]).root(), depth + 1);
            for condition in &rule.conditions {
                if *instance(condition)?.root().head() != Head::Literal(Literal::Bool(true)) {
                    continue 'rules;
                }
            }
            return instance(&rule.right);
        }
        Some(call)
    }

    fn built_in(&self, call: Subterm<'_>) -> Result<Option<Term>, Limit> {
        let (signature, meter) = (self.program.signature(), &mut Limits::default().start());
        let arguments: Vec<_> = call.arguments_of(0).collect();
        let value = match (call.symbol(), call.symbol().and_then(SymbolId::builtin)) {
            (Some(SymbolId::SET), _) => Some(Value::Set(canonical_elements(&call, signature, &arguments, meter)?)),
            (_, Some(builtin)) => builtin.apply(&call, signature, &arguments, meter)?,
            (_, None) => None,
        };
        Ok(value.map(|value| match value {
            Value::Literal(literal) => Term::leaf(Head::Literal(literal)),
            Value::Node(position) => call.at(position).to_term(),
            Value::Set(elements) => Term::apply(SymbolId::SET, elements.into_iter().map(|position| call.at(position))),
        }))
    }
}
