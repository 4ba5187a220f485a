//! Context rewriting by its definition, on small trees. It shares no code with any engine.
//!
//! `&` is the conjunction, `|` is AC, and names in capitals are variables.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree(pub String, pub Vec<Tree>);

pub struct Rule {
    pub kept: Vec<Tree>,
    pub left: Tree,
    pub right: Tree,
    /// The condition that the values of two variables differ.
    pub differ: Option<(String, String)>,
}

type Bindings = BTreeMap<String, Tree>;

impl Tree {
    /// Flat and sorted.
    pub fn new(name: &str, mut arguments: Vec<Tree>) -> Tree {
        if is_ac(name) {
            arguments = arguments.iter().flat_map(|argument| argument.operands(name)).collect();
            arguments.sort();
            if arguments.len() == 1 {
                return arguments.remove(0);
            }
        }
        Tree(name.to_owned(), arguments)
    }

    /// Reads a printed term.
    pub fn parse(text: &mut &str) -> Tree {
        let (name, rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        let mut arguments = Vec::new();
        *text = rest;
        while text.starts_with(if arguments.is_empty() { '(' } else { ',' }) {
            *text = &text[1..];
            arguments.push(Tree::parse(text));
        }
        *text = &text[usize::from(!arguments.is_empty())..];
        Tree::new(name, arguments)
    }

    pub fn size(&self) -> usize {
        1 + self.1.iter().map(Tree::size).sum::<usize>()
    }

    fn operands(&self, function: &str) -> Vec<Tree> {
        if self.0 == function { self.1.clone() } else { vec![self.clone()] }
    }

    fn instance(&self, bindings: &Bindings) -> Tree {
        let apply = || Tree::new(&self.0, self.1.iter().map(|argument| argument.instance(bindings)).collect());
        bindings.get(&self.0).cloned().unwrap_or_else(apply)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments: Vec<_> = self.1.iter().map(Tree::to_string).collect();
        if arguments.is_empty() {
            write!(out, "{}", self.0)
        } else {
            write!(out, "{}({})", self.0, arguments.join(", "))
        }
    }
}

fn is_ac(name: &str) -> bool {
    name == "&" || name == "|"
}

/// Whether some sequence of steps leads from one term to the other; `None` if there are too many to tell.
pub fn reaches(rules: &[Rule], from: &Tree, to: &Tree) -> Option<bool> {
    let (mut seen, mut pending) = (BTreeSet::from([from.clone()]), vec![from.clone()]);
    while let Some(term) = pending.pop() {
        if seen.contains(to) {
            return Some(true);
        }
        if seen.len() > 150 || term.size() > 13 {
            return None;
        }
        pending.extend(successors(rules, &term, &[]).into_iter().filter(|next| seen.insert(next.clone())));
    }
    Some(false)
}

/// All that one step makes of a term with this conjunctive context.
pub fn successors(rules: &[Rule], term: &Tree, context: &[Tree]) -> Vec<Tree> {
    let with = |siblings: &[Tree]| [context, if term.0 == "&" { siblings } else { &[] }].concat();
    let mut found = Vec::new();
    for rule in rules.iter().filter(|rule| rule.left.0 == term.0) {
        let splits = if is_ac(&term.0) { divisions(&term.1, 2) } else { vec![vec![term.1.clone(), Vec::new()]] };
        for split in splits.into_iter().filter(|split| !is_ac(&term.0) || split[0].len() > 1) {
            let ways = matches(&rule.left, &Tree::new(&term.0, split[0].clone()), Bindings::new());
            for bindings in ways.into_iter().flat_map(|bindings| in_context(&rule.kept, &with(&split[1]), bindings)) {
                if rule.differ.as_ref().is_none_or(|(a, b)| bindings[a] != bindings[b]) {
                    let result = rule.right.instance(&bindings);
                    let extended = || Tree::new(&term.0, [&split[1][..], std::slice::from_ref(&result)].concat());
                    found.push(if split[1].is_empty() { result.clone() } else { extended() });
                }
            }
        }
    }
    for index in 0..term.1.len() {
        let mut arguments = term.1.clone();
        let argument = arguments.remove(index);
        for next in successors(rules, &argument, &with(&arguments)) {
            found.push(Tree::new(&term.0, [&arguments[..index], &[next], &arguments[index..]].concat()));
        }
    }
    found
}

fn in_context(kept: &[Tree], context: &[Tree], bindings: Bindings) -> Vec<Bindings> {
    let Some((first, others)) = kept.split_first() else { return vec![bindings] };
    if let Some(conjunction) = bindings.get(&first.0).filter(|value| value.0 == "&") {
        return in_context(&[&conjunction.1, others].concat(), context, bindings.clone());
    }
    let mut found = Vec::new();
    for index in 0..context.len() {
        let mut rest = context.to_vec();
        for bindings in matches(first, &rest.remove(index), bindings.clone()) {
            found.extend(in_context(others, &rest, bindings));
        }
    }
    found
}

fn matches(pattern: &Tree, term: &Tree, mut bindings: Bindings) -> Vec<Bindings> {
    if pattern.0.starts_with(char::is_uppercase) {
        let agrees = bindings.entry(pattern.0.clone()).or_insert_with(|| term.clone()) == term;
        return if agrees { vec![bindings] } else { Vec::new() };
    }
    let each = |terms: Vec<Tree>| {
        pattern.1.iter().zip(terms).fold(vec![bindings.clone()], |ways, (pattern, term)| {
            ways.into_iter().flat_map(|bindings| matches(pattern, &term, bindings)).collect()
        })
    };
    if pattern.0 != term.0 {
        Vec::new()
    } else if is_ac(&term.0) {
        let ways = divisions(&term.1, pattern.1.len()).into_iter().filter(|parts| !parts.contains(&Vec::new()));
        ways.flat_map(|parts| each(parts.into_iter().map(|part| Tree::new(&term.0, part)).collect())).collect()
    } else {
        each(term.1.clone())
    }
}

/// Every way to deal the terms into so many parts.
fn divisions(terms: &[Tree], parts: usize) -> Vec<Vec<Vec<Tree>>> {
    let deal = |mut code: usize| {
        let mut division = vec![Vec::new(); parts];
        for term in terms {
            division[code % parts].push(term.clone());
            code /= parts;
        }
        division
    };
    (0..parts.pow(terms.len() as u32)).map(deal).collect()
}
