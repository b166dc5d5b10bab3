//! The pointer of a violation leads to its object in the JSON that serde reads.
#![allow(non_camel_case_types)]

use std::collections::{BTreeMap, HashMap};

use ocl_runtime::prelude::*;
use proptest::{
    collection::{btree_map, hash_map, vec},
    option,
    prelude::*,
};
use serde::{Deserialize, Serialize};

use crate::seeded;

#[derive(OclModel, Serialize, Deserialize, Clone, Debug)]
#[invariant(mark < 0)]
struct Leaf {
    mark: u32,
}

#[derive(OclModel, Serialize, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "SCREAMING-KEBAB-CASE")]
enum Shelf {
    TopLeft,
    Row2_B,
    #[serde(rename = "a/b~c")]
    Odd,
}

#[derive(OclModel, Serialize, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[ocl(transparent)]
struct ShelfKey(Shelf);

#[derive(OclModel, Serialize, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[ocl(value)]
struct Label(String);

#[derive(OclModel, Serialize, Clone, Debug)]
struct Triple(#[serde(skip)] u8, Leaf, Box<Node>);

#[derive(OclModel, Serialize, Clone, Debug)]
#[serde(tag = "kind", content = "body")]
enum Adjacent {
    One(Box<Node>),
}

#[derive(OclModel, Serialize, Clone, Debug)]
#[serde(tag = "kind", rename_all_fields = "PascalCase")]
enum Internal {
    One { inner_node: Box<Node> },
}

#[derive(OclModel, Serialize, Clone, Debug)]
#[serde(rename_all = "camelCase")]
struct Outer {
    #[serde(flatten)]
    flat: Internal,
    maybe_leaf: Option<Leaf>,
}

#[derive(OclModel, Serialize, Clone, Debug)]
#[serde(rename_all = "kebab-case")]
enum Node {
    Leaf(Leaf),
    Two_Nodes(Box<Node>, Box<Node>),
    ManyNodes {
        all_of_them: Vec<Node>,
    },
    Triple(Triple),
    Adjacent(Adjacent),
    Outer(Outer),
    ByText(HashMap<String, Node>),
    ByLabel(BTreeMap<Label, Node>),
    ByShelf(BTreeMap<ShelfKey, Node>),
    ByNumber(BTreeMap<u128, Node>),
    BySigned(BTreeMap<i8, (u8, Node)>),
    ByTime(BTreeMap<chrono::DateTime<chrono::Utc>, Node>),
    #[serde(untagged)]
    Bare(Vec<Node>),
}

fn node() -> impl Strategy<Value = Node> {
    let leaf = || any::<u32>().prop_map(|mark| Leaf { mark });
    let text = || {
        vec(prop::sample::select(&['a', '/', '~', '"', 'é', '0'][..]), 0..4)
            .prop_map(String::from_iter)
    };
    let shelf =
        || prop::sample::select(vec![Shelf::TopLeft, Shelf::Row2_B, Shelf::Odd]).prop_map(ShelfKey);
    let time = || {
        (0..1_i64 << 42).prop_map(|millis| chrono::DateTime::from_timestamp_millis(millis).unwrap())
    };
    leaf().prop_map(Node::Leaf).prop_recursive(4, 24, 3, move |node| {
        let boxed = || node.clone().prop_map(Box::new);
        prop_oneof![
            (boxed(), boxed()).prop_map(|(a, b)| Node::Two_Nodes(a, b)),
            vec(node.clone(), 1..3).prop_map(|all_of_them| Node::ManyNodes { all_of_them }),
            (leaf(), boxed()).prop_map(|(a, b)| Node::Triple(Triple(0, a, b))),
            boxed().prop_map(|it| Node::Adjacent(Adjacent::One(it))),
            (boxed(), option::of(leaf())).prop_map(|(inner_node, maybe_leaf)| Node::Outer(Outer {
                flat: Internal::One { inner_node },
                maybe_leaf
            })),
            hash_map(text(), node.clone(), 1..3).prop_map(Node::ByText),
            btree_map(text().prop_map(Label), node.clone(), 1..3).prop_map(Node::ByLabel),
            btree_map(shelf(), node.clone(), 1..3).prop_map(Node::ByShelf),
            btree_map(any::<u128>(), node.clone(), 1..3).prop_map(Node::ByNumber),
            btree_map(any::<i8>(), (Just(0), node.clone()), 1..3).prop_map(Node::BySigned),
            btree_map(time(), node.clone(), 1..3).prop_map(Node::ByTime),
            vec(node.clone(), 1..3).prop_map(Node::Bare),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn each_leaf_is_found(node in node()) {
        let (text, report) = (serde_json::to_string(&node).unwrap(), node.validate().unwrap_err());
        let json: serde_json::Value = serde_json::from_str(&text).unwrap();
        prop_assert_eq!(report.violations().len(), text.matches("\"mark\"").count());
        for violation in report.violations() {
            let pointer = violation.path().pointer();
            let mark = json.pointer(&pointer).map(|leaf| leaf["mark"].to_string());
            prop_assert_eq!(mark.as_deref(), Some(violation.facts()[0].value()), "{} in {}", pointer, text);
        }
    }
}

#[test]
fn a_name_for_writing_only_does_not_count() {
    #[derive(OclModel, Deserialize)]
    #[serde(rename_all(serialize = "UPPERCASE"))]
    struct Page {
        top_leaf: Leaf,
        #[serde(rename(deserialize = "low"))]
        bottom_leaf: Leaf,
    }
    let page: Page =
        serde_json::from_str(r#"{"top_leaf": {"mark": 1}, "low": {"mark": 2}}"#).unwrap();
    assert_eq!(crate::broken(page.validate()), ["Leaf::inv1 top_leaf", "Leaf::inv1 low"]);
}
