//! Proofs as data: what the search hands to the checker.

use std::collections::BTreeMap;

use lrr_core::{SymbolId, Term};
use smallvec::SmallVec;

/// Turns a problem into simpler ones. A proof is a list of steps: each applies to the first open problem, and what it
/// leaves comes before the other open problems.
#[derive(Clone, Debug)]
pub enum Step {
    /// Drops the rules that decrease in a monotone order in which none increases.
    RemoveRules(Order),
    /// Turns the partial applications that this binary symbol builds into functions of their own.
    Uncurry(SymbolId),
    DependencyPairs,
    /// A rank for each pair, which no edge of the graph increases. Each rank is a problem of its own.
    Split(Vec<usize>),
    /// The argument that each marked symbol is projected to.
    Subterm(BTreeMap<SymbolId, usize>),
    /// Drops the pairs that decrease in an order in which no pair and no usable rule increases.
    RemovePairs(Order),
    Innermost,
    /// Replaces pairs, given by their index.
    Transform(BTreeMap<usize, Transformation>),
    /// For each marked symbol, a factor for each argument: their sum is an integer that counts down.
    Measure(BTreeMap<SymbolId, Vec<i64>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transformation {
    Rewrite,
    /// By the first step in this argument of the right side.
    Narrow(usize),
    /// By the pairs that can come before it.
    Instantiate,
    /// By the pairs that can come after it.
    InstantiateForward,
}

/// Terms are compared by their weights. With `path` this is a weighted path order, which goes on to break ties.
#[derive(Clone, Debug)]
pub struct Order {
    pub weights: Interpretation,
    pub path: Option<BTreeMap<SymbolId, Status>>,
}

#[derive(Clone, Debug, Default)]
pub struct Status {
    pub precedence: i32,
    /// The arguments that are compared, in this order.
    pub arguments: Vec<usize>,
    /// Whether a term stands for its only compared argument.
    pub collapses: bool,
}

/// Maps terms to tuples of natural numbers. One tuple is greater than another if its first component is, and none is
/// smaller. This one form holds polynomial, max, matrix and arctic interpretations; with no component, all terms tie.
#[derive(Clone, Debug, Default)]
pub struct Interpretation {
    pub dimension: usize,
    /// For each component, polynomials: it is the greatest of them and 0. A symbol that is missing is 0.
    pub functions: BTreeMap<SymbolId, Vec<Vec<Polynomial>>>,
}

/// Coefficients of monomials. Only the constant may be negative.
pub type Polynomial = Vec<(Monomial, i64)>;

/// A sorted product of unknowns. Component `c` of argument or variable `n` is the unknown `n * dimension + c`.
pub type Monomial = SmallVec<[u32; 4]>;

/// A term that rewrites to one that holds an instance of it.
#[derive(Clone, Debug)]
pub struct Loop {
    pub start: Term,
    /// The position and the rule of each step.
    pub steps: Vec<(usize, usize)>,
    /// Where the instance stands in the last term.
    pub position: usize,
}
