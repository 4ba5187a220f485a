//! Rewriting as plainly as it can be written, on trees.

use std::collections::HashSet;

use lrr_core::builtin::Value;
use lrr_core::{Head, Limits, Literal, Program, Subterm, Term, TermView};

/// Innermost, for terminating systems. `None` if it takes more `work` than that.
pub fn normalize(program: &Program, term: Subterm<'_>, work: &mut usize) -> Option<Term> {
    *work = work.checked_sub(term.size())?;
    let Some(symbol) = term.symbol() else { return Some(term.to_term()) };
    let arguments: Vec<_> =
        term.arguments().map(|argument| normalize(program, argument, work)).collect::<Option<_>>()?;
    let call = Term::apply(symbol, arguments.iter().map(Term::root));
    if let Some(result) = apply(program, call.root()) {
        return Some(result);
    }
    let mut rules: Vec<_> = program.rules_for(symbol).iter().map(|&id| program.rule(id)).collect();
    rules.sort_by_key(|rule| rule.otherwise);
    for rule in rules {
        let mut bindings = Vec::new();
        let mut applies = rule.left.root().matches(call.root(), &mut bindings);
        let instance = |part: &Term| part.root().substitute(|variable| bindings[variable.index()]);
        for condition in &rule.conditions {
            applies = applies
                && *normalize(program, instance(condition).root(), work)?.root().head()
                    == Head::Literal(Literal::Bool(true));
        }
        if applies {
            return normalize(program, instance(&rule.right).root(), work);
        }
    }
    Some(call)
}

/// The result of a built-in that gives a literal, if it applies.
pub fn apply(program: &Program, call: Subterm<'_>) -> Option<Term> {
    let (arguments, mut meter) = (Vec::from_iter(call.arguments_of(0)), Limits::default().start());
    match call.symbol()?.builtin()?.apply(&call, program.signature(), &arguments, &mut meter) {
        Ok(Some(Value::Literal(literal))) => Some(Term::leaf(Head::Literal(literal))),
        _ => None,
    }
}

/// For terminating systems without conditions: the normal form, if every order of steps leads to the same.
pub fn only_normal_form(program: &Program, term: &Term) -> Option<Term> {
    let (mut seen, mut pending, mut normal) = (HashSet::new(), vec![term.clone()], Vec::new());
    while let Some(term) = pending.pop() {
        let before = pending.len();
        if !seen.insert(term.clone()) {
            continue;
        }
        for (position, part) in term.root().subterms().enumerate() {
            for rule in part.symbol().iter().flat_map(|&symbol| program.rules_for(symbol)).map(|&id| program.rule(id)) {
                let mut bindings = Vec::new();
                if rule.left.root().matches(part, &mut bindings) {
                    let instance = rule.right.root().substitute(|variable| bindings[variable.index()]);
                    pending.push(term.root().replace(position, instance.root()));
                }
            }
        }
        normal.extend((pending.len() == before).then_some(term));
        if normal.len() > 1 || seen.len() > 200 {
            return None;
        }
    }
    normal.pop()
}
