//! The class model at run time.

use ocl_runtime::{
    ConstraintKind,
    meta::{Class, Type},
    prelude::*,
};

use crate::prints;

#[derive(OclModel)]
#[def(greet(who: String): String = who + name)]
struct Named {
    name: String,
}

#[derive(OclModel)]
#[ocl(opposite(staff: Set(Person) = boss))]
#[def(adult: Boolean = age >= 18)]
#[invariant(born: age >= 0)]
#[invariant("name <> ''")]
struct Person {
    #[ocl(extends)]
    named: Named,
    #[ocl(id)]
    id: u32,
    #[ocl(sensitive)]
    age: Option<i8>,
    #[ocl(refs = Person)]
    boss_id: Option<u32>,
    #[ocl(set, multiplicity = 1..=4)]
    pets: Vec<Named>,
    #[ocl(skip)]
    _cache: u8,
}

#[derive(OclModel)]
struct Pilot {
    #[ocl(extends)]
    person: Person,
}

#[test]
fn properties_have_types_and_multiplicities() {
    let person = Class::of::<Vec<Box<Person>>>().unwrap();
    assert_eq!((person.name(), person.package()), ("Person", module_path!()));
    assert_eq!(
        format!("{:?}", person.attributes().collect::<Vec<_>>()),
        "[id : Integer [1], age : Integer [0..1], boss_id : Integer [0..1], adult : Boolean [0..1]]"
    );
    assert_eq!(
        format!("{:?}", person.association_ends().collect::<Vec<_>>()),
        "[pets : Set(Named) [1..4], staff : Set(Person) [0..*], boss : Person [0..1]]"
    );
    let [id, age, ..] = person.properties() else { panic!("too few properties") };
    assert!(id.is_id() && age.is_sensitive() && !age.is_id() && !age.is_derived());
    assert_eq!(id.ty(), Type::Named("Integer"));
    assert_eq!(Class::of::<u8>(), None);
}

#[test]
fn invariants_have_their_text() {
    let invariants = Class::of::<Person>().unwrap().invariants().iter();
    let found: Vec<_> = invariants.map(|it| (it.name(), it.kind())).collect();
    use ConstraintKind::*;
    assert_eq!(
        found,
        [
            ("boss", Reference),
            ("pets", Set),
            ("pets", Multiplicity),
            ("born", Invariant),
            ("inv2", Invariant)
        ]
    );
    assert_eq!(Class::of::<Person>().unwrap().invariants()[4].text(), "name <> ''");
}

#[test]
fn operations_and_supertypes() {
    let (named, pilot) = (Class::of::<Named>().unwrap(), Class::of::<Pilot>().unwrap());
    assert_eq!(named.operations()[0].signature(), "greet(who : String) : String");
    assert_eq!(pilot.all_supertypes(), [named, Class::of::<Person>().unwrap()]);
    assert!(pilot.conforms_to(named) && !named.conforms_to(pilot));
}

#[test]
fn ocl_reads_it_with_what_is_inherited() {
    prints(ocl!(Pilot.attributes), "Set{'adult', 'age', 'boss_id', 'id', 'name'}");
    prints(
        ocl!(Pilot.associationEnds->union(Pilot.operations)),
        "Set{'boss', 'greet', 'pets', 'staff'}",
    );
    prints(
        ocl!(Sequence{Pilot.supertypes.name, Pilot.allSupertypes.name}),
        "Sequence{Bag{'Person'}, Bag{'Named', 'Person'}}",
    );
}
