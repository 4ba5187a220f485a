//! What is refused, and how a command ends when the system gives out.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::Folder;

const ENDLESS: &str = "module a var x ; func grow(1), spin(1), s(1), z ;
rule grow(x) => s(grow(s(x))) ; spin(x) => spin(inc(x)) if >(x, 0) ; end module a";

#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let folder = Folder::with(&[("a.m", "module a import big ; end module a")]);
    std::fs::File::create(folder.path("big.m")).unwrap().set_len(1 << 32).unwrap();
    folder.shell("ulimit -v 200000; lrr run big.m").fails(2, "larger than the limit of 256 MiB");
    folder.lrr("run a.m").fails(1, "cannot read module `big`: big.m: it is larger");
}

#[test]
fn a_file_that_does_not_fit_in_memory_is_refused() {
    let folder = Folder::with(&[("a.t", &"1\n".repeat(1 << 20))]);
    folder.shell("ulimit -v 200000; lrr run a.t").fails(2, "the system grants less");
}

#[test]
fn a_long_list_of_names_is_refused_too() {
    let folder = Folder::with(&[("a.m", &format!("module a var {}x ; end module a", "x,".repeat(1 << 19)))]);
    folder.shell("ulimit -v 200000; lrr run a.m").fails(2, "the system grants less");
}

#[test]
fn memory_that_runs_out_unforeseen_is_a_limit_and_no_crash() {
    // The estimate takes these terms for one word.
    let folder = Folder::with(&[("a.t", &"\"\"".repeat(1 << 20))]);
    folder.shell("ulimit -v 131072; lrr run a.t").fails(3, "memory allocation of");
}

#[test]
fn the_histories_of_a_runs_modules_do_not_add_up() {
    let body = "var x ; func down(1) ; rule down(x) => down(dec(x)) if >(x, 0) ; eval down(120000) ;";
    let text: String = (0..12).map(|n| format!("module a{n} {body} end module a{n}\n")).collect();
    let done = Folder::with(&[("a.m", &text)]).shell("ulimit -v 131072; lrr run a.m --engine smaran");
    assert_eq!(done.ok(), "down(0)\n".repeat(12));
}

#[test]
fn every_engine_stops_before_the_address_space_ends() {
    let folder = Folder::with(&[("a.m", ENDLESS)]);
    for engine in ["auto", "tgr", "smaran", "sabre", "sire", "acd"] {
        let done = folder.shell(&format!("ulimit -v 131072; lrr run a.m -e 'grow(z)' --engine {engine}"));
        done.fails(3, "the memory limit was reached (32 MiB, all that `ulimit` leaves room for)");
    }
}

#[test]
fn a_full_disk_is_an_error_for_every_command_and_a_closed_pipe_for_none() {
    for command in [
        "--help",
        "check a.m",
        "prove confluence a.m",
        "complete a.m",
        "convert a.m --to ari",
        "explain arity",
        "generate bash",
        "fmt a.m",
    ] {
        let folder = || Folder::with(&[("a.m", "module a var x; func a, b; rule a => b; end module a")]);
        folder().shell(&format!("lrr {command} >/dev/full")).fails(2, "cannot write the output: No space left");
        let (folder, (_, closed)) = (folder(), std::io::pipe().unwrap());
        let done = folder.command(&command.split(' ').collect::<Vec<_>>()).stdout(closed).output().unwrap();
        assert!(done.status.success() && !done.stderr.starts_with(b"error"), "{command}: {done:?}");
    }
}

#[test]
fn a_file_that_cannot_be_written_whole_stays_as_it_was() {
    let folder = Folder::with(&[("a.m", ENDLESS)]);
    folder.shell("ulimit -f 0; lrr fmt a.m").fails(2, "cannot write a.m: File too large");
    assert_eq!(folder.shell("ls -A; cat a.m").ok(), format!("a.m\n{ENDLESS}"));
}

