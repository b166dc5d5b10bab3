//! What a violation tells.

use ocl_runtime::{ConstraintKind, Options, prelude::*};

#[derive(OclModel, Clone)]
struct Player {
    #[ocl(id)]
    id: u32,
    name: String,
    age: u8,
    shirt: Option<u8>,
}

impl Player {
    fn is_captain(&self) -> bool {
        self.shirt == Some(1)
    }
}

fn players() -> Vec<Player> {
    let player = |id, name: &str, age, shirt| Player { id, name: name.into(), age, shirt };
    vec![player(1, "Ann", 20, Some(7)), player(2, "Bo", 15, Some(9)), player(3, "Cy", 30, Some(7))]
}

#[derive(OclModel)]
#[invariant(for_all: players->forAll(p | p.age >= 16))]
#[invariant(pairs: players->forAll(a, b | a <> b implies a.shirt <> b.shirt))]
#[invariant(unique: players->isUnique(shirt))]
#[invariant(none: not players->exists(age > 25))]
#[invariant(conjunct: size = 3 and name = "x" and size > 0)]
#[invariant(disjuncts: size = 0 or name = "x")]
#[invariant(branch: if size > 5 then name = "x" else players->size() < size endif)]
#[invariant(text: name.size() > 5)]
#[invariant(null_on_the_way: coach.age > 30)]
#[invariant(failure: size / (size - 3) > 0)]
#[invariant(empty: players->select(age > 99)->first().age > 0)]
#[invariant(local: let oldest = players.age->max() in oldest < 30)]
#[invariant(member: players.name->includes(name))]
#[invariant(query: players->first().is_captain())]
struct Team {
    name: String,
    size: u8,
    coach: Option<Player>,
    players: Vec<Player>,
}

#[test]
fn the_facts_are_the_values_that_decided() {
    let team = Team { name: "Reds".into(), size: 3, coach: None, players: players() };
    let report = team.validate().unwrap_err();
    let explained = report.violations().iter().map(|it| {
        let facts: Vec<_> = it.facts().iter().map(ToString::to_string).collect();
        format!("{} ({}): {}", it.constraint(), it.reason().unwrap_or("false"), facts.join("; "))
    });
    let expected = [
        "Team::for_all (false): p = Player(2) at players[1]; p.age = 15",
        "Team::pairs (false): a = Player(1) at players[0]; b = Player(3) at players[2]; a.shirt = 7; b.shirt = 7",
        "Team::unique (false): element = Player(1) at players[0]; element = Player(3) at players[2]; shirt = 7",
        "Team::none (false): element = Player(3) at players[2]; age = 30",
        "Team::conjunct (false): name = 'Reds'",
        "Team::disjuncts (false): size = 3; name = 'Reds'",
        "Team::branch (false): size = 3; players->size() = 3",
        "Team::text (false): name = 'Reds'; name.size() = 4",
        "Team::null_on_the_way (an operand is null): coach = null; coach.age = invalid",
        "Team::failure (division by zero): size = 3",
        "Team::empty (there is no such element): players->select(age > 99)->first() = invalid; players->select(age > 99)->first().age = invalid",
        "Team::local (false): oldest = 30",
        "Team::member (false): players.name = Sequence{'Ann', 'Bo', 'Cy'}; name = 'Reds'",
        "Team::query (false): players->first() = Player(1) at players[0]; players->first().is_captain() = false",
    ];
    assert_eq!(explained.collect::<Vec<_>>().join("\n"), expected.join("\n"));
}

#[derive(OclModel, serde::Serialize, serde::Deserialize, Debug)]
#[invariant(short: text.size() < 3 and text = "", message = "{{{text}}} has {text.size()}")]
#[invariant(few: marks = Sequence{})]
struct Comment {
    text: String,
    marks: Vec<u32>,
}

const SHORT_LINE: u32 = line!() - 7;

#[test]
fn a_violation_has_its_source_and_message() {
    let report = Comment { text: "abc".into(), marks: vec![] }.validate().unwrap_err();
    let [it] = report.violations() else { panic!("{report}") };
    assert_eq!((it.file(), it.line()), (file!(), SHORT_LINE));
    assert_eq!(it.text(), r#"text.size() < 3 and text = """#);
    assert_eq!((it.kind(), it.message()), (ConstraintKind::Invariant, Some("{abc} has 3")));
}

#[test]
fn long_values_are_cut() {
    let comment = Comment { text: "é".repeat(1_000_000), marks: (0..100_000).collect() };
    let report = comment.validate().unwrap_err();
    assert!(format!("{report}{report:?}").len() < 3_000);
    assert!(report.violations()[0].message().unwrap().ends_with("é…} has 1000000"));
    assert_eq!(report.violations()[1].facts()[0].value(), "Sequence{0, 1, 2, 3, 4, 5, 6, 7, …}");
}

#[test]
fn a_value_cannot_forge_a_line_or_steer_a_terminal() {
    let comment = Comment { text: "a\r\nb\u{1b}[2J\u{202e}\u{85}\0".into(), marks: vec![] };
    let text = comment.validate().unwrap_err().to_string();
    assert!(text.chars().all(|c| c == '\n' || c.is_ascii_graphic() || c == ' '), "{text:?}");
    assert!(text.lines().skip(1).all(|line| line.starts_with("  ")), "{text}");
}

#[test]
fn a_million_violations_are_counted() {
    #[derive(OclModel, Clone)]
    #[invariant(lit: on = true)]
    #[invariant(not_dark: on <> false)]
    struct Lamp {
        on: bool,
    }

    let lamps = vec![Lamp { on: false }; 500_000];
    let report = lamps.validate().unwrap_err();
    assert_eq!((report.violations().len(), report.omitted()), (1_000, 999_000));
    assert!(report.to_string().ends_with("… and 999000 more"));
    let report = lamps[..900].validate_with(Options::new().max_violations(usize::MAX)).unwrap_err();
    assert_eq!((report.violations().len(), report.omitted()), (1_800, 0));
}

#[test]
fn valid_checks_when_it_is_made_and_serializes_as_its_value() {
    let json = r#"{"text":"","marks":[]}"#;
    let valid: Valid<Comment> = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&valid).unwrap(), json);
    let mut comment = valid.into_inner();
    comment.marks.push(1);
    assert_eq!(Valid::new(comment).unwrap_err().violations()[0].constraint(), "Comment::few");
    let error = serde_json::from_str::<Vec<Valid<Comment>>>(r#"[{"text":"","marks":[4]}]"#);
    assert!(error.unwrap_err().to_string().contains("marks = Sequence{4}"));
}
