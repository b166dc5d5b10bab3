//! Calls the service in process.

use std::sync::Arc;

use axum::{
    body::{Body, to_bytes},
    http::{Request, header::CONTENT_TYPE},
    response::Response,
};
use ocl_runtime::Report;
use serde_json::{Value, json};
use tower::ServiceExt;

async fn respond(body: impl ToString) -> Response {
    let request = Request::post("/orders").header(CONTENT_TYPE, "application/json");
    let request = request.body(Body::from(body.to_string())).unwrap();
    crate::service::router(crate::shop()).oneshot(request).await.unwrap()
}

async fn post(body: impl ToString) -> (u16, Value) {
    let (head, body) = respond(body).await.into_parts();
    let body = to_bytes(body, usize::MAX).await.unwrap();
    (head.status.as_u16(), serde_json::from_slice(&body).unwrap())
}

fn order() -> Value {
    serde_json::from_str(include_str!("order.json")).unwrap()
}

/// The code and fields of each error in the 422 that `order` must get.
async fn errors(order: Value) -> Value {
    let (status, body) = post(order).await;
    assert_eq!(status, 422, "{body}");
    body["errors"].as_array().unwrap().iter().map(|it| json!([it["code"], it["fields"]])).collect()
}

#[tokio::test]
async fn a_good_order_gets_its_total() {
    assert_eq!(post(order()).await, (200, json!({ "total": 6000 })));
}

#[tokio::test]
async fn a_bad_order_gets_every_input_to_correct() {
    let mut order = order();
    order["customer"]["email"] = json!("ann");
    order["lines"][0]["quantity"] = json!(3);
    order["shipments"][1]["carrier"] = json!("air");
    let expected = json!([
        ["unpaid", ["/payments"]],
        ["no-credit", ["/payments"]],
        [null, ["/customer/email"]],
        ["not-shipped", ["/lines/0/quantity"]],
        ["hazardous", ["/shipments/1/carrier", "/shipments/1/items/1"]],
    ]);
    assert_eq!(errors(order).await, expected);
}

#[tokio::test]
async fn an_item_must_belong_to_a_line() {
    let mut order = order();
    order["shipments"][1]["items"][0]["sku"] = json!("sofa");
    let expected =
        json!([["not-shipped", ["/lines/0/quantity"]], [null, ["/shipments/1/items/0/sku"]]]);
    assert_eq!(errors(order).await, expected);
}

#[tokio::test]
async fn a_gift_card_stays_out_of_the_answer_and_the_log() {
    let mut order = order();
    order["payments"][1]["method"]["giftCard"]["code"] = json!("SECRET");
    let logged = respond(&order).await.extensions().get::<Arc<Report>>().unwrap().to_string();
    assert!(logged.contains("sixteen_characters") && !logged.contains("SECRET"), "{logged}");
    assert!(!post(&order).await.1.to_string().contains("SECRET"));
}

#[tokio::test]
async fn what_is_not_an_order_is_refused() {
    assert_eq!(post("{").await.0, 400);
    assert_eq!(errors(json!({ "lines": 3 })).await, json!([[null, ["/lines"]]]));
}
