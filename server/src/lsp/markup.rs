//! Text for the client to show. What a user wrote stays text: it never becomes a link, an image or an icon.

use lrr_syntax::Format;
use tower_lsp::lsp_types::{Documentation, MarkupContent, MarkupKind};

use crate::features::describe::Block;

/// The parts, with a line between them.
pub fn content(parts: &[Vec<Block>], format: Format, is_markdown: bool) -> MarkupContent {
    let block = |block: &Block| match block {
        Block::Code(code) if is_markdown => fenced(code, format),
        Block::Text(text) if is_markdown => escaped(text),
        Block::Code(text) | Block::Text(text) => text.clone(),
        Block::Manual(text) => (*text).to_owned(),
    };
    let (kind, between_blocks, between_parts) = match is_markdown {
        true => (MarkupKind::Markdown, "\n\n", "\n\n---\n\n"),
        false => (MarkupKind::PlainText, "\n", "\n\n"),
    };
    let parts: Vec<_> =
        parts.iter().map(|part| part.iter().map(block).collect::<Vec<_>>().join(between_blocks)).collect();
    MarkupContent { kind, value: parts.join(between_parts) }
}

pub fn documentation(block: Block, format: Format, is_markdown: bool) -> Documentation {
    let content = content(&[vec![block]], format, is_markdown);
    if is_markdown { Documentation::MarkupContent(content) } else { Documentation::String(content.value) }
}

/// For titles and messages, in which VS Code reads `$(name)` as an icon and `[a](b)` as a link.
pub fn inert(text: &str) -> String {
    text.replace("$(", "$\u{200b}(").replace("](", "]\u{200b}(")
}

pub fn language_id(format: Format) -> &'static str {
    match format {
        Format::Module | Format::Terms => "lrr",
        Format::Rec => "lrr-rec",
        Format::Ari => "lrr-ari",
        Format::Trs => "lrr-trs",
    }
}

fn fenced(code: &str, format: Format) -> String {
    let longest_run = code.split(|char| char != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat((longest_run + 1).max(3));
    format!("{fence}{}\n{code}\n{fence}", language_id(format))
}

fn escaped(text: &str) -> String {
    let line = |line: &str| {
        let (mut escaped, line) = (String::new(), line.trim());
        let digits = line.bytes().take_while(u8::is_ascii_digit).count();
        let starts_block = if digits == 0 { "#-+=" } else { ".)" };
        for (at, char) in line.char_indices() {
            let is_markup = "\\`*_[]<>&~|$".contains(char) || (at == digits && starts_block.contains(char));
            escaped.extend(is_markup.then_some('\\').into_iter().chain([char]));
        }
        escaped
    };
    text.split(['\n', '\r']).map(line).collect::<Vec<_>>().join("  \n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_text_cannot_leave_its_block() {
        let blocks = vec![Block::Text("# ![x](y) <b>".into()), Block::Code("\"```\"".into())];
        let expected = "\\# !\\[x\\](y) \\<b\\>\n\n````lrr\n\"```\"\n````";
        assert_eq!(content(&[blocks], Format::Module, true).value, expected);
    }

    #[test]
    fn a_numbered_comment_is_no_list() {
        assert_eq!(escaped("12. First.\n3) 4."), "12\\. First.  \n3\\) 4.");
    }
}
