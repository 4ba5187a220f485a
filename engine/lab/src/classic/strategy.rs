//! The orders in which `tree`, `tgr` and `smaran` look for a redex.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strategy {
    Original,
    Outermost,
    Hybrid,
    Ds,
    Alu,
    DsAlu,
}

impl Strategy {
    pub const ALL: [Self; 6] = [Self::Original, Self::Outermost, Self::Hybrid, Self::Ds, Self::Alu, Self::DsAlu];

    /// As commands and settings spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Original => "original",
            Self::Outermost => "outermost",
            Self::Hybrid => "hybrid",
            Self::Ds => "ds",
            Self::Alu => "alu",
            Self::DsAlu => "ds-alu",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|strategy| strategy.name() == name)
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Original => "Goes on inside what a step built, then back to the root",
            Self::Outermost => "Leftmost-outermost",
            Self::Hybrid => "Tries the top of what a step built, then goes on as outermost",
            Self::Ds => "Walks a list of the subterms whose head has rules",
            Self::Alu => "Tries first the rules that unify with what a step built",
            Self::DsAlu => "The ALU-list, and the DS-list when that is empty",
        }
    }
}
