//! The loops that a user would write for over on `Linear` pixels, compiled for AVX2.

use super::contender::Contender;
use crate::{
    arena::Buffers,
    cases::{BYTES, Case, Group},
    content,
    timing::time,
};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use overblend::{Alpha, Layout::*};
use std::{array::from_fn, iter::zip};

/// Takes a row of the destination, of the source or else one pixel of the colour, and of the mask.
type Row = unsafe fn(&mut [u8], &[u8], &[u8]);

/// The arithmetic that a user would choose for a sample.
trait Sample: Pod {
    fn of_byte(byte: u8) -> Self;
    /// `(d·(255 − m) + s·m) ÷ 255`
    fn mix(d: Self, s: Self, m: u8) -> Self;
    /// `s + d·(1 − sa)`
    fn over(s: Self, sa: Self, d: Self) -> Self;
    fn to_f32(self) -> f32;
    fn from_f32(value: f32) -> Self;
}

macro_rules! integers {
    ($($sample:ty: $wide:ty),*) => {$(
        impl Sample for $sample {
            fn of_byte(byte: u8) -> Self {
                Self::from(byte) * (Self::MAX / 255)
            }
            fn mix(d: Self, s: Self, m: u8) -> Self {
                ((<$wide>::from(d) * <$wide>::from(!m) + <$wide>::from(s) * <$wide>::from(m) + 127) / 255) as Self
            }
            fn over(s: Self, sa: Self, d: Self) -> Self {
                let max = <$wide>::from(Self::MAX);
                s.saturating_add(((<$wide>::from(d) * <$wide>::from(!sa) + max / 2) / max) as Self)
            }
            fn to_f32(self) -> f32 {
                f32::from(self) * (1.0 / f32::from(Self::MAX))
            }
            fn from_f32(value: f32) -> Self {
                (value * f32::from(Self::MAX) + 0.5) as Self
            }
        }
    )*};
}
integers!(u8: u16, u16: u32);

impl Sample for f32 {
    fn of_byte(byte: u8) -> Self {
        Self::from(byte) * (1.0 / 255.0)
    }
    fn mix(d: Self, s: Self, m: u8) -> Self {
        d + (s - d) * Self::of_byte(m)
    }
    fn over(s: Self, sa: Self, d: Self) -> Self {
        s + d * (1.0 - sa)
    }
    fn to_f32(self) -> f32 {
        self
    }
    fn from_f32(value: f32) -> Self {
        value
    }
}

macro_rules! loops {
    ($(fn $name:ident<$($sample:ident)? $(const $n:ident)?>($dst:ident: $to:ty, $src:ident: $from:ty, $mask:pat) $body:block)*) => {$(
        #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
        unsafe fn $name<$($sample: Sample,)? $(const $n: usize)?>(dst: &mut [u8], src: &[u8], $mask: &[u8]) {
            let ($dst, $src): (&mut [$to], &[$from]) = (cast_slice_mut(dst), cast_slice(src));
            $body
        }
    )*};
}

