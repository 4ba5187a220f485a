//! Which direct import of a module brings which other modules.

use std::cell::OnceCell;

use lrr_core::resolve::{ModuleId, Unit};
use lrr_syntax::Format;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Imports<'a> {
    unit: &'a Unit,
    direct: Vec<Import>,
    /// For each module that is imported at any remove, the index of the first import that brings it.
    first: FxHashMap<ModuleId, usize>,
}

struct Import {
    module: ModuleId,
    /// Made on demand: for all imports together, these can take the square of their number.
    answers_for: OnceCell<FxHashSet<ModuleId>>,
}

impl<'a> Imports<'a> {
    pub fn of(unit: &'a Unit, importer: ModuleId) -> Self {
        let (mut direct, mut first) = (Vec::new(), FxHashMap::default());
        for module in unit.module(importer).imports() {
            let mut pending = vec![module];
            while let Some(brought) = pending.pop() {
                first.entry(brought).or_insert_with(|| {
                    pending.extend(unit.module(brought).imports());
                    direct.len()
                });
            }
            direct.push(Import { module, answers_for: OnceCell::new() });
        }
        Self { unit, direct, first }
    }

    pub fn bringing(&self, module: ModuleId) -> Option<ModuleId> {
        self.first.get(&module).map(|&index| self.direct[index].module)
    }

    /// Whether one import has the rules of both modules, so that their overlaps are reported there.
    pub fn answer_for(&self, later: ModuleId, earlier: ModuleId) -> bool {
        let (Some(&a), Some(&b)) = (self.first.get(&later), self.first.get(&earlier)) else { return false };
        let has_both = |import: &Import| {
            let modules = import.answers_for.get_or_init(|| self.checked_with(import.module));
            modules.contains(&later) && modules.contains(&earlier)
        };
        a == b && !self.is_rec() || self.direct[a.max(b)..].iter().any(has_both)
    }

    /// A module and its imports; none for a REC fragment, which cannot be checked alone.
    fn checked_with(&self, module: ModuleId) -> FxHashSet<ModuleId> {
        let brings: FxHashSet<_> = self.unit.closure(module).into_iter().collect();
        let mut used = self.unit.module(module).uses().filter_map(|used| self.unit.definition(used));
        if !self.is_rec() || used.all(|it| brings.contains(&it.module)) { brings } else { FxHashSet::default() }
    }

    fn is_rec(&self) -> bool {
        self.unit.root().tree.format() == Format::Rec
    }
}
