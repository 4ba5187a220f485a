//! The values of constants, each evaluated once.
//!
//! A constant is a thunk in an [arena](super::Arena), so code knows its address. A value that only its constant keeps
//! alive is forgotten once it is large: else `nats => from(0)` would hold on to every number that was ever read.

use super::copier::Copier;
use super::{Header, Heap, Value, WORD};

const MOST_KEPT_BYTES: usize = 8 << 20;
const MOST_KEPT_SHARE_OF_LIMIT: usize = 16;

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

    pub fn keep_too_much(&self, limit: usize) -> bool {
        self.kept_bytes > MOST_KEPT_BYTES.min(limit / MOST_KEPT_SHARE_OF_LIMIT)
    }

    /// The end of a major collection, after which no object points to the thunk of an evaluated constant.
    pub fn keep_or_forget(&mut self, copier: &mut Copier, forgets: bool) {
        let start = copier.tops();
        self.entered.retain(|&(thunk, header)| {
            let holds_object = thunk.header() == Header::INDIRECTION && thunk.field(0).is_pointer();
            match (holds_object, forgets) {
                (true, true) => thunk.set_header(header),
                (true, false) => copier.visit_old_field(thunk.address() + WORD),
                (false, _) => {}
            }
            !(holds_object && forgets)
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
