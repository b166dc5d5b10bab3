use alloc::{format, string::String};

use super::{HARBOUR, check, shown};
use crate::import::xmi;

const NAMESPACES: &str = "xmlns:h='urn:harbour' xmlns:t='urn:toys' \
    xmlns:xmi='http://www.omg.org/XMI' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

/// Uses most of what a document can say.
pub fn sample() -> String {
    format!(
        r##"<h:Port {NAMESPACES} xmi:version="2.0" name="é€" calls="h:Boat #b //@fleet[name='a%20b'] //toy">
  <fleet xsi:type="h:Boat" name="a b" size="3" flag="Blue Peter" depths="1 2.5" crew="ann">
    <tags>one
two &amp; &#x33;<![CDATA[<]]></tags><tags xsi:nil="true"/><!-- none -->
    <tender href="#//@fleet.1"/>
  </fleet>
  <fleet xsi:type="h:Boat" xmi:id="b"/><fleet xsi:type="t:Boat" name="toy"/>
  <sailors code="ann"><crafts xmi:idref="b"/></sailors>
  <annex><xmi:Extension><any/></xmi:Extension></annex>
</h:Port>"##
    )
}

/// `NS` stands for the declarations of the namespaces.
fn read(document: &str) -> String {
    shown(xmi::read(&HARBOUR, document.replace("NS", NAMESPACES).as_bytes()))
}

#[test]
fn documents() {
    check(
        read,
        &[
            (
                "<?xml version='1.0'?><!DOCTYPE Port SYSTEM 'p.dtd'><Port name='p'/>",
                "/:Port name='p'",
            ),
            ("<Boat xmlns='urn:toys'/>", "/:Boat"),
            ("<xmi:XMI NS/>", ""),
            ("<xmi:XMI NS><xmi:Documentation/><h:Port/></xmi:XMI>", "/:Port"),
            (
                "<xmi:XMI NS><h:Boat tender='/1/@fleet.0'/><h:Port><fleet xmi:type='t:Boat'/></h:Port></xmi:XMI>",
                "/0:Boat tender=/1/@fleet.0; /1:Port fleet={/1/@fleet.0}; /1/@fleet.0:Boat",
            ),
            (
                "<Log keeper='k' lines='1'><cover NS xsi:nil='true'/></Log>",
                "/:Log pages=6.0 keeper='k' lines=1",
            ),
            ("<Log/>", "line 1: `/.keeper` must be set…"),
            (
                "<Log keeper='' lines='1'><pages NS xsi:nil='1'/></Log>",
                "line 1: `/.pages` needs a value",
            ),
            (
                "<Port xmlns='urn:v2'/>",
                "line 1: the model has `Port` in the namespace `urn:harbour`, not in `urn:v2`",
            ),
            ("<h:Prot NS/>", "line 1: there is no class `Prot`; did you mean `Port`?"),
            ("<h:Port/>", "line 1: the prefix `h` is not declared"),
            ("<h:Craft NS/>", "line 1: `Craft` is abstract"),
            ("", "line 1: the file has no XML element"),
            ("<Port>\n<annex>", "line 2: the file ends before its elements are closed"),
            ("<Port>\n</Boat>", "line 2: this is not well-formed XML…"),
            ("<Port name='a' name='b'/>", "line 1: this is not well-formed XML…"),
            ("<Port/>\n<Port/>", "line 2: several roots need `xmi:XMI` around them"),
            ("<Port>\n\nahoy</Port>", "line 3: expected an element, found `ahoy`"),
            ("<!DOCTYPE Port [<!ENTITY a 'b'>]><Port/>", "line 1: the DOCTYPE declares entities…"),
            (
                "<Port><name>&nbsp;</name></Port>",
                "line 1: the entity `&nbsp;` is not one of XML's own",
            ),
            ("<Port name='&nbsp;'/>", "line 1: this is not well-formed XML…"),
            (
                &format!("<Port>{}", "<annex>".repeat(100_000)),
                "line 1: elements are nested more than 1000 deep",
            ),
        ],
    );
}

