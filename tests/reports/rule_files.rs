//! `ocl_rules!`: invariants, imports and encodings. The files are as users store them, so they
//! must keep compiling unchanged.

use ocl_runtime::{Options, prelude::*};

use self::model::{Book, Library, Member};
use crate::{broken, facts};

mod model {
    use ocl_runtime::prelude::*;

    #[derive(OclModel)]
    pub struct Library {
        pub books: Vec<Book>,
        pub members: Vec<Member>,
    }

    #[derive(OclModel)]
    #[invariant(titled: title.size() > 0)]
    pub struct Book {
        pub isbn: u64,
        pub title: String,
        pub number_of_pages: u32,
    }

    #[derive(OclModel)]
    pub struct Member {
        pub name: &'static str,
        #[ocl(sensitive)]
        pub card: String,
        pub loans: Vec<u64>,
    }
}

ocl_rules!(pub Lending = "tests/reports/rules/library.ocl");

fn book(title: &str, number_of_pages: u32) -> Book {
    Book { isbn: 1, title: title.into(), number_of_pages }
}

fn library() -> Library {
    let member = |name, card: &str| Member { name, card: card.into(), loans: vec![1] };
    Library { books: vec![book("Emma", 400)], members: vec![member("Ann", "a"), member("Bo", "b")] }
}

#[test]
fn own_imported_and_file_invariants_are_all_checked() {
    let mut library = library();
    assert!(Lending::is_valid(&library) && Lending::validate(&library).is_ok());
    library.books[0] = book("", 0);
    library.members[1].loans = vec![7];
    assert_eq!(
        broken(Lending::validate(&library)),
        ["Book::titled books[0]", "Book::hasPages books[0]", "Member::known members[1]"]
    );
    assert_eq!(broken(library.validate()), ["Book::titled books[0]"]);
    let report = Lending::validate_with(&library, Options::new().max_violations(1)).unwrap_err();
    assert_eq!((report.violations().len(), report.omitted()), (1, 2));
    assert!(!Lending::is_valid(&[book("", 1)][..]) && !Lending::is_valid(&Some(book("Emma", 0))));
}

#[test]
fn a_violation_names_the_file_and_line() {
    let report = Lending::validate(&book("Emma", 0)).unwrap_err();
    assert_eq!(
        report.to_string(),
        "Book::hasPages is false\n  tests/reports/rules/shared/books.ocl:4: numberOfPages > 0\n    numberOfPages = 0"
    );
}

#[test]
fn unnamed_invariants_are_numbered() {
    let mut library = library();
    let member = |card: &str| Member { name: "", card: card.into(), loans: vec![] };
    library.members.extend([member("c"), member("d")]);
    assert_eq!(broken(Lending::validate(&library)), ["Library::inv2"]);
}

#[test]
fn a_message_is_an_expression_whose_secrets_are_hidden() {
    let mut library = library();
    library.members[0].loans = vec![1; 3];
    let report = Lending::validate(&library).unwrap_err();
    assert_eq!(report.violations()[0].message(), Some("Ann has 3 loans, card <sensitive>"));
}

#[test]
fn several_variables_check_each_combination() {
    let mut library = library();
    library.members[1].card = "a".into();
    let result = Lending::validate(&library);
    assert_eq!(
        broken(result.clone()),
        ["Member::one card each members[0]", "Member::one card each members[1]"]
    );
    assert!(facts(result.clone())[0].ends_with(" at members[1]"));
    let report = result.unwrap_err();
    assert_eq!(report.violations()[0].message(), Some("Ann shares a card with <sensitive>"));
}

#[test]
fn the_dialect_can_be_chosen_and_the_macro_stands_in_a_function() {
    ocl_rules!(Old = "tests/reports/rules/dialect.ocl", dialect = "1.3");
    assert_eq!(broken(Old::validate(&book("Emma", 9))), [""; 0]);
    assert_eq!(broken(Old::validate(&book("Emma", 1))), ["Book::flat", "Book::flattened"]);
}

#[test]
fn every_encoding_reads_alike() {
    ocl_rules!(Utf8 = "tests/reports/rules/encodings/utf8.ocl");
    ocl_rules!(Marked = "tests/reports/rules/encodings/utf8_bom_crlf.ocl");
    ocl_rules!(Little = "tests/reports/rules/encodings/utf16le.ocl");
    ocl_rules!(Big = "tests/reports/rules/encodings/utf16be.ocl");
    ocl_rules!(Windows = "tests/reports/rules/encodings/windows1252.ocl");
    for validate in
        [Utf8::validate, Marked::validate, Little::validate, Big::validate, Windows::validate]
    {
        assert!(validate(&book("Cafe", 1)).is_ok());
        let report = validate(&book("Café €", 1)).unwrap_err();
        let it = &report.violations()[0];
        assert_eq!(
            (it.constraint(), it.line(), it.text(), it.message()),
            ("Book::été", 3, "title <> 'Café €'", Some("pas de « café » à 5 €"))
        );
    }
}
