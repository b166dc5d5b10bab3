//! Paths follow serde, so that each pointer finds its object in the serialized value.

use std::{
    cell::RefCell,
    collections::{BTreeMap, HashMap, HashSet},
    rc::Rc,
};

use ocl_runtime::prelude::*;
use serde::Serialize;

/// Always in violation.
#[derive(OclModel, Serialize, PartialEq, Eq, Hash)]
#[invariant(n < 0)]
struct Mark {
    #[ocl(id)]
    n: i32,
}

/// The paths, having checked that each pointer leads to the mark that the violation is about.
fn paths<T: OclModel + Serialize>(value: &T) -> Vec<String> {
    let (json, report) = (serde_json::to_value(value).unwrap(), value.validate().unwrap_err());
    let each = report.violations().iter().map(|it| {
        let found = json.pointer(&format!("{}/n", it.path().pointer())).map(ToString::to_string);
        assert_eq!(
            found.as_deref(),
            Some(it.facts()[0].value()),
            "{} in {json}",
            it.path().pointer()
        );
        it.path().to_string()
    });
    each.collect()
}

#[test]
fn fields_are_renamed_and_flattened() {
    #[derive(OclModel, Serialize)]
    #[serde(rename_all = "SCREAMING-KEBAB-CASE")]
    struct Inner {
        deep_mark: Option<Box<Mark>>,
    }

    #[derive(OclModel, Serialize)]
    #[serde(transparent)]
    struct Bare {
        marks: Vec<Mark>,
    }

    #[derive(OclModel, Serialize)]
    struct Newtype(Mark);

    #[derive(OclModel, Serialize)]
    struct Pair(u8, Mark);

    #[derive(OclModel, Serialize)]
    #[serde(rename_all = "camelCase")]
    struct Outer {
        first_mark: Mark,
        #[serde(rename = "a/b~c")]
        #[ocl(rename = "other")]
        second: Mark,
        #[serde(flatten)]
        inner: Inner,
        r#type: Bare,
        newtype: Newtype,
        pair: Pair,
        #[serde(flatten)]
        rest: BTreeMap<String, Mark>,
    }

    let outer = Outer {
        first_mark: Mark { n: 1 },
        second: Mark { n: 2 },
        inner: Inner { deep_mark: Some(Box::new(Mark { n: 3 })) },
        r#type: Bare { marks: vec![Mark { n: 4 }] },
        newtype: Newtype(Mark { n: 5 }),
        pair: Pair(0, Mark { n: 6 }),
        rest: [("x".into(), Mark { n: 7 })].into(),
    };
    assert_eq!(
        paths(&outer),
        ["firstMark", "a/b~c", "DEEP-MARK", "type[0]", "newtype", "pair[1]", "['x']"]
    );
}

#[test]
fn variants_follow_their_tagging() {
    #[derive(OclModel, Serialize)]
    #[serde(rename_all = "snake_case", rename_all_fields = "UPPERCASE")]
    enum External {
        OneMark(Mark),
        Named { mark: Mark },
    }

    #[derive(OclModel, Serialize)]
    #[serde(tag = "kind")]
    enum Internal {
        #[serde(rename_all = "PascalCase")]
        Named { the_mark: Mark },
    }

    #[derive(OclModel, Serialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Two(u8, Mark),
    }

    #[derive(OclModel, Serialize)]
    #[serde(untagged)]
    enum Untagged {
        Many(Vec<Mark>),
    }

    let external = [External::OneMark(Mark { n: 1 }), External::Named { mark: Mark { n: 2 } }];
    assert_eq!(paths(&external), ["[0].one_mark", "[1].named.MARK"]);
    assert_eq!(paths(&Internal::Named { the_mark: Mark { n: 1 } }), ["TheMark"]);
    assert_eq!(paths(&Adjacent::Two(0, Mark { n: 1 })), ["c[1]"]);
    assert_eq!(paths(&Untagged::Many(vec![Mark { n: 1 }])), ["[0]"]);
}

