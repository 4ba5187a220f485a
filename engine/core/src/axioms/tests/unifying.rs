use super::{World, apply, variable};
use crate::axioms::{BankId, Unifiers, unify};
use crate::{Cancel, Limit, Limits, Term};

const EFFORT: usize = 30_000;

#[test]
fn two_patterns_of_one_term_have_a_unifier_that_gives_it() {
    let mut complete = 0;
    for seed in 0..800 {
        let (mut world, mut values) = (World::new(seed), Vec::new());
        let subject = world.ground(4);
        let sides = [(); 2].map(|()| world.generalize(subject, &mut values));
        if values.len() <= 5 {
            let found = world.sound_unifiers(&sides, values.len());
            complete += usize::from(world.covers(&sides, &found, &values));
        }
    }
    assert!(complete > 500, "{complete}");
}

#[test]
fn every_small_ground_unifier_is_an_instance_of_one_that_is_found() {
    let mut covered = 0;
    for seed in 0..400 {
        let mut world = World::new(seed);
        let sides = [(); 2].map(|()| world.call(world.functions[0], 3, 2));
        let found = world.sound_unifiers(&sides, 2);
        let mut pool: Vec<_> = world.constants.clone().into_iter().map(|constant| world.join(constant, &[])).collect();
        pool.extend([2, 2, 2, 3].map(|size| world.ground(size)));
        pool.dedup();
        for values in pool.iter().flat_map(|&x| pool.iter().map(move |&y| [x, y])) {
            if world.unifies(&sides, &values) {
                covered += usize::from(world.covers(&sides, &found, &values));
            }
        }
    }
    assert!(covered > 150, "{covered}");
}

#[test]
fn known_problems_have_their_known_numbers_of_unifiers() {
    let mut world = World::new(0);
    let mut solve = |name: &str, left: &[usize], right: &[usize]| {
        let function = world.signature.ids().find(|&id| *world.signature[id].spelling == *name).unwrap();
        let sides = [left, right].map(|side| apply(function, &side.iter().map(|&v| variable(v)).collect::<Vec<_>>()));
        let found = unify(&mut world.bank, [sides[0].root(), sides[1].root()], 12, 500_000, &mut world.meter).unwrap();
        (!found.incomplete).then_some(found.solutions.len())
    };
    // As many as there are 0-1 matrices of that shape without an empty row or column.
    assert_eq!(solve("bag", &[0, 1], &[2, 3]), Some(7));
    assert_eq!(solve("bag", &[0, 1, 2], &[3, 4, 5]), Some(265));
    assert_eq!(solve("bag", &[0, 1, 2, 3, 4, 5], &[6, 7, 8, 9, 10, 11]), None);
    assert_eq!(solve("bag", &[0, 1], &[0, 1, 2]), Some(0));
    assert_eq!(solve("eq", &[0, 1], &[2, 3]), Some(2));
    assert_eq!(solve("seq", &[0, 1], &[2, 3]), Some(3));
    assert_eq!(solve("seq", &[0, 1], &[1, 0]), None);
}

#[test]
fn unification_can_be_cancelled() {
    let (mut world, cancel) = (World::new(0), Cancel::default());
    let bag = world.signature.ids().find(|&id| &*world.signature[id].spelling == "bag").unwrap();
    let [left, right] = [0..6, 6..12].map(|numbers| apply(bag, &numbers.map(variable).collect::<Vec<_>>()));
    cancel.cancel();
    let mut meter = Limits { cancel, ..Limits::default() }.start();
    let stopped = unify(&mut world.bank, [left.root(), right.root()], 12, usize::MAX, &mut meter);
    assert_eq!(stopped.err(), Some(Limit::Cancelled));
}

impl World {
    fn sound_unifiers(&mut self, sides: &[Term; 2], variables: usize) -> Unifiers {
        let roots = sides.each_ref().map(Term::root);
        let found = unify(&mut self.bank, roots, variables as u32, EFFORT, &mut self.meter).unwrap();
        for values in &found.solutions {
            assert!(self.unifies(sides, values), "{}", self.describe(sides, values));
        }
        found
    }

    fn unifies(&mut self, sides: &[Term; 2], values: &[BankId]) -> bool {
        let values: Vec<_> = values.iter().copied().map(Some).collect();
        self.instance(sides[0].root(), &values) == self.instance(sides[1].root(), &values)
    }

    /// Asserts that `values` are an instance of a solution, unless they need not be. Tells whether they had to.
    fn covers(&mut self, sides: &[Term; 2], found: &Unifiers, values: &[BankId]) -> bool {
        let is_instance = |solution: &Vec<BankId>| {
            let patterns: Vec<_> = solution.iter().map(|&value| self.tree(value)).collect();
            let variables = patterns.iter().flat_map(|pattern| pattern.root().variables());
            let unknown = vec![None; variables.max().map_or(0, |last| last.index() + 1)];
            !self.match_all(&patterns.iter().map(Term::root).collect::<Vec<_>>(), values, &unknown).is_empty()
        };
        assert!(found.incomplete || found.solutions.iter().any(is_instance), "{}", self.describe(sides, values));
        !found.incomplete
    }

    fn describe(&self, [left, right]: &[Term; 2], values: &[BankId]) -> String {
        let values: Vec<_> = values.iter().map(|&value| self.show(&self.tree(value))).collect();
        format!("{} = {} with {values:?}", self.show(left), self.show(right))
    }
}
