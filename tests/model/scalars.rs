//! The types that domain structs hold: of std, of other crates, and the user's own.

use std::{
    net::IpAddr,
    ops::{Add, Sub},
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use chrono::{Datelike, NaiveDate, TimeDelta};
use ocl_runtime::{Reason, Scalar, prelude::*};
use rust_decimal::Decimal;
use uuid::Uuid;

use crate::{breaks, prints};

#[test]
fn times_paths_and_addresses_of_std() {
    #[derive(OclModel)]
    #[invariant(in_time: start + laps->sum() <= end)]
    #[invariant(moved: from <> to)]
    #[invariant(remote: not host.isLoopback())]
    struct Transfer<'a> {
        start: SystemTime,
        end: SystemTime,
        laps: [Duration; 2],
        from: PathBuf,
        to: &'a Path,
        host: IpAddr,
    }

    let (start, second) = (SystemTime::UNIX_EPOCH, Duration::from_secs(1));
    let transfer = |seconds, to, first| Transfer {
        start,
        end: start + second * seconds,
        laps: [second; 2],
        from: "/a".into(),
        to: Path::new(to),
        host: [first, 0, 0, 1].into(),
    };
    breaks(&transfer(2, "/b", 10), &[]);
    let broken = transfer(1, "/a", 127);
    breaks(&broken, &["Transfer::in_time", "Transfer::moved", "Transfer::remote"]);
    prints(ocl!(self = &broken; to.toString() + host.toString()), "'/a127.0.0.1'");
    assert_eq!(ocl!(self = &broken; laps->max()), Value::Defined(second));
    assert_eq!(ocl!(self = &broken; laps->first() - laps->sum()), Value::Invalid(Reason::Overflow));
}

#[test]
fn chrono_dates() {
    #[derive(OclModel)]
    #[invariant(ordered: arrival < departure)]
    #[invariant(short: (departure - arrival).numDays() <= 14 and arrival.year() >= 2000)]
    struct Stay {
        arrival: NaiveDate,
        departure: NaiveDate,
    }

    let day = |day| NaiveDate::from_ymd_opt(2024, 2, day).unwrap();
    let stay = |from, to| Stay { arrival: day(from), departure: day(to) };
    breaks(
        &[stay(1, 15), stay(2, 2), stay(1, 16)],
        &["Stay::ordered at [1]", "Stay::short at [2]"],
    );
    let (noon, step) = (day(29).and_hms_opt(12, 0, 0).unwrap().and_utc(), TimeDelta::hours(12));
    prints(ocl!(noon, step; noon + step), "2024-03-01 00:00:00 UTC");
}

#[test]
fn time_and_jiff_dates() {
    let day = |day| time::Date::from_calendar_date(2024, time::Month::May, day).unwrap();
    let (days, week) = ([day(9), day(2), day(9)], time::Duration::weeks(1));
    prints(ocl!(days, week; days->asSet()->select(d | d - days->min() >= week)), "Set{2024-05-09}");
    let days = [jiff::civil::date(2024, 5, 9), jiff::civil::date(2023, 1, 1)];
    prints(ocl!(days; days->sortedBy(d | d)), "Sequence{2023-01-01, 2024-05-09}");
    prints(ocl!(days; days->first() - days->last()), "P494D");
    let [later, earlier] = days.map(|day| day.to_zoned_datetime(jiff::tz::TimeZone::UTC).unwrap());
    prints(ocl!(later, earlier; earlier < later and later.year() = 2024), "true");
}

#[test]
fn a_uuid_is_an_id_and_a_key() {
    #[derive(OclModel)]
    #[invariant(assigned: not id.isNil())]
    struct User {
        #[ocl(id)]
        id: Uuid,
        #[ocl(refs = User)]
        friend_id: Uuid,
    }

    let user = |id, friend| User { id: Uuid::from_u128(id), friend_id: Uuid::from_u128(friend) };
    breaks(&[user(1, 2), user(2, 1)], &[]);
    breaks(
        &[user(0, 1), user(1, 3), user(1, 0)],
        &["User::assigned at [0]", "User::friend at [1]", "User::id at [2]"],
    );
}

#[test]
fn decimals_are_exact() {
    #[derive(OclModel)]
    #[invariant(balanced: lines->sum() = total and total * 10 = 3 and lines->includes(0.1))]
    struct Invoice {
        lines: Vec<Decimal>,
        total: Decimal,
    }

    let invoice = |total| Invoice { lines: vec![Decimal::new(1, 1), Decimal::new(20, 2)], total };
    breaks(&invoice(Decimal::new(3, 1)), &[]);
    breaks(&invoice(Decimal::new(300_000_000_000_000_001, 18)), &["Invoice::balanced"]);
    prints(ocl!(most = Decimal::MAX; most + most), "invalid");
}

