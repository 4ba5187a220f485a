//! Unicode can write `é` as one character or as two, and editors and file systems differ in which they save.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Normal form C, in which names and literals are read.
pub fn composed(text: &str) -> Cow<'_, str> {
    if is_composed(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

pub fn is_composed(text: &str) -> bool {
    text.is_ascii() || is_nfc(text)
}

/// Normal form D, in which macOS has long named its files.
pub fn decomposed(text: &str) -> String {
    text.nfd().collect()
}
