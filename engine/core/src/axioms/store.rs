//! What the matcher asks of a place that keeps canonical terms.

use std::cmp::Ordering;
use std::ops::Range;

use crate::{Head, Limit, Meter, Signature, SymbolId, TermView, compare};

/// An argument of a flat term, and how often it stands there. In an AC term the entries are distinct and ascend;
/// in one that is only associative each has the multiplicity 1.
pub type Entry<N> = (N, u64);

/// The methods that take a `flat` node want an application of an associative function. Those with a default take
/// linear time; a store with balanced trees does them in logarithmic time.
pub trait Store: TermView {
    fn signature(&self) -> &Signature;

    /// Whether the head is this symbol. A store may tell without decoding a literal.
    fn has_symbol(&self, term: Self::Node, symbol: SymbolId) -> bool {
        self.head_of(term) == Head::Symbol(symbol)
    }

    fn entry_count(&self, flat: Self::Node) -> usize;

    fn entry(&self, flat: Self::Node, index: usize) -> Entry<Self::Node>;

    fn constant(&mut self, symbol: SymbolId) -> Self::Node;

    /// The flat term with these entries, which are in order and hold at least two arguments.
    fn assemble(&mut self, function: SymbolId, entries: &[Entry<Self::Node>]) -> Result<Self::Node, Limit>;

    /// The terms made since the search began are no longer wanted.
    fn abandon_attempt(&mut self) {}

    fn compare(&self, a: Self::Node, b: Self::Node, meter: &mut Meter) -> Result<Ordering, Limit>
    where
        Self: Sized,
    {
        compare(self, self.signature(), (a, b), meter)
    }

    /// The index of the first entry that is not `below`.
    fn partition_point(
        &self,
        flat: Self::Node,
        mut below: impl FnMut(Self::Node) -> Result<bool, Limit>,
    ) -> Result<usize, Limit> {
        bisect(self.entry_count(flat), |index| below(self.entry(flat, index).0))
    }

    /// The index of the first entry from `start` on whose multiplicity is at least `times`.
    fn next_repeated(&self, flat: Self::Node, start: usize, times: u64) -> Option<usize> {
        (start..self.entry_count(flat)).find(|&index| self.entry(flat, index).1 >= times)
    }

    /// The term less so many of the entries with these indices, which ascend. At least two arguments remain.
    fn without(&mut self, function: SymbolId, flat: Self::Node, taken: &[(usize, u64)]) -> Result<Self::Node, Limit> {
        let mut entries: Vec<_> = (0..self.entry_count(flat)).map(|index| self.entry(flat, index)).collect();
        taken.iter().for_each(|&(index, count)| entries[index].1 -= count);
        entries.retain(|entry| entry.1 > 0);
        self.assemble(function, &entries)
    }

    /// The term with these entries of another, at least two.
    fn slice(&mut self, function: SymbolId, flat: Self::Node, range: Range<usize>) -> Result<Self::Node, Limit> {
        let entries: Vec<_> = range.map(|index| self.entry(flat, index)).collect();
        self.assemble(function, &entries)
    }
}

/// The canonical form of an application of an associative function to canonical terms.
pub fn combine<S: Store>(
    store: &mut S,
    function: SymbolId,
    arguments: &[S::Node],
    meter: &mut Meter,
) -> Result<S::Node, Limit> {
    let (theory, unit) = (store.signature()[function].theory, store.signature()[function].unit);
    let mut entries = Vec::new();
    for &argument in arguments {
        match store.head_of(argument) {
            Head::Symbol(symbol) if symbol == function => {
                entries.extend((0..store.entry_count(argument)).map(|index| store.entry(argument, index)));
            }
            Head::Symbol(symbol) if Some(symbol) == unit => {}
            _ => entries.push((argument, 1)),
        }
    }
    if entries.iter().map(|entry| entry.1).sum::<u64>() > meter.limits().memory as u64 / 64 {
        return Err(Limit::Memory);
    }
    if theory.is_commutative() {
        entries = sort_entries(store, &entries, meter)?;
    }
    match (&entries[..], unit) {
        ([], Some(unit)) => Ok(store.constant(unit)),
        (&[(only, 1)], _) => Ok(only),
        _ => store.assemble(function, &entries),
    }
}

/// The first index under `count` that is not `below`, by a comparison that a limit can stop.
#[inline]
pub fn bisect(count: usize, mut below: impl FnMut(usize) -> Result<bool, Limit>) -> Result<usize, Limit> {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low.midpoint(high);
        if below(middle)? { low = middle + 1 } else { high = middle }
    }
    Ok(low)
}

/// Puts entries in the term order, and adds up the multiplicities of equal ones.
pub fn sort_entries<S: Store>(
    store: &S,
    entries: &[Entry<S::Node>],
    meter: &mut Meter,
) -> Result<Vec<Entry<S::Node>>, Limit> {
    if entries.len() < 2 {
        return Ok(entries.to_vec());
    }
    let (first, second) = entries.split_at(entries.len() / 2);
    let (first, second) = (sort_entries(store, first, meter)?, sort_entries(store, second, meter)?);
    let (mut a, mut b, mut merged) = (&first[..], &second[..], Vec::with_capacity(entries.len()));
    while let (Some(&x), Some(&y)) = (a.first(), b.first()) {
        let order = store.compare(x.0, y.0, meter)?;
        merged.push(match order {
            Ordering::Less => x,
            Ordering::Equal => (x.0, x.1.checked_add(y.1).ok_or(Limit::Memory)?),
            Ordering::Greater => y,
        });
        (a, b) = (&a[usize::from(order.is_le())..], &b[usize::from(order.is_ge())..]);
    }
    merged.extend(a.iter().chain(b));
    Ok(merged)
}
