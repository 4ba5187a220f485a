//! Call hierarchy: a function calls those on the right sides and in the conditions of its rules.

use std::collections::BTreeMap;

use lrr_core::resolve::{Binding, ItemId, ModuleId, Place, Unit};
use lrr_syntax::{ItemKind, Span};

use super::View;
use super::definition::{module_name, rules_of};
use super::describe::{Kind, kind};
use super::occurrence::{Target, head, name_at, occurrences, places, target};
use super::search::{distinct, sights};

/// A function, or a module for its terms to evaluate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Callable {
    pub name: String,
    pub kind: Kind,
    /// The name of its module.
    pub module: String,
    /// An occurrence of its name, from which the hierarchy goes on.
    pub place: Place,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Calls {
    pub other: Callable,
    /// Where the calls stand, in the caller's file.
    pub spans: Vec<Span>,
}

pub fn prepare(view: &View, offset: u32) -> Option<Callable> {
    let named = name_at(view, offset)?;
    let Target::Name(function @ Binding::Function(_)) = named.target else { return None };
    let here = Place { file: view.document.id(), span: named.span };
    Some(callable(view, named.item.module, function, here))
}

pub fn incoming(view: &View, offset: u32) -> Vec<Calls> {
    let Some(named) = name_at(view, offset).filter(|_| prepare(view, offset).is_some()) else { return Vec::new() };
    let mut found = Vec::new();
    for sight in distinct(&sights(view, &named)) {
        let (unit, mut callers) = (&*sight.unit, BTreeMap::new());
        for (id, _) in unit.items(sight.module) {
            let calls = places(unit, id, named.name, sight.target).map(|(place, _)| place.span);
            let spans: Vec<_> = calls.filter(|span| span.start >= start_of_body(unit, id)).collect();
            if let Some(other) = (!spans.is_empty()).then(|| caller(unit, id)).flatten() {
                let key = (other.kind == Kind::Module, other.name.clone());
                callers.entry(key).or_insert(Calls { other, spans: Vec::new() }).spans.extend(spans);
            }
        }
        found.extend(callers.into_values());
    }
    found
}

/// Constructors and built-ins are left out: the hierarchy ends at them.
pub fn outgoing(view: &View, offset: u32) -> Vec<Calls> {
    let Some(named) = name_at(view, offset) else { return Vec::new() };
    let (unit, module) = (&view.unit, named.item.module);
    let items: Vec<_> = match named.target {
        Target::Name(function) => rules_of(view, module, function).collect(),
        _ => unit.queries().map(|(id, _)| id).filter(|id| id.module == module).collect(),
    };
    let mut callees = BTreeMap::new();
    for id in items {
        for occurrence in occurrences(&view.entry(id).item) {
            let place = unit.place(id, occurrence.span);
            if let Some(Target::Name(callee)) = target(unit, id, occurrence)
                && place.span.start >= start_of_body(unit, id)
                && kind(view, module, callee) == Kind::Function
            {
                let new = || Calls { other: callable(view, module, callee, place), spans: Vec::new() };
                let spans = &mut callees.entry(callee).or_insert_with(new).spans;
                spans.extend((place.file == view.document.id()).then_some(place.span));
            }
        }
    }
    callees.into_values().collect()
}

/// A function stands at its first rule, whose module sees them all; without rules at its declaration, else `here`.
fn callable(view: &View, module: ModuleId, function: Binding, here: Place) -> Callable {
    let (unit, definition) = (&view.unit, view.unit.definition(function));
    let Binding::Function(symbol) = function else { unreachable!("only functions are called") };
    let first_rule = super::describe::rules(view, module, symbol).next();
    let at_rule = first_rule.and_then(|id| Some(unit.place(id, head(&view.entry(id).item)?)));
    Callable {
        name: unit.signature()[symbol].spelling.to_string(),
        kind: kind(view, module, function),
        module: definition.map_or_else(|| "built-in".to_owned(), |definition| unit.module(definition.module).name()),
        place: at_rule.or(definition.map(|definition| unit.place_of(definition))).unwrap_or(here),
    }
}

fn caller(unit: &Unit, id: ItemId) -> Option<Callable> {
    let (item, module) = (&unit.entry(id).item, unit.module(id.module).name());
    Some(match item.kind {
        ItemKind::Eval(_) => {
            Callable { name: module.clone(), kind: Kind::Module, module, place: module_name(unit, id.module) }
        }
        _ => {
            let head = head(item)?;
            Callable { name: item.slice(head).to_owned(), kind: Kind::Function, module, place: unit.place(id, head) }
        }
    })
}

/// What stands on a left side is matched, not called.
fn start_of_body(unit: &Unit, id: ItemId) -> u32 {
    let entry = unit.entry(id);
    if let ItemKind::Rule(rule) = &entry.item.kind { entry.start + rule.left.span().end } else { entry.start }
}
