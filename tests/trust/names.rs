//! An exact spelling wins over one by convention.
#![allow(non_snake_case)]

use ocl_runtime::prelude::*;

use crate::broken;

const DEPTH: u8 = 3;

#[derive(OclModel)]
#[invariant(shallow: depth <= DEPTH)]
#[invariant(narrow: width <= WIDTH and cells->size() <= WIDTH)]
struct Grid<const WIDTH: usize> {
    depth: u8,
    width: usize,
    cells: Vec<u8>,
}

#[test]
fn a_constant_is_not_the_field_in_lower_case() {
    assert!(Grid::<2> { depth: 3, width: 2, cells: vec![0, 0] }.is_valid());
    let grid = Grid::<2> { depth: 4, width: 3, cells: Vec::new() };
    assert_eq!(broken(grid.validate()), ["Grid::shallow", "Grid::narrow"]);
}

#[test]
fn a_constant_bounds_a_parameter() {
    #[contract(on_violation = error)]
    #[pre(depth <= DEPTH and rows < ROWS)]
    fn dig<const ROWS: u8>(depth: u8, rows: u8) -> Result<u8, ContractViolation> {
        Ok(depth + rows)
    }
    assert!(dig::<2>(3, 1).is_ok() && dig::<2>(4, 1).is_err() && dig::<2>(3, 2).is_err());
}

#[derive(OclModel)]
#[def(size_(): Integer = 1)]
struct Shape {
    lineWidth: u8,
}

#[derive(OclModel)]
#[def(size__(): Integer = 2)]
struct Frame {
    #[ocl(extends)]
    shape: Shape,
    line_width: u8,
    edges: Vec<Edge>,
    Edge: Edge,
}

#[derive(OclModel)]
struct Edge {
    name: String,
    line_width: u8,
}

fn frame() -> Frame {
    let edge = |name: &str| Edge { name: name.into(), line_width: 3 };
    Frame {
        shape: Shape { lineWidth: 1 },
        line_width: 2,
        edges: vec![edge("top")],
        Edge: edge("own"),
    }
}

#[test]
fn across_superclasses_and_scopes() {
    let frame = &frame();
    assert_eq!(
        ocl!(frame; Sequence{frame.lineWidth, frame.line_width}).to_string(),
        "Sequence{1, 2}"
    );
    assert_eq!(
        ocl!(self = frame; edges->collect(lineWidth * 10 + line_width)).to_string(),
        "Sequence{13}"
    );
}

#[test]
fn an_underscore_at_the_edge_makes_another_operation() {
    assert_eq!(ocl!(self = &frame(); size_() * 10 + size__()).defined(), Some(12));
}

#[test]
fn a_property_hides_the_class_of_its_name() {
    let frame = frame();
    assert_eq!(ocl!(self = &frame; Edge.name).to_string(), "'own'");
}

/// More definitions than there are bits to tell that one is running.
macro_rules! ladder {
    ($($name:ident = $below:ident)*) => {
        #[derive(OclModel)]
        $(#[def($name: Integer = $below + 1)])*
        #[invariant(low: t < 20)]
        #[invariant(long: pin.size() > 9)]
        struct Ladder { ground: u8, #[ocl(sensitive)] pin: String }
    };
}
ladder!(a = ground b = a c = b d = c e = d f = e g = f h = g i = h j = i k = j l = k m = l n = m o = n p = o q = p r = q s = r t = s);

#[test]
fn definitions_that_call_others_are_not_taken_for_recursions() {
    let report = [0, 0].map(|ground| Ladder { ground, pin: "1".into() }).validate().unwrap_err();
    assert_eq!(report.violations()[2].facts()[0].to_string(), "t = 20");
}

#[test]
fn a_class_may_be_named_like_the_marker_of_std() {
    #[derive(OclModel)]
    #[invariant(n > 0)]
    struct PhantomData {
        n: u8,
    }

    #[derive(OclModel)]
    struct Holder(PhantomData, std::marker::PhantomData<fn()>);

    assert!(!Holder(PhantomData { n: 0 }, std::marker::PhantomData).is_valid());
}
