//! One broken constraint, and the facts that explain it.

use alloc::{borrow::Cow, format, string::String, string::ToString, vec::Vec};
use core::fmt;

use super::{Fields, HIDDEN, Path};
use crate::{
    ConstraintKind, Reason, Severity, Truth, meta,
    outcome::{Res, Undefined},
    value::Location,
};

/// A constraint that is false or undefined for one object or one call.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// #[invariant(rated: rating > 0, message = "{name} needs a rating")]
/// struct Film { name: String, rating: Option<u8> }
///
/// let report = Film { name: "Up".into(), rating: None }.validate().unwrap_err();
/// let violation = &report.violations()[0];
/// assert_eq!(violation.truth(), Truth::Undefined);
/// assert_eq!(violation.message(), Some("Up needs a rating"));
/// assert_eq!(violation.facts()[0].to_string(), "rating = null");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub(super) constraint: String,
    pub(super) kind: ConstraintKind,
    pub(super) text: Cow<'static, str>,
    pub(super) file: Cow<'static, str>,
    pub(super) line: u32,
    pub(super) path: Path,
    pub(super) truth: Truth,
    pub(super) reason: Option<String>,
    pub(super) message: Option<String>,
    pub(super) facts: Vec<Fact>,
    pub(super) fields: Vec<Path>,
    pub(super) code: Option<Cow<'static, str>>,
    /// Absent in a stored report that is older than severities, codes and fields.
    pub(super) severity: Option<Severity>,
}

impl Violation {
    /// The class or function, and the name of the constraint: `Person::adult`.
    pub fn constraint(&self) -> &str {
        &self.constraint
    }

    /// Where the constraint comes from.
    pub fn kind(&self) -> ConstraintKind {
        self.kind
    }

    /// The OCL text of the constraint, on one line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The Rust or rule file that declares the constraint; empty for [`ConstraintKind::Readable`].
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line in [`file`](Self::file), counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The object that breaks the constraint.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The inputs to mark, as serde names them: at most 100.
    ///
    /// They are those that `at` names, or the field that the invariant stands on, or else the stored
    /// fields that the facts read. For a `forAll` over a field, they are its failing elements.
    ///
    /// ```
    /// use ocl_runtime::prelude::*;
    ///
    /// #[derive(OclModel)]
    /// #[invariant(short: tags->forAll(tag | tag.size() < 3))]
    /// struct Post { tags: Vec<&'static str> }
    ///
    /// let report = Post { tags: vec!["long", "ok", "longer"] }.validate().unwrap_err();
    /// let fields = report.violations()[0].fields().iter().map(|path| path.pointer());
    /// assert_eq!(fields.collect::<Vec<_>>(), ["/tags/0", "/tags/2"]);
    /// ```
    pub fn fields(&self) -> &[Path] {
        &self.fields
    }

    /// What the constraint's `code = "…"` says.
    pub fn code(&self) -> Option<&str> {
        self.code.as_deref()
    }

    /// What the constraint's `severity = …` says.
    pub fn severity(&self) -> Severity {
        self.severity.unwrap_or_default()
    }

    /// [`Truth::False`] or [`Truth::Undefined`].
    pub fn truth(&self) -> Truth {
        self.truth
    }

    /// Why the constraint is undefined, if it is.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// The constraint's `message`, with its `{…}` filled in.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// The values that decided the constraint.
    pub fn facts(&self) -> &[Fact] {
        &self.facts
    }

    pub(crate) fn new(
        owner: &str,
        constraint: &'static meta::Invariant,
        verdict: Res<bool>,
        path: Path,
    ) -> Self {
        let reason = verdict.err().map(|undefined| match undefined {
            Undefined::Invalid(reason) => reason.to_string(),
            Undefined::Null | Undefined::Absent => "the result is null".into(),
        });
        Self {
            constraint: [constraint.options.context.unwrap_or(owner), "::", constraint.name]
                .concat(),
            kind: constraint.kind,
            text: constraint.text.into(),
            file: constraint.file.into(),
            line: constraint.line,
            path,
            truth: if verdict.is_ok() { Truth::False } else { Truth::Undefined },
            reason,
            message: None,
            facts: Vec::new(),
            fields: Vec::new(),
            code: constraint.code().map(Cow::from),
            severity: Some(constraint.severity()),
        }
    }

