use alloc::{format, string::String};

use super::{HARBOUR, check, shown};
use crate::import::soil;

/// Uses most of what a script can say.
pub const SAMPLE: &str = r"-- A day in the harbour
!create a, b : Boat
!p := new Port('kiel'); new Sailor('ann')
!set a.name := 'M\u00f6we'.concat('\t') + 'é€'
!a.size := if 1 < 2 and not false then -(7 div 2) else 1 endif
\
!a.spot := Tuple{seaName : 'Belt', /* rough */
  east : Real = 1.5e1}
.
!let d : Set(Real) = Set{1..3, 2.5}
!a.depths := d; a.flag := #red; a.builtOn := Date(1999, 12); a.tender := @b; a.marks := Bag{1, 1}
!a.cargo := Sequence{Light::red, b, Date(1, null), Set{a.spot}, 1, 1.0, 'x', true, null}
!insert (a, p) into Fleet insert (a, ann) into Crew
!create h : Hire between (b, ann)
!insert (p {4}, a) into Berth
!insert (p, b, ann) into Trip
!delete (p, b, ann) from Trip
!for i in Set{1, 2} do for j in Bag{} do end; b.size := i end
!assign x := create Sailor
!destroy x
check -v
";

fn read(script: &str) -> String {
    shown(soil::read(&HARBOUR, script.as_bytes()))
}

#[test]
fn commands() {
    check(
        read,
        &[
            ("", ""),
            ("!create a, b : Boat\n!!new Port", "a:Boat; b:Boat; Port1:Port"),
            (
                "!create Port2 : Boat\n!new Port; new Port(); new m#Port('p');",
                "Port2:Boat; Port1:Port; Port3:Port; p:Port",
            ),
            ("!assign x, y := create Boat\n!y.size := 1", "Boat1:Boat; Boat2:Boat size=1"),
            (
                "!x := new Boat('a')\n!a := 1\n!@a.size := a; x.speed := a",
                "a:Boat size=1 speed=1.0",
            ),
            ("!a := 1\n!create a : Boat\n!a.size := 2", "a:Boat size=2"),
            ("!create a : Boat set a.size := 1", "a:Boat size=1"),
            (
                "!new Boat('a'); a.tender := new Boat('b'); a.tender.size := 2",
                "a:Boat tender=b; b:Boat size=2",
            ),
            (
                "\\\n-- two\n!create a,\n b : Boat\n.\n\\\n?1 +\n2\n.\n\\\n!new\nPort",
                "a:Boat; b:Boat; Port1:Port",
            ),
            (
                "/* a\n!b */ !new /* c\n */ Port // d\n  -- e\n!new Port -- f",
                "Port1:Port; Port2:Port",
            ),
            (
                "open -q m.use\ncheck -d\n?'\n??x\n:1\ninfo state\nstep on\ngen result\n!new Port",
                "Port1:Port",
            ),
            ("!new Port\nquit\n!nonsense", "Port1:Port"),
            ("!new Port; new Boat\nreset\n!new Port", "Port1:Port"),
            (
                "!new Log('l'); l.keeper := null; l.lines := 3",
                "l:Log pages=6.0 cover=Flag::peter lines=3",
            ),
            (
                "\n!new Log('l')\n",
                "line 2: `l.keeper` must be set: its initial value cannot be computed",
            ),
            ("!new Log('l'); l.keeper := 'k'", "line 1: `l.lines` must be set…"),
            ("!new Log('l'); l.pages := null", "line 1: `Log.pages` cannot be null"),
            (
                "!new Boat('a')\n!a.szie := 1",
                "line 2: `Boat` has no attribute `szie`; did you mean `size`?",
            ),
            ("\\\n!new Port;\nnew Bot\n.", "line 3: there is no class `Bot`; did you mean `Boat`?"),
            (
                "!create anna : Boat\n!ana.size := 1",
                "…no object or variable `ana`; did you mean `anna`?",
            ),
            ("!create a, a : Boat", "line 1: there is already an object `a`"),
            ("!new Boat('a b')", "line 1: `a b` cannot name an object"),
            ("!new Craft", "line 1: `Craft` is abstract"),
            ("!new Date", "line 1: `Date` is a data type, which has no objects"),
            ("!new Boat('a'); a.age := 1", "line 1: `Boat.age` is derived, and cannot be set"),
            ("!new Boat('a'); a.crew := Set{}", "…is an end of an association; use `insert`"),
            ("!new Boat('a'); a.sail()", "line 1: the operation `sail` cannot be called…"),
            ("!new Boat Port", "line 1: expected `;` or the end of the command, found `Port`"),
            ("!creat a : Boat", "line 1: there is no statement `creat`; did you mean `create`?"),
            ("create a : Boat", "line 1: a statement starts with `!`"),
            ("chekc", "line 1: there is no command `chekc`; did you mean `check`?"),
            ("open more.cmd", "line 1: `open` would run another script…"),
            ("gen result accept", "line 1: `gen result accept` needs…"),
            ("undo", "line 1: `undo` is not supported…"),
            ("!openter a sail()", "line 1: `openter` is not supported…"),
            ("!while true do new Boat end", "line 1: `while` is not supported…"),
            ("\n/* open", "line 2: this comment never ends"),
        ],
    );
}

