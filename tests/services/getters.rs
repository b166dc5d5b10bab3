//! The private fields of another crate's types.

use ocl_runtime::prelude::*;

use crate::{NONE, broken, marked, only};

mod vendor {
    #[derive(Clone)]
    pub struct Part {
        pub(super) weight: u8,
    }

    pub struct Parcel {
        number: u32,
        label: String,
        parts: Vec<Part>,
    }

    impl Parcel {
        pub fn new(number: u32, label: &str, weights: &[u8]) -> Self {
            let parts = weights.iter().map(|&weight| Part { weight }).collect();
            Self { number, label: label.into(), parts }
        }

        pub fn number(&self) -> u32 {
            self.number
        }

        pub fn label(&self) -> &str {
            &self.label
        }

        pub fn note(&self) -> Option<&str> {
            self.label.split_once(':').map(|(_, note)| note)
        }

        pub fn parts(&self) -> &[Part] {
            &self.parts
        }

        pub fn list(&self) -> &Vec<Part> {
            &self.parts
        }

        pub fn copies(&self) -> Vec<Part> {
            self.parts.clone()
        }

        pub fn first(&self) -> &Part {
            &self.parts[0]
        }
    }
}

#[derive(OclModel)]
#[ocl(remote = vendor::Part)]
#[invariant(light: weight < 10)]
struct Part {
    weight: u8,
}

fn previous(parcel: &vendor::Parcel) -> Option<u32> {
    parcel.number().checked_sub(1)
}

#[derive(OclModel)]
#[ocl(remote = vendor::Parcel)]
#[invariant(labelled: label.size() > 0)]
#[invariant(brief: note <> null implies note.size() < 3)]
#[invariant(filled: parts->forAll(weight > 0))]
#[invariant(growing: before <> null implies before.parts->size() <= parts->size())]
struct Parcel {
    #[ocl(id, getter = number)]
    number: u32,
    #[ocl(getter = vendor::Parcel::label)]
    label: String,
    #[ocl(getter = note)]
    note: Option<String>,
    #[ocl(getter = parts, with = Part, multiplicity = ..=2)]
    parts: Vec<vendor::Part>,
    #[ocl(getter = self::previous, refs = Parcel, role = before)]
    previous: Option<u32>,
}

#[test]
fn a_getter_stands_for_a_field() {
    let second = |number, label, weights| {
        let parcels =
            [vendor::Parcel::new(0, "a", &[1]), vendor::Parcel::new(number, label, weights)];
        marked(Parcel::of(&parcels).validate())
    };
    assert_eq!(second(1, "b:ok", &[1, 2]), NONE);
    assert_eq!(second(1, "", &[1]), ["labelled /1/label"]);
    assert_eq!(second(1, "b:long", &[1]), ["brief /1/note"]);
    assert_eq!(second(1, "b", &[1, 10]), ["light /1/parts/1/weight"]);
    assert_eq!(second(1, "b", &[1, 0]), ["filled /1/parts/1"]);
    assert_eq!(second(1, "b", &[1, 1, 1]), ["parts /1/parts"]);
    assert_eq!(second(1, "b", &[]), ["growing /1/previous /1/parts"]);
    assert_eq!(second(0, "b", &[1]), ["number /1/number"]);
    assert_eq!(second(5, "b", &[1])[0], "before /1/previous");
}

#[test]
fn a_getter_may_lend_or_make_its_objects() {
    #[derive(OclModel)]
    #[ocl(remote = vendor::Parcel)]
    #[invariant(same: list.weight = copies.weight)]
    struct Both {
        #[ocl(getter = list, with = Part)]
        list: Vec<vendor::Part>,
        #[ocl(getter = copies, with = Part)]
        copies: Vec<vendor::Part>,
    }

    let parcels = [[1, 2], [3, 10]].map(|weights| vendor::Parcel::new(0, "", &weights));
    assert_eq!(
        broken(Both::of(&parcels).validate()),
        ["Part::light /1/copies/1", "Part::light /1/list/1"]
    );
    assert!(Both::of(&parcels[0]).is_valid() && !Both::of(&parcels).is_valid());
}

