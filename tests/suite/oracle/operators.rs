//! Porter and Duff's table, and the blend functions of W3C Compositing and of image editors.

use super::Light;
use overblend::{Op, Overlap};
use std::array::from_fn;

type Rgb = [f64; 3];

/// The twelve operators and plus.
pub const PORTER_DUFF: &[Op] = Op::ALL.split_at(13).0;

pub fn apply(op: Op, s: Light, d: Light) -> Light {
    let (sa, da) = (s[3], d[3]);
    let mix = |fs: f64, fd: f64| from_fn(|i| s[i] * fs + d[i] * fd);
    let mut out: Light = match op {
        Op::Clear => mix(0.0, 0.0),
        Op::Src => mix(1.0, 0.0),
        Op::Dst => mix(0.0, 1.0),
        Op::SrcOver => mix(1.0, 1.0 - sa),
        Op::DstOver => mix(1.0 - da, 1.0),
        Op::SrcIn => mix(da, 0.0),
        Op::DstIn => mix(0.0, sa),
        Op::SrcOut => mix(1.0 - da, 0.0),
        Op::DstOut => mix(0.0, 1.0 - sa),
        Op::SrcAtop => mix(da, 1.0 - sa),
        Op::DstAtop => mix(1.0 - da, sa),
        Op::Xor => mix(1.0 - da, 1.0 - sa),
        Op::Plus => mix(1.0, 1.0),
        Op::Subtract => mix(1.0, -1.0),
        Op::Modulate => from_fn(|i| s[i] * d[i]),
        Op::Divide => from_fn(|i| if d[i] == 0.0 { 0.0 } else { s[i] / d[i] }),
        Op::Saturate => mix(if sa > 1.0 - da { (1.0 - da) / sa } else { 1.0 }, 1.0),
        Op::PlusDarker => from_fn(|i| (s[i] + d[i] - (sa + da - 1.0).max(0.0)).max(0.0)),
        _ => {
            let [r, g, b] = blend(op, straight(d), straight(s));
            let apart: Light = mix(1.0 - da, 1.0 - sa);
            from_fn(|i| apart[i] + sa * da * [r, g, b, 1.0][i])
        }
    };
    out[3] = out[3].clamp(0.0, 1.0);
    out
}

pub fn straight(pixel: Light) -> Rgb {
    from_fn(|i| if pixel[3] == 0.0 { 0.0 } else { pixel[i] / pixel[3] })
}

/// `op` with an overlap, and with a blend mode under it.
pub fn with_options(op: Op, (overlap, mode): (Overlap, Op), mut s: Light, d: Light) -> Light {
    let (sa, da) = (s[3], d[3]);
    if mode != Op::SrcOver {
        let blended = blend(mode, straight(d), straight(s));
        s = from_fn(|i| if i < 3 { (1.0 - da) * s[i] + sa * da * blended[i] } else { sa });
    }
    let p = match overlap {
        Overlap::Disjoint => (sa + da - 1.0).max(0.0),
        Overlap::Conjoint => sa.min(da),
        _ => return apply(op, s, d),
    };
    // What an operator leaves in each region is what it makes of opaque pixels there.
    let [s, d] = [s, d].map(straight).map(|[r, g, b]| [r, g, b, 1.0]);
    let both = apply(op, s, d);
    let source = apply(op, s, [0.0; 4]);
    let backdrop = apply(op, [0.0; 4], d);
    from_fn(|i| both[i] * p + source[i] * (sa - p) + backdrop[i] * (da - p))
}

pub fn arithmetic([k1, k2, k3, k4]: [f64; 4], a: Light, b: Light) -> Light {
    let sum: Light = from_fn(|i| k1 * a[i] * b[i] + k2 * a[i] + k3 * b[i] + k4);
    sum.map(|c| c.clamp(0.0, sum[3].clamp(0.0, 1.0)))
}

/// Values that are this close tie, as the manual says.
pub const TIE: f64 = 1.0 / (1 << 20) as f64;

/// 0 darkens, 1 dissolves and 2 is opaque.
pub fn unary(kind: usize, factor: f64, [r, g, b, a]: Light) -> Light {
    let (color, alpha) = [(factor, 1.0), (factor, factor), (1.0, factor)][kind];
    [r * color, g * color, b * color, (a * alpha).min(1.0)]
}

