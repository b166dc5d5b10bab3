//! `=`, hashing and the rewrites agree on which Reals are equal.

use ocl_runtime::{__ocl_unrewritten, prelude::*};
use proptest::{collection::vec, prelude::*};
use rust_decimal::Decimal;

use crate::seeded;

/// Numbers that are equal in one precision and not in another.
const NEAR: [&str; 12] = [
    "0",
    "-0",
    "0.1",
    "0.10000000149011612",
    "0.3",
    "0.30000000000000004",
    "1",
    "0.9999999999999999999999999999",
    "16777217",
    "9007199254740992",
    "9007199254740993",
    "9007199254740992.5",
];

/// Enough for an index.
fn numbers<T: std::str::FromStr<Err: std::fmt::Debug> + std::fmt::Debug>()
-> impl Strategy<Value = Vec<T>> {
    let one =
        (0..40_usize).prop_map(|n| NEAR.get(n).map_or_else(|| n.to_string(), |it| (*it).into()));
    vec(one.prop_map(|text| text.parse().unwrap()), 14..30)
}

/// What hashes, against what only compares.
macro_rules! agree {
    ($xs:ident, $ys:ident) => {
        let (xs, ys) = (&$xs, &$ys);
        let found = __ocl_unrewritten!(xs, ys; ys->collect(y | xs->exists(x | x = y))).to_string();
        prop_assert_eq!(&ocl!(xs, ys; ys->collect(y | xs->exists(x | x = y))).to_string(), &found);
        prop_assert_eq!(&ocl!(xs, ys; ys->collect(y | xs->asSet()->includes(y))).to_string(), &found);
        prop_assert_eq!(ocl!(xs, ys; xs->includesAll(ys)).defined(), Some(!found.contains("false")));
        prop_assert_eq!(ocl!(xs, ys; xs->excludesAll(ys)).defined(), Some(!found.contains("true")));
    };
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn between_any_two_sorts(decimals in numbers::<Decimal>(), doubles in numbers::<f64>(), singles in numbers::<f32>()) {
        let integers: Vec<_> = doubles.iter().map(|x| *x as i64 + i64::from(*x > 1e15)).collect();
        agree!(decimals, doubles);
        agree!(doubles, decimals);
        agree!(singles, decimals);
        agree!(singles, doubles);
        agree!(integers, decimals);
        agree!(doubles, integers);
    }

    #[test]
    fn between_singles_and_literals(singles in numbers::<f32>()) {
        let plain = __ocl_unrewritten!(singles; Sequence{0.1, 0.3, 16777217.0}->collect(y | singles->exists(x | x = y)));
        prop_assert_eq!(ocl!(singles; Sequence{0.1, 0.3, 16777217.0}->collect(y | singles->asSet()->includes(y))), plain);
    }
}
