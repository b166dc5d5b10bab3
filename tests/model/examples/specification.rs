#[path = "../../../examples/specification/model.rs"]
mod model;

use std::rc::Rc;

use model::{Company, Job, Marriage, Person, Sex, World};
use ocl_runtime::prelude::*;

/// Asserts the names of the broken invariants, each once.
#[track_caller]
fn broken(world: &World, expected: &[&str]) {
    let report = world.validate().unwrap_err();
    let mut names: Vec<_> = report.violations().iter().map(|it| it.constraint()).collect();
    names.dedup();
    assert_eq!(names, expected);
}

#[track_caller]
fn with_people(change: impl FnOnce(&mut [Person; 4]), expected: &[&str]) {
    let mut people = model::people();
    change(&mut people);
    broken(&model::world(people), expected);
}

fn sample() -> World {
    model::world(model::people())
}

#[track_caller]
fn after(change: impl FnOnce(&mut World), expected: &[&str]) {
    let mut world = sample();
    change(&mut world);
    broken(&world, expected);
}

#[test]
fn the_sample_is_valid_and_answers_the_queries() {
    assert!(sample().validate().is_ok());
    assert_eq!(
        model::queries(&sample()).map(|(_, result)| result),
        ["'Tom'", "false", "Set{45, 55}", "false", "Sequence{true, false}"]
    );
}

#[test]
fn the_invariants_of_a_person() {
    let baby = Person { name: "Eck", age: 0, ..model::people()[3].clone() };
    after(|it| it.people.push(Rc::new(baby)), &["Person::born"]);
    with_people(|[_, _, tom, _]| tom.is_unemployed = false, &["Person::income"]);
    with_people(|[jack, ..]| jack.is_unemployed = true, &["Person::income"]);
    with_people(|[.., sue]| sue.sex = Sex::Male, &["Person::female_wife"]);
    with_people(|[.., sue]| sue.age = 17, &["Person::adult_spouse"]);
    with_people(|[_, _, tom, _]| tom.age = 17, &["Person::adult_spouse"]);
    with_people(|[.., sue]| sue.name = "Adler", &["Person::unique_name"]);
    after(|it| it.rankings[0].score = 0, &["Person::ranked_by_bosses", "Person::ranks_employees"]);
    let another = |world: &mut World| {
        let job = vec![Job { employee: world.people[0].clone(), salary: 1 }];
        world.companies.push(Company {
            job,
            manager: Some(world.people[0].clone()),
            ..world.companies[0]
        });
    };
    after(|it| (0..2).for_each(|_| another(it)), &["Person::few_employers"]);
}

#[test]
fn the_invariants_of_a_company() {
    after(|it| it.companies[0].number_of_employees = 50, &["Company::enough_employees"]);
    after(|it| it.companies[0].stock = 0, &["Company::listed"]);
    after(
        |it| it.companies[0].manager = None,
        &["Company::one_manager", "Company::working_manager", "Company::senior_manager"],
    );
    after(
        |it| it.companies[0].manager = Some(it.people[2].clone()),
        &["Company::working_manager", "Company::senior_manager"],
    );
    with_people(|[_, mary, ..]| mary.age = 40, &["Company::senior_manager"]);
    with_people(|[jack, ..]| jack.age = 50, &["Company::experienced"]);
    with_people(|[jack, ..]| jack.forename = "John", &["Company::has_a_jack"]);
    with_people(|[_, mary, ..]| mary.forename = "Jack", &["Company::distinct_forenames"]);
    after(|it| it.marriages.clear(), &["Company::all_married"]);
    after(
        |it| it.companies[0].job.clear(),
        &["Person::income", "Company::staffed", "Company::experienced", "Company::has_a_jack"],
    );
}

#[test]
fn a_company_has_at_most_fifty_employees() {
    let hire_couples = |world: &mut World| {
        for couple in 0..25 {
            let [husband, wife] = [0, 1].map(|at| {
                let name = &*format!("{couple}/{at}").leak();
                Rc::new(Person { name, forename: name, ..model::people()[at].clone() })
            });
            let jobs = [&husband, &wife].map(|it| Job { employee: it.clone(), salary: 100 });
            world.companies[0].job.extend(jobs);
            world.marriages.push(Marriage { husband, wife });
        }
    };
    after(hire_couples, &["Company::at_most_fifty"]);
}

#[test]
fn the_invariants_of_a_job() {
    after(
        |it| it.companies[0].number_of_employees = 0,
        &["Company::enough_employees", "Job::real_employer"],
    );
    with_people(|[jack, mary, ..]| (jack.age, mary.age) = (21, 51), &["Job::of_age"]);
}

#[test]
fn the_contracts_hold() {
    let [mut jack, ..] = model::people();
    jack.birthday_happens();
    assert_eq!(jack.income(), 56_000);
    let mut world = sample();
    world.companies[0].hire_employee(&world.people[2], 1);
    assert_eq!(world.companies[0].job.len(), 3);
}

#[test]
#[should_panic = "result = age * 1000"]
fn the_income_follows_the_age() {
    Person { age: 101, ..model::people()[0] }.income();
}

#[test]
#[should_panic = "age@pre + 1"]
fn a_birthday_adds_a_year() {
    Person { age: u8::MAX, ..model::people()[0] }.birthday_happens();
}

fn hire(person: usize, salary: u32, stock: u8) {
    let mut world = sample();
    world.companies[0].stock = stock;
    world.companies[0].hire_employee(&world.people[person], salary);
}

#[test]
#[should_panic = "is_new"]
fn nobody_is_hired_twice() {
    hire(0, 1, 20);
}

#[test]
#[should_panic = "hired"]
fn hiring_adds_the_employee() {
    hire(2, 0, 20);
}

#[test]
#[should_panic = "stock_rises"]
fn hiring_raises_the_stock_price() {
    hire(2, 1, 250);
}
