//! The circular, doubly linked list under the DS-list, with its two pointers. Links are recycled.

use crate::classic::terms::Mark;

pub struct Ring {
    /// Link 0 holds nothing, and closes the ring.
    links: Vec<Link>,
    free: Vec<u32>,
    forward: u32,
    backward: u32,
    /// The link that was last visited. New ones go before it.
    current: u32,
}

#[derive(Clone, Copy, Default)]
struct Link {
    entry: Entry,
    previous: u32,
    next: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub mark: Mark,
    /// It was there when the list was made.
    pub is_old: bool,
}

impl Ring {
    pub fn new() -> Self {
        Self { links: vec![Link::default()], free: Vec::new(), forward: 0, backward: 0, current: 0 }
    }

    pub fn len(&self) -> usize {
        self.links.len() - self.free.len() - 1
    }

    pub fn insert(&mut self, entry: Entry) {
        let link = Link { entry, previous: self.links[self.current as usize].previous, next: self.current };
        let number = self.free.pop().unwrap_or_else(|| {
            self.links.push(link);
            self.links.len() as u32 - 1
        });
        self.links[number as usize] = link;
        self.links[link.previous as usize].next = number;
        self.links[link.next as usize].previous = number;
    }

    /// Moves a pointer to the next link that `holds`, and deletes those on the way.
    pub fn advance(&mut self, is_backward: bool, holds: impl Fn(Mark) -> bool) -> Option<Mark> {
        while self.len() > 0 {
            if is_backward {
                self.backward = self.links[self.backward as usize].previous;
            } else {
                self.forward = self.links[self.forward as usize].next;
            }
            self.current = if is_backward { self.backward } else { self.forward };
            match self.links[self.current as usize].entry.mark {
                _ if self.current == 0 => {}
                mark if holds(mark) => return Some(mark),
                _ => self.delete(self.current),
            }
        }
        None
    }

    /// The backward pointer starts again from the link that was last visited.
    pub fn turn_back(&mut self) {
        self.backward = self.current;
    }

    pub fn retain(&mut self, holds: impl Fn(Mark) -> bool) {
        let mut number = self.links[0].next;
        while number != 0 {
            let link = self.links[number as usize];
            if !holds(link.entry.mark) {
                self.delete(number);
            }
            number = link.next;
        }
    }

    fn delete(&mut self, number: u32) {
        let Link { previous, next, .. } = self.links[number as usize];
        self.links[previous as usize].next = next;
        self.links[next as usize].previous = previous;
        self.free.push(number);
        for (pointer, neighbour) in
            [(&mut self.forward, previous), (&mut self.backward, next), (&mut self.current, next)]
        {
            if *pointer == number {
                *pointer = neighbour;
            }
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        let numbers = std::iter::successors(Some(0), |&number: &u32| Some(self.links[number as usize].next));
        numbers.skip(1).take(self.len()).map(|number| self.links[number as usize].entry)
    }

    pub fn bytes(&self) -> usize {
        self.links.capacity() * size_of::<Link>()
    }
}
