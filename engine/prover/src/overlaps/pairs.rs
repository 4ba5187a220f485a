//! The places where left sides unify, kept in step with an edited program.

use std::sync::Arc;

use lrr_core::axioms::flatten;
use lrr_core::{Limit, Program, Rule, RuleId, Subterm, SymbolId, TermIndex, Unifier};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::rules::symbols_of;
use crate::terms::variable_bound;

#[derive(Default)]
pub struct Pairs {
    program: Option<Arc<Program>>,
    /// By rule id.
    keys: Vec<Key>,
    /// By key. A key is used again only in a later update than the one that freed it.
    ids: Vec<Option<RuleId>>,
    free: Vec<Key>,
    /// Rules that are not in the indexes yet, the next one last.
    waiting: Vec<Key>,
    left_sides: TermIndex<Key>,
    /// The proper subterms of left sides that start with a function, with their positions.
    patterns: TermIndex<(Key, u32)>,
    found: FxHashSet<Pair>,
}

/// Names a rule for as long as it stays in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key(u32);

/// A [`Place`] that outlasts edits to other rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pair {
    outer: Key,
    position: u32,
    inner: Key,
}

/// The left side of `inner` unifies with that of `outer` at `position`. At the root, `outer` is the earlier rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub outer: RuleId,
    pub position: usize,
    pub inner: RuleId,
}

const MAX_PAIRS: usize = 50_000;
/// For comparing left sides in one update, besides an allowance for each rule.
const SEARCH_WORK: u64 = 50_000_000;
const SEARCH_WORK_PER_RULE: u64 = 500;
/// Past this many removals, starting again is cheaper than finding each rule in the indexes.
const MAX_REMOVALS: usize = 1000;

impl Place {
    pub fn later(&self) -> RuleId {
        self.outer.max(self.inner)
    }

    pub fn earlier(&self) -> RuleId {
        self.outer.min(self.inner)
    }

    /// Where the part at this place in `forms` stands in `written`, of which the outer rule is a form. If a collapse
    /// or the order of a set has changed the part, the first with its head stands for it.
    pub fn position_as_written(&self, forms: &Program, written: &Rule) -> usize {
        const MOST_COMPARED: usize = 16;
        let (part, left) = (forms.rule(self.outer).left.root().at(self.position), written.left.root());
        let alike = || (1..left.size()).filter(|&at| self.position > 0 && left.at(at).head() == part.head());
        let same = alike().take(MOST_COMPARED).find(|&at| flatten(forms.signature(), left.at(at)).root() == part);
        same.or_else(|| alike().next()).unwrap_or(0)
    }

    /// Every symbol of the two rules.
    pub fn symbols(self, program: &Program) -> impl Iterator<Item = SymbolId> {
        [self.outer, self.inner].into_iter().flat_map(|id| symbols_of(program.rule(id)))
    }
}

impl Pairs {
    /// Every place in `program`, in the order of the rules.
    pub fn all(program: &Arc<Program>, budget: &mut Budget) -> Result<Vec<Place>, Limit> {
        let mut pairs = Self::default();
        pairs.follow(program);
        pairs.search(budget)?;
        let mut places: Vec<_> = pairs.places().map(|(_, place)| place).collect();
        places.sort_unstable_by_key(|place| (place.outer, place.position, place.inner));
        Ok(places)
    }

    /// Moves on to `program`, and returns the functions whose rules have changed.
    pub fn follow(&mut self, program: &Arc<Program>) -> FxHashSet<SymbolId> {
        let before = self.program.replace(program.clone());
        let (old, new) = (before.as_ref().map_or(&[][..], |before| before.rules()), program.rules());
        let sources = sources(old, new);
        let mut gone = vec![true; old.len()];
        sources.iter().flatten().for_each(|&source| gone[source] = false);
        let gone: Vec<_> = (0..old.len()).filter(|&index| gone[index]).map(|i| (self.keys[i], &old[i])).collect();

        let mut changed: FxHashSet<_> = gone.iter().filter_map(|(_, rule)| rule.left.root().symbol()).collect();
        let old_keys = std::mem::take(&mut self.keys);
        for (index, source) in sources.into_iter().enumerate() {
            let key = source.map_or_else(|| self.new_key(), |source| old_keys[source]);
            if source.is_none() && before.is_some() {
                changed.extend(new[index].left.root().symbol());
            }
            self.ids[key.0 as usize] = Some(RuleId(index as u32));
            self.keys.push(key);
        }
        self.remove(&gone);
        let ids = &self.ids;
        self.waiting.retain(|key| ids[key.0 as usize].is_some());
        self.waiting.sort_unstable_by_key(|key| std::cmp::Reverse(ids[key.0 as usize]));
        changed
    }

    /// Finds the pairs of the rules that are new. After an error, the rest waits for the next call.
    pub fn search(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let Some(program) = self.program.clone() else { return Ok(()) };
        let searched = budget.attempt(SEARCH_WORK + SEARCH_WORK_PER_RULE * self.waiting.len() as u64, |budget| {
            while let Some(&key) = self.waiting.last() {
                let rule = program.rule(self.id(key));
                index_entries(rule).for_each(|(position, part)| self.insert(key, position, part));
                if let Err(limit) = self.pair_up(&program, key, budget) {
                    self.unindex(key, rule);
                    return Err(limit);
                }
                self.waiting.pop();
            }
            Ok(())
        });
        searched?.ok_or(Limit::Steps)
    }

