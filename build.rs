//! Writes the sRGB tables from the exact curve, and says what kind of build this is.
//!
//! `libm` stands in for the host's maths library, so every machine builds the same tables.

use std::{array, env, f64::consts::PI, fs, io, ops::Range, path::PathBuf};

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

/// The polynomial through `curve` at the Chebyshev nodes of `range`, constant term first.
fn fit<const N: usize>(curve: impl Fn(f64) -> f64, range: Range<f64>) -> [f64; N] {
    let nodes: [f64; N] = array::from_fn(|i| {
        let position = libm::cos((2 * i + 1) as f64 * PI / (2 * N) as f64);
        range.start.midpoint(range.end) + position * (range.end - range.start) / 2.0
    });
    let mut polynomial = [0.0; N];
    for node in nodes {
        // Lagrange's basis polynomial for this node, one linear factor at a time.
        let mut basis = array::from_fn::<_, N, _>(|i| if i == 0 { curve(node) } else { 0.0 });
        for other in nodes.into_iter().filter(|&other| other != node) {
            let raised = |i: usize| if i == 0 { 0.0 } else { basis[i - 1] };
            basis = array::from_fn(|i| (raised(i) - other * basis[i]) / (node - other));
        }
        polynomial = array::from_fn(|i| polynomial[i] + basis[i]);
    }
    polynomial
}

/// The decoder's coefficients by power, then by the half of an octave in which `stored + 0.055`
/// lies. The curved part spans eight of those.
fn decoder_coefficients() -> [[f32; 8]; 5] {
    let mut coefficients = [[0.0; 8]; 5];
    let first = 0.09375f32.to_bits() >> 22;
    for half in first..first + 8 {
        let [start, end] = [half, half + 1].map(|half| f64::from(f32::from_bits(half << 22)));
        let quartic = fit::<5>(|shifted| libm::pow(shifted / 1.055, 2.4), start..end.min(1.055));
        for (row, coefficient) in coefficients.iter_mut().zip(quartic) {
            row[half as usize % 8] = coefficient as f32;
        }
    }
    coefficients
}

/// The encoder's coefficients by power, then by the low three bits of the octave's exponent.
fn encoder_coefficients() -> [[f32; 8]; 4] {
    let mut coefficients = [[0.0; 8]; 4];
    for octave in 0..8 {
        let start = OCTAVE_OFFSET * f64::from(1 << octave);
        let slot = ((start as f32).to_bits() >> 23) as usize % 8;
        let cubic = fit::<4>(|shifted| 255.0 * encode(shifted - OCTAVE_OFFSET), start..2.0 * start);
        for (row, coefficient) in coefficients.iter_mut().zip(cubic) {
            row[slot] = coefficient as f32;
        }
    }
    coefficients
}

/// A fixed-point quadratic for `curve`, at the given fractions of 65,536. `bend` is the sign of
/// its square term.
fn fit_fixed(curve: impl Fn(f64) -> f64, fractions: Vec<u32>, bend: f64) -> [u16; 3] {
    let fractions: Vec<f64> = fractions.into_iter().map(|f| f64::from(f) / 65536.0).collect();
    let [_, linear, square] = fit(&curve, fractions[0]..fractions[fractions.len() - 1]);
    let (linear, square) = (linear.round(), (square * bend).round().max(0.0));
    // The constant is the middle of the misses, with products rounded down as the kernels do.
    let misses =
        fractions.iter().map(|&f| curve(f) - ((linear + bend * (square * f).floor()) * f).floor());
    let constant =
        misses.clone().fold(f64::MAX, f64::min).midpoint(misses.fold(f64::MIN, f64::max));
    [constant.round() as u16, linear as u16, square as u16]
}

fn light(code: f64) -> f64 {
    65535.0 * decode(code / 255.0)
}

/// The line from a dark `code` to the next that is best once it is rounded down, of those that give
/// the code itself its rounded light. Starting inside its piece lets it lie between whole numbers.
fn dark_line(code: u32) -> [u16; 4] {
    let stretch = if code < 10 { 4 } else { 32 };
    let rise = |linear: u32, x: u32| (linear * (x * stretch % 65536)) >> 16;
    let (start, first) = (256 * code, light(code.into()).round() as u32);
    let lights: Vec<_> =
        (start..start + 256).map(|x| (x, light((f64::from(x) + 0.5) / 256.0))).collect();
    let miss = |linear: u32| {
        let line = |x| f64::from(first + rise(linear, x) - rise(linear, start));
        lights.iter().map(|&(x, light)| (line(x) - light).abs()).fold(0.0, f64::max)
    };
    let slope = ((light((code + 1).into()) - light(code.into())) * f64::from(256 / stretch)) as u32;
    let lines = (slope - 8..=slope + 32).filter(|&linear| rise(linear, start) <= first);
    let (_, linear) =
        lines.map(|linear| (miss(linear).to_bits(), linear)).min().expect("some line fits");
    [first - rise(linear, start), linear, 0, stretch].map(|term| term as u16)
}

fn decoder_step(step: u32) -> [u16; 4] {
    match step {
        0..16 => dark_line(step),
        // Only whole codes come here, by a line under their light.
        16 => [0, (16.0 * light(1.0)) as u16, 0, 16],
        _ => {
            let curve = |f| light(16.0 * (f64::from(step - 16) + f));
            let [constant, linear, square] =
                fit_fixed(curve, (0..16).map(|i| i * 4096).collect(), 1.0);
            // Code 16 shows in the darkest results, so its piece starts at its very light.
            [if step == 17 { light(16.0).round() as u16 } else { constant }, linear, square, 16]
        }
    }
}

