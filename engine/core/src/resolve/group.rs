//! Which modules of a file are analysed together.
//!
//! Each module has all the rules of its imports, so taking many modules one by one costs the square of their number.
//! But where every module has rules only for its own functions, the rules of the others cannot reach its terms, and
//! one program serves them all.

use super::{Binding, Meaning, ModuleId, Rules, Unit};

/// One module, or the pool of a file of many.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    unit: &'a Unit,
    /// Names the group.
    pub first: ModuleId,
    pool: Option<&'a Pool>,
}

#[derive(Debug)]
pub(super) struct Pool {
    /// Ascending, and never empty.
    members: Vec<ModuleId>,
    rules: Rules,
}

impl Unit {
    /// Each module of the root file is in one.
    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.own_modules().filter_map(|(module, _)| Some(self.group_of(module)).filter(|group| group.first == module))
    }

    pub fn group_of(&self, module: ModuleId) -> Group<'_> {
        let pool = self.pool.get_or_init(|| self.form_pool()).as_ref().filter(|pool| pool.contains(module));
        Group { unit: self, first: pool.map_or(module, |pool| pool.members[0]), pool }
    }

    fn form_pool(&self) -> Option<Pool> {
        if self.root().outlines().len() <= Group::FEW_MODULES {
            return None;
        }
        let mut fits: Vec<bool> = Vec::new();
        for (id, module) in self.modules() {
            let is_local = || self.items(id).all(|(_, item)| self.keeps_to_own_functions(id, &item.meaning));
            fits.push(module.imports().all(|import| fits[import.index()]) && is_local());
        }
        let members: Vec<_> = self.own_modules().map(|(id, _)| id).filter(|id| fits[id.index()]).collect();
        (!members.is_empty()).then(|| Pool { rules: self.sound_rules(&members), members })
    }

    /// A unit lets a left side match terms with another head, and a context rule needs an engine of its own.
    fn keeps_to_own_functions(&self, module: ModuleId, item: &Meaning) -> bool {
        let Meaning::Rule(rule) = item else { return true };
        rule.left.root().symbol().is_none_or(|function| {
            self.definition(Binding::Function(function)).is_some_and(|it| it.module == module)
                && self.signature()[function].unit.is_none()
                && rule.context.is_none()
        })
    }
}

impl<'a> Group<'a> {
    /// A file with no more has no pool: alone, a module has the whole budget, and no other sways its missing cases.
    pub const FEW_MODULES: usize = 32;

    /// Those in force in any of its modules.
    pub fn rules(self) -> &'a Rules {
        self.pool.map_or_else(|| self.unit.rules(self.first), |pool| &pool.rules)
    }

    pub fn contains(self, module: ModuleId) -> bool {
        self.pool.map_or(module == self.first, |pool| pool.contains(module))
    }

    /// Its modules and all that they import.
    pub fn closure(self) -> Vec<ModuleId> {
        self.unit.closure_of(self.pool.map_or(std::slice::from_ref(&self.first), |pool| &pool.members))
    }

    pub fn is_pool(self) -> bool {
        self.pool.is_some()
    }
}

impl Pool {
    fn contains(&self, module: ModuleId) -> bool {
        self.members.binary_search(&module).is_ok()
    }
}
