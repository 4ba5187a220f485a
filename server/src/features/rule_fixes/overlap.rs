//! Ends an overlap: a rule gives way with `otherwise`, or a new one joins the two results.

use lrr_core::resolve::{ItemId, Meaning};
use lrr_prover::Overlap;
use lrr_syntax::{Diagnostic, Edit, Fix, ItemKind, Span};

use super::writer::Writer;
use crate::features::View;
use crate::words::shorten;

const RULE_BYTES: usize = 60;

/// `later` is the rule that the overlap is reported on.
pub fn fixes(view: &View, later: ItemId, overlap: &Overlap) -> Vec<Fix> {
    let earlier = view.unit.rules(later.module).origins[overlap.earlier.index()];
    let yielding = if overlap.is_at_root() { give_way(view, later, earlier) } else { None };
    yielding.into_iter().chain(join(view, later, overlap)).collect()
}

/// Lets an unreachable rule come before the one that hides it.
pub fn uncover(view: &View, hidden: ItemId, diagnostic: &Diagnostic) -> Option<Fix> {
    let winner = diagnostic.related.first().filter(|related| related.file.is_none())?;
    let winner = view.item_at(winner.span.start)?;
    covers_more(view, winner, hidden).then(|| give_way(view, hidden, winner))?
}

/// The later rule gives way, unless the earlier one would then leave it nothing.
fn give_way(view: &View, later: ItemId, earlier: ItemId) -> Option<Fix> {
    let written = |id| if let ItemKind::Rule(rule) = &view.entry(id).item.kind { Some(rule) } else { None };
    if !view.format().is_lrr() || written(later)?.otherwise.is_some() || written(earlier)?.otherwise.is_some() {
        return None;
    }
    let chosen = if covers_more(view, earlier, later) { earlier } else { later };
    if hides(view, earlier, later) && chosen == later {
        return None;
    }
    let entry = view.entry(chosen);
    let end = view.unit.place(chosen, Span::empty(entry.item.terms().last()?.span().end));
    let title = match chosen == later {
        true => "Mark this rule `otherwise`".to_owned(),
        false if end.file != view.document.id() => return None,
        false => format!("Mark the rule at line {} `otherwise`", view.document.text.line(entry.span().start) + 1),
    };
    Some(Fix { title, edits: vec![Edit::new(end.span, " otherwise")] })
}

fn covers_more(view: &View, general: ItemId, special: ItemId) -> bool {
    hides(view, general, special) && !hides(view, special, general)
}

/// Whether `general` has no condition, and matches all that `special` does.
fn hides(view: &View, general: ItemId, special: ItemId) -> bool {
    let meaning = |id| view.unit.resolved(id).map(|resolved| &resolved.meaning);
    let (Some(Meaning::Rule(general)), Some(Meaning::Rule(special))) = (meaning(general), meaning(special)) else {
        return false;
    };
    general.conditions.is_empty() && general.left.root().matches(special.left.root(), &mut Vec::new())
}

fn join(view: &View, later: ItemId, overlap: &Overlap) -> Option<Fix> {
    let (rule, mut writer) = (overlap.joining_rule()?, Writer::new(view, later.module));
    let text = writer.rule(&rule)?;
    let title = format!("Add the rule `{}`, which joins this pair", shorten(text.trim_end_matches(" ;"), RULE_BYTES));
    let edit = writer.after(later, &[text]);
    writer.finish(title, vec![edit])
}
