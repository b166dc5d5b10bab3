//! Arithmetic on the built-in scalars cannot panic. A panic that was caught would be `QueryFailed`.

use std::time::{Duration, Instant, SystemTime};

use ocl_runtime::{Reason, prelude::*};

macro_rules! overflows {
    ($($a:expr, $operator:tt, $b:expr;)*) => {$(
        let result = ocl!(a = &$a, b = &$b; a $operator b <> a);
        assert_eq!(result, Value::Invalid(Reason::Overflow), stringify!($a $operator $b));
    )*};
}

#[test]
fn of_std() {
    overflows! {
        Duration::ZERO, -, Duration::from_nanos(1);
        Duration::MAX, +, Duration::MAX;
        SystemTime::UNIX_EPOCH, +, Duration::MAX;
        Instant::now(), -, Duration::MAX;
    }
}

#[test]
fn of_other_crates() {
    overflows! {
        chrono::NaiveDate::MAX, +, chrono::Days::new(1);
        chrono::NaiveDateTime::MIN, -, chrono::TimeDelta::days(1);
        chrono::DateTime::<chrono::Utc>::MAX_UTC, +, chrono::Months::new(1);
        chrono::TimeDelta::MAX, +, chrono::TimeDelta::MAX;
        time::Date::MAX, +, time::Duration::DAY;
        time::Duration::MIN, -, time::Duration::DAY;
        jiff::Timestamp::MAX, +, jiff::SignedDuration::from_secs(1);
        jiff::civil::Date::MIN, -, jiff::Span::new().days(1);
        rust_decimal::Decimal::MAX, *, rust_decimal::Decimal::TWO;
    }
}

#[test]
fn a_time_of_day_does_not_wrap_around() {
    let (hour, late) =
        (Duration::from_secs(3600), chrono::NaiveTime::from_hms_opt(23, 0, 0).unwrap());
    overflows! {
        late, +, chrono::TimeDelta::hours(1);
        chrono::NaiveTime::MIN, -, hour;
        time::Time::MAX, +, hour;
        time::Time::MIDNIGHT, -, time::Duration::SECOND;
        jiff::civil::Time::MAX, +, jiff::Span::new().hours(1);
    }
    let (noon, civil) = (time::Time::from_hms(12, 0, 0).unwrap(), jiff::civil::time(12, 0, 0, 0));
    let back = ocl!(hour, late, noon, civil; late - hour + hour = late and noon + hour - hour = noon and civil + hour > civil);
    assert_eq!(back, Value::Defined(true));
}

#[test]
fn a_pattern_with_a_long_repetition_matches() {
    let matches = |text: &str| ocl!(text; text.matches("\\w{2,300}")).defined();
    assert_eq!([matches("Zoë"), matches("Z")], [Some(true), Some(false)]);
}
