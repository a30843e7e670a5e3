//! Writes the sRGB tables from the exact curve.
//!
//! `libm` stands in for the host's maths library, so every machine builds the same tables.

use std::{array, env, fs, io, path::PathBuf};

/// The encoder adds this to a linear value, so that 0..1 spans exactly eight octaves.
const OCTAVE_OFFSET: f64 = 1.0 / 256.0;

fn decode(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { libm::pow((encoded + 0.055) / 1.055, 2.4) }
}

fn encode(linear: f64) -> f64 {
    if linear <= 0.0031308 { linear * 12.92 } else { 1.055 * libm::pow(linear, 1.0 / 2.4) - 0.055 }
}

/// The least `f32` that rounds to a code above `code`.
fn threshold(code: usize) -> f32 {
    let exact = decode((code as f64 + 0.5) / 255.0);
    let nearest = exact as f32;
    if f64::from(nearest) < exact { nearest.next_up() } else { nearest }
}

/// The cubic through `curve` at the Chebyshev nodes of `start..2 * start`, constant term first.
fn fit_cubic(curve: impl Fn(f64) -> f64, start: f64) -> [f64; 4] {
    let nodes: [f64; 4] = array::from_fn(|i| {
        start * (1.5 + 0.5 * libm::cos((2 * i + 1) as f64 * std::f64::consts::PI / 8.0))
    });
    let mut cubic = [0.0; 4];
    for node in nodes {
        // Lagrange's basis polynomial for this node, one linear factor at a time.
        let mut basis = [curve(node), 0.0, 0.0, 0.0];
        for other in nodes.into_iter().filter(|&other| other != node) {
            let raised = [0.0, basis[0], basis[1], basis[2]];
            basis = array::from_fn(|i| (raised[i] - other * basis[i]) / (node - other));
        }
        cubic = array::from_fn(|i| cubic[i] + basis[i]);
    }
    cubic
}

/// The encoder's coefficients by power, then by the low three bits of the octave's exponent.
fn encoder_coefficients() -> [[f32; 8]; 4] {
    let mut coefficients = [[0.0; 8]; 4];
    for octave in 0..8 {
        let start = OCTAVE_OFFSET * f64::from(1 << octave);
        let slot = ((start as f32).to_bits() >> 23) as usize % 8;
        let cubic = fit_cubic(|shifted| 255.0 * encode(shifted - OCTAVE_OFFSET), start);
        for (row, coefficient) in coefficients.iter_mut().zip(cubic) {
            row[slot] = coefficient as f32;
        }
    }
    coefficients
}

fn main() -> io::Result<()> {
    let linear: [f32; 256] = array::from_fn(|code| decode(code as f64 / 255.0) as f32);
    let thresholds: [f32; 256] = array::from_fn(threshold);
    let coefficients = encoder_coefficients();
    let offset = OCTAVE_OFFSET as f32;
    let source = format!(
        "pub(crate) static LINEAR: Table = Table::new({linear:?});\n\
         pub(crate) static THRESHOLDS: Table = Table::new({thresholds:?});\n\
         pub(crate) static CUBICS: [[f32; 8]; 4] = {coefficients:?};\n\
         pub(crate) const OCTAVE_OFFSET: f32 = {offset:?};\n"
    );
    let out_dir = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    println!("cargo::rerun-if-changed=build.rs");
    fs::write(PathBuf::from(out_dir).join("srgb_tables.rs"), source)
}
