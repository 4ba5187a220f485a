//! Adds a rule for each missing case, with a constant `todo` as its right side.

use lrr_core::Limits;
use lrr_core::resolve::ItemId;
use lrr_engine::internal::missing_patterns;
use lrr_syntax::Fix;

use super::writer::Writer;
use crate::features::View;

/// `first` is the function's first rule. The new ones follow its last in the module.
pub fn add_missing(view: &View, first: ItemId, limits: &Limits) -> Option<Fix> {
    let (patterns, rules) = (missing_patterns(&view.unit, first, limits), view.unit.rules(first.module));
    let function = patterns.first()?.root().symbol()?;
    let own = rules.program.rules_for(function).iter().map(|rule| rules.origins[rule.index()]);
    let last = own.filter(|id| id.module == first.module).max()?;
    let mut writer = Writer::new(view, first.module);
    let right = writer.placeholder(function)?;
    let texts = patterns.iter().map(|pattern| writer.case(pattern, &right)).collect::<Option<Vec<_>>>()?;
    let title = if texts.len() == 1 { "Add the missing case" } else { "Add the missing cases" };
    let edit = writer.after(last, &texts);
    writer.finish(title.to_owned(), vec![edit])
}
