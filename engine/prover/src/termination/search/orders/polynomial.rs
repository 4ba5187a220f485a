//! Polynomial and matrix interpretations, also with negative constants and with maxima of arguments.

use std::collections::BTreeMap;

use lrr_core::{Limit, SymbolId};
use rustc_hash::FxHashSet;

use super::algebra::{Algebra, Application, Form, Weight, coefficient, merge};
use super::{Shape, Template};
use crate::shared::Symbols;
use crate::termination::certificate::{Interpretation, Monomial};
use crate::termination::search::formula::{Formula, Lit};
use crate::termination::search::number::{Bound, Operation};

/// A maximum of more forms is estimated by fewer.
const MAX_FORMS: usize = 8;

pub struct Polynomials {
    template: Template,
    /// Every form starts with its constant.
    functions: BTreeMap<SymbolId, Weight>,
}

impl Polynomials {
    pub fn new(
        formula: &mut Formula<'_>,
        symbols: &Symbols,
        maxima: &FxHashSet<SymbolId>,
        template: Template,
        monotone: bool,
    ) -> Result<Self, Limit> {
        let (dimension, mut functions) = (template.dimension as u32, BTreeMap::new());
        for (&symbol, &arity) in symbols {
            let unknowns = arity as u32 * dimension;
            let mut monomials: Vec<_> = (0..unknowns).map(|unknown| Monomial::from_elem(unknown, 1)).collect();
            if template.shape == Shape::Quadratic && arity <= 3 {
                let products = (0..unknowns).flat_map(|a| (a..unknowns).map(move |b| [a, b]));
                monomials
                    .extend(products.filter(|[a, b]| a != b || arity == 1).map(|pair| Monomial::from_slice(&pair)));
                monomials.sort();
            }
            formula.spend(monomials.len())?;
            let mut form = |component: u32, monomials: &[Monomial]| -> Form {
                let (least, greatest) = template.constants;
                let constant = formula.unknown(if monomials.is_empty() { 0 } else { least }..=greatest);
                let factors = monomials.iter().map(|monomial| {
                    let is_needed = monotone && component == 0 && monomial.len() == 1 && monomial[0] % dimension == 0;
                    (monomial.clone(), formula.unknown(i32::from(is_needed)..=template.factor))
                });
                std::iter::once((Monomial::new(), constant)).chain(factors).collect()
            };
            let component = |component| match maxima.contains(&symbol) {
                true => monomials.chunks(dimension as usize).map(|argument| form(component, argument)).collect(),
                false => vec![form(component, &monomials)],
            };
            functions.insert(symbol, (0..dimension).map(component).collect());
        }
        Ok(Self { template, functions })
    }

    fn forms(&self, symbol: SymbolId) -> impl Iterator<Item = &Form> {
        self.functions[&symbol].iter().flatten()
    }

    fn substitute(
        &self,
        formula: &mut Formula<'_>,
        form: &Form,
        unknowns: &[&Vec<Form>],
        bound: Bound,
    ) -> Result<Vec<Form>, Limit> {
        let mut totals = vec![vec![form[0].clone()]];
        for (monomial, factor) in &form[1..] {
            let mut products = vec![vec![(Monomial::new(), *factor)]];
            for &unknown in monomial {
                let choices = products.iter().flat_map(|a| unknowns[unknown as usize].iter().map(move |b| (a, b)));
                products = choices.map(|(a, b)| multiply(formula, a, b, bound)).collect::<Result<_, _>>()?;
            }
            let mut sums = Vec::new();
            for (total, product) in totals.iter().flat_map(|a| products.iter().map(move |b| (a, b))) {
                let mut sum = total.clone();
                merge(formula, &mut sum, product.iter().cloned(), (Operation::Add, bound))?;
                sums.push(sum);
            }
            totals = thin_out(formula, sums, bound)?;
        }
        // No weight is negative: a lower bound may ignore that, an upper bound must allow for it.
        if bound == Bound::Upper && self.template.constants.0 < 0 {
            let zero = formula.number(0);
            totals.iter_mut().for_each(|total| total[0].1 = formula.compute(Operation::Max, bound, total[0].1, zero));
        }
        Ok(totals)
    }
}

impl Algebra for Polynomials {
    fn variable(&self, formula: &mut Formula<'_>, number: u32) -> Weight {
        let (dimension, zero, one) = (self.template.dimension as u32, formula.number(0), formula.number(1));
        let form =
            |component| vec![(Monomial::new(), zero), (Monomial::from_elem(number * dimension + component, 1), one)];
        (0..dimension).map(|component| vec![form(component)]).collect()
    }

