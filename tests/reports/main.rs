//! Reports, rule files, diagrams and the `company` example.

mod company;
mod diagrams;
mod explanations;
mod paths;
mod rule_contracts;
mod rule_definitions;
mod rule_files;
mod rule_messages;
mod sensitive;
mod stored;

use ocl_runtime::Report;

/// The constraint and path of each violation.
fn broken(result: Result<(), Report>) -> Vec<String> {
    let Err(report) = result else { return Vec::new() };
    let each = report.violations().iter();
    each.map(|it| format!("{} {}", it.constraint(), it.path()).trim_end().to_owned()).collect()
}

/// The facts of the first violation.
fn facts(result: Result<(), Report>) -> Vec<String> {
    result.unwrap_err().violations()[0].facts().iter().map(ToString::to_string).collect()
}
