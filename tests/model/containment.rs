//! `composite`, and the operations that ask where an object is.

use std::{cell::RefCell, collections::BTreeMap, rc::Rc};

use ocl_runtime::{ConstraintKind, Index, meta, prelude::*};

use crate::{breaks, kinds, prints};

#[derive(OclModel)]
struct Entry {
    #[ocl(id)]
    id: u32,
}

#[derive(OclModel)]
struct Folder {
    #[ocl(extends)]
    entry: Entry,
    #[ocl(refs = Entry, composite)]
    item_ids: Vec<u32>,
    #[ocl(refs = Entry, composite)]
    icon_id: Option<u32>,
    #[ocl(refs = Entry)]
    shortcut_ids: Vec<u32>,
}

fn folder(id: u32, items: &[u32]) -> Folder {
    Folder { entry: Entry { id }, item_ids: items.into(), icon_id: None, shortcut_ids: vec![] }
}

fn messages(model: &impl OclModel) -> Vec<String> {
    let report = model.validate().unwrap_err();
    report.violations().iter().filter_map(|it| it.message().map(Into::into)).collect()
}

#[test]
fn a_part_knows_its_container() {
    let root = Folder { icon_id: Some(4), shortcut_ids: vec![3], ..folder(1, &[2]) };
    let disk = &([root, folder(2, &[3])], [Entry { id: 3 }, Entry { id: 4 }]);
    breaks(disk, &[]);
    let (root, file, index) = (&disk.0[0], &disk.1[0], Index::of(disk));
    prints(ocl!(self = file, scope = disk; oclContainer()), "Folder(2)");
    prints(ocl!(self = file, scope = &index; oclContainer().oclContainer()), "Folder(1)");
    prints(ocl!(self = root, scope = disk; self.oclContainer), "null");
    prints(ocl!(self = root, scope = disk; oclContents().oclAsType(Entry).id), "Bag{2, 4}");
    prints(ocl!(self = root, scope = disk; oclContents()->closure(oclContents())->size()), "3");
    prints(ocl!(self = file, scope = disk; oclContents()), "Set{}");
}

#[test]
fn a_part_has_one_container() {
    let shared = &([folder(1, &[3]), folder(2, &[3])], Entry { id: 3 });
    breaks(shared, &["Folder::items at [0][0]", "Folder::items at [0][1]"]);
    assert_eq!(kinds(shared), [ConstraintKind::Containment; 2]);
    assert_eq!(messages(shared)[0], "Entry(3) is contained more than once");
    prints(ocl!(self = &shared.1, scope = shared; oclContainer()), "invalid");

    let in_two_fields = (Folder { icon_id: Some(3), ..folder(1, &[3]) }, Entry { id: 3 });
    breaks(&in_two_fields, &["Folder::items at [0]", "Folder::icon at [0]"]);
    breaks(&(folder(1, &[3, 3]), Entry { id: 3 }), &["Folder::items at [0]"]);
}

#[test]
fn no_object_is_a_part_of_itself() {
    breaks(&[folder(1, &[1])], &["Folder::items at [0]"]);
    let ring = [folder(1, &[2]), folder(2, &[1, 3]), folder(3, &[4]), folder(4, &[])];
    breaks(&ring, &["Folder::items at [0]", "Folder::items at [1]"]);
    assert_eq!(messages(&ring)[0], "Folder(2) is a part of itself");
}

#[test]
fn a_key_that_leads_nowhere_is_no_fault_of_containment() {
    assert_eq!(kinds(&[folder(1, &[2, 9]), folder(2, &[])]), [ConstraintKind::Reference]);
}

#[test]
fn a_long_chain_of_parts_is_checked() {
    let mut chain: Vec<_> = (0..20_000).map(|id| folder(id, &[id + 1])).collect();
    chain.push(folder(20_000, &[]));
    assert!(chain.is_valid());
    chain[20_000].item_ids.push(0);
    assert!(!chain.is_valid());
}

#[derive(OclModel)]
#[invariant(fits: oclContainer() <> null implies size <= oclContainer().oclAsType(Crate).size)]
struct Crate {
    size: u8,
    #[ocl(composite)]
    inner: Vec<Crate>,
    #[ocl(composite)]
    shared: RefCell<Option<Rc<Crate>>>,
}

fn packed(size: u8, inner: Vec<Crate>) -> Crate {
    Crate { size, inner, shared: RefCell::default() }
}

#[test]
fn a_field_may_hold_its_parts() {
    breaks(&packed(3, vec![packed(2, vec![packed(1, vec![])])]), &[]);
    let bulging = packed(3, vec![packed(1, vec![packed(2, vec![])])]);
    breaks(&bulging, &["Crate::fits at inner[0].inner[0]"]);

    let (outer, part) = ([packed(3, vec![]), packed(3, vec![])], Rc::new(packed(1, vec![])));
    outer[0].shared.replace(Some(part.clone()));
    breaks(&outer, &[]);
    outer[1].shared.replace(Some(part));
    breaks(&outer, &["Crate::shared at [0]", "Crate::fits at [0].shared", "Crate::shared at [1]"]);
}

#[test]
fn a_sensitive_part_is_not_named() {
    #[derive(OclModel)]
    struct Vault(#[ocl(composite, sensitive)] Vec<Rc<Entry>>);

    #[derive(OclModel)]
    struct KeyRing(#[ocl(refs = Entry, role = entries, composite, sensitive)] Vec<u32>);

    let (secret, hidden) = (Rc::new(Entry { id: 4711 }), "<sensitive> is contained more than once");
    assert_eq!(messages(&(KeyRing(vec![4711, 4711]), secret.clone())), [hidden]);
    assert_eq!(messages(&Vault(vec![secret.clone(), secret])), [hidden]);
}

#[test]
fn metadata_tells_which_ends_are_composite() {
    let ends = meta::Class::of::<Folder>().unwrap().association_ends();
    let ends: Vec<_> = ends.map(|it| (it.name(), it.is_composite())).collect();
    assert_eq!(ends, [("items", true), ("icon", true), ("shortcuts", false)]);
}

#[test]
fn all_instances_needs_no_type() {
    #[derive(OclModel)]
    #[invariant(unique: allInstances()->isUnique(name))]
    struct Label {
        name: char,
    }

    breaks(&[Label { name: 'a' }, Label { name: 'b' }], &[]);
    let twins = [Label { name: 'a' }, Label { name: 'a' }];
    breaks(&twins, &["Label::unique at [0]", "Label::unique at [1]"]);

    let disk = &([folder(1, &[2]), folder(2, &[])], Entry { id: 3 });
    let root = &disk.0[0];
    prints(ocl!(self = root, scope = disk; items->first().allInstances().id), "Bag{1, 2, 3}");
    prints(
        ocl!(self = root, scope = disk; items->first().oclType().allInstances().id),
        "Bag{1, 2}",
    );
    prints(ocl!(self = root, scope = disk; oclType().allInstances()->size()), "2");
}

#[test]
fn a_map_contains_its_values() {
    #[derive(OclModel)]
    struct Drive {
        #[ocl(composite)]
        mounts: BTreeMap<String, Rc<Entry>>,
    }
    let entry = Rc::new(Entry { id: 1 });
    let drive = |names: &[&str]| Drive {
        mounts: names.iter().map(|it| (it.to_string(), entry.clone())).collect(),
    };
    prints(ocl!(self = &drive(&["a"]); oclContents()), "Set{Entry(1)}");
    breaks(&drive(&["a"]), &[]);
    assert_eq!(kinds(&drive(&["a", "b"])), [ConstraintKind::Containment]);
}
