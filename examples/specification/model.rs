//! The class diagram of the specification, with its invariants and contracts.
//!
//! People are shared, so they sit behind `Rc`. Jobs, marriages and rankings are association classes.

use std::{collections::BTreeMap, rc::Rc};

use ocl_runtime::prelude::*;

#[derive(OclModel, Clone, Copy)]
pub enum Sex {
    Male,
    Female,
}

#[derive(OclModel, Clone)]
#[ocl(association(Job: employee -> employer))]
#[ocl(association(Marriage: husband -> wife, wife -> husband))]
#[ocl(association(EmployeeRanking: employees -> bosses, bosses -> employees))]
#[def(employer: Set(Company) = job.employer->asSet())]
#[def(wife: Person = if marriage[wife]->isEmpty() then null else marriage[wife].wife->any(true) endif)]
#[def(husband: Person = if marriage[husband]->isEmpty() then null else marriage[husband].husband->any(true) endif)]
#[def(is_married: Boolean = wife <> null or husband <> null)]
#[invariant(born: "self.age > 0")]
#[invariant(income: "let income : Integer = self.job.salary->sum in
    if isUnemployed then income < 100 else income >= 100 endif")]
#[invariant(few_employers: "self.employer->size < 3")]
#[invariant(female_wife: "self.wife->notEmpty implies self.wife.sex = #female")]
// The specification has no parentheses here, so that its `and` binds tighter than it means to.
#[invariant(adult_spouse: "(self.wife->notEmpty implies self.wife.age >= 18)
    and (self.husband->notEmpty implies self.husband.age >= 18)")]
#[invariant(unique_name: "Person.allInstances->forAll(p1, p2 | p1 <> p2 implies p1.name <> p2.name)")]
// The specification asks this of everyone, which nobody without a boss or staff could meet.
#[invariant(ranked_by_bosses: "self.employeeRanking[bosses]->notEmpty
    implies self.employeeRanking[bosses].score->sum > 0")]
#[invariant(ranks_employees: "self.employeeRanking[employees]->notEmpty
    implies self.employeeRanking[employees].score->sum > 0")]
pub struct Person {
    pub forename: &'static str,
    pub name: &'static str,
    pub age: u8,
    pub sex: Sex,
    pub is_unemployed: bool,
}

impl Person {
    /// Wrong from the age of 101, which the postcondition catches.
    #[post(result = age * 1000)]
    pub fn income(&self) -> u32 {
        (u32::from(self.age) * 1000).min(100_000)
    }

    #[post(age = age@pre + 1)]
    pub fn birthday_happens(&mut self) {
        self.age = self.age.saturating_add(1);
    }
}

#[derive(OclModel)]
#[def(employee: Set(Person) = job.employee->asSet())]
#[invariant(enough_employees: "self.numberOfEmployees > 50")]
#[invariant(listed: "self.stockPrice() > 0")]
#[invariant(one_manager: "self.manager->size = 1")]
#[invariant(working_manager: "self.manager.isUnemployed = false")]
#[invariant(senior_manager: "self.manager.age > 40")]
#[invariant(staffed: "self.employee->notEmpty")]
#[invariant(at_most_fifty: "self.employee->size <= 50")]
#[invariant(experienced: "self.employee->select(age > 50)->notEmpty")]
#[invariant(all_married: "self.employee->reject(isMarried)->isEmpty")]
#[invariant(has_a_jack: "self.employee->exists(forename = 'Jack')")]
#[invariant(distinct_forenames: "self.employee->forAll(e1, e2 | e1 <> e2 implies e1.forename <> e2.forename)")]
pub struct Company {
    /// An attribute of its own: the specification wants it above 50, and at most 50 `employee`s.
    pub number_of_employees: u32,
    pub stock: u8,
    pub manager: Option<Rc<Person>>,
    pub job: Vec<Job>,
}

impl Company {
    pub fn stock_price(&self) -> f64 {
        self.stock.into()
    }

