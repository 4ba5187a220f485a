//! A file with all that it imports, resolved.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use lrr_syntax::{Declaration, Entry, FileId, Item, ItemKind, Node, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declare::declare;
use super::group::Pool;
use super::item::Resolver;
use super::items::{Chunk, Items};
use super::link::{Link, link};
use super::names::Names;
use super::reuse;
use super::{Binding, Definition, Meaning, Problem, Query, Resolved, Source, Sources};
use crate::{Program, Signature};

/// A root file and the modules that it needs. It never changes: an edit makes a new one.
#[derive(Debug)]
pub struct Unit {
    root: Arc<Source>,
    /// Each after its imports.
    pub(super) modules: Vec<Module>,
    pub(super) names: Arc<Names>,
    sources: FxHashMap<FileId, Arc<Source>>,
    pub(super) pool: OnceLock<Option<Pool>>,
}

#[derive(Debug)]
pub struct Module {
    pub(super) link: Link,
    pub(super) items: Items,
    rules: OnceLock<Rules>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(pub(super) u32);

/// An entry of a module's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId {
    pub module: ModuleId,
    pub entry: usize,
}

/// A span of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
}

/// The rules in force in a module: those of its imports, then its own.
#[derive(Debug)]
pub struct Rules {
    pub program: Arc<Program>,
    /// Where each is written, by [`RuleId`](crate::RuleId).
    pub origins: Vec<ItemId>,
}

impl Unit {
    /// Resolves `root` and its imports. `previous`, the unit before an edit, saves work and changes no result.
    pub fn load(root: &Arc<Source>, sources: &mut dyn Sources, previous: Option<&Arc<Unit>>) -> Arc<Unit> {
        let links = link(root, None, sources);
        let is_current = |unit: &&Arc<Unit>| {
            unit.modules.len() == links.len() && unit.modules.iter().zip(&links).all(|(old, new)| old.link.is_same(new))
        };
        previous.filter(is_current).cloned().unwrap_or_else(|| Self::resolve(root, links, previous.map(|unit| &**unit)))
    }

    /// Resolves a term file in the main module of `module_file`, whichever module it would choose itself.
    pub fn load_terms(terms: &Arc<Source>, module_file: &Arc<Source>, sources: &mut dyn Sources) -> Arc<Unit> {
        Self::resolve(terms, link(terms, Some(module_file.clone()), sources), None)
    }

    fn resolve(root: &Arc<Source>, links: Vec<Link>, previous: Option<&Unit>) -> Arc<Unit> {
        let kept = previous.filter(|unit| reuse::same_declarations(&links, unit));
        let names = kept.map_or_else(|| Arc::new(declare(&links)), |unit| unit.names.clone());
        let sources = links.iter().map(|link| (link.source.id, link.source.clone())).collect();
        let modules = (0..).map(ModuleId).zip(links).map(|(id, link)| {
            let items = reuse::items(&names, id, &link, previous);
            Module { link, items, rules: OnceLock::new() }
        });
        Arc::new(Unit { root: root.clone(), modules: modules.collect(), names, sources, pool: OnceLock::new() })
    }

    pub fn root(&self) -> &Arc<Source> {
        &self.root
    }

    pub fn source(&self, file: FileId) -> Option<&Arc<Source>> {
        self.sources.get(&file)
    }

    pub fn signature(&self) -> &Arc<Signature> {
        &self.names.signature
    }

    pub fn module(&self, id: ModuleId) -> &Module {
        &self.modules[id.index()]
    }

    pub fn modules(&self) -> impl ExactSizeIterator<Item = (ModuleId, &Module)> {
        (0..self.modules.len() as u32).map(ModuleId).zip(&self.modules)
    }

    /// The modules of the root file.
    pub fn own_modules(&self) -> impl Iterator<Item = (ModuleId, &Module)> {
        self.modules().filter(|(_, module)| module.source().id == self.root.id)
    }

    /// The module named as the root file, else its last.
    pub fn main_module(&self) -> ModuleId {
        let main = self.root.main_module();
        self.own_modules().find(|(_, module)| module.link.index == main).expect("the root's modules are linked").0
    }

