//! Moving to the heap's stack, and back from any depth.

use std::arch::naked_asm;

use crate::heap::Value;

/// Calls `function(argument)` with the stack pointer at `stack_end`. Stores in `resume_at` what [`escape`] needs.
///
/// # Safety
/// `stack_end` is the aligned end of enough free memory, and `function` follows the C calling convention, except
/// that it need not preserve any register.
#[unsafe(naked)]
pub unsafe extern "C" fn call_on(stack_end: usize, resume_at: *mut usize, function: usize, argument: Value) -> Value {
    naked_asm!(
        "push rbp", "push rbx", "push r12", "push r13", "push r14", "push r15",
        "mov [rsi], rsp",
        "mov rsp, rdi",
        "push rsi", "push rsi",
        "mov rdi, rcx",
        "call rdx",
        "pop rdi",
        "jmp {escape}",
        escape = sym escape,
    )
}

/// Returns from the [`call_on`] that wrote `resume_at`.
///
/// # Safety
/// That call is still running, and only native code's frames lie between.
#[unsafe(naked)]
pub unsafe extern "C" fn escape(resume_at: *const usize) -> ! {
    naked_asm!("mov rsp, [rdi]", "pop r15", "pop r14", "pop r13", "pop r12", "pop rbx", "pop rbp", "ret")
}
