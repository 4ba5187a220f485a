//! `lrr explain`, and the manual page that is made of the same entries.

mod entries;

use std::io::{self, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lrr_syntax::Code;

use super::status::{Failure, Status};
use entries::{Entry, entry};

#[derive(clap::Args)]
pub struct Arguments {
    /// Such as `not-confluent`; without one, all codes are listed
    #[arg(value_parser = codes(), hide_possible_values = true)]
    code: Option<Code>,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let line = |&code: &Code| format!("{:<21}{:<13}{}\n", code.name(), code.severity().name(), entry(code).summary);
    let text = arguments.code.map_or_else(
        || Code::ALL.iter().map(line).collect(),
        |code| format!("{code} ({})\n\n{}", code.severity().name(), explanation(code)),
    );
    io::stdout().write_all(text.as_bytes())?;
    Ok(Status::Done)
}

fn codes() -> impl TypedValueParser<Value = Code> {
    PossibleValuesParser::new(Code::ALL.iter().map(|code| code.name()))
        .try_map(|name| Code::from_name(&name).ok_or("no such code"))
}

/// Markdown that also reads well as plain text.
fn explanation(code: Code) -> String {
    let Entry { summary, cause, example, remedy } = entry(code);
    let example = example.map(|(_, text)| text.lines().map(|line| format!("    {line}\n")).collect::<String>() + "\n");
    format!("{summary}\n\n{cause}\n\n{}{remedy}\n", example.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::path::{Path, PathBuf};

    use lrr_core::resolve::{Sources, Unit};
    use lrr_engine::internal::{Files, check};

    use super::*;

    const INTRODUCTION: &str = "\
# Diagnostics

<!-- Made from server/src/cli/explain/entries.rs by `UPDATE_DOCS=1 cargo test -p lrr explain`. -->

The editor and `lrr check` report the same diagnostics. `lrr explain CODE` prints an entry of this page.

A rule with an error is left out of analysis and evaluation: the editor goes on with the other rules, and `lrr run`
refuses the file. Anything but an error can be silenced by a comment `# lrr: allow(code, …)`:

| The comment stands | It covers |
|---|---|
| at the end of a line | the items on that line |
| on a line of its own | the next item, or the next list of names |
| above `module` | the file |
| in a `(COMMENT …)` of a `.trs` file | the file |

| Code | Severity | Meaning |
|---|---|---|
";

    #[test]
    fn the_manual_page_is_current() {
        let rows = Code::ALL
            .iter()
            .map(|&code| format!("| [`{code}`](#{code}) | {} | {} |\n", code.severity().name(), entry(code).summary));
        let sections = Code::ALL.iter().map(|&code| format!("\n## {code}\n\n{}", explanation(code)));
        let page: String = std::iter::once(INTRODUCTION.to_owned()).chain(rows).chain(sections).collect();
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/diagnostics.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, &page).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == page, "run `UPDATE_DOCS=1 cargo test -p lrr explain`");
    }

    #[test]
    fn each_example_gives_its_code() {
        let misses = Code::ALL.iter().filter(|&&code| {
            let Some((name, text)) = entry(code).example else { return false };
            let mut disk = HashMap::from([(PathBuf::from(name), text.to_owned())]);
            let mut files = Files::new(&mut disk);
            let unit = Unit::load(&files.source(Path::new(name)).unwrap(), &mut files, None);
            !check(&unit).iter().any(|found| found.code == code)
        });
        assert_eq!(misses.collect::<Vec<_>>(), [] as [&Code; 0]);
    }
}
