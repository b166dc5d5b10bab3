//! The serialized form of a report. Stored reports must open in every later release, so a field
//! may be added here, with a default, but never renamed or removed.

use alloc::{borrow::Cow, string::String, string::ToString, vec::Vec};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{Fact, Path, Report, Violation};
use crate::{ConstraintKind, Severity, Truth};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Report")]
struct StoredReport<'r> {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    violations: Cow<'r, [Violation]>,
    omitted: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Violation")]
struct StoredViolation<'v> {
    constraint: Cow<'v, str>,
    kind: ConstraintKind,
    text: Cow<'v, str>,
    file: Cow<'v, str>,
    line: u32,
    path: String,
    pointer: String,
    truth: Truth,
    reason: Option<Cow<'v, str>>,
    message: Option<Cow<'v, str>>,
    facts: Cow<'v, [Fact]>,
    // A violation that was stored without these three is written again without them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fields: Option<Vec<StoredField>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    code: Option<Code<'v>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    severity: Option<Severity>,
}

type Code<'v> = Option<Cow<'v, str>>;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Field")]
struct StoredField {
    path: String,
    pointer: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Fact")]
struct StoredFact<'f> {
    expression: Cow<'f, str>,
    value: Cow<'f, str>,
    path: Option<String>,
    pointer: Option<String>,
}

/// Fails at the first field, before the rest of a later format can fail in a less telling way.
fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        version @ ..=VERSION => Ok(version),
        later => Err(D::Error::custom(format_args!(
            "OCL report of format {later}; this release reads up to {VERSION}"
        ))),
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredReport {
            version: VERSION,
            violations: self.violations().into(),
            omitted: self.omitted,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Report {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredReport { violations, omitted, .. } = StoredReport::deserialize(deserializer)?;
        if violations.is_empty() {
            return Err(D::Error::custom("OCL report without a violation"));
        }
        Ok(Self::new(Vec::from(violations), omitted))
    }
}

impl Serialize for Violation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = self
            .fields
            .iter()
            .map(|it| StoredField { path: it.to_string(), pointer: it.pointer() });
        let stored = StoredViolation {
            constraint: self.constraint().into(),
            kind: self.kind,
            text: self.text().into(),
            file: self.file().into(),
            line: self.line,
            path: self.path.to_string(),
            pointer: self.path.pointer(),
            truth: self.truth,
            reason: self.reason().map(Cow::from),
            message: self.message().map(Cow::from),
            facts: self.facts().into(),
            fields: self.severity.map(|_| fields.collect()),
            code: self.severity.map(|_| self.code().map(Cow::from)),
            severity: self.severity,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Violation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredViolation::<'static>::deserialize(deserializer)?;
        Ok(Self {
            constraint: stored.constraint.into(),
            kind: stored.kind,
            text: stored.text,
            file: stored.file,
            line: stored.line,
            path: Path::stored(stored.path, stored.pointer),
            truth: stored.truth,
            reason: stored.reason.map(String::from),
            message: stored.message.map(String::from),
            facts: stored.facts.into(),
            fields: stored
                .fields
                .into_iter()
                .flatten()
                .map(|it| Path::stored(it.path, it.pointer))
                .collect(),
            code: stored.code.flatten(),
            severity: stored.severity,
        })
    }
}

impl Serialize for Fact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (path, pointer) = self.path().map(|path| (path.to_string(), path.pointer())).unzip();
        StoredFact {
            expression: self.expression().into(),
            value: self.value().into(),
            path,
            pointer,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Fact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredFact::<'static> { expression, value, path, pointer } =
            StoredFact::deserialize(deserializer)?;
        let path = path.zip(pointer).map(|(path, pointer)| Path::stored(path, pointer));
        Ok(Self { expression, value: value.into(), path, object: None })
    }
}
