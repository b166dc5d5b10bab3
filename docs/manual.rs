//! Compiles and runs every Rust block of the README and the manual.

macro_rules! pages {
    ($($(#[$condition:meta])? $name:ident $path:literal)*) => {$(
        $(#[$condition])?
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
    #[cfg(feature = "services")] guide "guide.md"
    import "import.md"
    language "language.md"
    model "model.md"
    performance "performance.md"
    reports "reports.md"
    rule_files "rule-files.md"
    #[cfg(feature = "services")] services "services.md"
}
