//! What resolution finds wrong, before it is put into words.

use std::sync::Arc;

use lrr_syntax::{Code, Span};

use super::Binding;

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
    ContextRule,
    /// A variable of a left side, with its further occurrences.
    Repeated(Box<[Span]>),
    /// `memo` or an axiom on a variable or a built-in.
    NotOwnFunction,
    NotBinary,
    UnitWithoutAxiom,
    UnitNotConstant,
    Axiom,
    /// The term means nothing without the axioms of this function, which are reported where they are declared.
    NeedsAxioms,
    MissingImport,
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
            Self::VariableLeftSide => Code::VariableLeftSide,
            Self::Repeated(_) => Code::NonLeftLinear,
            Self::NotOwnFunction | Self::NotBinary | Self::UnitWithoutAxiom | Self::UnitNotConstant => Code::Axiom,
            Self::ValueLeftSide | Self::OpenSetPattern | Self::ContextRule | Self::Axiom | Self::NeedsAxioms => {
                Code::Unsupported
            }
            Self::MissingImport
            | Self::LaterImport
            | Self::UnreadableImport(_)
            | Self::ImportCycle(_)
            | Self::SecondImport => Code::Import,
        }
    }

    pub fn is_error(&self) -> bool {
        !matches!(self, Self::Repeated(_))
    }

    /// Whether the rule still is a pair of terms, which no engine can run but a prover can judge.
    pub(super) fn leaves_rule_whole(&self) -> bool {
        matches!(self, Self::Repeated(_) | Self::UnboundVariable | Self::VariableLeftSide)
    }
}
