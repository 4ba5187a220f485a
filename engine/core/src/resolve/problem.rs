//! What resolution finds wrong, before it is put into words.

use std::sync::Arc;

use lrr_syntax::{Code, Span};

use super::Binding;
use crate::SymbolId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Counted from the start of the item.
    pub span: Span,
    pub kind: ProblemKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// With the number of arguments that it is written with.
    UnknownName(u32),
    UnknownSort,
    /// Two imports export different things under this name.
    Ambiguous,
    Arity {
        binding: Binding,
        given: u32,
    },
    /// With the earlier declaration.
    Duplicate(Binding),
    /// With the entry of the earlier header.
    DuplicateModule(usize),
    UnboundVariable,
    VariableLeftSide,
    ValueLeftSide,
    OpenSetPattern,
    /// The left side is a variable once its units are dropped.
    CollapsedLeftSide,
    /// The left side is the unit of this function.
    RuleForUnit(SymbolId),
    ContextWithoutConjunction,
    /// A variable of a left side, with its further occurrences.
    Repeated(Box<[Span]>),
    /// `memo` or an axiom on a variable or a built-in.
    NotOwnFunction,
    NotBinary,
    UnitWithoutAxiom,
    UnitNotConstant,
    /// This function has another unit already.
    SecondUnit(SymbolId),
    /// A new axiom for this function of another module.
    ImportedFunction(SymbolId),
    /// `memo` on an associative function.
    IdleMemo,
    /// With the nearest name of a module that there is.
    MissingImport(Option<Arc<str>>),
    /// The import names a module further down in the same file.
    LaterImport,
    UnreadableImport(Arc<str>),
    /// With the modules of the cycle, as text.
    ImportCycle(Arc<str>),
    SecondImport,
}

impl ProblemKind {
    pub fn code(&self) -> Code {
        match self {
            Self::UnknownName(_) | Self::UnknownSort => Code::UnknownName,
            Self::Arity { .. } => Code::Arity,
            Self::Ambiguous | Self::Duplicate(_) | Self::DuplicateModule(_) => Code::Duplicate,
            Self::UnboundVariable => Code::UnboundVariable,
            Self::VariableLeftSide | Self::CollapsedLeftSide => Code::VariableLeftSide,
            Self::Repeated(_) => Code::NonLeftLinear,
            Self::NotOwnFunction
            | Self::NotBinary
            | Self::UnitWithoutAxiom
            | Self::UnitNotConstant
            | Self::SecondUnit(_)
            | Self::ImportedFunction(_)
            | Self::RuleForUnit(_)
            | Self::ContextWithoutConjunction => Code::Axiom,
            Self::IdleMemo => Code::Notice,
            Self::ValueLeftSide | Self::OpenSetPattern => Code::Unsupported,
            Self::MissingImport(_)
            | Self::LaterImport
            | Self::UnreadableImport(_)
            | Self::ImportCycle(_)
            | Self::SecondImport => Code::Import,
        }
    }

    pub fn is_error(&self) -> bool {
        !matches!(self, Self::Repeated(_) | Self::IdleMemo)
    }

    /// Whether the rule still is a pair of terms, which no engine can run but a prover can judge.
    pub(super) fn leaves_rule_whole(&self) -> bool {
        matches!(self, Self::Repeated(_) | Self::UnboundVariable | Self::VariableLeftSide)
    }
}
