use super::*;

#[test]
fn a_malformed_message_costs_one_answer() {
    let mut client = client_with(json!({}));
    client.open("a.m", MODULE);
    client.send("{ not json");
    client.wait(|message| message["error"]["code"] == -32700);
    client.send(r#"{ "jsonrpc": "2.0", "id": 77, "method": 5 }"#);
    assert_eq!(client.reply(77)["error"]["code"], -32600);
    client.send("[]");
    client.wait(|message| message["error"]["code"] == -32600);
    client.send(r#"{ "jsonrpc": "2.0", "id": 999, "result": null }"#);
    for (method, params, code) in [
        ("textDocument/hover", json!({}), -32602),
        ("textDocument/hover", client.at("missing.m", 0, 0), -32803),
        ("workspace/executeCommand", json!({ "command": "lrr.evaluate" }), -32602),
        ("no/such/method", json!({}), -32601),
    ] {
        let id = client.ask(method, params);
        assert_eq!(client.reply(id)["error"]["code"], code, "{method}");
    }
    assert_eq!(client.titles("a.m")[0], "⇒ 40");
}

#[test]
fn an_edit_outside_the_text_is_clamped() {
    let mut client = client_with(json!({}));
    client.open("a.t", "inc(1\r\n");
    client.edit("a.t", 0, 50..60, ")");
    client.edit("a.t", 9, 0..0, "2");
    assert_eq!(client.titles("a.t"), ["⇒ 2", "⇒ 2"]);
}

#[test]
fn a_lens_of_an_older_version_is_not_resolved() {
    let mut client = client_with(json!({}));
    client.open("a.t", "1");
    let lens = client.request("textDocument/codeLens", client.at("a.t", 0, 0))[0].take();
    client.edit("a.t", 0, 0..1, "2");
    let id = client.ask("codeLens/resolve", lens);
    assert_eq!(client.reply(id)["error"]["code"], -32801);
}

#[test]
fn exit_ends_the_server_with_0_only_after_shutdown() {
    for (is_shut_down, status) in [(true, 0), (false, 1)] {
        let mut client = client_with(json!({}));
        if is_shut_down {
            client.request("shutdown", Value::Null);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.server.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn the_end_of_the_input_ends_the_server_in_the_middle_of_an_evaluation() {
    let mut client = client_with(json!({ "window": { "workDoneProgress": true } }));
    client.open("a.m", MODULE);
    client.evaluate("a.m", 5);
    client.next("$/progress");
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn the_death_of_the_client_ends_the_server_though_its_input_stays_open() {
    // Any process will do for the editor's.
    let mut editor = client_with(json!({}));
    let (mut client, _) = Client::start(json!({ "processId": editor.server.id(), "capabilities": {} }));
    let _input = client.server.stdin.take();
    // Nobody waits for it yet, so it stays in the table of processes.
    editor.server.kill().unwrap();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_cycle_and_a_missing_or_unreadable_import_each_cost_one_error() {
    let mut client = client_with(json!({}));
    client.write("back.m", "module back import a ; end module back");
    client.write("binary.m", "\0\u{1}");
    client.write("folder.m/inside", "");
    client.open("a.m", "module a import back, missing, binary, folder ; eval inc(1) ; end module a");
    let found = client.diagnostics("a.m", |codes| codes == ["import"; 4]).to_string();
    for cause in ["form a cycle", "cannot find module `missing`", "not a text file", "not a file"] {
        assert!(found.contains(cause), "{cause}: {found}");
    }
    assert_eq!(client.titles("a.m"), ["⇒ 2"]);
}

#[test]
fn a_request_outside_the_text_is_answered() {
    let mut client = client_with(json!({}));
    client.open("a.m", MODULE);
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    for method in ["hover", "definition", "completion", "signatureHelp", "codeAction", "inlayHint", "selectionRange"] {
        let backwards = json!({ "start": far, "end": { "line": 1, "character": 900 } });
        let params = json!({
            "textDocument": { "uri": client.uri("a.m") }, "position": far, "positions": [far], "range": backwards,
            "context": { "diagnostics": [], "triggerKind": 1, "isRetrigger": false }
        });
        let id = client.ask(&format!("textDocument/{method}"), params);
        assert_eq!(client.reply(id).get("error"), None, "{method}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn under_ulimit_growing_evaluations_take_turns_and_name_the_cause() {
    let mut command = std::process::Command::new("sh");
    command.args(["-c", "ulimit -d 262144; exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_lrr")]);
    let (mut client, _) = Client::start_by(command, json!({ "capabilities": {} }));
    client.configure(json!({ "engine": "tgr" }));
    let rules = "module a var x ; func grow(1), s(1), z ; rule grow(x) => s(grow(s(x))) ; eval";
    client.open("a.m", &format!("{rules}\n{}end module a", "grow(z) ;\n".repeat(5)));
    for id in [1, 2, 3, 4, 5].map(|line| client.evaluate("a.m", line)) {
        let message = client.reply(id)["result"]["message"].take();
        assert_eq!(message, "the memory limit was reached (64 MiB, all that `ulimit` leaves room for)");
    }
}
