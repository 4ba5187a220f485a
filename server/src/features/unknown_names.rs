//! The fix that declares all the unknown names of one rule at once.

use lrr_core::resolve::ProblemKind;
use lrr_syntax::{Code, Diagnostic, Fix, Format, ItemKind, Section};
use rustc_hash::FxHashSet;

use super::View;
use super::declare::Lists;
use crate::words::shorten;

const LIST_BYTES: usize = 60;

/// A bare name among the arguments of the left side is taken for a variable, and any other for a function.
pub fn declare_all(view: &View, diagnostic: &Diagnostic) -> Option<Fix> {
    let is_due = diagnostic.code == Code::UnknownName && view.format() == Format::Module;
    let id = view.item_at(diagnostic.span.start).filter(|_| is_due)?;
    let item = &view.entry(id).item;
    let ItemKind::Rule(rule) = &item.kind else { return None };
    let mut problems: Vec<_> = view.unit.problems(id.module).filter(|(at, _)| *at == id).map(|(_, it)| it).collect();
    problems.sort_by_key(|problem| problem.span.start);

    let (mut seen, mut variables, mut functions) = (FxHashSet::default(), Vec::new(), Vec::new());
    for problem in problems {
        let (span, ProblemKind::UnknownName(arity)) = (problem.span, &problem.kind) else { continue };
        let is_matched = rule.left.span().covers(span) && span != rule.left.root().head;
        match arity {
            _ if !seen.insert(item.name(span)) => {}
            0 if is_matched => variables.push(item.slice(span).to_owned()),
            0 => functions.push(item.slice(span).to_owned()),
            _ => functions.push(format!("{}({arity})", item.slice(span))),
        }
    }
    if seen.len() < 2 {
        return None;
    }

    let lists = Lists::of(view.unit.module(id.module));
    let (mut parts, mut edits) = (Vec::new(), Vec::new());
    for (section, names) in [(Section::Var, variables.join(", ")), (Section::Func, functions.join(", "))] {
        if !names.is_empty() {
            parts.push(format!("`{} {}`", section.keyword(), shorten(&names, LIST_BYTES)));
            edits.push(lists.add(section, &names)?);
        }
    }
    Some(Fix { title: format!("Declare all: {}", parts.join(" and ")), edits })
}
