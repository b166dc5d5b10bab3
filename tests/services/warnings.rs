//! Invariants that fail nothing, and are listed on request.

use ocl_runtime::{Options, prelude::*};

use crate::{NONE, broken};

const ALL: Options = Options::new().with_warnings();

#[derive(OclModel, serde::Deserialize, Debug)]
#[invariant(odd: n < 10, severity = warning, message = "{n} is odd")]
#[invariant(wrong: n < 100)]
#[invariant(unknown: limit > 0, severity = warning)]
struct Item {
    n: u32,
    limit: Option<u8>,
}

fn item(n: u32) -> Item {
    Item { n, limit: Some(1) }
}

#[test]
fn a_warning_fails_nothing() {
    for odd in [item(10), Item { n: 0, limit: None }] {
        assert!(odd.is_valid() && odd.validate().is_ok() && [&odd].is_valid());
        assert!([&odd].validate().is_ok() && [&odd].par_validate().is_ok());
        assert!(Valid::new(odd).is_ok());
    }
    assert!(serde_json::from_str::<Valid<Item>>(r#"{ "n": 10 }"#).is_ok());
    assert_eq!(broken(item(100).validate()), ["Item::wrong"]);
}

#[test]
fn warnings_are_listed_on_request() {
    assert_eq!(broken(item(0).validate_with(ALL)), NONE);
    assert_eq!(broken(Item { n: 0, limit: None }.validate_with(ALL)), ["Item::unknown"]);
    let report = item(10).validate_with(ALL).unwrap_err();
    assert_eq!((report.has_errors(), report.violations()[0].message()), (false, Some("10 is odd")));

    let items = vec![item(0), item(10), item(100)];
    assert_eq!(
        broken(items.validate_with(ALL)),
        ["Item::odd /1", "Item::odd /2", "Item::wrong /2"]
    );
    assert!(items.validate_with(ALL).unwrap_err().has_errors());
    assert_eq!(items.par_validate_with(ALL), items.validate_with(ALL));
}

#[test]
fn warnings_do_not_crowd_out_an_error() {
    let items = [10, 10, 10, 100].map(item);
    let report = items.validate_with(ALL.max_violations(2)).unwrap_err();
    assert_eq!((report.has_errors(), report.omitted()), (true, 3));
    assert_eq!(broken(Err(report)), ["Item::odd /0", "Item::wrong /3"]);
}

#[test]
fn subclasses_variants_and_newtypes_warn() {
    #[derive(OclModel)]
    #[invariant(own: n <> 10, severity = warning)]
    struct Special(#[ocl(extends)] Item);

    #[derive(OclModel)]
    enum Shape {
        #[invariant(tiny: radius > 1, severity = warning)]
        Circle { radius: u8 },
    }

    #[derive(OclModel)]
    #[ocl(transparent)]
    #[invariant(zero: self > 0, severity = warning)]
    struct Count(u8);

    let all = (Special(item(10)), Shape::Circle { radius: 1 }, Count(0));
    assert!(all.is_valid() && all.0.is_valid() && all.1.is_valid() && all.2.is_valid());
    assert_eq!(broken(all.validate_with(ALL)).len(), 4);
    assert_eq!(broken(all.0.validate_with(ALL)).len(), 2);
    assert_eq!(broken(all.2.validate_with(ALL)), ["Count::zero"]);
}

#[derive(OclModel)]
#[ocl(root)]
#[invariant(crowded: Item.allInstances()->size() < 1, severity = warning)]
struct Shop {
    items: Vec<Item>,
}

#[contract(on_violation = error)]
impl Shop {
    pub fn add(&mut self, n: u32) -> Result<(), ContractViolation> {
        self.items.push(item(n));
        Ok(())
    }
}

#[contract(on_violation = error)]
impl Item {
    pub fn set(&mut self, n: u32) -> Result<(), ContractViolation> {
        self.n = n;
        Ok(())
    }
}

#[test]
fn a_contract_ignores_warnings() {
    let errors =
        |result: Result<(), ContractViolation>| broken(result.map_err(|it| it.report().clone()));
    let mut shop = Shop { items: vec![] };
    assert_eq!(errors(shop.add(10)), NONE);
    assert_eq!(errors(shop.add(100)), ["Item::wrong /items/1"]);
    assert_eq!(errors(item(0).set(10)), NONE);
    assert_eq!(errors(item(0).set(100)), ["Item::wrong"]);
}