fn encoder_step(step: u32) -> [u16; 4] {
    // Among the dark steps and among the bright, pieces widen as the curve flattens.
    let (index, size) = (step % 16, if step < 16 { 128 } else { 4096 });
    let steps = 1 << (index / 4).min(2);
    let (start, width) = (index / steps * steps * size, steps * size);
    // The first bright piece begins where the dark ones end.
    let lights = if step == 16 { 2048..width } else { 0..width };
    // 127.5 rounds the code. `FixedCurve` says why light comes 1 too low.
    let code = |f: f64| {
        256.0 * 255.0 * encode((f64::from(start + 1) + f * f64::from(width)) / 65535.0) + 127.5
    };
    let stretch = 65536 / width;
    let [constant, linear, square] =
        fit_fixed(code, lights.map(|light| light * stretch).collect(), -1.0);
    [constant, linear, square, stretch as u16]
}

/// The constant, linear and square terms of all steps, and their stretch.
fn quadratics(step: fn(u32) -> [u16; 4]) -> [[u16; 32]; 4] {
    let steps: [_; 32] = array::from_fn(|n| step(n as u32));
    array::from_fn(|term| steps.map(|terms| terms[term]))
}

/// The fields of a `Power` for `x ^ exponent`.
fn power<const TERMS: usize>(exponent: f64) -> String {
    // Fitting the slope from 1 makes the result exact there.
    let terms = fit::<TERMS>(|t| (libm::pow(1.0 + t, exponent) - 1.0) / t, 0.0..1.0);
    let octaves = |count: i32| libm::pow(2.0, f64::from(count) * exponent) as f32;
    // The exponent fields run from 96 to 159, and 1 has the field 127.
    let fine: [f32; 8] = array::from_fn(|i| octaves(i as i32 - 7));
    let coarse: [f32; 8] = array::from_fn(|i| octaves(8 * ((i as i32 + 4) % 8 - 3)));
    format!("terms: {:?}, fine: {fine:?}, coarse: {coarse:?}", terms.map(|term| term as f32))
}

/// Sets the `cfg`s that say which loops the crate compiles, and how.
fn describe_build() {
    let variable = |name| env::var(name).unwrap_or_default();
    let (level, arch) = (variable("OPT_LEVEL"), variable("CARGO_CFG_TARGET_ARCH"));
    let has = |feature| variable("CARGO_CFG_TARGET_FEATURE").split(',').any(|own| own == feature);
    let (is_x86_64, has_neon) = (arch == "x86_64" && has("sse2"), arch == "aarch64" && has("neon"));
    let for_speed = !matches!(level.as_str(), "0" | "s" | "z");
    let facts = [
        // Forced inlining with no optimiser to tidy up after it gives huge code and stack frames.
        // Where the portable back end is the only one, a build for size does better without it too.
        ("inlines", for_speed || level != "0" && (is_x86_64 || has_neon)),
        // Even then, a call would cost as much as a few of the commonest formulas.
        ("optimises", level != "0"),
        ("for_speed", for_speed),
        ("has_vectors", has("sse2") || has("simd128") || has_neon),
        // The Cortex-M4, M7 and their like.
        ("has_dsp", variable("TARGET").starts_with("thumbv7em") || arch == "arm" && has("dsp")),
        // Whether nearly all of the target's CPUs get a better back end than the portable one.
        ("has_better", has_neon || is_x86_64 && env::var_os("CARGO_FEATURE_STD").is_some()),
    ];
    for (name, holds) in facts {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }
}

fn main() -> io::Result<()> {
    let linear: [f32; 256] = array::from_fn(|code| decode(code as f64 / 255.0) as f32);
    let thresholds: [f32; 256] = array::from_fn(threshold);
    let (quartics, cubics) = (decoder_coefficients(), encoder_coefficients());
    let offset = OCTAVE_OFFSET as f32;
    let [decoding, encoding] = [2.4, 1.0 / 2.4].map(power::<7>);
    let [rough_decoding, rough_encoding] = [2.4, 1.0 / 2.4].map(power::<4>);
    let (decoder, encoder) = (quadratics(decoder_step), quadratics(encoder_step));
    let source = format!(
        "pub(crate) static LINEAR: Table = Table::new({linear:?});\n\
         pub(crate) static THRESHOLDS: Table = Table::new({thresholds:?});\n\
         pub(crate) static QUARTICS: [[f32; 8]; 5] = {quartics:?};\n\
         pub(crate) static CUBICS: [[f32; 8]; 4] = {cubics:?};\n\
         pub(crate) static DECODING: Power<7> = Power {{ {decoding} }};\n\
         pub(crate) static ENCODING: Power<7> = Power {{ {encoding} }};\n\
         pub(crate) static ROUGH_DECODING: Power<4> = Power {{ {rough_decoding} }};\n\
         pub(crate) static ROUGH_ENCODING: Power<4> = Power {{ {rough_encoding} }};\n\
         pub(crate) const OCTAVE_OFFSET: f32 = {offset:?};\n\
         pub(crate) static FIXED: FixedCurve = FixedCurve::new({decoder:?}, {encoder:?});\n"
    );
    let out_dir = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    println!("cargo::rerun-if-changed=build.rs");
    describe_build();
    fs::write(PathBuf::from(out_dir).join("srgb_tables.rs"), source)
}