#[test]
fn values() {
    let read = |rest: &str| read(&format!("<h:Boat NS\n{rest}</h:Boat>"));
    check(
        read,
        &[
            (
                "size='-3' speed='1e2' afloat='true' flag='Blue Peter' age='old'>",
                "/:Boat size=-3 speed=100.0 afloat=true flag=Flag::peter",
            ),
            (
                "speed='-INF' tags='a b' depths='1 1.0'>",
                "/:Boat speed=-inf tags=Sequence{'a', 'b'} depths=Set{1.0}",
            ),
            (
                "><tags> a &lt;</tags><size> 1 </size><tags/><age><x/></age>",
                "/:Boat size=1 tags=Sequence{' a <', ''}",
            ),
            ("name='a\nb&#xA;'>", "/:Boat name='a b\n'"),
            ("size='1.5'>", "line 1: `Boat.size`: expected Integer, found `1.5`"),
            ("><afloat>yes</afloat>", "line 2: `Boat.afloat`: expected Boolean, found `yes`"),
            ("flag='rde'>", "…`Flag` has no literal `rde`; did you mean `red`?"),
            ("nmae='a'>", "line 1: `Boat` has no feature `nmae`; did you mean `name`?"),
            (
                "size='1'><size>2</size>",
                "line 1: `size` holds one value, but is given several: 1, 2",
            ),
            ("><name><b/></name>", "line 2: `<b>` is inside a value or a reference"),
        ],
    );
}

#[test]
fn references() {
    let read = |rest: &str| {
        let rest = rest.replace("<boat", "<fleet xsi:type='h:Boat'");
        read(&format!("<h:Port NS {rest}</h:Port>"))
    };
    check(
        read,
        &[
            (
                "calls='a #a h:Boat #//@fleet.0 //x //@fleet[name=&apos;x&apos;,size=null]'><boat xmi:id='a' name='x'/>",
                "/:Port fleet={a} calls=Sequence{a, a, a, a, a}; a:Boat name='x'",
            ),
            (
                "><calls href='#a'/><calls xmi:idref='a'/><boat xmi:id='a' home='/'/>",
                "/:Port fleet={a} calls=Sequence{a, a}; a:Boat",
            ),
            (
                "><annex><annex/></annex>",
                "/:Port annex=//@annex; //@annex:Port annex=//@annex/@annex; //@annex/@annex:Port",
            ),
            (
                "><boat xmi:id='a' crew='s'/><boat xmi:id='b' crew='s'/><boat xmi:id='c' crew='s'/><sailors code='s' crafts='c a'/>",
                "…c:Boat crew={s}; s:Sailor code='s' crafts={c, a, b}",
            ),
            (
                "><sailors code='s' mate='t'/><sailors code='t'/>",
                "…mate=t; t:Sailor code='t' mate=s",
            ),
            (
                "><sailors code='s'/><sailors code='s'/>",
                "…s:Sailor code='s'; //@sailors.1:Sailor code='s'",
            ),
            ("><sailors xmi:id='i' code='s' mate='s'/>", "…i:Sailor code='s' mate=i"),
            ("><annex/><sailors xmi:id='//@annex'/>", "…//@annex':Port; //@annex:Sailor"),
            ("><boat xmi:id='a'/>\n<boat xmi:id='a'/>", "line 2: there is already an object `a`"),
            ("><annex/>\n<annex/>", "line 2: `annex` holds one value, but is given several…"),
            (
                "><sailors code='s' mate='u'/><sailors code='t' mate='u'/><sailors code='u'/>",
                "…is given several: s, t",
            ),
            ("calls='//@fleet.1'><boat/>", "line 1: there is no object at `//@fleet.1`"),
            (
                "calls='anna'><boat xmi:id='anne'/>",
                "line 1: there is no object `anna`; did you mean `anne`?",
            ),
            ("calls='/'>", "line 1: `Port.calls`: expected Craft, found `/` of class Port"),
            (
                "><fleet xsi:type='h:Sailor'/>",
                "…expected Craft, found `//@fleet.0` of class Sailor",
            ),
            ("><fleet/>", "line 1: `<fleet>` needs an `xsi:type`, as its class is abstract"),
            ("><annex href='other.xmi#/'/>", "line 1: `other.xmi#/` is in another document…"),
            ("calls='h:Boat other.xmi#a'>", "line 1: `other.xmi#a` is in another document…"),
            ("><calls name='a'/>", "line 1: `calls` contains no objects, so it has no `name`"),
        ],
    );
}
