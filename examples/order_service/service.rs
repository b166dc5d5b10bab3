//! Decides the answer to a request.

use std::io;
use std::net::TcpStream;
use std::time::Duration;

use ocl_runtime::prelude::*;
use serde_json::json;

use crate::http::{self, Request, Response, Status};
use crate::model::Order;

/// Answers the one request of a connection, which has `timeout` to arrive in full.
pub fn answer(stream: &TcpStream, timeout: Duration) -> io::Result<()> {
    let response = match http::read(stream, timeout) {
        Ok(request) => route(&request),
        Err(refusal) => refusal,
    };
    http::write(stream, &response, timeout)
}

fn route(request: &Request) -> Response {
    match (request.method.as_str(), request.path.as_str()) {
        ("POST", "/orders") => check_order(&request.body),
        _ => Response::error(Status::NotFound, "the only route is POST /orders"),
    }
}

fn check_order(body: &[u8]) -> Response {
    // Deserializing a `Valid<Order>` would fold the report into serde's error text, and the
    // client needs it as data, under a status of its own.
    let order: Order = match serde_json::from_slice(body) {
        Ok(order) => order,
        Err(error) => return Response::error(Status::BadRequest, error),
    };
    match Valid::new(order) {
        Ok(order) => Response { status: Status::Ok, body: json!({ "total": order.price() }) },
        Err(report) => Response { status: Status::UnprocessableContent, body: json!(report) },
    }
}
