//! Max-plus (arctic) interpretations: each component is the greatest of a constant and of arguments plus offsets.
//!
//! A form here is such a maximum, and an offset of minus infinity leaves an argument out.

use std::collections::BTreeMap;

use lrr_core::{Limit, SymbolId};

use super::Template;
use super::algebra::{Algebra, Application, Form, Weight, coefficient, merge};
use crate::shared::Symbols;
use crate::termination::certificate::{Interpretation, Monomial, Polynomial};
use crate::termination::search::formula::{Formula, Lit};
use crate::termination::search::number::{MINUS_INFINITY, Number, Operation};

pub struct Arctic {
    dimension: usize,
    /// For each component, the constant and then the offset of each unknown.
    functions: BTreeMap<SymbolId, Vec<Vec<Number>>>,
}

impl Arctic {
    pub fn new(formula: &mut Formula<'_>, symbols: &Symbols, template: Template) -> Result<Self, Limit> {
        let (Template { dimension, constants: (least, greatest), .. }, mut functions) = (template, BTreeMap::new());
        for (&symbol, &arity) in symbols {
            formula.spend(arity)?;
            let mut number = |place| match place {
                0 => formula.unknown(0..=greatest),
                _ => formula.unknown(std::iter::once(MINUS_INFINITY).chain(least..=greatest)),
            };
            functions
                .insert(symbol, (0..dimension).map(|_| (0..=arity * dimension).map(&mut number).collect()).collect());
        }
        Ok(Self { dimension, functions })
    }
}

impl Algebra for Arctic {
    fn variable(&self, formula: &mut Formula<'_>, number: u32) -> Weight {
        let (dimension, zero) = (self.dimension as u32, formula.number(0));
        (0..dimension)
            .map(|component| vec![vec![(Monomial::from_elem(number * dimension + component, 1), zero)]])
            .collect()
    }

    fn apply(&self, formula: &mut Formula<'_>, call: Application<'_>) -> Result<Weight, Limit> {
        let Application { symbol, unknowns, bound } = call;
        let component = |numbers: &Vec<Number>| {
            let mut form = vec![(Monomial::new(), numbers[0])];
            for (&offset, unknown) in numbers[1..].iter().zip(unknowns) {
                for (monomial, number) in unknown.iter().flatten() {
                    let sum = formula.compute(Operation::Add, bound, offset, *number);
                    merge(formula, &mut form, [(monomial.clone(), sum)], (Operation::Max, bound))?;
                }
            }
            Ok(vec![form])
        };
        self.functions[&symbol].iter().map(component).collect()
    }

    fn exceeds(&self, formula: &mut Formula<'_>, high: &[Form], low: &[Form], strictly: bool) -> Result<Lit, Limit> {
        let (high, absent, mut parts) = (&high[0], formula.number(MINUS_INFINITY), Vec::new());
        formula.spend(8 * (high.len() + low[0].len()))?;
        for (monomial, number) in &low[0] {
            parts.push(if monomial.is_empty() {
                // Variables are at least 0, so any entry can cover the constant.
                let choices: Vec<_> = high.iter().map(|entry| formula.exceeds(entry.1, *number, strictly)).collect();
                formula.any(&choices)
            } else {
                formula.exceeds(coefficient(high, monomial).unwrap_or(absent), *number, strictly)
            });
        }
        Ok(formula.all(&parts))
    }

    fn uses(&self, formula: &Formula<'_>, symbol: SymbolId, argument: usize) -> Vec<Lit> {
        let rows = self.functions[&symbol].iter();
        let offsets = rows.flat_map(|numbers| &numbers[1 + argument * self.dimension..][..self.dimension]);
        offsets.map(|&offset| formula.reaches(offset, MINUS_INFINITY + 1)).collect()
    }

    fn is_simple(&self, formula: &mut Formula<'_>, symbol: SymbolId, argument: usize) -> Lit {
        let rows = self.functions[&symbol].iter().enumerate();
        let diagonal = rows.map(|(component, numbers)| numbers[1 + argument * self.dimension + component]);
        let parts: Vec<_> = diagonal.map(|offset| formula.reaches(offset, 0)).collect();
        formula.all(&parts)
    }

    fn adds_nothing(&self, formula: &mut Formula<'_>, symbol: SymbolId) -> Lit {
        let parts: Vec<_> =
            self.functions[&symbol].iter().flatten().map(|&number| !formula.reaches(number, 1)).collect();
        formula.all(&parts)
    }

    fn read(&self, formula: &Formula<'_>) -> Interpretation {
        let component = |numbers: &Vec<Number>| {
            let values = numbers.iter().map(|&number| formula.value(number)).zip(0u32..);
            let present = values.filter(|&(value, place)| value != if place == 0 { 0 } else { MINUS_INFINITY });
            let polynomial = |(value, place): (i32, u32)| -> Polynomial {
                let unknown = place.checked_sub(1).map(|unknown| (Monomial::from_elem(unknown, 1), 1));
                (value != 0).then(|| (Monomial::new(), value.into())).into_iter().chain(unknown).collect()
            };
            present.map(polynomial).collect()
        };
        let functions = self.functions.iter().map(|(&symbol, rows)| (symbol, rows.iter().map(component).collect()));
        Interpretation { dimension: self.dimension, functions: functions.collect() }
    }
}
