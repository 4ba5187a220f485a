//! A file's bytes to its text, and back.

use std::fmt;

use crate::token::count_line_ends;

/// Spans are 32 bits wide, and a loaded file can take a hundred times the room of its text.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// The bytes 0x80 to 0x9F of Windows-1252. The others are the code points of the same number.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', //
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Without a byte-order mark.
    pub text: String,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 {
        marked: bool,
    },
    Utf16 {
        marked: bool,
        big_endian: bool,
    },
    /// A closing Ctrl-Z is one byte, as `copy` on Windows leaves it.
    ClosedUtf16 {
        marked: bool,
        big_endian: bool,
    },
    Windows1252,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    NotText,
    /// The line, from 1, that is not in the encoding of the rest.
    Damaged {
        encoding: &'static str,
        line: usize,
    },
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark, and takes other text for Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let decoded = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest, true),
        [0xff, 0xfe, rest @ ..] => utf16(rest, true, false),
        [0xfe, 0xff, rest @ ..] => utf16(rest, true, true),
        _ if is_bare_utf16(bytes, u16::from_le_bytes) => utf16(bytes, false, false),
        _ if is_bare_utf16(bytes, u16::from_be_bytes) => utf16(bytes, false, true),
        _ if bytes.contains(&0) => Err(DecodeError::NotText),
        _ if is_windows_1252(bytes) => {
            Ok(Decoded { text: bytes.iter().copied().map(windows_1252).collect(), encoding: Encoding::Windows1252 })
        }
        _ => utf8(bytes, false),
    }?;
    if decoded.text.contains('\0') { Err(DecodeError::NotText) } else { Ok(decoded) }
}

/// It begins with two ASCII characters, or half of its first ones are.
fn is_bare_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let is_ascii: Vec<_> = bytes.as_chunks().0.iter().take(256).map(|&pair| matches!(unit(pair), 1..0x80)).collect();
    is_ascii.starts_with(&[true; 2]) || is_ascii.iter().filter(|&&it| it).count() >= (is_ascii.len() / 2).max(2)
}

/// One accent in UTF-8 shows that the rest is damage, and not another encoding. But the end of `„groß“` or of `« café »`
/// in Windows-1252 is UTF-8 by chance: the last letter of a word, and punctuation.
fn is_windows_1252(bytes: &[u8]) -> bool {
    let is_by_chance = |character: char| match *character.encode_utf8(&mut [0; 4]).as_bytes() {
        // These begin the accents and the punctuation of UTF-8.
        [0xc2 | 0xc3 | 0xe2, ..] => false,
        ref bytes => bytes[1..].iter().all(|&byte| "\u{a0}…‘’“”«»–—".contains(windows_1252(byte))),
    };
    let has_no_accent = |valid: &str| {
        let is_letter = |character: char| character.is_ascii_alphabetic();
        valid.char_indices().filter(|(_, character)| !character.is_ascii()).all(|(at, character)| {
            let (before, after) = (&valid[..at], &valid[at + character.len_utf8()..]);
            before.ends_with(is_letter) && !after.starts_with(is_letter) && is_by_chance(character)
        })
    };
    str::from_utf8(bytes).is_err() && bytes.utf8_chunks().all(|chunk| has_no_accent(chunk.valid()))
}

fn windows_1252(byte: u8) -> char {
    *WINDOWS_1252.get(usize::from(byte ^ 0x80)).unwrap_or(&char::from(byte))
}

fn utf8(bytes: &[u8], marked: bool) -> Result<Decoded, DecodeError> {
    match str::from_utf8(bytes) {
        Ok(text) => Ok(Decoded { text: text.to_owned(), encoding: Encoding::Utf8 { marked } }),
        Err(error) => Err(damaged("UTF-8", &String::from_utf8_lossy(&bytes[..error.valid_up_to()]))),
    }
}

fn utf16(bytes: &[u8], marked: bool, big_endian: bool) -> Result<Decoded, DecodeError> {
    let (pairs, odd) = bytes.as_chunks();
    let units = pairs.iter().map(|&pair| if big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) });
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(units) {
        text.push(character.map_err(|_| damaged("UTF-16", &text))?);
    }
    match odd {
        [] => Ok(Decoded { text, encoding: Encoding::Utf16 { marked, big_endian } }),
        [0x1a] => Ok(Decoded { text: text + "\x1a", encoding: Encoding::ClosedUtf16 { marked, big_endian } }),
        _ => Err(damaged("UTF-16", &text)),
    }
}

fn damaged(encoding: &'static str, text_before: &str) -> DecodeError {
    DecodeError::Damaged { encoding, line: count_line_ends(text_before) + 1 }
}

impl Encoding {
    /// The inverse of [`decode`]. Windows-1252 has `?` for a character that it lacks.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = |marked| if marked { "\u{feff}" } else { "" };
        match self {
            Encoding::Utf8 { marked } => [mark(marked), text].concat().into_bytes(),
            Encoding::Utf16 { marked, big_endian } => {
                let units = mark(marked).encode_utf16().chain(text.encode_utf16());
                units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect()
            }
            Encoding::ClosedUtf16 { marked, big_endian } => {
                let (text, closer) = text.split_at(text.len() - usize::from(text.ends_with('\x1a')));
                [&Encoding::Utf16 { marked, big_endian }.encode(text), closer.as_bytes()].concat()
            }
            Encoding::Windows1252 => {
                let special = |c| (0x80..).zip(WINDOWS_1252).find(|&(_, other)| other == c).map(|(byte, _)| byte);
                text.chars().map(|c| special(c).or(u8::try_from(c).ok()).unwrap_or(b'?')).collect()
            }
        }
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DecodeError::TooLarge => write!(out, "it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20),
            DecodeError::NotText => write!(out, "it is not a text file in UTF-8, UTF-16 or Windows-1252"),
            DecodeError::Damaged { encoding, line } => {
                write!(out, "line {line} is not in {encoding}, as other text in it is; save the file as UTF-8")
            }
        }
    }
}

impl std::error::Error for DecodeError {}
