//! Names the shared library for the dynamic loader, when `install` asks for that.
//!
//! A plain `cargo build` leaves it unnamed, so that programs can run on it where it lies.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-env-changed=OVERBLEND_ABI");
    let Ok(abi) = var("OVERBLEND_ABI") else { return };
    let is = |key, value: &str| var(key).is_ok_and(|list| list.split(',').any(|it| it == value));
    if is("CARGO_CFG_TARGET_VENDOR", "apple") {
        println!(
            "cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/liboverblend_c.{abi}.dylib"
        );
    } else if is("CARGO_CFG_TARGET_FAMILY", "unix") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,liboverblend_c.so.{abi}");
    }
}
