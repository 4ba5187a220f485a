use super::*;

fn at_line(client: &Client, line: usize) -> Value {
    json!({ "uri": client.uri("a.m"), "range": range(line, 0..0) })
}

#[test]
fn a_client_without_the_view_gets_steps_and_comparison_as_documents() {
    let mut client = client_with(json!({ "window": { "showDocument": { "support": true } } }));
    client.open("a.m", MODULE);
    let lenses = client.listed_lenses("a.m");
    for (lens, title, line) in [
        (&lenses[1], "Steps", "down(n) => down(dec(n)) otherwise  at 2  with n = 2"),
        (&lenses[2], "Compare", "\nsmaran  ds-alu "),
    ] {
        assert_eq!((&lens["command"]["title"], &lens["range"]), (&json!(title), &lenses[0]["range"]));
        let answer = client.request("workspace/executeCommand", lens["command"].clone());
        let uri: tower_lsp::lsp_types::Url =
            client.next("window/showDocument")["uri"].as_str().unwrap().parse().unwrap();
        let text = std::fs::read_to_string(uri.to_file_path().unwrap()).unwrap();
        assert!(answer["text"] == text && text.contains(line), "{text}");
    }
}

#[test]
fn a_trace_comes_in_pages_and_outlasts_an_edit() {
    let mut client = client_with(json!({}));
    client.open("a.m", MODULE);
    let opened = client.request("lrr/trace", at_line(&client, 7));
    assert_eq!((&opened["steps"], &opened["outcome"]), (&json!(5001), &json!("normal")));
    client.edit("a.m", 2, 5..5, "\n");
    let (trace, length) = (&opened["trace"], &opened["length"]);
    let page = client.request("lrr/steps", json!({ "trace": trace, "first": length, "count": 10 }));
    let rule = json!({ "uri": client.uri("a.m"), "range": range(2, 5..19) });
    assert_eq!((page.as_array().unwrap().len(), &page[0]["term"], &page[0]["location"]), (1, &json!("0"), &rule));

    for (wrong, code) in [
        (json!({ "trace": 99, "first": 1, "count": 1 }), -32803),
        (json!({ "trace": trace, "first": 0, "count": 1 }), -32602),
    ] {
        let id = client.ask("lrr/steps", wrong);
        assert_eq!(client.reply(id)["error"]["code"], code);
    }
}

#[test]
fn a_comparison_of_an_endless_term_is_cancelled_or_ends_at_its_limits() {
    let mut client = client_with(json!({ "window": { "workDoneProgress": true } }));
    client.open("a.m", MODULE);
    let command = json!({ "command": "lrr.compare", "arguments": [at_line(&client, 5)] });
    let id = client.ask("workspace/executeCommand", command.clone());
    let begin = client.next("$/progress");
    assert_eq!(begin["value"]["title"], "Comparing engines on spin(0)");
    client.notify("window/workDoneProgress/cancel", json!({ "token": begin["token"] }));
    assert_eq!(client.reply(id)["error"]["code"], -32800);

    client.configure(json!({ "automatic": { "milliseconds": 2 } }));
    let rows = client.request("workspace/executeCommand", command)["rows"].take();
    assert!(rows.as_array().unwrap().iter().all(|row| row["message"] == "the time limit was reached"), "{rows}");
}

#[test]
fn the_settings_choose_the_engine_and_a_pair_that_does_not_exist_is_named() {
    let mut client = client_with(json!({}));
    client.open("a.m", MODULE);
    client.configure(json!({ "engine": "tree", "strategy": "alu", "automatic": { "maxSteps": 1000 } }));
    let complaint = client.next("window/showMessage")["message"].take();
    assert!(complaint.as_str().unwrap().contains("`tree` has no strategy `alu`"));
    assert!(client.lenses("a.m")[0]["title"].as_str().unwrap().ends_with(" · tree (outermost)"));
}

#[test]
fn the_extension_offers_the_engines_and_strategies_that_the_server_has() {
    let mut client = client_with(json!({}));
    client.send(r#"{"jsonrpc": "2.0", "id": 99, "method": "lrr/engines"}"#);
    let engines = client.reply(99)["result"].take();
    let names = |list: &Value| list.as_array().unwrap().iter().map(|it| it["name"].clone()).collect::<Vec<_>>();
    let manifest: Value = serde_json::from_str(include_str!("../../vscode-extension/package.json")).unwrap();
    let offered = |name: &str| manifest["contributes"]["configuration"]["properties"][name]["enum"].as_array().unwrap();
    assert_eq!(*offered("lrr.engine"), names(&engines));
    assert_eq!(offered("lrr.strategy")[1..], names(&engines[3]["strategies"]));
}
