//! The conjunctive context of the active term, its inverse, and what is known only within it.
//!
//! Both directions are indexed by a [`Key`]: a head of a rule, which fixes the function, and the values that earlier
//! heads give to its variables. A search that comes to nothing leaves its key in the inverse context. A conjunct that
//! arrives later finds there just the conjuncts in which it may allow a rewrite, and ends their epochs.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::ops::Bound;

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::bag::SlotId;
use super::heap::{NodeId, Status};
use super::rules::Rank;

#[derive(Default)]
pub struct Context {
    pub scope: Scope,
    clock: u64,
    /// The operands of all open bags, under the key of each head that they can match.
    members: BTreeSet<(Key, Member)>,
    /// The inverse context: the visits in which a key was looked for in vain.
    wanted: BTreeSet<(Key, Time)>,
    /// How many searches have come to nothing.
    pub misses: u64,
    statuses: FxHashMap<(NodeId, Time), Status>,
    /// By visit, so that occurrences of a shared term with the very same context are rewritten once.
    results: FxHashMap<(NodeId, Time), NodeId>,
    /// For each conjunction that was left in toplevel normal form, by the epoch around it.
    epochs: FxHashMap<(NodeId, Time), Epochs>,
    kept_epochs: usize,
}

/// The epoch of each conjunct.
pub type Epochs = FxHashMap<NodeId, Time>;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

/// Where the active term stands. The default is the empty context.
#[derive(Clone, Copy, Default)]
pub struct Scope {
    /// It lasts while nothing that was looked for is added to the context, and so does every status.
    pub epoch: Time,
    /// It lasts while the context does not change at all.
    pub visit: Time,
    /// The bags below this one are out of sight, since a condition has no context.
    pub floor: u32,
    pub is_conjoined: bool,
}

/// A hash: whoever finds a term by it still matches that term.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u64);

/// An operand of an open bag. The innermost come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Member {
    pub bag: Reverse<u32>,
    pub slot: SlotId,
}

/// How far out some work has looked: it depends on the context of a term inside this many bags, or more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reach(u32);

impl Reach {
    pub const EVERYWHERE: Self = Self(0);
    pub const NOWHERE: Self = Self(u32::MAX);

    pub fn to(member: Member) -> Self {
        Self(member.bag.0 + 1)
    }

    pub fn leaves(self, bags: usize) -> bool {
        self.0 as usize <= bags
    }
}

impl Key {
    /// `None` if a value has no hash yet.
    pub fn new(head: (Rank, usize), values: impl IntoIterator<Item = Option<NonZeroU32>>) -> Option<Self> {
        let mut hasher = FxHasher::default();
        head.hash(&mut hasher);
        for value in values {
            value?.hash(&mut hasher);
        }
        Some(Self(hasher.finish()))
    }
}

impl Context {
    pub fn now(&mut self) -> Time {
        self.clock += 1;
        Time(self.clock)
    }

    pub fn add(&mut self, key: Key, member: Member) {
        self.members.insert((key, member));
    }

    pub fn remove(&mut self, key: Key, member: Member) {
        self.members.remove(&(key, member));
    }

    /// The members with this key that come after the given one, in the bags from `floor` on.
    pub fn members(&self, key: Key, after: Option<Member>, floor: u32) -> impl Iterator<Item = Member> {
        let first = Member { bag: Reverse(u32::MAX), slot: SlotId::FIRST };
        let start = after.map_or(Bound::Included((key, first)), |after| Bound::Excluded((key, after)));
        let found = self.members.range((start, Bound::Unbounded));
        found.take_while(move |found| found.0 == key && found.1.bag.0 >= floor).map(|found| found.1)
    }

    pub fn want(&mut self, key: Key) {
        if self.scope.is_conjoined {
            self.wanted.insert((key, self.scope.visit));
            self.misses += 1;
        }
    }

    /// The visits from `since` on that wanted this key.
    pub fn wanting(&self, key: Key, since: Time) -> Vec<Time> {
        self.wanted.range((key, since)..=(key, Time(u64::MAX))).map(|wanted| wanted.1).collect()
    }

    pub fn forget_want(&mut self, key: Key, visit: Time) {
        self.wanted.remove(&(key, visit));
    }

    /// Goes back out of a bag.
    pub fn leave_to(&mut self, scope: Scope) {
        self.scope = scope;
        if !scope.is_conjoined && scope.floor == 0 {
            self.wanted.clear();
        }
    }

    pub fn status(&self, node: NodeId, epoch: Time) -> Option<Status> {
        self.statuses.get(&(node, epoch)).copied()
    }

    pub fn raise_status(&mut self, node: NodeId, status: Status) {
        let known = self.statuses.entry((node, self.scope.epoch)).or_insert(status);
        *known = status.max(*known);
    }

    pub fn result(&self, node: NodeId) -> Option<NodeId> {
        self.results.get(&(node, self.scope.visit)).copied()
    }

    pub fn set_result(&mut self, node: NodeId, result: NodeId) {
        self.results.insert((node, self.scope.visit), result);
    }

    pub fn keep_epochs(&mut self, conjunction: NodeId, epochs: Epochs) {
        self.kept_epochs += epochs.len();
        self.epochs.insert((conjunction, self.scope.epoch), epochs);
    }

    pub fn take_epochs(&mut self, conjunction: NodeId) -> Option<Epochs> {
        self.epochs.remove(&(conjunction, self.scope.epoch))
    }

    /// Forgets what is known of other nodes, or in epochs that cannot be entered from these or the current one.
    pub fn retain(&mut self, is_live: impl Fn(NodeId) -> bool, epochs: impl Iterator<Item = Time>) {
        let mut epochs: FxHashSet<_> = epochs.chain([self.scope.epoch, Time::default()]).collect();
        let mut kept: Vec<_> = self.epochs.drain().filter(|((node, _), _)| is_live(*node)).collect();
        // An epoch begins after the one around it.
        kept.sort_unstable_by_key(|((_, outer), _)| *outer);
        self.kept_epochs = 0;
        for (place, mut inner) in kept {
            if epochs.contains(&place.1) {
                inner.retain(|&node, _| is_live(node));
                epochs.extend(inner.values());
                self.kept_epochs += inner.len();
                self.epochs.insert(place, inner);
            }
        }
        self.statuses.retain(|&(node, epoch), _| is_live(node) && epochs.contains(&epoch));
        self.results.retain(|&(node, visit), &mut result| {
            is_live(node) && is_live(result) && [self.scope.visit, Time::default()].contains(&visit)
        });
    }

    /// Trees and tables are about half full.
    pub fn bytes(&self) -> usize {
        2 * ((self.members.len() + self.wanted.len() + self.kept_epochs) * size_of::<(Key, Time)>()
            + (self.statuses.len() + self.results.len()) * size_of::<((NodeId, Time), NodeId)>())
    }
}
