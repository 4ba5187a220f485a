//! How the server feels: `cargo bench --workspace --bench editor [-- latency|busy|proving|memory]`.
//!
//! Every figure is taken over the real protocol, from the client's side. Memory is read from `/proc`.

#[path = "../lsp/client.rs"]
mod client;

use std::time::{Duration, Instant};

use serde_json::json;

use client::Client;

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, benchmark) in [("latency", latency as fn()), ("busy", busy), ("proving", proving), ("memory", memory)] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            benchmark();
        }
    }
}

/// From a keystroke to the diagnostics that show it, and to a completion, by the size of the module.
fn latency() {
    for rules in [1_000, 10_000, 100_000] {
        let (mut client, functions) = (start(), rules / 2);
        let declarations = (0..functions).map(|n| format!("f{n}(1),\n"));
        let pairs = (0..functions).map(|n| format!("f{n}(z) =>\nz ; f{n}(s(x)) => s(f{}(x)) ;\n", n / 2));
        let text = format!(
            "module big var x ; func\n{}s(1), z ; rule\n{}end module big\n",
            declarations.collect::<String>(),
            pairs.collect::<String>()
        );
        let opening = timed(|| {
            client.open("big.m", &text);
            client.diagnostics("big.m", |_| true);
        });
        let (mut in_rule, mut in_declaration, mut completion) = (Vec::new(), Vec::new(), Vec::new());
        for round in 0..50 {
            let function = round * 7919 % functions;
            let (declaration, right_side) = (1 + function, 3 + functions + 2 * function);
            for (is_broken, letter) in [(true, "q"), (false, "z")] {
                in_rule.push(keystroke(&mut client, right_side, letter, is_broken));
                completion.push(timed(|| client.request("textDocument/completion", client.at("big.m", right_side, 0))));
            }
            for (is_broken, letter) in [(true, "g"), (false, "f")] {
                in_declaration.push(keystroke(&mut client, declaration, letter, is_broken));
            }
        }
        println!(
            "{rules} rules: open {:.0} ms, peak memory {} MiB",
            1e3 * opening.as_secs_f64(),
            mebibytes(&client, "VmHWM:")
        );
        report("edit in a rule", in_rule);
        report("edit in a declaration", in_declaration);
        report("completion after an edit", completion);
    }
}

/// Replaces the first letter of a line.
fn keystroke(client: &mut Client, line: usize, letter: &str, is_broken: bool) -> Duration {
    timed(|| {
        client.edit("big.m", line, 0..1, letter);
        client.diagnostics("big.m", |codes| codes.contains(&"unknown-name") == is_broken);
    })
}

const FIB: &str = "module fib var n ; func fib(1) ;
rule fib(n) => n if <(n, 2) ; fib(n) => +(
1, +(fib(-(n, 1)), fib(-(n, 2)))) otherwise ; eval
fib(15) ;
fib(24) == 0 ;
";

/// Hover and completion while an evaluation runs that does not end.
fn busy() {
    let mut client = start();
    client.open("fib.m", &format!("{FIB}fib(200) ;\nend module fib\n"));
    let evaluation = client.evaluate("fib.m", 5);
    client.wait(|message| message["method"] == "$/progress");
    let (mut hover, mut completion) = (Vec::new(), Vec::new());
    for round in 0..200 {
        // A new rule each time, so that no hover is answered from memory.
        client.edit("fib.m", 2, 0..1, &(round % 10).to_string());
        hover.push(timed(|| client.request("textDocument/hover", client.at("fib.m", 3, 0))));
        completion.push(timed(|| client.request("textDocument/completion", client.at("fib.m", 3, 0))));
        std::thread::sleep(Duration::from_millis(10));
    }
    client.notify("$/cancelRequest", json!({ "id": evaluation }));
    assert_eq!(client.reply(evaluation)["error"]["code"], -32800, "the evaluation ran throughout");
    println!("during a long evaluation:");
    report("hover that evaluates", hover);
    report("completion", completion);
}

/// Hover while the prover works on Collatz's problem, and the time from a keystroke to a module's verdict.
fn proving() {
    let mut client = start();
    client.open("hard.m", include_str!("../lsp/collatz.m"));
    client.open("fib.m", &format!("{FIB}end module fib\n"));
    let (mut hover, mut hard, mut easy) = (Vec::new(), Vec::new(), Vec::new());
    let ask_summary = |client: &mut Client, name| {
        let lens = client.summary_lens(name);
        client.ask("codeLens/resolve", lens)
    };
    for round in 0..10 {
        // A new rule each time, so that nothing is answered from memory.
        client.edit("hard.m", 1, 0..1, ["y", "n"][round % 2]);
        hard.push(timed(|| {
            let proof = ask_summary(&mut client, "hard.m");
            for column in (0..=20).map(|depth| 2 * depth) {
                let time = timed(|| client.request("textDocument/hover", client.at("hard.m", 5, column)));
                // Only those count that end before the proof does.
                hover.extend(client.unread.iter().all(|message| message["id"] != proof).then_some(time));
                std::thread::sleep(Duration::from_millis(20));
            }
            client.reply(proof)
        }));
        client.edit("fib.m", 2, 0..1, &round.to_string());
        easy.push(timed(|| {
            let proof = ask_summary(&mut client, "fib.m");
            client.reply(proof)
        }));
    }
    println!("with the prover ({} hovers), peak memory {} MiB:", hover.len(), mebibytes(&client, "VmHWM:"));
    report("hover that evaluates", hover);
    report("verdict on fib", easy);
    report("giving up on Collatz", hard);
}

/// Each edit changes a rule, so that both lenses are evaluated again, the second in native code.
fn memory() {
    let mut client = start();
    client.open("fib.m", &format!("{FIB}end module fib\n"));
    println!("resident memory over edits with evaluations:");
    let mut number = "1".to_owned();
    for edit in 1..=10_000 {
        let width = std::mem::replace(&mut number, (edit + 1).to_string()).len();
        client.edit("fib.m", 2, 0..width, &number);
        assert!(client.lenses("fib.m").iter().all(|lens| !lens["title"].to_string().contains("no result")));
        client.unread.clear();
        if edit == 100 || edit % 2000 == 0 {
            println!("  after {edit}: {} MiB", mebibytes(&client, "VmRSS:"));
        }
    }
}

fn start() -> Client {
    let capabilities = json!({ "window": { "workDoneProgress": true } });
    Client::start(json!({ "capabilities": capabilities, "initializationOptions": { "showsResults": true } })).0
}

fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    let at = |percent: usize| 1e3 * times[(times.len() - 1) * percent / 100].as_secs_f64();
    println!("  {what}: median {:.1} ms, 95th percentile {:.1} ms, worst {:.1} ms", at(50), at(95), at(100));
}

fn mebibytes(client: &Client, field: &str) -> String {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse::<f64>().ok());
    kibibytes.map_or_else(|| "unknown".to_owned(), |kibibytes| format!("{:.1}", kibibytes / 1024.0))
}
