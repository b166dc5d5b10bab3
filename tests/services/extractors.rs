//! The extractors for axum, called in process.

use std::sync::{Arc, Mutex};

use axum::{
    Router,
    body::{Body, to_bytes},
    extract::FromRef,
    http::{Request, header::CONTENT_TYPE},
    response::Response,
    routing::{get, post},
};
use ocl_runtime::axum::{Problem, ValidForm, ValidJson, ValidQuery};
use ocl_runtime::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};
use tower::ServiceExt;

#[derive(OclModel)]
struct Hotel {
    beds: Mutex<u8>,
}

#[derive(Clone)]
struct App {
    hotel: Arc<Hotel>,
    today: u32,
}

impl FromRef<App> for Arc<Hotel> {
    fn from_ref(app: &App) -> Self {
        app.hotel.clone()
    }
}

impl FromRef<App> for (Arc<Hotel>, u32) {
    fn from_ref(app: &App) -> Self {
        (app.hotel.clone(), app.today)
    }
}

#[derive(OclModel, Deserialize)]
#[serde(rename_all = "camelCase")]
#[ocl(context(hotel: Hotel))]
#[invariant(fits: guestCount <= hotel.beds, code = "beds", message = "we have fewer beds")]
#[invariant(lonely: guestCount > 1, severity = warning)]
struct Search {
    guest_count: u8,
}

#[derive(OclModel, Deserialize)]
#[ocl(context(today: u32))]
#[invariant(ahead: day >= today)]
struct Booking {
    day: u32,
    search: Search,
    #[ocl(multiplicity = 1..)]
    guests: Vec<Guest>,
}

#[derive(OclModel, Deserialize)]
struct Guest {
    #[ocl(id)]
    name: String,
    #[ocl(refs = Guest)]
    parent: Option<String>,
}

fn hotel() -> Arc<Hotel> {
    Arc::new(Hotel { beds: 4.into() })
}

async fn by_hand(axum::Json(guests): axum::Json<Vec<Guest>>) -> Result<(), Problem> {
    Ok(guests.validate()?)
}

async fn respond(hotel: Arc<Hotel>, request: Request<Body>) -> Response {
    let router = Router::new()
        .route("/json", post(async |it: ValidJson<Booking, (Arc<Hotel>, u32)>| it.day.to_string()))
        .route("/query", get(async |it: ValidQuery<Search, Arc<Hotel>>| it.guest_count.to_string()))
        .route("/form", post(async |it: ValidForm<Search, Arc<Hotel>>| it.guest_count.to_string()))
        .route(
            "/plain",
            post(async |ValidJson(all, ..): ValidJson<Vec<Guest>>| all.len().to_string()),
        )
        .route("/forgotten", post(async |_: ValidJson<Search>| "0"))
        .route("/by-hand", post(by_hand));
    router.with_state(App { hotel, today: 10 }).oneshot(request).await.unwrap()
}

fn posted(uri: &str, kind: &str, body: impl ToString) -> Request<Body> {
    Request::post(uri).header(CONTENT_TYPE, kind).body(body.to_string().into()).unwrap()
}

fn with_json(uri: &str, body: impl ToString) -> Request<Body> {
    posted(uri, "application/json", body)
}

fn query(text: &str) -> Request<Body> {
    Request::get(format!("/query?{text}")).body(Body::empty()).unwrap()
}

fn form(text: &str) -> Request<Body> {
    posted("/form", "application/x-www-form-urlencoded", text)
}

async fn send(request: Request<Body>) -> (u16, Value) {
    let (head, body) = respond(hotel(), request).await.into_parts();
    assert_eq!(head.status.is_success(), head.headers[CONTENT_TYPE] != "application/problem+json");
    (
        head.status.as_u16(),
        serde_json::from_slice(&to_bytes(body, usize::MAX).await.unwrap()).unwrap(),
    )
}

/// The status, and the pointer and message of each error.
async fn errors(request: Request<Body>) -> (u16, Vec<String>) {
    let (status, body) = send(request).await;
    let show = |it: &Value| format!("{} {}", it["pointer"], it["message"]).replace('"', "");
    (status, body["errors"].as_array().unwrap().iter().map(show).collect())
}

fn booking(day: u32, guests: Value) -> Request<Body> {
    with_json("/json", json!({ "day": day, "search": { "guestCount": 1 }, "guests": guests }))
}

