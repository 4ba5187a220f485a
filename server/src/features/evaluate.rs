//! Evaluation for the editor: unasked within the automatic budget, or on the user's request.

use std::sync::Arc;

use lrr_core::resolve::{ItemId, Meaning, ModuleId, Query};
use lrr_engine::internal::Answer;
use lrr_syntax::{ItemKind, Section, Span, TokenKind};

use super::View;
use crate::words::{one_line, shorten};

/// The most text of a result that a client is sent.
pub const PRINT_LIMIT: usize = 8 << 20;
const TERM_BYTES: usize = 400;

/// A term that the user asked to evaluate.
pub struct Request {
    /// As written, on one line.
    pub term: String,
    pub(super) module: ModuleId,
    pub(super) query: Arc<Query>,
}

impl Request {
    /// The term to evaluate at `span`, else the text selected, else the subterm at the cursor.
    pub fn at(view: &View, span: Span) -> Result<Request, String> {
        let item = view.item_at(span.start + span.len() / 2);
        let is_meant = |&id: &ItemId| is_term(view, id) && (span.is_empty() || span == view.entry(id).span());
        let text = match item.filter(is_meant) {
            Some(id) if let Some(query) = query(view, id) => {
                let item = &view.entry(id).item;
                let term = item.terms().next().map_or(item.span, |term| term.span());
                let term = one_line(item, term, TERM_BYTES);
                return Ok(Request { term, module: view.context(id.module), query: query.clone() });
            }
            Some(id) => view.document.text.slice(view.entry(id).span()),
            None if span.is_empty() => {
                let subterm = item.and_then(|id| subterm_at(view, id, span.start));
                subterm.ok_or("There is no term here to evaluate.")?.to_owned()
            }
            None => view.document.text.slice(span),
        };
        let module = view.module_at(span.start);
        let query = view.unit.parse_query(module, &text).map_err(|errors| {
            format!("This term cannot be evaluated: {}", errors.first().map_or("", |error| &error.message))
        })?;
        let term = shorten(text.trim(), TERM_BYTES).split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(Request { term, module: view.context(module), query })
    }

    /// Runs until it is done, is cancelled or runs out of memory. Lenses and hovers then show its result.
    pub fn run(&self, view: &View) -> Answer {
        let limits = view.snapshot.settings.requested_limits(&view.cancel);
        let (answers, place) = (view.snapshot.answers(&view.document), (&*view.unit, self.module));
        let answer =
            Answer::new(&mut answers.engine(&view.unit, self.module), place, &self.query, &limits, PRINT_LIMIT);
        answers.remember(&view.unit, self.module, &self.query, &answer);
        answer
    }
}

/// Whether an item is a term to evaluate, be it broken.
pub fn is_term(view: &View, id: ItemId) -> bool {
    let item = &view.entry(id).item;
    let starts_like_one =
        || item.tokens().any(|token| token.span.start == item.span.start && token.kind == TokenKind::Name);
    match item.kind {
        ItemKind::Eval(_) => true,
        ItemKind::Broken => item.section == Some(Section::Eval) && starts_like_one(),
        _ => false,
    }
}

/// The meaning of a term to evaluate that has no error.
pub fn query(view: &View, id: ItemId) -> Option<&Arc<Query>> {
    if let Meaning::Query(query) = &view.unit.resolved(id)?.meaning { Some(query) } else { None }
}

/// The answer, if it needs no work.
pub fn known(view: &View, module: ModuleId, query: &Query) -> Option<Arc<Answer>> {
    view.snapshot.answers(&view.document).get(&view.unit, view.context(module), query)
}

/// The answer, as far as the automatic budget gets.
pub fn automatic(view: &View, module: ModuleId, query: &Arc<Query>) -> Arc<Answer> {
    known(view, module, query).unwrap_or_else(|| {
        let (module, limits) = (view.context(module), view.snapshot.settings.automatic_limits(&view.cancel));
        let answers = view.snapshot.answers(&view.document);
        answers.answer(&mut answers.engine(&view.unit, module), (&view.unit, module), query, &limits)
    })
}

fn subterm_at(view: &View, id: ItemId, offset: u32) -> Option<&str> {
    let entry = view.entry(id);
    let offset = offset.checked_sub(entry.start)?;
    entry.item.terms().find_map(|term| Some(entry.item.slice(term.nodes[term.path_to(offset).last()?].span)))
}
