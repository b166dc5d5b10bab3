use alloc::{format, string::String, vec::Vec};

use super::{HARBOUR, check, shown, soil::SAMPLE};
use crate::import::{datum::Object, json, soil, xmi};

pub fn parse(text: &[u8]) -> serde_json::Result<Vec<Object>> {
    json::deserialize(&HARBOUR, &mut serde_json::Deserializer::from_slice(text))
}

pub fn written(objects: &[Object]) -> String {
    let (mut objects, mut text) = (objects.to_vec(), Vec::new());
    objects.sort_by_key(|object| object.class);
    json::serialize(&HARBOUR, objects.into_iter(), &mut serde_json::Serializer::new(&mut text))
        .unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn what_is_written_reads_back() {
    let infinite = b"<Boat xmlns='urn:harbour' speed='NaN' depths='INF -INF'/>";
    for objects in [
        soil::read(&HARBOUR, SAMPLE.as_bytes()),
        xmi::read(&HARBOUR, super::xmi::sample().as_bytes()),
        xmi::read(&HARBOUR, infinite),
    ] {
        let mut objects = objects.unwrap();
        objects.sort_by_key(|object| object.class);
        let read = parse(written(&objects).as_bytes()).unwrap();
        // As text, in which NaN equals itself.
        assert_eq!(format!("{read:?}"), format!("{objects:?}"));
    }
}

#[test]
fn only_what_is_stored_is_written() {
    let objects = soil::read(&HARBOUR, b"!create s : Sailor").unwrap();
    assert_eq!(
        written(&objects),
        r#"{"sailors":[{"ocl_id":"s","code":null,"crafts":[],"mate":null}]}"#
    );
}

#[test]
fn documents() {
    check(
        |text| shown(parse(text.as_bytes())),
        &[
            ("{}", ""),
            (
                r#"{"logs":[{"keeper":"k","lines":1,"ocl_id":"l"}]}"#,
                "l:Log pages=6.0 cover=Flag::peter keeper='k' lines=1",
            ),
            (r#"{"logs":[{"ocl_id":"l"}]}"#, "`l.keeper` must be set…"),
            (r#"{"bots":[]}"#, "the model has no list `bots`; did you mean `boats`?…"),
            (r#"{"crafts":[]}"#, "the model has no list `crafts`…"),
            (r#"{"boats":[],"boats":[]}"#, "`boats` is given twice…"),
            (r#"{"boats":[{}]}"#, "an object in `boats` has no `ocl_id`…"),
            (
                r#"{"boats":[{"ocl_id":"a"}],"ports":[{"ocl_id":"a"}]}"#,
                "there is already an object `a`…",
            ),
        ],
    );
}

#[test]
fn a_link_may_be_given_at_either_end() {
    check(
        |text| shown(parse(text.as_bytes())),
        &[
            (
                r#"{"boats":[{"ocl_id":"a","crew":["s"]},{"ocl_id":"b"}],"sailors":[{"ocl_id":"s","crafts":["b"]}]}"#,
                "a:Boat crew={s}; b:Boat crew={s}; s:Sailor crafts={b, a}",
            ),
            (
                r#"{"sailors":[{"ocl_id":"s","mate":"t"},{"ocl_id":"t"}]}"#,
                "s:Sailor mate=t; t:Sailor mate=s",
            ),
            (
                r#"{"sailors":[{"ocl_id":"s","mate":"t"},{"ocl_id":"t","mate":"t"}]}"#,
                "`t`: `mate` holds one value, but is given several: t, s",
            ),
        ],
    );
}

#[test]
fn depth_is_limited_whatever_the_format_allows() {
    let deep = (0..300).fold(serde_json::json!(null), |inner, _| [inner].into());
    let state = serde_json::Map::from_iter([("boats".into(), deep)]);
    let result = json::deserialize(&HARBOUR, serde_json::Value::Object(state));
    assert_eq!(shown(result), "this is nested more than 260 deep");
}

#[test]
fn members() {
    let read =
        |it: &str| shown(parse(format!(r#"{{"boats":[{{"ocl_id":"a",{it}}}]}}"#).as_bytes()));
    check(
        read,
        &[
            (
                r#""speed":1,"depths":[1,1.0],"flag":"peter""#,
                "a:Boat speed=1.0 flag=Flag::peter depths=Set{1.0}",
            ),
            (r#""built_on":{"day":2,"ocl_type":"Date"}"#, "a:Boat builtOn=Date(null, 2)"),
            (
                r#""cargo":{"Bag":[{"Literal":"Flag::red"},null]}"#,
                "a:Boat cargo=Bag{Flag::red, null}",
            ),
            (r#""szie":1"#, "`a` has no member `szie`; did you mean `size`?…"),
            (r#""age":1"#, "`a` has no member `age`…"),
            (r#""size":1,"size":1"#, "`a.size` is given twice…"),
            (r#""size":1.5"#, "`a.size`: expected Integer, found `1.5`…"),
            (r#""size":9223372036854775808"#, "`a.size`: `9223372036854775808` does not fit…"),
            (r#""crew":null"#, "`a.crew` needs a value…"),
            (r#""crew":[null]"#, "`a.crew` cannot hold null at line 1 column 39"),
            (r#""crew":["a"]"#, "`a.crew`: expected Sailor, found `a` of class Boat"),
            (r#""cargo":{"Set":[{"Object":"nobody"}]}"#, "`a.cargo`: there is no object `nobody`"),
            (r#""cargo":1"#, "`a.cargo`: expected a value with a tag…"),
            (r#""spot":{"west":1}"#, "`a.spot`: the tuple has no part `west`…"),
        ],
    );
}