#[tokio::test]
async fn a_valid_request_reaches_the_handler_despite_warnings() {
    assert_eq!(send(booking(10, json!([{ "name": "Ann" }]))).await, (200, json!(10)));
    assert_eq!(send(query("guestCount=1")).await, (200, json!(1)));
    assert_eq!(send(form("guestCount=4")).await, (200, json!(4)));
    assert_eq!(send(with_json("/plain", "[]")).await, (200, json!(0)));
}

#[tokio::test]
async fn a_broken_rule_gets_a_problem_document() {
    let error = json!({ "pointer": "/guestCount", "fields": ["/guestCount"], "code": "beds", "message": "we have fewer beds" });
    let problem = json!({ "type": "about:blank", "title": "Unprocessable Entity", "status": 422, "errors": [error] });
    assert_eq!(send(query("guestCount=5")).await, (422, problem.clone()));
    assert_eq!(send(form("guestCount=5")).await, (422, problem));
    let (status, found) = errors(booking(9, json!([]))).await;
    assert_eq!(status, 422);
    assert_eq!(found, ["/guests this has too few or too many items", "/day this is not valid"]);
}

#[tokio::test]
async fn no_value_rule_or_source_path_is_sent() {
    let guests = json!([{ "name": "SECRET" }, { "name": "SECRET", "parent": "SECRET2" }]);
    for request in [
        booking(9, guests.clone()),
        with_json("/by-hand", guests),
        booking(9, json!("SECRET")),
        with_json("/json", "SECRET"),
        query("guestCount=SECRET"),
        form("guestCount=SECRET"),
    ] {
        let (status, body) = send(request).await;
        let text = body.to_string();
        assert!(
            status >= 400
                && !["SECRET", ".rs", "today", "ahead", "Guest"].iter().any(|it| text.contains(it)),
            "{text}"
        );
    }
}

#[tokio::test]
async fn what_cannot_be_read_keeps_the_status_of_axum() {
    let one = |status, error: &str| (status, vec![error.to_owned()]);
    assert_eq!(errors(booking(10, json!([{}]))).await, one(422, "/guests/0/name this is required"));
    assert_eq!(
        errors(booking(10, json!([{ "name": 1 }]))).await,
        one(422, "/guests/0/name this is not of the expected form")
    );
    assert_eq!(errors(query("")).await, one(400, "/guestCount this is required"));
    assert_eq!(
        errors(form("guestCount=300")).await,
        one(422, "/guestCount this is not of the expected form")
    );
    assert_eq!(errors(with_json("/json", "{")).await.0, 400);
    assert_eq!(errors(posted("/json", "text/plain", "{}")).await, (415, vec![]));
    assert_eq!(errors(with_json("/json", " ".repeat(3 << 20))).await, (413, vec![]));
}

#[tokio::test]
async fn a_missing_context_is_the_fault_of_the_server() {
    assert_eq!(errors(with_json("/forgotten", json!({ "guestCount": 1 }))).await, (500, vec![]));
}

#[tokio::test]
#[expect(clippy::await_holding_lock, reason = "the rule must find it taken")]
async fn so_is_a_lock_that_cannot_be_had() {
    let hotel = hotel();
    let _held = hotel.beds.lock().unwrap();
    assert_eq!(respond(hotel.clone(), query("guestCount=1")).await.status(), 500);
}

#[tokio::test]
async fn a_layer_can_log_the_report() {
    let response = respond(hotel(), query("guestCount=5")).await;
    let report = response.extensions().get::<Arc<Report>>().unwrap();
    assert_eq!(report.violations()[0].constraint(), "Search::fits");
}

#[test]
fn a_long_key_does_not_multiply_in_the_answer() {
    #[derive(OclModel)]
    #[invariant(n > 0)]
    struct Item {
        n: u8,
    }

    let items: Vec<_> = (0..1000).map(|_| Item { n: 0 }).collect();
    let sent = std::collections::BTreeMap::from([("k".repeat(50_000), items)]);
    let response =
        axum::response::IntoResponse::into_response(Problem::from(sent.validate().unwrap_err()));
    let size = axum::body::HttpBody::size_hint(response.body()).lower();
    assert!(size < 2_000_000, "{size}");
}
