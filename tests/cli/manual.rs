//! Runs the manual. A page's modules become files, and its `console` blocks run beside them and `examples`.

use std::fs;

use crate::{Folder, repository};

#[test]
fn the_examples_of_the_manual_give_what_it_shows() {
    let pages = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain([repository("README.md").into()]).filter(|path| path.extension() == Some("md".as_ref()));
    let (mut programs, mut commands) = (0, 0);
    for path in pages {
        let (page, folder) = (fs::read_to_string(&path).unwrap(), Folder::with(&[]));
        std::os::unix::fs::symlink(repository("examples"), folder.path("examples")).unwrap();
        for (kind, block) in page.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
            if kind == "lrr" {
                save_and_run(&folder, &format!("{block}\n"));
                programs += 1;
            } else if kind == "console" {
                for session in format!("\n{block}").split("\n$ ").skip(1) {
                    replay(&folder, session);
                    commands += 1;
                }
            }
        }
    }
    assert!(programs >= 8 && commands >= 15, "only {programs} programs and {commands} commands were found");
}

/// A program is named after its last module, is formatted, and passes its tests.
fn save_and_run(folder: &Folder, program: &str) {
    let name = format!("{}.m", program.split_whitespace().last().unwrap());
    folder.write(&name, program.as_bytes());
    assert_eq!(folder.lrr_with(&["fmt", "--check", &name]).status, 0, "not formatted:\n{program}");
    assert_eq!(folder.lrr_with(&["run", &name]).ok().is_empty(), !program.contains("\neval "), "{program}");
}

/// `session` is a command, then what is typed into it and what it prints. With nothing shown, it must only succeed.
fn replay(folder: &Folder, session: &str) {
    let mut lines = session.lines();
    let (command, mut typed, mut shown) = (lines.next().unwrap(), String::new(), String::new());
    if command.starts_with("maude ") && crate::maude::is_missing() {
        return eprintln!("skipped, as maude is not on the PATH: {command}");
    }
    for line in lines {
        match input_of(line).filter(|_| command.starts_with("lrr repl")) {
            Some(input) => typed.extend(input.trim().lines().flat_map(|input| [input, "\n"])),
            None => shown.extend([line, "\n"]),
        }
    }
    folder.write("typed", typed.as_bytes());
    let done = folder.shell(&format!("exec 2>&1 <typed; {command}"));
    if shown.is_empty() {
        assert_eq!(done.status, 0, "{command}: {}", done.out);
    } else {
        assert!(without_costs(&done.out) == without_costs(&shown), "$ {command}\n{}\nis not\n{shown}", done.out);
    }
}

fn input_of(line: &str) -> Option<&str> {
    let after_prompt = line.split_once('>').filter(|(prompt, _)| prompt.chars().all(char::is_alphabetic));
    after_prompt.map(|(_, input)| input).or(line.starts_with("{\"command\"").then_some(line))
}

/// Times and sizes in memory differ from run to run.
fn without_costs(text: &str) -> Vec<&str> {
    let words: Vec<_> = text.split([' ', '\n', ':', ',', ')']).collect();
    let is_cost = |index: usize| {
        matches!(words.get(index + 1), Some(&("ms" | "KiB"))) || (index > 0 && words[index - 1].ends_with("seconds\""))
    };
    (0..words.len()).filter(|&index| !is_cost(index)).map(|index| words[index]).collect()
}
