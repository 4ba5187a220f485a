//! Orders in words.

use std::collections::BTreeMap;

use lrr_core::{Signature, SymbolId};

use crate::termination::certificate::{Monomial, Order, Polynomial};

pub fn name(order: &Order) -> &'static str {
    match (&order.path, order.weights.dimension) {
        (Some(_), 0) => "lexicographic path order",
        (Some(_), _) => "weighted path order (weights, then precedence, then arguments)",
        (None, 1) => "interpretation in the natural numbers",
        (None, _) => "interpretation in tuples of natural numbers (a decrease is one of the first component)",
    }
}

pub fn describe(signature: &Signature, order: &Order) -> Vec<String> {
    let dimension = order.weights.dimension;
    let status = |symbol| order.path.as_ref().and_then(|path| path.get(&symbol));
    let mut lines = Vec::new();
    for (&symbol, function) in &order.weights.functions {
        if dimension > 0 && !status(symbol).is_some_and(|status| status.collapses) {
            let components: Vec<_> = function.iter().map(|sums| maximum(sums, dimension)).collect();
            let value = if dimension == 1 { components.concat() } else { format!("({})", components.join(", ")) };
            lines.push(format!("[{}] = {value}", call(signature, symbol)));
        }
    }
    let mut levels: BTreeMap<i32, Vec<&str>> = BTreeMap::new();
    for (&symbol, status) in order.path.iter().flatten() {
        let arguments: Vec<_> = status.arguments.iter().map(|index| format!("x{}", index + 1)).collect();
        if status.collapses {
            lines.push(format!("{} stands for {}", call(signature, symbol), arguments.concat()));
            continue;
        }
        levels.entry(status.precedence).or_default().push(&signature[symbol].spelling);
        if !status.arguments.iter().copied().eq(0..signature[symbol].arity) {
            let compared = if arguments.is_empty() { "no argument".to_owned() } else { arguments.join(", then ") };
            lines.push(format!("{} is compared by {compared}", call(signature, symbol)));
        }
    }
    let levels: Vec<_> = levels.values().rev().map(|level| level.join(" ~ ")).collect();
    lines.extend((!levels.is_empty()).then(|| format!("precedence: {}", levels.join(" > "))));
    lines
}

/// Such as `f(x1,x2)`.
pub fn call(signature: &Signature, symbol: SymbolId) -> String {
    let arguments: Vec<_> = (1..=signature[symbol].arity).map(|number| format!("x{number}")).collect();
    let spelling = &signature[symbol].spelling;
    if arguments.is_empty() { spelling.to_string() } else { format!("{spelling}({})", arguments.join(",")) }
}

/// The sum of the arguments with these factors.
pub fn linear(factors: &[i64]) -> String {
    let mut entries: Polynomial =
        factors.iter().zip(0..).map(|(&factor, n)| (Monomial::from_elem(n, 1), factor)).collect();
    entries.sort_by_key(|entry| entry.1 < 0);
    sum(&entries, 1)
}

fn maximum(sums: &[Polynomial], dimension: usize) -> String {
    let mut parts: Vec<_> = sums.iter().map(|entries| sum(entries, dimension)).collect();
    if sums.iter().all(|entries| entries.iter().any(|entry| entry.1 < 0)) {
        parts.push("0".to_owned());
    }
    if parts.len() == 1 { parts.concat() } else { format!("max({})", parts.join(", ")) }
}

fn sum(entries: &Polynomial, dimension: usize) -> String {
    let unknown = |&number: &u32| match (number as usize / dimension + 1, number as usize % dimension + 1) {
        (argument, _) if dimension == 1 => format!("x{argument}"),
        (argument, component) => format!("x{argument}.{component}"),
    };
    let (constant, others): (Vec<_>, Vec<_>) =
        entries.iter().filter(|entry| entry.1 != 0).partition(|entry| entry.0.is_empty());
    let mut text = String::new();
    for (monomial, factor) in others.into_iter().chain(constant) {
        text += match (text.is_empty(), *factor < 0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let number = (factor.abs() != 1 || monomial.is_empty()).then(|| factor.abs().to_string());
        text += &number.into_iter().chain(monomial.iter().map(unknown)).collect::<Vec<_>>().join("*");
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
