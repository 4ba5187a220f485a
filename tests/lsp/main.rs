//! `lrr lsp` through the real protocol: what no test of a single feature can show.

mod client;
mod evaluation;
mod faults;
mod laboratory;
mod negotiation;
mod proofs;
mod workspace;

use serde_json::{Value, json};

use client::{Client, range};

/// Each term starts its line: 4 has a result, 5 has none, 6 a long one, and 7 fails after many steps.
const MODULE: &str = "module a
var n ; func down(1), spin(1), list(1) ;
rule down(0) => 0 ; down(n) => down(dec(n)) otherwise ; spin(n) => spin(inc(n)) ;
     list(0) => nil ; list(n) => :(n, list(dec(n))) otherwise ; eval
+(40, down(2)) ;
spin(0) ;
list(100) ;
down(5000) == 1 ;
end module a
";

/// A client that understands `capabilities`, with a small automatic budget.
fn client_with(capabilities: Value) -> Client {
    let (mut client, _) = Client::start(json!({ "capabilities": capabilities }));
    client.configure(json!({ "automatic": { "maxSteps": 1000, "milliseconds": 60_000 } }));
    client
}

impl Client {
    fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({ "settings": { "lrr": settings } }));
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn titles(&mut self, name: &str) -> Vec<String> {
        let lenses = self.lenses(name);
        lenses.iter().map(|lens| lens["title"].as_str().unwrap().split(" in ").next().unwrap().to_owned()).collect()
    }

    /// The parameters of the next message of a method.
    #[track_caller]
    fn next(&mut self, method: &str) -> Value {
        self.wait(|message| message["method"] == method)["params"].take()
    }
}

fn has(code: &str) -> impl Fn(&[&str]) -> bool {
    move |codes| codes.contains(&code)
}

fn lacks(code: &str) -> impl Fn(&[&str]) -> bool {
    move |codes| !codes.contains(&code)
}
