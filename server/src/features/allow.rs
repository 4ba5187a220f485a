//! The fix that writes `# lrr: allow(code)` for one diagnostic.

use lrr_syntax::{Code, Diagnostic, Edit, Fix, Format, ItemKind, Span, TokenKind};

use super::View;

const DIRECTIVE: &str = "lrr: allow(";

/// The comment joins one that ends the item's line, else stands there, else above the line, else breaks it.
pub fn allow(view: &View, diagnostic: &Diagnostic) -> Option<Fix> {
    if diagnostic.is_error() {
        return None;
    }
    let (tree, text, code) = (view.document.tree(), &view.document.text, diagnostic.code);
    let entry = &tree.entries()[tree.entry_at(diagnostic.span.start)];
    let (span, newline) = (entry.span(), tree.line_ending());
    let comment = match view.format() {
        Format::Module | Format::Terms | Format::Rec => format!("# {DIRECTIVE}{code})"),
        Format::Ari => format!("; {DIRECTIVE}{code})"),
        Format::Trs => {
            let edit = Edit::new(Span::empty(0), format!("(COMMENT {DIRECTIVE}{code})){newline}"));
            return Some(Fix { title: format!("Allow `{code}` in this file"), edits: vec![edit] });
        }
    };

    let trailing =
        entry.item.tokens().filter(|it| it.kind == TokenKind::Comment && it.span.start >= entry.item.span.end);
    let joined = trailing.filter_map(|token| {
        let list = entry.item.slice(token.span).find(DIRECTIVE)? + DIRECTIVE.len();
        Some((entry.start + token.span.start + list as u32, format!("{code}, ")))
    });
    let rest = text.slice(Span::new(span.end, text.line_around(span.end).end.max(span.end)));
    let beside = rest.trim().is_empty().then(|| (span.end, format!("  {comment}")));
    let line = text.line_around(span.start);
    let indentation: String = text.slice(line).chars().take_while(|&it| it == ' ' || it == '\t').collect();
    let first = &tree.entries()[tree.entry_at(line.start + indentation.len() as u32)];
    // Above a header it would cover the file, and above the end of a longer item, that item.
    let is_narrow = code == Code::AnalysisIncomplete || !matches!(first.item.kind, ItemKind::ModuleStart { .. });
    let above = (is_narrow && first.span().start >= line.start)
        .then(|| (line.start, format!("{indentation}{comment}{newline}")));
    let breaking = (span.end, format!("  {comment}{newline}"));

    let works = |(at, new): &(u32, String)| {
        let (mut edited, place) = (tree.clone(), diagnostic.span.start);
        edited.edit(Span::empty(*at), new);
        edited.allows(code, if *at <= place { place + new.len() as u32 } else { place })
    };
    let (at, new) = joined.chain(beside).chain(above).chain([breaking]).find(works)?;
    Some(Fix { title: format!("Allow `{code}` here"), edits: vec![Edit::new(Span::empty(at), new)] })
}
