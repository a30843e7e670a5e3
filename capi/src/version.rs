//! The version of the header, and of the library that a program runs on.

use std::ffi::c_char;

/// The version of this header: major × 1,000,000 + minor × 1,000 + patch.
pub const VERSION: u32 = 1002;

const fn number(text: &str) -> u32 {
    match u32::from_str_radix(text, 10) {
        Ok(number) => number,
        Err(_) => panic!("Cargo gives versions as numbers"),
    }
}

const _: () = assert!(
    VERSION
        == number(env!("CARGO_PKG_VERSION_MAJOR")) * 1_000_000
            + number(env!("CARGO_PKG_VERSION_MINOR")) * 1000
            + number(env!("CARGO_PKG_VERSION_PATCH")),
    "cbindgen needs the version spelled out, so change it here too"
);

/// The version of the library, in the form of `OVERBLEND_VERSION`.
#[unsafe(no_mangle)]
pub extern "C" fn overblend_version() -> u32 {
    VERSION
}

/// The version of the library, such as "0.1.2".
#[unsafe(no_mangle)]
pub extern "C" fn overblend_version_string() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
