//! Keys, opposite ends, association classes, and the scope that they search.

use std::collections::{BTreeMap, BTreeSet};

use ocl_runtime::{ConstraintKind, Reason, prelude::*};

use crate::{breaks, prints};

#[derive(OclModel, PartialEq, Eq, PartialOrd, Ord)]
#[ocl(transparent)]
struct Name(&'static str);

#[derive(OclModel)]
#[ocl(opposite(dogs: Set(Dog) = owner), opposite(walks: Sequence(Dog) = walkers))]
#[ocl(opposite(town: Town = people), opposite(mentee: Person = mentor))]
#[invariant(few_dogs: dogs->size() <= town.limit)]
struct Person {
    #[ocl(id)]
    name: Name,
    #[ocl(refs = Self)]
    mentor_id: Option<Name>,
}

#[derive(OclModel)]
struct Dog {
    age: u8,
    #[ocl(refs = Person, role = owner)]
    owner_id: &'static str,
    #[ocl(refs = Person)]
    walker_ids: BTreeSet<Name>,
}

#[derive(OclModel)]
struct Town {
    limit: u8,
    people: BTreeMap<u8, Person>,
    dogs: Vec<Dog>,
}

fn dog(age: u8, owner_id: &'static str, walkers: &[&'static str]) -> Dog {
    Dog { age, owner_id, walker_ids: walkers.iter().copied().map(Name).collect() }
}

fn town() -> Town {
    let person = |name, mentor: Option<_>| Person { name: Name(name), mentor_id: mentor.map(Name) };
    let people = [person("Ann", None), person("Bo", Some("Ann")), person("Cy", Some("Bo"))];
    Town {
        limit: 2,
        people: (0..).zip(people).collect(),
        dogs: vec![dog(1, "Ann", &["Bo", "Cy"]), dog(2, "Ann", &["Bo"])],
    }
}

#[test]
fn keys_are_followed() {
    let town = town();
    breaks(&town, &[]);
    prints(ocl!(self = &town; dogs.walkers.name), "Sequence{'Bo', 'Cy', 'Bo'}");
    prints(
        ocl!(self = &town; dogs->forAll(d | d<=>ownerId = d.owner and d.owner = people[0])),
        "true",
    );
    prints(ocl!(self = &town; people->collect(mentor?.name)), "Bag{'Ann', 'Bo', null}");
}

#[test]
fn opposite_ends_lead_back() {
    let town = town();
    prints(
        ocl!(self = &town; Sequence{people[0].dogs.age->sum(), people[1].dogs->size(), people[1].walks->last().age}),
        "Sequence{3, 0, 2}",
    );
    prints(
        ocl!(self = &town; people[0].mentee.mentee.mentee = null and people->forAll(p | p.town = self)),
        "true",
    );
}

#[test]
fn a_single_opposite_with_several_objects_is_invalid() {
    let mut town = town();
    town.people.get_mut(&2).unwrap().mentor_id = Some(Name("Ann"));
    assert_eq!(ocl!(self = &town; people[0].mentee.name).to_string(), "invalid");
}

#[test]
fn a_dangling_key_is_reported_once_and_spoils_nothing_else() {
    let mut town = town();
    town.dogs.extend([dog(3, "Nobody", &[]), dog(4, "Ann", &["Bo", "Nobody"])]);
    breaks(
        &town,
        &["Person::few_dogs at people[0]", "Dog::owner at dogs[2]", "Dog::walkers at dogs[3]"],
    );
    let report = town.validate().unwrap_err();
    assert_eq!(report.violations()[1].kind(), ConstraintKind::Reference);
    assert!(report.violations()[1].message().unwrap().contains("Nobody"), "{report}");
}

#[test]
fn the_scope_is_what_the_root_reaches() {
    let town = town();
    let dog = &town.dogs[0];
    prints(ocl!(self = dog, scope = &town; owner.name), "'Ann'");
    assert_eq!(ocl!(self = dog; owner.dogs->size()), Value::Invalid(Reason::DanglingKey));
    prints(ocl!(self = dog; Dog.allInstances()->size()), "1");
    breaks(dog, &["Dog::owner", "Dog::walkers"]);
}

