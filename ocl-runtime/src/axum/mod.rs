//! Extractors for [axum](https://docs.rs/axum) that validate what they read.
//!
//! A request that breaks a rule is answered with a [`Problem`], and never reaches the handler.
//! A second type argument names a context, which is taken from the router's state.
//!
//! ```
//! use axum::{Router, routing::post};
//! use ocl_runtime::{axum::ValidJson, prelude::*};
//!
//! #[derive(OclModel, Clone)]
//! struct Hotel { beds: u8 }
//!
//! #[derive(OclModel, serde::Deserialize)]
//! #[ocl(context(hotel: Hotel))]
//! #[invariant(fits: guests <= hotel.beds, code = "too-many", message = "we have fewer beds")]
//! struct Booking { guests: u8 }
//!
//! async fn book(ValidJson(booking, ..): ValidJson<Booking, Hotel>) -> String {
//!     format!("booked for {}", booking.guests)
//! }
//!
//! let app: Router = Router::new().route("/bookings", post(book)).with_state(Hotel { beds: 8 });
//! ```

mod problem;

use core::{fmt, marker::PhantomData, ops::Deref};

use ::axum::{
    Form, Json,
    extract::{FromRef, FromRequest, FromRequestParts, Query, Request},
    http::request::Parts,
};
use serde::de::DeserializeOwned;

pub use self::problem::Problem;
use crate::{OclModel, Validate, model::Tuples};

/// The context of an extractor whose rules need none.
#[derive(Debug)]
#[non_exhaustive]
pub struct NoContext;

impl<S> FromRef<S> for NoContext {
    fn from_ref(_: &S) -> Self {
        Self
    }
}

#[diagnostic::do_not_recommend]
impl OclModel for NoContext {
    type Reader = Tuples;
}

impl crate::model::Reader<NoContext> for Tuples {
    type Type = crate::types::OclVoid;
    type Out<'a> = crate::types::Val<'a, Self::Type>;
    type Shared = crate::types::No;

    fn read<'a>(_: &'a NoContext, _: crate::context::Cx<'a>) -> Self::Out<'a> {
        crate::library::null()
    }
}

fn checked<T: OclModel, C: FromRef<S> + OclModel + 'static, S>(
    value: T,
    state: &S,
) -> Result<T, Problem> {
    value.given(&C::from_ref(state)).validate()?;
    Ok(value)
}

macro_rules! extractors {
    ($($(#[$doc:meta])* $name:ident: $Trait:ident::$method:ident($request:ty) of $inner:ident;)*) => {$(
        $(#[$doc])*
        pub struct $name<T, C = NoContext>(pub T, pub PhantomData<fn() -> C>);

        impl<T, C, S> $Trait<S> for $name<T, C>
        where
            T: DeserializeOwned + OclModel,
            C: FromRef<S> + OclModel + 'static,
            S: Send + Sync,
        {
            type Rejection = Problem;

            async fn $method(request: $request, state: &S) -> Result<Self, Problem> {
                let read = $inner::<T>::$method(request, state).await;
                let $inner(value) = read.map_err(|error| Problem::unreadable(error.status(), &error))?;
                Ok(Self(checked::<T, C, S>(value, state)?, PhantomData))
            }
        }

        impl<T, C> Deref for $name<T, C> {
            type Target = T;

            fn deref(&self) -> &T {
                &self.0
            }
        }

        impl<T: fmt::Debug, C> fmt::Debug for $name<T, C> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.0).finish()
            }
        }
    )*};
}

extractors! {
    /// A JSON body that keeps its rules, given the context `C` from the router's state.
    ValidJson: FromRequest::from_request(Request) of Json;
    /// A query string that keeps its rules, given the context `C` from the router's state.
    ValidQuery: FromRequestParts::from_request_parts(&mut Parts) of Query;
    /// A URL-encoded form that keeps its rules, given the context `C` from the router's state.
    ValidForm: FromRequest::from_request(Request) of Form;
}
