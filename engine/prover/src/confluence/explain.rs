//! Words a checked certificate.

use std::sync::Arc;

use lrr_core::{Head, Program, Rule, Term};

use super::certificate::{
    Automaton, Certificate, Confluent, Conversion, Criterion, Diagram, Part, ProgramConfluent, Separation, Step,
};
use super::check::peaks::{self, Kind};
use super::check::{self, Checked, Termination, separation, steps};
use crate::budget::Budget;
use crate::reach::redexes;
use crate::rules::subsystem;
use crate::terms::{show, show_rule, variable, variable_names};
use crate::{Answer, Proof, Verdict};

/// The lines of one list that are shown.
const MAX_LINES: usize = 60;
const MAX_DIAGRAMS: usize = 30;

pub fn answer(program: &Program, certificate: &Certificate, budget: &mut Budget) -> Checked<Answer> {
    let mut writer = Writer { names: variable_names(program.signature(), 64), program, budget };
    Ok(match certificate {
        Certificate::Yes(proof) => Answer::new(Verdict::Yes, writer.confluent(program, proof)?),
        Certificate::No(conversion, separation) => Answer::new(Verdict::No, writer.witness(conversion, separation)?),
        Certificate::ProgramYes(proof) => {
            let assumption = if let ProgramConfluent::Decreasing(premise) = proof {
                premise.answer().assumption.clone()
            } else {
                None
            };
            Answer { verdict: Verdict::Yes, assumption, proof: writer.program_confluent(proof)? }
        }
        Certificate::ProgramNo(source, redexes) => {
            let results = check::programs::results(program, source, *redexes, writer.budget)?;
            let line = |(redex, result): (&crate::reach::Redex, &Term)| {
                format!("{}, starting with {}", writer.term(result), writer.rule(program.rule(redex.rule)))
            };
            let claim = format!("The term {} has two normal forms:", writer.term(source));
            Answer::new(Verdict::No, Proof::new(claim).with_evidence(redexes.iter().zip(&results).map(line)))
        }
    })
}

struct Writer<'a> {
    program: &'a Program,
    names: Vec<Arc<str>>,
    budget: &'a mut Budget,
}