fn blend(op: Op, cb: Rgb, cs: Rgb) -> Rgb {
    match op {
        Op::Hue => set_lum(set_sat(cs, sat(cb)), lum(cb)),
        Op::Saturation => set_lum(set_sat(cb, sat(cs)), lum(cb)),
        Op::Color => set_lum(cs, lum(cb)),
        Op::Luminosity => set_lum(cb, lum(cs)),
        Op::DarkerColor if lum(cs) < lum(cb) - TIE => cs,
        Op::LighterColor if lum(cs) > lum(cb) + TIE => cs,
        Op::DarkerColor | Op::LighterColor => cb,
        _ => from_fn(|i| separable(op, cb[i], cs[i])),
    }
}

fn separable(op: Op, cb: f64, cs: f64) -> f64 {
    match op {
        Op::Multiply => cb * cs,
        Op::Screen => cb + cs - cb * cs,
        Op::Overlay => separable(Op::HardLight, cs, cb),
        Op::Darken => cb.min(cs),
        Op::Lighten => cb.max(cs),
        Op::ColorDodge if cb == 0.0 => 0.0,
        Op::ColorDodge if cs >= 1.0 => 1.0,
        Op::ColorDodge => (cb / (1.0 - cs)).min(1.0),
        Op::ColorBurn if cb >= 1.0 => 1.0,
        Op::ColorBurn if cs == 0.0 => 0.0,
        Op::ColorBurn => 1.0 - ((1.0 - cb) / cs).min(1.0),
        Op::HardLight if cs <= 0.5 => separable(Op::Multiply, cb, 2.0 * cs),
        Op::HardLight => separable(Op::Screen, cb, 2.0 * cs - 1.0),
        Op::SoftLight if cs <= 0.5 => cb - (1.0 - 2.0 * cs) * cb * (1.0 - cb),
        Op::SoftLight => {
            let lifted = if cb <= 0.25 { ((16.0 * cb - 12.0) * cb + 4.0) * cb } else { cb.sqrt() };
            cb + (2.0 * cs - 1.0) * (lifted - cb)
        }
        Op::Difference => (cb - cs).abs(),
        Op::Exclusion => cb + cs - 2.0 * cb * cs,
        Op::LinearDodge => (cb + cs).min(1.0),
        Op::LinearBurn => (cb + cs - 1.0).max(0.0),
        Op::LinearLight => (cb + 2.0 * cs - 1.0).clamp(0.0, 1.0),
        Op::VividLight if cs <= 0.0 || cs >= 1.0 => cs.clamp(0.0, 1.0),
        Op::VividLight if cs <= 0.5 => 1.0 - ((1.0 - cb) / (2.0 * cs)).min(1.0),
        Op::VividLight => (cb / (2.0 * (1.0 - cs))).min(1.0),
        Op::PinLight => (2.0 * cs - 1.0).max(cb.min(2.0 * cs)),
        Op::HardMix if (cb + cs - 1.0).abs() <= TIE => f64::from(cb > 0.5),
        Op::HardMix => f64::from(cb + cs > 1.0),
        Op::ColorSubtract => (cb - cs).max(0.0),
        Op::ColorDivide if cb == 0.0 => 0.0,
        Op::ColorDivide => (cb / cs).min(1.0),
        _ => panic!("the oracle does not know {op}"),
    }
}

pub fn lum([r, g, b]: Rgb) -> f64 {
    0.3 * r + 0.59 * g + 0.11 * b
}

fn range([r, g, b]: Rgb) -> (f64, f64) {
    (r.min(g).min(b), r.max(g).max(b))
}

fn sat(c: Rgb) -> f64 {
    range(c).1 - range(c).0
}

fn set_sat(c: Rgb, s: f64) -> Rgb {
    let (min, max) = range(c);
    c.map(|c| if max > min { (c - min) * s / (max - min) } else { 0.0 })
}

fn set_lum(c: Rgb, l: f64) -> Rgb {
    let c = c.map(|channel| channel + l - lum(c));
    let (min, max) = range(c);
    let c = if min < 0.0 { c.map(|c| l + (c - l) * l / (l - min)) } else { c };
    if max > 1.0 && max > l { c.map(|c| l + (c - l) * (1.0 - l) / (max - l)) } else { c }
}