    /// The item at a cursor, unless it is outside every module.
    pub fn item_at(&self, file: FileId, offset: u32) -> Option<ItemId> {
        let entry = self.source(file)?.tree.entry_at(offset);
        let (module, _) = self.modules().find(|(_, it)| it.source().id == file && it.entries().contains(&entry))?;
        Some(ItemId { module, entry })
    }

    pub fn entry(&self, id: ItemId) -> &Entry {
        &self.module(id.module).source().tree.entries()[id.entry]
    }

    /// A span of an item as one of its file.
    pub fn place(&self, id: ItemId, span: Span) -> Place {
        Place { file: self.module(id.module).source().id, span: span.shifted(self.entry(id).start) }
    }

    /// Where `module` names `import`.
    pub fn import_place(&self, module: ModuleId, import: ModuleId) -> Option<Place> {
        let (entry, span) = self.module(module).link.imports.iter().find(|it| it.target == import)?.written?;
        Some(self.place(ItemId { module, entry }, span))
    }

    /// `None` for the items that hold no term.
    pub fn resolved(&self, id: ItemId) -> Option<&Arc<Resolved>> {
        let module = self.module(id.module);
        module.items.get(id.entry.checked_sub(module.entries().start)?)
    }

    /// The rules, terms to evaluate and broken items of a module.
    pub fn items(&self, module: ModuleId) -> impl Iterator<Item = (ItemId, &Arc<Resolved>)> {
        self.items_within(module, |_| true)
    }

    fn items_within(
        &self,
        module: ModuleId,
        wanted: fn(&Chunk) -> bool,
    ) -> impl Iterator<Item = (ItemId, &Arc<Resolved>)> {
        let (start, items) = (self.module(module).entries().start, self.module(module).items.within(wanted));
        items.map(move |(index, item)| (ItemId { module, entry: start + index }, item))
    }

    /// The terms to evaluate of the root file that have no error.
    pub fn queries(&self) -> impl Iterator<Item = (ItemId, &Arc<Query>)> {
        let items = self.own_modules().flat_map(|(module, _)| self.items_within(module, |it| it.has_queries));
        items.filter_map(|(id, item)| if let Meaning::Query(query) = &item.meaning { Some((id, query)) } else { None })
    }

    /// Any subterm of an item as a term to evaluate, unless it has an error.
    pub fn query_of(&self, module: ModuleId, item: &Item, subterm: &[Node]) -> Option<Query> {
        Resolver::new(&self.names, module, item).query(subterm, None)
    }

    /// The rules that engines and analyses work with: those without an error.
    pub fn rules(&self, module: ModuleId) -> &Rules {
        self.module(module).rules.get_or_init(|| self.sound_rules(&[module]))
    }

    /// Also the rules with a variable as their left side or a new variable on their right.
    /// If the unit has no other [errors](Self::errors), these are all its rules.
    pub fn rules_as_written(&self, module: ModuleId) -> Rules {
        self.collect_rules(&[module], |_| true)
    }

    pub(super) fn sound_rules(&self, modules: &[ModuleId]) -> Rules {
        self.collect_rules(modules, Resolved::is_sound)
    }

    fn collect_rules(&self, modules: &[ModuleId], wanted: impl Fn(&Resolved) -> bool) -> Rules {
        let items = self.closure_of(modules).into_iter().flat_map(|module| self.items(module));
        let (origins, rules) = items
            .filter_map(|(id, item)| match &item.meaning {
                Meaning::Rule(rule) if wanted(item) => Some((id, rule.clone())),
                _ => None,
            })
            .unzip();
        Rules { program: Arc::new(Program::new(self.signature().clone(), rules)), origins }
    }

    /// `module` and all that it imports at any remove, each after its imports.
    pub fn closure(&self, module: ModuleId) -> Vec<ModuleId> {
        self.closure_of(&[module])
    }

