//! `overlap`, `not-confluent` and `overlap-unresolved`: which overlaps a file answers for, and where they stand.

use std::time::Duration;

use lrr_core::resolve::{Findings, ItemId, ModuleId, Place, Unit};
use lrr_core::{Cancel, Limit, Limits, RuleId};
use lrr_prover::{Overlap, Overlaps};
use lrr_syntax::{Diagnostic, Format, ItemKind};
use rustc_hash::FxHashSet;

use super::Lines;
use crate::evaluate::engine_for;

/// What is known of the overlaps of a file's modules. Kept between edits, it spares the pairs that they leave alone.
#[derive(Default)]
pub struct OverlapCheck(Vec<Overlaps>);

/// The analysis counts its own work. This stops it only on a machine that is far too slow.
const BACKSTOP: Duration = Duration::from_secs(10);

impl OverlapCheck {
    /// It fails only when cancelled.
    pub fn update(&mut self, unit: &Unit, cancel: &Cancel) -> Result<Findings, Limit> {
        let (file, mut findings, mut lines) = (&unit.root().tree, Findings::default(), Lines::default());
        if file.format() == Format::Terms {
            return Ok(findings);
        }
        let limits = Limits { time: Some(BACKSTOP), cancel: cancel.clone(), ..Limits::default() };
        self.0.resize_with(unit.own_modules().count(), Overlaps::default);
        for ((module, _), known) in unit.own_modules().zip(&mut self.0) {
            let (rules, imports) = (unit.rules(module), Imports::of(unit, module));
            let home = |rule: RuleId| rules.origins[rule.index()].module;
            let wanted = |later, earlier| home(later) == module || !imports.answer_for(home(later), home(earlier));
            let report = known.update(&rules.program, &mut engine_for(unit, module), &wanted, &limits);
            if cancel.is_cancelled() {
                return Err(Limit::Cancelled);
            }
            for overlap in &report.overlaps {
                let at_import =
                    imports.bringing(home(overlap.later)).and_then(|import| unit.import_place(module, import));
                let start =
                    at_import.unwrap_or_else(|| place(unit, rules.origins[overlap.later.index()], 0)).span.start;
                let word = || diagnostic(unit, &rules.origins, overlap, at_import, &mut lines);
                findings.add(file, overlap.class().code(), start, word);
            }
            report.incomplete.into_iter().for_each(|sentence| findings.leave_out(sentence));
        }
        Ok(findings)
    }
}

/// It stands on the later rule, or at the import that brings that rule in.
pub(super) fn diagnostic(
    unit: &Unit,
    origins: &[ItemId],
    overlap: &Overlap,
    import: Option<Place>,
    lines: &mut Lines,
) -> Diagnostic {
    let (earlier_item, later_item) = (origins[overlap.earlier.index()], origins[overlap.later.index()]);
    let earlier = place(unit, earlier_item, overlap.earlier_position);
    let later = place(unit, later_item, overlap.later_position);
    let foreign = |place: Place| Some(place.file).filter(|&file| file != unit.root().id);
    let mut name = |id: ItemId, place: Place| {
        let source = unit.module(id.module).source();
        let (line, _) = lines.locate(source, place.span.start);
        if foreign(place).is_some() { format!("{}, line {line}", source.name()) } else { format!("line {line}") }
    };
    let message = overlap.message(&name(earlier_item, earlier), &name(later_item, later));
    let span = import.unwrap_or(place(unit, later_item, 0)).span;
    let mut diagnostic = Diagnostic::new(overlap.class().code(), span, message);
    diagnostic.help = overlap.help(unit.root().tree.format().is_lrr()).map(str::to_owned);
    if import.is_some() {
        diagnostic = diagnostic.with_related(foreign(later), later.span, "one of the rules");
    }
    if overlap.earlier == overlap.later {
        let inner = place(unit, later_item, overlap.earlier_position.max(overlap.later_position));
        return diagnostic.with_related(foreign(inner), inner.span, "it also applies here");
    }
    diagnostic.with_related(foreign(earlier), earlier.span, "the other rule")
}

/// The subterm of a rule's left side at a position.
fn place(unit: &Unit, id: ItemId, position: usize) -> Place {
    let item = &unit.entry(id).item;
    unit.place(id, if let ItemKind::Rule(rule) = &item.kind { rule.left.nodes[position].span } else { item.span })
}

/// The direct imports of a module, each with the modules that it brings.
struct Imports(Vec<Import>);

struct Import {
    module: ModuleId,
    brings: FxHashSet<ModuleId>,
    /// A REC fragment cannot be checked alone.
    stands_alone: bool,
}

impl Imports {
    fn of(unit: &Unit, importer: ModuleId) -> Imports {
        let imports = unit.module(importer).imports().map(|module| {
            let brings: FxHashSet<_> = unit.closure(module).into_iter().collect();
            let mut used = unit.module(module).uses().filter_map(|used| unit.definition(used));
            let stands_alone = unit.root().tree.format() != Format::Rec || used.all(|it| brings.contains(&it.module));
            Import { module, brings, stands_alone }
        });
        Imports(imports.collect())
    }

    /// Whether one import has the rules of both modules, so that their overlaps are reported there.
    fn answer_for(&self, later: ModuleId, earlier: ModuleId) -> bool {
        self.0.iter().any(|it| it.stands_alone && it.brings.contains(&later) && it.brings.contains(&earlier))
    }

    fn bringing(&self, module: ModuleId) -> Option<ModuleId> {
        self.0.iter().find(|import| import.brings.contains(&module)).map(|import| import.module)
    }
}
