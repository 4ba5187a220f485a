//! `lrr convert`: a file's main module, with all that it imports, as one file of another format.

mod ari;
mod lrr;
mod maude;
mod names;

use std::io::{self, Write};
use std::path::PathBuf;

use lrr_core::axioms::Theory;
use lrr_core::resolve::{Binding, ItemId, Query, Rules, Unit};
use lrr_core::{Rule, Subterm, SymbolId, Term};
use lrr_syntax::{Code, Diagnostic, FileId};

use super::input::{Disk, errors_that_hide_rules, refuse};
use super::status::{Failure, Status, say};

#[derive(clap::Args)]
pub struct Arguments {
    /// The rules: a module, or a file in another format
    file: PathBuf,
    /// The format to write on standard output
    #[arg(long, value_name = "FORMAT")]
    to: Target,
    #[command(flatten)]
    disk: Disk,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Target {
    Lrr,
    Ari,
    Maude,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let unit = arguments.disk.load(&arguments.file)?;
    // The competitions' problems have rules that no engine can run.
    refuse(&unit, &if arguments.to == Target::Ari { errors_that_hide_rules(&unit) } else { unit.errors() })?;
    let system = System::new(&unit);
    let converted = match arguments.to {
        Target::Lrr => Ok(lrr::write(&system)),
        Target::Ari => ari::write(&system),
        Target::Maude => maude::write(&system),
    };
    if system.queries.len() < unit.queries().count() {
        say("note: only the main module's terms to evaluate are converted");
    }
    match converted {
        Ok(text) => io::stdout().write_all(text.as_bytes())?,
        Err(refusals) => refuse(&unit, &refusals)?,
    }
    Ok(Status::Done)
}

/// The main module as an LRR module, with `rules` in place of all that it has.
pub fn module_with_rules(unit: &Unit, rules: Vec<std::sync::Arc<Rule>>) -> String {
    let mut system = System::new(unit);
    // Places are only for refusals, and an LRR module can say everything.
    let origins = system.rules.origins.iter().copied().cycle().take(rules.len()).collect();
    system.rules = Rules { program: lrr_core::Program::new(unit.signature().clone(), rules).into(), origins };
    lrr::write(&system)
}

/// What the target cannot say.
type Refusals = Vec<(FileId, Diagnostic)>;

/// The main module, flattened.
struct System<'a> {
    unit: &'a Unit,
    name: String,
    rules: Rules,
    queries: Vec<(ItemId, &'a Query)>,
    /// The predefined symbols that are used, then all that are declared.
    symbols: Vec<SymbolId>,
}

impl<'a> System<'a> {
    fn new(unit: &'a Unit) -> System<'a> {
        let main = unit.main_module();
        let stem = unit.root().path.file_stem().unwrap_or_default().to_string_lossy();
        let name = Some(unit.module(main).name()).filter(|name| *name != unit.root().name()).unwrap_or(stem.into());
        let queries = unit.queries().filter(|(id, _)| id.module == main).map(|(id, query)| (id, &**query)).collect();
        let mut system = System { unit, name, rules: unit.rules_as_written(main), queries, symbols: Vec::new() };

        let used = system.subterms().filter_map(|(_, subterm)| subterm.symbol());
        let used = used.chain(unit.signature().ids().filter_map(|function| unit.signature()[function].unit));
        let mut symbols: Vec<_> = used.filter(|symbol| symbol.is_predefined()).collect();
        symbols.sort();
        symbols.dedup();
        let mut modules = unit.closure(main);
        modules.sort();
        symbols.extend(unit.definitions().filter_map(|(binding, definition)| match binding {
            Binding::Function(symbol) if modules.binary_search(&definition.module).is_ok() => Some(symbol),
            _ => None,
        }));
        system.symbols = symbols;
        system
    }

    fn rules(&self) -> impl Iterator<Item = (ItemId, &Rule)> {
        self.rules.origins.iter().copied().zip(self.rules.program.rules().iter().map(|rule| &**rule))
    }

    fn rule_subterms(&self) -> impl Iterator<Item = (ItemId, Subterm<'_>)> {
        self.rules().flat_map(|(id, rule)| subterms_of(id, rule.context.iter().chain([&rule.left]).chain(rule.body())))
    }

    /// Of the rules, then of the terms to evaluate, each with its item.
    fn subterms(&self) -> impl Iterator<Item = (ItemId, Subterm<'_>)> {
        let queries = self.queries.iter();
        let of_queries =
            queries.flat_map(|&(id, query)| subterms_of(id, std::iter::once(&query.term).chain(&query.expected)));
        self.rule_subterms().chain(of_queries)
    }

    /// A symbol's name, without quotes.
    fn name_of(&self, symbol: SymbolId) -> &str {
        self.unit
            .definition(Binding::Function(symbol))
            .map_or(&self.unit.signature()[symbol].spelling, |declared| &declared.name)
    }

    fn arity(&self, symbol: SymbolId) -> usize {
        self.unit.signature()[symbol].arity
    }

    /// The functions with axioms, each with the item that declares it.
    fn with_axioms(&self) -> impl Iterator<Item = (ItemId, SymbolId)> {
        let symbols = self.symbols.iter().filter(|&&symbol| self.unit.signature()[symbol].theory != Theory::Free);
        symbols
            .filter_map(|&symbol| Some((self.unit.item_of(self.unit.definition(Binding::Function(symbol))?), symbol)))
    }

    fn context_rules(&self) -> impl Iterator<Item = (ItemId, String)> {
        self.rules().filter(|(_, rule)| rule.context.is_some()).map(|(id, _)| (id, "a context rule".to_owned()))
    }

    /// Refuses each feature once, at the first item that has it.
    fn refuse(&self, target: &str, features: impl Iterator<Item = (ItemId, String)>) -> Result<(), Refusals> {
        let mut seen = std::collections::HashSet::new();
        let refusals = features.filter(|(_, feature)| seen.insert(feature.clone())).map(|(id, feature)| {
            let place = self.unit.place(id, self.unit.entry(id).item.span);
            (place.file, Diagnostic::new(Code::Unsupported, place.span, format!("{target} cannot say {feature}")))
        });
        let refusals: Refusals = refusals.collect();
        if refusals.is_empty() { Ok(()) } else { Err(refusals) }
    }
}

fn subterms_of<'a>(id: ItemId, terms: impl Iterator<Item = &'a Term>) -> impl Iterator<Item = (ItemId, Subterm<'a>)> {
    terms.flat_map(move |term| term.root().subterms().map(move |subterm| (id, subterm)))
}
