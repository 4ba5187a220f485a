//! The term graph of TGR, and of Tree. Nodes have one size, count their references, and go back to a free list as
//! soon as a step erases them. A leaf that fits in a word has no node: its id is its code.

use lrr_core::Head;

use super::slab::Slab;
use super::{Code, Id, LEAST_UNPACKED, Mark, Terms, bytes_of};

#[derive(Default)]
pub struct Dag {
    nodes: Vec<Node>,
    /// The first free node's number plus one. Each names the next in its first argument.
    free: u32,
    boxed: Slab<Head>,
    wide: Slab<Box<[Id]>>,
    outside_bytes: usize,
    /// Nodes that have lost their last reference, but not yet given up their own.
    dying: Vec<Id>,
    tracks: bool,
    versions: Vec<u32>,
    births: Vec<Mark>,
}

#[derive(Clone, Copy)]
struct Node {
    code: Code,
    /// The arity, two flags, and above them the references.
    state: u32,
    arguments: [Id; LEAST_UNPACKED],
}

const ARITY: u32 = 7;
/// The arity of a node whose first argument is a place in `wide`.
const WIDE: u32 = ARITY;
const NORMAL: u32 = 8;
const REFUSED: u32 = 16;
const REFERENCE: u32 = 32;
/// A count that has come this far stays.
const SATURATED: u32 = !(REFERENCE - 1);

#[inline]
fn is_node(id: Id) -> bool {
    id.0 & 3 == 0
}

#[inline]
fn index(id: Id) -> usize {
    (id.0 >> 2) as usize
}

impl Dag {
    #[inline]
    fn allocate(&mut self) -> Id {
        let Some(number) = self.free.checked_sub(1) else {
            self.nodes.push(Node { code: Code::FREE, state: 0, arguments: Default::default() });
            if self.tracks {
                self.versions.push(0);
            }
            return Id((self.nodes.len() as u32 - 1) << 2);
        };
        self.free = self.nodes[number as usize].arguments[0].0;
        Id(number << 2)
    }

    /// Takes a reference to what the term has become, and tells whether that is normal.
    #[inline]
    fn share(&mut self, mut id: Id) -> (Id, bool) {
        while is_node(id) {
            let node = &mut self.nodes[index(id)];
            if node.code != Code::FORWARD {
                node.state = node.state.checked_add(REFERENCE).unwrap_or(node.state);
                return (id, node.state & NORMAL != 0);
            }
            id = node.arguments[0];
        }
        (id, true)
    }

    /// Gives a node its content, and leaves its references as they are.
    #[inline(always)]
    fn fill(&mut self, id: Id, code: Code, arguments: impl ExactSizeIterator<Item = Id>, inert: bool) {
        let (mut arity, mut normal) = (arguments.len() as u32, inert);
        if arguments.len() > LEAST_UNPACKED {
            normal &= self.fill_wide(id, arguments.collect());
            arity = WIDE;
        } else {
            for (place, argument) in (0..LEAST_UNPACKED).zip(arguments) {
                let (argument, is_normal) = self.share(argument);
                self.nodes[index(id)].arguments[place] = argument;
                normal &= is_normal;
            }
        }
        let node = &mut self.nodes[index(id)];
        (node.code, node.state) = (code, node.state & SATURATED | arity | if normal { NORMAL } else { 0 });
        self.note_change(id);
    }

    #[cold]
    fn fill_wide(&mut self, id: Id, mut arguments: Box<[Id]>) -> bool {
        let mut all_normal = true;
        for argument in &mut arguments {
            let is_normal;
            (*argument, is_normal) = self.share(*argument);
            all_normal &= is_normal;
        }
        self.outside_bytes += size_of_val(&*arguments) + size_of::<Box<[Id]>>();
        self.nodes[index(id)].arguments[0] = Id(self.wide.insert(arguments));
        all_normal
    }

    #[inline]
    fn note_change(&mut self, id: Id) {
        if self.tracks {
            self.next_version(id);
        }
    }

    #[inline(never)]
    fn next_version(&mut self, id: Id) {
        self.versions[index(id)] = self.versions[index(id)].wrapping_add(1);
        self.births.extend(self.mark(id).filter(|mark| mark.id == id));
    }

    #[inline]
    fn drop_reference(&mut self, id: Id) {
        if is_node(id) {
            self.loosen(id);
            if self.nodes[index(id)].state < REFERENCE {
                self.dying.push(id);
            }
        }
    }

    /// Gives up what a node's content holds.
    #[inline(always)]
    fn drop_content(&mut self, old: &Node) {
        match old.arguments.get(..(old.state & ARITY) as usize) {
            Some(arguments) if old.code != Code::BOXED => {
                for &id in arguments {
                    self.drop_reference(id);
                }
            }
            _ => self.drop_outside(old.code, old.arguments[0].0),
        }
    }

    #[cold]
    fn drop_outside(&mut self, code: Code, place: u32) {
        if code == Code::BOXED {
            self.outside_bytes -= bytes_of(&self.boxed.remove(place));
        } else {
            let arguments = self.wide.remove(place);
            self.outside_bytes -= size_of_val(&*arguments) + size_of::<Box<[Id]>>();
            arguments.iter().for_each(|&id| self.drop_reference(id));
        }
    }

    #[inline]
    fn recycle_dying(&mut self) {
        while let Some(id) = self.dying.pop() {
            let old = self.nodes[index(id)];
            self.recycle(id);
            self.drop_content(&old);
        }
    }

    #[inline]
    fn recycle(&mut self, id: Id) {
        let node = &mut self.nodes[index(id)];
        (node.code, node.state, node.arguments[0]) = (Code::FREE, 0, Id(self.free));
        self.free = index(id) as u32 + 1;
        self.note_change(id);
    }
}

