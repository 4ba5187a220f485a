//! `lrr fmt`

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use lrr_core::resolve::Source;
use lrr_syntax::{Diagnostic, File, Format};

use super::report::{Reporter, printable};
use super::status::{Failure, Status, say};
use super::{progress, walk};
use crate::files::{is_foreign, read};
use crate::words::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, or folders to search
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing: list the files that would change, and fail if there is one
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let (files, mut status) = walk::files(&arguments.paths);
    for (done, path) in files.iter().enumerate() {
        progress::show(|| format!("Formatting, {done} of {} done", counted(files.len(), "file")));
        let formatted = format_file(path, arguments.check);
        progress::hide();
        match formatted {
            Ok(Formatted { changes, has_errors }) => {
                // The other files are still to be formatted when nobody reads the list.
                if changes && let Err(cause) = writeln!(io::stdout(), "{}", path.display()) {
                    status = status.max(Failure::from(cause).report());
                }
                if has_errors || (changes && arguments.check) {
                    status = status.max(Status::Errors);
                }
            }
            Err(failure) => status = status.max(failure.report()),
        }
    }
    Ok(status)
}

struct Formatted {
    changes: bool,
    has_errors: bool,
}

fn format_file(path: &Path, only_check: bool) -> Result<Formatted, Failure> {
    let decoded = read(path).map_err(|cause| Failure::of_file("read", path, &cause))?;

    let file = File::parse(&decoded.text, Source::format_of(path).unwrap_or(Format::Module));
    let error = file.diagnostics().into_iter().find(Diagnostic::is_error);
    if error.is_some() && is_foreign(&file) {
        let kind = match file.format() {
            Format::Terms => "a term file",
            Format::Rec => "a REC specification",
            _ => "an LRR module",
        };
        return Err(Failure::new(Status::Errors, format!("{} is not {kind}, and is left alone", path.display())));
    }
    let formatted = file.formatted();
    let changes = formatted != decoded.text;
    if changes && !only_check {
        replace(path, &decoded.encoding.encode(&formatted)).map_err(|cause| Failure::of_file("write", path, &cause))?;
    }
    if let Some(error) = &error {
        let mut reporter = Reporter::with_text(None, &path.to_string_lossy(), &decoded.text);
        let place = reporter.place(Reporter::LOOSE, error.span.start);
        say(format_args!("error: {place}: {}; what is broken is left as it is", printable(&error.message)));
    }
    Ok(Formatted { changes, has_errors: error.is_some() })
}

/// Whatever happens, the file holds either its old bytes or the new. A link stays a link.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let old = fs::metadata(&path)?;
    if old.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut copy = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    copy.write_all(bytes)?;
    // Only root may give a file away, and anybody else's copy is still better than none.
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(copy.as_file(), Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(copy.as_file(), None, Some(old.gid())));
    }
    copy.as_file().set_permissions(old.permissions())?;
    copy.as_file().sync_all()?;
    copy.persist(&path)?;
    Ok(())
}
