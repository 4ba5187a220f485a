//! Diagnostics for the terminal, with the lines that they speak of.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::io::{self, IsTerminal};
use std::ops::Range;

use ariadne::{Color, Config, Fmt, IndexType, Label, Report, ReportKind};
use lrr_core::resolve::Unit;
use lrr_syntax::{Diagnostic, FileId, Severity, Span};
use ropey::Rope;

use super::status::say;

/// How many characters of a line are shown, and how many of them before the first mark.
const WINDOW: usize = 160;
const LEAD: usize = 40;

/// Ends the name of an excerpt. ariadne adds a line and a column, which in a cut line is wrong, so they are dropped.
const END_OF_NAME: char = '\0';

pub struct Reporter<'a> {
    unit: Option<&'a Unit>,
    texts: HashMap<FileId, Text>,
}

struct Text {
    name: String,
    rope: Rope,
}

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

struct Mark<'a> {
    span: Span,
    message: &'a str,
    color: Color,
}

impl<'a> Reporter<'a> {
    /// The id of a text that is not one of the unit's files.
    pub const LOOSE: FileId = FileId(u32::MAX);

    pub fn new(unit: &'a Unit) -> Reporter<'a> {
        Reporter { unit: Some(unit), texts: HashMap::new() }
    }

    /// For diagnostics in `text`, which goes by the id [`Self::LOOSE`].
    pub fn with_text(unit: Option<&'a Unit>, name: &str, text: &str) -> Reporter<'a> {
        Reporter { unit, texts: HashMap::from([(Self::LOOSE, Text { name: name.into(), rope: text.into() })]) }
    }

    /// Writes a diagnostic to standard error.
    pub fn say(&mut self, file: FileId, diagnostic: &Diagnostic) {
        say(self.render(file, diagnostic, takes_color(&io::stderr())).trim_end());
    }

    pub fn position(&mut self, file: FileId, offset: u32) -> Position {
        let rope = &self.text(file).rope;
        let character = rope.byte_to_char((offset as usize).min(rope.len_bytes()));
        let line = rope.char_to_line(character);
        Position { line: line + 1, column: character - rope.line_to_char(line) + 1 }
    }

    /// `file:line:column`
    pub fn place(&mut self, file: FileId, offset: u32) -> String {
        let Position { line, column } = self.position(file, offset);
        format!("{}:{line}:{column}", self.text(file).name)
    }

    pub fn render(&mut self, file: FileId, diagnostic: &Diagnostic, colored: bool) -> String {
        let color = match diagnostic.severity() {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
            Severity::Information | Severity::Hint => Color::Cyan,
        };
        let advice = diagnostic.fixes.first().map_or("here", |fix| &fix.title);
        let related = diagnostic.related.iter().map(|related| {
            (related.file.unwrap_or(file), Mark { span: related.span, message: &related.message, color: Color::Blue })
        });
        // Each line is an excerpt of its own, with its own place to click. The diagnostic's is first.
        let mut lines: BTreeMap<_, Vec<Mark>> = BTreeMap::new();
        let own_line = (file, self.position(file, diagnostic.span.start).line);
        for (file, mark) in [(file, Mark { span: diagnostic.span, message: advice, color })].into_iter().chain(related)
        {
            let line = (file, self.position(file, mark.span.start).line);
            lines.entry((line != own_line, line)).or_default().push(mark);
        }
        let (mut excerpts, mut labels) = (HashMap::new(), Vec::new());
        for ((_, (file, line)), marks) in lines {
            let name = format!("{}{END_OF_NAME}", self.place(file, marks[0].span.start));
            let (excerpt, ranges) = excerpt(&self.text(file).rope, line - 1, &marks);
            // ariadne numbers the lines by counting them.
            let padding = "\n".repeat(line - 1);
            let mut in_view: Vec<_> =
                marks.iter().zip(ranges).filter_map(|(mark, range)| Some((mark, range?))).collect();
            // From the right, so that no arrows cross.
            in_view.sort_by_key(|(_, range)| Reverse(range.start));
            for (mark, range) in in_view {
                let label = Label::new((name.clone(), range.start + padding.len()..range.end + padding.len()));
                labels.push(
                    label.with_message(printable(mark.message)).with_color(mark.color).with_order(labels.len() as i32),
                );
            }
            excerpts.insert(name, ariadne::Source::from(padding + &excerpt));
        }

        let title = format!("{}[{}]:", diagnostic.severity().name(), diagnostic.code).fg(colored.then_some(color));
        format!(
            "{title} {}\n{}",
            printable(&diagnostic.message),
            frame(excerpts, labels, diagnostic.help.as_deref(), colored)
        )
    }

    fn text(&mut self, file: FileId) -> &Text {
        self.texts.entry(file).or_insert_with(|| {
            let source = self.unit.and_then(|unit| unit.source(file));
            let name = source.map(|source| printable(&source.path.display().to_string())).unwrap_or_default();
            Text { name, rope: source.map(|source| source.tree.text()).unwrap_or_default().into() }
        })
    }
}

/// What ariadne draws, less its title, which it colours even when told not to.
fn frame(
    excerpts: HashMap<String, ariadne::Source>,
    labels: Vec<Label<(String, Range<usize>)>>,
    help: Option<&str>,
    colored: bool,
) -> String {
    let config = Config::new().with_color(colored).with_index_type(IndexType::Char);
    let mut report = Report::build(ReportKind::Error, (String::new(), 0..0)).with_config(config).with_labels(labels);
    help.into_iter().for_each(|help| report.add_help(printable(help)));
    let cache = ariadne::FnCache::new(|_: &String| Err::<String, _>("no such excerpt")).with_sources(excerpts);
    let mut bytes = Vec::new();
    report.finish().write(cache, &mut bytes).expect("a vector takes every write");
    let lines =
        str::from_utf8(&bytes).unwrap_or_default().lines().skip(1).map(|line| match line.split_once(END_OF_NAME) {
            Some((name, rest)) => format!("{name}{}\n", rest.trim_start_matches(|c| c != ' ')),
            None => format!("{}\n", line.trim_end()),
        });
    lines.collect()
}

/// The part of a line around its first mark, and the characters of it that each mark covers, if it is in view.
fn excerpt(rope: &Rope, line: usize, marks: &[Mark]) -> (String, Vec<Option<Range<usize>>>) {
    let character = |offset: u32| rope.byte_to_char((offset as usize).min(rope.len_bytes()));
    let (text, line_start) = (rope.line(line), rope.line_to_char(line));
    let ending = text.chars_at(text.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r')).count();
    let line_end = line_start + text.len_chars() - ending;
    let first = character(marks[0].span.start).min(line_end);
    let start = if first < line_start + WINDOW - LEAD { line_start } else { first - LEAD };
    let end = line_end.min(start + WINDOW);
    let (before, after) = (if start > line_start { "…" } else { "" }, if end < line_end { "…" } else { " " });
    let column = |at: usize| at - start + before.chars().count();
    let ranges = marks.iter().map(|mark| {
        let from = character(mark.span.start).min(line_end);
        (start..=end).contains(&from).then(|| column(from)..column(character(mark.span.end).min(end).max(from + 1)))
    });
    (format!("{before}{}{after}", printable(&rope.slice(start..end).to_string())), ranges.collect())
}

/// A file's text must not steer the terminal, nor break a line where the editor does not.
pub fn printable(text: &str) -> String {
    let is_unsafe = |c: char| (c.is_control() && !matches!(c, '\t' | '\n')) || matches!(c, '\u{2028}' | '\u{2029}');
    text.replace(is_unsafe, "\u{fffd}")
}

pub fn takes_color(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|value| value != "dumb")
}
