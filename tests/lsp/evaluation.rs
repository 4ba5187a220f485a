use super::*;

const CANCELLED: i64 = -32800;

#[test]
fn a_lens_runs_its_command_and_a_client_without_a_view_gets_a_message() {
    let mut client = client_with(json!({}));
    client.open("a.m", MODULE);
    let lens = client.lenses("a.m").remove(0);
    let mut answer = client.request("workspace/executeCommand", lens);
    assert!(answer["milliseconds"].take().is_number());
    assert_eq!(
        answer,
        json!({ "outcome": "normal", "result": "40", "steps": 3, "milliseconds": null, "term": "+(40, down(2))" })
    );
    assert_eq!(client.next("window/showMessage")["message"], "+(40, down(2)) ⇒ 40 (3 steps)");
}

#[test]
fn a_long_result_opens_whole_in_a_document() {
    let mut client = client_with(json!({ "window": { "showDocument": { "support": true } } }));
    client.write("a.m", MODULE);
    let id = client.evaluate("a.m", 6);
    let result = client.reply(id)["result"]["result"].take();
    let uri: tower_lsp::lsp_types::Url = client.next("window/showDocument")["uri"].as_str().unwrap().parse().unwrap();
    let path = uri.to_file_path().unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap().trim(), result);
    client.request("shutdown", Value::Null);
    assert!(!path.exists());
}

#[test]
fn an_endless_evaluation_shows_progress_blocks_nothing_and_can_be_cancelled_both_ways() {
    let mut client = client_with(json!({ "window": { "workDoneProgress": true } }));
    client.open("a.m", MODULE);
    for by_token in [true, false] {
        let id = client.evaluate("a.m", 5);
        let begin = client.next("$/progress");
        assert_eq!(begin["value"], json!({ "kind": "begin", "title": "Evaluating spin(0)", "cancellable": true }));
        assert!(client.request("textDocument/hover", client.at("a.m", 4, 0)).to_string().contains("40"));
        match by_token {
            true => client.notify("window/workDoneProgress/cancel", json!({ "token": begin["token"] })),
            false => client.notify("$/cancelRequest", json!({ "id": id })),
        }
        assert_eq!(client.reply(id)["error"]["code"], CANCELLED);
        assert_eq!(client.next("$/progress")["value"]["kind"], "end");
    }
}

#[test]
fn without_progress_an_edit_cancels() {
    let mut client = client_with(json!({}));
    client.open("a.m", MODULE);
    let id = client.evaluate("a.m", 5);
    client.edit("a.m", 0, 0..0, " ");
    assert_eq!(client.reply(id)["error"]["code"], CANCELLED);
}

#[test]
fn an_expectation_over_the_budget_fails_once_it_is_evaluated_or_the_budget_grows() {
    let mut client = client_with(json!({}));
    client.open("a.m", MODULE);
    client.diagnostics("a.m", has("analysis-incomplete"));
    let listed = client.request("lrr/expectations", json!({ "uri": client.uri("a.m") }));
    assert_eq!(listed, json!([{ "range": range(7, 0..17), "label": "down(5000) == 1" }]));
    let id = client.evaluate("a.m", 7);
    let answer = client.reply(id)["result"].take();
    assert_eq!((&answer["expected"], &answer["passed"]), (&json!("1"), &json!(false)));
    client.diagnostics("a.m", has("failed-expectation"));

    client.edit("a.m", 7, 5..6, "6");
    client.diagnostics("a.m", has("analysis-incomplete"));
    client.configure(json!({ "automatic": { "maxSteps": 10_000, "milliseconds": 60_000 } }));
    client.diagnostics("a.m", has("failed-expectation"));
}
