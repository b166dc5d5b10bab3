//! The scalars of the standard library, and of the crates that have a feature.

use core::fmt;

use super::{OclModel, Scalar};

macro_rules! scalars {
    ($($(#[$cfg:meta])* $format:literal: $($rust:ty),+;)*) => {$(
        $(#[$cfg])*
        const _: () = {$(
            impl Scalar for $rust {
                fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    write!(f, $format, self)
                }
            }

            #[diagnostic::do_not_recommend]
            impl OclModel for $rust {
                crate::__private::scalar_items!();
            }
        )+};
    )*};
}

scalars! {
    "{:?}": core::time::Duration;
    "{}": core::net::IpAddr, core::net::Ipv4Addr, core::net::Ipv6Addr, core::net::SocketAddr,
        core::net::SocketAddrV4, core::net::SocketAddrV6;
    #[cfg(feature = "std")]
    "{:?}": std::time::SystemTime, std::time::Instant;
    #[cfg(feature = "chrono")]
    "{}": chrono::NaiveDate, chrono::NaiveTime, chrono::NaiveDateTime, chrono::TimeDelta,
        chrono::Weekday;
    #[cfg(feature = "chrono")]
    "{:?}": chrono::Month, chrono::Days, chrono::Months;
    #[cfg(feature = "time")]
    "{}": time::Date, time::Time, time::PrimitiveDateTime, time::OffsetDateTime, time::UtcDateTime,
        time::Duration, time::Weekday, time::Month;
    #[cfg(feature = "jiff")]
    "{}": jiff::Timestamp, jiff::SignedDuration, jiff::civil::Date, jiff::civil::Time,
        jiff::civil::DateTime, jiff::ZonedDateTime;
    #[cfg(feature = "jiff")]
    "{:?}": jiff::civil::Weekday;
    #[cfg(feature = "uuid")]
    "{}": uuid::Uuid;
}

#[cfg(feature = "std")]
mod paths {
    use std::path::{Path, PathBuf};

    use super::{OclModel, Scalar, fmt};
    use crate::{
        eval::{Cx, Val},
        types::{DataType, No},
    };

    impl Scalar for PathBuf {
        fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "{}", self.display())
        }
    }

    #[diagnostic::do_not_recommend]
    impl OclModel for PathBuf {
        crate::__private::scalar_items!();
    }

    /// Reads as a `PathBuf`, so that the two compare.
    #[diagnostic::do_not_recommend]
    impl OclModel for Path {
        type Type = DataType<PathBuf>;
        type Out<'a> = Val<'a, Self::Type>;
        type Shared = No;

        fn ocl_read<'a>(&'a self, cx: Cx<'a>) -> Self::Out<'a> {
            self.to_path_buf().ocl_read_owned(cx)
        }
    }
}

#[cfg(feature = "chrono")]
impl<Zone> Scalar for chrono::DateTime<Zone>
where
    Zone: chrono::TimeZone<Offset: fmt::Display + Send + Sync> + 'static,
{
    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

#[cfg(feature = "chrono")]
#[diagnostic::do_not_recommend]
impl<Zone> OclModel for chrono::DateTime<Zone>
where
    Zone: chrono::TimeZone<Offset: fmt::Display + Send + Sync> + 'static,
{
    crate::__private::scalar_items!();
}

/// The difference of two `jiff` dates. It has no `PartialEq`, so it compares field by field.
#[cfg(feature = "jiff")]
mod spans {
    use core::any::Any;

    use jiff::Span;

    use super::{
        super::{Clones, Copies},
        OclModel,
    };
    use crate::{
        data::{Foreign, Ops},
        eval::{Cx, Val},
        types::{DataType, No, Yes},
    };

    fn fields(span: &dyn Any) -> Option<jiff::SpanFieldwise> {
        span.downcast_ref::<Span>().map(|span| span.fieldwise())
    }

    static OPS: Ops = Ops {
        name: || "Span",
        equal: |a, b| fields(a) == fields(b),
        order: None,
        hash: Some(|span, seed| core::hash::BuildHasher::hash_one(seed, fields(span))),
        print: Some(|span, f| fields(span).map_or(Ok(()), |span| write!(f, "{}", span.0))),
        copy: <Yes as Copies<Span>>::FUNCTION,
        clone: <Yes as Clones<Span>>::FUNCTION,
    };

    #[diagnostic::do_not_recommend]
    impl OclModel for Span {
        type Type = DataType<Self>;
        type Out<'a> = Val<'a, Self::Type>;
        type Shared = No;

        fn ocl_read<'a>(&'a self, _: Cx<'a>) -> Self::Out<'a> {
            Val::new(Foreign { value: self, ops: &OPS })
        }
    }
}
