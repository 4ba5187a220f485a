//! `lrr generate`: shell completions and the man page, from the definitions of the commands.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::status::{Failure, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// A shell, for its completions, or `man`
    what: What,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    Bash,
    Zsh,
    Fish,
    Powershell,
    Man,
}

pub fn run(arguments: &Arguments, lrr: Command) -> Result<Status, Failure> {
    let text = match arguments.what {
        What::Bash => completions(Shell::Bash, lrr),
        What::Zsh => completions(Shell::Zsh, lrr),
        What::Fish => [completions(Shell::Fish, lrr.clone()), fish_positionals(&lrr).into_bytes()].concat(),
        What::Powershell => completions(Shell::PowerShell, lrr),
        What::Man => man_page(lrr)?,
    };
    io::stdout().write_all(&text)?;
    Ok(Status::Done)
}

fn completions(shell: Shell, mut lrr: Command) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut lrr, "lrr", &mut script);
    script
}

/// The words of a command's first argument, such as `confluence`, which clap leaves out for fish.
fn fish_positionals(lrr: &Command) -> String {
    let lines = lrr.get_subcommands().filter_map(|command| {
        let values = command.get_positionals().next()?.get_value_parser().possible_values()?;
        let words = values.map(|value| value.get_name().to_owned()).collect::<Vec<_>>().join(" ");
        let condition =
            format!("__fish_lrr_using_subcommand {}; and not __fish_seen_subcommand_from {words}", command.get_name());
        Some(format!("complete -c lrr -n \"{condition}\" -f -a \"{words}\"\n"))
    });
    lines.collect()
}

/// One page with a section for each command, so that there is one file to install.
fn man_page(lrr: Command) -> io::Result<Vec<u8>> {
    let mut lrr = lrr.disable_help_subcommand(true);
    lrr.build();
    let (whole, mut page) = (Man::new(lrr.clone()), Vec::new());
    for section in [Man::render_title, Man::render_name_section, Man::render_synopsis_section] {
        section(&whole, &mut page)?;
    }
    let mut description = Roff::new();
    description.control("SH", ["DESCRIPTION"]);
    for paragraph in lrr.get_after_help().map(ToString::to_string).unwrap_or_default().split("\n\n") {
        description.control("PP", []).text([roman(paragraph)]);
    }
    description.to_writer(&mut page)?;
    for command in lrr.get_subcommands() {
        let (mut heading, usage) = (Roff::new(), command.clone().render_usage().to_string());
        heading.control("SH", [&*format!("LRR {}", command.get_name().to_uppercase())]);
        heading.text([bold(usage.trim_start_matches("Usage: "))]).to_writer(&mut page)?;
        let (part, mut text) = (Man::new(command.clone()), Vec::new());
        part.render_description_section(&mut text)?;
        part.render_options_section(&mut text)?;
        for line in String::from_utf8_lossy(&text).lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    Ok(page)
}