    /// For a constraint that the field `name` implies, and that no OCL text states.
    pub(crate) fn implied(
        class: &meta::Class,
        name: &str,
        kind: ConstraintKind,
        text: String,
        verdict: Res<bool>,
        path: Path,
    ) -> Self {
        Self {
            constraint: format!("{}::{name}", class.name()),
            kind,
            text: text.into(),
            file: class.__parts.place.0.into(),
            line: class.__parts.place.1,
            ..Self::new("", &READABLE, verdict, path)
        }
    }

    pub(crate) fn unreadable(reason: Reason, path: Path) -> Self {
        Self::new("OclAny", &READABLE, Err(reason.into()), path)
    }

    pub(crate) fn with(self, message: String, facts: Vec<Fact>) -> Self {
        Self { message: Some(message).filter(|message| !message.is_empty()), facts, ..self }
    }

    pub(crate) fn about(self, fields: Fields) -> Self {
        Self { fields: fields.into_paths(), ..self }
    }

    /// Narrows each field to the objects in it that the facts name.
    pub(crate) fn narrow_fields(&mut self) {
        let mut fields = Fields::from_paths(core::mem::take(&mut self.fields));
        fields.refine(self.facts.iter().filter_map(Fact::path));
        self.fields = fields.into_paths();
    }

    /// Says which context is missing, if that is why the constraint is undefined.
    pub(crate) fn lacking(mut self, context: Option<String>) -> Self {
        if let Some(context) = context.filter(|_| self.is_due_to(Reason::NoContext)) {
            self.reason =
                Some(format!("{}: `{context}`; pass it with `.given(&…)`", Reason::NoContext));
        }
        self
    }

    pub(crate) fn is_due_to(&self, reason: Reason) -> bool {
        self.reason().is_some_and(|text| text.starts_with(reason.text()))
    }

    pub(crate) fn message_mut(&mut self) -> &mut String {
        self.message.get_or_insert_default()
    }

    pub(crate) fn facts_mut(&mut self) -> &mut [Fact] {
        &mut self.facts
    }
}

const READABLE: meta::Invariant =
    meta::parts::invariant("readable", ConstraintKind::Readable, "not self.oclIsInvalid()", "", 0);

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.path.is_empty() {
            write!(f, "{}: ", self.path.abridged())?;
        }
        if self.severity() != Severity::Error {
            write!(f, "{}: ", self.severity())?;
        }
        f.write_str(&self.constraint)?;
        if let Some(code) = &self.code {
            write!(f, " [{code}]")?;
        }
        write!(f, " is {}", self.truth)?;
        if let Some(reason) = &self.reason {
            write!(f, " ({reason})")?;
        }
        if let Some(message) = &self.message {
            write!(f, ": {message}")?;
        }
        if !self.file.is_empty() {
            write!(f, "\n  {}:{}: {}", self.file, self.line, self.text)?;
        }
        self.facts.iter().try_for_each(|fact| write!(f, "\n    {fact}"))
    }
}

/// The value of a subexpression, or the element for which an iterator was decided.
///
/// It displays as `age = 17`, or for an object as `p = Person(7) at employees[3]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    pub(super) expression: Cow<'static, str>,
    pub(super) value: String,
    pub(crate) path: Option<Path>,
    /// The object whose path is still to be found.
    pub(crate) object: Option<Location>,
}

impl Fact {
    /// The OCL text of the subexpression, or the name of the iterator variable.
    pub fn expression(&self) -> &str {
        &self.expression
    }

    /// The value as an OCL literal, cut if it is long, or `<sensitive>`.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// Where the value is, if it is an object in the validated value.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_ref()
    }
}

impl Fact {
    /// Without a value, it is hidden.
    pub(crate) fn new(
        expression: &'static str,
        value: Option<String>,
        object: Option<Location>,
    ) -> Self {
        let value = value.unwrap_or_else(|| HIDDEN.into());
        Self { expression: expression.into(), value, path: None, object }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.expression, self.value)?;
        match self.path.as_ref().filter(|path| !path.is_empty()) {
            Some(path) => write!(f, " at {}", path.abridged()),
            None => Ok(()),
        }
    }
}
