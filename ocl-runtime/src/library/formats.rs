//! Ready-made checks of a String. A feature of the user's with such a name wins over them.

use core::{
    marker::PhantomData,
    net::{IpAddr, Ipv4Addr, Ipv6Addr},
};

use crate::{
    context::Cx,
    expr::{Feature, Pass},
    types::{OclBoolean, OclInteger, OclString, Val},
};

macro_rules! checks {
    ($($name:ident $(if $feature:literal else $message:literal)?: |$text:ident| -> $result:ty $body:block)*) => {$(
        #[allow(non_camel_case_types, reason = "each has the name of its operation")]
        pub struct $name(PhantomData<()>);

        $(#[cfg(feature = $feature)])?
        impl<'a, A: Pass<'a, (), P>, P> Feature<'a, A, P> for $name {
            type Owner = OclString;
            type Out = Val<'a, $result>;

            #[inline]
            fn apply(owner: Val<'a, OclString>, _: A, _: Cx<'a>) -> Self::Out {
                Val::of(owner.strict().map(|$text| $body))
            }
        }

        $(#[cfg(not(feature = $feature))]
        super::table::needs_feature!([] $name => $result, $message, "enable the feature in Cargo.toml");)?
    )*};
}

checks! {
    is_ascii: |text| -> OclBoolean { text.is_ascii() }
    is_alphanumeric: |text| -> OclBoolean { text.chars().all(char::is_alphanumeric) }
    is_ip: |text| -> OclBoolean { text.parse::<IpAddr>().is_ok() }
    is_ipv4: |text| -> OclBoolean { text.parse::<Ipv4Addr>().is_ok() }
    is_ipv6: |text| -> OclBoolean { text.parse::<Ipv6Addr>().is_ok() }
    byte_size: |text| -> OclInteger { text.len() as i128 }
    utf16_size: |text| -> OclInteger { text.encode_utf16().count() as i128 }

    is_email if "email" else "OCL error: `isEmail` needs the feature `email` of `ocl-runtime`":
    |text| -> OclBoolean {
        let options = email_address::Options::default().without_display_text();
        email_address::EmailAddress::parse_with_options(&text, options).is_ok()
    }

    is_url if "url" else "OCL error: `isUrl` needs the feature `url` of `ocl-runtime`":
    |text| -> OclBoolean {
        // The parser drops these without a word, and the string would keep them.
        !text.contains(|c: char| c == ' ' || c.is_control()) && url::Url::parse(&text).is_ok()
    }

    is_uuid if "uuid" else "OCL error: `isUuid` needs the feature `uuid` of `ocl-runtime`":
    |text| -> OclBoolean { uuid::Uuid::try_parse(&text).is_ok() }

    grapheme_size if "unicode" else "OCL error: `graphemeSize` needs the feature `unicode` of `ocl-runtime`":
    |text| -> OclInteger {
        unicode_segmentation::UnicodeSegmentation::graphemes(&*text, true).count() as i128
    }
}
