//! Two tables with primary keys and a foreign key.

use ocl_runtime::prelude::*;

#[derive(OclModel)]
#[ocl(opposite(dogs: Set(Dog) = owner))]
pub struct Person {
    #[ocl(id)]
    pub person_id: u32,
    pub name: String,
    pub age: u8,
}

#[derive(OclModel)]
pub struct Dog {
    #[ocl(id)]
    pub dog_id: u32,
    pub breed: String,
    #[ocl(refs = Person, role = owner)]
    pub owner_id: u32,
}

/// The paper's rule in its two forms: along the foreign key, and as a join.
#[derive(OclModel)]
#[invariant(adult_owner: "Dog.allInstances()->select(d | d.breed = 'Doberman')
    ->forAll(dd | dd<=>ownerID.age > 18)")]
#[invariant(adult_owner_by_join: "Dog.allInstances()->select(d | d.breed = 'Doberman')
    ->forAll(dd | Person.allInstances()->any(p | p.personID = dd.ownerID).age > 18)")]
pub struct Database {
    pub people: Vec<Person>,
    pub dogs: Vec<Dog>,
}

pub fn sample() -> Database {
    let person = |person_id, name: &str, age| Person { person_id, name: name.into(), age };
    let dog = |dog_id, breed: &str, owner_id| Dog { dog_id, breed: breed.into(), owner_id };
    Database {
        people: vec![person(1, "John", 23), person(2, "Mark", 17), person(3, "Steve", 45)],
        dogs: vec![dog(1, "Doberman", 1), dog(2, "Bulldog", 1), dog(3, "Poodle", 2)],
    }
}