    #[pre(is_new: "not employee->includes(p)")]
    #[post(hired: "employee = employee@pre->including(p)")]
    #[post(stock_rises: "stockPrice() = stockPrice@pre() + 10")]
    pub fn hire_employee(&mut self, p: &Rc<Person>, salary: u32) {
        // Nobody is hired without pay, which the first postcondition does not allow for.
        if salary > 0 {
            self.job.push(Job { employee: Rc::clone(p), salary });
        }
        self.stock = self.stock.saturating_add(10);
    }
}

#[derive(OclModel)]
#[ocl(opposite(employer: Company = job))]
#[invariant(real_employer: "self.employer.numberOfEmployees >= 1")]
#[invariant(of_age: "self.employee.age > 21")]
pub struct Job {
    pub employee: Rc<Person>,
    pub salary: u32,
}

#[derive(OclModel)]
pub struct Marriage {
    pub husband: Rc<Person>,
    pub wife: Rc<Person>,
}

#[derive(OclModel)]
pub struct EmployeeRanking {
    pub bosses: Rc<Person>,
    pub employees: Rc<Person>,
    pub score: i32,
}

#[derive(OclModel)]
pub struct Bank {
    /// Qualified by the account number.
    pub customer: BTreeMap<u32, Rc<Person>>,
}

#[derive(OclModel)]
pub struct World {
    pub people: Vec<Rc<Person>>,
    pub companies: Vec<Company>,
    pub marriages: Vec<Marriage>,
    pub rankings: Vec<EmployeeRanking>,
    pub bank: Bank,
}

/// Jack and Mary, who work, then Tom and Sue, who do not.
pub fn people() -> [Person; 4] {
    let person = |forename, name, age, sex, is_unemployed| Person {
        forename,
        name,
        age,
        sex,
        is_unemployed,
    };
    [
        person("Jack", "Adler", 55, Sex::Male, false),
        person("Mary", "Berg", 45, Sex::Female, false),
        person("Tom", "Conrad", 30, Sex::Male, true),
        person("Sue", "Dale", 28, Sex::Female, true),
    ]
}

/// Two couples. The first works for one company, which the wife manages.
pub fn world(people: [Person; 4]) -> World {
    let [jack, mary, tom, sue] = people.map(Rc::new);
    let job = |employee: &Rc<Person>| Job { employee: employee.clone(), salary: 3000 };
    let marriage = |husband: &Rc<Person>, wife: &Rc<Person>| Marriage {
        husband: husband.clone(),
        wife: wife.clone(),
    };
    World {
        companies: vec![Company {
            number_of_employees: 60,
            stock: 20,
            manager: Some(mary.clone()),
            job: vec![job(&jack), job(&mary)],
        }],
        marriages: vec![marriage(&jack, &mary), marriage(&tom, &sue)],
        rankings: vec![EmployeeRanking { bosses: mary.clone(), employees: jack.clone(), score: 7 }],
        bank: Bank { customer: [(8_764_423, tom.clone()), (1_000_001, sue.clone())].into() },
        people: vec![jack, mary, tom, sue],
    }
}

/// The specification's other expressions, each with its result. Some it calls invariants, though
/// they contradict those above or cannot hold at all.
pub fn queries(world: &World) -> [(&'static str, String); 5] {
    let (company, jack) = (&world.companies[0], &world.people[0]);
    let customer = ocl!(self = &world.bank; "self.customer[8764423].forename");
    let all_jack = ocl!(self = company; "self.employee->forAll(p : Person | p.forename = 'Jack')");
    let ages = ocl!(self = company; "self.employee->collect(age)->asSet");
    let no_employer = ocl!(self = jack, scope = world; "self.employer->isEmpty");
    let types = ocl!(self = jack; "Sequence{self.oclIsTypeOf(Person), self.oclIsTypeOf(Company)}");
    [
        ("Account 8764423", customer.to_string()),
        ("Every employee is a Jack", all_jack.to_string()),
        ("Ages of the employees", ages.to_string()),
        ("Jack has no employer", no_employer.to_string()),
        ("Jack is a Person, a Company", types.to_string()),
    ]
}
