//! Wraps tower-lsp's service, so that a panic or a malformed message costs one answer.

use std::panic::AssertUnwindSafe;
use std::task::{Context, Poll};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use serde::Deserialize;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_service::Service;

use super::input::MALFORMED;

pub struct Guarded<S>(pub S);

impl<S> Service<Request> for Guarded<S>
where
    S: Service<Request, Response = Option<Response>, Error: Send + 'static, Future: Send + 'static>,
{
    type Response = Option<Response>;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<Option<Response>, S::Error>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        if request.method() == MALFORMED {
            return std::future::ready(Ok(request.params().map(refusal))).boxed();
        }
        let id = request.id().cloned();
        // tower-lsp passes over these even when they wait for an answer.
        if let Some(id) = id.clone().filter(|_| request.method().starts_with("$/")) {
            return std::future::ready(Ok(Some(Response::from_error(id, Error::method_not_found())))).boxed();
        }
        let after_panic = move |_| Ok(id.map(|id| Response::from_error(id, internal_error())));
        AssertUnwindSafe(self.0.call(request)).catch_unwind().map(|answer| answer.unwrap_or_else(after_panic)).boxed()
    }
}

/// The answer to a request whose handler panicked.
pub fn internal_error() -> Error {
    Error { message: "LRR failed on this request. The server's log has the details.".into(), ..Error::internal_error() }
}

fn refusal(params: &serde_json::Value) -> Response {
    let error = if params["stage"] == "parse" { Error::parse_error() } else { Error::invalid_request() };
    let message = format!("{}: {}", error.message, params["cause"].as_str().unwrap_or_default()).into();
    Response::from_error(Id::deserialize(&params["id"]).unwrap_or(Id::Null), Error { message, ..error })
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Panicky;

    impl Service<Request> for Panicky {
        type Response = Option<Response>;
        type Error = ();
        type Future = BoxFuture<'static, Result<Option<Response>, ()>>;

        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), ()>> {
            Poll::Ready(Ok(()))
        }

        fn call(&mut self, _: Request) -> Self::Future {
            async { panic!("on purpose") }.boxed()
        }
    }

    #[test]
    fn a_panic_is_answered_with_an_error() {
        let answer = Guarded(Panicky).call(Request::build("any").id(7).finish()).now_or_never();
        assert_eq!(answer, Some(Ok(Some(Response::from_error(7.into(), internal_error())))));
    }

    #[test]
    fn an_optional_request_is_refused_and_not_left_waiting() {
        let answer = Guarded(Panicky).call(Request::build("$/any").id(7).finish()).now_or_never();
        assert_eq!(answer, Some(Ok(Some(Response::from_error(7.into(), Error::method_not_found())))));
    }
}