#[test]
fn loops() {
    check(
        read,
        &[
            (
                "!for i in Sequence{1..2} do b := new Boat; b.size := i; end; new Port",
                "Boat1:Boat size=1; Boat2:Boat size=2; Port1:Port",
            ),
            (
                "!for i in Set{1, 2} do for j in Set{1..i} do b := new Boat; b.size := i * j end end",
                "Boat1:Boat size=1; Boat2:Boat size=2; Boat3:Boat size=4",
            ),
            ("!for i in Set{} do for j in i do new Boat end end new Port", "Port1:Port"),
            ("!i := 7; for i in Set{1} do new Boat end; Boat1.size := i", "Boat1:Boat size=7"),
            ("!create a, b : Boat; for x in Boat.allInstances do destroy x end", ""),
            ("!for i in Set{1} do end; j := i", "line 1: there is no object or variable `i`…"),
            ("!for i in 1 do end", "line 1: expected a collection, found `1`"),
            ("!for i in Set{1} do new Boat", "line 1: expected `end`, but the command ends"),
            ("!for i in Set{1} do new Boat Port end", "…expected `;` or `end`, found `Port`"),
            (
                "\\\n!for i in Set{1, 2} do\nnew Boat('a')\nend\n.",
                "line 3: there is already an object `a`",
            ),
        ],
    );
}

