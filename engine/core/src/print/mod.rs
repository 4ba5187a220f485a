//! Terms as text: `f(a,b)`, without spaces, readable again as input.

mod window;

use std::io::{self, Write};
use std::sync::Arc;

use dashu_int::ops::BitTest;

use window::Window;

use crate::{Graph, Head, Literal, NodeId, Signature, Subterm, SymbolId, TermView};

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    signature: &'a Signature,
    variables: &'a [Arc<str>],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    /// Ends in `…` when truncated.
    pub text: String,
    pub truncated: bool,
}

/// Finding the leading digits of a longer integer takes as long as writing it all.
const CHEAP_INTEGER_BITS: usize = 1 << 18;

impl<'a> Printer<'a> {
    /// `variables` holds the spellings by number. One that it lacks is written `_N`.
    pub fn new(signature: &'a Signature, variables: &'a [Arc<str>]) -> Self {
        Self { signature, variables }
    }

    /// The whole of a tree.
    pub fn term(&self, term: Subterm<'_>) -> String {
        self.shortened(&term, 0, usize::MAX).text
    }

    /// At most `max_bytes` of the text and an ellipsis, in time proportional to that.
    pub fn shortened<V: TermView>(&self, view: &V, root: V::Node, max_bytes: usize) -> Printed {
        let mut buffer = Vec::new();
        let whole = self.print(view, root, &mut buffer, max_bytes, |_, buffer| {
            if buffer.len() > max_bytes { Next::Stop } else { Next::Print }
        });
        let mut text = String::from_utf8(buffer).expect("only whole strings are written");
        let truncated = !whole || text.len() > max_bytes;
        if truncated {
            text.truncate(text.floor_char_boundary(max_bytes));
            text.push('…');
        }
        Printed { text, truncated }
    }

    /// Streams the whole text in large chunks. A shared term can be vast: look at its size first.
    pub fn write(&self, graph: &Graph, root: NodeId, out: &mut dyn Write) -> io::Result<()> {
        let (mut buffer, mut written) = (Vec::new(), Ok(()));
        let mut window = Window::new(graph, |head| self.length_of(head));
        self.print(graph, root, &mut buffer, usize::MAX, |node, buffer| {
            if window.is_full(buffer) {
                written = window.flush(buffer, out);
                if written.is_err() {
                    return Next::Stop;
                }
            }
            if window.repeats(node, buffer) { Next::Skip } else { Next::Print }
        });
        written.and_then(|()| window.flush(&mut buffer, out))
    }

    /// The bytes of a head, unless finding them is as hard as printing it.
    fn length_of(&self, head: &Head) -> Option<usize> {
        match head {
            Head::Symbol(SymbolId::SET) | Head::Literal(Literal::BigInt(_)) => None,
            Head::Symbol(symbol) => Some(self.signature[*symbol].spelling.len()),
            _ => {
                let mut text = Vec::new();
                self.print_head(head, &mut text);
                Some(text.len())
            }
        }
    }

    /// Returns whether it reached the end.
    fn print<V: TermView>(
        &self,
        view: &V,
        root: V::Node,
        buffer: &mut Vec<u8>,
        max_bytes: usize,
        mut before_node: impl FnMut(V::Node, &mut Vec<u8>) -> Next,
    ) -> bool {
        let mut pending = Vec::new();
        let mut node = root;
        loop {
            match before_node(node, buffer) {
                Next::Stop => return false,
                Next::Skip => {}
                Next::Print => {
                    let is_set = match view.head_of(node) {
                        Head::Symbol(SymbolId::SET) => true,
                        Head::Symbol(symbol) => {
                            append(buffer, self.signature[symbol].spelling.as_bytes());
                            false
                        }
                        Head::Literal(Literal::BigInt(integer))
                            if integer.bit_len() > CHEAP_INTEGER_BITS.max(max_bytes.saturating_mul(4)) =>
                        {
                            return false;
                        }
                        head => {
                            self.print_head(&head, buffer);
                            false
                        }
                    };
                    let mut arguments = view.arguments_of(node);
                    if let Some(first) = arguments.next() {
                        let (open, close) = if is_set { (b'{', b'}') } else { (b'(', b')') };
                        buffer.push(open);
                        match pending.last_mut() {
                            Some(Pending::Close(bracket, count)) if *bracket == close => *count += 1,
                            _ => pending.push(Pending::Close(close, 1)),
                        }
                        let start = pending.len();
                        arguments.for_each(|argument| pending.push(Pending::Argument(argument)));
                        pending[start..].reverse();
                        node = first;
                        continue;
                    }
                    if is_set {
                        buffer.extend_from_slice(b"{}");
                    }
                }
            }
            node = loop {
                match pending.pop() {
                    None => return true,
                    Some(Pending::Close(bracket, 1)) => buffer.push(bracket),
                    Some(Pending::Close(bracket, count)) => buffer.resize(buffer.len() + count, bracket),
                    Some(Pending::Argument(next)) => break next,
                }
            };
            buffer.push(b',');
        }
    }

