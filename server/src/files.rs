//! Reads a file's text and tells whether it is ours, for the command line and the server alike.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use lrr_syntax::{DecodeError, Decoded, Format, MAX_FILE_BYTES, decode};

use crate::memory::has_room;

pub fn read(path: &Path) -> io::Result<Decoded> {
    let invalid = |cause: DecodeError| io::Error::new(io::ErrorKind::InvalidData, cause);
    let file = File::open(path)?;
    if file.metadata()?.len() > MAX_FILE_BYTES as u64 {
        return Err(invalid(DecodeError::TooLarge));
    }
    // A pipe or a device does not tell its length.
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let decoded = decode(&bytes).map_err(invalid)?;
    drop(bytes);
    let needed = room_to_load(&decoded.text);
    if !has_room(needed) {
        let cause = format!("it needs about {} MiB of memory, and the system grants less", needed >> 20);
        return Err(io::Error::new(io::ErrorKind::OutOfMemory, cause));
    }
    Ok(decoded)
}

/// Objective-C and MATLAB use `.m` too, Perl uses `.t`, and GNU's record files `.rec`.
pub fn is_foreign(file: &lrr_syntax::File) -> bool {
    match file.format() {
        Format::Module | Format::Rec => !file.has_header(),
        Format::Terms => is_perl(file),
        Format::Ari | Format::Trs => false,
    }
}

fn is_perl(file: &lrr_syntax::File) -> bool {
    const STARTS: [&str; 5] = ["use strict", "use warnings", "use Test", "use lib ", "use v5"];
    let start: String = file.entries().iter().take(20).map(|entry| &*entry.item.text).collect();
    start.starts_with("#!") || start.lines().any(|line| STARTS.iter().any(|perl| line.starts_with(perl)))
}

/// An estimate of what the file's tree and terms take. Running out of memory while they are built ends the process.
fn room_to_load(text: &str) -> usize {
    const ITEM: usize = 900;
    const DECLARATION: usize = 600;
    const SYMBOL: usize = 160;
    const BYTE: usize = 4;
    let mut depth = 0_usize;
    let cost = |pair: &[u8]| {
        depth = match pair[0] {
            b'(' | b'{' => depth + 1,
            b')' | b'}' => depth.saturating_sub(1),
            _ => depth,
        };
        match pair {
            [b';' | b'\n' | b'\r' | b' ' | b'\t', b';' | b'\n' | b'\r' | b' ' | b'\t'] => BYTE,
            [_, b';' | b'\n' | b'\r'] => ITEM,
            [_, b','] if depth == 0 => DECLARATION,
            [b')' | b'}' | b',', _] => BYTE,
            [_, b'(' | b')' | b'{' | b'}' | b',' | b' '] => SYMBOL,
            _ => BYTE,
        }
    };
    text.as_bytes().windows(2).map(cost).fold(0, usize::saturating_add)
}
