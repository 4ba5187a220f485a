use super::*;

const CLASH: &str =
    "module a var x ; func f(1), idle ; rule f(x) => 1 ; f(0) => 2 ;\neval f(typo) ; f(1) ; end module a";

#[test]
fn columns_count_in_the_clients_first_known_encoding() {
    for (offered, chosen, column) in
        [(json!(null), "utf-16", 9), (json!(["utf-7", "utf-8"]), "utf-8", 12), (json!(["utf-32"]), "utf-32", 8)]
    {
        let (mut client, server) =
            Client::start(json!({ "capabilities": { "general": { "positionEncodings": offered } } }));
        assert_eq!(server["positionEncoding"], chosen);
        client.open("a.m", "module a eval\n:(\"𝔹é\", nil) ; end module a");
        client.edit("a.m", 1, column..column + 3, "typo");
        assert_eq!(client.diagnostics("a.m", has("unknown-name"))[0]["range"], range(1, column..column + 4));
    }
}

/// Every answer that has a richer and a plainer form, and all that the server sent unasked, as one text.
fn transcript(capabilities: Value) -> String {
    let (mut client, server) = Client::start(json!({ "capabilities": capabilities }));
    client.open("a.m", CLASH);
    let mut said = vec![server, client.diagnostics("a.m", has("not-confluent"))];
    let mut params = client.at("a.m", 1, 7);
    (params["range"], params["context"]) =
        (range(1, 7..7), json!({ "diagnostics": [], "triggerKind": 1, "isRetrigger": false }));
    for method in ["completion", "signatureHelp", "codeAction", "documentSymbol"] {
        said.push(client.request(&format!("textDocument/{method}"), params.clone()));
    }
    params = client.at("a.m", 1, 5);
    params["newName"] = "g".into();
    said.extend(["textDocument/hover", "textDocument/rename"].map(|method| client.request(method, params.clone())));
    client.configure(json!({ "automatic": { "maxSteps": 5 } }));
    client.diagnostics("a.m", has("not-confluent"));
    client.edit("a.m", 0, 0..0, " ");
    client.diagnostics("a.m", has("not-confluent"));
    client.request("shutdown", Value::Null);
    json!([said, client.unread]).to_string()
}

#[test]
fn a_client_gets_only_what_it_has_said_it_supports() {
    let markdown = json!(["markdown"]);
    let rich = transcript(json!({
        "textDocument": {
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
            "hover": { "contentFormat": markdown },
            "completion": { "completionItem": { "snippetSupport": true, "documentationFormat": markdown } },
            "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "rename": { "prepareSupport": true },
        },
        "workspace": {
            "workspaceEdit": { "documentChanges": true },
            "configuration": true,
            "didChangeWatchedFiles": { "dynamicRegistration": true },
            "codeLens": { "refreshSupport": true },
        },
        "experimental": { "lrrStatus": true },
    }));
    let plain = transcript(json!({}));
    for extra in [
        "relatedInformation",
        "\"tags\"",
        "markdown",
        "${1:",
        "\"label\":[",
        "quickfix",
        "children",
        "prepareProvider",
        "documentChanges",
        "workspace/configuration",
        "client/registerCapability",
        "codeLens/refresh",
        "lrr/status",
    ] {
        assert!(rich.contains(extra) && !plain.contains(extra), "{extra}");
    }
}

#[test]
fn semantic_tokens_use_the_clients_types_and_come_as_differences() {
    let tokens = json!({ "tokenTypes": ["number"], "tokenModifiers": [], "formats": ["relative"], "requests": {} });
    let (mut client, server) =
        Client::start(json!({ "capabilities": { "textDocument": { "semanticTokens": tokens } } }));
    assert_eq!(server["semanticTokensProvider"]["legend"], json!({ "tokenTypes": ["number"], "tokenModifiers": [] }));
    client.open("a.t", "+(1, 2)\n3");
    let mut params = client.at("a.t", 0, 0);
    let full = client.request("textDocument/semanticTokens/full", params.clone());
    assert_eq!(full["data"], json!([0, 2, 1, 0, 0, 0, 3, 1, 0, 0, 1, 0, 1, 0, 0]));
    client.edit("a.t", 0, 5..5, "10");
    params["previousResultId"] = full["resultId"].clone();
    let delta = client.request("textDocument/semanticTokens/full/delta", params);
    assert_eq!(delta["edits"], json!([{ "start": 5, "deleteCount": 5, "data": [0, 3, 3, 0, 0] }]));
}
