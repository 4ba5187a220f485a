//! Code actions: the quick fixes of the diagnostics in a range, "Pin result", and every lens.

use lrr_core::resolve::ItemId;
use lrr_engine::internal::Value;
use lrr_syntax::{Code, Diagnostic, Edit, File, Fix, Format, ItemKind, Span, TokenKind};
use rustc_hash::FxHashSet;

use super::allow::allow;
use super::evaluate::{automatic, query};
use super::lens::{Lens, laboratory, lenses, resolve};
use super::quick_fix::quick_fixes;
use super::rule_fixes::RuleFixes;
use super::unknown_names::declare_all;
use super::{View, summary};

#[derive(Debug)]
pub enum Action<'a> {
    /// A diagnostic's fixes come the likeliest first.
    Fix(&'a Diagnostic, Fix),
    Rewrite(Fix),
    /// With its title, unless that would take a proof.
    Lens(Lens),
}

/// `diagnostics` are those of the document.
pub fn actions<'a>(view: &View, span: Span, diagnostics: &'a [Diagnostic]) -> Vec<Action<'a>> {
    let mut actions = Vec::new();
    let is_here = |other: Span| other.start <= span.end && span.start <= other.end;
    let (here, mut rule_fixes) = (|| diagnostics.iter().filter(|it| is_here(it.span)), RuleFixes::new(view));
    for diagnostic in here() {
        let mut fixes = diagnostic.fixes.clone();
        fixes.extend(quick_fixes(view, diagnostic));
        fixes.extend(declare_all(view, diagnostic));
        fixes.extend(rule_fixes.of(diagnostic));
        if diagnostic.code == Code::FailedExpectation {
            fixes.extend(view.item_at(diagnostic.span.start).and_then(|id| pin(view, id)));
        }
        actions.extend(fixes.into_iter().map(|fix| Action::Fix(diagnostic, fix)));
    }
    actions.extend(here().find_map(|it| Some(Action::Fix(it, rule_fixes.completion(it)?))));
    let mut codes = FxHashSet::default();
    actions.extend(here().filter(|it| codes.insert(it.code)).filter_map(|it| Some(Action::Fix(it, allow(view, it)?))));
    // Two diagnostics may have one remedy.
    let mut seen = FxHashSet::default();
    actions.retain(|action| !matches!(action, Action::Fix(_, fix) if !seen.insert(fix.clone())));
    // Only one item is looked at, since each may cost an evaluation: the one at the cursor, else the first on its line.
    let line = view.document.text.line_around(span.start);
    let on_line =
        lenses(view, line).into_iter().filter(|lens| lens.span.start <= line.end && line.start <= lens.span.end);
    let near = on_line.min_by_key(|lens| !lens.span.touches(span.start));
    if let Some(lens) = near.and_then(|lens| resolve(view, lens.span)) {
        let is_offered = |pin: &Fix| actions.iter().any(|action| matches!(action, Action::Fix(_, fix) if fix == pin));
        let pin = view.item_at(lens.span.start).and_then(|id| pin(view, id)).filter(|pin| !is_offered(pin));
        actions.extend(pin.map(Action::Rewrite));
        let following = laboratory(view, &lens);
        actions.extend([lens].into_iter().chain(following).map(Action::Lens));
    }
    actions.extend(summary::lenses(view, line).into_iter().take(1).map(Action::Lens));
    actions
}

/// Writes the normal form after a term as its expectation, or in place of one that fails.
fn pin(view: &View, id: ItemId) -> Option<Fix> {
    let entry = view.entry(id);
    let ItemKind::Eval(eval) = &entry.item.kind else { return None };
    let answer = automatic(view, id.module, query(view, id).filter(|_| view.format().is_lrr())?);
    let Value::Normal(result) = &answer.value else { return None };
    // A result may hold a name that another module keeps to itself.
    if result.truncated || view.unit.parse_query(id.module, &result.text).is_err() {
        return None;
    }
    let (title, span, sign) = match &eval.expected {
        None => ("Pin result", Span::empty(eval.term.span().end), " == "),
        Some(expected) if answer.passed == Some(false) => ("Update the expected result", expected.span(), ""),
        Some(_) => return None,
    };
    let edit = Edit::new(span.shifted(entry.start), format!("{sign}{}", with_spaces(&result.text)));
    Some(Fix { title: title.to_owned(), edits: vec![edit] })
}

/// `f(a,b)` as the formatter would write it.
fn with_spaces(term: &str) -> String {
    let file = File::parse_term(term, Format::Terms);
    let item = &file.entries()[0].item;
    item.tokens().map(|token| if token.kind == TokenKind::Comma { ", " } else { item.slice(token.span) }).collect()
}
