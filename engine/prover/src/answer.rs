//! What a prover answers. Each prover has its own certificate, which it checks and then words as a [`Proof`].

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub verdict: Verdict,
    /// What a `Yes` takes for granted, such as "for integer arguments".
    pub assumption: Option<String>,
    /// The proof, the witness, or for `Maybe` what stood in the way.
    pub proof: Proof,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Yes,
    No,
    Maybe,
}

/// An argument for a person to read: a claim, the rules or steps that it speaks of, and the arguments it rests on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    pub claim: String,
    pub evidence: Vec<String>,
    pub parts: Vec<Proof>,
}

impl Answer {
    pub fn new(verdict: Verdict, proof: Proof) -> Self {
        Self { verdict, assumption: None, proof }
    }

    pub fn maybe(reason: impl Into<String>) -> Self {
        Self::new(Verdict::Maybe, Proof::new(reason))
    }
}

impl Proof {
    pub fn new(claim: impl Into<String>) -> Self {
        Self { claim: claim.into(), ..Self::default() }
    }

    pub fn with_evidence(mut self, lines: impl IntoIterator<Item = String>) -> Self {
        self.evidence.extend(lines);
        self
    }

    pub fn with_parts(mut self, parts: impl IntoIterator<Item = Proof>) -> Self {
        self.parts.extend(parts);
        self
    }
}

/// The verdict on a line of its own, then the proof.
impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.verdict)?;
        if let Some(assumption) = &self.assumption {
            writeln!(out, "({assumption})")?;
        }
        write!(out, "{}", self.proof)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Yes => "YES",
            Self::No => "NO",
            Self::Maybe => "MAYBE",
        })
    }
}

/// A paragraph a claim. An only part carries the argument on; several are numbered.
impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![(self, String::new(), false)];
        while let Some((proof, number, shows_number)) = pending.pop() {
            if shows_number {
                write!(out, "{number} ")?;
            }
            writeln!(out, "{}", proof.claim)?;
            proof.evidence.iter().try_for_each(|line| writeln!(out, "    {line}"))?;
            match &proof.parts[..] {
                [only] => pending.push((only, number, false)),
                parts => {
                    let numbered = parts.iter().enumerate().rev();
                    pending.extend(numbered.map(|(index, part)| (part, format!("{number}{}.", index + 1), true)));
                }
            }
            if !pending.is_empty() {
                writeln!(out)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_branches_are_numbered() {
        let second = Proof::new("Second.").with_parts([Proof::new("So.").with_evidence(["a => b".into()])]);
        let answer = Answer::new(Verdict::Yes, Proof::new("Split.").with_parts([Proof::new("First."), second]));
        assert_eq!(answer.to_string(), "YES\nSplit.\n\n1. First.\n\n2. Second.\n\nSo.\n    a => b\n");
    }
}
