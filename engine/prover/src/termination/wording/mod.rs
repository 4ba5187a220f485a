//! Proofs, loops and failures in words.

mod orders;
mod steps;

use std::sync::Arc;

use lrr_core::{Limit, Rule, Signature};
pub use steps::Narrator;

use super::certificate::Loop;
use super::check::{Problem, Rewrite};
use crate::Proof;
use crate::terms::{show, show_rule, variable_bound, variable_names};

/// Of the pairs or rules that resist.
const SHOWN_OPEN: usize = 20;
/// Further variables go by number.
const NAMED_VARIABLES: usize = 64;

pub fn ill_formed(signature: &Signature, rule: &Rule) -> Proof {
    let claim = match rule.left.root().variable() {
        Some(_) => "The left side of this rule is a variable, so it applies to its own result, for ever.",
        None => "This rule has a new variable on its right side. With the left side in its place, it applies for ever.",
    };
    Proof::new(claim).with_evidence([show_rule(signature, rule)])
}

pub fn looping(signature: &Signature, rules: &[Arc<Rule>], found: &Loop, terms: &[lrr_core::Term]) -> Proof {
    let names = variable_names(signature, variable_bound(found.start.root()) as usize);
    let term = |term| show(signature, &names, term);
    let steps = terms.iter().zip(&found.steps);
    let steps = steps
        .map(|(next, &(_, rule))| format!("=> {}    by {}", term(next.root()), show_rule(signature, &rules[rule])));
    let again = terms.last().map_or(found.start.root(), |last| last.root().at(found.position));
    let relation = match (found.position, again == found.start.root()) {
        (0, true) => "is the first again".to_owned(),
        (0, false) => "is an instance of the first".to_owned(),
        (_, true) => "holds the first".to_owned(),
        (_, false) => format!("holds {}, an instance of the first", term(again)),
    };
    Proof::new(format!("There is a loop. The last of these terms {relation}, so the steps can be repeated for ever."))
        .with_evidence(std::iter::once(format!("   {}", term(found.start.root()))).chain(steps))
}

pub fn undecided(obstacle: Option<&str>, limit: Option<Limit>, open: Option<&Problem>) -> Proof {
    let mut claim = match limit {
        Some(limit) => format!("Neither a proof nor a loop was found before {limit}."),
        None => "Neither a proof nor a loop was found.".to_owned(),
    };
    claim.extend(obstacle.map(|obstacle| format!(" {obstacle}")));
    let Some(open) = open else { return Proof::new(claim) };
    let (what, rewrites): (_, Vec<&Rewrite>) = match open {
        Problem::Rules(rules) => ("rules", rules.strict.iter().map(|rule| &**rule).collect()),
        Problem::Pairs(pairs) => ("calls (dependency pairs)", pairs.rewrites().collect()),
    };
    let names = variable_names(open.signature(), NAMED_VARIABLES);
    let lines = rewrites.iter().take(SHOWN_OPEN).map(|shown| rewrite(open.signature(), &names, shown));
    let more = (rewrites.len() > SHOWN_OPEN).then(|| format!("and {} more", rewrites.len() - SHOWN_OPEN));
    Proof::new(format!("{claim} These {what} were not shown to end:")).with_evidence(lines.chain(more))
}

/// With the user's own variables and literals, where it still stands in the program.
fn rewrite(signature: &Signature, names: &[Arc<str>], rewrite: &Rewrite) -> String {
    let Some(source) = &rewrite.source else {
        let [left, right] = rewrite.sides().map(|side| show(signature, names, side));
        return format!("{left} => {right}");
    };
    let rule = &source.rule;
    let names = if rule.variables.is_empty() { names } else { &rule.variables };
    let body = rule.body().nth(source.body).unwrap_or(&rule.right).root().at(source.position);
    let [left, right] =
        [(rewrite.left.root(), rule.left.root()), (rewrite.right.root(), body)].map(|(lowered, written)| match lowered
            .symbol()
            .filter(|_| written.symbol().is_some_and(|root| root != lrr_core::SymbolId::SET))
        {
            Some(marked) => show(signature, names, lrr_core::Term::apply(marked, written.arguments()).root()),
            None => show(signature, names, written),
        });
    let conditions: Vec<_> = rule.conditions.iter().map(|condition| show(signature, names, condition.root())).collect();
    match (source.body, conditions.is_empty()) {
        (0, false) => format!("{left} => {right} if {}", conditions.join(", ")),
        (0, true) if rule.otherwise => format!("{left} => {right} otherwise"),
        (0, true) => format!("{left} => {right}"),
        _ => format!("{left} => {right} in a condition"),
    }
}
