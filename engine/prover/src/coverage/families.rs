//! Which constructors belong together.
//!
//! A *column* is the set of constructors that one function's patterns have at one place. A column is taken to be part
//! of the commonest column that contains it, so one function over several kinds of data does not merge them.

use lrr_core::{Head, Limit, Literal, Program, SymbolId};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::terms::is_constructed;

/// A constructor with its arity.
pub type Member = (Head, usize);

#[derive(Default)]
pub struct Families {
    /// Each with the number of columns that equal it.
    families: Vec<(Vec<Member>, usize)>,
    containing: FxHashMap<Head, Vec<usize>>,
}

/// Outvotes every inferred family.
const DECLARED: usize = usize::MAX;

impl Families {
    pub fn new(program: &Program, sorts: &[Vec<SymbolId>], budget: &mut Budget) -> Result<Self, Limit> {
        let mut families = Self::default();
        let member = |&symbol: &SymbolId| (Head::Symbol(symbol), program.signature()[symbol].arity);
        families.add([true, false].map(|value| (Head::Literal(Literal::Bool(value)), 0)).to_vec(), DECLARED);
        for sort in sorts.iter().map(Vec::as_slice).chain([&[SymbolId::NIL, SymbolId::CONS][..]]) {
            families.add(sort.iter().filter(|&&symbol| !program.is_defined(symbol)).map(member).collect(), DECLARED);
        }

        let mut votes: FxHashMap<Vec<SymbolId>, usize> = FxHashMap::default();
        for function in program.signature().ids() {
            // A column by the column of its parent, the parent's symbol, and its place among the arguments.
            let (mut numbers, mut columns) = (FxHashMap::default(), vec![Vec::new()]);
            let mut pending: Vec<_> =
                program.rules_for(function).iter().map(|&id| (program.rule(id).left.root(), 0)).collect();
            while let Some((parent, column)) = pending.pop() {
                budget.spend(1 + parent.arity())?;
                for (place, part) in parent.arguments().enumerate() {
                    let Some(symbol) = part.symbol().filter(|_| is_constructed(program, part)) else { continue };
                    let below = *numbers.entry((column, parent.symbol(), place)).or_insert(columns.len());
                    columns.resize(columns.len().max(below + 1), Vec::new());
                    columns[below].push(symbol);
                    pending.push((part, below));
                }
            }
            for mut column in columns {
                column.sort_unstable();
                column.dedup();
                if column.len() > 1 {
                    *votes.entry(column).or_default() += 1;
                }
            }
        }
        let mut votes: Vec<_> = votes.into_iter().collect();
        votes.sort_unstable();
        votes.into_iter().for_each(|(column, count)| families.add(column.iter().map(member).collect(), count));
        Ok(families)
    }

    /// The family of the constructors of a column, which is not empty.
    pub fn of(&self, column: &[Member], budget: &mut Budget) -> Result<Vec<Member>, Limit> {
        let candidates = |(head, _): &Member| self.containing.get(head).map_or(&[][..], Vec::as_slice);
        let fewest = column.iter().map(candidates).min_by_key(|families| families.len()).unwrap_or_default();
        budget.spend(column.len() * (1 + fewest.len()))?;
        let fitting =
            fewest.iter().filter(|family| column.iter().all(|member| candidates(member).binary_search(family).is_ok()));
        let best = fitting.map(|&family| &self.families[family]).max_by_key(|(members, votes)| (*votes, members.len()));
        Ok(best.map_or(column, |(members, _)| members).to_vec())
    }

    fn add(&mut self, members: Vec<Member>, votes: usize) {
        members.iter().for_each(|(head, _)| self.containing.entry(head.clone()).or_default().push(self.families.len()));
        self.families.push((members, votes));
    }
}
