//! The calls on constructors that no rule of a function matches, by splitting the table of its patterns.
//!
//! A rule with a condition or a repeated variable counts as covering its pattern. Numbers, characters and strings
//! have no end, so none is ever missing.

use lrr_core::{Head, Limit, Program, RuleId, Subterm, SymbolId, Term, TermBuilder, VarId};
use rustc_hash::FxHashMap;

use super::families::{Families, Member};
use crate::budget::Budget;
use crate::terms::{is_constructed, show, variable};

#[derive(Clone, Debug)]
pub struct MissingCase {
    /// The function's first rule.
    pub rule: RuleId,
    /// Left sides for the missing rules, each with its own variables numbered from 0. There may be more than these.
    pub patterns: Vec<Term>,
    pub message: String,
}

const MAX_PATTERNS: usize = 32;
const SHOWN_PATTERNS: usize = 4;

/// The patterns that a rule has yet to match, the next one last. `None` matches anything.
type Row<'a> = Vec<Option<Subterm<'a>>>;

struct Table<'a> {
    /// The call so far, in preorder. `None` is a variable.
    call: Vec<Option<Member>>,
    open_places: usize,
    rows: Vec<Row<'a>>,
}

pub fn find(
    program: &Program,
    function: SymbolId,
    families: &Families,
    budget: &mut Budget,
) -> Result<Option<MissingCase>, Limit> {
    let rules = program.rules_for(function);
    let lefts = || rules.iter().map(|&id| program.rule(id).left.root());
    // Rules that match on calls state laws, and are not meant to be exhaustive.
    let is_law =
        |left: Subterm<'_>| left.subterms().skip(1).any(|p| p.variable().is_none() && !is_constructed(program, p));
    if function.is_predefined() || lefts().any(is_law) {
        return Ok(None);
    }
    let whole = Table { call: Vec::new(), open_places: 1, rows: lefts().map(|left| vec![Some(left)]).collect() };
    let root = (Head::Symbol(function), program.rule(rules[0]).left.root().arity());
    let (mut pending, mut patterns) = (vec![whole.narrowed(Some(root), 0..rules.len(), budget)?], Vec::new());
    while let Some(table) = pending.pop().filter(|_| patterns.len() < MAX_PATTERNS) {
        if table.rows.is_empty() {
            patterns.push(table.pattern());
        } else if !table.rows.iter().any(|row| row.iter().all(Option::is_none)) {
            pending.extend(table.split(families, budget)?.into_iter().rev());
        }
    }
    Ok((!patterns.is_empty()).then(|| MissingCase {
        rule: rules[0],
        message: message(program, function, &patterns),
        patterns,
    }))
}

impl<'a> Table<'a> {
    /// A table for each constructor that the next place can have.
    fn split(&self, families: &Families, budget: &mut Budget) -> Result<Vec<Self>, Limit> {
        let (mut column, mut rows_of, mut for_all) = (Vec::new(), FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (index, row) in self.rows.iter().enumerate() {
            match row[row.len() - 1] {
                Some(part) => rows_of.entry(part.head()).or_insert_with(|| {
                    column.push((part.head().clone(), part.arity()));
                    Vec::new()
                }),
                None => &mut for_all,
            }
            .push(index);
        }
        let is_endless =
            |(head, _): &Member| matches!(head, Head::Literal(l) if !matches!(l, lrr_core::Literal::Bool(_)));
        if column.is_empty() || column.iter().any(is_endless) && !for_all.is_empty() {
            return Ok(vec![self.narrowed(None, for_all.into_iter(), budget)?]);
        }
        let family = families.of(&column, budget)?;
        let narrowed = |member: Member| {
            let rows = rows_of.get(&member.0).into_iter().flatten().chain(&for_all).copied();
            self.narrowed(Some(member), rows, budget)
        };
        family.into_iter().map(narrowed).collect()
    }

    /// The given rows, once the next place is known to hold `member`.
    fn narrowed(
        &self,
        member: Option<Member>,
        rows: impl Iterator<Item = usize>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let arity = member.as_ref().map_or(0, |(_, arity)| *arity);
        let narrow = |index: usize| {
            let mut row = self.rows[index].clone();
            let (next, start) = (row.pop().flatten(), row.len());
            row.extend(
                next.into_iter().flat_map(Subterm::arguments).map(|part| part.variable().is_none().then_some(part)),
            );
            row.resize(start + arity, None);
            row[start..].reverse();
            row
        };
        let (rows, open_places): (Vec<_>, _) = (rows.map(narrow).collect(), self.open_places - 1 + arity);
        budget.spend(self.call.len() + (1 + rows.len()) * (4 + open_places))?;
        Ok(Self { call: [&self.call[..], &[member]].concat(), open_places, rows })
    }

    fn pattern(&self) -> Term {
        let (mut builder, mut variables) = (TermBuilder::default(), (0..).map(|number| (Head::Var(VarId(number)), 0)));
        for node in self.call.iter().cloned().chain(std::iter::repeat_n(None, self.open_places)) {
            node.or_else(|| variables.next()).into_iter().for_each(|(head, arity)| builder.push(head, arity));
        }
        builder.finish()
    }
}

fn message(program: &Program, function: SymbolId, patterns: &[Term]) -> String {
    let (signature, blank) = (program.signature(), variable(0));
    let quote = |pattern: &Term| {
        format!("`{}`", show(signature, &["_".into()], pattern.root().substitute(|_| Some(blank.root())).root()))
    };
    let mut cases: Vec<_> = patterns.iter().take(SHOWN_PATTERNS).map(quote).collect();
    cases.extend((patterns.len() > SHOWN_PATTERNS).then(|| "other cases".to_owned()));
    let last = cases.pop().unwrap_or_default();
    let list = if cases.is_empty() { last } else { format!("{} or {last}", cases.join(", ")) };
    format!("`{}` has no rule for {list}, so such a call stays as it is.", signature[function].spelling)
}
