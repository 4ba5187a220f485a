//! An equation between two AC terms, as a linear equation over the natural numbers.
//!
//! Each distinct argument is a column, whose coefficient is its multiplicity on the left less that on the right. Each
//! minimal solution stands for a new variable, and says how often every column holds it. A unifier takes a set of them
//! that leaves no column empty, and gives just one to a column that is not a variable.

use std::collections::{BTreeMap, BTreeSet};

use super::{Problem, Solver};
use crate::axioms::{BankId, Store};
use crate::{Head, Limit, SymbolId, TermView};

struct Column {
    term: BankId,
    coefficient: i64,
    /// The head of an argument that is not a variable.
    alien: Option<Head>,
}

/// A number for each column.
type Row = Vec<u32>;

/// Leaves effort for solving the branches that there are.
const MOST_BRANCHES: usize = 1000;

impl Solver<'_> {
    pub(super) fn split_bags(
        &mut self,
        problem: &Problem,
        function: SymbolId,
        sides: [BankId; 2],
    ) -> Result<(), Limit> {
        let columns = self.columns(sides);
        let basis = self.minimal_solutions(&columns)?;
        for cover in self.covers(&columns, &basis)?.into_iter().rev() {
            let mut problem = problem.clone();
            let mut parts = vec![Vec::new(); columns.len()];
            for row in cover {
                let variable = self.fresh(&mut problem)?;
                for (part, &times) in parts.iter_mut().zip(&basis[row]) {
                    part.extend(std::iter::repeat_n(variable, times as usize));
                }
            }
            let equations = columns.iter().zip(parts);
            let equations =
                equations.map(|(column, part)| Ok([column.term, self.apply(Head::Symbol(function), &part)?]));
            let equations = equations.collect::<Result<Vec<_>, Limit>>()?;
            self.branch(problem, equations)?;
        }
        Ok(())
    }

    fn columns(&self, sides: [BankId; 2]) -> Vec<Column> {
        let mut coefficients = BTreeMap::new();
        for (side, sign) in sides.into_iter().zip([1, -1]) {
            for (term, times) in (0..self.bank.entry_count(side)).map(|index| self.bank.entry(side, index)) {
                *coefficients.entry(term).or_insert(0) += sign * times as i64;
            }
        }
        let column = |(term, coefficient)| Column {
            term,
            coefficient,
            alien: (!self.is_variable(term)).then(|| self.bank.head_of(term)),
        };
        coefficients.into_iter().filter(|&(_, coefficient)| coefficient != 0).map(column).collect()
    }

    /// The method of Contejean and Devie: breadth first, each step adds one to a column that draws the sum towards 0.
    fn minimal_solutions(&mut self, columns: &[Column]) -> Result<Vec<Row>, Limit> {
        let mut basis = Vec::<Row>::new();
        let mut frontier = BTreeSet::from([(vec![0; columns.len()], 0)]);
        while !frontier.is_empty() {
            let mut next = BTreeSet::new();
            for (row, sum) in frontier {
                let mut used = columns.iter().zip(&row).filter(|&(_, &times)| times > 0);
                let alien = used.find_map(|(column, _)| column.alien.as_ref());
                for (index, column) in columns.iter().enumerate() {
                    let fits = |head| row[index] == 0 && alien.is_none_or(|alien| alien == head);
                    if (column.coefficient > 0) == (sum > 0) || !column.alien.as_ref().is_none_or(fits) {
                        continue;
                    }
                    self.spend(columns.len() + basis.len())?;
                    let mut row = row.clone();
                    row[index] += 1;
                    if !basis.iter().any(|known| known.iter().zip(&row).all(|(known, new)| known <= new)) {
                        next.insert((row, sum + column.coefficient));
                    }
                }
            }
            basis.extend(next.extract_if(.., |&(_, sum)| sum == 0).map(|(row, _)| row));
            frontier = next;
        }
        Ok(basis)
    }

    /// The sets of rows that make a unifier, small ones first.
    fn covers(&mut self, columns: &[Column], basis: &[Row]) -> Result<Vec<Vec<usize>>, Limit> {
        let last_rows: Vec<_> = (0..columns.len()).map(|index| basis.iter().rposition(|row| row[index] > 0)).collect();
        let (mut covers, mut pending) = (Vec::new(), vec![(0, Vec::new(), vec![false; columns.len()])]);
        while let Some((next, rows, filled)) = pending.pop() {
            self.spend(columns.len())?;
            if filled.iter().zip(&last_rows).any(|(&is_filled, &last)| !is_filled && last < Some(next)) {
                continue;
            }
            let Some(row) = basis.get(next) else {
                if covers.len() == MOST_BRANCHES {
                    self.found.incomplete = true;
                    break;
                }
                covers.push(rows);
                continue;
            };
            if !(0..columns.len()).any(|index| row[index] > 0 && filled[index] && columns[index].alien.is_some()) {
                let filled = filled.iter().zip(row).map(|(&is_filled, &times)| is_filled || times > 0).collect();
                pending.push((next + 1, [&rows[..], &[next]].concat(), filled));
            }
            pending.push((next + 1, rows, filled));
        }
        covers.sort_by_key(Vec::len);
        Ok(covers)
    }
}
