//! Mistakes that must not compile, with the message that each gets.

use std::{fs, path::Path};

#[test]
fn each_mistake_gets_its_message() {
    // Rule files and models are found beside the manifest, and trybuild writes one of its own.
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/ocl-workspace");
    fs::create_dir_all(&project).unwrap();
    for file in fs::read_dir("tests/errors/files").unwrap().map(Result::unwrap) {
        fs::copy(file.path(), project.join(file.file_name())).unwrap();
    }

    trybuild::TestCases::new().compile_fail("tests/errors/cases/*.rs");
}
