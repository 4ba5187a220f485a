//! Unification modulo the axioms.
//!
//! A unifier modulo units gives some variables a unit, and is a unifier without units of what is left. So each such
//! choice is solved apart, by a search that splits equations: those of AC terms by the method of Stickel (`sums`), and
//! those of sequences by the method of Plotkin, which need not end and is cut off.

mod sums;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bank, BankId, Store, Theory};
use crate::{Head, Limit, Meter, Signature, Subterm, SymbolId, TermView, VarId};

#[derive(Debug, Default)]
pub struct Unifiers {
    /// Each has a value for every variable, and may bring in new variables. One may be an instance of another.
    pub solutions: Vec<Vec<BankId>>,
    /// Whether some unifier may be an instance of none of them.
    pub incomplete: bool,
    /// About the number of nodes that were read or written.
    pub work: usize,
}

/// The most variables that one branch of the search splits in sequences.
const MOST_SPLITS: u32 = 8;

/// Unifies two terms that share the variables below `variables`, with about `effort` units of work at most.
pub fn unify(
    bank: &mut Bank,
    sides: [Subterm<'_>; 2],
    variables: u32,
    effort: usize,
    meter: &mut Meter,
) -> Result<Unifiers, Limit> {
    let mut solver =
        Solver { bank, meter, effort, pending: Vec::new(), seen: FxHashSet::default(), found: Unifiers::default() };
    match solver.run(sides, variables) {
        Err(Limit::Steps | Limit::Memory) => solver.found.incomplete = true,
        other => other?,
    }
    Ok(solver.found)
}

struct Solver<'a> {
    bank: &'a mut Bank,
    meter: &'a mut Meter,
    effort: usize,
    pending: Vec<Problem>,
    seen: FxHashSet<Vec<BankId>>,
    found: Unifiers,
}

/// One branch of the search. No variable that it has bound stands anywhere in it.
#[derive(Clone)]
struct Problem {
    equations: Vec<[BankId; 2]>,
    values: Vec<BankId>,
    next_variable: u32,
    splits: u32,
}

