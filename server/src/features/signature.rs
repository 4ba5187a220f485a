//! Signature help: the call around the cursor, and which of its arguments is being written.

use lrr_core::resolve::Binding;
use lrr_syntax::Section;

use super::View;
use super::cursor::open_call;
use super::describe::{Block, Call, call, documentation};

pub struct Help {
    pub call: Call,
    pub documentation: Option<Block>,
    pub argument: usize,
}

pub fn help(view: &View, offset: u32) -> Option<Help> {
    // The brackets of `func f(2)` hold no arguments.
    if view.item_at(offset).and_then(|id| view.entry(id).item.section).is_some_and(Section::is_list) {
        return None;
    }
    let (open, module) = (open_call(view.document.tree(), offset)?, view.module_at(offset));
    let binding @ Binding::Function(symbol) = view.unit.lookup(module, open.name)? else { return None };
    let documentation = documentation(view, module, binding);
    Some(Help { call: call(view, module, symbol), documentation, argument: open.argument })
}
