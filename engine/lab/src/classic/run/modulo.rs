//! Sets and functions with axioms, on normal arguments: their canonical form, and the shared matcher.

use std::cell::RefCell;

use lrr_core::axioms::{Entry, Focus, Search, Store, combine};
use lrr_core::builtin::canonical_elements;
use lrr_core::{Head, Limit, Limits, Meter, Signature, SymbolId, TermView, compare};
use rustc_hash::FxHashMap;

use super::conditions::Refusal;
use super::{Attempt, Replacement, Run};
use crate::classic::rules::Rule;
use crate::classic::terms::{Code, Id, Terms, View};

impl<'a, S: Terms> Run<'a, '_, S> {
    /// `None` if the term is canonical.
    #[inline(never)]
    pub(super) fn canonical_form(&mut self, id: Id) -> Result<Option<Replacement>, Limit> {
        self.until_check -= self.terms.arguments(id).len() as isize;
        let (view, signature, meter) = self.view();
        let (code, mut arguments) = (view.terms.code(id), view.arguments_of(id).collect::<Vec<_>>());
        let function = code.symbol().expect("only a function has axioms");
        if function == SymbolId::SET {
            let elements = canonical_elements(&view, signature, &arguments, meter)?;
            return Ok((elements != arguments).then_some(Replacement::Application(code, elements)));
        }
        let (theory, unit) = (signature[function].theory, signature[function].unit.map(Code::of_symbol));
        let dissolves = |&argument: &Id| [Some(code), unit].contains(&Some(view.terms.code(argument)));
        let mut is_canonical = !(theory.is_associative() && arguments.iter().any(dissolves));
        for pair in arguments.windows(2).filter(|_| theory.is_commutative()) {
            is_canonical = is_canonical && compare(&view, signature, (pair[0], pair[1]), meter)?.is_le();
        }
        if is_canonical {
            return Ok(None);
        }
        if !theory.is_associative() {
            arguments.reverse();
            return Ok(Some(Replacement::Application(code, arguments)));
        }
        let (mut draft, arguments) =
            (Draft::new(view, signature), Vec::from_iter(arguments.into_iter().map(Node::Stored)));
        let result = combine(&mut draft, function, &arguments, meter)?;
        let made = draft.made;
        Ok(Some(match result {
            Node::Made(number) if !made[number].arguments.is_empty() => {
                Replacement::Application(code, self.store_all(&made[number].arguments, &made)?)
            }
            leaf => Replacement::Term(self.store(leaf, &made)?),
        }))
    }

    /// Goes on with the search until the conditions of a match hold, or need a trial.
    pub(super) fn match_modulo(
        &mut self,
        redex: Id,
        rule: &'a Rule,
        mut search: Search,
        refused: &[Refusal],
    ) -> Result<Option<Attempt<'a>>, Limit> {
        let pattern = rule.modulo.as_ref().expect("the rule is matched modulo axioms");
        loop {
            self.tick()?;
            let (view, signature, meter) = self.view();
            let mut draft = Draft::new(view, signature);
            let found = search.next(pattern, &mut draft, (&[Node::Stored(redex)], &Focus::Everywhere), meter)?;
            let (Some(found), made) = (found, draft.made) else { return Ok(None) };
            for (&slot, binding) in rule.variables.iter().zip(found.bindings) {
                let binding = binding.expect("the left side holds every variable");
                self.slots[slot as usize] = self.store(binding.term, &made)?;
            }
            for (side, rest) in found.extension.into_iter().enumerate() {
                self.extension[side] = rest.map(|rest| self.store(rest.term, &made)).transpose()?;
            }
            if let Some(attempt) = self.test_conditions(redex, rule, 0, Some(&search), refused)? {
                return Ok(Some(attempt));
            }
        }
    }

    /// Made terms nest no deeper than the functions with axioms in a pattern.
    fn store(&mut self, node: Node, made: &[Made]) -> Result<Id, Limit> {
        match node {
            Node::Stored(id) => self.duplicate(id),
            Node::Made(number) => {
                let code = Code::of_symbol(made[number].function);
                let arguments = self.store_all(&made[number].arguments, made)?;
                Ok(self.terms.build(code, arguments.into_iter(), !self.rules.function(code).is_active))
            }
        }
    }

    fn store_all(&mut self, nodes: &[Node], made: &[Made]) -> Result<Vec<Id>, Limit> {
        self.until_check -= nodes.len() as isize;
        nodes.iter().map(|&node| self.store(node, made)).collect()
    }
}

