//! The `lrr` binary: the command line, and the language server behind `lrr lsp`. All I/O happens in this crate.

mod cli;
mod features;
mod files;
mod lab;
mod lsp;
mod memory;
mod words;
mod workspace;

fn main() -> std::process::ExitCode {
    cli::main()
}
