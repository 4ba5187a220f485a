//! Numbers, times and long texts as people are shown them.

use std::fmt::Display;
use std::time::Duration;

use lrr_syntax::{Item, Span, TokenKind};

/// `1 step`, `43,782 steps`.
pub fn count(number: u64, noun: &str) -> String {
    counted(grouped(number), noun)
}

/// `43782 steps`, for the terminal, where a program may read the number.
pub fn counted(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub fn percentage(part: u64, whole: u64) -> Option<String> {
    (whole > 0).then(|| format!("{:.1}%", 100.0 * part as f64 / whole as f64))
}

pub fn bytes(count: usize) -> String {
    match count {
        ..0x400 => format!("{count} B"),
        0x400..0x10_0000 => format!("{:.1} KiB", count as f64 / 1024.0),
        _ => format!("{:.1} MiB", count as f64 / 1024.0 / 1024.0),
    }
}

pub fn duration(time: Duration) -> String {
    match time.as_millis() {
        0 => "<1 ms".to_owned(),
        milliseconds @ ..1000 => format!("{milliseconds} ms"),
        _ => format!("{:.1} s", time.as_secs_f64()),
    }
}

/// For JSON.
pub fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

/// A message with a capital and a full stop.
pub fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// At most `max_bytes` of `text`, and an ellipsis if there is more.
pub fn shorten(text: &str, max_bytes: usize) -> String {
    if text.len() <= max_bytes {
        text.to_owned()
    } else {
        format!("{}…", &text[..text.floor_char_boundary(max_bytes)])
    }
}

/// A part of an item on one line, without its comments.
pub fn one_line(item: &Item, span: Span, max_bytes: usize) -> String {
    let (mut line, mut end) = (String::new(), span.start);
    for token in item.tokens().filter(|token| token.kind != TokenKind::Comment && span.covers(token.span)) {
        if line.len() > max_bytes {
            break;
        }
        line.extend((token.span.start > end).then_some(' '));
        line += item.slice(token.span);
        end = token.span.end;
    }
    shorten(&line, max_bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_grouped_and_agree_with_their_noun() {
        assert_eq!([1, 999, 1_234_567].map(|n| count(n, "step")), ["1 step", "999 steps", "1,234,567 steps"]);
    }
}