impl Terms for Dag {
    const REMEMBERS: bool = false;

    fn prepare(&mut self, tracks: bool) {
        *self = Self { tracks, ..Self::default() };
    }

    #[inline]
    fn find(&self, mut id: Id) -> Id {
        while is_node(id) && self.nodes[index(id)].code == Code::FORWARD {
            id = self.nodes[index(id)].arguments[0];
        }
        id
    }

    #[inline]
    fn code(&self, id: Id) -> Code {
        if is_node(id) { self.nodes[index(id)].code } else { Code(id.0) }
    }

    #[inline]
    fn arguments(&self, id: Id) -> &[Id] {
        if !is_node(id) {
            return &[];
        }
        let node = &self.nodes[index(id)];
        node.arguments.get(..(node.state & ARITY) as usize).unwrap_or_else(|| self.wide.get(node.arguments[0].0))
    }

    #[inline]
    fn unpack(&self, id: Id, slots: &mut [Id]) {
        let node = &self.nodes[index(id)];
        if node.state & ARITY == WIDE {
            let arguments = self.wide.get(node.arguments[0].0);
            slots[..arguments.len()].copy_from_slice(arguments);
        } else {
            slots[..LEAST_UNPACKED].copy_from_slice(&node.arguments);
        }
    }

    #[inline]
    fn is_normal(&self, id: Id) -> bool {
        !is_node(id) || self.nodes[index(id)].state & NORMAL != 0
    }

    /// Forwarding nodes below it would otherwise stay for good.
    #[inline]
    fn mark_normal(&mut self, id: Id) {
        self.nodes[index(id)].state |= NORMAL;
        for place in 0..(self.nodes[index(id)].state & ARITY) as usize % WIDE as usize {
            let argument = self.nodes[index(id)].arguments[place];
            if self.code(argument) == Code::FORWARD {
                self.nodes[index(id)].arguments[place] = self.share(argument).0;
                self.drop_reference(argument);
                self.recycle_dying();
            }
        }
    }

    fn is_refused(&self, id: Id) -> bool {
        self.nodes[index(id)].state & REFUSED != 0
    }

    fn mark_refused(&mut self, id: Id) {
        self.nodes[index(id)].state |= REFUSED;
    }

    #[inline]
    fn leaf(&mut self, code: Code) -> Id {
        Id(code.0)
    }

    fn boxed(&mut self, head: Head) -> Id {
        let id = self.allocate();
        self.outside_bytes += bytes_of(&head);
        let node = &mut self.nodes[index(id)];
        (node.code, node.state, node.arguments[0]) = (Code::BOXED, NORMAL, Id(self.boxed.insert(head)));
        id
    }

    fn unbox(&self, id: Id) -> &Head {
        self.boxed.get(self.nodes[index(id)].arguments[0].0)
    }

    #[inline(always)]
    fn build(&mut self, code: Code, arguments: impl ExactSizeIterator<Item = Id>, inert: bool) -> Id {
        let id = self.allocate();
        self.fill(id, code, arguments, inert);
        id
    }

    #[inline(always)]
    fn rewrite(&mut self, id: Id, code: Code, arguments: impl ExactSizeIterator<Item = Id>, inert: bool) {
        let old = self.nodes[index(id)];
        self.fill(id, code, arguments, inert);
        self.drop_content(&old);
        self.recycle_dying();
    }

    /// A target that only the redex held moves into its node, so that a loop leaves no chain of forwarding nodes.
    #[inline]
    fn redirect(&mut self, id: Id, target: Id) {
        let (old, (target, _)) = (self.nodes[index(id)], self.share(target));
        self.drop_content(&old);
        self.recycle_dying();
        let references = old.state & SATURATED;
        if is_node(target) && self.nodes[index(target)].state & SATURATED == REFERENCE {
            let moved = self.nodes[index(target)];
            self.nodes[index(id)] = Node { state: references | moved.state & (ARITY | NORMAL), ..moved };
            self.recycle(target);
        } else {
            let node = &mut self.nodes[index(id)];
            (node.code, node.state, node.arguments[0]) = (Code::FORWARD, references | 1, target);
        }
        self.note_change(id);
    }

    fn retain(&mut self, id: Id) {
        if is_node(id) {
            let state = &mut self.nodes[index(id)].state;
            *state = state.checked_add(REFERENCE).unwrap_or(*state);
        }
    }

    #[inline]
    fn loosen(&mut self, id: Id) {
        if is_node(id) && self.nodes[index(id)].state < SATURATED {
            self.nodes[index(id)].state -= REFERENCE;
        }
    }

    #[inline]
    fn discard(&mut self, id: Id) {
        let is_loose = |node: &Node| node.state < REFERENCE && node.code != Code::FREE;
        if is_node(id) && self.nodes.get(index(id)).is_some_and(is_loose) {
            self.dying.push(id);
            self.recycle_dying();
        }
    }

    fn mark(&self, id: Id) -> Option<Mark> {
        let id = self.find(id);
        (!self.is_normal(id) && self.code(id) != Code::FREE).then(|| Mark { id, version: self.versions[index(id)] })
    }

    fn holds(&self, mark: Mark) -> bool {
        self.versions[index(mark.id)] == mark.version && !self.is_normal(mark.id)
    }

    fn births(&mut self) -> &mut Vec<Mark> {
        &mut self.births
    }

    fn number(&self, id: Id) -> Option<usize> {
        is_node(id).then(|| index(id))
    }

    fn count(&self) -> usize {
        self.nodes.len()
    }

    fn bytes(&self) -> usize {
        let lists = size_of_val(&self.versions[..]) + size_of_val(&self.births[..]);
        size_of_val(&self.nodes[..]) + self.outside_bytes + lists
    }
}
