//! Seeded random convergent systems: every engine and strategy gives the same result, by steps that can be replayed.

mod replay;
mod systems;

use lrr_core::{Limits, Normalizer, Outcome, Printer};
use lrr_engine::internal::{Choice, Engine, Loaded};
use lrr_lab::Sabre;
use lrr_lab::watch::{Cause, Step};
use replay::Replay;
use systems::{Problem, Random};

use crate::system::Recorder;
use crate::{System, naive, seeded};

/// Longer traces are not replayed.
const MOST_STEPS_REPLAYED: u64 = 40;

#[test]
fn programs_with_conditions_and_built_ins() {
    compare_engines(30, Random::program);
}

#[test]
fn rules_that_overlap_and_repeat_variables() {
    compare_engines(20, Random::overlapping);
}

#[test]
fn completed_theories() {
    compare_engines(8, Random::theory);
}

/// The naive rewriter knows no axioms. So the default engine gives the results, and traces are only counted.
#[test]
fn theories_modulo_axioms() {
    compare_engines(12, Random::modulo_axioms);
}

/// Such rules need not be confluent, so a subterm may have several normal forms, and traces are not replayed.
#[test]
fn a_term_with_one_normal_form_gets_it_whatever_the_overlaps() {
    let mut compared = 0;
    for random in seeded(40) {
        let Problem { text, terms } = Random(random).shrinking();
        let system = System::new(&text);
        let only_result = |term: &String| {
            let result = naive::only_normal_form(system.program(), &system.query(term).term)?;
            Some((term.clone(), Printer::new(system.0.signature(), &[]).term(result.root())))
        };
        let cases: Vec<_> = terms.iter().filter_map(only_result).collect();
        system.always_gives(&Vec::from_iter(cases.iter().map(|(term, result)| (&**term, &**result))));
        compared += cases.len();
    }
    assert!(compared > 100, "only {compared} terms");
}

/// Sabre keeps what it has matched across steps, also of shared subterms. It must never lose a redex by that.
#[test]
fn sabre_ends_in_a_normal_form_of_any_system() {
    let (limits, mut steps) = (Limits { steps: Some(200), ..Limits::default() }, 0);
    for (seed, random) in seeded(300).enumerate() {
        let Problem { text, terms } = Random(random).unruly();
        let system = System::new(&text);
        let mut sabre = Sabre::new(system.program());
        for term in terms {
            let evaluation = sabre.normalize(system.query(&term).term.root(), &limits);
            let Outcome::Normal(result) = evaluation.outcome else { continue };
            let Some(result) = result.to_term(1000) else { continue };
            let is_redex =
                |part| system.program().rules().iter().any(|rule| rule.left.root().matches(part, &mut Vec::new()));
            assert!(!result.root().subterms().any(is_redex), "seed {seed}: {term} in\n{text}");
            steps += evaluation.steps;
        }
    }
    assert!(steps > 1000, "only {steps} steps");
}

fn compare_engines(systems: u64, generate: fn(&mut Random) -> Problem) {
    let (mut terms, mut replayed) = (0, 0);
    for (seed, random) in seeded(systems).enumerate() {
        let Problem { text, terms: queries } = generate(&mut Random(random));
        let system = System::new(&text);
        let expected = queries.iter().filter_map(|term| {
            let query = system.query(term);
            if system.0.signature().has_axioms() {
                let evaluation =
                    Choice::default().load(system.program()).unwrap().normalize(query.term.root(), &Limits::default());
                return Some((term, system.describe(&query, evaluation).0));
            }
            let result = naive::normalize(system.program(), query.term.root(), &mut 3000)?;
            Some((term, Printer::new(system.0.signature(), &query.variables).term(result.root())))
        });
        let expected: Vec<_> = expected.collect();
        terms += expected.len() as u64;
        for choice in Choice::all() {
            replayed += check_engine(&system, choice, &expected).unwrap_or_else(|fault| {
                panic!("seed {seed}, {choice}: {fault}\nafter the terms before it in {queries:?}\n{text}")
            });
        }
    }
    assert!(terms > 2 * systems && replayed > 20 * terms, "only {terms} terms, and {replayed} steps replayed");
}

/// One engine takes all the terms, so that it meets its own history. Gives the number of steps checked.
fn check_engine(system: &System, choice: Choice, expected: &[(&String, String)]) -> Result<u64, String> {
    let [mut engine, mut twin] = [(); 2].map(|()| choice.load(system.program()).unwrap());
    let (limits, mut replayed) = (Limits { steps: Some(50_000), memory: 64 << 20, ..Limits::default() }, 0);
    for (term, expected) in expected {
        let query = system.query(term);
        let (result, steps) = system.describe(&query, engine.normalize(query.term.root(), &limits));
        // Without sharing, a term can take exponentially more steps.
        if choice.engine() == Engine::Tree && result.starts_with("Limit") {
            continue;
        }
        if result != *expected {
            return Err(format!("{term} gives {result}, not {expected}"));
        }
        let Loaded::Lab(twin) = &mut twin else { continue };
        if steps > MOST_STEPS_REPLAYED {
            twin.normalize(query.term.root(), &limits);
            continue;
        }
        let mut recorder = Recorder(Vec::new(), usize::MAX);
        let watched = system.describe(&query, twin.watch(query.term.root(), &limits, &mut recorder));
        let shown = recorder.0.iter().filter(|step| matches!(step.cause, Cause::Rule(_))).count() as u64;
        let counted = twin.statistics().steps_by_rule.iter().sum::<u64>();
        if watched != (result, steps) || shown != steps || counted != steps {
            return Err(format!("{term} takes {steps} steps; watched, {watched:?}, shows {shown}, counts {counted}"));
        }
        let replay = Replay { system, query: &query, engine: choice.engine() };
        replayed += match system.0.signature().has_axioms() {
            true => steps,
            false => replay.trace(&recorder.0, expected).map_err(|fault| format!("{term}: {fault}"))?,
        };
    }
    Ok(replayed)
}

#[test]
fn a_forged_step_does_not_replay() {
    let system = System::new("var x ; func a, b, c, f(1), p(2) ; rule f(x) => p(x, b) ; a => c ;");
    let query = system.query("p(f(b), f(c))");
    let steps = system.steps(&mut Sabre::new(system.program()), "p(f(b), f(c))", 10);
    let replay = Replay { system: &system, query: &query, engine: Engine::Sabre };
    assert_eq!(replay.trace(&steps, "p(p(b,b),p(c,b))"), Ok(2));
    let forgeries: [fn(&mut Vec<Step>); 6] = [
        |steps| steps[0].position = vec![1],
        |steps| steps[0].cause = Cause::Rule(lrr_core::RuleId(1)),
        |steps| steps[0].substitution = vec![steps[0].before],
        |steps| steps[1].after = steps[1].before,
        |steps| drop(steps.remove(0)),
        |steps| drop(steps.pop()),
    ];
    for (number, forge) in forgeries.into_iter().enumerate() {
        let mut forged = steps.clone();
        forge(&mut forged);
        assert!(replay.trace(&forged, "p(p(b,b),p(c,b))").is_err(), "forgery {number}");
    }
}