#[test]
fn links() {
    let read = |more: &str| {
        read(&format!("!create a, b : Boat; new Port('p'); create s : Sailor\n!{more}"))
    };
    check(
        read,
        &[
            (
                "insert (b, p) into Fleet; insert (a, p) into Fleet",
                "…p:Port fleet={b, a}; s:Sailor",
            ),
            ("insert (a, s) into Crew", "a:Boat crew={s}; b:Boat; p:Port; s:Sailor crafts={a}"),
            (
                "insert (a, s) into Crew; insert (b, s) into Crew; delete (a, s) from Crew; insert (a, s) into Crew",
                "…crafts={b, a}",
            ),
            ("insert (a, s) into Hire; Hire1.size := 2", "…Hire1:Hire boat=a sailor=s size=2"),
            (
                "new Hire('h') between (a, new Sailor)",
                "…Sailor1:Sailor; h:Hire boat=a sailor=Sailor1",
            ),
            ("create h : Hire between (a, s); delete (a, s) from Hire", "…s:Sailor"),
            (
                "create h : Hire between (a, s); destroy h; insert (a, s) into Hire",
                "…s:Sailor; Hire1:Hire boat=a sailor=s",
            ),
            ("create h : Hire between (a, s); destroy s, h", "a:Boat; b:Boat; p:Port"),
            ("insert (p, a, s) into Trip", "…Trip(p, a, s):Trip port=p boat=a sailor=s"),
            (
                "insert (p {1}, a) into Berth; insert (p, {2}, a) into Berth; delete (p {1}, a) from Berth",
                "…s:Sailor; Berth(p {2}, a):Berth port=p boat=a size=2",
            ),
            (
                "insert (a, p) into Fleet; insert (p, a, s) into Trip; destroy p",
                "a:Boat; b:Boat; s:Sailor",
            ),
            (
                "insert (a, s) into Crew; b.tender := a; destroy a; new Boat('a')",
                "b:Boat; p:Port; s:Sailor; a:Boat",
            ),
            ("b.cargo := Set{a, p, s}; destroy a, p", "b:Boat cargo=Set{null, s}; s:Sailor"),
            ("destroy Craft.allInstances()", "p:Port; s:Sailor"),
            (
                "insert (a, p) into Fleet; insert (a, s) into Hire; b.cargo := Bag{a.home, a.hire.sailor}",
                "a:Boat; b:Boat cargo=Bag{p, s}…",
            ),
            ("b.afloat := a.crew = OrderedSet{}", "a:Boat; b:Boat afloat=true…"),
            ("x := a; destroy a; x.size := 1", "line 2: expected an object, found `null`"),
            (
                "insert (a, s) into Crew; insert (a, s) into Crew",
                "line 2: there is already a link `Crew(a, s)`",
            ),
            (
                "insert (a, s) into Hire; new Hire between (a, s)",
                "line 2: there is already a link `Hire(a, s)`",
            ),
            (
                "insert (s, new Sailor('t')) into Mates\n!insert (new Sailor('u'), s) into Mates\n!new Port",
                "line 3: `mate` holds one value, but is given several: t, u",
            ),
            ("delete (a, s) from Crew", "line 2: there is no link `Crew(a, s)`"),
            (
                "insert (s, a) into Crew",
                "line 2: end 1 of `Crew`: expected Craft, found `s` of class Sailor",
            ),
            ("insert (a) into Crew", "line 2: `Crew` links 2 objects, not 1"),
            ("insert (p, a) into Berth", "line 2: `Berth` takes 1 qualifiers after `p`, not 0"),
            (
                "insert (p {'x'}, a) into Berth",
                "line 2: `Berth.size`: expected Integer, found `'x'`",
            ),
            ("insert (s, s) into Knows", "line 2: `Knows` is derived, and takes no links"),
            ("insert (a, s) into crew", "…did you mean `Crew`?"),
            ("new Hire", "line 2: `Hire` is an association class, and needs `between`"),
            ("new Port between (a, s)", "line 2: `Port` is not an association class"),
        ],
    );
}

