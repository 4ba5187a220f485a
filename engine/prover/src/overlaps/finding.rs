//! An overlap as it is told to the user.

use std::sync::Arc;

use lrr_core::{Printer, Program, Rule, RuleId, Signature, Term};
use lrr_syntax::Code;

use super::Place;
use crate::terms::{Renumbering, holds_instance, is_plain, variable_bound};

#[derive(Clone, Debug)]
pub struct Overlap {
    /// The rule that the overlap is reported on. It is the same as `earlier` when a rule overlaps itself.
    pub later: RuleId,
    pub earlier: RuleId,
    /// The preorder position, in the left side of each, of the part that the other applies to. One at least is 0.
    pub later_position: usize,
    pub earlier_position: usize,
    outer_is_later: bool,
    /// Whether the later rule is a general case that follows a special one.
    later_is_fallback: bool,
    signature: Arc<Signature>,
    judgement: Arc<Judgement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Joinable,
    NotConfluent,
    Unresolved(Doubt),
}

/// Why a pair was neither joined nor refuted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    Condition,
    Unevaluated,
    NoNormalForm,
    TooLarge,
}

#[derive(Debug)]
pub struct Judgement {
    pub class: Class,
    pub term: Term,
    /// By the outer rule, and by the inner.
    pub results: [Term; 2],
    /// Those that are not known to hold.
    pub conditions: Vec<Term>,
    pub variables: Vec<Arc<str>>,
}

const SHOWN_BYTES: usize = 160;

impl Class {
    pub fn code(self) -> Code {
        [Code::Overlap, Code::NotConfluent, Code::OverlapUnresolved][self.number()]
    }

    pub(super) fn number(self) -> usize {
        match self {
            Self::Joinable => 0,
            Self::NotConfluent => 1,
            Self::Unresolved(_) => 2,
        }
    }
}

impl Overlap {
    pub(super) fn new(program: &Program, place: &Place, judgement: &Arc<Judgement>) -> Self {
        let outer_is_later = place.outer >= place.inner;
        let (earlier, later) = (program.rule(place.earlier()), program.rule(place.later()));
        let covers = |a: &Rule, b: &Rule| is_plain(a) && a.left.root().matches(b.left.root(), &mut Vec::new());
        Self {
            later: place.later(),
            earlier: place.earlier(),
            later_position: if outer_is_later { place.position } else { 0 },
            earlier_position: if outer_is_later { 0 } else { place.position },
            outer_is_later,
            later_is_fallback: place.position == 0 && covers(later, earlier) && !covers(earlier, later),
            signature: program.signature().clone(),
            judgement: judgement.clone(),
        }
    }

    pub fn class(&self) -> Class {
        self.judgement.class
    }

    #[cfg(test)]
    pub(super) fn term(&self) -> &Term {
        &self.judgement.term
    }

    /// `earlier` and `later` say where the rules stand, as in "line 4".
    pub fn message(&self, earlier: &str, later: &str) -> String {
        let Judgement { class, term, results, conditions, .. } = &*self.judgement;
        let (term, [mut first, mut second]) = (self.quote(term), results.each_ref().map(|result| self.quote(result)));
        if self.outer_is_later {
            std::mem::swap(&mut first, &mut second);
        }
        let (rules, earlier, later) = match self.earlier == self.later {
            true if self.later_position == self.earlier_position => {
                ("This rule overlaps itself", "by one match", "by another")
            }
            true => ("This rule overlaps itself", "applied inside", "applied to the whole"),
            false => ("Two rules overlap", earlier, later),
        };
        let conditions: Vec<_> = conditions.iter().map(|condition| self.quote(condition)).collect();
        let when = if conditions.is_empty() { String::new() } else { format!("if {}, ", conditions.join(" and ")) };
        let fork = format!("{when}{term} can become {first} ({earlier}) or {second} ({later})");
        match class {
            Class::Joinable => format!("{rules} harmlessly: {when}{term} becomes {first} either way."),
            Class::NotConfluent => format!("One term has two results: {fork}."),
            Class::Unresolved(Doubt::TooLarge) => format!("{rules} in an instance of {term} too large to examine."),
            Class::Unresolved(_) => format!("{rules}, and the results may differ: {fork}."),
        }
    }

    /// `has_otherwise` says whether the file's format knows that word.
    pub fn help(&self, has_otherwise: bool) -> Option<&'static str> {
        Some(match self.class() {
            Class::Joinable | Class::Unresolved(Doubt::TooLarge) => return None,
            _ if has_otherwise && self.later_is_fallback => {
                "The later rule also applies where the earlier one does. Mark it `otherwise` if it is meant for the rest."
            }
            Class::NotConfluent if self.earlier == self.later && self.later_position == self.earlier_position => {
                "The result depends on which arguments the rule takes. That does no harm if such a term never arises."
            }
            Class::NotConfluent if self.is_at_root() => {
                "The result depends on which rule is tried first. Make their patterns or conditions exclude one another."
            }
            Class::NotConfluent => {
                "The result depends on which part is rewritten first. Add a rule that joins the two results."
            }
            Class::Unresolved(Doubt::Condition) => {
                "No term was found that both rules apply to with different results, and no reason why there is none."
            }
            Class::Unresolved(Doubt::Unevaluated) => {
                "What differs waits for a built-in or a condition, and may be equal once the variables have values."
            }
            Class::Unresolved(Doubt::NoNormalForm) => "Evaluation did not end within the budget of the analysis.",
        })
    }

    /// Whether two rules both apply to the whole term, so that marking one `otherwise` ends the overlap.
    pub fn is_at_root(&self) -> bool {
        self.later != self.earlier && self.later_position == 0 && self.earlier_position == 0
    }

    /// A rule from one normal form to the other, the larger first, if either way makes a valid rule.
    pub fn joining_rule(&self) -> Option<Rule> {
        let [a, b] = self.judgement.results.each_ref().map(Term::root);
        let ways = if a.size() >= b.size() { [(a, b), (b, a)] } else { [(b, a), (a, b)] };
        ways.into_iter().filter(|_| self.class() == Class::NotConfluent).find_map(|(left, right)| {
            let mut numbering = Renumbering::default();
            let (left, right) = (numbering.apply(left), numbering.apply(right));
            let loops = holds_instance(right.root(), left.root());
            let binds_all = variable_bound(right.root()) <= variable_bound(left.root());
            let is_valid = binds_all && !loops && left.root().symbol().is_some_and(|root| !root.is_predefined());
            let variables = numbering.old.iter().map(|old| self.judgement.variables[old.index()].clone()).collect();
            is_valid.then_some(Rule { left, right, context: None, conditions: Vec::new(), otherwise: false, variables })
        })
    }

    fn quote(&self, term: &Term) -> String {
        let printer = Printer::new(&self.signature, &self.judgement.variables);
        format!("`{}`", printer.shortened(&term.root(), 0, SHOWN_BYTES).text)
    }
}
