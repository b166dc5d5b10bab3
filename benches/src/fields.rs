//! Rules on the fields of one object.

use ocl_runtime::{OclModel, Validate};

use crate::{BY_HAND, Contest, Contestant};

#[derive(OclModel, garde::Validate, validator::Validate, serde::Serialize)]
#[invariant(age >= 18 and age <= 130)]
#[invariant(name.size() >= 1 and name.size() <= 64)]
#[invariant(salary <= 1000000)]
#[invariant(rating >= 0 and rating <= 5)]
#[invariant(tags->size() <= 8)]
struct Person {
    #[garde(range(min = 18, max = 130))]
    #[validate(range(min = 18, max = 130))]
    age: u8,
    #[garde(length(chars, min = 1, max = 64))]
    #[validate(length(min = 1, max = 64))]
    name: String,
    #[garde(range(max = 1_000_000))]
    #[validate(range(max = 1_000_000))]
    salary: u64,
    #[garde(range(min = 0.0, max = 5.0))]
    #[validate(range(min = 0.0, max = 5.0))]
    rating: f64,
    #[garde(length(max = 8))]
    #[validate(length(max = 8))]
    tags: Vec<u32>,
}

fn is_valid(person: &Person) -> bool {
    (18..=130).contains(&person.age)
        && (1..=64).contains(&person.name.chars().count())
        && person.salary <= 1_000_000
        && (0.0..=5.0).contains(&person.rating)
        && person.tags.len() <= 8
}

pub fn contestants(size: usize) -> Vec<Contestant> {
    let person = |n: usize| Person {
        age: 18 + (n % 60) as u8,
        name: format!("Person {n}"),
        salary: 1_000 * (n as u64 % 900),
        rating: (n % 50) as f64 / 10.0,
        tags: vec![0; n % 4],
    };
    Contest::new(|| Vec::from_iter((0..size).map(person)), |all| all[size - 1].tags = vec![0; 9])
        .with(BY_HAND, |all| all.iter().all(is_valid))
        .with("ocl", |all| all.iter().all(|person| Validate::validate(person).is_ok()))
        .with("garde", |all| all.iter().all(|person| garde::Validate::validate(person).is_ok()))
        .with("validator", |all| {
            all.iter().all(|person| validator::Validate::validate(person).is_ok())
        })
        .with_cel(
            "it.all(p, p.age >= 18u && p.age <= 130u && size(p.name) >= 1 && size(p.name) <= 64 \
             && p.salary <= 1000000u && p.rating >= 0.0 && p.rating <= 5.0 && size(p.tags) <= 8)",
        )
        .contestants
}

#[derive(OclModel)]
#[invariant(spread: marks->forAll(a, b | a - b < 1000))]
struct Sample {
    marks: Vec<i32>,
}

/// A rule that no rewrite helps, for parallel validation.
pub fn heavy(size: usize) -> Vec<Contestant> {
    let sample = |n: usize| Sample { marks: (0..64).map(|mark| mark * (n % 9) as i32).collect() };
    Contest::new(|| Vec::from_iter((0..size).map(sample)), |all| all[size - 1].marks[63] = 5_000)
        .with(BY_HAND, |all| {
            all.iter().all(|Sample { marks }| {
                marks.iter().all(|&a| marks.iter().all(|&b| i64::from(a) - i64::from(b) < 1000))
            })
        })
        .with("ocl", |all| all.validate().is_ok())
        .with("ocl, parallel", |all| all.par_validate().is_ok())
        .contestants
}
