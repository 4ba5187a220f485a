//! Text that looks the same. Unicode can write `é` as one character or as two, and a PDF has its own `-` and `fi`.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(crate) const DASHES: &str = "−–—‐‑";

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

/// A name as it was before typesetting, if it holds a dash or a ligature.
pub fn without_typography(name: &str) -> Option<String> {
    let mut plain = String::new();
    for character in name.chars() {
        match character {
            'ﬀ'..='ﬆ' => plain.extend(character.nfkc()),
            _ => plain.push(if DASHES.contains(character) { '-' } else { character }),
        }
    }
    (plain != name).then_some(plain)
}
