//! Byte offsets to lines and columns, and back. Places outside the text are moved to the nearest one inside.

use lrr_syntax::Span;
use ropey::{Rope, RopeSlice};

/// A file's text. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Text(Rope);

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

/// Both count from 0. A line ends with LF, CRLF or CR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

impl Text {
    pub fn new(text: &str) -> Text {
        Text(Rope::from_str(text))
    }

    pub fn whole(&self) -> Span {
        Span::from(0..self.0.len_bytes())
    }

    pub fn offset(&self, place: LineColumn, encoding: Encoding) -> u32 {
        let Some(line) = self.0.get_line(place.line as usize).map(without_line_end) else { return self.whole().end };
        let column = place.column as usize;
        let chars = match encoding {
            Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Encoding::Utf32 => column.min(line.len_chars()),
        };
        (self.0.line_to_byte(place.line as usize) + line.char_to_byte(chars)) as u32
    }

    pub fn line_column(&self, offset: u32, encoding: Encoding) -> LineColumn {
        let at = self.char_at(offset);
        let line = self.0.char_to_line(at);
        let before = self.0.slice(self.0.line_to_char(line)..at);
        let column = match encoding {
            Encoding::Utf8 => before.len_bytes(),
            Encoding::Utf16 => before.len_utf16_cu(),
            Encoding::Utf32 => before.len_chars(),
        };
        LineColumn { line: line as u32, column: column as u32 }
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.0.char_to_line(self.char_at(offset)) as u32
    }

    /// The line that `offset` is on, without its end.
    pub fn line_around(&self, offset: u32) -> Span {
        let line = self.line(offset) as usize;
        let start = self.0.line_to_byte(line);
        Span::from(start..start + without_line_end(self.0.line(line)).len_bytes())
    }

    /// [`Self::line_column`] for offsets that ascend from `start`, in one pass over the text.
    pub fn walk(&self, start: u32, encoding: Encoding) -> impl FnMut(u32) -> LineColumn {
        let (mut offset, mut place) = (start, self.line_column(start, encoding));
        let mut chars = self.0.chars_at(self.char_at(start)).peekable();
        move |target| {
            while offset < target {
                let Some(char) = chars.next() else { break };
                offset += char.len_utf8() as u32;
                if char == '\n' || (char == '\r' && chars.peek() != Some(&'\n')) {
                    place = LineColumn { line: place.line + 1, column: 0 };
                } else {
                    place.column += encoding.width(char);
                }
            }
            place
        }
    }

    pub fn slice(&self, span: Span) -> String {
        self.0.slice(self.char_at(span.start)..self.char_at(span.end)).into()
    }

    /// The characters before and after `span`.
    pub fn around(&self, span: Span) -> (Option<char>, Option<char>) {
        let before = self.char_at(span.start).checked_sub(1).map(|at| self.0.char(at));
        (before, self.0.get_char(self.char_at(span.end)))
    }

    pub(super) fn replace(&mut self, span: Span, text: &str) {
        let start = self.char_at(span.start);
        self.0.remove(start..self.char_at(span.end));
        self.0.insert(start, text);
    }

    fn char_at(&self, offset: u32) -> usize {
        self.0.byte_to_char((offset as usize).min(self.0.len_bytes()))
    }
}

impl Encoding {
    pub fn width(self, char: char) -> u32 {
        match self {
            Encoding::Utf8 => char.len_utf8() as u32,
            Encoding::Utf16 => char.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }
}

fn without_line_end(line: RopeSlice<'_>) -> RopeSlice<'_> {
    let ending = line.chars_at(line.len_chars()).reversed().take_while(|char| matches!(char, '\n' | '\r')).count();
    line.slice(..line.len_chars() - ending)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a𝔹é\r\nb\u{c}\u{2028}c\rd\n";

    #[test]
    fn every_place_converts_both_ways_in_every_encoding() {
        let text = Text::new(TEXT);
        for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
            let mut walk = text.walk(0, encoding);
            for offset in (0..=TEXT.len()).filter(|&at| TEXT.is_char_boundary(at) && !TEXT[at..].starts_with("\nb")) {
                let place = text.line_column(offset as u32, encoding);
                assert_eq!((text.offset(place, encoding), walk(offset as u32)), (offset as u32, place));
            }
        }
        assert_eq!(text.line_column(7, Encoding::Utf16), LineColumn { line: 0, column: 4 });
        assert_eq!(text.line(text.whole().end), 3);
    }

    #[test]
    fn a_place_outside_the_text_is_clamped() {
        let offset = |line, column| Text::new(TEXT).offset(LineColumn { line, column }, Encoding::Utf16);
        assert_eq!([offset(0, 2), offset(0, 99), offset(99, 0)], [1, 7, TEXT.len() as u32]);
    }
}
