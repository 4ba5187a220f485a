//! End-to-end tests of the command line: each runs the binary on files in a folder of its own.

mod axioms;
mod check;
mod convert;
mod files;
mod fmt;
mod laboratory;
mod licences;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
mod manual;
mod maude;
mod prove;
mod repl;
mod run;
mod usage;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

struct Folder(tempfile::TempDir);

#[derive(Debug)]
struct Done {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lrr"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    /// `line` is the arguments, parted by spaces.
    fn lrr(&self, line: &str) -> Done {
        self.lrr_with(&line.split_whitespace().collect::<Vec<_>>())
    }

    fn lrr_with(&self, arguments: &[&str]) -> Done {
        Done::of(&mut self.command(arguments))
    }

    /// Runs a shell's command line, in which `lrr` is the binary.
    fn shell(&self, line: &str) -> Done {
        let binaries = Path::new(env!("CARGO_BIN_EXE_lrr")).parent().unwrap().display();
        let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
        Done::of(Command::new("sh").args(["-c", line]).env("PATH", path).current_dir(self.0.path()))
    }
}

impl Done {
    fn of(command: &mut Command) -> Done {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Done { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The output of a command that must succeed.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    fn fails(&self, status: i32, message: &str) {
        assert!(self.status == status && self.err.contains(message), "{self:#?}");
    }

    fn rows(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path).to_string_lossy().into_owned()
}