#[derive(OclModel)]
#[ocl(association(Job: employee -> employer))]
#[ocl(association(EmployeeRanking: employees -> bosses, bosses -> employees))]
#[invariant(modest: job.salary->sum() < 100)]
struct Worker {
    #[ocl(id)]
    id: u8,
}

#[derive(OclModel)]
#[ocl(association(Job: employer -> employee))]
#[ocl(association(Supply: supplier -> part, supplier -> courier))]
struct Company {
    #[ocl(id)]
    id: u8,
}

#[derive(OclModel)]
struct Part {
    #[ocl(id)]
    id: u8,
}

#[derive(OclModel)]
struct Job {
    #[ocl(id, refs = Worker)]
    employee_id: u8,
    #[ocl(id, refs = Company)]
    employer_id: u8,
    salary: u8,
}

#[derive(OclModel)]
struct EmployeeRanking {
    #[ocl(refs = Worker, role = bosses)]
    boss: u8,
    #[ocl(refs = Worker, role = employees)]
    employee: u8,
    score: u8,
}

#[derive(OclModel)]
struct Supply(
    #[ocl(refs = Company, role = supplier)] u8,
    #[ocl(refs = Part, role = part)] u8,
    #[ocl(refs = Worker, role = courier)] u8,
);

#[derive(OclModel)]
struct Economy {
    workers: [Worker; 3],
    companies: [Company; 2],
    parts: [Part; 2],
    jobs: Vec<Job>,
    rankings: [EmployeeRanking; 2],
    supplies: [Supply; 3],
}

fn job(employee_id: u8, employer_id: u8, salary: u8) -> Job {
    Job { employee_id, employer_id, salary }
}

fn economy() -> Economy {
    Economy {
        workers: [1, 2, 3].map(|id| Worker { id }),
        companies: [1, 2].map(|id| Company { id }),
        parts: [7, 8].map(|id| Part { id }),
        jobs: vec![job(1, 1, 10), job(1, 2, 20), job(2, 1, 40)],
        rankings: [(1, 2, 5), (2, 3, 9)].map(|(boss, employee, score)| EmployeeRanking {
            boss,
            employee,
            score,
        }),
        supplies: [Supply(1, 7, 1), Supply(1, 8, 3), Supply(2, 7, 2)],
    }
}

#[test]
fn an_association_class_is_reached_from_both_ends() {
    let mut all = economy();
    prints(ocl!(self = &all; workers->collect(job.salary->sum())), "Sequence{30, 40, 0}");
    prints(ocl!(self = &all.workers[0], scope = &all; self.job[employer].employer.id), "Bag{1, 2}");
    prints(ocl!(self = &all.companies[0], scope = &all; job[employee].salary), "Bag{10, 40}");
    breaks(&all, &[]);
    all.jobs.extend([job(2, 2, 60), job(1, 1, 0)]);
    breaks(&all, &["Worker::modest at workers[1]", "Job::employee_id, employer_id at jobs[4]"]);
}

#[test]
fn a_reflexive_association_class_has_two_directions() {
    let all = economy();
    prints(
        ocl!(self = &all.workers[1], scope = &all; self.employeeRanking[bosses].score),
        "Bag{5}",
    );
    prints(
        ocl!(self = &all.workers[1], scope = &all; self.employeeRanking[employees].score),
        "Bag{9}",
    );
}

#[test]
fn an_association_has_three_ends() {
    let all = economy();
    prints(
        ocl!(self = &all.companies[0], scope = &all; supply[part].part.id->union(supply.courier.id)),
        "Bag{1, 3, 7, 8}",
    );
}

