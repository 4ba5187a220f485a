//! Small integers in a formula, in the order encoding: a literal for each "at least this value".
//!
//! A left side needs only a lower bound on its weight and a right side an upper bound, so a result is one or the
//! other. That takes half the clauses, and lets large results be rounded instead of forbidden.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::formula::{Formula, Lit};

pub const MINUS_INFINITY: i32 = i32::MIN / 2;
const INFINITY: i32 = i32::MAX / 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    Lower,
    Upper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    /// The first operand is an unknown, never negative.
    Multiply,
    Max,
}

/// Ascending values, each with the literal that says that the number reaches it. The first always holds.
type Levels = SmallVec<[(i32, Lit); 8]>;

#[derive(Default)]
pub struct Numbers {
    levels: Vec<Levels>,
    constants: FxHashMap<i32, Number>,
    results: FxHashMap<(Operation, Bound, Number, Number), Number>,
    comparisons: FxHashMap<(Number, Number, bool), Lit>,
    /// Results further from zero are rounded.
    pub range: i32,
}

impl Formula<'_> {
    pub fn number(&mut self, value: i32) -> Number {
        if let Some(&known) = self.numbers.constants.get(&value) {
            return known;
        }
        let number = self.store(Levels::from_elem((value, self.truth), 1));
        *self.numbers.constants.entry(value).or_insert(number)
    }

    /// An unknown that takes one of these ascending values.
    pub fn unknown(&mut self, values: impl IntoIterator<Item = i32>) -> Number {
        let mut levels = Levels::new();
        for value in values {
            let reached = levels.last().copied().map_or(self.truth, |(_, below)| {
                let reached = self.fresh();
                self.clause(&[!reached, below]);
                reached
            });
            levels.push((value, reached));
        }
        if let [(only, _)] = levels[..] { self.number(only) } else { self.store(levels) }
    }

    /// The literal for "at least `value`". Of an unknown it is exact, and may be negated.
    pub fn reaches(&self, number: Number, value: i32) -> Lit {
        self.levels(number).iter().find(|level| level.0 >= value).map_or(!self.truth, |level| level.1)
    }

    /// An unknown's value in the last model.
    pub fn value(&self, number: Number) -> i32 {
        self.levels(number).iter().rfind(|level| self.holds(level.1)).map_or(0, |level| level.0)
    }

    /// Compares a lower bound with an upper bound. Minus infinity is below everything.
    pub fn exceeds(&mut self, high: Number, low: Number, strictly: bool) -> Lit {
        if let Some(&known) = self.numbers.comparisons.get(&(high, low, strictly)) {
            return known;
        }
        let finite = self.levels(low).iter().filter(|level| level.0 != MINUS_INFINITY);
        let cases = finite.map(|&(value, reached)| (reached, self.reaches(high, value + i32::from(strictly))));
        let mut cases: SmallVec<[_; 8]> =
            cases.filter(|&(given, needed)| needed != self.truth && given != needed).collect();
        cases.dedup_by_key(|case| case.1);
        let holds = match cases[..] {
            [] => self.truth,
            [(given, needed), ..] if given == self.truth && (cases.len() == 1 || needed == !self.truth) => needed,
            [(given, needed)] if needed == !self.truth => !given,
            _ => {
                let holds = self.fresh();
                cases.into_iter().for_each(|(given, needed)| self.clause(&[!holds, !given, needed]));
                holds
            }
        };
        *self.numbers.comparisons.entry((high, low, strictly)).or_insert(holds)
    }

    pub fn compute(&mut self, operation: Operation, bound: Bound, a: Number, b: Number) -> Number {
        let (a, b) = if operation == Operation::Multiply || a <= b { (a, b) } else { (b, a) };
        let is = |number, value| matches!(self.levels(number)[..], [(only, _)] if only == value);
        match operation {
            Operation::Add if is(a, 0) => return b,
            Operation::Add if is(b, 0) => return a,
            Operation::Multiply if is(a, 1) || is(b, 0) => return b,
            Operation::Multiply if is(b, 1) || is(a, 0) => return a,
            Operation::Max if a == b => return a,
            _ => {}
        }
        if let Some(&known) = self.numbers.results.get(&(operation, bound, a, b)) {
            return known;
        }
        let result = self.encode(operation, bound, &self.levels(a).clone(), &self.levels(b).clone());
        *self.numbers.results.entry((operation, bound, a, b)).or_insert(result)
    }

    fn encode(&mut self, operation: Operation, bound: Bound, a: &Levels, b: &Levels) -> Number {
        let range = self.numbers.range;
        let at = |i: usize, j: usize| Some(round(apply(operation, a.get(i)?.0, b.get(j)?.0), bound, range));
        let cells = || (0..a.len()).flat_map(|i| (0..b.len()).filter_map(move |j| Some((i, j, at(i, j)?))));
        // A product with a negative number falls as the first operand grows.
        let is_monotone = operation != Operation::Multiply || b[0].0 >= 0 || a.len() == 1;
        if is_monotone && (a.len() == 1 || b.len() == 1) {
            let mut levels: Levels =
                cells().map(|(i, j, value)| (value, if i > 0 { a[i].1 } else { b[j].1 })).collect();
            levels.dedup_by_key(|level| level.0);
            return if let [(only, _)] = levels[..] { self.number(only) } else { self.store(levels) };
        }
        let mut values: SmallVec<[i32; 64]> = cells().map(|cell| cell.2).collect();
        values.sort_unstable();
        values.dedup();
        let result = self.unknown(values);
        let falsity = !self.truth;
        let above = |levels: &Levels, index: usize| levels.get(index + 1).map_or(falsity, |level| level.1);
        for (i, j, value) in cells() {
            let step = |index: usize| index.wrapping_add_signed(if bound == Bound::Upper { -1 } else { 1 });
            if at(i, step(j)) == Some(value) || (is_monotone && at(step(i), j) == Some(value)) {
                continue;
            }
            let (mut clause, other_way) = match bound {
                Bound::Upper => ([!a[i].1, !b[j].1, self.reaches(result, value), falsity], above(a, i)),
                Bound::Lower => ([above(a, i), above(b, j), !self.reaches(result, value + 1), falsity], !a[i].1),
            };
            if !is_monotone {
                clause[3] = other_way;
            }
            self.clause(&clause);
        }
        result
    }

    fn levels(&self, number: Number) -> &Levels {
        &self.numbers.levels[number.0 as usize]
    }

    fn store(&mut self, levels: Levels) -> Number {
        self.numbers.levels.push(levels);
        Number(self.numbers.levels.len() as u32 - 1)
    }
}

fn apply(operation: Operation, a: i32, b: i32) -> i32 {
    match operation {
        Operation::Max => a.max(b),
        Operation::Multiply if a == 0 || b == 0 => 0,
        _ if a == MINUS_INFINITY || b == MINUS_INFINITY => MINUS_INFINITY,
        _ if a == INFINITY || b == INFINITY => INFINITY,
        Operation::Add => a + b,
        Operation::Multiply => a * b,
    }
}

fn round(value: i32, bound: Bound, range: i32) -> i32 {
    match bound {
        _ if value == MINUS_INFINITY => value,
        Bound::Lower if value < -range => MINUS_INFINITY,
        Bound::Upper if value > range => INFINITY,
        _ => value.clamp(-range, range),
    }
}
