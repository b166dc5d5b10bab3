//! Random collections, the same on every run.

use std::sync::LazyLock;

use ocl_runtime::prelude::*;
use proptest::{collection::vec, option, prelude::*, strategy::ValueTree, test_runner::TestRunner};

use crate::tables::Integers;

/// The names are those of section 7.8 of the OCL 1.3 specification.
#[derive(Debug, OclModel)]
pub struct Sample {
    #[ocl(set)]
    pub set: Integers,
    #[ocl(set)]
    pub set2: Integers,
    #[ocl(bag)]
    pub bag: Integers,
    #[ocl(bag)]
    pub bag2: Integers,
    pub sequence: Integers,
    pub sequence2: Integers,
    pub object: Option<i64>,
    pub i: i64,
    pub i2: i64,
    pub r: f64,
    pub r2: f64,
    pub string: String,
    pub string2: String,
}

fn distinct(mut all: Integers) -> Integers {
    let mut seen = std::collections::HashSet::new();
    all.retain(|element| seen.insert(*element));
    all
}

fn samples() -> impl Strategy<Value = Sample> {
    let element = || option::weighted(0.93, -7..7_i64);
    // Short collections are scanned and long ones hashed, so both must be common.
    let all = || prop_oneof![vec(element(), 0..4), vec(element(), 0..24)];
    let (integer, real) = (|| -50..50_i64, || (-40..40).prop_map(|n| f64::from(n) / 4.0));
    let text =
        || vec(prop::sample::select(&['a', 'B', 'ż', '🐢'][..]), 0..5).prop_map(String::from_iter);
    ([(); 6].map(|()| all()), element(), [integer(), integer()], [real(), real()], [text(), text()])
        .prop_map(
            |(
                [set, set2, bag, bag2, sequence, sequence2],
                object,
                [i, i2],
                [r, r2],
                [string, string2],
            )| {
                let (set, set2) = (distinct(set), distinct(set2));
                Sample {
                    set,
                    set2,
                    bag,
                    bag2,
                    sequence,
                    sequence2,
                    object,
                    i,
                    i2,
                    r,
                    r2,
                    string,
                    string2,
                }
            },
        )
}

/// Drawn once: in a debug build, drawing costs more than checking.
static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let (samples, mut runner) = (samples(), TestRunner::deterministic());
    (0..200).map(|_| samples.new_tree(&mut runner).unwrap().current()).collect()
});

#[track_caller]
pub fn assert_always(what: &str, holds: &dyn Fn(&Sample) -> bool) {
    for sample in &*SAMPLES {
        assert!(holds(sample), "{what}\nfails on {sample:?}");
    }
}

/// Checks that each expression is true of every sample.
macro_rules! always {
    ($($ocl:tt;)+) => {
        $($crate::sample::assert_always($ocl, &|sample| {
            ocl_runtime::ocl!(self = sample; $ocl).defined() == Some(true)
        });)+
    };
}

pub(crate) use always;

#[test]
#[should_panic(expected = "fails on")]
fn a_false_law_is_refuted() {
    always! { "bag->asSet()->size() = bag->size()"; }
}
