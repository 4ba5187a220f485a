//! The flags `--engine` and `--strategy`.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lrr_engine::internal::{Choice, Engine, Refusal, Strategy};

use super::status::{Failure, Status};

#[derive(clap::Args)]
pub struct ChoiceFlags {
    /// The engine that rewrites
    #[arg(long, default_value = "auto", value_parser = engines())]
    engine: Engine,
    /// Where tree, tgr and smaran look for the next redex [default: the engine's fastest]
    #[arg(long, value_parser = strategies())]
    strategy: Option<Strategy>,
}

impl ChoiceFlags {
    pub fn choice(&self) -> Result<Choice, Refusal> {
        Choice::new(self.engine, self.strategy)
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        Failure::new(Status::Usage, refusal.to_string())
    }
}

fn engines() -> impl TypedValueParser<Value = Engine> {
    let values = Engine::ALL.map(|engine| PossibleValue::new(engine.name()).help(engine.summary()));
    PossibleValuesParser::new(values).try_map(|name| Engine::named(&name).ok_or("there is no such engine"))
}

fn strategies() -> impl TypedValueParser<Value = Strategy> {
    let values = Strategy::ALL.map(|strategy| PossibleValue::new(strategy.name()).help(strategy.summary()));
    PossibleValuesParser::new(values).try_map(|name| Strategy::named(&name).ok_or("there is no such strategy"))
}
