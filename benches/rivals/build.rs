//! Tells the linker where the `run` script found Blend2D.

fn main() {
    println!("cargo::rerun-if-env-changed=BLEND2D_DIR");
    if let Ok(directory) = std::env::var("BLEND2D_DIR") {
        println!("cargo::rustc-link-search=native={directory}");
    }
}