    #[inline]
    fn print_head(&self, head: &Head, buffer: &mut Vec<u8>) {
        match head {
            Head::Symbol(symbol) => buffer.extend_from_slice(self.signature[*symbol].spelling.as_bytes()),
            Head::Var(variable) => match self.variables.get(variable.index()) {
                Some(spelling) => buffer.extend_from_slice(spelling.as_bytes()),
                None => buffer.extend_from_slice(format!("_{}", variable.0).as_bytes()),
            },
            Head::Literal(literal) => write!(buffer, "{literal}").expect("a vector takes every write"),
        }
    }
}

/// Most names are too short to be worth a call of `memcpy`.
#[inline]
fn append(buffer: &mut Vec<u8>, text: &[u8]) {
    match *text {
        [a] => buffer.push(a),
        [a, b] => buffer.extend_from_slice(&[a, b]),
        _ => buffer.extend_from_slice(text),
    }
}

enum Next {
    Print,
    /// The node's text has been written.
    Skip,
    Stop,
}

enum Pending<N> {
    Argument(N),
    /// A run of closing brackets, so that a long list needs no stack.
    Close(u8, usize),
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{GraphBuilder, Term, VarId};

    #[test]
    fn prints_applications_sets_and_variables() {
        let (x, empty) = (Term::leaf(Head::Var(VarId(0))), Term::apply(SymbolId::SET, []));
        let inner = Term::apply(SymbolId::CONS, [x.root(), x.root()]);
        let set = Term::apply(SymbolId::SET, [empty.root(), inner.root()]);
        let term = Term::apply(SymbolId::CONS, [inner.root(), set.root()]);
        assert_eq!(Printer::new(&Signature::default(), &["x".into()]).term(term.root()), ":(:(x,x),{{},:(x,x)})");
    }

    #[test]
    fn shared_subterms_are_written_as_they_would_be_printed() {
        let mut builder = GraphBuilder::default();
        let leaves = [Literal::Char('é'), Literal::Int(-17), Literal::integer(crate::IBig::from(7).pow(30))];
        let mut nodes = leaves.map(|leaf| builder.add(Head::Literal(leaf), [])).to_vec();
        nodes.push(builder.add(Head::Symbol(SymbolId::SET), [nodes[0]]));
        let mut wide = builder.add(Head::Symbol(SymbolId::CONS), [nodes[0], nodes[1]]);
        for level in 0..19 {
            let other = if level < 17 { nodes[1] } else { nodes[level - 15] };
            wide = builder.add(Head::Symbol(SymbolId::CONS), [wide, other, wide]);
        }
        let (graph, signature, mut text) = (builder.finish(wide), Signature::default(), Vec::new());
        let printer = Printer::new(&signature, &[]);
        printer.write(&graph, wide, &mut text).unwrap();
        assert!(text.len() > 8 << 20 && text == printer.shortened(&graph, wide, usize::MAX).text.as_bytes());
    }

    #[test]
    fn an_exponential_term_is_cut_between_characters() {
        let mut builder = GraphBuilder::default();
        let leaf = builder.add(Head::Literal(Literal::Char('é')), []);
        let wide = (0..60).fold(leaf, |below, _| builder.add(Head::Symbol(SymbolId::CONS), [below, below]));
        let printed = Printer::new(&Signature::default(), &[]).shortened(&builder.finish(wide), wide, 122);
        assert_eq!(printed, Printed { text: ":(".repeat(60) + "'…", truncated: true });
    }
}
