//! Go to definition: a function's declaration and its rules, a variable's declaration, an import's module.

use lrr_core::resolve::{Binding, ItemId, ModuleId, Place, Unit};
use lrr_syntax::{ItemKind, Span};

use super::View;
use super::occurrence::{Target, head, name_at, places};

pub fn definition(view: &View, offset: u32) -> Vec<Place> {
    let mut found: Vec<_> = declaration(view, offset).into_iter().collect();
    let named = name_at(view, offset);
    if let Some((Target::Name(function @ Binding::Function(_)), id)) = named.map(|named| (named.target, named.item)) {
        let heads =
            rules_of(view, id.module, function).filter_map(|id| Some(view.unit.place(id, head(&view.entry(id).item)?)));
        found.extend(heads);
        // In the older TRS form, the first rule may be the declaration too.
        found.dedup();
    }
    found
}

pub fn declaration(view: &View, offset: u32) -> Option<Place> {
    let named = name_at(view, offset)?;
    match named.target {
        Target::Name(binding) => Some(view.unit.place_of(view.unit.definition(binding)?)),
        Target::Undeclared => places(&view.unit, named.item, named.name, named.target).next().map(|(place, _)| place),
        Target::Module(module) => Some(module_name(&view.unit, module)),
    }
}

/// The rules written for a function in `module` and its imports, those with errors too.
pub fn rules_of(view: &View, module: ModuleId, function: Binding) -> impl Iterator<Item = ItemId> {
    let items = view.unit.closure(view.context(module)).into_iter().flat_map(|module| view.unit.items(module));
    items.filter(move |(_, resolved)| resolved.uses.contains(&function)).map(|(id, _)| id).filter(move |&id| {
        let item = &view.entry(id).item;
        head(item).is_some_and(|head| view.unit.lookup(id.module, item.name(head)) == Some(function))
    })
}

/// The name in a module's header, else the start of its file.
pub fn module_name(unit: &Unit, module: ModuleId) -> Place {
    let named = unit.module(module).header().and_then(|entry| {
        let id = ItemId { module, entry };
        if let ItemKind::ModuleStart { name } = unit.entry(id).item.kind { Some(unit.place(id, name?)) } else { None }
    });
    named.unwrap_or(Place { file: unit.module(module).source().id, span: Span::default() })
}