#[test]
fn a_key_finds_a_subclass_and_only_the_class_that_it_names() {
    #[derive(OclModel)]
    struct Engine {
        #[ocl(extends)]
        part: Part,
        power: u8,
    }
    #[derive(OclModel)]
    struct Order {
        #[ocl(refs = Part)]
        part_id: u8,
        #[ocl(refs = Engine)]
        engine_id: u8,
    }

    let model = |engine_id| {
        (
            Part { id: 1 },
            Engine { part: Part { id: 2 }, power: 90 },
            Order { part_id: 2, engine_id },
        )
    };
    let good = model(2);
    prints(ocl!(self = &good.2, scope = &good; part.oclAsType(Engine).power + engine.power), "180");
    breaks(&model(1), &["Order::engine at [2]"]);
}

#[test]
fn a_key_without_a_suffix_lends_its_name_to_the_object() {
    #[derive(OclModel, serde::Deserialize)]
    #[serde(rename_all = "kebab-case")]
    #[invariant(later: dependsOn->forAll(s | s.rank < rank))]
    struct Service {
        #[ocl(id)]
        name: String,
        rank: u8,
        #[ocl(refs = Service, set)]
        depends_on: Vec<String>,
    }

    let all = |last: &[&str]| -> [Service; 2] {
        let json = serde_json::json!([
            {"name": "db", "rank": 1, "depends-on": []},
            {"name": "api", "rank": 2, "depends-on": last},
        ]);
        serde_json::from_value(json).unwrap()
    };
    let good = all(&["db"]);
    prints(
        ocl!(self = &good[1], scope = &good; dependsOn.name = dependsOnId->asBag() and self<=>dependsOn = dependsOn),
        "true",
    );
    breaks(&all(&["db", "dbb"]), &["Service::depends_on at [1]", "Service::later at [1]"]);
    let message =
        |last| all(last).validate().unwrap_err().violations()[0].message().unwrap().to_owned();
    assert_eq!(
        message(&["db", "dbb"]),
        "`depends-on` holds a key that no Service in scope has: dbb"
    );
    assert!(message(&["a", "db", "b"]).ends_with(": Sequence{'a', 'b'}"));
}

#[test]
fn a_key_that_a_set_repeats_is_reported_and_is_one_link() {
    #[derive(OclModel)]
    #[ocl(opposite(callers: Set(Stop) = calls))]
    #[invariant(few: calls->size() <= 2 and route->size() <= 2)]
    #[invariant(counted: calls.id->sum() = callsId->sum() and visits.id->sum() = visitsId->sum())]
    #[invariant(in_order: route->collect(id) = routeId->asSequence())]
    #[invariant(mutual: calls->forAll(s | s.callers->count(self) = 1))]
    struct Stop {
        #[ocl(id)]
        id: u32,
        #[ocl(refs = Stop, set)]
        calls: Vec<u32>,
        #[ocl(refs = Stop, ordered_set)]
        route: Vec<u32>,
        #[ocl(refs = Stop, bag)]
        visits: Vec<u32>,
    }

    let stops = |keys: [&[u32]; 4]| -> Vec<Stop> {
        let stop = |(id, keys): (u32, &[u32])| Stop {
            id,
            calls: keys.into(),
            route: keys.into(),
            visits: keys.into(),
        };
        (1..).zip(keys).map(stop).collect()
    };
    breaks(&stops([&[3, 2], &[], &[2], &[2, 3]]), &[]);
    breaks(&stops([&[2], &[], &[1, 2, 4], &[4]]), &["Stop::few at [2]"]);

    let repeating = stops([&[3, 2, 3, 2, 3], &[], &[2], &[2, 3]]);
    breaks(&repeating, &["Stop::calls at [0]", "Stop::route at [0]"]);
    let index = ocl_runtime::Index::of(&repeating);
    prints(ocl!(self = &repeating[0], scope = &index; route.id), "Sequence{3, 2}");
    prints(ocl!(self = &repeating[0], scope = &index; visits->size()), "5");
    prints(ocl!(self = &repeating[1], scope = &index; callers.id), "Bag{1, 3, 4}");

    let dangling = stops([&[2, 2, 9, 9], &[1, 1], &[], &[]]);
    let index = ocl_runtime::Index::of(&dangling);
    prints(ocl!(self = &dangling[0], scope = &index; calls.oclIsInvalid()), "true");
    prints(ocl!(self = &dangling[1], scope = &index; calls->size()), "1");
}
