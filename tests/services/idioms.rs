//! The guide's table of Rust idioms: each OCL expression gives what its Rust does.

use std::collections::BTreeMap;

use ocl_runtime::prelude::*;

#[derive(OclModel)]
enum Shape {
    Circle { radius: u8 },
    Dot,
}

#[derive(OclModel)]
struct Sample {
    a: i32,
    x: Option<i32>,
    xs: Vec<i32>,
    map: BTreeMap<i32, i32>,
    s: String,
    shape: Shape,
}

#[test]
fn each_idiom_agrees_with_rust() {
    let samples = [
        (-7, None, vec![], "", Shape::Dot),
        (4, Some(0), vec![1, 4, 4], "ba", Shape::Circle { radius: 1 }),
        (1, Some(2), vec![3, 1], "aé", Shape::Dot),
    ];
    for (a, x, xs, s, shape) in samples {
        let sample = Sample { a, x, xs, map: [(1, 2)].into(), s: s.into(), shape };
        let Sample { xs, map, shape, .. } = &sample;
        macro_rules! agree {
            ($this:ident; $($rust:expr => ($($ocl:tt)*),)*) => {$(
                let expected = $rust;
                assert_eq!(ocl!($this = &sample, expected; ($($ocl)*) = expected).defined(), Some(true), "{}", stringify!($rust));
            )*};
        }
        agree! { self;
            a / 2 => (a div 2),
            a % 2 => (a mod 2),
            x.is_none_or(|x| x > 0) => (x <> null implies x > 0),
            x.unwrap_or(0) => (if x = null then 0 else x endif),
            matches!(shape, Shape::Circle { .. }) => (shape.oclIsTypeOf(Shape::Circle)),
            matches!(a, 1 | 2 | 4) => (Set{1, 2, 4}->includes(a)),
            xs.iter().sum::<i32>() => (xs->iterate(e; n : Integer = 0 | n + e)),
            xs.is_sorted() => (xs = xs->sortedBy(e | e)),
            xs.windows(2).all(|w| w[0] < w[1]) => (Sequence{2..xs->size()}->forAll(i | xs->at(i - 1) < xs->at(i))),
            map.get(&a) => (map[a]),
            s.chars().count() => (s.size()),
            s.len() => (s.byteSize()),
            s.contains('a') => (s.indexOf("a") > 0),
        }
    }
}
