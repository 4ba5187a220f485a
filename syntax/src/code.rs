//! The kinds of diagnostics, and how much each matters.

use std::fmt;

/// How much a diagnostic matters, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "information",
            Severity::Hint => "hint",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        /// The kind of a diagnostic. Its name is public, and never changes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $(Code::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    UnknownName "unknown-name" Error,
    Arity "arity" Error,
    Duplicate "duplicate" Error,
    Import "import" Error,
    UnboundVariable "unbound-variable" Error,
    VariableLeftSide "variable-left-side" Error,
    Axiom "axiom" Error,
    Unsupported "unsupported" Error,
    FailedExpectation "failed-expectation" Error,
    NotConfluent "not-confluent" Warning,
    OverlapUnresolved "overlap-unresolved" Warning,
    NonTerminating "non-terminating" Warning,
    UnreachableRule "unreachable-rule" Warning,
    NonLeftLinear "non-left-linear" Information,
    MissingCase "missing-case" Information,
    AnalysisIncomplete "analysis-incomplete" Information,
    Notice "notice" Information,
    Overlap "overlap" Hint,
    Unused "unused" Hint,
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