    pub(super) fn closure_of(&self, modules: &[ModuleId]) -> Vec<ModuleId> {
        let (mut seen, mut order, mut path) = (FxHashSet::default(), Vec::new(), Vec::new());
        for &module in modules {
            path.extend(seen.insert(module).then(|| (module, self.module(module).imports())));
            while let Some((current, imports)) = path.last_mut() {
                match imports.find(|&import| seen.insert(import)) {
                    Some(import) => path.push((import, self.module(import).imports())),
                    None => {
                        order.push(*current);
                        path.pop();
                    }
                }
            }
        }
        order
    }

    /// What a name, without its quotes, means in the terms of `module`. ARI's variables have no binding.
    pub fn lookup(&self, module: ModuleId, name: &str) -> Option<Binding> {
        self.names.lookup(module, name)
    }

    pub fn lookup_sort(&self, name: &str) -> Option<Binding> {
        self.names.sort_names.get(name).copied()
    }

    /// Every name that a term in `module` can use, in no order.
    pub fn visible(&self, module: ModuleId) -> impl Iterator<Item = (&Arc<str>, Binding)> {
        self.names.visible(module)
    }

    pub fn exports(&self, module: ModuleId) -> &[(Arc<str>, Binding)] {
        &self.names.scopes[module.index()].exports
    }

    pub fn arity(&self, binding: Binding) -> usize {
        self.names.arity(binding)
    }

    /// `None` for a built-in.
    pub fn definition(&self, binding: Binding) -> Option<&Definition> {
        self.names.definition(binding)
    }

    pub fn definitions(&self) -> impl Iterator<Item = (Binding, &Definition)> {
        self.names.definitions()
    }

    /// The item that declares a name.
    pub fn item_of(&self, definition: &Definition) -> ItemId {
        let entry = self.module(definition.module).link.outline().declarations[definition.ordinal];
        ItemId { module: definition.module, entry }
    }

    /// Where the name stands in its declaration.
    pub fn place_of(&self, definition: &Definition) -> Place {
        self.place(self.item_of(definition), definition.span)
    }

    /// The declaration as written, with REC's sorts. A function of the older TRS form may have none.
    pub fn declaration_of(&self, definition: &Definition) -> Option<(&Item, &Declaration)> {
        let item = &self.entry(self.item_of(definition)).item;
        let ItemKind::Declarations(list) = &item.kind else { return None };
        Some((item, list.iter().find(|declaration| declaration.name == definition.span)?))
    }

    /// What is wrong in a module: with its imports, then its declarations, then its terms.
    pub fn problems(&self, module: ModuleId) -> impl Iterator<Item = (ItemId, &Problem)> {
        let link = &self.module(module).link;
        let of_imports = link.problems.iter().map(|(entry, problem)| (*entry, problem));
        let of_declarations = self.names.scopes[module.index()].problems.iter();
        let of_declarations =
            of_declarations.map(|(ordinal, problem)| (link.outline().declarations[*ordinal], problem));
        let troubled = self.items_within(module, |chunk| chunk.is_troubled);
        let of_terms = troubled.flat_map(|(id, item)| item.problems.iter().map(move |found| (id, found)));
        let of_names = of_imports.chain(of_declarations).map(move |(entry, found)| (ItemId { module, entry }, found));
        of_names.chain(of_terms).filter(|_| !link.source.is_in_other_language())
    }
}

impl Module {
    pub fn source(&self) -> &Arc<Source> {
        &self.link.source
    }

    /// The name in its header, else its file's.
    pub fn name(&self) -> String {
        self.link.name()
    }

    /// The entry of its header.
    pub fn header(&self) -> Option<usize> {
        self.link.outline().header
    }

    pub fn entries(&self) -> Range<usize> {
        self.link.outline().entries.clone()
    }

    pub fn imports(&self) -> impl Iterator<Item = ModuleId> {
        self.link.imports.iter().map(|import| import.target)
    }

    /// What its rules and terms mention, some of it more than once.
    pub fn uses(&self) -> impl Iterator<Item = Binding> {
        self.items.uses()
    }

    /// The module that an entry of the import list names.
    pub fn import_at(&self, entry: usize) -> Option<ModuleId> {
        let mut imports = self.link.imports.iter();
        imports.find(|import| import.written.is_some_and(|(at, _)| at == entry)).map(|import| import.target)
    }
}

impl ModuleId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