    /// The number of rules whose pairs are not all known.
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    pub fn places(&self) -> impl Iterator<Item = (Pair, Place)> {
        self.found.iter().filter_map(|pair| Some((*pair, self.place(pair)?)))
    }

    /// `None` once one of its rules is gone.
    pub fn place(&self, pair: &Pair) -> Option<Place> {
        let (outer, inner) = (self.ids[pair.outer.0 as usize]?, self.ids[pair.inner.0 as usize]?);
        Some(Place { outer, position: pair.position as usize, inner })
    }

    fn pair_up(&mut self, program: &Program, key: Key, budget: &mut Budget) -> Result<(), Limit> {
        let Self { ids, left_sides, patterns, found, .. } = self;
        let id = |key: Key| ids[key.0 as usize].expect("an indexed rule is in the program");
        let rule = program.rule(id(key));
        let as_outer = index_entries(rule).flat_map(|(position, part)| {
            left_sides.unifiable(part).map(move |&inner| Pair { outer: key, position, inner })
        });
        let as_inner =
            patterns.unifiable(rule.left.root()).map(|&(outer, position)| Pair { outer, position, inner: key });
        budget.spend(rule.left.root().size())?;
        for mut pair in as_outer.chain(as_inner.filter(|_| rule.left.root().symbol().is_some())) {
            if pair.position == 0 && id(pair.outer) > id(pair.inner) {
                std::mem::swap(&mut pair.outer, &mut pair.inner);
            }
            let (outer, inner) = (program.rule(id(pair.outer)), program.rule(id(pair.inner)));
            budget.spend(outer.left.root().size() + inner.left.root().size())?;
            if pair.position == 0 && (pair.outer == pair.inner || outer.otherwise != inner.otherwise) {
                continue;
            }
            let part = outer.left.root().at(pair.position as usize);
            if Unifier::new(part, inner.left.root(), variable_bound(part)).is_some() {
                if found.len() >= MAX_PAIRS {
                    return Err(Limit::Memory);
                }
                found.insert(pair);
            }
        }
        Ok(())
    }

    fn remove(&mut self, gone: &[(Key, &Arc<Rule>)]) {
        if gone.is_empty() {
            return;
        }
        if gone.len() > MAX_REMOVALS {
            (self.left_sides, self.patterns, self.found) = Default::default();
            self.waiting.clone_from(&self.keys);
        }
        for &(key, rule) in gone {
            self.unindex(key, rule);
            self.ids[key.0 as usize] = None;
            self.free.push(key);
        }
        let ids = &self.ids;
        self.found.retain(|pair| ids[pair.outer.0 as usize].and(ids[pair.inner.0 as usize]).is_some());
    }

    fn insert(&mut self, key: Key, position: u32, part: Subterm<'_>) {
        if position == 0 { self.left_sides.insert(part, key) } else { self.patterns.insert(part, (key, position)) }
    }

    fn unindex(&mut self, key: Key, rule: &Rule) {
        // Last in, first out: a leaf of the index is searched from its end.
        for (position, part) in index_entries(rule).rev() {
            if position == 0 {
                self.left_sides.remove(part, &key)
            } else {
                self.patterns.remove(part, &(key, position))
            };
        }
    }

    fn new_key(&mut self) -> Key {
        let key = self.free.pop().unwrap_or_else(|| {
            self.ids.push(None);
            Key(self.ids.len() as u32 - 1)
        });
        self.waiting.push(key);
        key
    }

    fn id(&self, key: Key) -> RuleId {
        self.ids[key.0 as usize].expect("a waiting rule is in the program")
    }
}

fn index_entries(rule: &Rule) -> impl DoubleEndedIterator<Item = (u32, Subterm<'_>)> {
    let parts = rule.left.root().subterms().enumerate();
    parts.filter(|(_, part)| part.symbol().is_some()).map(|(position, part)| (position as u32, part))
}

/// For each new rule, where it stood among the old. Kept rules stay in their order: one that moved counts as new.
fn sources(old: &[Arc<Rule>], new: &[Arc<Rule>]) -> Vec<Option<usize>> {
    let same = |(a, b): &(&Arc<Rule>, &Arc<Rule>)| Arc::ptr_eq(a, b);
    let prefix = old.iter().zip(new).take_while(same).count();
    let suffix = old[prefix..].iter().rev().zip(new[prefix..].iter().rev()).take_while(same).count();
    let middle: FxHashMap<_, _> = (prefix..old.len() - suffix).map(|index| (Arc::as_ptr(&old[index]), index)).collect();
    let mut next = prefix;
    let kept = new[prefix..new.len() - suffix].iter().map(|rule| {
        let source = middle.get(&Arc::as_ptr(rule)).copied().filter(|&source| source >= next)?;
        next = source + 1;
        Some(source)
    });
    (0..prefix).map(Some).chain(kept).chain((old.len() - suffix..old.len()).map(Some)).collect()
}
