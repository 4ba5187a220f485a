use super::*;

/// Nobody knows whether it terminates, so the prover takes all its time.
const HARD: &str = include_str!("collatz.m");

const EASY: &str = "module a func f ; rule f =>\nnil ; end module a\n";

/// Asks for the title of the last module's lens.
fn ask_summary(client: &mut Client, name: &str) -> u64 {
    let lens = client.summary_lens(name);
    client.ask("codeLens/resolve", lens)
}

fn summary(client: &mut Client, name: &str) -> Value {
    let id = ask_summary(client, name);
    client.reply(id)["result"]["command"].take()
}

#[test]
fn the_lens_opens_the_proof_for_any_client() {
    let mut client = client_with(json!({ "window": { "showDocument": { "support": true } } }));
    client.open("a.m", EASY);
    let lens = summary(&mut client, "a.m");
    assert_eq!(
        (&lens["title"], &lens["command"]),
        (&json!("orthogonal · confluent · terminating"), &json!("lrr.showProof"))
    );
    let proof = client.request("workspace/executeCommand", lens);
    assert_eq!(proof["title"], "Proof for a");
    let uri: tower_lsp::lsp_types::Url = client.next("window/showDocument")["uri"].as_str().unwrap().parse().unwrap();
    assert_eq!(std::fs::read_to_string(uri.to_file_path().unwrap()).unwrap(), proof["text"]);

    client.edit("a.m", 1, 0..3, "f");
    let at_header = json!({ "textDocument": { "uri": client.uri("a.m") }, "range": range(0, 0..0), "context": { "diagnostics": [] } });
    let action = client.request("textDocument/codeAction", at_header)[0].take();
    assert_eq!(action["title"], "Prove confluence and termination");
    assert!(client.request("workspace/executeCommand", action)["text"].as_str().unwrap().contains("Termination: NO"));
    client.diagnostics("a.m", has("non-terminating"));
}

#[test]
fn a_long_proof_delays_nothing_and_an_edit_cancels_it() {
    let mut client = client_with(json!({}));
    client.open("hard.m", HARD);
    let proving = ask_summary(&mut client, "hard.m");
    assert!(client.titles("hard.m")[0].starts_with("⇒ c(s("));
    assert!(client.request("textDocument/hover", client.at("hard.m", 5, 0)).to_string().contains("is stuck"));
    client.diagnostics("hard.m", has("missing-case"));
    assert!(!client.unread.iter().any(|message| message["id"] == proving), "the proof was over too soon");

    client.edit("hard.m", 5, 0..0, " ");
    assert_eq!(client.reply(proving)["error"]["code"], -32801);
    client.open("a.m", EASY);
    assert_eq!(summary(&mut client, "a.m")["title"], "orthogonal · confluent · terminating");
}

#[test]
fn a_client_that_refreshes_lenses_is_told_of_the_work_and_of_its_end() {
    let mut client = client_with(json!({ "workspace": { "codeLens": { "refreshSupport": true } } }));
    client.configure(json!({ "automatic": { "milliseconds": 400 } }));
    client.open("hard.m", HARD);
    assert_eq!(summary(&mut client, "hard.m")["title"], "proving…");
    // An edit elsewhere only interrupts the proof.
    client.open("a.m", EASY);
    client.next("workspace/codeLens/refresh");
    let title = client.summary_lens("hard.m")["command"]["title"].take();
    assert!(title.as_str().unwrap().ends_with("termination unknown"), "{title}");
}
