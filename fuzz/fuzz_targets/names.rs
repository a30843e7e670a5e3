//! Any text either parses to a value that displays and parses back, or gives a short message.

#![no_main]

use overblend::{Alpha, Backend, Error, Format, Layout, Op, Transfer};
use std::{
    fmt::{Debug, Display},
    str::FromStr,
};

fn check<T: FromStr<Err = Error> + Display + Debug + PartialEq>(text: &str) {
    match text.parse::<T>() {
        Ok(value) => assert_eq!(value.to_string().parse(), Ok(value)),
        Err(error) => assert!(error.to_string().len() < 400 && !error.to_string().contains('\n')),
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    for check in [
        check::<Op>,
        check::<Format>,
        check::<Layout>,
        check::<Alpha>,
        check::<Transfer>,
        check::<Backend>,
    ] {
        check(text);
    }
});