impl Solver<'_> {
    fn run(&mut self, sides: [Subterm<'_>; 2], variables: u32) -> Result<(), Limit> {
        let units = possible_units(self.bank.signature(), sides, variables);
        // By variable: one of its units, or past them, itself.
        let mut choice = vec![0; units.len()];
        loop {
            self.spend(sides[0].size() + sides[1].size() + units.len())?;
            let mut values = Vec::new();
            for (number, (units, &chosen)) in (0..).zip(units.iter().zip(&choice)) {
                let head = units.get(chosen).map_or(Head::Var(VarId(number)), |&unit| Head::Symbol(unit));
                values.push(self.bank.apply(head, &[], self.meter)?);
            }
            let [a, b] = sides.map(|side| self.bank.instantiate(side, |v| Some(values[v.index()]), self.meter));
            self.pending.push(Problem { equations: vec![[a?, b?]], values, next_variable: variables, splits: 0 });
            while let Some(problem) = self.pending.pop() {
                self.step(problem)?;
            }
            let Some(raised) = (0..units.len()).find(|&index| choice[index] < units[index].len()) else {
                return Ok(());
            };
            choice[..raised].fill(0);
            choice[raised] += 1;
        }
    }

    fn step(&mut self, mut problem: Problem) -> Result<(), Limit> {
        self.spend(1 + problem.equations.len())?;
        // What needs no choice comes first, since it may end the branch.
        let is_plain = |&[a, b]: &[BankId; 2]| self.theory(a) == Theory::Free || self.theory(a) != self.theory(b);
        let next = problem.equations.iter().rposition(is_plain).or(problem.equations.len().checked_sub(1));
        let Some([a, b]) = next.map(|index| problem.equations.remove(index)) else {
            self.found.solutions.extend(self.seen.insert(problem.values.clone()).then_some(problem.values));
            return Ok(());
        };
        let (left, right) = (self.arguments(a), self.arguments(b));
        match (self.bank.head_of(a), self.bank.head_of(b)) {
            _ if a == b => self.branch(problem, []),
            (_, Head::Var(_)) => self.bind(problem, b, a),
            (Head::Var(_), _) => self.bind(problem, a, b),
            (Head::Symbol(function), Head::Symbol(other)) if function == other => match self.theory(a) {
                Theory::AssociativeCommutative => self.split_bags(&problem, function, [a, b]),
                Theory::Associative => self.split_sequences(problem, function, &left, &right),
                _ if left.len() != right.len() => Ok(()),
                theory => {
                    if theory == Theory::Commutative {
                        self.branch(problem.clone(), [[left[0], right[1]], [left[1], right[0]]])?;
                    }
                    self.branch(problem, left.into_iter().zip(right).map(Into::into))
                }
            },
            _ => Ok(()),
        }
    }

    fn branch(&mut self, mut problem: Problem, equations: impl IntoIterator<Item = [BankId; 2]>) -> Result<(), Limit> {
        problem.equations.extend(equations);
        self.spend(problem.equations.len() + problem.values.len())?;
        self.pending.push(problem);
        Ok(())
    }

    fn bind(&mut self, mut problem: Problem, variable: BankId, value: BankId) -> Result<(), Limit> {
        let mut images = FxHashMap::from_iter([(variable, value)]);
        // Only a value that holds the variable is changed by the binding.
        if self.substitute(value, &mut images)? != value {
            return Ok(());
        }
        for term in problem.equations.iter_mut().flatten().chain(&mut problem.values) {
            *term = self.substitute(*term, &mut images)?;
        }
        self.pending.push(problem);
        Ok(())
    }

    fn substitute(&mut self, root: BankId, images: &mut FxHashMap<BankId, BankId>) -> Result<BankId, Limit> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let (arguments, waiting) = (self.arguments(term), pending.len());
            self.spend(1 + arguments.len())?;
            if !images.contains_key(&term) {
                pending.extend(arguments.iter().filter(|argument| !images.contains_key(argument)));
                if pending.len() > waiting {
                    continue;
                }
                let new: Vec<_> = arguments.iter().map(|argument| images[argument]).collect();
                let image = if new == arguments { term } else { self.apply(self.bank.head_of(term), &new)? };
                images.insert(term, image);
            }
            pending.pop();
        }
        Ok(images[&root])
    }

    /// Two sequences start with the same argument, or one starts with a variable that reaches past the other's first.
    fn split_sequences(
        &mut self,
        problem: Problem,
        function: SymbolId,
        left: &[BankId],
        right: &[BankId],
    ) -> Result<(), Limit> {
        let head = Head::Symbol(function);
        let ([.., a], [.., b]) = (left, right) else { unreachable!("a flat term has arguments") };
        if a == b || !self.is_variable(*a) && !self.is_variable(*b) {
            let [left, right] = [left, right].map(|side| self.apply(head.clone(), &side[..side.len() - 1]));
            return self.branch(problem, [[left?, right?], [*a, *b]]);
        }
        for (long, short) in [(left, right), (right, left)] {
            if long[0] == short[0] || !self.is_variable(long[0]) {
                continue;
            }
            if problem.splits == MOST_SPLITS {
                self.found.incomplete = true;
                continue;
            }
            let mut problem = Problem { splits: problem.splits + 1, ..problem.clone() };
            let beyond = self.fresh(&mut problem)?;
            let value = self.apply(head.clone(), &[short[0], beyond])?;
            let rests = [&[&[beyond], &long[1..]].concat()[..], &short[1..]].map(|rest| self.apply(head.clone(), rest));
            self.branch(problem, [[rests[0]?, rests[1]?], [long[0], value]])?;
        }
        let [a, b] = [left, right].map(|side| self.apply(head.clone(), &side[1..]));
        self.branch(problem, [[a?, b?], [left[0], right[0]]])
    }

    fn fresh(&mut self, problem: &mut Problem) -> Result<BankId, Limit> {
        problem.next_variable += 1;
        self.apply(Head::Var(VarId(problem.next_variable - 1)), &[])
    }

    /// An associative function may be given one argument, which is then the result.
    fn apply(&mut self, head: Head, arguments: &[BankId]) -> Result<BankId, Limit> {
        self.spend(1 + arguments.iter().map(|&argument| 1 + self.bank.arguments_of(argument).len()).sum::<usize>())?;
        self.bank.apply(head, arguments, self.meter)
    }

    fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.found.work += work;
        if self.found.work > self.effort { Err(Limit::Steps) } else { self.meter.tick() }
    }

    fn arguments(&self, term: BankId) -> Vec<BankId> {
        self.bank.arguments_of(term).collect()
    }

    fn theory(&self, term: BankId) -> Theory {
        if let Head::Symbol(id) = self.bank.head_of(term) { self.bank.signature()[id].theory } else { Theory::Free }
    }

    fn is_variable(&self, term: BankId) -> bool {
        matches!(self.bank.head_of(term), Head::Var(_))
    }
}

/// By variable, the units that could make it vanish: those of the functions above it, up to the first without one.
fn possible_units(signature: &Signature, sides: [Subterm<'_>; 2], variables: u32) -> Vec<Vec<SymbolId>> {
    let mut units = vec![Vec::new(); variables as usize];
    let mut pending = sides.map(|side| (side, Vec::new())).to_vec();
    while let Some((part, mut above)) = pending.pop() {
        if let Some(variable) = part.variable() {
            let known = &mut units[variable.index()];
            above.retain(|unit| !known.contains(unit));
            known.append(&mut above);
        }
        match part.symbol().and_then(|symbol| signature[symbol].unit) {
            Some(unit) if above.contains(&unit) => {}
            Some(unit) => above.push(unit),
            None => above.clear(),
        }
        pending.extend(part.arguments().map(|argument| (argument, above.clone())));
    }
    units
}
