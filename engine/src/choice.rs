//! Which engine rewrites, and with which strategy.

use std::fmt;
use std::sync::Arc;

use lrr_core::{Evaluation, Limits, Normalizer, Program, Subterm, may_overtake};
use lrr_lab::watch::Watchable;
use lrr_lab::{Acd, Sabre, Sire, Smaran, Strategy, Tgr};
use lrr_machine::Machine;

/// For each engine that has strategies.
const FASTEST: Strategy = Strategy::Outermost;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Engine {
    /// The machine, unless there are context rules.
    #[default]
    Auto,
    Tree,
    Tgr,
    Smaran,
    Sabre,
    Sire,
    Acd,
}

impl Engine {
    pub const ALL: [Self; 7] = [Self::Auto, Self::Tree, Self::Tgr, Self::Smaran, Self::Sabre, Self::Sire, Self::Acd];

    /// As commands and settings spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Tree => "tree",
            Self::Tgr => "tgr",
            Self::Smaran => "smaran",
            Self::Sabre => "sabre",
            Self::Sire => "sire",
            Self::Acd => "acd",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|engine| engine.name() == name)
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Auto => "Lazy, and compiled to native code; acd if there are context rules",
            Self::Tree => "Trees, without sharing",
            Self::Tgr => "Term graphs",
            Self::Smaran => "Congruence closure, which remembers every step",
            Self::Sabre => "Outermost, with a set automaton",
            Self::Sire => "Innermost, with adaptive automata and maximal sharing",
            Self::Acd => "Demand-driven, with the conjunctive context",
        }
    }

    /// Those that the paper gives this engine, in its order.
    pub fn strategies(self) -> &'static [Strategy] {
        match self {
            Self::Tree => &[Strategy::Outermost],
            Self::Tgr => &[Strategy::Original, Strategy::Outermost, Strategy::Ds, Strategy::Alu, Strategy::DsAlu],
            Self::Smaran => &Strategy::ALL,
            Self::Auto | Self::Sabre | Self::Sire | Self::Acd => &[],
        }
    }

    fn default_strategy(self) -> Option<Strategy> {
        match self {
            Self::Tree | Self::Tgr | Self::Smaran => Some(FASTEST),
            Self::Auto | Self::Sabre | Self::Sire | Self::Acd => None,
        }
    }
}

/// An engine, and one of its strategies if it has any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Choice {
    engine: Engine,
    strategy: Option<Strategy>,
}

impl Choice {
    const ACD: Self = Self { engine: Engine::Acd, strategy: None };

    pub fn new(engine: Engine, strategy: Option<Strategy>) -> Result<Self, Refusal> {
        match strategy {
            Some(strategy) if !engine.strategies().contains(&strategy) => Err(Refusal::Strategy(engine, strategy)),
            _ => Ok(Self { engine, strategy: strategy.or(engine.default_strategy()) }),
        }
    }

    /// Every pair that exists.
    pub fn all() -> impl Iterator<Item = Self> {
        Engine::ALL.into_iter().flat_map(|engine| {
            let alone = engine.strategies().is_empty().then_some(None);
            let strategies = engine.strategies().iter().copied().map(Some).chain(alone);
            strategies.map(move |strategy| Self { engine, strategy })
        })
    }

    pub fn engine(self) -> Engine {
        self.engine
    }

    pub fn strategy(self) -> Option<Strategy> {
        self.strategy
    }

    pub fn check(self, program: &Program) -> Result<(), Refusal> {
        match self.engine {
            Engine::Auto | Engine::Acd => Ok(()),
            engine if program.has_context_rules() => Err(Refusal::ContextRules(engine)),
            _ => Ok(()),
        }
    }

    /// The default, if this one is refused.
    pub fn able_to_run(self, program: &Program) -> Self {
        self.check(program).map_or(Self::default(), |()| self).resolved(program)
    }

    /// `acd`, where `auto` stands for that.
    pub fn resolved(self, program: &Program) -> Self {
        if self.engine == Engine::Auto && program.has_context_rules() { Self::ACD } else { self }
    }

