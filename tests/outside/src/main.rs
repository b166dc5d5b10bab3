//! The main job, as a crate outside the repository does it.

use ocl_runtime::prelude::*;
use outside::{Measured, Rules, Set, Value};

/// A class, and a rule file, that lead to the classes of another crate.
#[derive(OclModel)]
#[invariant(sets->forAll(total > 0 and values->notEmpty()))]
struct Shelf {
    sets: Vec<Set>,
}

ocl_rules!(Borrowed = "rules.ocl");

fn main() {
    assert!(!Shelf { sets: vec![Set::new(1)] }.is_valid());

    let mut set = Set::new(1);
    set.add(4);
    assert!(set.is_valid() && Rules::is_valid(&set));
    assert_eq!(set.measure(), 4);

    set.values.extend([Value(-1), Value(9)]);
    let report = Rules::validate(&set).unwrap_err();
    assert_eq!(Borrowed::validate(&set).unwrap_err().violations().len(), 3);
    let broken: Vec<_> = report.violations().iter().map(|it| it.constraint()).collect();
    assert_eq!(broken, ["Set::small", "Set::few", "Value::inv1"]);

    std::panic::set_hook(Box::new(|_| {}));
    let panic = std::panic::catch_unwind(|| Set::new(1).add(11)).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("the total is 11"));
    println!("ok");
}
