//! Companies, people and the jobs between them, with the rules that they keep.

use ocl_runtime::prelude::*;
use serde::Deserialize;

/// All that one file holds. Keys such as `employerId` are looked up in it.
#[derive(OclModel, Deserialize, Debug)]
#[serde(deny_unknown_fields)]
#[invariant(distinct_names: companies->isUnique(name))]
pub struct Register {
    pub companies: Vec<Company>,
    pub people: Vec<Person>,
    pub jobs: Vec<Job>,
}

#[derive(OclModel, Deserialize, Debug)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[ocl(opposite(jobs: Set(Job) = employer))]
#[def(payroll: Integer = jobs.salary->sum())]
#[invariant(within_budget: payroll <= budget, message = "{name} overspends by {payroll - budget}")]
#[invariant(managed_from_within: jobs.employee->includes(manager))]
#[invariant(one_job_each: jobs->isUnique(employee))]
#[invariant(funded: budget > 0)]
pub struct Company {
    #[ocl(id)]
    pub id: u32,
    pub name: String,
    pub budget: u64,
    #[ocl(refs = Person, role = manager)]
    pub manager_id: u32,
}

#[derive(OclModel, Deserialize, Debug)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[ocl(opposite(jobs: Set(Job) = employee))]
#[def(income: Integer = jobs.salary->sum())]
#[invariant(named: "name.trim() <> ''")]
#[invariant(plausible_age: age <= 120)]
#[invariant(working_hours: jobs.hours->sum() <= 48)]
#[invariant(marriage_is_mutual: spouse <> null implies spouse.spouse = self and spouse <> self)]
#[invariant(tax_number_has_nine_digits: taxNumber.matches("[0-9]{9}"))]
pub struct Person {
    #[ocl(id)]
    pub id: u32,
    pub name: String,
    pub age: u8,
    #[ocl(sensitive)]
    pub tax_number: String,
    #[ocl(refs = Person, role = spouse)]
    pub spouse_id: Option<u32>,
}

#[derive(OclModel, Deserialize, Debug)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[invariant(of_age: kind <> #apprentice implies employee.age >= 18,
    message = "{employee.name} is too young to work as {title}")]
#[invariant(minimum_wage: kind <> #apprentice implies salary >= 12 * hours * 52)]
#[invariant(hours_fit_kind: if kind = #partTime then hours < 30 else hours >= 30 endif)]
pub struct Job {
    pub title: String,
    pub kind: JobKind,
    /// For a week.
    pub hours: u8,
    /// For a year.
    pub salary: u64,
    #[ocl(refs = Company, role = employer)]
    pub employer_id: u32,
    #[ocl(refs = Person, role = employee)]
    pub employee_id: u32,
}

#[derive(OclModel, Deserialize, Debug)]
#[serde(rename_all = "camelCase")]
pub enum JobKind {
    FullTime,
    PartTime,
    Apprentice,
}

#[contract(on_violation = error)]
impl Company {
    #[pre(at_most_a_fifth: amount <= budget / 5)]
    #[post(budget = budget@pre - amount)]
    pub fn cut_budget(&mut self, amount: u64) -> Result<(), ContractViolation> {
        self.budget -= amount;
        Ok(())
    }
}
