//! Code actions: the quick fixes of the diagnostics in a range, "Pin result", and every lens.

use lrr_core::resolve::ItemId;
use lrr_engine::internal::Value;
use lrr_syntax::{Code, Diagnostic, Edit, File, Fix, Format, ItemKind, Span, TokenKind};

use super::View;
use super::evaluate::{automatic, query};
use super::lens::{Lens, lenses, resolve};
use super::quick_fix::quick_fixes;

#[derive(Debug)]
pub enum Action<'a> {
    /// A diagnostic's fixes come the likeliest first.
    Fix(&'a Diagnostic, Fix),
    Rewrite(Fix),
    /// With its title.
    Lens(Lens),
}

/// `diagnostics` are those of the document.
pub fn actions<'a>(view: &View, span: Span, diagnostics: &'a [Diagnostic]) -> Vec<Action<'a>> {
    let mut actions = Vec::new();
    let is_here = |other: Span| other.start <= span.end && span.start <= other.end;
    for diagnostic in diagnostics.iter().filter(|diagnostic| is_here(diagnostic.span)) {
        let mut fixes = diagnostic.fixes.clone();
        fixes.extend(quick_fixes(view, diagnostic));
        if diagnostic.code == Code::FailedExpectation {
            fixes.extend(view.item_at(diagnostic.span.start).and_then(|id| pin(view, id)));
        }
        actions.extend(fixes.into_iter().map(|fix| Action::Fix(diagnostic, fix)));
    }
    // Only one item is looked at, since each may cost an evaluation: the one at the cursor, else the first on its line.
    let line = view.document.text.line_around(span.start);
    let on_line =
        lenses(view, line).into_iter().filter(|lens| lens.span.start <= line.end && line.start <= lens.span.end);
    let near = on_line.min_by_key(|lens| !lens.span.touches(span.start));
    if let Some(lens) = near.and_then(|lens| resolve(view, lens.span)) {
        let is_offered = |pin: &Fix| actions.iter().any(|action| matches!(action, Action::Fix(_, fix) if fix == pin));
        let pin = view.item_at(lens.span.start).and_then(|id| pin(view, id)).filter(|pin| !is_offered(pin));
        actions.extend(pin.map(Action::Rewrite));
        actions.push(Action::Lens(lens));
    }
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
