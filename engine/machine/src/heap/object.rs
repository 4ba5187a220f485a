//! Objects: a header word, then at least one more word.

use std::ptr;

use lrr_core::{Float, Head, IBig, Literal, SymbolId, VarId};

use super::{Value, WORD};

/// From the low end: an id of 32 bits, the kind, three marks, and the number of words that follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Header(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A symbol, which is the id, and its arguments.
    Node,
    /// A length and that many bytes: a variable, or a literal too large for a word.
    Bytes,
    /// The procedure with this id, and the values that it captured.
    Thunk,
    /// An evaluated thunk, and its result.
    Indirection,
    /// An object that was copied, and what it became.
    Forwarded,
}

const KIND_SHIFT: u32 = 32;
const NORMAL: u64 = 1 << 35;
const ENTERED: u64 = 1 << 36;
const FLAT: u64 = 1 << 37;
const SIZE_SHIFT: u32 = 38;

// These ids are beyond those of symbols, so a switch on the id needs no look at the kind.
const INTEGER: u32 = u32::MAX;
const FLOAT: u32 = u32::MAX - 1;
const TEXT: u32 = u32::MAX - 2;
const VARIABLE: u32 = u32::MAX - 3;
const RECORD: u32 = u32::MAX - 4;

impl Header {
    #[cfg(native_code)]
    pub const NORMAL_BIT: u64 = NORMAL;
    pub const MAX_SIZE: usize = (1 << (64 - SIZE_SHIFT)) - 1;
    pub const INDIRECTION: Self = Self::new(Kind::Indirection, Self::INDIRECTION_ID, 1);
    /// No procedure has this id.
    pub const INDIRECTION_ID: u32 = 0;
    /// A thunk under evaluation. It has let go of its captures, so that it does not keep them alive.
    pub const BUSY: Self = Self::new(Kind::Thunk, Self::BUSY_ID, 0);
    /// The procedure that runs when a thunk needs its own value.
    pub const BUSY_ID: u32 = 1;
    pub(super) const FORWARDED: Self = Self::new(Kind::Forwarded, 0, 1);

    const fn new(kind: Kind, id: u32, size: usize) -> Self {
        Self(id as u64 | (kind as u64) << KIND_SHIFT | (size as u64) << SIZE_SHIFT)
    }

    pub fn node(symbol: SymbolId, arity: usize) -> Self {
        Self::new(Kind::Node, symbol.index() as u32, arity)
    }

    /// See [`flat`](super::flat). Its arguments are normal forms, and nothing that walks terms sees one that is not.
    pub fn flat(function: SymbolId, fields: usize) -> Self {
        Self(Self::node(function, fields).0 | FLAT | NORMAL)
    }

    /// Values that are no term.
    #[inline]
    pub fn record(fields: usize) -> Self {
        Self::new(Kind::Node, RECORD, fields)
    }

    pub fn thunk(procedure: u32, captures: usize) -> Self {
        Self::new(Kind::Thunk, procedure, captures)
    }

    pub fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn id(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self.0 >> KIND_SHIFT & 7 {
            0 => Kind::Node,
            1 => Kind::Bytes,
            2 => Kind::Thunk,
            3 => Kind::Indirection,
            _ => Kind::Forwarded,
        }
    }

    #[inline]
    pub fn size(self) -> usize {
        (self.0 >> SIZE_SHIFT) as usize
    }

    /// The room that the object takes. There is always a word for a result or a forwarding address.
    #[inline]
    pub fn words(self) -> usize {
        1 + self.size().max(1)
    }

    /// The tag of a pointer to such an object.
    #[inline]
    pub fn tag(self) -> u64 {
        if self.kind() == Kind::Thunk { Value::THUNK_TAG } else { Value::NODE_TAG }
    }

    #[inline]
    pub fn is_flat(self) -> bool {
        self.0 & FLAT != 0
    }

    /// Whether the term below is known to be a normal form.
    #[inline]
    pub fn is_normal(self) -> bool {
        self.0 & NORMAL != 0
    }

    pub fn marked_normal(self) -> Self {
        Self(self.0 & !ENTERED | NORMAL)
    }

    /// Whether the term below is being normalized.
    pub fn is_entered(self) -> bool {
        self.0 & ENTERED != 0
    }

    pub fn marked_entered(self) -> Self {
        Self(self.0 | ENTERED)
    }
}

