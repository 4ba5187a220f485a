use super::*;

const LIBRARY: &str = "module lib export c ; func c ;\nrule c => 1 ; end module lib";
const MAIN: &str = "module main import lib ; eval c == 1 ; end module main";

#[test]
fn an_unsaved_edit_reaches_the_importer_and_closing_takes_it_back() {
    let mut client = client_with(json!({ "workspace": { "codeLens": { "refreshSupport": true } } }));
    client.write("lib.m", LIBRARY);
    client.open("main.m", MAIN);
    client.open("lib.m", LIBRARY);
    client.edit("lib.m", 1, 10..11, "2");
    client.diagnostics("main.m", has("failed-expectation"));
    assert_eq!(client.titles("main.m"), ["✗ 2, not 1"]);

    client.unread.clear();
    client.notify("textDocument/didClose", client.at("lib.m", 0, 0));
    client.next("workspace/codeLens/refresh");
    client.diagnostics("main.m", lacks("failed-expectation"));
    let lib = client.uri("lib.m");
    client.wait(|message| message["params"] == json!({ "uri": lib, "diagnostics": [] }));
}

#[test]
fn a_file_created_changed_or_removed_outside_the_editor_is_noticed() {
    let mut client = client_with(json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } }));
    let registration = client.next("client/registerCapability")["registrations"][0].take();
    assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.{m,lrr,t,rec,ari,trs}");
    client.open("main.m", MAIN);
    client.diagnostics("main.m", has("import"));
    let tell = |client: &mut Client, kind: u8| {
        client.notify(
            "workspace/didChangeWatchedFiles",
            json!({ "changes": [{ "uri": client.uri("lib.m"), "type": kind }] }),
        );
    };
    client.write("lib.m", LIBRARY);
    tell(&mut client, 1);
    client.diagnostics("main.m", lacks("import"));
    client.write("lib.m", &LIBRARY.replace('1', "2"));
    tell(&mut client, 2);
    client.diagnostics("main.m", has("failed-expectation"));
    std::fs::remove_file(client.folder.path().join("lib.m")).unwrap();
    tell(&mut client, 3);
    client.diagnostics("main.m", has("import"));
}

#[test]
fn settings_are_asked_for_and_apply_at_once() {
    let (mut client, _) = Client::start(json!({ "capabilities": { "workspace": { "configuration": true } } }));
    client.write("shelf/lib.m", LIBRARY);
    client.open("deep/main.m", MAIN);
    client.diagnostics("deep/main.m", has("import"));
    let asked = client.wait(|message| message["method"] == "workspace/configuration");
    client
        .send(&json!({ "jsonrpc": "2.0", "id": asked["id"], "result": [{ "importFolders": ["shelf"] }] }).to_string());
    client.diagnostics("deep/main.m", lacks("import"));
    client.configure(json!({ "importFolders": "shelf" }));
    assert_eq!(
        client.next("window/showMessage")["message"],
        "The setting lrr.importFolders must be a list of folders."
    );
}

#[test]
fn a_text_without_a_file_imports_from_the_workspace_folder() {
    let mut client = client_with(json!({ "experimental": { "lrrStatus": true } }));
    client.write("lib.m", &format!("\u{feff}{LIBRARY}"));
    client.open("untitled:Untitled-1", MAIN);
    client.diagnostics("untitled:Untitled-1", |codes| codes.is_empty());
    assert_eq!(client.titles("untitled:Untitled-1"), ["✓ 1"]);
    assert_eq!(
        [client.next("lrr/status"), client.next("lrr/status")],
        [json!({ "busy": true }), json!({ "busy": false })]
    );
    let found = client.request("textDocument/definition", client.at("untitled:Untitled-1", 0, 19));
    assert_eq!(found, json!([{ "uri": client.uri("lib.m"), "range": range(0, 7..10) }]));
}

#[test]
fn an_import_is_read_however_it_is_saved() {
    use lrr_syntax::{Encoding, decomposed};
    let library = "module thé export é ; # café\rfunc\u{a0}é ;\r\nrule é => 1 ; end module thé\u{1a}";
    for (name, bytes) in [
        ("thé.m".to_owned(), Encoding::Utf16 { marked: true, big_endian: false }.encode(library)),
        ("thé.m".to_owned(), Encoding::Windows1252.encode(library)),
        (decomposed("thé.m"), decomposed(library).into()),
    ] {
        let mut client = client_with(json!({}));
        client.write("mes règles/main.m", "");
        std::fs::write(client.folder.path().join("mes règles").join(name), bytes).unwrap();
        client.open("mes règles/main.m", "module main import thé ; eval é == 1 ; end module main");
        assert_eq!(client.titles("mes règles/main.m"), ["✓ 1"]);
    }
}
