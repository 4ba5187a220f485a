//! Reads the client's messages and passes on only those that tower-lsp can decode, since it stops at the first
//! that it cannot.

use std::io;

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tower_lsp::jsonrpc::{Id, Request, Response};

/// The method of the request that stands in for a message that could not be read. Its parameter says why.
pub const MALFORMED: &str = "lrr/malformed";

const LONGEST_HEADER: u64 = 1 << 16;

/// Ends with the input, or after `exit`, which tower-lsp would not notice while the input is open.
pub async fn forward(input: impl AsyncRead + Unpin, mut output: impl AsyncWrite + Unpin) -> io::Result<()> {
    let mut input = BufReader::with_capacity(1 << 16, input);
    while let Some(length) = read_header(&mut input).await? {
        let mut body = Vec::new();
        (&mut input).take(length).read_to_end(&mut body).await?;
        let message = repaired(&body);
        let body = message.to_string();
        output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).await?;
        if message["method"] == "exit" {
            break;
        }
    }
    Ok(())
}

/// The length of the next body. Text that is no header is passed over.
async fn read_header(input: &mut BufReader<impl AsyncRead + Unpin>) -> io::Result<Option<u64>> {
    let (mut length, mut line) = (None, Vec::new());
    while input.take(LONGEST_HEADER).read_until(b'\n', &mut line).await? > 0 {
        let text = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match text.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if text.trim().is_empty() && length.is_some() => return Ok(length),
            None => {}
        }
        line.clear();
    }
    Ok(None)
}

fn repaired(body: &[u8]) -> Value {
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&without_lone_surrogates(body)));
    let mut message: Value = match parsed {
        Ok(message) => message,
        Err(cause) => return stand_in(Id::Null, "parse", &cause),
    };
    // Some clients send `"params": null` or `{}` where there are none, which tower-lsp rejects.
    let takes_none =
        message["params"].is_null() || matches!(message["method"].as_str(), Some("shutdown" | "exit" | "lrr/engines"));
    if let Some(fields) = message.as_object_mut().filter(|_| takes_none) {
        fields.remove("params");
    }
    match message.get("method") {
        None if Response::deserialize(&message).is_ok() => message,
        _ => match Request::deserialize(&message) {
            Ok(request) if !request.method().is_empty() => message,
            failed => {
                let cause = failed.err().map_or_else(|| "it has no method".to_owned(), |cause| cause.to_string());
                stand_in(Id::deserialize(&message["id"]).unwrap_or(Id::Null), "request", &cause)
            }
        },
    }
}

fn stand_in(id: Id, stage: &str, cause: &dyn std::fmt::Display) -> Value {
    let params = json!({ "id": id, "stage": stage, "cause": cause.to_string() });
    json!({ "jsonrpc": "2.0", "method": MALFORMED, "params": params })
}

/// An editor's text can hold half a surrogate pair, and an edit with one must not be lost. U+FFFD is as wide.
fn without_lone_surrogates(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), &*text);
    while let Some(at) = rest.find('\\') {
        let escape = &rest[at..];
        let (length, is_lone) = match unit(escape) {
            Some(0xd800..0xdc00) if matches!(unit(&escape[6..]), Some(0xdc00..0xe000)) => (12, false),
            Some(0xd800..0xe000) => (6, true),
            _ => (escape.ceil_char_boundary(2), false),
        };
        mended.extend([&rest[..at], if is_lone { "\\ufffd" } else { &escape[..length] }]);
        rest = &escape[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_surrogate_pair_becomes_a_replacement_character() {
        let message = repaired(br#"{"jsonrpc":"2.0","method":"m","params":["\ud835 \ud835\udd39 \\ud835 \udd39"]}"#);
        assert_eq!(message["params"][0], "\u{fffd} 𝔹 \\ud835 \u{fffd}");
    }
}