#[test]
fn a_getter_that_panics_is_unreadable() {
    #[derive(OclModel)]
    #[ocl(remote = vendor::Parcel)]
    struct Head {
        #[ocl(getter = first, with = Part)]
        first: vendor::Part,
    }

    assert!(Head::of(&vendor::Parcel::new(0, "", &[1])).is_valid());
    let violation = only(Head::of(&vendor::Parcel::new(0, "", &[])).validate());
    assert_eq!(
        (violation.constraint(), violation.path().pointer()),
        ("OclAny::readable", "/first".into())
    );
}

#[test]
fn getters_read_a_packed_struct() {
    #[repr(C, packed)]
    struct Raw {
        version: u8,
        length: u32,
    }

    impl Raw {
        fn length(&self) -> u32 {
            self.length
        }
    }

    #[derive(OclModel)]
    #[ocl(remote = Raw)]
    #[invariant(length > version)]
    struct Header {
        version: u8,
        #[ocl(getter = length)]
        length: u32,
    }

    #[derive(OclModel)]
    #[invariant(bytes->includes(flag))]
    #[repr(C, packed)]
    struct Bytes {
        flag: u8,
        bytes: [u8; 2],
    }

    assert!(Header::of(&Raw { version: 1, length: 2 }).is_valid());
    assert!(!Header::of(&Raw { version: 2, length: 2 }).is_valid());
    assert!(!Bytes { flag: 1, bytes: [2, 3] }.is_valid());
}

fn last(parcel: &vendor::Parcel) -> Option<&vendor::Part> {
    parcel.parts().last()
}

fn code(parcel: &vendor::Parcel) -> Option<u8> {
    parcel.label().parse().ok()
}

#[derive(OclModel)]
#[ocl(remote = vendor::Parcel)]
#[invariant(matching: last <> null implies last.weight = code)]
struct Tail {
    #[ocl(getter = self::last, with = Part)]
    last: Option<vendor::Part>,
    #[ocl(getter = self::code)]
    code: Option<u8>,
}

#[test]
fn a_getter_may_give_an_option() {
    let check =
        |label, weights| broken(Tail::of(&vendor::Parcel::new(0, label, weights)).validate());
    assert_eq!(check("1", &[]), NONE);
    assert_eq!(check("1", &[2, 1]), NONE);
    assert_eq!(check("1", &[10]), ["Tail::matching", "Part::light /last"]);
    assert_eq!(check("x", &[1]), ["Tail::matching"]);
}

#[test]
fn the_objects_that_a_getter_makes_are_the_same_at_each_read() {
    #[derive(OclModel)]
    #[ocl(remote = vendor::Part, opposite(parcel: Packed = parts))]
    #[invariant(fits: parcel <> null implies weight <= parcel.number)]
    #[invariant(inside: oclContainer() <> null)]
    struct Item {
        weight: u8,
    }

    #[derive(OclModel)]
    #[ocl(remote = vendor::Parcel)]
    #[invariant(same: parts->forAll(p | parts->includes(p) and others->excludes(p)))]
    struct Packed {
        #[ocl(getter = number)]
        number: u32,
        #[ocl(getter = copies, with = Item)]
        parts: Vec<vendor::Part>,
        #[ocl(getter = copies, with = Item)]
        others: Vec<vendor::Part>,
    }

    let parcels = [vendor::Parcel::new(5, "", &[4, 5]), vendor::Parcel::new(2, "", &[2, 3])];
    assert!(Packed::of(&parcels[0]).is_valid());
    let all = Packed::of(&parcels);
    assert_eq!(broken(all.validate()), ["Item::fits /1/parts/1"]);

    let index = ocl_runtime::Index::of(&all);
    let second = Packed::of(&parcels[1]);
    assert_eq!(broken(index.validate(&second)).len(), 1);
    assert_eq!(ocl!(self = &second, scope = &index; parts.parcel.number->sum()).defined(), Some(4));
}
