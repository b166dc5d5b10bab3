//! Talks to the service over a free loopback port.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::http::{MAX_BODY, MAX_HEAD};
use crate::{TIMEOUT, service};

fn send(request: &str, timeout: Duration) -> (u16, Value) {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let mut client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let server = thread::spawn(move || service::answer(&listener.accept()?.0, timeout));

    let mut response = String::new();
    client.write_all(request.as_bytes()).unwrap();
    client.read_to_string(&mut response).unwrap();
    drop(client);
    server.join().unwrap().unwrap();

    let (head, body) = response.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), serde_json::from_str(body).unwrap())
}

fn post(body: impl ToString) -> (u16, Value) {
    let body = body.to_string();
    send(&format!("POST /orders HTTP/1.1\r\nContent-Length: {}\r\n\r\n{body}", body.len()), TIMEOUT)
}

fn order() -> Value {
    serde_json::from_str(include_str!("order.json")).unwrap()
}

/// The constraint and pointer of each violation in the 422 that `order` must get.
fn violations(order: &Value) -> Vec<String> {
    let (status, body) = post(order);
    assert_eq!(status, 422, "{body}");
    let report: ocl_runtime::Report = serde_json::from_value(body).unwrap();
    let violations = report.violations().iter();
    violations.map(|each| format!("{} at '{}'", each.constraint(), each.path().pointer())).collect()
}

#[test]
fn a_good_order_gets_its_total() {
    assert_eq!(post(order()), (200, json!({ "total": 6000 })));
}

#[test]
fn a_bad_order_gets_every_violation() {
    let mut order = order();
    order["customer"]["creditLimit"] = json!(100);
    order["lines"][0]["quantity"] = json!(3);
    order["shipments"][1]["carrier"] = json!("air");
    assert_eq!(
        violations(&order),
        [
            "Order::paid_in_full at ''",
            "Order::within_credit at ''",
            "Line::fully_shipped at '/lines/0'",
            "Shipment::safe_to_fly at '/shipments/1'",
        ]
    );
}

#[test]
fn an_item_must_belong_to_a_line() {
    let mut order = order();
    order["shipments"][1]["items"][0]["sku"] = json!("sofa");
    assert_eq!(
        violations(&order),
        ["Line::fully_shipped at '/lines/0'", "Item::line at '/shipments/1/items/0'"]
    );
}

#[test]
fn a_report_keeps_a_gift_card_secret() {
    let mut order = order();
    order["payments"][1]["method"]["giftCard"]["code"] = json!("SECRET");
    let (status, report) = post(order);
    assert_eq!(status, 422);
    assert!(!report.to_string().contains("SECRET"), "{report}");
}

#[test]
fn what_is_not_an_order_is_a_bad_request() {
    assert_eq!(post("{").0, 400);
    assert_eq!(post(json!({ "lines": 3 })).0, 400);
    assert_eq!(send("hello\r\n\r\n", TIMEOUT).0, 400);
    assert_eq!(send("GET / HTTP/1.1\r\n\r\n", TIMEOUT).0, 404);
}

#[test]
fn a_request_is_bounded_in_size_and_time() {
    assert_eq!(post(" ".repeat(MAX_BODY + 1)).0, 413);
    assert_eq!(send(&"a".repeat(MAX_HEAD as usize + 1), TIMEOUT).0, 431);
    assert_eq!(send("POST /orders HTTP/1.1\r\n", Duration::from_millis(50)).0, 408);
}
