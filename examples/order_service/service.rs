//! The routes.

use std::sync::Arc;

use axum::{Json, Router, middleware::map_response, response::Response, routing::post};
use ocl_runtime::{Report, axum::ValidJson};
use serde_json::{Value, json};

use crate::model::{Order, Shop};

/// The service, whose state is the context of the rules.
pub fn router(shop: Shop) -> Router {
    Router::new().route("/orders", post(place)).layer(map_response(log)).with_state(Arc::new(shop))
}

/// An order that breaks a rule does not get here.
async fn place(order: ValidJson<Order, Arc<Shop>>) -> Json<Value> {
    Json(json!({ "total": order.price() }))
}

/// The client gets fields, codes and messages. The rules and their values are for the log.
async fn log(response: Response) -> Response {
    if let Some(report) = response.extensions().get::<Arc<Report>>() {
        eprintln!("{report}");
    }
    response
}
