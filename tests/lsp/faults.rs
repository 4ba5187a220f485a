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
    let editor = client_with(json!({}));
    let (mut client, _) = Client::start(json!({ "processId": editor.server.id(), "capabilities": {} }));
    let _input = client.server.stdin.take();
    drop(editor);
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}