/// The engine's terms, and beside them what the matcher makes. Only what a match binds is then stored, so a search
/// leaves nothing to recycle, and history cannot put a reduct in the place of a part.
struct Draft<'a, S> {
    view: View<'a, S>,
    signature: &'a Signature,
    made: Vec<Made>,
    entries: RefCell<FxHashMap<Id, Vec<Entry<Node>>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Stored(Id),
    Made(usize),
}

struct Made {
    function: SymbolId,
    entries: Vec<Entry<Node>>,
    arguments: Vec<Node>,
}

impl<'a, S: Terms> Draft<'a, S> {
    fn new(view: View<'a, S>, signature: &'a Signature) -> Self {
        Self { view, signature, made: Vec::new(), entries: RefCell::default() }
    }

    fn with_entries<T>(&self, flat: Node, look: impl FnOnce(&[Entry<Node>]) -> T) -> T {
        match flat {
            Node::Made(number) => look(&self.made[number].entries),
            Node::Stored(id) => look(self.entries.borrow_mut().entry(id).or_insert_with(|| self.count_arguments(id))),
        }
    }

    /// These comparisons were made within the limits when the term was put in order, so they need none.
    fn count_arguments(&self, flat: Id) -> Vec<Entry<Node>> {
        let function = self.view.terms.code(flat).symbol().expect("a flat term is an application");
        let (arguments, mut meter): (Vec<_>, Meter) =
            (self.view.arguments_of(flat).collect(), Limits::default().start());
        let are_one = |&a: &Id, &b: &Id| {
            self.signature[function].theory.is_commutative()
                && compare(&self.view, self.signature, (a, b), &mut meter).is_ok_and(|order| order.is_eq())
        };
        arguments.chunk_by(are_one).map(|equal| (Node::Stored(equal[0]), equal.len() as u64)).collect()
    }
}

impl<S: Terms> TermView for Draft<'_, S> {
    type Node = Node;

    fn head_of(&self, node: Node) -> Head {
        match node {
            Node::Stored(id) => self.view.head_of(id),
            Node::Made(number) => Head::Symbol(self.made[number].function),
        }
    }

    fn arguments_of(&self, node: Node) -> impl ExactSizeIterator<Item = Node> {
        let (stored, made) = match node {
            Node::Stored(id) => (self.view.terms.arguments(id), &[][..]),
            Node::Made(number) => (&[][..], &self.made[number].arguments[..]),
        };
        (0..stored.len() + made.len())
            .map(|index| stored.get(index).map_or_else(|| made[index], |&id| Node::Stored(self.view.terms.find(id))))
    }
}

impl<S: Terms> Store for Draft<'_, S> {
    fn signature(&self) -> &Signature {
        self.signature
    }

    fn entry_count(&self, flat: Node) -> usize {
        self.with_entries(flat, <[_]>::len)
    }

    fn entry(&self, flat: Node, index: usize) -> Entry<Node> {
        self.with_entries(flat, |entries| entries[index])
    }

    fn constant(&mut self, function: SymbolId) -> Node {
        self.made.push(Made { function, entries: Vec::new(), arguments: Vec::new() });
        Node::Made(self.made.len() - 1)
    }

    fn assemble(&mut self, function: SymbolId, entries: &[Entry<Node>]) -> Result<Node, Limit> {
        let arguments = entries.iter().flat_map(|&(argument, times)| std::iter::repeat_n(argument, times as usize));
        self.made.push(Made { function, entries: entries.to_vec(), arguments: arguments.collect() });
        Ok(Node::Made(self.made.len() - 1))
    }

    fn abandon_attempt(&mut self) {
        self.made.clear();
    }
}
