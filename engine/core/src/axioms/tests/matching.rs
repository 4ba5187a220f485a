use std::collections::BTreeSet;

use super::brute::Values;
use super::{World, variable};
use crate::axioms::{BankId, Focus, Pattern, Role, Search, Store, flatten};
use crate::{SymbolId, Term};

/// The values of the variables, and the arguments before and after a match with extension.
type Found = (Values, [Vec<BankId>; 2]);

struct Case {
    patterns: Vec<Term>,
    subjects: Vec<BankId>,
    roles: Vec<Role>,
    given: Values,
    /// The function at the root, for a match with extension.
    extends: Option<SymbolId>,
}

const MOST_VARIABLES: usize = 4;
/// These two keep brute force quick.
const LARGEST_PATTERN: usize = 10;
const MOST_DEALS: usize = 1100;

#[test]
fn whole_terms_match_as_by_brute_force() {
    let mut matched = 0;
    for seed in 0..2500 {
        let mut world = World::new(seed);
        let count = 1 + world.below(3) / 2;
        let subjects = (0..count).map(|_| world.ground(6 / count)).collect();
        let Some(case) = world.case(subjects) else { continue };
        let all = world.match_all(&case.roots(), &case.subjects, &case.given);
        let all = all.into_iter().map(|values| (values, Default::default())).collect();
        matched += usize::from(world.check(&case, &Focus::Everywhere, &all, &all));
    }
    assert!(matched > 600, "{matched}");
}

#[test]
fn parts_of_argument_lists_match_as_by_brute_force_under_any_focus() {
    let (mut matched, mut focused) = (0, 0);
    for seed in 0..3000 {
        let mut world = World::new(seed);
        let Some((case, function)) = world.case_with_extension() else { continue };
        let list = world.list(function, case.subjects[0]);
        let all = world.parts_matched(&case, function, &list);
        matched += usize::from(world.check(&case, &Focus::Everywhere, &all, &all));

        let mut needed = all.clone();
        let focus = if world.signature[function].theory.is_commutative() {
            let (mut old, mut fresh) = (list.clone(), Vec::new());
            for _ in 0..2 {
                fresh.push(old.remove(world.below(old.len())));
            }
            let flat = world.join(function, &fresh);
            let (start, end) = (world.below(world.bank.entry_count(flat)), world.bank.entry_count(flat));
            old.extend((0..start).map(|index| world.bank.entry(flat, index).0));
            // The old part is irreducible, so the caller has rejected whatever matched in it.
            let rejected: BTreeSet<_> =
                world.parts_matched(&case, function, &old).iter().map(|m| case.tested(m)).collect();
            needed.retain(|found| !rejected.contains(&case.tested(found)));
            Focus::Fresh(flat, start..end)
        } else {
            let (first, last) = (world.below(list.len()), 1 + world.below(list.len()));
            let is_outside = |(_, [before, after]): &&Found| list.len() - after.len() <= first || before.len() >= last;
            let rejected: BTreeSet<_> = all.iter().filter(is_outside).map(|found| case.tested(found)).collect();
            needed.retain(|found| !rejected.contains(&case.tested(found)));
            Focus::Seams(first, last)
        };
        focused += usize::from(world.check(&case, &focus, &all, &needed));
    }
    assert!(matched > 400 && focused > 200, "{matched} {focused}");
}

impl Case {
    fn roots(&self) -> Vec<crate::Subterm<'_>> {
        self.patterns.iter().map(Term::root).collect()
    }

    /// What a caller can tell apart.
    fn tested(&self, (values, _): &Found) -> Values {
        values.iter().zip(&self.roles).map(|(&value, &role)| value.filter(|_| role != Role::Free)).collect()
    }
}

impl World {
    /// Most patterns are made from their subjects. Some are not, or have variables merged, and so may not match.
    fn case(&mut self, subjects: Vec<BankId>) -> Option<Case> {
        let (mut values, mut patterns) = (Vec::new(), Vec::new());
        for &subject in &subjects {
            patterns.push(if self.below(5) == 0 { self.term(3, 3) } else { self.generalize(subject, &mut values) });
        }
        let merged: Vec<_> = (0..values.len().max(3)).map(|number| variable(number % MOST_VARIABLES)).collect();
        for pattern in &mut patterns {
            *pattern = flatten(&self.signature, pattern.root().substitute(|v| Some(merged[v.index()].root())).root());
        }
        let choices = [Role::Given, Role::Single, Role::Tested, Role::Tested, Role::Free, Role::Free, Role::Free];
        let roles: Vec<_> = (0..MOST_VARIABLES).map(|_| choices[self.below(choices.len())]).collect();
        let value = |number: usize| values.get(number).copied().unwrap_or(subjects[0]);
        let given = (0..MOST_VARIABLES).map(|number| (roles[number] == Role::Given).then(|| value(number))).collect();
        let size: usize = patterns.iter().map(|pattern| pattern.root().size()).sum();
        (size <= LARGEST_PATTERN).then_some(Case { patterns, subjects, roles, given, extends: None })
    }

