//! The fixes that change rules or add some. They ask the prover, and so are worked out only when asked for.
//!
//! `writer` spells new rules in the file's format, and declares what they need.

mod cases;
mod completion;
mod linear;
mod overlap;
mod writer;

use lrr_core::Limits;
use lrr_core::resolve::ItemId;
use lrr_engine::internal::overlaps_on;
use lrr_prover::Overlap;
use lrr_syntax::{Code, Diagnostic, Fix, ItemKind};
use rustc_hash::FxHashMap;

use super::View;

/// Serves one request. However many diagnostics that has, they share the time of one automatic evaluation.
pub struct RuleFixes<'a> {
    view: &'a View,
    clock: lrr_core::Meter,
    overlaps: FxHashMap<ItemId, Vec<(Diagnostic, Overlap)>>,
}

impl<'a> RuleFixes<'a> {
    pub fn new(view: &'a View) -> Self {
        let clock = Limits { steps: None, ..view.snapshot.settings.automatic_limits(&view.cancel) }.start();
        Self { view, clock, overlaps: FxHashMap::default() }
    }

    /// The likeliest first.
    pub fn of(&mut self, diagnostic: &Diagnostic) -> Vec<Fix> {
        let view = self.view;
        let is_rule = |&id: &ItemId| matches!(view.entry(id).item.kind, ItemKind::Rule(_));
        let Some(id) = view.item_at(diagnostic.span.start).filter(is_rule) else { return Vec::new() };
        match diagnostic.code {
            Code::MissingCase => cases::add_missing(view, id, &self.clock.remaining()).into_iter().collect(),
            Code::NonLeftLinear => linear::make_condition(view, id, diagnostic.span).into_iter().collect(),
            Code::UnreachableRule => overlap::uncover(view, id, diagnostic).into_iter().collect(),
            Code::Overlap | Code::NotConfluent | Code::OverlapUnresolved => {
                let known =
                    self.overlaps.entry(id).or_insert_with(|| overlaps_on(&view.unit, id, &self.clock.remaining()));
                let cause = known.iter().find(|(other, _)| other.message == diagnostic.message);
                cause.map_or_else(Vec::new, |(_, cause)| overlap::fixes(view, id, cause))
            }
            _ => Vec::new(),
        }
    }

    /// For an overlap that does not join. It may take a budget of its own, so it is asked for after all the others.
    pub fn completion(&self, diagnostic: &Diagnostic) -> Option<Fix> {
        let is_due = matches!(diagnostic.code, Code::NotConfluent | Code::OverlapUnresolved);
        completion::complete_module(self.view, self.view.item_at(diagnostic.span.start).filter(|_| is_due)?.module)
    }
}
