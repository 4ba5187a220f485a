//! The copying collector. It also drops the rewritten nodes between a term and its result.

use super::heap::{HEADER, Literals, layout};
use super::{Heap, Letter, Node};

/// In place of the letter of a node that has been copied. Its status is then the copy.
const MOVED: u32 = u32::MAX;

/// Takes the roots of one collection.
pub struct Collector<'a> {
    heap: &'a mut Heap,
    copies: Vec<u32>,
}

impl Heap {
    pub(super) fn collect(&mut self, roots: impl FnOnce(&mut Collector<'_>)) {
        let mut copies = std::mem::take(&mut self.spare);
        copies.clear();
        copies.extend_from_slice(&self.words[..self.frozen.0]);
        let mut collector = Collector { heap: self, copies };
        roots(&mut collector);
        collector.scan();
        let copies = collector.copies;
        self.spare = std::mem::replace(&mut self.words, copies);
    }
}

impl Collector<'_> {
    /// Keeps this very node, even if it has been rewritten. All such roots come before the others.
    #[inline]
    pub fn keep_node(&mut self, node: &mut Node) {
        let (words, start) = (&mut self.heap.words, node.index());
        if start < self.heap.frozen.0 {
            return;
        }
        if words[start] != MOVED {
            let copy = self.copies.len() as u32;
            match words[start..layout(&self.heap.alphabet, words, *node).1] {
                [a, b, c] => self.copies.extend_from_slice(&[a, b, c]),
                [a, b, c, d] => self.copies.extend_from_slice(&[a, b, c, d]),
                ref all => self.copies.extend_from_slice(all),
            }
            words[start..start + HEADER].copy_from_slice(&[MOVED, copy]);
        }
        *node = Node(words[start + 1]);
    }

    /// Keeps what the node stands for.
    #[inline]
    pub fn keep(&mut self, root: &mut Node) {
        let (mut node, mut last) = (*root, *root);
        while self.heap.letter(last).0 != MOVED && self.heap.is_rewritten(last) {
            last = Node(self.heap.status(last));
        }
        *root = last;
        self.keep_node(root);
        while node != last {
            let next = Node(self.heap.status(node));
            self.heap.words[node.index()..node.index() + HEADER].copy_from_slice(&[MOVED, root.0]);
            node = next;
        }
    }

    fn scan(&mut self) {
        let mut literals = Literals::default();
        for literal in &self.heap.literals.values[..self.heap.frozen.1] {
            literals.number(literal);
        }
        let mut start = self.heap.frozen.0;
        while start < self.copies.len() {
            let (arguments, end) = layout(&self.heap.alphabet, &self.copies, Node(start as u32));
            if self.copies[start] == Letter::LITERAL.0 {
                let number = &mut self.copies[start + HEADER];
                *number = literals.number(&self.heap.literals.values[*number as usize]);
            }
            if self.copies[start + 1].cast_signed() > 0 {
                self.keep_word(start + 1);
            }
            arguments.for_each(|word| self.keep_word(word));
            start = end;
        }
        self.heap.literals = literals;
    }

    #[inline]
    fn keep_word(&mut self, word: usize) {
        let mut node = Node(self.copies[word]);
        self.keep(&mut node);
        self.copies[word] = node.0;
    }
}
