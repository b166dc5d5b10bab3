//! `called` and `action` in a rule file.

use ocl_runtime::prelude::*;

#[derive(OclModel)]
struct Siren {
    times: u8,
}

#[contract]
impl Siren {
    #[ocl(message)]
    fn sound(&mut self) {
        self.times += 1;
    }
}

#[derive(OclModel)]
struct Boiler {
    temperature: u8,
    wired: bool,
    siren: Siren,
}

#[contract(file = "tests/reports/rules/alarm.ocl")]
impl Boiler {
    pub fn heat(&mut self, by: u8) {
        self.temperature += by;
        if self.temperature > 90 {
            self.test_if_wired();
        }
    }

    pub fn test(&mut self) {
        self.test_if_wired();
    }

    fn test_if_wired(&mut self) {
        if self.wired {
            self.siren.sound();
        }
    }
}

fn boiler(wired: bool) -> Boiler {
    Boiler { temperature: 80, wired, siren: Siren { times: 0 } }
}

#[test]
fn messages_that_are_sent_keep_the_clauses() {
    let mut boiler = boiler(true);
    boiler.heat(20);
    boiler.test();
    assert_eq!(boiler.siren.times, 2);
}

#[test]
#[should_panic(expected = "overheated")]
fn an_action_needs_its_message_once_the_condition_is_true() {
    let mut boiler = boiler(false);
    boiler.heat(5);
    boiler.heat(15);
}

#[test]
#[should_panic(expected = "tested")]
fn a_missing_call_is_found() {
    boiler(false).test();
}
