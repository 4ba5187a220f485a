//! Replaces a module's rules by a confluent and terminating system for the same equations.

use std::sync::Arc;

use lrr_core::resolve::{ItemId, ModuleId};
use lrr_syntax::{Edit, Fix, Span};
use rustc_hash::FxHashSet;

use super::writer::Writer;
use crate::features::View;
use crate::words::count;

/// A rule that stays keeps its text. New rules take the places of those that go, and the rest follow the last.
pub fn complete_module(view: &View, module: ModuleId) -> Option<Fix> {
    let rules = view.unit.rules(module);
    // Completion must see every rule, and an engine runs only those without an error.
    view.unit.every_rule(module).filter(|program| Arc::ptr_eq(program, &rules.program))?;
    let completed = view.snapshot.completion(&view.document, &rules.program, &view.cancel)?;
    let kept: FxHashSet<_> = completed.rules.iter().map(Arc::as_ptr).collect();
    let old: FxHashSet<_> = rules.program.rules().iter().map(Arc::as_ptr).collect();
    let written = rules.program.rules().iter().zip(&rules.origins);
    let dropped: Vec<_> = written.filter(|(rule, _)| !kept.contains(&Arc::as_ptr(rule))).map(|(_, &id)| id).collect();
    let last = *rules.origins.last()?;
    if dropped.iter().chain([&last]).any(|id| id.module != module) {
        return None;
    }

    let mut writer = Writer::new(view, module);
    let new = completed.rules.iter().filter(|rule| !old.contains(&Arc::as_ptr(rule)));
    let texts = new.map(|rule| writer.rule(rule)).collect::<Option<Vec<_>>>()?;
    let replaced = dropped.iter().enumerate().map(|(index, &id)| match texts.get(index) {
        Some(text) => Edit::new(view.entry(id).span(), text),
        None => removal(view, id),
    });
    let mut edits: Vec<_> = replaced.collect();
    edits.extend(texts.get(dropped.len()..).filter(|rest| !rest.is_empty()).map(|rest| writer.after(last, rest)));
    let changes = [("add", texts.len()), ("remove", dropped.len())].into_iter().filter(|(_, number)| *number > 0);
    let changes: Vec<_> = changes.map(|(verb, number)| format!("{verb} {}", count(number as u64, "rule"))).collect();
    writer.finish(format!("Complete the system: {}", changes.join(", ")), edits).filter(|_| !changes.is_empty())
}

/// Takes the rule's line with it, unless something else stands there.
fn removal(view: &View, id: ItemId) -> Edit {
    let (entry, text) = (view.entry(id), &view.document.text);
    let (span, before) = (entry.span(), entry.item.slice(Span::new(0, entry.item.span.start)));
    let ends_line = text.slice(Span::new(span.end, text.line_around(span.end).end.max(span.end))).trim().is_empty();
    let start = if ends_line { entry.start + before.trim_end().len() as u32 } else { span.start };
    Edit::new(Span::new(start, span.end), "")
}
