//! Several ways to one superclass, abstract classes, and large hierarchies.

use ocl_runtime::{ConstraintKind, meta, prelude::*};

use crate::{breaks, kinds, prints};

#[derive(OclModel)]
#[ocl(abstract)]
#[def(kind(): String = "device")]
#[def(ports(): Integer = 0)]
#[invariant(powered: watts > 0)]
struct Device {
    #[ocl(id)]
    serial: u32,
    watts: u32,
}

#[derive(OclModel)]
#[def(kind(): String = "printer")]
#[invariant(loaded: sheets > 0)]
struct Printer {
    #[ocl(extends)]
    device: Device,
    sheets: u32,
}

#[derive(OclModel)]
#[def(kind(): String = "scanner")]
#[def(ports(): Integer = 2)]
#[invariant(sharp: dpi >= watts)]
struct Scanner {
    #[ocl(extends)]
    device: Option<Box<Device>>,
    dpi: u32,
}

#[derive(OclModel)]
#[invariant(balanced: sheets + dpi > watts)]
struct Copier {
    #[ocl(extends)]
    printer: Printer,
    #[ocl(extends)]
    scanner: Scanner,
}

#[derive(OclModel)]
#[ocl(subclasses_of = Device)]
enum AnyDevice {
    Plain(Device),
    Printer(Printer),
    Scanner(Scanner),
    Copier(Copier),
}

#[derive(OclModel)]
#[invariant(modest: device.watts < 500)]
struct Socket {
    #[ocl(refs = Device)]
    device_id: u32,
}

#[derive(OclModel)]
#[invariant(modest: scanner.watts < 500)]
struct Scan {
    #[ocl(refs = Scanner)]
    scanner_id: u32,
}

fn printer(serial: u32, watts: u32) -> Printer {
    Printer { device: Device { serial, watts }, sheets: 50 }
}

fn scanner(serial: u32, watts: u32) -> Scanner {
    Scanner { device: Some(Box::new(Device { serial, watts })), dpi: 600 }
}

fn copier(serial: u32, watts: u32) -> Copier {
    Copier { printer: printer(serial, watts), scanner: Scanner { device: None, dpi: 600 } }
}

#[test]
fn a_diamond_is_one_object_of_each_class() {
    let all = &[AnyDevice::Copier(copier(1, 90)), AnyDevice::Scanner(scanner(2, 20))];
    prints(ocl!(all; all), "Sequence{Copier(1), Scanner(2)}");
    prints(ocl!(all; all->selectByKind(Scanner).watts), "Sequence{90, 20}");
    prints(ocl!(all; all->selectByKind(Printer).serial), "Sequence{1}");
    prints(ocl!(scope = all; Device.allInstances()->size()), "2");
    prints(ocl!(scope = all; Scanner.allInstances().watts), "Bag{20, 90}");
    prints(ocl!(scope = all; Printer.allInstances()->union(Scanner.allInstances())->size()), "2");
    let it = &copier(1, 90);
    prints(ocl!(it; it.oclAsType(Scanner).watts), "90");
    prints(ocl!(it; it.oclAsType(Scanner) = it.oclAsType(Printer)), "true");
    prints(ocl!(it; let d: Device = it in d.oclAsType(Scanner).dpi), "600");
    prints(ocl!(Copier.allSupertypes->size()), "3");
}

#[test]
fn a_redefinition_on_either_way_is_found() {
    let (it, all) = (&copier(1, 90), &[AnyDevice::Copier(copier(1, 90))]);
    prints(ocl!(it; Sequence{it.kind(), it.ports()}), "Sequence{'printer', 2}");
    prints(ocl!(all; all->collect(Sequence{kind(), ports()})), "Sequence{'printer', 2}");
}

#[test]
fn the_invariants_of_every_way_hold() {
    breaks(&copier(1, 90), &[]);
    breaks(&copier(1, 0), &["Device::powered"]);
    breaks(&copier(1, 601), &["Scanner::sharp"]);
    breaks(&copier(1, 650), &["Scanner::sharp", "Copier::balanced"]);
}

#[test]
fn the_first_of_two_copies_is_read() {
    let twice = |first, second| Copier { printer: printer(1, first), scanner: scanner(1, second) };
    let it = &twice(90, 20);
    breaks(it, &[]);
    prints(ocl!(it; it.watts), "90");
    prints(ocl!(scope = it; Device.allInstances().watts), "Bag{90}");
    breaks(&twice(0, 20), &["Device::powered"]);
    breaks(&twice(90, 0), &["Device::powered"]);
}

