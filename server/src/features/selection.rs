//! Selection ranges: from the token at the cursor out through subterms, item, function, section and module.

use lrr_syntax::{Entry, File, Span};

use super::outline::{extent, rule_groups, sections};

/// The protocol nests the ranges, and both ends of it recurse.
const MOST_SUBTERMS: usize = 48;

/// Never empty. Each span is larger than the one before, and covers it.
pub fn selection(file: &File, offset: u32) -> Vec<Span> {
    let (entries, entry) = (file.entries(), &file.entries()[file.entry_at(offset)]);
    let local = offset.saturating_sub(entry.start);
    let tokens = entry.item.tokens().take_while(|token| token.span.start <= local).map(|token| token.span);
    let token = tokens.filter(|span| span.touches(local)).max_by_key(|span| span.len());
    let term = entry.item.terms().find(|term| term.span().touches(local));
    let mut subterms: Vec<_> = term.iter().flat_map(|term| term.path_to(local).map(|at| term.nodes[at].span)).collect();
    subterms.reverse();
    subterms.truncate(MOST_SUBTERMS);
    let in_item = token.into_iter().chain(subterms).chain([entry.item.span]).map(|span| span.shifted(entry.start));

    let modules = file.modules().into_iter().map(|module| &entries[module.entries]);
    let runs = rule_groups(entries).chain(sections(entries).map(|(_, run)| run)).chain(modules).chain([entries]);
    let holds = |run: &&[Entry]| run.as_ptr_range().contains(&std::ptr::from_ref(entry));
    let mut spans: Vec<Span> = Vec::new();
    for span in in_item.chain(runs.filter(holds).filter_map(extent)).filter(|span| span.touches(offset)) {
        if spans.last().is_none_or(|&last| span != last && span.covers(last)) {
            spans.push(span);
        }
    }
    if spans.is_empty() { vec![Span::empty(offset)] } else { spans }
}
