//! The kinds of file, and how each writes a name.

use std::borrow::Cow;

use crate::lexer::{is_ari_attribute, is_ari_name_part, is_rec_name_part, is_trs_name_part};
use crate::token::{LINE_ENDS, is_operator, is_word_part, is_word_start};

/// The kinds of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// LRR modules: `.m` and `.lrr`.
    Module,
    /// LRR terms to evaluate: `.t`.
    Terms,
    Rec,
    Ari,
    Trs,
}

/// The words that are never plain names in LRR.
pub(crate) const RESERVED: &[&str] = &["module", "end", "rem", "import", "export", "var", "func", "memo", "ac", "rule"];

pub(crate) const REC_RESERVED: &[&str] = &["SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "META"];

impl Format {
    /// The format of files with this extension (without its dot), in any letter case.
    pub fn from_extension(extension: &str) -> Option<Format> {
        match extension.to_ascii_lowercase().as_str() {
            "m" | "lrr" => Some(Format::Module),
            "t" => Some(Format::Terms),
            "rec" => Some(Format::Rec),
            "ari" => Some(Format::Ari),
            "trs" => Some(Format::Trs),
            _ => None,
        }
    }

    /// Whether this is LRR's own language, the only one with built-ins and literals.
    pub fn is_lrr(self) -> bool {
        matches!(self, Format::Module | Format::Terms)
    }

    /// How `name` is written in this format so that it reads back, in a file and in a term like `f(a,b)`.
    /// `None` if the format has no way to write it; a name that was read in this format always has one.
    pub fn spell(self, name: &str) -> Option<Cow<'_, str>> {
        if self.is_plain_name(name) {
            return Some(Cow::Borrowed(name));
        }
        let quote = self.quote()?;
        let fits = !name.is_empty() && !name.contains(quote) && !name.contains(LINE_ENDS);
        fits.then(|| Cow::Owned(format!("{quote}{name}{quote}")))
    }

    /// The name that a name token stands for: the inverse of [`Format::spell`].
    pub fn unquote(self, spelling: &str) -> &str {
        self.quote().and_then(|quote| spelling.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(spelling)
    }

    fn quote(self) -> Option<char> {
        match self {
            Format::Module | Format::Terms => Some('`'),
            Format::Ari => Some('|'),
            Format::Rec | Format::Trs => None,
        }
    }

    fn is_plain_name(self, name: &str) -> bool {
        let Some(first) = name.chars().next() else { return false };
        match self {
            Format::Module | Format::Terms if is_word_start(first) => {
                name.chars().all(is_word_part) && !RESERVED.contains(&name) && !matches!(name, "true" | "false")
            }
            Format::Module | Format::Terms => {
                name.chars().all(is_operator) && name != "\\" && !name.starts_with("=>") && !name.starts_with("==")
            }
            Format::Rec => name.chars().all(is_rec_name_part) && !REC_RESERVED.contains(&name),
            Format::Ari => !is_ari_attribute(name) && name.chars().all(is_ari_name_part),
            Format::Trs => name.chars().all(is_trs_name_part) && !name.contains("->"),
        }
    }
}
