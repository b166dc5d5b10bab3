//! Features that share a name, and names that Rust would spell otherwise.

use ocl_runtime::prelude::*;

use crate::{breaks, prints};

#[derive(OclModel)]
struct Parcel {
    grams: u32,
}

#[derive(OclModel)]
struct Express(#[ocl(extends)] Parcel);

#[derive(OclModel)]
struct Overnight(#[ocl(extends)] Express);

#[derive(OclModel)]
#[def(fee(): Integer = fee + 1)]
#[def(fee(n: Integer): Integer = n * fee())]
#[def(fee(n: Integer, extra: Integer): Integer = fee(n) + extra)]
#[def(takes(x: Real): String = "real")]
#[def(takes(x: Integer): String = "integer")]
#[def(takes(x: String): String = "string")]
#[def(takes(x: Parcel): String = "parcel")]
#[def(takes(x: Express): String = "express")]
#[def(takes(x: Collection(Real)): String = "many")]
#[def(steps(n: Integer): Integer = if n = 0 then 0 else steps(n.toString()) + 1 endif)]
#[def(steps(n: String): Integer = steps(n.toInteger() - 1) + 10)]
#[invariant(cheap: fee(2, 1) < 10)]
struct Post {
    fee: u32,
}

#[derive(OclModel)]
#[def(fee(n: Integer): Integer = 0)]
#[def(takes(x: String): String = "letter")]
struct FreePost(#[ocl(extends)] Post);

#[test]
fn the_number_of_arguments_chooses() {
    let post = &Post { fee: 2 };
    prints(ocl!(self = post; Sequence{fee, fee(), fee(2), fee(2, 1)}), "Sequence{2, 3, 6, 7}");
    prints(ocl!(post; Sequence{post}->collect(fee(fee))), "Sequence{6}");
    breaks(post, &[]);
    breaks(&Post { fee: 4 }, &["Post::cheap"]);
}

#[test]
fn exact_types_win_and_then_the_first_that_conform() {
    let (post, parcel) = (&Post { fee: 2 }, &Parcel { grams: 1 });
    let overnight = &Overnight(Express(Parcel { grams: 1 }));
    let express = &overnight.0;
    prints(
        ocl!(self = post; Sequence{takes(1), takes(1.5), takes("a"), takes(Set{1}), takes(null)}),
        "Sequence{'integer', 'real', 'string', 'many', 'real'}",
    );
    prints(
        ocl!(self = post, parcel, express, overnight; Sequence{takes(parcel), takes(express), takes(overnight)}),
        "Sequence{'parcel', 'express', 'parcel'}",
    );
    prints(ocl!(self = post; steps(3)), "33");
}

#[test]
fn a_subclass_redefines_one_of_several() {
    let free = &FreePost(Post { fee: 4 });
    breaks(free, &[]);
    prints(ocl!(self = free; Sequence{fee, fee(), fee(2), fee(2, 1)}), "Sequence{4, 5, 0, 1}");
    prints(
        ocl!(free; let post: Post = free in Sequence{post.fee(2), post.takes("a"), post.takes(1)}),
        "Sequence{0, 'letter', 'integer'}",
    );
}

ocl_rules!(Tariff = "tests/model/rules/tariff.ocl");

#[test]
fn a_rule_file_overloads_by_number() {
    let broken = |grams| {
        let report = Tariff::validate(&Parcel { grams }).err();
        let violations = report.iter().flat_map(Report::violations);
        violations.map(|it| it.constraint().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(broken(10), [""; 0]);
    assert_eq!(broken(40), ["Parcel::affordable"]);
    assert!(Tariff::is_valid(&Express(Parcel { grams: 10 })));
    assert!(!Tariff::is_valid(&Express(Parcel { grams: 20 })));
}

#[test]
#[allow(non_snake_case, non_camel_case_types)]
fn rust_items_may_keep_the_names_of_a_model() {
    #[derive(OclModel)]
    enum postClass {
        first,
        second,
    }

    #[derive(OclModel)]
    #[invariant(fast: isUrgent() implies class = postClass::first)]
    struct Letter {
        class: postClass,
        days: u8,
    }

    impl Letter {
        fn isUrgent(&self) -> bool {
            self.days < 2
        }
    }

    breaks(&Letter { class: postClass::first, days: 1 }, &[]);
    breaks(&Letter { class: postClass::second, days: 2 }, &[]);
    breaks(&Letter { class: postClass::second, days: 1 }, &["Letter::fast"]);
}
