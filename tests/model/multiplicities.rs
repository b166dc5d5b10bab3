//! Lists of multiplicities, those of opposite ends, and associations that store both ends.

use ocl_runtime::{ConstraintKind, Reason, prelude::*};

use crate::{breaks, kinds, prints};

#[derive(OclModel)]
struct Hands {
    #[ocl(multiplicity = 1..=3, 5)]
    rust: Vec<u8>,
    #[ocl(multiplicity = [1..3, 5], bag)]
    uml: Vec<u8>,
    #[ocl(multiplicity = "0, 2, 5..*")]
    text: Vec<u8>,
}

#[test]
fn each_range_of_a_list_counts() {
    let (few, text) = (["Hands::rust", "Hands::uml"], "Hands::text");
    let expected: [&[&str]; 7] = [&few, &[text], &[], &[text], &[few[0], few[1], text], &[], &few];
    for (size, expected) in expected.into_iter().enumerate() {
        breaks(&Hands { rust: vec![0; size], uml: vec![0; size], text: vec![0; size] }, expected);
    }
}

#[derive(OclModel)]
#[ocl(opposite(rowers: Set(Rower) = boat, multiplicity = 1..=2, 4))]
#[ocl(opposite(coaches: Set(Rower)[0..1] = coached))]
#[ocl(opposite(cox: Rower[1] = steered))]
struct Boat {
    #[ocl(id)]
    id: u8,
}

#[derive(OclModel, Clone, Default)]
struct Rower {
    #[ocl(refs = Boat)]
    boat_id: Option<u8>,
    #[ocl(refs = Boat, role = "coached")]
    coaches: Option<u8>,
    #[ocl(refs = Boat)]
    steered_id: Option<u8>,
}

fn crew(rowers: usize, coaches: usize, coxes: usize) -> (Boat, [Vec<Rower>; 3]) {
    let people = [
        vec![Rower { boat_id: Some(1), ..Rower::default() }; rowers],
        vec![Rower { coaches: Some(1), ..Rower::default() }; coaches],
        vec![Rower { steered_id: Some(1), ..Rower::default() }; coxes],
    ];
    (Boat { id: 1 }, people)
}

#[test]
fn the_multiplicity_of_an_opposite_is_checked() {
    breaks(&crew(2, 0, 1), &[]);
    breaks(&crew(4, 1, 1), &[]);
    breaks(&crew(0, 0, 1), &["Boat::rowers at [0]"]);
    breaks(&crew(3, 0, 1), &["Boat::rowers at [0]"]);
    breaks(&crew(1, 2, 1), &["Boat::coaches at [0]"]);
    breaks(&crew(1, 0, 0), &["Boat::cox at [0]"]);
    breaks(&crew(1, 0, 2), &["Boat::cox at [0]"]);
    assert_eq!(kinds(&crew(3, 0, 1)), [ConstraintKind::Multiplicity]);
}

#[test]
fn too_many_objects_at_a_single_end_are_given_as_the_reason() {
    let report = crew(1, 0, 2).validate().unwrap_err();
    assert_eq!(report.violations()[0].reason(), Some(Reason::SeveralObjects.to_string().as_str()));
}

#[derive(OclModel)]
struct Paper {
    #[ocl(id)]
    id: u8,
    #[ocl(refs = Author, opposite = papers, ordered_set)]
    author_ids: Vec<char>,
    #[ocl(refs = Author, opposite = reviewed)]
    reviewer_id: Option<char>,
}

#[derive(OclModel)]
struct Author {
    #[ocl(id)]
    id: char,
    #[ocl(refs = Paper, opposite = authors, ordered_set)]
    paper_ids: Vec<u8>,
    #[ocl(refs = Paper, role = reviewed, opposite = "reviewer")]
    reviews: Vec<u8>,
}

fn journal() -> ([Paper; 2], [Author; 2]) {
    let paper = |id, author_ids, reviewer_id| Paper { id, author_ids, reviewer_id };
    let author = |id, paper_ids, reviews| Author { id, paper_ids, reviews };
    (
        [paper(1, vec!['b', 'a'], None), paper(2, vec!['a'], Some('b'))],
        [author('a', vec![2, 1], vec![]), author('b', vec![1], vec![2])],
    )
}

#[test]
fn each_stored_end_has_its_own_order() {
    let all = &journal();
    breaks(all, &[]);
    prints(ocl!(self = &all.0[0], scope = all; authors.id), "Sequence{'b', 'a'}");
    prints(ocl!(self = &all.1[0], scope = all; papers.id), "Sequence{2, 1}");
}

#[test]
fn a_link_that_only_one_end_stores_is_reported_at_both() {
    let mut all = journal();
    all.1[0].paper_ids.pop();
    breaks(&all, &["Paper::authors at [0][0]", "Author::papers at [1][0]"]);
    assert_eq!(kinds(&all), [ConstraintKind::Reference; 2]);

    let mut all = journal();
    all.0[1].reviewer_id = None;
    breaks(&all, &["Paper::reviewer at [0][1]", "Author::reviewed at [1][1]"]);
}

#[test]
fn an_end_may_be_its_own_opposite() {
    #[derive(OclModel)]
    struct Dancer(#[ocl(id)] u8, #[ocl(refs = Dancer, role = partner, opposite = partner)] u8);

    breaks(&[Dancer(1, 2), Dancer(2, 1)], &[]);
    let jilted = [Dancer(1, 2), Dancer(2, 1), Dancer(3, 1)];
    breaks(&jilted, &["Dancer::partner at [0]", "Dancer::partner at [2]"]);
}