#[test]
fn a_scalar_of_the_users_own_has_its_operators() {
    #[derive(OclModel, Clone, Copy, Debug, Default, PartialEq, PartialOrd, Hash)]
    #[ocl(scalar)]
    struct Grams(u32);
    impl Scalar for Grams {}
    impl Add for Grams {
        type Output = Self;
        fn add(self, other: Self) -> Self {
            Self(self.0 + other.0)
        }
    }

    let (parts, limit) = ([Grams(2), Grams(3)], Grams(4));
    prints(
        ocl!(parts, limit; if parts->sum() > limit then limit + limit else limit endif),
        "Grams(8)",
    );
}

#[test]
fn a_class_has_its_operators() {
    #[derive(OclModel, Clone, PartialEq, PartialOrd)]
    #[ocl(value)]
    struct Money {
        cents: i64,
    }
    impl Sub for Money {
        type Output = Self;
        fn sub(self, other: Self) -> Self {
            Self { cents: self.cents - other.cents }
        }
    }

    let (a, b) = (Money { cents: 5 }, Money { cents: 3 });
    prints(
        ocl!(a, b; Sequence{(a - b).cents, a - b < b, a - (a - b) = b}),
        "Sequence{2, true, true}",
    );
}

#[test]
fn an_opaque_field_compares_as_rust_does() {
    #[derive(PartialEq, PartialOrd)]
    struct Version(f32);

    #[derive(OclModel)]
    #[invariant(upgrades: previous <> null implies previous < current)]
    #[invariant(supported: known->includes(current))]
    struct App {
        #[ocl(opaque)]
        current: Version,
        #[ocl(opaque)]
        previous: Option<Version>,
        #[ocl(opaque, set)]
        known: Vec<Version>,
    }

    let app = |previous: Option<f32>, known: &[f32]| App {
        current: Version(2.0),
        previous: previous.map(Version),
        known: known.iter().copied().map(Version).collect(),
    };
    breaks(&[app(None, &[2.0]), app(Some(1.0), &[1.0, 2.0])], &[]);
    breaks(&app(Some(2.0), &[1.0, 1.0]), &["App::known", "App::upgrades", "App::supported"]);
    let unordered = app(Some(f32::NAN), &[2.0]).validate().unwrap_err();
    assert_eq!(unordered.violations()[0].truth(), Truth::Undefined);
}

#[test]
fn methods_that_take_a_value_or_come_through_deref() {
    #[derive(OclModel, Clone, Copy)]
    enum Status {
        Open,
        Closed,
    }
    impl Status {
        fn is_final(self) -> bool {
            matches!(self, Self::Closed)
        }
    }

    let (all, file) = ([Status::Open, Status::Closed], PathBuf::from("/etc/hosts"));
    let (from, to) = (jiff::civil::date(2023, 1, 1), jiff::civil::date(2024, 1, 1));
    prints(ocl!(all; all->select(s | s.isFinal())), "Sequence{#closed}");
    prints(ocl!(file; file.hasRoot() and file.parent() <> file), "true");
    prints(ocl!(from, to; Sequence{to.year(), (to - from).getDays()}), "Sequence{2024, 365}");
}

#[test]
fn opaque_orders_the_elements_of_a_generic_class() {
    #[derive(OclModel)]
    #[invariant(least_first: items->forAll(x | items->first() <= x))]
    struct Heap<T: Ord + 'static> {
        #[ocl(opaque)]
        items: Vec<T>,
    }

    breaks(&Heap { items: vec!["a", "c", "b"] }, &[]);
    breaks(&Heap { items: vec!["b", "a"] }, &["Heap::least_first"]);
}

#[test]
fn opaque_values_are_equal_whatever_bounds_they_are_read_under() {
    #[derive(PartialEq, Hash)]
    struct Code(u32);
    #[derive(OclModel)]
    struct Shelf<T> {
        #[ocl(opaque)]
        items: Vec<T>,
    }
    #[derive(OclModel)]
    struct List {
        #[ocl(opaque)]
        items: Vec<Code>,
    }

    let codes = || (0..100).map(Code).collect();
    let (shelf, list) = (Shelf { items: codes() }, List { items: codes() });
    prints(ocl!(shelf, list; shelf.items->union(list.items)->asSet()->size()), "100");
    prints(ocl!(shelf, list; list.items->asSet()->includesAll(shelf.items)), "true");
}