#[test]
fn keys_are_spelt_as_in_json_and_come_in_order() {
    #[derive(OclModel, Serialize, PartialEq, Eq, Hash)]
    #[serde(rename_all = "kebab-case")]
    enum Size {
        VeryLarge,
    }

    let by_name: HashMap<_, _> =
        (0..).zip(["b", "a/~", "", "c\n"]).map(|(n, key)| (key, Mark { n })).collect();
    assert_eq!(paths(&by_name), ["['']", "['a/~']", "['b']", r"['c\n']"]);
    let by_number: HashMap<_, _> = (0..40).map(|n| (n - 20, Mark { n })).collect();
    assert_eq!(paths(&by_number), (-20..20).map(|key| format!("[{key}]")).collect::<Vec<_>>());
    assert_eq!(paths(&HashMap::from([(Size::VeryLarge, Mark { n: 1 })])), ["[#veryLarge]"]);
}

#[test]
fn a_few_violations_are_found_among_many_entries() {
    #[derive(OclModel)]
    struct Shelf {
        owned: HashMap<u8, Mark>,
        shared: Option<Rc<Mark>>,
        locked: RefCell<Vec<Mark>>,
    }

    let shelf = |n: i32| Shelf {
        owned: (0..3).map(|key| (key, Mark { n: -10 * n - i32::from(key) })).collect(),
        shared: None,
        locked: RefCell::new(vec![Mark { n: -10 * n - 5 }]),
    };
    let mut shelves: HashMap<_, _> = (1..200).map(|n| (n, shelf(n))).collect();
    let shared = Rc::new(Mark { n: 1 });
    for n in [90, 30] {
        shelves.get_mut(&n).unwrap().shared = Some(shared.clone());
    }
    shelves.get_mut(&150).unwrap().owned.insert(7, Mark { n: 2 });
    shelves[&60].locked.borrow_mut().push(Mark { n: 3 });
    let report = shelves.validate().unwrap_err();
    let paths: Vec<_> = report.violations().iter().map(|it| it.path().to_string()).collect();
    assert_eq!(paths, ["[30].shared", "[60].locked[1]", "[150].owned[7]"]);
}

#[test]
fn a_hash_set_is_reported_in_the_order_of_its_ids() {
    let marks: HashSet<_> = (0..40).map(|n| Mark { n }).collect();
    let report = marks.validate().unwrap_err();
    let numbers =
        report.violations().iter().map(|it| it.facts()[0].value().parse::<i32>().unwrap());
    assert!(numbers.eq(0..40) && paths(&marks).len() == 40);
}

#[test]
fn objects_without_ids_and_very_large_keys_come_in_order() {
    #[derive(OclModel, PartialEq, Eq, Hash)]
    #[invariant(n < 0)]
    struct Plain {
        n: u8,
    }

    fn are_in_order(value: &impl OclModel) -> bool {
        let report = value.validate().unwrap_err();
        report.violations().iter().map(|it| it.facts()[0].value().parse::<u8>().unwrap()).eq(0..40)
    }

    assert!(are_in_order(&(0..40).map(|n| Plain { n }).collect::<HashSet<_>>()));
    let wide = |n| (i128::MAX as u128 - 20 + u128::from(n), Plain { n });
    assert!(are_in_order(&(0..40).map(wide).collect::<HashMap<_, _>>()));
}

#[test]
fn the_witness_in_a_hash_map_is_the_same_every_time() {
    #[derive(OclModel)]
    #[invariant(low: prices->forAll(p | p < 10))]
    #[invariant(listed: prices->includes(-1))]
    #[invariant(named: names->forAll(n | n < 10))]
    #[invariant(distinct: names->isUnique(n | n.mod(2)))]
    struct Shop {
        prices: HashMap<u32, u32>,
        names: HashSet<u32>,
    }

    let shop = || Shop { prices: (0..40).map(|n| (n, n)).collect(), names: (0..40).collect() };
    assert_eq!(
        shop().validate().unwrap_err().to_string(),
        shop().validate().unwrap_err().to_string()
    );
}
