//! No request panics, wherever the cursor is in a text that is still being typed.

use std::sync::Arc;
use std::time::Duration;

use lrr_core::Cancel;
use lrr_core::resolve::Source;
use lrr_syntax::Span;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::*;
use crate::features::evaluate::Request;
use crate::lsp::context::Context;
use crate::lsp::support::Support;
use crate::workspace::{Analyzer, Opened, Settings, Workspace};

const LIBRARY: &str = "module l export c ; func c ; end module l";

#[test]
fn in_a_module() {
    sweep("a.m", "module a\r\nvar x;func f(1);rule f(x)=>g;eval f('𝔹')==1;");
}

#[test]
fn in_a_term_file() {
    sweep("a.t", "import l;\r:(`c`,{1})#é");
}

#[test]
fn in_the_other_formats() {
    sweep("a.rec", "REC-SPEC A OPNS f:S->S RULES f(é)->f");
    sweep("a.ari", "(fun f 1)(rule (f |é|) (g x))");
    sweep("a.trs", "(VAR x)(RULES f(x,é)->f(x))");
}

/// The time grows with the square of a text's length: `cargo test --release -p lrr -- --ignored in_the_examples`.
#[test]
#[ignore = "takes minutes"]
fn in_the_examples() {
    for name in ["paper/fib.m", "paper/fib.t", "formats/peano.rec", "formats/group.ari", "formats/ackermann.trs"] {
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name);
        sweep(&name.replace('/', "-"), &std::fs::read_to_string(path).unwrap());
    }
}

/// Every request, at every position of every prefix of `text`, and at one position past it.
fn sweep(name: &str, text: &str) {
    let (folder, analyzer) = (tempfile::tempdir().unwrap(), Analyzer::start(|_| {}));
    let (path, mut workspace) = (folder.path().join(name), Workspace::default());
    let uri = Url::from_file_path(&path).unwrap();
    std::fs::write(folder.path().join("l.m"), LIBRARY).unwrap();
    let mut settings = Settings { inlay_results: true, ..Settings::default() };
    (settings.automatic.steps, settings.automatic.time) = (100, Duration::from_secs(60));
    workspace.set_settings(settings);
    let support = Arc::new(Support { action_literals: true, snippets: true, symbol_tree: true, ..Support::default() });
    for end in (0..=text.len()).filter(|&end| text.is_char_boundary(end)) {
        let opened = Opened { name: uri.as_str().into(), version: 1 };
        workspace.open(&path, Source::format_of(&path).unwrap(), opened, &text[..end]);
        let context = Context { snapshot: workspace.snapshot(), support: support.clone(), cancel: Cancel::default() };
        let document = context.document(&uri).unwrap();
        let positions = text[..end].char_indices().map(|(at, _)| context.position(&document, at as u32));
        ask_about_document(&context, &params(&uri, Position::new(0, 0), Position::new(99, 99)));
        for position in positions.chain([Position::new(99, 99)]) {
            ask_about_position(&context, &analyzer, &params(&uri, position, position));
        }
    }
}

/// Fields enough for every request.
fn params(uri: &Url, start: Position, end: Position) -> Value {
    let range = Range::new(start, end);
    json!({
        "textDocument": { "uri": uri }, "uri": uri, "position": start, "positions": [start], "range": range,
        "newName": "y", "query": "f", "options": { "tabSize": 4, "insertSpaces": true }, "previousResultId": "0",
        "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
        "item": { "name": "f", "kind": 12, "uri": uri, "range": range, "selectionRange": range },
    })
}

fn ask<P: DeserializeOwned, R>(context: &Context, params: &Value, handler: impl Fn(&Context, P) -> Result<R>) -> R {
    handler(context, P::deserialize(params).unwrap()).unwrap()
}

fn ask_about_document(context: &Context, params: &Value) {
    for lens in ask(context, params, results::lenses).unwrap() {
        assert!(results::resolve_lens(context, lens).unwrap().command.is_some());
    }
    let sent = tokens::SentTokens::default();
    ask(context, params, |context, params| tokens::full(context, &sent, params));
    ask(context, params, |context, params| tokens::delta(context, &sent, params));
    ask(context, params, results::expectations);
    ask(context, params, structure::outline);
    ask(context, params, structure::workspace_symbols);
    ask(context, params, structure::folding);
    ask(context, params, writing::formatting);
}

fn ask_about_position(context: &Context, analyzer: &Analyzer, params: &Value) {
    ask(context, params, results::hover);
    ask(context, params, results::inlay_hints);
    ask(context, params, navigation::definition);
    ask(context, params, navigation::declaration);
    ask(context, params, navigation::references);
    ask(context, params, navigation::highlights);
    ask(context, params, navigation::prepare_calls);
    ask(context, params, navigation::incoming_calls);
    ask(context, params, navigation::outgoing_calls);
    assert_eq!(ask(context, params, structure::selection).unwrap().len(), 1);
    ask(context, params, tokens::range);
    ask(context, params, writing::completion);
    ask(context, params, writing::signature_help);
    ask(context, params, writing::range_formatting);
    ask(context, params, |context, params| actions::code_actions(context, analyzer, params));
    // These three refuse where there is nothing to do.
    ask(context, params, |context, params| Ok(writing::prepare_rename(context, params).is_ok()));
    ask(context, params, |context, params| Ok(writing::rename(context, params).is_ok()));
    ask(context, params, |context, params| {
        let (view, offset) = context.cursor(&params)?;
        let to_the_end = Span::new(offset, view.document.text.whole().end);
        Ok([Span::empty(offset), to_the_end].map(|span| Request::at(&view, span).is_ok()))
    });
}