#[test]
fn values() {
    let read = |assignment: &str| {
        let text = read(&format!("!new Boat('a'); a.{assignment}"));
        text.trim_start_matches("a:Boat").trim_start_matches("line 1:").trim().into()
    };
    check(
        read,
        &[
            ("size := 1 + 2 * 3 - -4 - 7 div 2 + 7.mod(4)", "size=11"),
            ("size := -9223372036854775808", "size=-9223372036854775808"),
            ("size := oclUndefined(Integer) + Undefined", ""),
            ("size := if false then 1 div 0 else 2 endif", "size=2"),
            ("size := Date(1, 2).day + Tuple{east = 3, seaName = ''}.east", "size=5"),
            ("size := *", "size=2147483647"),
            ("size := - 1", "size=-1"),
            ("speed := 1 / 4 + 1e1", "speed=10.25"),
            ("afloat := false and 1 / 0 > 1 or 'a' < 'b' xor 1 <> 1.0", "afloat=true"),
            (
                "afloat := (null or true) and (null implies true) and Set{1, 2} = Set{2, 1}",
                "afloat=true",
            ),
            ("afloat := null and true", ""),
            (r#"name := '\101\'\uD83D\uDEA2' + "--b""#, r"name='A\'🚢--b'"),
            ("name := 'n' + (1 + 2).toString()", "name='n3'"),
            ("afloat := a.home = null", "afloat=true"),
            ("flag := #red", "flag=Flag::red"),
            ("depths := Set{1, 1.0, 2..3, 5..4}", "depths=Set{1.0, 2.0, 3.0}"),
            ("depths := oclEmpty(Set(Real))", "depths=Set{}"),
            ("marks := Bag(Integer){}", "marks=Bag{}"),
            (
                "cargo := Set{Set{1, 2}, Set{2, 1}, Sequence{1, 1}}",
                "cargo=Set{Set{1, 2}, Sequence{1, 1}}",
            ),
            ("spot := Tuple{seaName : 'x', east : 1}", "spot=Tuple{east = 1.0, sea_name = 'x'}"),
            ("size := 1.5", "`Boat.size`: expected Integer, found `1.5`"),
            ("flag := Light::red", "`Boat.flag`: expected Flag, found `Light::red`"),
            ("flag := Flag::petre", "`Flag` has no literal `petre`; did you mean `peter`?"),
            ("tags := Set{'a'}", "`Boat.tags`: expected Sequence(String), found `Set{'a'}`"),
            ("tender := new Port", "`Boat.tender`: expected Craft, found `Port1` of class Port"),
            ("tender := Date(1, 2)", "`Boat.tender`: expected Craft, found `Date(1, 2)`"),
            ("builtOn := Date(1)", "`Date` takes 2 arguments"),
            ("cargo := Tuple{up = 1}", "the model has no tuple of the parts `up`"),
            ("size := 1; let x : Set(String) = Set{1}", "expected String, found `1`"),
            ("size := 9223372036854775807 + 1", "the result does not fit 64 bits"),
            ("size := 9223372036854775808", "…does not fit an Integer of 64 bits"),
            ("speed := 1e999", "`1e999` does not fit a Real of 64 bits"),
            ("speed := 1 / 0", "division by zero"),
            ("size := 1 + true", "`+` does not apply to `1` and `true`"),
            ("size := a.age", "`age` is not stored, and a script cannot read it"),
            ("size := Set{}->size()", "the operation `size` cannot be called…"),
            ("name := 'a\n'", "this string never ends"),
            (r"name := '\q'", r"`\q` starts no escape"),
            (r"name := '\uD83D'", "an escape in this string is half a character"),
            ("size :=", "expected a value, but the command ends"),
        ],
    );
}

#[test]
fn limits() {
    let (deep, large) = ("…nested more than 64 deep", "…values more than it has bytes");
    check(
        read,
        &[
            (&format!("!x := {}", "(".repeat(100_000)), deep),
            (&format!("!x := {}", "not ".repeat(100_000)), deep),
            (
                &format!(
                    "!x := {}",
                    "true implies false or true xor true and 1 = 1 < 1 + 1 * Set{".repeat(99)
                ),
                deep,
            ),
            (&format!("!let x : {}", "Set(".repeat(100_000)), deep),
            (&format!("!{}", "new Hire between (".repeat(100_000)), deep),
            (&format!("!x := 1\n{}", "!x := Set{x}\n".repeat(100)), deep),
            (&format!("!x := '{}'\n{}", "a".repeat(1 << 20), "!y := x\n".repeat(999)), large),
            (&format!("!{}{}", "for i in Set{1} do ".repeat(999), "end ".repeat(999)), deep),
            (&format!("!{}{}", "for i in Set{1, 2} do ".repeat(60), "end ".repeat(60)), large),
            ("!x := Set{-9223372036854775808..9223372036854775807}", "…more than 1000000 elements"),
            (&format!("!create {} : Boat", "a".repeat(2000)), "…a name has at most 1024 bytes"),
            (&format!("!x := 0{}", " + 1".repeat(100_000)), ""),
        ],
    );
    assert!(read(&format!("!x := not '{}'", "é".repeat(9999))).len() < 600);
}
