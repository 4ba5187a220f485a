//! Embeds the engine: checks a file, normalizes its terms and those given, and asks whether it terminates.
//!
//! ```sh
//! cargo run --example evaluate -- examples/paper/fib.m 'fib(20)'
//! ```

use std::error::Error;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use lrr_engine::{Limits, Loader, Outcome, Property, System};

struct Disk;

impl Loader for Disk {
    fn read(&mut self, path: &Path) -> io::Result<String> {
        std::fs::read_to_string(path)
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let done = report(&arguments, &mut io::stdout()).inspect_err(|error| eprintln!("{error}"));
    if done.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn report(arguments: &[String], out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let (path, texts) = arguments.split_first().ok_or("usage: evaluate FILE [TERM]...")?;
    let system = System::load(path, &mut Disk)?;
    let limits = Limits::default().with_steps(1_000_000).with_time(Duration::from_secs(10));

    for diagnostic in system.check(&limits).unwrap_or_default() {
        writeln!(out, "{diagnostic}")?;
    }

    let given = texts.iter().map(|text| system.term(text)).collect::<Result<Vec<_>, _>>()?;
    for term in system.terms().chain(given) {
        match term.normalize(&limits).outcome {
            Outcome::Normal(result) => writeln!(out, "{term} = {}", result.preview(200))?,
            stopped => writeln!(out, "{term}: {stopped:?}")?,
        }
    }

    writeln!(out, "terminating: {:?}", system.prove(Property::Termination, &limits).verdict())?;
    Ok(())
}

#[test]
fn it_reports_on_a_file() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/formats/ackermann.trs");
    let mut out = Vec::new();
    report(&[file.into(), "ack(s(0), s(0))".into()], &mut out).unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), "ack(s(0),s(0)) = s(s(s(0)))\nterminating: Yes\n");
}
