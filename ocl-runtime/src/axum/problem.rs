//! The answer to a request that cannot be accepted.

use alloc::{format, string::String, sync::Arc, vec::Vec};
use core::error::Error;

use ::axum::{
    Json,
    http::{StatusCode, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use serde::Serialize;
use serde_path_to_error::Segment;

use crate::{ConstraintKind, Path, Reason, Report, Severity, Violation, report::escaped};

/// An RFC 9457 problem document, with the fields, code and message of each broken rule.
///
/// It has no rule's text or name, no source path, and no value but those that a `message` shows.
/// The whole [`Report`] is in the response's extensions as an `Arc<Report>`, for a layer to log.
///
/// ```
/// use axum::response::IntoResponse;
/// use ocl_runtime::{axum::Problem, prelude::*};
///
/// #[derive(OclModel)]
/// #[invariant(some: quantity > 0)]
/// struct Line { quantity: u8 }
///
/// let problem = Problem::from(Line { quantity: 0 }.validate().unwrap_err());
/// assert_eq!(problem.into_response().status(), 422);
/// ```
#[derive(Clone, Debug, derive_more::Display, derive_more::Error)]
#[display("{status}")]
pub struct Problem {
    status: StatusCode,
    errors: Vec<Entry>,
    report: Option<Arc<Report>>,
}

#[derive(Serialize)]
struct Document<'p> {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    errors: &'p [Entry],
}

#[derive(Clone, Debug, Serialize)]
struct Entry {
    /// The first of `fields`, or the object if there are none.
    pointer: String,
    fields: Vec<String>,
    code: Option<String>,
    message: String,
}

impl Problem {
    /// 422 for a broken rule, 500 if a rule lacks its context or cannot have a lock, and axum's own
    /// status for a request that could not be read.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The report, unless the request could not be read.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_deref()
    }

    /// serde's own words would quote the value.
    pub(super) fn unreadable(status: StatusCode, error: &(dyn Error + 'static)) -> Self {
        let mut causes = core::iter::successors(Some(error), |error| Error::source(*error));
        let place = causes.find_map(|error| {
            place_of::<serde_json::Error>(error)
                .or_else(|| place_of::<serde::de::value::Error>(error))
        });
        let entry = place.map(|(pointer, message)| Entry {
            fields: Vec::from_iter((!pointer.is_empty()).then(|| pointer.clone())),
            pointer,
            code: None,
            message: message.into(),
        });
        Self { status, errors: Vec::from_iter(entry), report: None }
    }
}

/// The pointer to what serde could not read, and what is wrong there.
fn place_of<E: Error + 'static>(error: &(dyn Error + 'static)) -> Option<(String, &'static str)> {
    let error = error.downcast_ref::<serde_path_to_error::Error<E>>()?;
    let steps = error.path().iter().map_while(|segment| match segment {
        Segment::Seq { index } => Some(format!("/{index}")),
        Segment::Map { key } | Segment::Enum { variant: key } => Some(format!("/{}", escaped(key))),
        Segment::Unknown => None,
    });
    let (pointer, words) = (steps.collect::<String>(), format!("{}", error.inner()));
    Some(match words.strip_prefix("missing field `").and_then(|rest| rest.split_once('`')) {
        Some((name, _)) => (format!("{pointer}/{}", escaped(name)), "this is required"),
        None => (pointer, "this is not of the expected form"),
    })
}

/// Where a document stops listing. Each pointer repeats the map keys above it, which the client chose.
const POINTER_BYTES: usize = 256 << 10;

/// Why a rule may be undefined whatever the client sends.
const OF_THE_SERVER: [Reason; 3] = [Reason::NoContext, Reason::Locked, Reason::Borrowed];

impl From<Report> for Problem {
    fn from(report: Report) -> Self {
        let violations = report.violations().iter().filter(|it| it.severity() == Severity::Error);
        let is_ours = |it: &Violation| OF_THE_SERVER.into_iter().any(|reason| it.is_due_to(reason));
        let (status, errors) = match violations.clone().any(is_ours) {
            true => (StatusCode::INTERNAL_SERVER_ERROR, Vec::new()),
            false => {
                let mut room = POINTER_BYTES;
                let entries =
                    violations.map_while(|it| (room > 0).then(|| Entry::of(it, &mut room)));
                (StatusCode::UNPROCESSABLE_ENTITY, entries.collect())
            }
        };
        Self { status, errors, report: Some(Arc::new(report)) }
    }
}

impl Entry {
    fn of(violation: &Violation, room: &mut usize) -> Self {
        // The messages of implied rules show keys, so they get words of their own.
        let message = match violation.kind() {
            ConstraintKind::Id => "another item has the same id",
            ConstraintKind::Reference => "this refers to something that does not exist",
            ConstraintKind::Multiplicity => "this has too few or too many items",
            ConstraintKind::Set => "an item occurs twice",
            _ => violation.message().unwrap_or("this is not valid"),
        };
        let mut spend = |path: &Path| {
            let left = core::mem::replace(room, room.saturating_sub(path.pointer_length()));
            (left > 0).then(|| path.pointer())
        };
        let fields = violation.fields().iter().map_while(&mut spend).collect::<Vec<_>>();
        Self {
            pointer: fields
                .first()
                .cloned()
                .or_else(|| spend(violation.path()))
                .unwrap_or_default(),
            fields,
            code: violation.code().map(String::from),
            message: message.into(),
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let document = Document {
            r#type: "about:blank",
            title: self.status.canonical_reason().unwrap_or_default(),
            status: self.status.as_u16(),
            errors: &self.errors,
        };
        let headers = [(CONTENT_TYPE, "application/problem+json")];
        let mut response = (self.status, headers, Json(document)).into_response();
        self.report.map(|report| response.extensions_mut().insert(report));
        response
    }
}