#[test]
fn an_id_is_inherited_once() {
    breaks(&(copier(1, 90), Socket { device_id: 1 }, Scan { scanner_id: 1 }), &[]);
    breaks(&(copier(1, 550), Socket { device_id: 1 }), &["Socket::modest at [1]"]);
    breaks(&(copier(1, 550), Scan { scanner_id: 1 }), &["Scan::modest at [1]"]);
    breaks(&(copier(1, 90), scanner(1, 20)), &["Device::serial at [1]"]);
    let not_a_scanner = (printer(1, 90), Scan { scanner_id: 1 });
    breaks(&not_a_scanner, &["Scan::scanner at [1]", "Scan::modest at [1]"]);
}

#[test]
fn an_optional_superclass_must_be_held_along_some_way() {
    breaks(&scanner(1, 20), &[]);
    breaks(&scanner(1, 0), &["Device::powered"]);
    let alone = &Scanner { device: None, dpi: 600 };
    breaks(alone, &["Device::serial", "Scanner::device", "Scanner::sharp"]);
    prints(ocl!(alone; alone.watts.oclIsUndefined()), "true");
}

#[test]
fn the_optional_way_may_come_first() {
    #[derive(OclModel)]
    struct Fax(#[ocl(extends)] Scanner, #[ocl(extends)] Printer);

    let fax = |watts| Fax(Scanner { device: None, dpi: 600 }, printer(7, watts));
    let it = &fax(90);
    prints(ocl!(it; Sequence{it.watts, it.kind(), it}), "Sequence{90, 'scanner', Fax(7)}");
    breaks(&(fax(90), Socket { device_id: 7 }), &[]);
    breaks(&fax(0), &["Device::powered"]);
    breaks(&[fax(90), fax(90)], &["Device::serial at [1]"]);
}

#[test]
fn an_abstract_class_has_no_objects_of_its_own() {
    let plain =
        [AnyDevice::Printer(printer(1, 9)), AnyDevice::Plain(Device { serial: 2, watts: 9 })];
    breaks(&plain, &["Device::abstract at [1].Plain"]);
    breaks(&Device { serial: 2, watts: 9 }, &["Device::abstract"]);
    assert_eq!(kinds(&plain), [ConstraintKind::Abstract]);
    assert!(meta::Class::of::<Device>().unwrap().is_abstract());
    assert!(!meta::Class::of::<Printer>().unwrap().is_abstract());
}

#[derive(OclModel)]
#[invariant(small: n < 10)]
struct Base {
    n: u8,
}

macro_rules! wide {
    ($($name:ident)*) => {
        $(#[derive(OclModel)] struct $name(#[ocl(extends)] Base);)*

        #[derive(OclModel)]
        #[ocl(subclasses_of = Base)]
        #[allow(dead_code)]
        enum AnyBase { $($name($name)),* }
    };
}

wide! {
    A0 A1 A2 A3 A4 A5 A6 A7 A8 A9 B0 B1 B2 B3 B4 B5 B6 B7 B8 B9 C0 C1 C2 C3 C4 C5 C6 C7 C8 C9
    D0 D1 D2 D3 D4 D5 D6 D7 D8 D9 E0 E1 E2 E3 E4 E5 E6 E7 E8 E9 F0 F1 F2 F3 F4 F5 F6 F7 F8 F9
    G0 G1 G2 G3 G4 G5 G6 G7 G8 G9 H0 H1 H2 H3 H4 H5 H6 H7 H8 H9 I0 I1 I2 I3 I4 I5 I6 I7 I8 I9
    J0 J1 J2 J3 J4 J5 J6 J7 J8 J9 K0 K1 K2 K3 K4 K5 K6 K7 K8 K9 L0 L1 L2 L3 L4 L5 L6 L7 L8 L9
    M0 M1 M2 M3 M4 M5 M6 M7 M8 M9 N0 N1 N2 N3 N4 N5 N6 N7 N8 N9
}

#[test]
fn a_hierarchy_may_be_wider_than_the_recursion_limit() {
    let all = &[AnyBase::A0(A0(Base { n: 1 })), AnyBase::N9(N9(Base { n: 10 }))];
    prints(ocl!(all; all->selectByKind(N9).n), "Sequence{10}");
    breaks(all, &["Base::small at [1].N9"]);
}

macro_rules! deep {
    ($parent:ident) => {};
    ($parent:ident $child:ident $($rest:ident)*) => {
        #[derive(OclModel)]
        struct $child(#[ocl(extends)] $parent);

        impl $child {
            fn new(n: u8) -> Self { Self($parent::new(n)) }
        }

        deep!($child $($rest)*);
    };
}

impl Base {
    fn new(n: u8) -> Self {
        Self { n }
    }
}

deep!(Base X0 X1 X2 X3 X4 X5 X6 X7 X8 X9 Y0 Y1 Y2 Y3 Y4 Y5 Y6 Y7 Y8 Y9);

#[test]
fn a_hierarchy_may_be_deep() {
    let it = &Y9::new(10);
    prints(ocl!(it; let base: Base = it in base.n + it.n), "20");
    breaks(it, &["Base::small"]);
}
