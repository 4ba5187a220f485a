//! The structure of a file: modules, their sections, and in those the names, the rules by function and the terms.

use lrr_syntax::{Entry, File, Format, ItemKind, Section, Span};
use rustc_hash::FxHashSet;

use super::declare::rec_keyword;
use super::describe::Kind;
use super::occurrence::head;
use crate::words::{count, grouped, one_line};

#[derive(Debug, PartialEq, Eq)]
pub struct Node {
    pub name: String,
    pub detail: Option<String>,
    pub kind: NodeKind,
    pub span: Span,
    /// Its name in the text, within `span`.
    pub focus: Span,
    pub children: Vec<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Name(Kind),
    Section,
    /// Rules for one function that follow each other.
    Rules,
    Term,
}

const NAME_BYTES: usize = 80;
const MOST_CHILDREN: usize = 5000;

/// It needs no imports: a function counts as one if this file has a rule for it.
pub fn outline(file: &File) -> Vec<Node> {
    let heads = file.entries().iter().filter_map(|entry| Some(entry.item.name(head(&entry.item)?)));
    let defined: FxHashSet<_> = heads.collect();
    let mut nodes = Vec::new();
    for module in file.modules() {
        let entries = &file.entries()[module.entries];
        let children = sections(entries).filter_map(|(section, run)| section_node(section, run, &defined)).collect();
        let header = module.header.map(|header| &file.entries()[header]);
        match (header, extent(entries)) {
            (Some(entry), Some(span)) if let ItemKind::ModuleStart { name: Some(name) } = entry.item.kind => {
                nodes.push(Node { children, span, ..leaf(entry, name, NodeKind::Name(Kind::Module)) });
            }
            _ => nodes.extend(children),
        }
    }
    nodes
}

/// Editors ask for the outline after each edit, so a section lists no more than a person would scroll through.
pub fn shorten(nodes: &mut [Node]) {
    for node in nodes {
        let extra = node.children.len().saturating_sub(MOST_CHILDREN);
        if extra > 0 {
            node.children.truncate(MOST_CHILDREN);
            node.detail = Some(format!("{} more are not listed", grouped(extra as u64)));
        }
        shorten(&mut node.children);
    }
}

/// The runs of entries that form one section.
pub fn sections(entries: &[Entry]) -> impl Iterator<Item = (Section, &[Entry])> {
    let continues =
        |a: &Entry, b: &Entry| section_of(a) == section_of(b) && !matches!(b.item.kind, ItemKind::Section(_));
    entries.chunk_by(continues).filter_map(|run| Some((section_of(&run[0])?, run)))
}

/// The runs of rules for one function.
pub fn rule_groups(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    fn function(entry: &Entry) -> Option<&str> {
        head(&entry.item).map(|head| entry.item.name(head))
    }
    entries.chunk_by(|a, b| function(a) == function(b)).filter(|run| function(&run[0]).is_some())
}

/// From the first token of some entries to their last.
pub fn extent(entries: &[Entry]) -> Option<Span> {
    let mut spans = entries.iter().map(Entry::span).filter(|span| !span.is_empty());
    let first = spans.next()?;
    Some(first.to(spans.next_back().unwrap_or(first)))
}

fn section_of(entry: &Entry) -> Option<Section> {
    match &entry.item.kind {
        ItemKind::ModuleStart { .. } | ItemKind::ModuleEnd { .. } => None,
        ItemKind::Declarations(list) => list.first().map(|declaration| declaration.section),
        ItemKind::Rule(_) => Some(Section::Rule),
        ItemKind::Eval(_) => Some(Section::Eval),
        _ => entry.item.section,
    }
}

fn section_node(section: Section, run: &[Entry], defined: &FxHashSet<&str>) -> Option<Node> {
    let children: Vec<_> = match section {
        Section::Rule => rule_groups(run).filter_map(group_node).collect(),
        Section::Eval => run.iter().filter_map(term_node).collect(),
        _ => run.iter().flat_map(|entry| declared(entry, defined)).collect(),
    };
    let name = match (run[0].item.format(), section) {
        (Format::Rec, _) => rec_keyword(section),
        (Format::Ari, Section::Func) => "fun",
        (Format::Trs, Section::Var) => "VAR",
        (Format::Trs, Section::Func) => "SIG",
        (Format::Trs, _) => "RULES",
        _ => section.keyword(),
    };
    let span = extent(run).filter(|_| !children.is_empty())?;
    let focus = Span::empty(span.start);
    Some(Node { name: name.to_owned(), detail: None, kind: NodeKind::Section, span, focus, children })
}

fn group_node(rules: &[Entry]) -> Option<Node> {
    let detail = Some(count(rules.len() as u64, "rule"));
    Some(Node { detail, span: extent(rules)?, ..leaf(&rules[0], head(&rules[0].item)?, NodeKind::Rules) })
}

fn term_node(entry: &Entry) -> Option<Node> {
    let ItemKind::Eval(eval) = &entry.item.kind else { return None };
    let name = one_line(&entry.item, eval.term.span(), NAME_BYTES);
    Some(Node { name, ..leaf(entry, eval.term.root().head, NodeKind::Term) })
}

fn declared(entry: &Entry, defined: &FxHashSet<&str>) -> Vec<Node> {
    let ItemKind::Declarations(list) = &entry.item.kind else { return Vec::new() };
    let nodes = list.iter().filter_map(|declaration| {
        let has_rules = entry.item.format() == Format::Rec || defined.contains(entry.item.name(declaration.name));
        let kind = match declaration.section {
            Section::Var => Kind::Variable,
            Section::Sorts => Kind::Sort,
            Section::Func if has_rules => Kind::Function,
            Section::Func | Section::Constructors => Kind::Constructor,
            _ => return None,
        };
        let detail = (declaration.arity() > 0).then(|| count(declaration.arity().into(), "argument"));
        Some(Node { detail, ..leaf(entry, declaration.name, NodeKind::Name(kind)) })
    });
    nodes.collect()
}

fn leaf(entry: &Entry, name: Span, kind: NodeKind) -> Node {
    let (focus, name) = (name.shifted(entry.start), entry.item.slice(name).to_owned());
    Node { name, detail: None, kind, span: entry.span(), focus, children: Vec::new() }
}
