//! The ready-made checks of a String, and the types that come with them.

use ocl_runtime::prelude::*;
use serde_json::json;

use crate::marked;

macro_rules! checks {
    ($($(#[$attribute:meta])* $test:ident $check:ident: $good:expr, $bad:expr;)*) => {$(
        #[test]
        $(#[$attribute])*
        fn $test() {
            for (texts, expected) in [(&$good[..], true), (&$bad[..], false)] {
                for text in texts {
                    assert_eq!(ocl!(text; text.$check()).defined(), Some(expected), "{text:?}");
                }
            }
            let text = None::<String>;
            assert_eq!(ocl!(text; text.$check()).truth(), Truth::Undefined);
        }
    )*};
}

checks! {
    ascii isAscii: ["", "a~\n"], ["é"];
    alphanumeric isAlphanumeric: ["", "a1", "é"], ["a b", "a_"];
    ip isIp: ["192.0.2.1", "2001:db8::1"], ["", "192.0.2", "192.0.2.1:80"];
    ipv4 isIpv4: ["192.0.2.1"], ["2001:db8::1", "192.0.2.256", " 192.0.2.1"];
    ipv6 isIpv6: ["2001:db8::1"], ["192.0.2.1", "[2001:db8::1]"];
    uuid isUuid: ["0a1b2c3d-0000-4000-8000-00000000abcd", "0A1B2C3D00004000800000000000ABCD"], ["", "0a1b2c3d"];
    email isEmail: ["a@example.org", "a.b+c@example.org", "é@example.org"],
        ["", "a", "a@", "@example.org", "a b@example.org", "a@example.org\n", " a@example.org", "Ann <a@example.org>", "<a@example.org>"];
    #[cfg(feature = "services")]
    url isUrl: ["https://example.org/a?b#c", "mailto:a@example.org"],
        ["", "example.org", "/a", "https://", " https://example.org", "https://exam\nple.org"];
}

#[test]
fn a_length_is_counted_in_four_ways() {
    let text = "e\u{301}😀";
    let sizes =
        ocl!(text; Sequence{text.byteSize(), text.utf16Size(), text.size(), text.graphemeSize()});
    assert_eq!(sizes.to_string(), "Sequence{7, 4, 3, 2}");
}

#[test]
fn a_check_applies_to_elements_and_newtypes() {
    #[derive(OclModel)]
    #[ocl(transparent)]
    #[invariant(address: self.isEmail())]
    struct Email(String);

    #[derive(OclModel)]
    #[invariant(implicit: names->forAll(isAscii()))]
    #[invariant(collected: names.byteSize()->sum() < 3)]
    #[invariant(wrapped: email.is_ascii())]
    struct Form {
        names: Vec<String>,
        email: Email,
    }

    let form = Form { names: vec!["a".into(), "é".into()], email: Email("é".into()) };
    assert_eq!(
        marked(form.validate()),
        ["implicit /names/1", "collected /names", "wrapped /email", "address /email"]
    );
}

#[test]
fn a_feature_of_the_user_keeps_such_a_name() {
    #[derive(OclModel)]
    #[def(isUrl(): Boolean = is_email)]
    #[invariant(self.isUrl() and isUrl() and byteSize() = 1 and self.is_ascii() and is_ascii())]
    struct Contact {
        is_email: bool,
    }

    impl Contact {
        fn byte_size(&self) -> u8 {
            1
        }

        fn is_ascii(&self) -> bool {
            self.is_email
        }
    }

    assert!(Contact { is_email: true }.is_valid() && !Contact { is_email: false }.is_valid());
    let address = std::net::IpAddr::from([192, 0, 2, 1]);
    assert_eq!(ocl!(address; address.is_ipv4()).truth(), Truth::True);
}

#[test]
fn json_is_a_value() {
    #[derive(OclModel)]
    #[invariant(object: extra.is_object())]
    #[invariant(changed: extra <> before)]
    struct Event {
        extra: serde_json::Value,
        before: Option<serde_json::Value>,
    }

    assert!(Event { extra: json!({ "a": 1 }), before: Some(json!({})) }.is_valid());
    let same = Event { extra: json!([1]), before: Some(json!([1])) };
    assert_eq!(marked(same.validate()), ["object /extra", "changed /extra /before"]);
}

#[test]
#[cfg(feature = "services")]
fn a_url_is_a_value() {
    #[derive(OclModel)]
    #[invariant(secure: links->forAll(link | link.scheme() = "https" and link.host_str() <> null))]
    struct Page {
        #[ocl(set)]
        links: Vec<url::Url>,
    }

    let page = |links: [&str; 2]| {
        marked(Page { links: links.map(|it| it.parse().unwrap()).into() }.validate())
    };
    assert_eq!(page(["https://example.org", "http://example.org"]), ["secure /links/1"]);
    assert_eq!(page(["https://example.org", "https://EXAMPLE.org/"]), ["links /links"]);
}
