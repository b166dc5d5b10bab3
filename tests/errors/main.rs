//! Mistakes that must not compile, with the message that each gets.

use std::{fs, path::Path};

#[test]
fn each_mistake_gets_its_message() {
    // Rule files are found beside the manifest, and trybuild writes a manifest of its own.
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/ocl-workspace");
    fs::create_dir_all(&project).unwrap();
    fs::write(project.join("mistakes.ocl"), include_str!("mistakes.ocl")).unwrap();
    fs::write(project.join("pasted.ocl"), include_str!("pasted.ocl")).unwrap();

    fs::write(project.join("nothing.ocl"), include_str!("nothing.ocl")).unwrap();

    trybuild::TestCases::new().compile_fail("tests/errors/cases/*.rs");
}
