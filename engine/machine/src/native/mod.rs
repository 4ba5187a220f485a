//! The native back end: procedures of the intermediate form, translated by Cranelift when they are first called.
//!
//! Native code runs on the heap's own stack. The nursery's top lives in Cranelift's pinned register; the top of the
//! value stack and the fuel are passed to every procedure and returned from it. Nothing else survives a call in a
//! register. All services are reached through one [gate](gates), which leaves the native stack in one jump when a
//! run must stop. The runtime never calls back, so that jump skips no Rust frame.
#![allow(unsafe_code)]

mod emitter;
mod executable;
mod gates;
mod session;
mod stack;
mod translate;

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use executable::{Executable, Layout};
use gates::Gates;
use rustc_hash::FxHashMap;
use session::{FIXED_REQUESTS, Request};

use crate::Host;
use crate::compile::Code;
use crate::heap::Heap;
use crate::ir::ProcedureId;

/// Cranelift cannot be interrupted, and would take seconds over more.
const MOST_BLOCKS: usize = 5000;

pub struct Native {
    isa: OwnedTargetIsa,
    executable: Executable,
    gates: Gates,
    /// The entry of each procedure that has been translated.
    translated: FxHashMap<ProcedureId, usize>,
    /// How many procedures have a slot in the table.
    slots: usize,
    /// What native code can ask for, by number.
    requests: Vec<Request>,
    has_failed: bool,
}

impl Native {
    /// `None` if the system refuses executable memory, or Cranelift this processor.
    pub fn new(heap: &Heap) -> Option<Self> {
        let mut flags = settings::builder();
        flags.enable("enable_pinned_reg").and(flags.enable("preserve_frame_pointers")).ok()?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let mut executable = Executable::new()?;
        let gates = Gates::install(&*isa, &mut executable, heap)?;
        let (translated, requests) = (FxHashMap::default(), FIXED_REQUESTS.into());
        Some(Self { isa, executable, gates, translated, slots: 0, requests, has_failed: false })
    }

    /// Whether a translation failed in the middle of a run, whose outcome then means nothing.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Translates those of the procedures that are new. They call each other, and the earlier ones, directly.
    /// `None` if there is no room for them, or one is too large.
    pub fn translate(&mut self, code: &mut Code, heap: &Heap, mut batch: Vec<ProcedureId>) -> Option<()> {
        batch.retain(|id| !self.translated.contains_key(id));
        batch.sort_by_key(|id| id.0);
        if batch.iter().any(|&id| code.procedure(id).blocks.len() > MOST_BLOCKS) {
            return None;
        }
        let (isa, layout) = (&*self.isa, Layout::new(&self.executable, heap));
        let is_direct = |id| self.translated.contains_key(&id) || batch.binary_search_by_key(&id.0, |id| id.0).is_ok();
        let mut target = translate::Target { isa, layout, is_direct: &is_direct, requests: &mut self.requests };
        let functions = batch.iter().map(|&id| (id.0, translate::procedure(&mut target, id, &code.procedure(id))));
        let known = |name| match name {
            gates::SERVICE => Some(self.gates.service),
            _ => self.translated.get(&ProcedureId(name)).copied(),
        };
        let entries = self.executable.install(isa, functions, known)?;
        for is_thunk in code.thunk_procedures(self.slots) {
            let gate = if is_thunk { self.gates.translate_thunk } else { self.gates.translate_callee };
            self.executable.set_slot(self.slots, gate)?;
            self.slots += 1;
        }
        let ends = entries.iter().skip(1).copied().chain([self.executable.code_end()]);
        for ((id, &entry), end) in batch.into_iter().zip(&entries).zip(ends) {
            if let Some(announce) = Host::current().on_native_code {
                announce(entry..end, &code.name(id));
            }
            self.executable.set_slot(id.index(), entry)?;
            self.translated.insert(id, entry);
        }
        Some(())
    }
}
