//! Class and object diagrams.

use std::{cell::RefCell, collections::BTreeMap, rc::Rc};

use ocl_runtime::{
    diagram::{ClassDiagram, ObjectDiagram},
    prelude::*,
};

#[derive(OclModel)]
#[def(fits(n: Integer): Boolean = n <= pens->size())]
#[invariant(open: pens->notEmpty())]
struct Zoo {
    pens: Vec<Pen>,
    keepers: BTreeMap<String, Keeper>,
}

#[derive(OclModel)]
#[invariant(roomy: area >= 10)]
struct Pen {
    name: String,
    area: u32,
    ground: Ground,
    price: Cents,
    #[ocl(refs = Keeper)]
    keeper_id: Option<u32>,
}

#[derive(OclModel)]
#[ocl(transparent)]
#[invariant(positive: self > 0)]
struct Cents(i64);

#[derive(OclModel)]
enum Ground {
    Sand,
    TallGrass,
}

#[derive(OclModel)]
struct Keeper {
    #[ocl(id)]
    id: u32,
    #[ocl(sensitive)]
    wage: u32,
    #[ocl(sensitive)]
    home: Home,
}

#[derive(OclModel)]
enum Home {
    Flat { street: String },
    Boat { name: String },
}

fn zoo(pens: u32) -> Zoo {
    let pen = |n| Pen {
        name: format!("pen {n}"),
        area: 50,
        ground: if n == 0 { Ground::Sand } else { Ground::TallGrass },
        price: Cents(5),
        keeper_id: Some(n % 2),
    };
    let homes = [Home::Flat { street: "Elm Row".into() }, Home::Boat { name: "Gull".into() }];
    let keepers =
        (0..).zip(homes).map(|(id, home)| (format!("k{id}"), Keeper { id, wage: 31_337, home }));
    Zoo { pens: (0..pens).map(pen).collect(), keepers: keepers.collect() }
}

fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

/// The Mermaid lines of the marked objects.
fn marked(text: &str) -> Vec<&str> {
    text.lines().filter(|line| line.ends_with(":::violating")).collect()
}

#[test]
fn a_class_diagram_has_features_relations_and_invariants() {
    let diagram = ClassDiagram::of::<Zoo>();
    assert_has(
        &diagram.graphviz(),
        &[
            "fits(n : Integer) : Boolean",
            "roomy: area &gt;= 10",
            "keeper_id : Integer [0..1]",
            "id : Integer {id}",
            "n0 -> n1 [label=< pens 0..* >]",
            "n1 -> n2 [label=< keeper 0..1 >, style=dashed]",
            "n3 -> n4 [dir=back, arrowtail=empty]",
            "«enumeration»<br/><b>Ground</b>",
            "tallGrass",
        ],
    );
    assert_has(
        &diagram.mermaid(),
        &[
            "fits(n : Integer) Boolean",
            "note for n1 \"roomy: area #62;= 10\"",
            "n3 <|-- n5",
            "<<abstract>>",
        ],
    );
}

#[test]
fn violating_objects_are_marked_and_keys_are_links() {
    let mut zoo = zoo(3);
    assert_eq!(marked(&ObjectDiagram::of(&zoo).mermaid()), [""; 0]);
    (zoo.pens[1].area, zoo.pens[2].price) = (9, Cents(0));
    let text = ObjectDiagram::of(&zoo).mermaid();
    let [small, free] = marked(&text)[..] else { panic!("{text}") };
    assert_has(small, &["'pen 1'", "area = 9", "roomy is false"]);
    assert_has(free, &["'pen 2'", "positive is false"]);
    assert_has(&text, &["n0 -->|\"pens\"| n2", "n0 -->|\"keepers\"| n4", "n2 -.->|\"keeper\"| n5"]);
}

#[test]
fn a_given_report_is_marked_instead() {
    let (healthy, mut cramped) = (zoo(2), zoo(2));
    cramped.pens[1].area = 1;
    let report = cramped.validate().unwrap_err();
    assert_has(marked(&ObjectDiagram::of(&healthy).marking(&report).mermaid())[0], &["'pen 1'"]);
}

#[test]
fn a_large_model_is_cut_to_the_neighbourhood() {
    let mut zoo = zoo(5_000);
    assert_has(&ObjectDiagram::of(&zoo).max_objects(7).graphviz(), &["Shown: 7 of 5005 objects"]);
    zoo.pens[4_321].area = 0;
    let text = ObjectDiagram::of(&zoo).graphviz();
    assert_has(
        &text,
        &["<b>: Zoo", "pens[4321] : Pen", "keepers['k1'] : Keeper", "3 of 5005 objects"],
    );
    zoo.pens.iter_mut().for_each(|pen| pen.area = 0);
    assert_has(&ObjectDiagram::of(&zoo).mermaid(), &["40 of 5005 objects, 37 of 5000 violations"]);
}

#[test]
fn sensitive_values_and_objects_are_hidden() {
    let zoo = zoo(1);
    for text in [ObjectDiagram::of(&zoo).mermaid(), ObjectDiagram::of(&zoo).graphviz()] {
        assert_has(&text, &["wage = ", "sensitive"]);
        assert!(["31337", "Elm", "Gull", "Boat"].iter().all(|it| !text.contains(it)), "{text}");
    }
}

#[test]
fn a_users_string_stays_text() {
    let mut zoo = zoo(1);
    zoo.pens[0].name = "\"]\n<b>&\\N `*x*` direction LR".into();
    let diagram = ObjectDiagram::of(&zoo);
    assert_has(&diagram.graphviz(), &[r"'&quot;]\\n&lt;b&gt;&amp;\\\\N `*x*` direction LR'"]);
    assert_has(
        &diagram.mermaid(),
        &["'#34;#93;#92;#8288;n#60;b#62;#38;#92;#92;N #96;#42;x#42;#96; direction#32;LR'"],
    );
}

#[test]
fn cycles_through_cells_are_drawn_once() {
    #[derive(OclModel)]
    struct Ring {
        next: Option<Rc<RefCell<Ring>>>,
    }

    let first = Rc::new(RefCell::new(Ring { next: None }));
    let second = Rc::new(RefCell::new(Ring { next: Some(first.clone()) }));
    first.borrow_mut().next = Some(second);
    let text = ObjectDiagram::of(&first).mermaid();
    first.borrow_mut().next = None;
    assert_has(&text, &["n0 -->|\"next\"| n1", "n1 -->|\"next\"| n0"]);
    assert!(!text.contains("n2"));
}
