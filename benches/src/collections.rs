//! Rules that go through a collection.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, RandomState as SipHash},
};

use foldhash::fast::RandomState as Foldhash;
use ocl_runtime::{OclModel, Truth, ocl};
use validator::Validate as _;

use crate::{BY_HAND, Contest, Contestant, scattered};

#[derive(OclModel, garde::Validate, validator::Validate, serde::Serialize)]
#[garde(allow_unvalidated)]
struct Company {
    budget: u64,
    #[garde(dive)]
    #[validate(nested)]
    staff: Vec<Employee>,
    tasks: Vec<Task>,
}

#[derive(OclModel, garde::Validate, validator::Validate, serde::Serialize)]
#[garde(allow_unvalidated)]
struct Employee {
    id: u32,
    #[garde(range(min = 18))]
    #[validate(range(min = 18))]
    age: u8,
    salary: u64,
}

#[derive(OclModel, serde::Serialize)]
struct Task {
    assignee: u32,
    least_age: u8,
}

fn contest(size: usize, tasks: usize, spoil: impl FnOnce(&mut Company)) -> Contest<Company> {
    let employee =
        |id: u32| Employee { id, age: 18 + (id % 50) as u8, salary: 100 + u64::from(id % 7) };
    let company = || Company {
        budget: 107 * size as u64,
        staff: scattered(size).map(employee).collect(),
        tasks: (0..tasks as u32).map(|assignee| Task { assignee, least_age: 18 }).collect(),
    };
    Contest::new(company, spoil)
}

pub fn for_all(size: usize) -> Vec<Contestant> {
    contest(size, 0, |it| it.staff[size - 1].age = 17)
        .with(BY_HAND, |it| it.staff.iter().all(|e| e.age >= 18))
        .with("ocl", |it| ocl!(self = &*it; staff->forAll(e | e.age >= 18)).truth() == Truth::True)
        .with("garde", |it| garde::Validate::validate(it).is_ok())
        .with("validator", |it| validator::Validate::validate(it).is_ok())
        .with_cel("it.staff.all(e, e.age >= 18u)")
        .contestants
}

pub fn pipeline(size: usize) -> Vec<Contestant> {
    contest(size, 0, |it| it.staff[size - 1] = Employee { id: 0, age: 60, salary: it.budget })
        .with(BY_HAND, |it| {
            it.staff.iter().filter(|e| e.age > 30).map(|e| e.salary).sum::<u64>() <= it.budget
        })
        .with("by hand, exact", |it| {
            it.staff.iter().filter(|e| e.age > 30).map(|e| u128::from(e.salary)).sum::<u128>()
                <= it.budget.into()
        })
        .with("ocl", |it| {
            ocl!(self = &*it; staff->select(age > 30)->collect(salary)->sum() <= budget).truth()
                == Truth::True
        })
        .contestants
}

pub fn uniqueness(size: usize) -> Vec<Contestant> {
    fn by_hand<S: BuildHasher + Default>(it: &mut Company) -> bool {
        let mut seen = HashSet::with_capacity_and_hasher(it.staff.len(), S::default());
        it.staff.iter().all(|e| seen.insert(e.id))
    }

    contest(size, 0, |it| it.staff[size - 1].id = it.staff[size - 2].id)
        .with(BY_HAND, by_hand::<SipHash>)
        .with("by hand, foldhash", by_hand::<Foldhash>)
        .with("ocl", |it| {
            ocl!(self = &*it; staff->forAll(a, b | a <> b implies a.id <> b.id)).truth()
                == Truth::True
        })
        .contestants
}

pub fn join(size: usize) -> Vec<Contestant> {
    fn by_hand<S: BuildHasher + Default>(it: &mut Company) -> bool {
        let staff: HashMap<_, _, S> = it.staff.iter().map(|e| (e.id, e)).collect();
        it.tasks.iter().all(|t| staff.get(&t.assignee).is_some_and(|e| e.age >= t.least_age))
    }

    contest(size, size, |it| it.tasks[size - 1].least_age = 99)
        .with(BY_HAND, by_hand::<SipHash>)
        .with("by hand, foldhash", by_hand::<Foldhash>)
        .with("ocl", |it| {
            ocl!(self = &*it; tasks->forAll(t | staff->exists(e | e.id = t.assignee and e.age >= t.leastAge))).truth() == Truth::True
        })
        .contestants
}

#[derive(OclModel)]
struct Depot {
    zones: Vec<Zone>,
    parcels: Vec<Parcel>,
}

#[derive(OclModel)]
struct Zone {
    code: String,
}

#[derive(OclModel)]
struct Parcel {
    zone: String,
}

/// A join that only asks whether the key is there, with ten parcels for each zone.
pub fn equality_join(size: usize) -> Vec<Contestant> {
    fn by_hand<S: BuildHasher + Default>(it: &mut Depot) -> bool {
        let codes: HashSet<_, S> = it.zones.iter().map(|z| z.code.as_str()).collect();
        it.parcels.iter().all(|p| codes.contains(p.zone.as_str()))
    }

    let code = |n: u32| format!("zone {}", n as usize % (size / 10));
    let depot = || Depot {
        zones: scattered(size / 10).map(|n| Zone { code: code(n) }).collect(),
        parcels: scattered(size).map(|n| Parcel { zone: code(n) }).collect(),
    };
    Contest::new(depot, |it| it.parcels[size - 1].zone = "nowhere".into())
        .with(BY_HAND, by_hand::<SipHash>)
        .with("by hand, foldhash", by_hand::<Foldhash>)
        .with("ocl", |it| {
            ocl!(self = &*it; parcels->forAll(p | zones->exists(z | z.code = p.zone))).truth()
                == Truth::True
        })
        .contestants
}
