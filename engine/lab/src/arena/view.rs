//! The heap as built-ins, the matcher modulo axioms and the export of a result see it.

use lrr_core::axioms::{Entry, Store, Theory, combine};
use lrr_core::builtin::{Value, canonical_elements};
use lrr_core::{Builtin, Head, Limit, Literal, Meter, Signature, SymbolId, TermView};
use smallvec::SmallVec;

use super::heap::HEADER;
use super::{Heap, Letter, Node};
use crate::export::Numbered;
use crate::literals::apply_builtin;

impl Heap {
    /// The result of a built-in whose arguments are normal forms, if it applies. It is a normal form too.
    pub fn apply(&mut self, builtin: Builtin, call: Node, meter: &mut Meter) -> Result<Option<Node>, Limit> {
        let arguments: SmallVec<[_; 2]> = self.arguments_of(call).collect();
        Ok(apply_builtin(builtin, self, &self.alphabet.signature, &arguments, meter)?.map(|value| match value {
            Value::Node(node) => node,
            Value::Literal(Literal::Bool(value)) => Node::truth(value),
            Value::Literal(literal) => self.add(&Head::Literal(literal), &[]),
            Value::Set(elements) => self.add_letter(Letter::of(SymbolId::SET), &elements),
        }))
    }

    /// The result of `=` or `!=` on normal forms, if their roots tell it. With maximal sharing they always do.
    #[inline]
    pub fn decide_equality(&self, builtin: Builtin, call: Node, is_maximally_shared: bool) -> Option<Node> {
        if !matches!(builtin, Builtin::Equal | Builtin::NotEqual) || self.has_variables {
            return None;
        }
        let (a, b) = (self.argument(call, 0), self.argument(call, 1));
        let is_decided = is_maximally_shared || a == b || self.letter(a) != self.letter(b);
        is_decided.then(|| Node::truth((a == b) == (builtin == Builtin::Equal)))
    }

    /// The canonical form of a variadic node whose arguments are normal forms, unless it is in that form.
    pub fn canonical(&mut self, node: Node, meter: &mut Meter) -> Result<Option<Node>, Limit> {
        if self.entry_count(node) > 0 {
            return Ok(None);
        }
        let (letter, arguments) = (self.letter(node), self.arguments_of(node).collect::<Vec<_>>());
        let function = self.alphabet.symbol(letter);
        let ordered = match self.signature()[function].theory {
            Theory::Free => canonical_elements(self, self.signature(), &arguments, meter)?,
            Theory::Commutative if self.compare(arguments[0], arguments[1], meter)?.is_gt() => {
                vec![arguments[1], arguments[0]]
            }
            Theory::Commutative => return Ok(None),
            _ => return combine(self, function, &arguments, meter).map(Some),
        };
        Ok((ordered != arguments).then(|| self.add_letter(letter, &ordered)))
    }

    /// Whether the two nodes have the same letter and the very same arguments.
    pub fn looks_the_same(&self, a: Node, b: Node) -> bool {
        self.letter(a) == self.letter(b) && self.arguments_of(a).eq(self.arguments_of(b))
    }

    /// The result of a match with extension, between what the match left over on either side.
    pub(super) fn extended(&mut self, function: Letter, [before, result, after]: [Node; 3]) -> Node {
        let mut arguments = Vec::new();
        for (part, is_left_over) in [(before, true), (result, false), (after, true)] {
            match part {
                Node::NONE => {}
                _ if is_left_over && self.letter(part) == function => arguments.extend(self.arguments_of(part)),
                _ => arguments.push(part),
            }
        }
        if arguments.len() == 1 { result } else { self.add_letter(function, &arguments) }
    }
}

impl TermView for Heap {
    type Node = Node;

    #[inline]
    fn head_of(&self, node: Node) -> Head {
        self.head(node)
    }

    #[inline]
    fn arguments_of(&self, node: Node) -> impl ExactSizeIterator<Item = Node> {
        Arguments { heap: self, words: self.words[self.argument_words(node)].iter() }
    }

    fn may_hold_variables(&self) -> bool {
        self.has_variables
    }
}

/// A node is at least a header long.
impl Numbered for Heap {
    fn number(&self, node: Node) -> Option<usize> {
        Some(node.index() / HEADER)
    }

    fn bound(&self) -> usize {
        self.words.len() / HEADER
    }
}

/// Unlike a mapped iterator it skips in constant time, which the search in a set relies on.
struct Arguments<'a> {
    heap: &'a Heap,
    words: std::slice::Iter<'a, u32>,
}

impl Iterator for Arguments<'_> {
    type Item = Node;

    #[inline]
    fn next(&mut self) -> Option<Node> {
        self.words.next().map(|&word| self.heap.current(Node(word)))
    }

    fn nth(&mut self, skipped: usize) -> Option<Node> {
        self.words.nth(skipped).map(|&word| self.heap.current(Node(word)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.words.size_hint()
    }
}

impl ExactSizeIterator for Arguments<'_> {}

impl Store for Heap {
    fn signature(&self) -> &Signature {
        &self.alphabet.signature
    }

    fn entry_count(&self, flat: Node) -> usize {
        self.words[flat.index() + HEADER + 1] as usize
    }

    fn entry(&self, flat: Node, index: usize) -> Entry<Node> {
        let arguments = self.argument_words(flat);
        let ends = &self.words[arguments.end..];
        let start = index.checked_sub(1).map_or(0, |before| ends[before]);
        (Node(self.words[arguments.start + start as usize]), u64::from(ends[index] - start))
    }

    fn constant(&mut self, symbol: SymbolId) -> Node {
        self.add_letter(Letter::of(symbol), &[])
    }

    fn assemble(&mut self, function: SymbolId, entries: &[Entry<Node>]) -> Result<Node, Limit> {
        let count = entries.iter().map(|entry| entry.1).sum::<u64>();
        if count + self.words.len() as u64 > Self::MOST_WORDS as u64 {
            return Err(Limit::Memory);
        }
        let flat = self.top();
        self.words.extend_from_slice(&[Letter::of(function).0, 0, count as u32, entries.len() as u32]);
        for &(argument, times) in entries {
            self.words.extend(std::iter::repeat_n(argument.0, times as usize));
        }
        self.words.extend(entries.iter().scan(0, |end, entry| {
            *end += entry.1 as u32;
            Some(*end)
        }));
        Ok(flat)
    }

    fn abandon_attempt(&mut self) {
        self.words.truncate(self.search_start);
    }
}
