//! The values of constants, each evaluated once.
//!
//! A constant is a thunk in an [arena](super::Arena), so code knows its address. A value that only its constant keeps
//! alive is forgotten once it is large: else `nats => from(0)` would hold on to every number that was ever read.

use super::copier::Copier;
use super::{Header, Heap, Value, WORD};

const MOST_KEPT_BYTES: usize = 8 << 20;

#[derive(Default)]
pub(super) struct Constants {
    /// The thunks that have been entered, each with the header that it had.
    entered: Vec<(Value, Header)>,
    kept_bytes: usize,
}

impl Constants {
    pub fn len(&self) -> usize {
        self.entered.len()
    }

    pub fn keep_anything(&self) -> bool {
        self.kept_bytes > 0
    }

    /// The end of a major collection, after which no object points to the thunk of an evaluated constant.
    pub fn keep_or_forget(&mut self, copier: &mut Copier, is_crowded: bool) {
        let (start, forgets) = (copier.tops(), is_crowded || self.kept_bytes > MOST_KEPT_BYTES);
        self.entered.retain(|&(thunk, header)| {
            let is_evaluated = thunk.header() == Header::INDIRECTION;
            match (is_evaluated, forgets) {
                (true, true) => thunk.set_header(header),
                (true, false) => copier.visit_old_field(thunk.address() + WORD),
                (false, _) => {}
            }
            !(is_evaluated && forgets)
        });
        copier.scan(start);
        self.kept_bytes = copier.old.top - start.old + copier.survivors.top - start.survivors;
    }

    pub fn forget_all(&mut self) {
        std::mem::take(self).entered.into_iter().for_each(|(thunk, header)| thunk.set_header(header));
    }
}

impl Heap {
    /// The thunk's arena must live until the heap is cleared.
    pub fn enter_constant(&mut self, thunk: Value) {
        self.constants.entered.push((thunk, thunk.header()));
        thunk.set_header(Header::BUSY);
    }

    pub fn settle_constant(&mut self, thunk: Value, result: Value) {
        thunk.set_indirection(result);
        self.remember_update(thunk);
    }
}