impl Writer<'_> {
    fn confluent(&mut self, program: &Program, proof: &Confluent) -> Checked<Proof> {
        Ok(match proof {
            Confluent::Peaks(criterion, diagrams) => self.criterion(program, criterion, diagrams)?,
            Confluent::Ground => Proof::new(
                "The rules have no variables, so confluence is decidable: by which of their subterms a term rewrites \
                 to and meets, any two convertible terms meet.",
            ),
            Confluent::Added(derived, rest) => {
                let larger = check::extended(program, derived)?;
                Proof::new("These rules only abbreviate steps of the others, so adding them changes nothing:")
                    .with_evidence(self.rules(&larger.rules()[program.rules().len()..]))
                    .with_parts([self.confluent(&larger, rest)?])
            }
            Confluent::Removed(kept, conversions) if conversions.is_empty() => {
                self.confluent(&subsystem(program, &kept.rules), &kept.proof)?
            }
            Confluent::Removed(kept, conversions) => {
                let line = |(id, conversion): &(_, Conversion)| {
                    format!("{}, since {}", self.rule(program.rule(*id)), self.chain(conversion).join(" "))
                };
                Proof::new("These rules can be left out, because the others convert their sides into one another:")
                    .with_evidence(listed(conversions.iter().map(line)))
                    .with_parts([self.part(program, kept)?])
            }
            Confluent::Commuting(parts) => Proof::new(
                "The rules are left-linear and fall into parts that do not overlap. Such parts commute, so it is \
                 enough that each is confluent (Hindley and Rosen).",
            )
            .with_parts(self.parts(program, parts)?),
            Confluent::Sorted(_, parts) => Proof::new(
                "The symbols can be given sorts so that only one of these parts applies within any well-sorted term. \
                 It is then enough that each is confluent (Aoto and Toyama).",
            )
            .with_parts(self.parts(program, parts)?),
        })
    }

    fn parts(&mut self, program: &Program, parts: &[Part]) -> Checked<Vec<Proof>> {
        parts.iter().map(|part| self.part(program, part)).collect()
    }

    fn part(&mut self, program: &Program, part: &Part) -> Checked<Proof> {
        let smaller = subsystem(program, &part.rules);
        let proof = self.confluent(&smaller, &part.proof)?;
        Ok(Proof::new("These rules are confluent:").with_evidence(self.rules(smaller.rules())).with_parts([proof]))
    }

    fn criterion(&mut self, program: &Program, criterion: &Criterion, diagrams: &[Diagram]) -> Checked<Proof> {
        let mut premises = Vec::new();
        let mut terminates = |claim: &str, proof: &Termination| {
            premises.push(Proof::new(claim).with_parts([proof.answer().proof.clone()]))
        };
        let claim = match criterion {
            Criterion::DevelopmentClosed if !diagrams.is_empty() => {
                "The rules are left-linear, and in each critical peak one simultaneous step leads from the inner result \
                 to the outer, or to a reduct of it if both steps are at the root (van Oostrom)."
            }
            Criterion::DevelopmentClosed if peaks::find(program, Kind::Ordinary, self.budget)?.is_empty() => {
                "The rules are orthogonal: they are left-linear and do not overlap."
            }
            Criterion::DevelopmentClosed => {
                "The rules are weakly orthogonal: they are left-linear, and where they overlap they give the same term."
            }
            Criterion::StronglyClosed => {
                "The rules are linear, and each side of a critical peak is at most one step from a reduct of the other (Huet)."
            }
            Criterion::Simultaneous => {
                "The rules are left-linear, and in each simultaneous critical peak the result of the single step is one \
                 simultaneous step from a reduct of the other result (Okui)."
            }
            Criterion::KnuthBendix(proof) => {
                terminates("The rules terminate.", proof);
                "The rules terminate, and each critical peak is joinable (Knuth and Bendix)."
            }
            Criterion::Modulo(proof) => {
                terminates("The other rules terminate modulo the equations.", proof);
                let equations: Vec<_> = program.rules().iter().filter(|rule| proof.is_weak(rule)).cloned().collect();
                premises.insert(0, Proof::new("The equations are:").with_evidence(self.rules(&equations)));
                "Some rules undo one another, and count as equations. The others are left-linear and terminate modulo \
                 these, and each of their critical peaks is joinable (Huet)."
            }
            Criterion::Relative(proof, part) => {
                terminates("The other rules terminate relative to that part.", proof);
                premises.insert(0, self.part(program, part)?);
                "A confluent part can rewrite no pattern of the other rules, nor they one of its. The others terminate \
                 relative to it, and each critical peak is joinable (Klein and Hirokawa)."
            }
            Criterion::CriticalPairSystem(proof) => {
                terminates("The steps of the critical peaks terminate relative to the rules.", proof);
                "The rules are left-linear, each critical peak is joinable, and no reduction takes the steps of \
                 critical peaks for ever (Hirokawa and Middeldorp)."
            }
            Criterion::Labelling(labelling) => {
                let labels = labelling.labels[0].iter().zip(&labelling.labels[1]);
                let lines = labels.zip(program.rules()).map(|((a, b), rule)| format!("{a} {b}  {}", self.rule(rule)));
                premises.push(
                    Proof::new("Each rule has a label for either direction of a peak:").with_evidence(listed(lines)),
                );
                premises.extend(labelling.base.as_ref().map(|base| self.part(program, base)).transpose()?);
                if labelling.parallel {
                    "The rules are left-linear, and each parallel critical peak has a decreasing diagram or uses only \
                     confluent rules with the label 0 (van Oostrom; Shintani and Hirokawa)."
                } else {
                    "The rules are linear, and each critical peak has a decreasing diagram (van Oostrom)."
                }
            }
        };
        if !diagrams.is_empty() {
            premises
                .insert(0, Proof::new("The peaks close as follows:").with_evidence(self.diagrams(program, diagrams)?));
        }
        Ok(Proof::new(claim).with_parts(premises))
    }

    fn program_confluent(&mut self, proof: &ProgramConfluent) -> Checked<Proof> {
        Ok(match proof {
            ProgramConfluent::Commutes(proof) => Proof::new(
                "The rules are left-linear and hold no built-in in a left side, so they commute with the built-ins, \
                 and it is enough that they are confluent themselves.",
            )
            .with_parts([self.confluent(self.program, proof)?]),
            ProgramConfluent::Orthogonal => Proof::new(
                "The rules are left-linear and hold no built-in in a left side. Where two overlap, one is the other's \
                 `otherwise` rule, their conditions cannot both hold, or they give the same term (Bergstra and Klop).",
            ),
            ProgramConfluent::Decreasing(termination) => Proof::new(
                "The rules and their conditions terminate. Where two rules overlap, their conditions cannot both \
                 hold, or both results evaluate to one term (Knuth and Bendix).",
            )
            .with_parts([termination.answer().proof.clone()]),
        })
    }

    fn witness(&mut self, conversion: &Conversion, separation: &Separation) -> Checked<Proof> {
        let (program, ends) = (self.program, [&conversion.start, conversion.end()]);
        let [a, b] = ends.map(|end| self.term(end));
        let mut are_normal = true;
        for end in ends {
            are_normal &= redexes(program, end.root(), self.budget)?.is_empty();
        }
        let reason = match separation {
            _ if are_normal => Proof::new("They are different normal forms."),
            Separation::Caps => {
                let mut lines = Vec::new();
                for end in ends {
                    lines.push(format!("{} keeps the form {}", self.term(end), self.cap(end)?));
                }
                Proof::new("They differ in a part that no step can change:").with_evidence(lines)
            }
            Separation::Finite(count) => {
                let mut lines = Vec::new();
                for end in ends {
                    let mut all: Vec<_> =
                        separation::reducts(program, end, *count, self.budget)?.iter().map(|t| self.term(t)).collect();
                    all.sort();
                    lines.push(format!("{} reaches {}", self.term(end), listed(all.into_iter()).join(", ")));
                }
                Proof::new("Each reaches finitely many terms, and none is reached by both:").with_evidence(lines)
            }
            Separation::Automata(automata) => Proof::new("Two tree automata accept no common term.")
                .with_parts(automata.iter().zip(ends).map(|(automaton, end)| self.automaton(automaton, end))),
        };
        let claim = format!("The terms {a} and {b} are connected by steps, but have no common reduct:");
        Ok(Proof::new(claim).with_evidence(listed(self.chain(conversion).into_iter())).with_parts([reason]))
    }

    /// The part of a term that no step changes, with `_` for the rest.
    fn cap(&mut self, term: &Term) -> Checked<String> {
        let mut signature = (**self.program.signature()).clone();
        for number in 0..crate::terms::variable_bound(term.root()) {
            signature.add(lrr_core::Symbol::new(self.term(&variable(number)), 0));
        }
        let blank = variable(0);
        let cap = separation::cap(self.program, term, self.budget)?.root().substitute(|_| Some(blank.root()));
        Ok(show(&signature, &["_".into()], cap.root()))
    }

    fn automaton(&self, automaton: &Automaton, term: &Term) -> Proof {
        let lines = automaton.transitions.iter().map(|transition| {
            let head = match &transition.head {
                Head::Symbol(symbol) => self.program.signature()[*symbol].spelling.to_string(),
                leaf => self.term(&Term::leaf(leaf.clone())),
            };
            let states: Vec<_> = transition.arguments.iter().map(|state| format!("q{state}")).collect();
            let arguments = if states.is_empty() { String::new() } else { format!("({})", states.join(",")) };
            format!("{head}{arguments} -> q{}", transition.target)
        });
        let claim = format!(
            "In state q{}, this one accepts {} and every reduct of what it accepts:",
            automaton.accepting,
            self.term(term)
        );
        Proof::new(claim).with_evidence(listed(lines))
    }

    fn diagrams(&self, program: &Program, diagrams: &[Diagram]) -> Checked<Vec<String>> {
        let (mut shown, mut rest): (Vec<[String; 3]>, _) = (Vec::new(), diagrams.iter());
        while shown.len() < MAX_DIAGRAMS
            && let Some(Diagram { peak, paths }) = rest.next()
        {
            let way = |first: Step, rest: &[Step]| -> Checked<String> {
                let terms = steps::path(program, &peak.source, &[&[first], rest].concat())?;
                Ok(format!("  => {}", listed(terms[1..].iter().map(|term| self.term(term))).join(" => ")))
            };
            let (source, a, b) =
                (self.term(&peak.source), way(peak.many.clone(), &paths[0])?, way(vec![peak.single], &paths[1])?);
            if !shown.iter().any(|old| old[0] == source && old.contains(&a) && old.contains(&b)) {
                shown.push([source, a, b]);
            }
        }
        Ok(shown.into_iter().flatten().chain((rest.len() > 0).then(|| format!("… and {} more", rest.len()))).collect())
    }

    fn chain(&self, conversion: &Conversion) -> Vec<String> {
        let links = conversion
            .links
            .iter()
            .map(|link| format!("{} {}", if link.forward { "=>" } else { "<=" }, self.term(&link.term)));
        std::iter::once(self.term(&conversion.start)).chain(links).collect()
    }

    fn rules(&self, rules: &[Arc<Rule>]) -> Vec<String> {
        listed(rules.iter().map(|rule| self.rule(rule)))
    }

    fn rule(&self, rule: &Rule) -> String {
        show_rule(self.program.signature(), rule)
    }

    fn term(&self, term: &Term) -> String {
        show(self.program.signature(), &self.names, term.root())
    }
}

fn listed(mut lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<_> = lines.by_ref().take(MAX_LINES).collect();
    let (rest, _) = lines.size_hint();
    shown.extend((rest > 0).then(|| format!("… and {rest} more")));
    shown
}
