//! Lazy values, as statics and as fields.

use std::{cell::LazyCell, collections::HashMap, collections::HashSet, sync::LazyLock};

use ocl_runtime::prelude::*;

use crate::{broken, marked, only};

#[derive(OclModel)]
#[invariant(positive: most > 0)]
struct Limits {
    most: u8,
}

static CURRENCIES: LazyLock<HashSet<&str>> = LazyLock::new(|| ["EUR", "CHF"].into());
static DIGITS: LazyLock<HashMap<String, u8>> = LazyLock::new(|| [("EUR".into(), 2)].into());
static THE_LIMITS: LazyLock<Limits> = LazyLock::new(|| Limits { most: 5 });

#[test]
fn a_rule_reads_a_lazy_static() {
    #[derive(OclModel)]
    #[invariant(known: self::CURRENCIES->includes(currency))]
    #[invariant(exact: let all = self::DIGITS in all[currency] = digits)]
    #[invariant(small: digits <= THE_LIMITS.most)]
    struct Price {
        currency: String,
        digits: u8,
    }

    assert!(Price { currency: "EUR".into(), digits: 2 }.is_valid());
    let odd = Price { currency: "XXX".into(), digits: 6 };
    assert_eq!(
        marked(odd.validate()),
        ["known /currency", "exact /currency /digits", "small /digits"]
    );
}

#[test]
fn a_lazy_field_is_made_and_checked() {
    #[derive(OclModel)]
    #[invariant(few: limits.most < 9)]
    struct Config {
        limits: LazyCell<Limits>,
    }

    let check = |make: fn() -> Limits| broken(Config { limits: LazyCell::new(make) }.validate());
    assert_eq!(check(|| Limits { most: 9 }), ["Config::few"]);
    assert_eq!(check(|| Limits { most: 0 }), ["Limits::positive /limits"]);
    assert_eq!(check(|| panic!("no file")), ["Config::few", "OclAny::readable /limits"]);
}

#[test]
fn a_lazy_static_is_a_context() {
    #[derive(OclModel)]
    #[ocl(context(limits: Limits))]
    #[invariant(n <= limits.most)]
    struct Order {
        n: u8,
    }

    assert_eq!(only(Order { n: 6 }.given(&THE_LIMITS).validate()).truth(), Truth::False);
}