/// The header and the words of the object for a head that is not [immediate](Value::immediate).
pub(super) fn encode(head: &Head) -> (Header, Vec<Value>) {
    let pack = |id, bytes: &[u8]| {
        let chunks = bytes.chunks(WORD).map(|chunk| {
            let mut word = [0; WORD];
            word[..chunk.len()].copy_from_slice(chunk);
            Value(u64::from_ne_bytes(word))
        });
        let words: Vec<_> = std::iter::once(Value(bytes.len() as u64)).chain(chunks).collect();
        (Header::new(Kind::Bytes, id, words.len()).marked_normal(), words)
    };
    match head {
        Head::Var(variable) => pack(VARIABLE, &variable.0.to_le_bytes()),
        Head::Literal(Literal::Int(value)) => pack(INTEGER, &IBig::from(*value).to_le_bytes()),
        Head::Literal(Literal::BigInt(value)) => pack(INTEGER, &value.to_le_bytes()),
        Head::Literal(Literal::Float(value)) => pack(FLOAT, &value.value().to_le_bytes()),
        Head::Literal(Literal::Text(value)) => pack(TEXT, value.as_bytes()),
        _ => unreachable!("{head:?} is immediate"),
    }
}

/// These methods need a pointer to a live object: see the invariant of the [heap](super).
impl Value {
    #[inline]
    pub fn header(self) -> Header {
        debug_assert!(self.is_pointer());
        Header(read(self.address()).0)
    }

    #[inline]
    pub fn set_header(self, header: Header) {
        debug_assert!(self.is_pointer());
        write(self.address(), Value(header.0));
    }

    #[inline]
    pub fn field(self, index: usize) -> Value {
        debug_assert!(index + 1 < self.header().words());
        read(self.address() + WORD * (1 + index))
    }

    #[inline]
    pub(super) fn set_indirection(self, result: Value) {
        self.set_header(Header::INDIRECTION);
        write(self.address() + WORD, result);
    }

    /// Whether an evaluated value needs no look below it to be a normal form.
    #[inline]
    pub fn is_known_normal(self) -> bool {
        !self.is_node() || self.header().is_normal()
    }

    /// The result of an evaluated thunk, and any other value itself.
    #[inline]
    pub fn resolved(self) -> Value {
        if self.is_thunk() && self.header().id() == Header::INDIRECTION_ID { self.field(0) } else { self }
    }

    /// The fields of an evaluated value that hold values, each [resolved](Self::resolved).
    #[inline]
    pub fn fields(self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        let is_application = self.is_node() && self.header().kind() == Kind::Node;
        (0..if is_application { self.header().size() } else { 0 }).map(move |index| self.field(index).resolved())
    }

    /// The head of an evaluated value.
    #[inline]
    pub fn head(self) -> Head {
        debug_assert!(!self.is_thunk());
        if !self.is_pointer() {
            self.immediate_head()
        } else if self.header().kind() == Kind::Node {
            Head::Symbol(SymbolId::from_index(self.header().id() as usize))
        } else {
            self.decode()
        }
    }

    fn decode(self) -> Head {
        let start = ptr::with_exposed_provenance::<u8>(self.address() + 2 * WORD);
        // SAFETY: `encode` wrote the length and that many bytes, and nothing writes while the slice lives.
        let bytes = unsafe { std::slice::from_raw_parts(start, self.field(0).0 as usize) };
        let decoded = match self.header().id() {
            INTEGER => Some(Head::Literal(Literal::integer(IBig::from_le_bytes(bytes)))),
            TEXT => str::from_utf8(bytes).ok().map(|text| Head::Literal(Literal::text(text))),
            FLOAT => (bytes.try_into().ok().map(f64::from_le_bytes).and_then(Float::new))
                .map(|float| Head::Literal(Literal::Float(float))),
            _ => bytes.try_into().ok().map(|bytes| Head::Var(VarId(u32::from_le_bytes(bytes)))),
        };
        decoded.expect("`encode` wrote it")
    }
}

/// Fills `header.words()` free words at `address`.
#[inline]
pub(super) fn initialize(address: usize, header: Header, fields: impl IntoIterator<Item = Value>) -> Value {
    write(address, Value(header.0));
    for (index, field) in fields.into_iter().enumerate() {
        debug_assert!(index < header.size());
        write(address + WORD * (1 + index), field);
    }
    Value(address as u64 | header.tag())
}

#[inline]
pub(super) fn read(address: usize) -> Value {
    // SAFETY: callers pass an aligned address within a live object or the stack; no reference points there.
    unsafe { ptr::with_exposed_provenance::<Value>(address).read() }
}

#[inline]
pub(super) fn write(address: usize, value: Value) {
    // SAFETY: callers pass an aligned address within memory that the heap or an arena owns; no reference points there.
    unsafe { ptr::with_exposed_provenance_mut::<Value>(address).write(value) }
}
