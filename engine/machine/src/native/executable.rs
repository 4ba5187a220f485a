//! The memory of native code: the exchange, the table of entries, and the instructions, never writable while they run.

use std::mem::offset_of;
use std::ptr;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Function};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{Context, FinalizedRelocTarget};
use memmap2::{MmapMut, MmapOptions};
use rustc_hash::FxHashMap;

use super::session::Exchange;
use crate::heap::{Heap, WORD};

const PAGE: usize = 1 << 12;
const TABLE_START: usize = PAGE;
const CODE_START: usize = 16 << 20;
/// Far below the reach of a relative call.
const SIZE: usize = 128 << 20;
/// A short loop that starts a cache line is fetched at once.
const FUNCTION_ALIGNMENT: usize = 64;

const _: () = assert!(size_of::<Exchange>() <= TABLE_START);

pub struct Executable {
    /// Unmapped on drop, which frees the code.
    _map: MmapMut,
    base: usize,
    code_end: usize,
}

/// The addresses that native code has built in.
#[derive(Clone, Copy)]
pub struct Layout {
    pub exchange: usize,
    pub table: usize,
    pub nursery_end: usize,
    pub young_end: usize,
}

impl Layout {
    pub fn new(executable: &Executable, heap: &Heap) -> Self {
        let (exchange, table) = (executable.base, executable.base + TABLE_START);
        Self { exchange, table, nursery_end: heap.nursery_end(), young_end: heap.young_end() }
    }

    pub fn overflow(&self, index: usize) -> usize {
        self.exchange + offset_of!(Exchange, overflow) + index * WORD
    }
}

impl Executable {
    pub fn new() -> Option<Self> {
        let mut map = MmapOptions::new().len(SIZE).no_reserve_swap().map_anon().ok()?;
        let base = map.as_mut_ptr().expose_provenance();
        Some(Self { _map: map, base, code_end: base + CODE_START })
    }

    pub fn code_end(&self) -> usize {
        self.code_end
    }

    pub fn exchange(&self) -> *mut Exchange {
        ptr::with_exposed_provenance_mut(self.base)
    }

    /// Sets where calls through the table go for the procedure with this number. `None` if the table is full.
    pub fn set_slot(&mut self, number: usize, entry: usize) -> Option<()> {
        let offset = Some(TABLE_START + number * WORD).filter(|&offset| offset < CODE_START)?;
        // SAFETY: the slot is aligned, and in the writable part of the mapping.
        unsafe { ptr::with_exposed_provenance_mut::<usize>(self.base + offset).write(entry) };
        Some(())
    }

    /// Compiles and links named functions, and returns their entries. `known` has the entries of earlier ones.
    pub fn install(
        &mut self,
        isa: &dyn TargetIsa,
        functions: impl Iterator<Item = (u32, Function)>,
        known: impl Fn(u32) -> Option<usize>,
    ) -> Option<Vec<usize>> {
        let (start, mut bytes, mut calls) = (self.code_end, Vec::new(), Vec::new());
        let (mut entries, mut by_name, mut context) = (Vec::new(), FxHashMap::default(), Context::new());
        for (name, function) in functions {
            context.clear();
            context.func = function;
            let compiled = context.compile(isa, &mut ControlPlane::default()).map(|_| ());
            debug_assert!(compiled.is_ok(), "{compiled:?}");
            let compiled = context.compiled_code()?;
            for relocation in compiled.buffer.relocs() {
                let (Reloc::X86CallPCRel4, FinalizedRelocTarget::ExternalName(ExternalName::User(callee))) =
                    (relocation.kind, &relocation.target)
                else {
                    return None;
                };
                let callee = context.func.params.user_named_funcs()[*callee].index;
                calls.push((bytes.len() + relocation.offset as usize, callee, relocation.addend));
            }
            entries.push(start + bytes.len());
            by_name.insert(name, start + bytes.len());
            bytes.extend_from_slice(compiled.code_buffer());
            bytes.resize(bytes.len().next_multiple_of(FUNCTION_ALIGNMENT), 0);
        }
        for (offset, callee, addend) in calls {
            let target = by_name.get(&callee).copied().or_else(|| known(callee))?;
            let distance = i32::try_from(target as i64 + addend - (start + offset) as i64).ok()?;
            bytes[offset..offset + 4].copy_from_slice(&distance.to_le_bytes());
        }
        (bytes.is_empty() || self.append(&bytes)).then_some(entries)
    }

    /// The gates keep their pages to themselves, so that a run can still be left when the system refuses a change.
    pub fn finish_page(&mut self) {
        self.code_end = self.code_end.next_multiple_of(PAGE);
    }

    fn append(&mut self, bytes: &[u8]) -> bool {
        let (start, end) = (self.code_end, self.code_end + bytes.len());
        if end > self.base + SIZE {
            return false;
        }
        let first_page = start / PAGE * PAGE;
        let pages = ptr::with_exposed_provenance_mut(first_page);
        self.code_end = end;
        // SAFETY: the range is within the mapping. This thread, the only one that runs the code, is in Rust meanwhile.
        unsafe {
            libc::mprotect(pages, end - first_page, libc::PROT_READ | libc::PROT_WRITE) == 0 && {
                ptr::copy_nonoverlapping(bytes.as_ptr(), ptr::with_exposed_provenance_mut(start), bytes.len());
                libc::mprotect(pages, end - first_page, libc::PROT_READ | libc::PROT_EXEC) == 0
            }
        }
    }
}
