//! A model with unique ids, and references by key.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
};

use ocl_runtime::prelude::*;

use crate::{BY_HAND, Contest, Contestant, scattered};

#[derive(OclModel)]
struct Kennel {
    people: Vec<Person>,
    dogs: Vec<Dog>,
}

#[derive(OclModel)]
#[invariant(age <= 130)]
struct Person {
    #[ocl(id)]
    id: u32,
    age: u8,
}

#[derive(OclModel)]
#[invariant(owner.age >= 18)]
struct Dog {
    #[ocl(id)]
    id: u32,
    #[ocl(refs = Person)]
    owner_id: u32,
}

fn by_hand<S: BuildHasher + Default>(Kennel { people, dogs }: &mut Kennel) -> bool {
    let mut owners = HashMap::with_capacity_and_hasher(people.len(), S::default());
    let mut seen = std::collections::HashSet::with_capacity_and_hasher(dogs.len(), S::default());
    people.iter().all(|person| person.age <= 130 && owners.insert(person.id, person).is_none())
        && dogs.iter().all(|dog| {
            seen.insert(dog.id) && owners.get(&dog.owner_id).is_some_and(|owner| owner.age >= 18)
        })
}

pub fn contestants(size: usize) -> Vec<Contestant> {
    let half = size / 2;
    let kennel = || Kennel {
        people: scattered(half).map(|id| Person { id, age: 18 + (id % 60) as u8 }).collect(),
        dogs: scattered(half).zip(0..).map(|(id, owner_id)| Dog { id, owner_id }).collect(),
    };
    Contest::new(kennel, |it| it.dogs[half - 1].owner_id = u32::MAX)
        .with(BY_HAND, by_hand::<RandomState>)
        .with("by hand, foldhash", by_hand::<foldhash::fast::RandomState>)
        .with("ocl", |it| it.is_valid())
        .contestants
}
