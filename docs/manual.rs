//! Compiles and runs every Rust block of the README and the manual.

macro_rules! pages {
    ($($name:ident $path:literal)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme "../README.md"
    architecture "architecture.md"
    contracts "contracts.md"
    diagrams "diagrams.md"
    language "language.md"
    model "model.md"
    performance "performance.md"
    reports "reports.md"
    rule_files "rule-files.md"
}
