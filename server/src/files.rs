//! Reads a file's text, for the command line and the server alike.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use lrr_syntax::{DecodeError, Decoded, MAX_FILE_BYTES, decode};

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

/// An estimate of what the file's tree and terms take. Running out of memory while they are built ends the process.
fn room_to_load(text: &str) -> usize {
    let cost = |pair: &[u8]| match pair {
        [b';' | b'\n' | b'\r' | b' ' | b'\t', b';' | b'\n' | b'\r' | b' ' | b'\t'] => 4,
        [_, b';' | b'\n' | b'\r'] => 900,
        [b')' | b',', _] => 4,
        [_, b'(' | b')' | b',' | b' '] => 160,
        _ => 4,
    };
    text.as_bytes().windows(2).map(cost).fold(0, usize::saturating_add)
}
