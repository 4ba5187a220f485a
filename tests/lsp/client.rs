//! A small client that runs `lrr lsp` in a folder of its own. The tests and the editor benchmark share it.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

pub struct Client {
    pub server: Child,
    pub folder: tempfile::TempDir,
    /// What the server has sent that nobody has asked for yet. Of diagnostics, only each file's last.
    pub unread: Vec<Value>,
    inbox: Receiver<Value>,
    versions: HashMap<String, u64>,
    requests: u64,
}

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

impl Client {
    /// Starts the server, and gives its capabilities. `hello` has the fields of `initialize` but the root.
    pub fn start(hello: Value) -> (Client, Value) {
        Client::start_by(Command::new(env!("CARGO_BIN_EXE_lrr")), hello)
    }

    /// The same with a `command` that stands for the binary.
    pub fn start_by(mut command: Command, mut hello: Value) -> (Client, Value) {
        let mut server = command.args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|message| sender.send(message))
        });
        let folder = tempfile::tempdir().unwrap();
        let mut client = Client { server, folder, unread: Vec::new(), inbox, versions: HashMap::new(), requests: 0 };
        hello["rootUri"] = client.uri("").into();
        let capabilities = client.request("initialize", hello)["capabilities"].take();
        client.notify("initialized", json!({}));
        (client, capabilities)
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.to_owned()
        } else {
            Url::from_file_path(self.folder.path().join(name)).unwrap().into()
        }
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.versions.insert(name.to_owned(), 1);
        let document = json!({ "uri": self.uri(name), "languageId": "lrr", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn edit(&mut self, name: &str, line: usize, columns: std::ops::Range<usize>, text: &str) {
        let version = *self.versions.entry(name.to_owned()).and_modify(|version| *version += 1).or_default();
        let (document, change) = (
            json!({ "uri": self.uri(name), "version": version }),
            json!({ "range": range(line, columns), "text": text }),
        );
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    }

    /// The first diagnostics of the newest version whose codes are `wanted`.
    pub fn diagnostics(&mut self, name: &str, wanted: impl Fn(&[&str]) -> bool) -> Value {
        let (uri, version) = (self.uri(name), json!(self.versions.get(name)));
        let mut message = self.wait(|message| {
            let (params, found) = (&message["params"], message["params"]["diagnostics"].as_array());
            let codes = found.map(|found| found.iter().filter_map(|it| it["code"].as_str()).collect::<Vec<_>>());
            params["uri"] == uri && params["version"] == version && codes.is_some_and(|codes| wanted(&codes))
        });
        message["params"]["diagnostics"].take()
    }

    /// The commands of the lenses of a document's terms, resolved.
    pub fn lenses(&mut self, name: &str) -> Vec<Value> {
        let is_result =
            |lens: &Value| lens["data"]["is_summary"] == false || lens["command"]["command"] == "lrr.evaluate";
        let lenses = self.listed_lenses(name).into_iter().filter(is_result);
        lenses.map(|lens| self.request("codeLens/resolve", lens)["command"].take()).collect()
    }

    /// The lens of the last module, as it is listed.
    pub fn summary_lens(&mut self, name: &str) -> Value {
        self.listed_lenses(name).pop().unwrap()
    }

    pub fn listed_lenses(&mut self, name: &str) -> Vec<Value> {
        let lenses = self.request("textDocument/codeLens", json!({ "textDocument": { "uri": self.uri(name) } }));
        serde_json::from_value(lenses).unwrap()
    }

    pub fn at(&self, name: &str, line: usize, character: usize) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": line, "character": character } })
    }

    /// Starts to evaluate the term at the start of a line.
    pub fn evaluate(&mut self, name: &str, line: usize) -> u64 {
        let argument = json!({ "uri": self.uri(name), "range": range(line, 0..0) });
        self.ask("workspace/executeCommand", json!({ "command": "lrr.evaluate", "arguments": [argument] }))
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut reply = self.reply(id);
        assert!(reply["error"].is_null(), "{method}: {reply}");
        reply["result"].take()
    }

    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.requests += 1;
        self.send(&json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params }).to_string());
        self.requests
    }

    pub fn reply(&mut self, id: u64) -> Value {
        self.wait(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn send(&mut self, body: &str) {
        let message = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(message.as_bytes()).unwrap();
    }

    /// Takes the first message that is `wanted`. Meanwhile it agrees to each request but that for settings.
    #[track_caller]
    pub fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&wanted) {
                return self.unread.remove(index);
            }
            let Ok(message) = self.inbox.recv_timeout(PATIENCE) else { panic!("only got {:#?}", self.unread) };
            match message["method"].as_str() {
                Some(method @ "textDocument/publishDiagnostics") => {
                    self.unread
                        .retain(|old| old["method"] != method || old["params"]["uri"] != message["params"]["uri"]);
                }
                Some(method) if method != "workspace/configuration" && !message["id"].is_null() => {
                    self.send(&json!({ "jsonrpc": "2.0", "id": message["id"], "result": null }).to_string());
                }
                _ => {}
            }
            self.unread.push(message);
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub fn range(line: usize, columns: std::ops::Range<usize>) -> Value {
    json!({ "start": { "line": line, "character": columns.start }, "end": { "line": line, "character": columns.end } })
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ")?.parse().ok()?;
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
