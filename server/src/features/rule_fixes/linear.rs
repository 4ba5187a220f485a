//! Turns a repeated variable of a left side into new variables and conditions that they are equal.

use lrr_core::resolve::{Binding, ItemId};
use lrr_core::{Builtin, SymbolId};
use lrr_syntax::{Edit, Fix, Format, ItemKind, NodeKind, Span};

use super::writer::Writer;
use crate::features::View;
use crate::features::describe::sort_of;

/// `first` is the variable's first occurrence.
pub fn make_condition(view: &View, id: ItemId, first: Span) -> Option<Fix> {
    let (entry, unit) = (view.entry(id), &view.unit);
    let (item, ItemKind::Rule(rule)) = (&entry.item, &entry.item.kind) else { return None };
    let has_equality = unit.lookup(id.module, "=").is_some_and(|binding| match binding {
        Binding::Function(symbol) => SymbolId::builtin(symbol) == Some(Builtin::Equal),
        _ => false,
    });
    let (spell_equality, separator): (fn(&str, &str) -> String, _) = match view.format() {
        Format::Module if has_equality => (|a, b| format!("=({a}, {b})"), ", "),
        Format::Rec => (|a, b| format!("{a} = {b}"), " and-if "),
        _ => return None,
    };
    let old = rule.left.nodes.iter().find(|node| node.head.shifted(entry.start) == first)?.head;
    let sort = sort_of(view, unit.lookup(id.module, item.name(old))?);
    let names = item.terms().flat_map(|term| &term.nodes).filter(|node| node.kind == NodeKind::Name);
    let mut taken = names.map(|node| item.name(node.head).into()).collect();

    let (mut writer, mut edits, mut conditions) = (Writer::new(view, id.module), Vec::new(), Vec::new());
    let is_same = |head: Span| head != old && item.name(head) == item.name(old);
    for node in rule.left.nodes.iter().filter(|node| node.kind == NodeKind::Name && is_same(node.head)) {
        let new = writer.variable([], sort, &mut taken)?;
        conditions.push(spell_equality(item.slice(old), &new));
        edits.push(Edit::new(node.head.shifted(entry.start), new));
    }
    // They come first, so that the other conditions are evaluated only where they were before.
    let (at, text) = match rule.conditions.iter().flat_map(|condition| condition.terms()).next() {
        Some(condition) => (condition.span().start, conditions.join(separator) + separator),
        None => (rule.right.span().end, format!(" if {}", conditions.join(separator))),
    };
    edits.push(Edit::new(Span::empty(entry.start + at), text));
    writer.finish(format!("Turn the repeated `{}` into a condition", item.slice(old)), edits)
}
