//! Spells new rules as a module's format has them, and declares the variables and constants that they need.

use std::sync::Arc;

use lrr_core::resolve::{Binding, ItemId, ModuleId};
use lrr_core::{Head, Rule, Subterm, SymbolId, Term};
use lrr_syntax::{Detail, Edit, Fix, Format, Section, Span};
use rustc_hash::FxHashSet;

use crate::features::View;
use crate::features::declare::Lists;
use crate::features::describe::sort_of;

pub struct Writer<'a> {
    view: &'a View,
    module: ModuleId,
    /// Those that the module sees, as declared, then the new ones. Only in REC do they have sorts.
    variables: Vec<(Arc<str>, Option<&'a str>)>,
    declared: usize,
    /// The declaration of a new constant.
    constant: Option<String>,
}

/// A larger rule is no help to a reader.
const MAX_NODES: usize = 2000;
const RULES_FOR_NAMES: usize = 16;

impl<'a> Writer<'a> {
    pub fn new(view: &'a View, module: ModuleId) -> Self {
        let visible = view.unit.visible(module).filter(|(_, binding)| matches!(binding, Binding::Variable(_)));
        let mut visible: Vec<_> = visible.collect();
        visible.sort_by_key(|&(_, binding)| binding);
        let variables: Vec<_> = visible.into_iter().map(|(name, it)| (name.clone(), sort_of(view, it))).collect();
        Self { view, module, declared: variables.len(), variables, constant: None }
    }

    /// An unconditional rule. `None` if it needs a name that the module does not see.
    pub fn rule(&mut self, rule: &Rule) -> Option<String> {
        let names = self.name_variables(rule.left.root(), &rule.variables)?;
        Some(self.sides(&self.term(rule.left.root(), &names)?, &self.term(rule.right.root(), &names)?))
    }

    /// A rule from `left` to a text.
    pub fn case(&mut self, left: &Term, right: &str) -> Option<String> {
        let names = self.name_variables(left.root(), &[])?;
        Some(self.sides(&self.term(left.root(), &names)?, right))
    }

    /// A constant that stands for a result of `function` which is yet to be written.
    pub fn placeholder(&mut self, function: SymbolId) -> Option<String> {
        let (view, unit) = (self.view, &self.view.unit);
        let (sort, program) = (sort_of(view, Binding::Function(function)), &unit.rules(self.module).program);
        let stem = format!("todo{}", sort.unwrap_or_default());
        let mut names = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
        let name = names.find(|name| match unit.lookup(self.module, name) {
            Some(known @ Binding::Function(symbol)) => {
                unit.arity(known) == 0 && !program.is_defined(symbol) && sort_of(view, known) == sort
            }
            Some(_) => false,
            // In ARI, a declaration would take the name from a variable.
            None => !program.rules().iter().flat_map(|rule| &rule.variables).any(|variable| **variable == **name),
        })?;
        self.constant = match view.format() {
            _ if unit.lookup(self.module, &name).is_some() => None,
            Format::Module | Format::Terms => Some(name.clone()),
            Format::Rec => Some(format!("{name} : -> {}", sort?)),
            Format::Ari => Some(format!("(fun {name} 0)")),
            Format::Trs => None,
        };
        Some(name)
    }

    /// The spelling of a variable that is not yet `taken`: one of the `wished`, else any that is declared, else a new one.
    pub fn variable(
        &mut self,
        wished: impl IntoIterator<Item = Arc<str>>,
        sort: Option<&'a str>,
        taken: &mut FxHashSet<Arc<str>>,
    ) -> Option<String> {
        let format = self.view.format();
        let is_unused = |name: &str| self.view.unit.lookup(self.module, name).is_none();
        let is_variable = |name: &Arc<str>| match format {
            Format::Ari => is_unused(name),
            _ => self.variables.contains(&(name.clone(), sort)),
        };
        let wished = wished.into_iter().map(|spelling| Arc::from(format.unquote(&spelling)));
        let known = wished.chain(self.variables.iter().map(|(name, _)| name.clone()));
        let name = known.into_iter().find(|name| !taken.contains(name) && is_variable(name));
        let name = match name {
            Some(name) => name,
            None => {
                let names = ["x", "y", "z"].map(String::from).into_iter().chain((1..).map(|n| format!("x{n}")));
                let mut names =
                    names.map(|name| Arc::from(if format == Format::Rec { name.to_uppercase() } else { name }));
                let is_new = |name: &Arc<str>| self.variables.iter().all(|(other, _)| other != name);
                let name = names.find(|name| !taken.contains(name) && is_unused(name) && is_new(name))?;
                self.variables.push((name.clone(), sort));
                name
            }
        };
        taken.insert(name.clone());
        format.spell(&name).map(String::from)
    }

    /// Puts each rule on a line of its own after `item`, in the column of the first rule on that line.
    pub fn after(&self, item: ItemId, rules: &[String]) -> Edit {
        let (text, entry) = (&self.view.document.text, self.view.entry(item));
        let line = text.line_around(entry.span().start).start;
        let items = (0..=item.entry).rev().map(|entry| self.view.entry(ItemId { entry, ..item }));
        let on_line = items.take_while(|it| it.span().start >= line && it.item.terms().next().is_some());
        let before = text.slice(Span::new(line, on_line.last().unwrap_or(entry).span().start));
        let indentation: String = before.chars().map(|it| if it == '\t' { it } else { ' ' }).collect();
        let newline = self.view.document.tree().line_ending();
        let lines: String = rules.iter().flat_map(|rule| [newline, &indentation, rule]).collect();
        Edit::new(Span::empty(entry.end()), lines)
    }

