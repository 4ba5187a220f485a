//! References across the workspace, and highlights within the document.

use lrr_core::resolve::Place;
use lrr_syntax::Span;

use super::View;
use super::occurrence::{Named, Role, name_at, places};
use super::search::{distinct, sights};

/// A variable of a rule is looked for in that rule; from its declaration, everywhere.
pub fn references(view: &View, offset: u32, with_declaration: bool) -> Vec<Place> {
    let Some(named) = name_at(view, offset) else { return Vec::new() };
    let mut found = Vec::new();
    if is_in_term(view, &named) {
        found.extend(places(&view.unit, named.item, named.name, named.target));
        let declared = super::definition::declaration(view, offset);
        found.extend(declared.filter(|_| with_declaration).map(|place| (place, Role::Used)));
    } else {
        distinct(&sights(view, &named)).for_each(|sight| found.extend(sight.places(named.name)));
    }
    let is_declaration = |role| matches!(role, Role::Declared | Role::DeclaredSort | Role::ModuleName);
    let wanted = found.into_iter().filter(|&(_, role)| with_declaration || !is_declaration(role));
    let mut places: Vec<_> = wanted.map(|(place, _)| place).collect();
    places.sort();
    places.dedup();
    places
}

#[derive(Debug, PartialEq, Eq)]
pub struct Highlight {
    pub span: Span,
    /// A declaration, or the head of a rule.
    pub defines: bool,
}

/// Editors ask whenever the cursor rests, and show one screenful.
const MOST_HIGHLIGHTS: usize = 2000;

/// Of very many, those around the cursor.
pub fn highlights(view: &View, offset: u32) -> Vec<Highlight> {
    let Some(named) = name_at(view, offset) else { return Vec::new() };
    let is_local = is_in_term(view, &named);
    let items = view.items_in(if is_local { named.span } else { view.document.text.whole() });
    let items = items.filter(|&id| !is_local || id == named.item);
    let found = items.flat_map(|id| places(&view.unit, id, named.name, named.target));
    let defines = |role| matches!(role, Role::Declared | Role::DeclaredSort | Role::Defined);
    let mut all: Vec<_> = found.map(|(place, role)| Highlight { span: place.span, defines: defines(role) }).collect();
    all.drain(..all.partition_point(|highlight| highlight.span.start < offset).saturating_sub(MOST_HIGHLIGHTS / 2));
    all.truncate(MOST_HIGHLIGHTS);
    all
}

/// A variable in an export list is not of any one rule.
pub(super) fn is_in_term(view: &View, named: &Named<'_>) -> bool {
    named.is_local() && view.unit.resolved(named.item).is_some()
}
