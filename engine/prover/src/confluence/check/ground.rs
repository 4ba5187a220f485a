//! Decides the confluence of rules without variables.
//!
//! A smallest pair of convertible terms that do not meet differs at the root: in its symbols, or in the classes of its
//! arguments. Each is then convertible to a subterm of the rules, and they can only meet if one rewrites to such a
//! subterm. So all that matters of a term is which subterms it reaches and which it meets, and that is a finite state.

use lrr_core::{Head, Limit, Program, Term, TermBuilder};

use crate::budget::Budget;
use crate::shared::Shared;

type Set = Vec<bool>;
type Relation = Vec<Set>;

/// The distinct subterms of the rules.
struct Subterms {
    nodes: Vec<(Head, Vec<usize>)>,
    /// Pairs with the same symbol.
    alike: Vec<(usize, usize)>,
}

#[derive(Clone)]
struct Profile {
    /// The first subterm that has the term's symbol, and arguments convertible to the term's.
    top: usize,
    reaches: Set,
    meets: Set,
    example: Term,
}

const MAX_SUBTERMS: usize = 1000;

/// Two convertible terms without a common reduct, if there are any.
pub fn counterexample(program: &Program, budget: &mut Budget) -> Result<Option<[Term; 2]>, Limit> {
    let (subterms, rules) = Subterms::of(program)?;
    let count = subterms.nodes.len();
    let reach = subterms.closure(rules.iter().copied(), None, budget)?;
    let convert = subterms.closure(rules.iter().flat_map(|&(l, r)| [(l, r), (r, l)]), None, budget)?;
    let meet = subterms.closure([].into_iter(), Some(&reach), budget)?;

    // A term with fewer reducts is the better counterexample in every context, so only the least profiles are kept.
    let mut profiles: Vec<Profile> = Vec::new();
    loop {
        let mut changed = false;
        for top in (0..count)
            .filter(|&u| !subterms.alike.iter().any(|&(v, w)| w == u && v < u && subterms.related(v, u, &convert)))
        {
            let mut tuples: Vec<Vec<&Profile>> = vec![Vec::new()];
            for &argument in &subterms.nodes[top].1 {
                let fitting: Vec<_> = profiles.iter().filter(|profile| convert[profile.top][argument]).collect();
                budget.spend(subterms.alike.len() + tuples.len() * fitting.len() * count)?;
                tuples =
                    tuples.iter().flat_map(|tuple| fitting.iter().map(move |&p| [tuple, &[p][..]].concat())).collect();
            }
            let built = tuples.iter().map(|tuple| subterms.profile(top, tuple, &reach, &meet, budget));
            for new in built.collect::<Result<Vec<_>, _>>()? {
                budget.spend(profiles.len() * count)?;
                if profiles.iter().any(|old| old.is_within(&new)) {
                    continue;
                }
                if let Some(old) =
                    profiles.iter().find(|old| old.top != top && convert[old.top][top] && !old.meets(&new))
                {
                    return Ok(Some([old.example.clone(), new.example]));
                }
                profiles.retain(|old| !new.is_within(old));
                profiles.push(new);
                changed = true;
            }
        }
        if !changed {
            return Ok(None);
        }
    }
}

impl Profile {
    fn is_within(&self, other: &Self) -> bool {
        let subset = |a: &Set, b: &Set| a.iter().zip(b).all(|(a, b)| a <= b);
        self.top == other.top && subset(&self.reaches, &other.reaches) && subset(&self.meets, &other.meets)
    }

    fn meets(&self, other: &Self) -> bool {
        intersect(&self.reaches, &other.meets) || intersect(&other.reaches, &self.meets)
    }
}

fn intersect(a: &Set, b: &Set) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b)
}

impl Subterms {
    fn of(program: &Program) -> Result<(Self, Vec<(usize, usize)>), Limit> {
        let mut shared = Shared::default();
        let mut add = |term: &Term| shared.add(term.root()).index();
        let rules = program.rules().iter().map(|rule| (add(&rule.left), add(&rule.right))).collect();
        let count = shared.len();
        if count > MAX_SUBTERMS {
            return Err(Limit::Memory);
        }
        let arguments = |node| shared.arguments(node).iter().map(|argument| argument.index()).collect();
        let nodes: Vec<(_, Vec<_>)> = shared.nodes().map(|node| (shared.head(node).clone(), arguments(node))).collect();
        let pairs = (0..count).flat_map(|u| (0..count).map(move |v| (u, v)));
        let alike = pairs.filter(|&(u, v)| nodes[u].0 == nodes[v].0 && nodes[u].1.len() == nodes[v].1.len()).collect();
        Ok((Self { nodes, alike }, rules))
    }

    fn related(&self, u: usize, v: usize, relation: &Relation) -> bool {
        self.nodes[u].1.iter().zip(&self.nodes[v].1).all(|(&a, &b)| relation[a][b])
    }

    /// The least relation with `pairs` that holds of terms when it does of their arguments, and is transitive.
    /// Given `reach`, it is instead symmetric and holds of what rewrites to a related term.
    fn closure(
        &self,
        pairs: impl Iterator<Item = (usize, usize)>,
        reach: Option<&Relation>,
        budget: &mut Budget,
    ) -> Result<Relation, Limit> {
        let count = self.nodes.len();
        let mut relation = vec![vec![false; count]; count];
        pairs.chain((0..count).map(|u| (u, u))).for_each(|(u, v)| relation[u][v] = true);
        loop {
            let before = relation.clone();
            for &(u, v) in &self.alike {
                relation[u][v] |= self.related(u, v, &relation);
            }
            for (u, via) in (0..count).flat_map(|via| (0..count).map(move |u| (u, via))) {
                if reach.unwrap_or(&relation)[u][via] {
                    budget.spend(count)?;
                    for v in (0..count).filter(|&v| before[via][v]) {
                        relation[u][v] = true;
                        relation[v][u] |= reach.is_some();
                    }
                }
            }
            if relation == before {
                return Ok(relation);
            }
        }
    }

    /// Of the term that has the symbol of `top` and these arguments.
    fn profile(
        &self,
        top: usize,
        arguments: &[&Profile],
        reach: &Relation,
        meet: &Relation,
        budget: &mut Budget,
    ) -> Result<Profile, Limit> {
        let (count, head) = (self.nodes.len(), &self.nodes[top].0);
        budget.spend(count * count / 4 + arguments.iter().map(|a| a.example.root().size()).sum::<usize>())?;
        let fitting = |set: fn(&Profile) -> &Set| -> Set {
            let fits = |below: &[usize]| {
                below.len() == arguments.len() && below.iter().zip(arguments).all(|(&u, p)| set(p)[u])
            };
            self.nodes.iter().map(|(symbol, below)| symbol == head && fits(below)).collect()
        };
        let (reached_inside, met_inside) = (fitting(|p| &p.reaches), fitting(|p| &p.meets));
        let reaches: Set = (0..count).map(|v| (0..count).any(|u| reached_inside[u] && reach[u][v])).collect();
        let meets = (0..count).map(|u| intersect(&reach[u], &met_inside) || intersect(&meet[u], &reaches)).collect();
        let mut example = TermBuilder::default();
        example.push(head.clone(), arguments.len());
        arguments.iter().for_each(|argument| example.push_term(argument.example.root()));
        Ok(Profile { top, reaches, meets, example: example.finish() })
    }
}
