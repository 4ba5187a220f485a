//! Describing a step to a watcher.

use lrr_core::{Graph, GraphBuilder, Head, Limit, NodeId, TermView};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Run;
use crate::classic::rules::Rule;
use crate::classic::terms::{Code, Id, Terms};
use crate::forms::{Variable, written_variables};
use crate::watch::{Cause, Step};

/// The first half of a step's description.
pub struct Scene {
    picture: Picture,
    root: Id,
    before: NodeId,
    redex: NodeId,
    substitution: Vec<NodeId>,
}

impl<S: Terms> Run<'_, '_, S> {
    /// `target` is the term that will take the place of the redex, if that exists already.
    #[cold]
    pub(super) fn before_step(&self, redex: Id, rule: Option<&Rule>, target: Option<Id>) -> Box<Scene> {
        let (mut picture, mut root) = (Picture::default(), self.innermost_root());
        let mut before = picture.draw(&self.terms, root);
        // Under a condition, a list may come to a subterm that only the term around it still holds.
        if !picture.drawn.contains_key(&(redex, false)) {
            (root, before) = (redex, picture.draw(&self.terms, redex));
        }
        let substitution = rule.map_or_else(Vec::new, |rule| self.substitution(rule, &mut picture));
        let scene_redex = picture.draw(&self.terms, redex);
        picture.drawn.clear();
        picture.moved = target.map(|target| (redex, self.terms.find(target)));
        Box::new(Scene { picture, root, before, redex: scene_redex, substitution })
    }

    /// By the variables of the rule as written. Those that its collapsed form lacks stand for a unit.
    fn substitution(&self, rule: &Rule, picture: &mut Picture) -> Vec<NodeId> {
        let value = |variable| match variable {
            Variable::Numbered(number) => picture.draw(&self.terms, self.slots[rule.variables[number] as usize]),
            Variable::Unit(unit) => picture.builder.add(Head::Symbol(unit), []),
        };
        written_variables(&self.rules.program, rule.id, &rule.source).map(value).collect()
    }

    #[cold]
    pub(super) fn after_step(&mut self, mut scene: Scene, cause: Cause) -> Result<(), Limit> {
        let after = scene.picture.draw(&self.terms, scene.root);
        let (graph, Scene { before, redex, substitution, .. }) =
            (std::mem::take(&mut scene.picture).finish(after), scene);
        let (depth, position) = (self.trials.len(), way_to(&graph, before, redex));
        let classes =
            self.ledger.watcher.as_ref().filter(|watcher| watcher.wants_classes()).and_then(|_| self.terms.table());
        self.ledger.show(Step { cause, depth, graph, before, after, position, substitution, classes })?;
        self.ledger.meter.check()
    }
}

/// To the leftmost occurrence.
fn way_to(graph: &Graph, root: NodeId, wanted: NodeId) -> Vec<u32> {
    let (mut way, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(root, 0, None)]);
    while let Some((node, depth, index)) = pending.pop() {
        way.truncate(depth);
        way.extend(index);
        if node == wanted {
            break;
        }
        if seen.insert(node) {
            let (start, depth) = (pending.len(), way.len());
            pending.extend(graph.arguments_of(node).zip(0..).map(|(argument, index)| (argument, depth, Some(index))));
            pending[start..].reverse();
        }
    }
    way
}

/// A graph of terms that are not yet normal, as they are at one time or at two.
///
/// A class inside itself, or without an unreduced signature, is drawn as the term that it began with.
#[derive(Default)]
pub struct Picture {
    builder: GraphBuilder,
    /// At the present time, by term and by whether it is drawn as it began.
    drawn: FxHashMap<(Id, bool), NodeId>,
    /// At any time, so that what has not changed is one node.
    nodes: FxHashMap<(Id, Head, Vec<Shown>), NodeId>,
    /// A node, and the one whose content may have moved into it.
    moved: Option<(Id, Id)>,
}

/// A leaf that the engine keeps within its parent is not shared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shown {
    Leaf(Code),
    Node(NodeId),
}

impl Picture {
    fn draw(&mut self, terms: &impl Terms, root: Id) -> NodeId {
        let (mut oldest, mut open, mut done) = (None, FxHashSet::default(), Vec::new());
        let mut pending = vec![(root, false, false)];
        while let Some((id, mut as_it_began, has_arguments)) = pending.pop() {
            let id = terms.find(id);
            if !has_arguments {
                as_it_began |= open.contains(&id) || terms.code(id) == Code::EXHAUSTED;
                as_it_began &= !terms.is_normal(id);
            }
            if terms.number(id).is_none() {
                done.push(Shown::Leaf(terms.code(id)));
                continue;
            }
            if let Some(&node) = self.drawn.get(&(id, as_it_began)) {
                done.push(Shown::Node(node));
                continue;
            }
            let (head, arguments) = match as_it_began {
                true => {
                    let (code, arguments) = oldest.get_or_insert_with(|| terms.oldest())[&id];
                    (code.head(), arguments)
                }
                false => (terms.head(id), terms.arguments(id)),
            };
            if has_arguments {
                let name = self.moved.filter(|moved| moved.0 == id).map_or(id, |moved| moved.1);
                let node = self.node(name, head, done.split_off(done.len() - arguments.len()));
                self.drawn.insert((id, as_it_began), node);
                done.push(Shown::Node(node));
                if !as_it_began {
                    open.remove(&id);
                }
            } else {
                open.extend((!as_it_began).then_some(id));
                pending.push((id, as_it_began, true));
                pending.extend(arguments.iter().rev().map(|&argument| (argument, as_it_began, false)));
            }
        }
        add(&mut self.builder, done[0])
    }

    fn node(&mut self, name: Id, head: Head, arguments: Vec<Shown>) -> NodeId {
        *self.nodes.entry((name, head, arguments)).or_insert_with_key(|(_, head, arguments)| {
            let arguments: Vec<_> = arguments.iter().map(|&shown| add(&mut self.builder, shown)).collect();
            self.builder.add(head.clone(), arguments)
        })
    }

    pub fn of_term(terms: &impl Terms, id: Id) -> Graph {
        let mut picture = Self::default();
        let root = picture.draw(terms, id);
        picture.finish(root)
    }

    pub fn of_signature(terms: &impl Terms, (code, arguments): (Code, &[Id])) -> Graph {
        let mut picture = Self::default();
        let arguments: Vec<_> = arguments.iter().map(|&argument| picture.draw(terms, argument)).collect();
        let root = picture.builder.add(code.head(), arguments);
        picture.finish(root)
    }

    fn finish(self, root: NodeId) -> Graph {
        self.builder.finish(root)
    }
}

fn add(builder: &mut GraphBuilder, shown: Shown) -> NodeId {
    match shown {
        Shown::Leaf(code) => builder.add(code.head(), []),
        Shown::Node(node) => node,
    }
}