loops! {
    fn text<T const N>(dst: [T; N], ink: [T; N], mask) {
        let ink = ink[0];
        zip(dst, mask).for_each(|(d, &m)| *d = from_fn(|i| T::mix(d[i], ink[i], m)));
    }

    fn masked<T const N>(dst: [T; N], src: [T; N], mask) {
        zip(dst, zip(src, mask)).for_each(|(d, (s, &m))| *d = from_fn(|i| T::mix(d[i], s[i], m)));
    }

    fn premultiplied<T const N>(dst: [T; N], src: [T; N], _mask) {
        zip(dst, src).for_each(|(d, s)| *d = from_fn(|i| T::over(s[i], s[N - 1], d[i])));
    }

    fn from_bgra<T const N>(dst: [T; N], src: [u8; 4], _mask) {
        for (d, &[b, g, r, a]) in zip(dst, src) {
            *d = from_fn(|i| T::over(T::of_byte([r, g, b, a][i]), T::of_byte(a), d[i]));
        }
    }

    fn straight<T const N>(dst: [T; N], src: [T; N], _mask) {
        for (d, s) in zip(dst, src) {
            let (sa, da) = (s[N - 1].to_f32(), d[N - 1].to_f32());
            let alpha = sa + da * (1.0 - sa);
            let share = if alpha > 0.0 { sa / alpha } else { 0.0 };
            let mix = |s: T, d: T| d.to_f32() + (s.to_f32() - d.to_f32()) * share;
            *d = from_fn(|i| T::from_f32(if i == N - 1 { alpha } else { mix(s[i], d[i]) }));
        }
    }

    fn text_565<>(dst: u16, ink: u16, mask) {
        let ink = ink[0];
        for (d, &m) in zip(dst, mask) {
            let m = u16::from(m);
            let field = |shift: u16, max: u16| (((*d >> shift & max) * (255 - m) + (ink >> shift & max) * m + 127) / 255) << shift;
            *d = field(11, 31) | field(5, 63) | field(0, 31);
        }
    }

    fn bgra_on_565<>(dst: u16, src: u32, _mask) {
        for (d, s) in zip(dst, src) {
            let rest = 255 - (s >> 24) as u16;
            let field = |byte: u32, shift: u16, max: u16| (((s >> byte & 255) as u16 * max + (*d >> shift & max) * rest + 127) / 255) << shift;
            *d = field(16, 11, 31) | field(8, 5, 63) | field(0, 0, 31);
        }
    }

    fn text_ten_bits<>(dst: u32, ink: u32, mask) {
        let ink = ink[0];
        for (d, &m) in zip(dst, mask) {
            let m = u32::from(m);
            let field = |shift: u32| (((*d >> shift & 1023) * (255 - m) + (ink >> shift & 1023) * m + 127) / 255) << shift;
            *d = 3 << 30 | field(20) | field(10) | field(0);
        }
    }

    fn bgra_on_ten_bits<>(dst: u32, src: u32, _mask) {
        for (d, s) in zip(dst, src) {
            let field = |byte: u32, shift: u32| (((s >> byte & 255) * 1023 + (*d >> shift & 1023) * (255 - (s >> 24)) + 127) / 255) << shift;
            *d = 3 << 30 | field(16, 20) | field(8, 10) | field(0, 0);
        }
    }
}

fn row(case: &Case) -> Option<Row> {
    macro_rules! of {
        ($sample:ty, $n:literal) => {
            match (case.color(), case.mask(), case.dst.alpha()) {
                (Some(_), ..) => text::<$sample, $n>,
                (_, Some(_), _) => masked::<$sample, $n>,
                _ if case.src == BYTES => from_bgra::<$sample, $n>,
                (.., Alpha::Straight) => straight::<$sample, $n>,
                _ => premultiplied::<$sample, $n>,
            }
        };
    }
    Some(match (case.dst.layout(), case.color()) {
        (Gray8, _) => of!(u8, 1),
        (GrayAlpha8, _) => of!(u8, 2),
        (Rgb8, _) => of!(u8, 3),
        (Rgba8, _) => of!(u8, 4),
        (Gray16, _) => of!(u16, 1),
        (GrayAlpha16, _) => of!(u16, 2),
        (Rgb16, _) => of!(u16, 3),
        (Rgba16, _) => of!(u16, 4),
        (GrayF32, _) => of!(f32, 1),
        (GrayAlphaF32, _) => of!(f32, 2),
        (RgbF32, _) => of!(f32, 3),
        (RgbaF32, _) => of!(f32, 4),
        (Rgb565, Some(_)) => text_565,
        (Rgb565, None) => bgra_on_565,
        (Argb2101010, Some(_)) => text_ten_bits,
        (Argb2101010, None) => bgra_on_ten_bits,
        _ => return None,
    })
}

pub fn contender(case: &Case, buffers: Buffers) -> Option<Contender<'_>> {
    let row = row(case)
        .filter(|_| case.group == Group::Plain && "avx2".parse::<overblend::Backend>().is_ok())?;
    // As words, so that it is aligned for any sample.
    let ink = case.color().map(|color| {
        let (mut words, pixel) = ([0u32; 4], content::store(&color, case.dst));
        cast_slice_mut(&mut words)[..pixel.len()].copy_from_slice(&pixel);
        words
    });
    let (width, [to, from]) = (case.drawn_width() as usize, [buffers.dst.depth, buffers.src.depth]);
    let draw = move || {
        buffers.lend(|dst, src, mask| {
            time(|| {
                for start in (0..case.pixels()).step_by(case.width as usize) {
                    let src = ink
                        .as_ref()
                        .map_or(&src[start * from..][..width * from], |ink| &cast_slice(ink)[..to]);
                    // SAFETY: the CPU has AVX2, or there would be no such back end.
                    unsafe {
                        row(
                            &mut dst[start * to..][..width * to],
                            src,
                            mask.get(start..start + width).unwrap_or_default(),
                        )
                    };
                }
            })
        })
    };
    Some(Contender::rival("plain loop", draw))
}