    fn apply(&self, formula: &mut Formula<'_>, call: Application<'_>) -> Result<Weight, Limit> {
        let Application { symbol, unknowns, bound } = call;
        let component = |forms: &Vec<Form>| {
            let mut results = Vec::new();
            for form in forms {
                results.extend(self.substitute(formula, form, unknowns, bound)?);
            }
            thin_out(formula, results, bound)
        };
        self.functions[&symbol].iter().map(component).collect()
    }

    fn exceeds(&self, formula: &mut Formula<'_>, high: &[Form], low: &[Form], strictly: bool) -> Result<Lit, Limit> {
        let zero = formula.number(0);
        let floor = (self.template.constants.0 < 0 && !strictly).then(Form::new);
        let mut covered = Vec::new();
        for low in low {
            let mut choices = Vec::new();
            for high in high.iter().chain(&floor) {
                formula.spend(8 * low.len())?;
                let compare = |(monomial, number): &(Monomial, _)| {
                    formula.exceeds(
                        coefficient(high, monomial).unwrap_or(zero),
                        *number,
                        strictly && monomial.is_empty(),
                    )
                };
                let parts: Vec<_> = low.iter().map(compare).collect();
                choices.push(formula.all(&parts));
            }
            covered.push(formula.any(&choices));
        }
        Ok(formula.all(&covered))
    }

    fn uses(&self, formula: &Formula<'_>, symbol: SymbolId, argument: usize) -> Vec<Lit> {
        let mentions = |monomial: &Monomial| monomial.iter().any(|&n| n as usize / self.template.dimension == argument);
        self.forms(symbol)
            .flatten()
            .filter(|entry| mentions(&entry.0))
            .map(|entry| formula.reaches(entry.1, 1))
            .collect()
    }

    fn is_simple(&self, formula: &mut Formula<'_>, symbol: SymbolId, argument: usize) -> Lit {
        let mut parts = Vec::new();
        for (component, forms) in self.functions[&symbol].iter().enumerate() {
            let unknown = [(argument * self.template.dimension + component) as u32];
            for (constant, factor) in forms.iter().filter_map(|form| Some((form[0].1, coefficient(form, &unknown)?))) {
                parts.extend([formula.reaches(constant, 0), formula.reaches(factor, 1)]);
            }
        }
        formula.all(&parts)
    }

    fn adds_nothing(&self, formula: &mut Formula<'_>, symbol: SymbolId) -> Lit {
        let too_much =
            self.forms(symbol).flatten().map(|(monomial, number)| (*number, 1 + i32::from(monomial.len() == 1)));
        let parts: Vec<_> = too_much.map(|(number, value)| !formula.reaches(number, value)).collect();
        formula.all(&parts)
    }

    fn read(&self, formula: &Formula<'_>) -> Interpretation {
        let polynomial = |form: &Form| {
            let entries = form.iter().map(|(monomial, number)| (monomial.clone(), formula.value(*number).into()));
            entries.filter(|entry| entry.1 != 0).collect()
        };
        let function = |weight: &Weight| weight.iter().map(|forms| forms.iter().map(polynomial).collect()).collect();
        let functions = self.functions.iter().map(|(&symbol, weight)| (symbol, function(weight))).collect();
        Interpretation { dimension: self.template.dimension, functions }
    }
}

fn multiply(formula: &mut Formula<'_>, left: &Form, right: &Form, bound: Bound) -> Result<Form, Limit> {
    let mut product = Form::new();
    for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
        let mut monomial: Monomial = a.0.iter().chain(&b.0).copied().collect();
        monomial.sort_unstable();
        let number = formula.compute(Operation::Multiply, bound, a.1, b.1);
        formula.spend(monomial.len())?;
        merge(formula, &mut product, [(monomial, number)], (Operation::Add, bound))?;
    }
    Ok(product)
}

/// Joins the constant forms, and keeps at most [`MAX_FORMS`].
fn thin_out(formula: &mut Formula<'_>, forms: Vec<Form>, bound: Bound) -> Result<Vec<Form>, Limit> {
    let mut kept: Vec<Form> = Vec::new();
    for form in forms {
        let constant = kept.iter().position(|other| other.len() == 1 && form.len() == 1);
        match constant.or((kept.len() == MAX_FORMS && bound == Bound::Upper).then_some(MAX_FORMS - 1)) {
            Some(index) => merge(formula, &mut kept[index], form, (Operation::Max, bound))?,
            None if kept.len() < MAX_FORMS => kept.push(form),
            None => {}
        }
    }
    Ok(kept)
}
