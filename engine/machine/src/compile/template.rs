//! Terms kept as data, for the runtime to build: the term to evaluate, and right sides too large to be code.

use std::sync::Arc;

use lrr_core::{Head, Subterm, SymbolId, VarId};
use smallvec::{SmallVec, smallvec};

use super::{Code, Purpose};
use crate::analysis::{Shared, SharedCell, is_function, is_variadic};
use crate::heap::{Header, Value};

pub struct Template {
    /// Each comes after its parts. The last is the term.
    pub cells: Vec<Cell>,
}

pub enum Cell {
    Binding(VarId),
    Leaf(Head),
    /// The thunk of a constant that is evaluated once.
    Shared(Value),
    /// A node or a thunk, and the numbers of the cells in its fields.
    Object(Header, SmallVec<[u32; 4]>),
}

impl Code {
    /// Its variables stand for themselves.
    pub(super) fn input_template(&mut self, term: Subterm<'_>) -> Template {
        self.build_template(term, |variable| Cell::Leaf(Head::Var(variable)))
    }

    pub(super) fn rule_template(&mut self, term: Subterm<'_>) -> u32 {
        let template = self.build_template(term, Cell::Binding);
        self.templates.push(Arc::new(template));
        self.templates.len() as u32 - 1
    }

    fn build_template(&mut self, term: Subterm<'_>, variable_cell: fn(VarId) -> Cell) -> Template {
        let (mut cells, mut numbers) = (Vec::new(), Vec::new());
        for SharedCell { head, arguments } in Shared::new([term]).cells {
            let parts: SmallVec<_> = arguments.iter().map(|&argument| numbers[argument as usize]).collect();
            let cell = match head {
                Head::Var(variable) => variable_cell(variable),
                Head::Symbol(constant) if let Some(&thunk) = self.constants.get(&constant) => Cell::Shared(thunk),
                Head::Symbol(function) if is_variadic(&self.program, function, parts.len()) => {
                    cells.push(Cell::Object(Header::node(SymbolId::SET, parts.len()), parts));
                    self.call_cell(function, smallvec![cells.len() as u32 - 1])
                }
                Head::Symbol(function) if is_function(&self.program, function) => self.call_cell(function, parts),
                Head::Symbol(symbol) if !parts.is_empty() => Cell::Object(Header::node(symbol, parts.len()), parts),
                _ => Cell::Leaf(head),
            };
            numbers.push(cells.len() as u32);
            cells.push(cell);
        }
        Template { cells }
    }

    fn call_cell(&mut self, function: SymbolId, arguments: SmallVec<[u32; 4]>) -> Cell {
        let parameters = self.expressions.parameters(arguments.len());
        let call = self.expressions.call(function, parameters);
        Cell::Object(Header::thunk(self.declare(Purpose::Thunk(call)).0, arguments.len()), arguments)
    }
}