#[test]
fn ctrl_c_ends_a_run_at_once_and_its_results_so_far_are_out() {
    let folder = Folder::with(&[("a.m", ENDLESS)]);
    // A test that was started in the background inherits that SIGINT is ignored.
    let mut command = Command::new("env");
    command.args(["--default-signal=INT", env!("CARGO_BIN_EXE_lrr"), "run"]).arg(folder.path("a.m"));
    command.args(["-e", "z", "-e", "spin(1)", "--timeout", "60"]);
    let (mut run, mut first) = (command.stdout(Stdio::piped()).spawn().unwrap(), [0; 2]);
    run.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    folder.shell(&format!("kill -INT {}", run.id())).ok();
    assert_eq!((&first, run.wait().unwrap().signal()), (b"z\n", Some(2)));
}

#[test]
fn a_long_run_shows_progress_on_a_terminal_and_erases_it() {
    let folder = Folder::with(&[("a.m", ENDLESS)]);
    // `script` gives the command a terminal.
    let screen = folder.shell("TERM=xterm script -qec \"lrr run a.m -e z -e 'spin(1)' --timeout 2\" /dev/null").out;
    assert!(screen.starts_with("z\r\n\rEvaluating term 2 of 2: ") && screen.contains("\r\x1b[Kerror: "), "{screen:?}");
}

#[test]
fn a_long_chain_of_imports_and_a_deep_term_need_no_stack() {
    let folder = Folder::with(&[("m2000.m", "module m2000 end module m2000")]);
    for n in 1..2000 {
        folder.write(&format!("m{n}.m"), format!("module m{n} import m{} ; end module m{n}", n + 1).as_bytes());
    }
    let term = format!("{}0{}", "inc(".repeat(20_000), ")".repeat(20_000));
    folder.write("a.m", format!("module a import m1 ; eval {term} ; end module a").as_bytes());
    assert_eq!(folder.shell("ulimit -s 512; lrr run a.m").ok(), "20000\n");
}

#[test]
fn only_the_first_failed_tests_come_with_their_lines() {
    let done = Folder::with(&[("a.t", &"1 == 2\n".repeat(102))]).lrr("run a.t");
    done.fails(1, "error: a.t:102:1: ");
    assert_eq!(done.err.matches("error[failed-expectation]").count(), 100);
}

#[cfg(target_arch = "x86_64")]
#[test]
fn the_interpreter_takes_over_where_executable_memory_is_refused() {
    // prctl(PR_SET_MDWE, PR_MDWE_REFUSE_EXEC_GAIN), which is what systemd's MemoryDenyWriteExecute asks for.
    let deny = "perl -e 'syscall(157, 65, 1, 0, 0, 0) == 0 or exit 77; exec @ARGV'";
    let fib = crate::repository("examples/paper/fib.m");
    let done = Folder::with(&[]).shell(&format!("{deny} lrr run '{fib}' -e 'fib(24)' -e 'fib(25)'"));
    if done.status == 77 {
        return eprintln!("skipped: Linux refuses executable memory on request only from 6.3 on");
    }
    assert_eq!(done.ok(), "75025\n121393\n");
}

#[test]
fn what_memo_keeps_outside_the_heap_ends_at_the_memory_limit_too() {
    let text = "module a var n ; func from(1), up(1) ; memo up ;
        rule from(n) => :(n, from(inc(n))) ; up(n) => +(up(inc(n)), 1) ; end module a";
    let folder = Folder::with(&[("a.m", text)]);
    for (kibibytes, term) in [(131_072, "from(0)"), (131_072, "up(0)"), (200_000, "from(0)"), (200_000, "up(0)")] {
        let done = folder.shell(&format!("ulimit -v {kibibytes}; lrr run a.m -e '{term}' -e 7"));
        assert!(done.out == "7\n" && done.err.contains("the memory limit was reached"), "{term}: {done:?}");
    }
}

#[test]
fn thousands_of_conditions_take_little_memory_and_each_can_fail() {
    let conditions = (0..3000).map(|n| format!("!=(x, {n})")).collect::<Vec<_>>().join(", ");
    let text =
        format!("module a var x ; func f(1) ; rule f(x) => 1 if {conditions} ; f(x) => x otherwise ; end module a");
    let terms = "-e 'f(-1)' -e 'f(63)' -e 'f(64)' -e 'f(2999)'";
    let done = Folder::with(&[("a.m", &text)]).shell(&format!("ulimit -v 400000; lrr run a.m {terms}"));
    assert_eq!(done.ok(), "1\n63\n64\n2999\n");
}
