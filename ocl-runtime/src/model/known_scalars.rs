//! The scalars of the standard library, and of the crates that have a feature.

use core::{fmt, time::Duration};

use super::{
    Describes, OclModel, Opaque, Scalar,
    scalar::{Orders, ops_of_scalar},
};
use crate::value::{Arithmetic, Ops};

/// Each row has the format, whether there is an order, and the types. After a type come the right
/// operands of `+` and `-` on which Rust's operators could panic, each with a way that cannot.
macro_rules! scalars {
    ($($(#[$cfg:meta])* $format:literal, $orders:ty: $(
        $([$($generics:tt)*] for)? ($rust:ty) $(as $serialized:expr,)?
        $({ $($(#[$needs:meta])* $right:ty: $add:expr, $subtract:expr;)* })?
    ),+;)*) => {$(
        $(#[$cfg])*
        const _: () = {$(
            impl<$($($generics)*)?> Scalar for $rust {
                fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    write!(f, $format, self)
                }
            }

            #[diagnostic::do_not_recommend]
            impl<$($($generics)*)?> OclModel for $rust {
                type Reader = Opaque<Self, 0>;
            }

            impl<$($($generics)*)?> Describes<0> for $rust {
                #[inline]
                fn ops() -> &'static Ops {
                    &const {
                        Ops {
                            $(serialize: Some(|value, f| value.get::<Self>().map_or(Ok(()), |it| printed(it, f, $serialized))),)?
                            $(checked: Some(|operator, a, b, result| {
                                $($(#[$needs])*
                                if let (Some(a), Some(b)) = (a.get::<Self>(), b.get::<$right>()) {
                                    return match operator {
                                        Arithmetic::Add => give(a, b, result, $add),
                                        Arithmetic::Subtract => give(a, b, result, $subtract),
                                        _ => false,
                                    };
                                })*
                                false
                            }),)?
                            ..ops_of_scalar::<Self, $orders>()
                        }
                    }
                }
            }
        )+};
    )*};
}

#[cfg(feature = "chrono")]
fn printed<T>(
    value: &T,
    f: &mut fmt::Formatter<'_>,
    print: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    print(value, f)
}

fn give<A: Clone, B: Clone, R: 'static>(
    a: &A,
    b: &B,
    result: &mut dyn core::any::Any,
    operator: fn(A, B) -> Option<R>,
) -> bool {
    result.downcast_mut().map(|result| *result = operator(a.clone(), b.clone())).is_some()
}

/// Adds a span of the crate `time` to a value that takes only unsigned ones.
#[cfg(all(feature = "std", feature = "time"))]
fn shifted<T>(
    value: T,
    by: time::Duration,
    later: bool,
    [add, subtract]: [fn(&T, Duration) -> Option<T>; 2],
) -> Option<T> {
    (if by.is_negative() == later { subtract } else { add })(&value, by.unsigned_abs())
}

scalars! {
    "{:?}", Orders: (Duration) {
        Duration: Duration::checked_add, Duration::checked_sub;
        #[cfg(feature = "time")]
        time::Duration: |a, b| time::Duration::try_from(a).ok()?.checked_add(b), |a, b| time::Duration::try_from(a).ok()?.checked_sub(b);
    };
    "{}", Orders: (core::net::IpAddr), (core::net::Ipv4Addr), (core::net::Ipv6Addr), (core::net::SocketAddr),
        (core::net::SocketAddrV4), (core::net::SocketAddrV6);
    #[cfg(feature = "uuid")]
    "{}", Orders: (uuid::Uuid);
    #[cfg(feature = "url")]
    "{}", Orders: (url::Url);
    #[cfg(feature = "serde_json")]
    "{}", crate::types::No: (serde_json::Value);
}

#[cfg(feature = "std")]
macro_rules! clocks {
    ($($clock:ident),*) => {
        scalars! {$("{:?}", Orders: (std::time::$clock) {
            Duration: |a, b| a.checked_add(b), |a, b| a.checked_sub(b);
            #[cfg(feature = "time")]
            time::Duration: |a, b| shifted(a, b, true, [Self::checked_add, Self::checked_sub]),
                |a, b| shifted(a, b, false, [Self::checked_add, Self::checked_sub]);
        };)*}
    };
}

#[cfg(feature = "std")]
clocks!(SystemTime, Instant);

#[cfg(feature = "chrono")]
mod of_chrono {
    use chrono::{
        DateTime, Days, Month, Months, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat,
        TimeDelta, TimeZone, Weekday,
    };

    use super::*;

    fn same_day(time: NaiveTime, later: TimeDelta) -> Option<NaiveTime> {
        let (time, carried) = time.overflowing_add_signed(later);
        (carried == 0).then_some(time)
    }

    macro_rules! moments {
        ($($([$($generics:tt)*] for)? ($rust:ty) as $serialized:expr;)*) => {
            scalars! {$("{}", Orders: $([$($generics)*] for)? ($rust) as $serialized, {
                TimeDelta: Self::checked_add_signed, Self::checked_sub_signed;
                Days: Self::checked_add_days, Self::checked_sub_days;
                Months: Self::checked_add_months, Self::checked_sub_months;
                Duration: |a, b| a.checked_add_signed(TimeDelta::from_std(b).ok()?),
                    |a, b| a.checked_sub_signed(TimeDelta::from_std(b).ok()?);
            };)*}
        };
    }

    moments! {
        (NaiveDate) as fmt::Debug::fmt;
        (NaiveDateTime) as fmt::Debug::fmt;
        [Zone: TimeZone<Offset: fmt::Display + Send + Sync> + 'static] for (DateTime<Zone>)
            as |it, f| f.write_str(&it.to_rfc3339_opts(SecondsFormat::AutoSi, true));
    }

    scalars! {
        "{}", Orders: (NaiveTime) {
            TimeDelta: same_day, |a, b| same_day(a, -b);
            Duration: |a, b| same_day(a, TimeDelta::from_std(b).ok()?), |a, b| same_day(a, -TimeDelta::from_std(b).ok()?);
        };
        "{}", Orders: (TimeDelta) { TimeDelta: |a, b| a.checked_add(&b), |a, b| a.checked_sub(&b); };
        "{}", crate::types::No: (Weekday);
        "{:?}", Orders: (Month), (Days), (Months);
    }
}

#[cfg(feature = "time")]
macro_rules! of_time {
    ($($moment:ident),*) => {
        scalars! {$("{}", Orders: (time::$moment) {
            time::Duration: Self::checked_add, Self::checked_sub;
            Duration: |a, b| a.checked_add(b.try_into().ok()?), |a, b| a.checked_sub(b.try_into().ok()?);
        };)*}
    };
}

#[cfg(feature = "time")]
of_time!(Date, PrimitiveDateTime, OffsetDateTime, UtcDateTime, Duration);

#[cfg(feature = "time")]
fn same_day(time: time::Time, later: time::Duration) -> Option<time::Time> {
    let moment = time::Date::MIN.with_time(time).checked_add(later)?;
    (moment.date() == time::Date::MIN).then_some(moment.time())
}

#[cfg(feature = "time")]
scalars! {
    "{}", Orders: (time::Time) {
        time::Duration: same_day, |a, b| same_day(a, b.checked_neg()?);
        Duration: |a, b| same_day(a, b.try_into().ok()?), |a, b| same_day(a, -time::Duration::try_from(b).ok()?);
    };
    "{}", Orders: (time::Month);
    "{}", crate::types::No: (time::Weekday);
}

#[cfg(feature = "jiff")]
mod of_jiff {
    use jiff::{SignedDuration, Span, civil};

    use super::{super::Abilities, *};
    use crate::{
        memory::Erased,
        model::scalar::{Clones, Copies},
        types::No,
    };

    macro_rules! moments {
        ($($moment:ty),*) => {
            scalars! {$("{}", Orders: ($moment) {
                Span: |a, b| a.checked_add(b).ok(), |a, b| a.checked_sub(b).ok();
                SignedDuration: |a, b| a.checked_add(b).ok(), |a, b| a.checked_sub(b).ok();
                Duration: |a, b| a.checked_add(b).ok(), |a, b| a.checked_sub(b).ok();
            };)*}
        };
    }

    moments!(jiff::Timestamp, civil::Date, civil::Time, civil::DateTime, jiff::ZonedDateTime);

    scalars! {
        "{}", Orders: (SignedDuration) { SignedDuration: Self::checked_add, Self::checked_sub; };
        "{:?}", No: (civil::Weekday);
    }

    fn fields(span: Erased<'_>) -> Option<jiff::SpanFieldwise> {
        span.get::<Span>().map(|span| span.fieldwise())
    }

    #[diagnostic::do_not_recommend]
    impl OclModel for Span {
        type Reader = Opaque<Self, 0>;
    }

    /// The difference of two dates. It has no `PartialEq`, so it compares field by field.
    impl Describes<0> for Span {
        fn ops() -> &'static Ops {
            &const {
                Ops {
                    equal: Some(|a, b| fields(a) == fields(b)),
                    hash: Some(|span, seed| seed.hash_one(fields(span))),
                    print: Some(|span, f| {
                        fields(span).map_or(Ok(()), |span| write!(f, "{}", span.0))
                    }),
                    ..<(No, No, No, Copies, Clones) as Abilities<Self>>::OPS
                }
            }
        }
    }
}

#[cfg(feature = "std")]
mod paths {
    use std::path::{Path, PathBuf};

    use super::{super::Reader, *};
    use crate::{
        context::Cx,
        types::{No, OclScalar, Val},
    };

    impl Scalar for PathBuf {
        fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "{}", self.display())
        }
    }

    #[diagnostic::do_not_recommend]
    impl OclModel for PathBuf {
        type Reader = Opaque<Self, 0>;
    }

    impl Describes<0> for PathBuf {
        fn ops() -> &'static Ops {
            &const { ops_of_scalar::<Self, Orders>() }
        }
    }

    /// Reads a `Path` as a `PathBuf`, so that the two compare.
    pub struct Paths;

    #[diagnostic::do_not_recommend]
    impl OclModel for Path {
        type Reader = Paths;
    }

    impl Reader<Path> for Paths {
        type Type = OclScalar<PathBuf>;
        type Out<'a> = Val<'a, Self::Type>;
        type Shared = No;

        fn read<'a>(path: &'a Path, cx: Cx<'a>) -> Self::Out<'a> {
            Opaque::<PathBuf, 0>::read_owned(path.to_path_buf(), cx)
        }
    }
}