    fn case_with_extension(&mut self) -> Option<(Case, SymbolId)> {
        let function = Some(self.functions[0]).filter(|&function| self.signature[function].theory.is_associative())?;
        let redex = self.call(function, 3, 0);
        let redex = self.instance(redex.root(), &[]);
        let mut case = self.case(vec![redex])?;
        let mut arguments = vec![redex];
        for _ in 0..self.below(6) {
            let size = 1 + self.below(2);
            let (at, argument) = (self.below(arguments.len() + 1), self.ground(size));
            arguments.insert(at, argument);
        }
        (case.subjects[0], case.extends) = (self.join(function, &arguments), Some(function));
        let length = self.list(function, case.subjects[0]).len();
        let pattern = case.patterns[0].root();
        let deals = (1 + pattern.variables().count()).saturating_pow(length as u32);
        (pattern.symbol() == Some(function) && (2..=7).contains(&length) && deals <= MOST_DEALS)
            .then_some((case, function))
    }

    /// At least two arguments of the pattern must match more than the unit.
    fn parts_matched(&mut self, case: &Case, function: SymbolId, list: &[BankId]) -> BTreeSet<Found> {
        let (pattern, mut found) = (case.patterns[0].root(), BTreeSet::new());
        let starts = if self.signature[function].theory.is_commutative() { 1 } else { list.len() };
        for start in 0..starts {
            for [part, after] in self.splits(function, &list[start..]).into_iter().filter(|[part, _]| part.len() > 1) {
                let part = self.join(function, &part);
                for values in self.matches(pattern, part, &case.given) {
                    let instances: Vec<_> =
                        pattern.arguments().map(|argument| self.instance(argument, &values)).collect();
                    if instances.iter().filter(|&&it| !self.list(function, it).is_empty()).count() >= 2 {
                        found.insert((values, [list[..start].to_vec(), after.clone()]));
                    }
                }
            }
        }
        found
    }

    /// The matcher must give only some of `all`, and each of `needed` as far as the roles ask. Tells if any is needed.
    fn check(&mut self, case: &Case, focus: &Focus<BankId>, all: &BTreeSet<Found>, needed: &BTreeSet<Found>) -> bool {
        let pattern = Pattern::new(&self.signature, &case.roots(), &case.roles, case.extends.is_some());
        let inputs: Vec<_> = case.given.iter().flatten().chain(&case.subjects).copied().collect();
        let (mut search, mut found) = (Search::default(), BTreeSet::new());
        while let Some(next) = search.next(&pattern, &mut self.bank, (&inputs, focus), &mut self.meter).unwrap() {
            let margins =
                next.extension.map(|part| case.extends.zip(part).map_or(Vec::new(), |(f, it)| self.list(f, it.term)));
            found.insert((next.bindings.iter().map(|binding| binding.map(|it| it.term)).collect(), margins));
            search = Search::after(search.choices().to_vec());
        }
        let describe = |(values, margins): &Found| {
            let show = |id: &BankId| self.show(&self.tree(*id));
            let patterns: Vec<_> = case.patterns.iter().map(|pattern| self.show(pattern)).collect();
            let subjects: Vec<_> = case.subjects.iter().map(show).collect();
            let values: Vec<_> = values.iter().map(|value| value.as_ref().map(show)).collect();
            format!("{patterns:?} on {subjects:?}, {:?}, {focus:?}: {values:?} {margins:?}", case.roles)
        };
        assert_eq!(found.difference(all).next().map(describe), None, "a wrong match");
        let is_exact =
            !case.patterns.iter().flat_map(|p| p.root().variables()).any(|v| case.roles[v.index()] == Role::Free);
        let tested: BTreeSet<_> = found.iter().map(|found| case.tested(found)).collect();
        let is_found = |it: &&Found| if is_exact { found.contains(*it) } else { tested.contains(&case.tested(it)) };
        // A single variable need only take what no associative function could take apart or drop.
        let is_atom = |value: BankId| self.functions.iter().all(|&f| self.list(f, value) == [value]);
        let is_accepted = |(values, _): &&Found| {
            values.iter().zip(&case.roles).all(|(value, &role)| role != Role::Single || value.is_none_or(is_atom))
        };
        assert_eq!(needed.iter().filter(is_accepted).find(|it| !is_found(it)).map(describe), None, "a lost match");
        !needed.is_empty()
    }
}
