//! Every signature that Smaran has made, in the order of their making, and the hash table that finds them.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::classic::terms::{Code, Id};

/// Where a signature's words start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signature(pub u32);

#[derive(Default)]
pub struct Signatures {
    words: Vec<Id>,
    /// The table, in parts by the youngest argument. Most signatures refer to a recent class, and their part is still
    /// in the cache. An entry holds its hash, so that growing a part does not read its signatures.
    table: Vec<HashTable<(u32, Signature)>>,
    table_bytes: usize,
}

/// The class that it was put in, which may since have been merged.
const CLASS: usize = 0;
/// The signature that it was reduced to; in a boxed literal, the place of its value.
const NEXT: usize = 1;
const CODE: usize = 2;
const ARITY: usize = 3;
const ARGUMENTS: usize = 4;

const NO_NEXT: u32 = u32::MAX;
/// In the word of the arity: merges have made it equal to another signature, which has its place in the table.
const DUPLICATE: u32 = 1 << 31;

const CLASSES_IN_A_PART: usize = 2048;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

impl Signatures {
    /// Adds the signature to `class`. If it is known already, nothing changes, and that one is the error.
    #[inline]
    pub fn add(
        &mut self,
        class: Id,
        code: Code,
        arguments: impl ExactSizeIterator<Item = Id>,
    ) -> Result<Signature, Signature> {
        let signature = Signature(self.words.len() as u32);
        self.words.extend([class, Id(NO_NEXT), Id(code.0), Id(arguments.len() as u32)]);
        self.words.extend(arguments);
        let known = self.enter(signature);
        if known.is_some() {
            self.words.truncate(signature.0 as usize);
        }
        known.map_or(Ok(signature), Err)
    }

    /// Adds a leaf that is found by other means than the table.
    pub fn add_leaf(&mut self, class: Id, code: Code, place: u32) -> Signature {
        self.words.extend([class, Id(place), Id(code.0), Id(0)]);
        Signature((self.words.len() - ARGUMENTS) as u32)
    }

    /// Gives the signature the present numbers of its arguments. Returns another that it then equals.
    pub fn update(&mut self, signature: Signature, find: impl Fn(Id) -> Id) -> Option<Signature> {
        let old = key(&self.words, signature);
        if let Ok(entry) = self.table[part(old)].find_entry(widen(hash(old)), |entry| entry.1 == signature) {
            entry.remove();
        }
        let (start, arity) = (signature.0 as usize + ARGUMENTS, self.arguments(signature).len());
        self.words[start..start + arity].iter_mut().for_each(|argument| *argument = find(*argument));
        let known = self.enter(signature)?;
        self.words[signature.0 as usize + ARITY].0 |= DUPLICATE;
        self.lead(signature, known);
        Some(known)
    }

    #[inline]
    fn enter(&mut self, signature: Signature) -> Option<Signature> {
        let wanted = key(&self.words, signature);
        let (hash, part) = (hash(wanted), part(wanted));
        if part >= self.table.len() {
            self.table.resize_with(part + 1, HashTable::new);
        }
        let table = &mut self.table[part];
        if table.len() == table.capacity() {
            self.table_bytes -= table.allocation_size();
            table.reserve(1, |entry| widen(entry.0));
            self.table_bytes += table.allocation_size();
        }
        let is_wanted = |entry: &(u32, Signature)| entry.0 == hash && key(&self.words, entry.1) == wanted;
        match table.entry(widen(hash), is_wanted, |entry| widen(entry.0)) {
            Entry::Occupied(known) => Some(known.get().1),
            Entry::Vacant(place) => {
                place.insert((hash, signature));
                None
            }
        }
    }

    /// Records what it was reduced to, unless that is known.
    #[inline]
    pub fn lead(&mut self, signature: Signature, next: Signature) {
        let word = &mut self.words[signature.0 as usize + NEXT].0;
        if *word == NO_NEXT {
            *word = next.0;
        }
    }

    pub fn next(&self, signature: Signature) -> Option<Signature> {
        Some(self.place(signature)).filter(|&next| next != NO_NEXT).map(Signature)
    }

    pub fn place(&self, leaf: Signature) -> u32 {
        self.words[leaf.0 as usize + NEXT].0
    }

    #[inline]
    pub fn class(&self, signature: Signature) -> Id {
        self.words[signature.0 as usize + CLASS]
    }

    pub fn code(&self, signature: Signature) -> Code {
        Code(self.words[signature.0 as usize + CODE].0)
    }

    #[inline]
    pub fn arguments(&self, signature: Signature) -> &[Id] {
        &key(&self.words, signature)[ARGUMENTS - CODE..]
    }

    pub fn is_duplicate(&self, signature: Signature) -> bool {
        self.words[signature.0 as usize + ARITY].0 & DUPLICATE != 0
    }

    pub fn first(&self) -> Option<Signature> {
        (!self.words.is_empty()).then_some(Signature(0))
    }

    pub fn after(&self, signature: Signature) -> Option<Signature> {
        let next = signature.0 as usize + ARGUMENTS + self.arguments(signature).len();
        (next < self.words.len()).then_some(Signature(next as u32))
    }

    pub fn all(&self) -> impl Iterator<Item = Signature> {
        std::iter::successors(self.first(), |&signature| self.after(signature))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.table_bytes
    }
}

#[inline]
fn key(words: &[Id], signature: Signature) -> &[Id] {
    let start = signature.0 as usize;
    &words[start + CODE..start + ARGUMENTS + (words[start + ARITY].0 & !DUPLICATE) as usize]
}

#[inline]
fn hash(key: &[Id]) -> u32 {
    let mixed = key.iter().fold(0u64, |hash, word| (hash.rotate_left(23) ^ u64::from(word.0)).wrapping_mul(MULTIPLIER));
    (mixed >> 32) as u32
}

#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Leaves have the first.
#[inline]
fn part(key: &[Id]) -> usize {
    key[ARGUMENTS - CODE..].iter().map(|argument| 1 + argument.0 as usize / CLASSES_IN_A_PART).max().unwrap_or(0)
}