    /// `edits` with the declarations that they need.
    pub fn finish(self, title: String, edits: Vec<Edit>) -> Option<Fix> {
        let (format, lists) = (self.view.format(), Lists::of(self.view.unit.module(self.module)));
        let new =
            self.variables[self.declared..].iter().filter(|_| format != Format::Ari).map(|(name, sort)| match format {
                Format::Rec => sort.map(|sort| format!("{name} : {sort}")),
                _ => Some(name.to_string()),
            });
        let new = new.collect::<Option<Vec<_>>>()?;
        let separator = match format {
            Format::Rec => format!("{}  ", self.view.document.tree().line_ending()),
            Format::Trs => " ".to_owned(),
            _ => ", ".to_owned(),
        };
        let mut members =
            [(Section::Var, (!new.is_empty()).then(|| new.join(&separator))), (Section::Func, self.constant)];
        // Two edits at one place apply in their order, and REC has its variables after its functions.
        if format == Format::Rec {
            members.reverse();
        }
        let declarations = members.into_iter().filter_map(|(section, text)| Some(lists.add(section, &text?)));
        Some(Fix { title, edits: declarations.chain(edits.into_iter().map(Some)).collect::<Option<_>>()? })
    }

    /// By number. Each has its `own` name if that fits, else the one that other rules have in such a place.
    fn name_variables(&mut self, left: Subterm<'_>, own: &[Arc<str>]) -> Option<Vec<String>> {
        let (mut names, mut taken) =
            (vec![None; left.variables().map(|it| it.index() + 1).max().unwrap_or(0)], FxHashSet::default());
        let mut places = places(left).filter(|_| left.size() <= MAX_NODES).collect::<Vec<_>>();
        places.sort_by_key(|&(variable, ..)| variable);
        places.dedup_by_key(|&mut (variable, ..)| variable);
        let program = &self.view.unit.rules(self.module).program;
        let kin = program.rules_for(left.symbol()?).iter().map(|&id| program.rule(id)).chain(program.rules());
        let kin: Vec<_> = kin.take(RULES_FOR_NAMES).filter(|rule| rule.left.root().size() <= MAX_NODES).collect();
        for (variable, parent, place) in places {
            let usual = kin.iter().flat_map(|rule| {
                let alike = self::places(rule.left.root()).filter(|it| (it.1, it.2) == (parent, place));
                alike.map(|(variable, ..)| rule.variables[variable].clone())
            });
            let wished = own.get(variable).cloned().into_iter().chain(usual);
            names[variable] = self.variable(wished, self.argument_sort(parent, place), &mut taken);
        }
        names.into_iter().collect()
    }

    fn argument_sort(&self, function: SymbolId, place: usize) -> Option<&'a str> {
        let unit = &self.view.unit;
        let (item, declaration) = unit.declaration_of(unit.definition(Binding::Function(function))?)?;
        let Detail::Profile { arguments, .. } = &declaration.detail else { return None };
        Some(item.slice(*arguments.get(place)?))
    }

    fn sides(&self, left: &str, right: &str) -> String {
        match self.view.format() {
            Format::Module | Format::Terms => format!("{left} => {right} ;"),
            Format::Rec | Format::Trs => format!("{left} -> {right}"),
            Format::Ari => format!("(rule {left} {right})"),
        }
    }

    fn term(&self, term: Subterm<'_>, variables: &[String]) -> Option<String> {
        let is_ari = self.view.format() == Format::Ari;
        // Of each open bracket: how many arguments it still lacks, and what closes it.
        let (mut text, mut open) = (String::new(), Vec::new());
        for part in Some(term).filter(|term| term.size() <= MAX_NODES)?.subterms() {
            let is_set = part.symbol() == Some(SymbolId::SET);
            let head = match part.head() {
                Head::Symbol(_) if is_set => String::new(),
                Head::Symbol(symbol) => self.visible_spelling(*symbol)?.to_owned(),
                Head::Var(variable) => variables.get(variable.index())?.clone(),
                Head::Literal(literal) => literal.to_string(),
            };
            if part.arity() > 0 {
                text += &if is_ari { format!("({head} ") } else { head + if is_set { "{" } else { "(" } };
                open.push((part.arity(), if is_set { '}' } else { ')' }));
                continue;
            }
            text += if is_set { "{}" } else { &head };
            while let Some((_, bracket)) = open.pop_if(|(lacking, _)| *lacking == 1) {
                text.push(bracket);
            }
            if let Some((lacking, _)) = open.last_mut() {
                *lacking -= 1;
                text += if is_ari { " " } else { ", " };
            }
        }
        Some(text)
    }

    fn visible_spelling(&self, symbol: SymbolId) -> Option<&str> {
        let (unit, spelling) = (&self.view.unit, &self.view.unit.signature()[symbol].spelling);
        let meant = unit.lookup(self.module, self.view.format().unquote(spelling));
        let binding = meant.filter(|&meant| meant == Binding::Function(symbol))?;
        // As it is declared: other readers of ARI need the bars of `|0|`.
        let declared = unit.definition(binding).and_then(|definition| unit.declaration_of(definition));
        Some(declared.map_or(spelling, |(item, declaration)| item.slice(declaration.name)))
    }
}

/// Each occurrence of a variable: its number, the symbol above it, and its place among that one's arguments.
fn places(term: Subterm<'_>) -> impl Iterator<Item = (usize, SymbolId, usize)> {
    term.subterms().flat_map(|parent| {
        let arguments = parent.arguments().enumerate();
        arguments.filter_map(move |(place, part)| Some((part.variable()?.index(), parent.symbol()?, place)))
    })
}
