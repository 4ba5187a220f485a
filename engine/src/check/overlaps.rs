//! `overlap`, `not-confluent` and `overlap-unresolved`: which overlaps a file answers for, and where they stand.

use lrr_core::resolve::{Findings, ItemId, Place, Unit};
use lrr_core::{Cancel, Limit, RuleId};
use lrr_prover::{Overlap, Overlaps};
use lrr_syntax::{Diagnostic, ItemKind};

use super::groups::for_each_group;
use super::imports::Imports;
use crate::evaluate::engine_for;
use crate::lines::Lines;

/// What is known of the overlaps of a file's modules. Kept between edits, it spares the pairs that they leave alone.
#[derive(Default)]
pub struct OverlapCheck(Vec<Overlaps>);

impl OverlapCheck {
    /// It fails only when cancelled.
    pub fn update(&mut self, unit: &Unit, cancel: &Cancel) -> Result<Findings, Limit> {
        let (file, mut lines) = (&unit.root().tree, Lines::default());
        self.0.resize_with(unit.groups().count(), Overlaps::default);
        let mut known = self.0.iter_mut();
        for_each_group(unit, cancel, |group, limits, findings| {
            // In a pool, no two imports have rules for one function.
            let (rules, imports) = (group.rules(), (!group.is_pool()).then(|| Imports::of(unit, group.first)));
            let home = |rule: RuleId| rules.origins[rule.index()].module;
            let wanted = |later, earlier| {
                group.contains(home(later))
                    || imports.as_ref().is_some_and(|it| !it.answer_for(home(later), home(earlier)))
            };
            let known = known.next().expect("there is one for each group");
            let report = known.update(&rules.program, &mut engine_for(unit, group.first), &wanted, limits);
            for overlap in &report.overlaps {
                let import = imports.as_ref().and_then(|imports| imports.bringing(home(overlap.later)));
                let at_import = import.and_then(|import| unit.import_place(group.first, import));
                let start =
                    at_import.unwrap_or_else(|| place(unit, rules.origins[overlap.later.index()], 0)).span.start;
                let word = || diagnostic(unit, &rules.origins, overlap, at_import, &mut lines);
                findings.add(file, overlap.class().code(), start, word);
            }
            report.incomplete.into_iter().for_each(|sentence| findings.leave_out(sentence));
        })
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
