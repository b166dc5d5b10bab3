//! The results of `ocl!`.

use alloc::{format, string::String, vec::Vec};
use core::{fmt, iter::Flatten};

use crate::{
    Reason, Truth,
    context::Cx,
    meta::{self, CollectionKind},
    value::{Any, Number, Shown, write_items, write_parts, write_real, write_string},
};

/// The result of an OCL expression. It displays as an OCL literal.
///
/// | OCL type | `T` |
/// |---|---|
/// | Boolean, Integer, Real, String | `bool`, `i128`, `f64`, `Cow<str>` |
/// | A class | A reference to the object |
/// | An enumeration or a [`Scalar`](crate::Scalar) | The Rust value |
/// | A collection | [`Elements`] |
/// | OclType | [`meta::Type`] |
/// | OclAny, a tuple | [`Dynamic`] |
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// assert_eq!(ocl!(6 * 7).defined(), Some(42));
/// assert_eq!(ocl!(1 / 0 > 1).truth(), Truth::Undefined);
/// assert_eq!(ocl!("Set{'b', 'a', null}").to_string(), "Set{'a', 'b', null}");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Value<T> {
    /// A value.
    Defined(T),
    /// An absent value.
    Null,
    /// A failed evaluation.
    Invalid(Reason),
}

impl<T> Value<T> {
    /// The value, unless it is null or invalid.
    pub fn defined(self) -> Option<T> {
        if let Self::Defined(value) = self { Some(value) } else { None }
    }
}

impl Value<bool> {
    /// True, false, or undefined for both null and invalid.
    pub fn truth(self) -> Truth {
        self.defined().map_or(Truth::Undefined, Truth::from)
    }
}

impl<T: Show> fmt::Display for Value<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Defined(value) => value.show(f),
            Self::Null => f.write_str("null"),
            Self::Invalid(_) => f.write_str("invalid"),
        }
    }
}

/// A collection that `ocl!` returns, in the order in which it displays.
///
/// Iterating gives the elements that are not null; [`with_nulls`](Self::with_nulls) gives all.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// let squares = ocl!(Sequence{1..3}->collect(n | n * n)).defined().unwrap();
/// assert_eq!(squares.into_iter().collect::<Vec<_>>(), [1, 4, 9]);
/// ```
#[derive(Clone, derive_more::Debug, PartialEq, Eq, Hash)]
pub struct Elements<T> {
    kind: CollectionKind,
    elements: Vec<Option<T>>,
    #[debug(skip)]
    subclasses: Subclasses,
}

/// For each object, its own class and the one that its Rust value prints as, if any two differ.
#[derive(Clone, Default)]
struct Subclasses(Vec<Option<(&'static str, &'static str)>>);

/// They are no part of the value.
impl PartialEq for Subclasses {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Subclasses {}

impl core::hash::Hash for Subclasses {
    fn hash<H: core::hash::Hasher>(&self, _: &mut H) {}
}

impl<T> Elements<T> {
    pub(crate) fn new(kind: CollectionKind, elements: Vec<Option<T>>) -> Self {
        Self { kind, elements, subclasses: Subclasses::default() }
    }

    /// Says that the last element, a `declared` in Rust, is of the class `own`.
    pub(crate) fn push_subclass(&mut self, own: &meta::Class, declared: &meta::Class) {
        self.subclasses.0.resize(self.elements.len() - 1, None);
        self.subclasses.0.push(Some((own.name(), declared.name())));
    }

    pub(crate) fn push(&mut self, element: Option<T>) {
        self.elements.push(element);
    }

    /// Set, Bag, Sequence or OrderedSet.
    pub fn kind(&self) -> CollectionKind {
        self.kind
    }

    /// The number of elements, nulls included, as `->size()` gives it.
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    /// Whether there is no element, not even null.
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    /// The elements that are not null.
    pub fn iter(&self) -> Flatten<core::slice::Iter<'_, Option<T>>> {
        self.elements.iter().flatten()
    }

    /// Every element, with `None` for null.
    pub fn with_nulls(&self) -> &[Option<T>] {
        &self.elements
    }
}

