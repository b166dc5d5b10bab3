//! The command line: reading a register and printing what is wrong with it.

use std::{
    ffi::OsString,
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use ocl_runtime::{
    diagram::{ClassDiagram, ObjectDiagram},
    prelude::*,
};

use super::model::{Company, JobKind, Person, Register};

const USAGE: &str = "usage: company [--json | --diagram[=classes|objects] [--dot]] [FILE]";
const HELP: &str = "
Checks FILE, which is JSON like examples/company/register.json, or else that sample.

  --json             print the report as JSON
  --diagram=classes  print the class diagram as Mermaid
  --diagram=objects  print the objects as Mermaid, with the violating ones marked
  --diagram          objects if there is a FILE, else classes
  --dot              print the diagram for Graphviz

Exit code: 0 if FILE is valid or not given, 1 if it breaks a rule, 2 if it cannot be read.";

#[derive(Clone, Copy, PartialEq)]
enum Output {
    Text,
    Json,
    Diagram,
    Classes,
    Objects,
    Help,
}

struct Request {
    output: Output,
    dot: bool,
    file: Option<PathBuf>,
}

/// Runs the program, and returns its exit code.
pub fn run(
    arguments: impl IntoIterator<Item = OsString>,
    out: &mut dyn Write,
    errors: &mut dyn Write,
) -> u8 {
    request(arguments).and_then(|request| serve(&request, out)).unwrap_or_else(|error| {
        // A name from the file may hold a line break.
        let _ = writeln!(errors, "error: {}", error.replace(char::is_control, " "));
        2
    })
}

fn request(arguments: impl IntoIterator<Item = OsString>) -> Result<Request, String> {
    let mut request = Request { output: Output::Text, dot: false, file: None };
    for argument in arguments {
        let undecided = request.output == Output::Text;
        match &*argument.to_string_lossy() {
            "--help" | "-h" => return Ok(Request { output: Output::Help, ..request }),
            "--json" if undecided => request.output = Output::Json,
            "--diagram" if undecided => request.output = Output::Diagram,
            "--diagram=classes" if undecided => request.output = Output::Classes,
            "--diagram=objects" if undecided => request.output = Output::Objects,
            "--dot" => request.dot = true,
            other if other.starts_with('-') || request.file.is_some() => {
                return Err(format!("unexpected `{other}`; {USAGE}"));
            }
            _ => request.file = Some(argument.into()),
        }
    }
    if request.dot && matches!(request.output, Output::Text | Output::Json) {
        return Err(format!("`--dot` needs `--diagram`; {USAGE}"));
    }
    Ok(request)
}

fn serve(request: &Request, out: &mut dyn Write) -> Result<u8, String> {
    let file = request.file.as_deref();
    let register = file.map_or_else(|| Ok(with_mistakes(sample())), read)?;
    let report = register.validate().err();
    let printed = match (request.output, file) {
        (Output::Help, _) => writeln!(out, "{USAGE}\n{HELP}"),
        (Output::Text, None) => tour(out),
        (Output::Text, Some(_)) => {
            print_report(&register, report.as_ref(), out).and_then(|()| query(&register, out))
        }
        (Output::Json, _) => print_json(report.as_ref(), out),
        (Output::Classes, _) | (Output::Diagram, None) => {
            let diagram = ClassDiagram::of::<Register>();
            write!(out, "{}", if request.dot { diagram.graphviz() } else { diagram.mermaid() })
        }
        (Output::Objects | Output::Diagram, _) => {
            let diagram = ObjectDiagram::of(&register);
            write!(out, "{}", if request.dot { diagram.graphviz() } else { diagram.mermaid() })
        }
    };
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot print: {error}"))
        }
        _ => Ok(u8::from(file.is_some() && report.is_some())),
    }
}

fn read(path: &Path) -> Result<Register, String> {
    let name = path.display();
    let bytes = fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    let text = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| format!("{name} is not UTF-8 text; save it as UTF-8"))?;
    serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|error| format!("{name} is not a register: {error}"))
}

fn sample() -> Register {
    serde_json::from_str(include_str!("register.json")).expect("the sample is a register")
}

/// A raise beyond the budget, a tax number with a typo, and a minor in an adult's job.
fn with_mistakes(mut register: Register) -> Register {
    register.jobs[1].salary += 20_000;
    register.people[2].tax_number.push('x');
    register.jobs[5].kind = JobKind::FullTime;
    register
}

fn tour(out: &mut dyn Write) -> io::Result<()> {
    let (mut register, spoiled) = (sample(), with_mistakes(sample()));
    writeln!(out, "== The sample register")?;
    print_report(&register, register.validate().err().as_ref(), out)?;
    writeln!(out, "\n== The same register after three careless edits")?;
    print_report(&spoiled, spoiled.validate().err().as_ref(), out)?;
    query(&register, out)?;
    writeln!(out, "\n== A contract: no cut of more than a fifth")?;
    cut(&mut register.companies[0], 5_000, out)?;
    cut(&mut register.companies[0], 100_000, out)
}

fn print_report(
    register: &Register,
    report: Option<&Report>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Register { companies, people, jobs } = register;
    write!(
        out,
        "companies: {}, people: {}, jobs: {}, ",
        companies.len(),
        people.len(),
        jobs.len()
    )?;
    match report {
        Some(report) => {
            writeln!(out, "violations: {}\n{report}", report.violations().len() + report.omitted())
        }
        None => writeln!(out, "every rule holds"),
    }
}

fn print_json(report: Option<&Report>, out: &mut dyn Write) -> io::Result<()> {
    match report {
        Some(report) => serde_json::to_writer_pretty(&mut *out, report)?,
        None => write!(out, r#"{{ "version": 1, "violations": [], "omitted": 0 }}"#)?,
    }
    writeln!(out)
}

fn query(register: &Register, out: &mut dyn Write) -> io::Result<()> {
    let limit = 50_000;
    let names = ocl!(self = register, limit;
        Person.allInstances()->select(income > limit)->sortedBy(-income).name);
    writeln!(out, "\n== A query: who earns more than {limit}, highest income first\n{names}")
}

fn cut(company: &mut Company, amount: u64, out: &mut dyn Write) -> io::Result<()> {
    match company.cut_budget(amount) {
        Ok(()) => writeln!(out, "cut_budget({amount}) holds: the budget is now {}", company.budget),
        Err(violation) => writeln!(out, "cut_budget({amount}) is refused:\n{violation}"),
    }
}
