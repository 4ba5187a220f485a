//! Answers requests. It keeps each engine that has been used, and with it Smaran's history.

use std::collections::hash_map::{Entry, HashMap};
use std::num::NonZeroU64;

use lrr_core::Limits;
use lrr_core::resolve::Query;
use lrr_engine::internal::{Choice, Engine, Loaded, Observed, Strategy, observe};
use lrr_syntax::Section;
use serde_json::json;

use super::Arguments;
use super::console::{Console, Fault, Reply};
use super::program::Program;
use super::request::{HELP, Request, meant};
use super::stepper::Stepper;
use crate::cli::outcome::{QUOTED_BYTES, Row, cost, mismatch, normal_form};
use crate::cli::status::Failure;
use crate::features::evaluate::PRINT_LIMIT;
use crate::lab::{Describer, rule_text, stand_in_note};
use crate::words::counted;

pub struct Session<'a> {
    arguments: &'a Arguments,
    program: Program,
    choice: Choice,
    engines: HashMap<Choice, Loaded>,
    /// What `stats` answers.
    last_cost: Option<Reply>,
}

/// Ctrl-C does not stop the printing of a result, so a person gets less of it than a program.
const SHOWN_BYTES: usize = 64 << 10;

impl<'a> Session<'a> {
    pub fn new(arguments: &'a Arguments, program: Program, choice: Choice) -> Self {
        Self { arguments, program, choice, engines: HashMap::new(), last_cost: None }
    }

    pub fn serve(&mut self, console: &mut Console) -> Result<(), Failure> {
        let mut waiting = None;
        loop {
            let prompt = format!("{}> ", self.choice.engine().name());
            let answer = match waiting.take().unwrap_or_else(|| console.read(&prompt, false))? {
                Request::Evaluate { term } => self.evaluate(&term, console),
                Request::Step { term, count } => match self.step(&term, count, console) {
                    Ok(Stepped::Interrupted(request)) => {
                        waiting = Some(request);
                        continue;
                    }
                    Ok(Stepped::ToTheEnd(reply)) => Ok(reply),
                    Err(fault) => Err(fault),
                },
                Request::Next { .. } => Err("no term is being stepped through".into()),
                Request::Stats => self.last_cost.clone().ok_or("no term has been evaluated yet".into()),
                Request::Load { file } => self.load(file.or(self.program.file.clone())),
                Request::Rule { text } => self.add(Section::Rule, &text),
                Request::Var { text } => self.add(Section::Var, &text),
                Request::Func { text } => self.add(Section::Func, &text),
                Request::Memo { text } => self.add(Section::Memo, &text),
                Request::Ac { text } => self.add(Section::Ac, &text),
                Request::Assoc { text } => self.add(Section::Assoc, &text),
                Request::Comm { text } => self.add(Section::Comm, &text),
                Request::Unit { text } => self.add(Section::Unit, &text),
                Request::Conj { text } => self.add(Section::Conj, &text),
                Request::Rules => Ok(self.rules()),
                Request::Engine { engine, strategy } => self.choose(engine.as_deref(), strategy.as_deref()),
                Request::Forget => {
                    self.engines.clear();
                    Ok(Reply::remarking(json!({}), "the history is dropped"))
                }
                Request::Help => Ok(Reply::printing(json!({ "help": HELP }), HELP)),
                Request::Quit => return console.write(Ok(Reply::printing(json!({}), ""))),
                Request::End => return Ok(()),
            };
            console.write(answer)?;
        }
    }

    fn evaluate(&mut self, term: &str, console: &Console) -> Result<Reply, Fault> {
        let explained = |fault| meant(term).filter(|_| !console.is_json).map_or(fault, Fault::from);
        let (query, unit) = (self.program.query(term).map_err(explained)?, self.program.unit.clone());
        let limits = Limits { cancel: console.interruptible(), ..self.arguments.limits.limits() };
        let choice = self.choice.resolved(&self.program.rules().program);
        let observed = observe(self.engine(choice)?, unit.signature(), &query, &limits, None);
        Ok(self.conclude(choice, &query, &observed, console.is_json))
    }

    fn step(&mut self, term: &str, count: Option<NonZeroU64>, console: &mut Console) -> Result<Stepped, Fault> {
        let (query, unit, is_json) = (self.program.query(term)?, self.program.unit.clone(), console.is_json);
        // The clock would run while the user thinks.
        let limits = Limits { cancel: console.interruptible(), time: None, ..self.arguments.limits.limits() };
        let choice = self.choice.watchable(&self.program.rules().program);
        let describer = Describer::new(&unit, unit.main_module(), &query);
        let mut stepper = Stepper::new(console, describer, count, stand_in_note(self.choice, choice));
        let mut visit = |step| stepper.visit(step);
        let mut observed = observe(self.engine(choice)?, unit.signature(), &query, &limits, Some(&mut visit));
        let elapsed = &mut observed.evaluated.evaluation.elapsed;
        *elapsed = elapsed.saturating_sub(stepper.waited);
        let end = self.conclude(choice, &query, &observed, is_json);
        Ok(match stepper.interruption.take() {
            Some(request) => Stepped::Interrupted(request),
            None => Stepped::ToTheEnd(stepper.with_steps(end, true)),
        })
    }

