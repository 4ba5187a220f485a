//! What a name is: its kind, its parameters, its comment and its rules.

use lrr_core::axioms::Theory;
use lrr_core::resolve::{Binding, ItemId, ModuleId};
use lrr_core::{Signature, SymbolId};
use lrr_syntax::{Detail, Format, Section};

use super::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    /// A function or constant without rules.
    Constructor,
    /// One with rules.
    Function,
    Builtin,
    Sort,
    Module,
}

/// A piece of text for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    Code(String),
    /// Shown letter for letter: it may hold the user's words.
    Text(String),
    /// Our own Markdown.
    Manual(&'static str),
}

/// How a function is called.
pub struct Call {
    /// `f(x, y)`, `(f x y)` or `f(Nat, Nat) -> Nat`.
    pub label: String,
    /// Where each parameter stands in the label.
    pub parameters: Vec<std::ops::Range<usize>>,
}

/// An arity can be any number, but nobody writes more arguments than these.
pub const MOST_PARAMETERS: usize = 64;
const RULES_FOR_NAMES: usize = 8;

pub fn kind(view: &View, module: ModuleId, binding: Binding) -> Kind {
    let section = view.unit.definition(binding).map(|definition| definition.section);
    match binding {
        Binding::Variable(_) => Kind::Variable,
        Binding::Sort(_) => Kind::Sort,
        Binding::Function(symbol) if symbol.is_predefined() => Kind::Builtin,
        Binding::Function(_) if view.format() == Format::Rec && section == Some(Section::Func) => Kind::Function,
        Binding::Function(symbol) if view.rules(module).program.is_defined(symbol) => Kind::Function,
        Binding::Function(_) => Kind::Constructor,
    }
}

/// The rules of a function that are in force in `module`.
pub fn rules(view: &View, module: ModuleId, symbol: SymbolId) -> impl ExactSizeIterator<Item = ItemId> {
    let rules = view.rules(module);
    rules.program.rules_for(symbol).iter().map(|rule| rules.origins[rule.index()])
}

pub fn call(view: &View, module: ModuleId, symbol: SymbolId) -> Call {
    let (name, is_ari) = (&view.unit.signature()[symbol].spelling, view.format() == Format::Ari);
    let (names, result) = profile(view, symbol).unwrap_or_else(|| (parameter_names(view, module, symbol), None));
    let mut label = if is_ari && !names.is_empty() { format!("({name}") } else { name.to_string() };
    let mut parameters = Vec::new();
    for name in &names {
        label += [[", ", "("], [" ", " "]][usize::from(is_ari)][usize::from(parameters.is_empty())];
        parameters.push(label.len()..label.len() + name.len());
        label += name;
    }
    label.extend((names.len() < view.unit.signature()[symbol].arity).then_some(" …"));
    label.extend((!names.is_empty()).then_some(")"));
    label.extend(result.map(|sort| format!(" -> {sort}")));
    Call { label, parameters }
}

/// The manual entry of a built-in, else the comment at a name's declaration or at its first rule.
pub fn documentation(view: &View, module: ModuleId, binding: Binding) -> Option<Block> {
    let comment = |id: ItemId| view.unit.module(id.module).source().tree.comment(id.entry);
    let at_first_rule = || match binding {
        Binding::Function(symbol) => comment(rules(view, module, symbol).next()?),
        _ => None,
    };
    match (binding, view.unit.definition(binding)) {
        (_, Some(definition)) => comment(view.unit.item_of(definition)).or_else(at_first_rule).map(Block::Text),
        (Binding::Function(SymbolId::NIL), _) => Some(Block::Manual("The empty list.")),
        (Binding::Function(SymbolId::CONS), _) => Some(Block::Manual("The list of `x` followed by the list `l`.")),
        (Binding::Function(symbol), _) => Some(Block::Manual(symbol.builtin()?.manual())),
        _ => None,
    }
}

/// What the axioms say of a function or a constant, a few words each.
pub fn axioms(signature: &Signature, id: SymbolId) -> impl Iterator<Item = String> {
    let symbol = &signature[id];
    let theory = match symbol.theory {
        Theory::Free => None,
        Theory::Commutative => Some("commutative"),
        Theory::Associative => Some("associative"),
        Theory::AssociativeCommutative => Some("associative and commutative"),
    };
    let words = theory.into_iter().chain(symbol.conjunction.then_some("conjunction")).map(str::to_owned);
    let owners = signature.ids().filter(move |&function| signature[function].unit == Some(id));
    words
        .chain(symbol.unit.map(|unit| format!("with unit {}", signature[unit].spelling)))
        .chain(owners.map(|function| format!("unit of {}", signature[function].spelling)))
}

/// The sort of a REC variable.
pub fn sort_of(view: &View, binding: Binding) -> Option<&str> {
    let (item, declaration) = view.unit.declaration_of(view.unit.definition(binding)?)?;
    if let Detail::Profile { result, .. } = declaration.detail { Some(item.slice(result)) } else { None }
}

fn profile(view: &View, symbol: SymbolId) -> Option<(Vec<String>, Option<&str>)> {
    let (item, declaration) = view.unit.declaration_of(view.unit.definition(Binding::Function(symbol))?)?;
    let Detail::Profile { arguments, result } = &declaration.detail else { return None };
    let sorts = arguments.iter().take(MOST_PARAMETERS).map(|&sort| item.slice(sort).to_owned());
    Some((sorts.collect(), Some(item.slice(*result))))
}

/// The variables that the function's rules have in each place.
fn parameter_names(view: &View, module: ModuleId, symbol: SymbolId) -> Vec<String> {
    let predefined = symbol.builtin().map(|builtin| builtin.parameters());
    if let Some(names) = predefined.or((symbol == SymbolId::CONS).then_some(&["x", "l"])) {
        return names.iter().map(|&name| name.to_owned()).collect();
    }
    let (program, mut names) = (&view.rules(module).program, Vec::new());
    for place in 0..program.signature()[symbol].arity.min(MOST_PARAMETERS) {
        let rules = program.rules_for(symbol).iter().take(RULES_FOR_NAMES).map(|&rule| program.rule(rule));
        let mut variables = rules.filter_map(|rule| {
            Some(rule.variables[rule.left.root().arguments().nth(place)?.variable()?.index()].to_string())
        });
        names.push(variables.find(|name| !names.contains(name)).unwrap_or_else(|| format!("arg{}", place + 1)));
    }
    names
}