impl<T> IntoIterator for Elements<T> {
    type Item = T;
    type IntoIter = Flatten<alloc::vec::IntoIter<Option<T>>>;

    fn into_iter(self) -> Self::IntoIter {
        self.elements.into_iter().flatten()
    }
}

impl<'e, T> IntoIterator for &'e Elements<T> {
    type Item = &'e T;
    type IntoIter = Flatten<core::slice::Iter<'e, Option<T>>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: Show> fmt::Display for Elements<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbered: Vec<_> =
            self.elements.iter().enumerate().map(|(at, it)| Some((at, it.as_ref()?))).collect();
        write_items(f, self.kind, &numbered, |(at, element), f| {
            let Some(Some((own, declared))) = self.subclasses.0.get(*at) else {
                return element.show(f);
            };
            let text = format!("{}", fmt::from_fn(|f| element.show(f)));
            match text.strip_prefix(declared) {
                Some(rest) => write!(f, "{own}{rest}"),
                None => f.write_str(&text),
            }
        })
    }
}

/// A result whose type is OclAny or a tuple.
///
/// ```
/// use ocl_runtime::{Dynamic, prelude::*};
///
/// let tuple = ocl!(Tuple{n = 1, half = 0.5}).defined().unwrap();
/// assert_eq!(tuple.part("n"), Some(&Dynamic::Integer(1)));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Dynamic {
    /// A Boolean.
    Boolean(bool),
    /// An Integer.
    Integer(i128),
    /// A Real.
    Real(f64),
    /// A String.
    String(String),
    /// An enumeration literal, without its `#`.
    Literal(&'static str),
    /// The parts of a tuple in the order of their names, with `None` for null.
    Tuple(Vec<(&'static str, Option<Dynamic>)>),
    /// A collection.
    Collection(Elements<Dynamic>),
    /// An object, a scalar or a type, as it prints. Cast it with `oclAsType` to get the value itself.
    Other(String),
}

impl Dynamic {
    /// The part of a tuple that has this name and is not null.
    pub fn part(&self, name: &str) -> Option<&Self> {
        let Self::Tuple(parts) = self else { return None };
        parts.iter().find(|part| part.0 == name)?.1.as_ref()
    }

    pub(crate) fn of<'a>(value: &Any<'a>, cx: Cx<'a>) -> Self {
        let of = |part: &Option<Any<'a>>| part.as_ref().map(|it| Self::of(it, cx));
        match value {
            Any::Boolean(value) => Self::Boolean(*value),
            Any::Number(Number::Integer(n)) => Self::Integer(*n),
            Any::Number(x) => Self::Real(x.to_printed_f64()),
            Any::String(text) => Self::String(String::from(&**text)),
            Any::Literal(literal) => Self::Literal(literal.name),
            Any::Tuple(parts) => {
                Self::Tuple(parts.iter().map(|(name, part)| (*name, of(part))).collect())
            }
            Any::Collection(all) => {
                let all = all.clone().arranged(cx);
                Self::Collection(Elements::new(all.kind(), all.iter().map(|it| of(&it)).collect()))
            }
            Any::Foreign(_) | Any::Object(_) | Any::Type(_) => {
                Self::Other(format!("{}", Shown(value, cx)))
            }
        }
    }
}

impl fmt::Display for Dynamic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Integer(n) => write!(f, "{n}"),
            Self::Real(x) => write_real(f, *x),
            Self::String(text) => write_string(f, text),
            Self::Literal(name) => write!(f, "#{name}"),
            Self::Tuple(parts) => {
                f.write_str("Tuple").and_then(|()| write_parts(f, parts, Self::fmt))
            }
            Self::Collection(elements) => elements.fmt(f),
            Self::Other(text) => f.write_str(text),
        }
    }
}

/// A result that prints as an OCL literal.
pub trait Show {
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

macro_rules! shown_by_display {
    ($([$($generics:tt)*] $result:ty),*) => {$(
        impl<$($generics)*> Show for $result {
            fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

shown_by_display!([T: Show] Elements<T>, [] Dynamic, [] meta::Type);