    fn conclude(&mut self, choice: Choice, query: &Query, observed: &Observed, is_json: bool) -> Reply {
        let (describer, evaluated) =
            (Describer::new(&self.program.unit, self.program.module(), query), &observed.evaluated);
        let (printer, stop) = (describer.printer, self.arguments.limits.stop(observed));
        let result = normal_form(&evaluated.evaluation.outcome).filter(|_| stop.is_none());
        let result = result.map(|it| printer.shortened(it, it.root(), if is_json { PRINT_LIMIT } else { SHOWN_BYTES }));
        let mut fields = json!(Row::new(printer, observed, stop.as_ref(), result.as_ref().map(|result| &result.text)));
        if result.as_ref().is_some_and(|result| result.truncated) {
            fields["truncated"] = true.into();
        }

        let counts = observed.statistics.as_ref().map(|statistics| describer.counts(choice, statistics));
        let all = json!({ "steps": fields["steps"], "milliseconds": fields["milliseconds"], "statistics": counts });
        self.last_cost = Some(Reply::printing(all, cost(evaluated, counts.as_ref())));

        let term = printer.shortened(&query.term.root(), 0, QUOTED_BYTES).text;
        let remark = match (stop, evaluated.passed) {
            (Some(stop), _) => format!("error: `{term}`: {}", stop.message),
            (None, Some(false)) => format!("error: {}", mismatch(printer, &term, evaluated)),
            (None, _) => format!("({})", cost(evaluated, None)),
        };
        Reply { fields, out: result.map(|result| result.text).unwrap_or_default(), remark }
    }

    fn engine(&mut self, choice: Choice) -> Result<&mut Loaded, Fault> {
        Ok(match self.engines.entry(choice) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(choice.load(&self.program.rules().program)?),
        })
    }

    fn load(&mut self, file: Option<std::path::PathBuf>) -> Result<Reply, Fault> {
        self.program = Program::load(&self.arguments.disk, file.as_deref())?;
        self.engines.clear();
        let rules = self.program.rules().origins.len();
        Ok(Reply::remarking(json!({ "rules": rules }), counted(rules, "rule")))
    }

    fn add(&mut self, section: Section, text: &str) -> Result<Reply, Fault> {
        let program = self.program.with(section, text)?;
        let (new, mut is_kept) = (&program.rules().program, true);
        // `memo` and the axioms change what the terms that an engine holds mean.
        let only_adds = matches!(section, Section::Rule | Section::Var | Section::Func);
        self.engines.retain(|choice, engine| {
            let stays = only_adds
                && choice.check(new).is_ok()
                && engine.watchable().is_some_and(|engine| engine.add_rules(new));
            is_kept &= stays || choice.engine() != Engine::Smaran;
            stays
        });

        let rules = new.rules().len();
        self.program = program;
        let remark = if is_kept { "" } else { "the history is dropped" };
        Ok(Reply::remarking(json!({ "rules": rules, "historyKept": is_kept }), remark))
    }

    fn rules(&self) -> Reply {
        let rules: Vec<_> =
            self.program.rules().origins.iter().map(|&rule| rule_text(&self.program.unit, rule)).collect();
        let lines: Vec<_> = rules.iter().zip(1..).map(|(rule, number)| format!("{number:>4}. {rule}")).collect();
        Reply::printing(json!({ "rules": rules }), lines.join("\n"))
    }

    fn choose(&mut self, engine: Option<&str>, strategy: Option<&str>) -> Result<Reply, Fault> {
        if engine.is_some() || strategy.is_some() {
            let unknown =
                |kind, name, all: &[&str]| format!("there is no {kind} `{name}`; there are {}", all.join(", "));
            let engine = engine
                .map(|name| Engine::named(name).ok_or_else(|| unknown("engine", name, &Engine::ALL.map(Engine::name))));
            let strategy = strategy.map(|name| {
                Strategy::named(name).ok_or_else(|| unknown("strategy", name, &Strategy::ALL.map(Strategy::name)))
            });
            let choice = Choice::new(engine.transpose()?.unwrap_or(self.choice.engine()), strategy.transpose()?)?;
            choice.check(&self.program.rules().program)?;
            self.choice = choice;
        }
        let (engine, strategy) = (self.choice.engine().name(), self.choice.strategy().map(Strategy::name));
        Ok(Reply::printing(json!({ "engine": engine, "strategy": strategy }), self.choice.to_string()))
    }
}

enum Stepped {
    ToTheEnd(Reply),
    /// By a request that is still to be answered.
    Interrupted(Result<Request, Failure>),
}