    /// For `auto`, a lazy engine that can be watched. Of those only `acd` honours `memo`, and reduces the arguments
    /// that an earlier rule looks at before it applies a later one.
    pub fn watchable(self, program: &Program) -> Self {
        let has_memo = || program.signature().ids().any(|symbol| program.signature()[symbol].memo);
        match self.resolved(program) {
            Self { engine: Engine::Auto, .. } if has_memo() || may_depend_on_order(program) => Self::ACD,
            Self { engine: Engine::Auto, .. } => Self { engine: Engine::Tgr, strategy: Some(Strategy::Outermost) },
            other => other,
        }
    }

    pub fn load(self, program: &Arc<Program>) -> Result<Loaded, Refusal> {
        self.check(program)?;
        Ok(match (self.engine, self.strategy) {
            (Engine::Auto, _) if !program.has_context_rules() => Loaded::Plain(Box::new(Machine::new(program.clone()))),
            (Engine::Auto | Engine::Acd, _) => Loaded::Lab(Box::new(Acd::new(program))),
            (Engine::Tree, _) => Loaded::Lab(Box::new(Tgr::tree(program))),
            (Engine::Tgr, strategy) => Loaded::Lab(Box::new(Tgr::new(program, strategy.unwrap_or(FASTEST)))),
            (Engine::Smaran, strategy) => Loaded::Lab(Box::new(Smaran::new(program, strategy.unwrap_or(FASTEST)))),
            (Engine::Sabre, _) => Loaded::Lab(Box::new(Sabre::new(program))),
            (Engine::Sire, _) => Loaded::Lab(Box::new(Sire::new(program))),
        })
    }
}

/// Whether a rule may have to wait for an earlier one, as `f(x)` for `f(0)`. Every engine lets `otherwise` wait.
fn may_depend_on_order(program: &Program) -> bool {
    /// Large tables of rules have too many pairs to test.
    const MOST_PAIRS: usize = 10_000;
    let mut pairs = program.signature().ids().flat_map(|symbol| {
        let ids = program.rules_for(symbol);
        (0..ids.len()).flat_map(move |later| ids[..later].iter().map(move |&earlier| (earlier, ids[later])))
    });
    let must_wait = |(earlier, later)| {
        let (earlier, later) = (program.rule(earlier), program.rule(later));
        earlier.otherwise == later.otherwise && !may_overtake(program, later, earlier)
    };
    pairs.by_ref().take(MOST_PAIRS).any(must_wait) || pairs.next().is_some()
}

/// `sabre`, `tgr (alu)`
impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.engine.name())?;
        self.strategy.map_or(Ok(()), |strategy| write!(out, " ({})", strategy.name()))
    }
}

/// An engine with its rules.
pub enum Loaded {
    /// It tells only its steps and its time.
    Plain(Box<Machine>),
    Lab(Box<dyn Watchable>),
}

impl Loaded {
    /// Whether the terms of another module of its pool would fare in it as in a new engine.
    pub fn can_change_module(&self) -> bool {
        matches!(self, Self::Plain(machine) if !machine.is_wary())
    }

    pub fn watchable(&mut self) -> Option<&mut dyn Watchable> {
        if let Self::Lab(engine) = self { Some(&mut **engine) } else { None }
    }
}

impl Normalizer for Loaded {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        match self {
            Self::Plain(engine) => engine.normalize(term, limits),
            Self::Lab(engine) => engine.normalize(term, limits),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Strategy(Engine, Strategy),
    ContextRules(Engine),
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Strategy(engine, strategy) => {
                write!(out, "the engine `{}` has no strategy `{}`; ", engine.name(), strategy.name())?;
                let own: Vec<_> = engine.strategies().iter().map(|strategy| strategy.name()).collect();
                match &own[..] {
                    [] => out.write_str("only tree, tgr and smaran have strategies"),
                    own => write!(out, "it has {}", own.join(", ")),
                }
            }
            Self::ContextRules(engine) => {
                write!(out, "the engine `{}` cannot apply context rules; use `acd` or `auto`", engine.name())
            }
        }
    }
}
