//! The steps between a format's bytes and linear light.

use super::Job;
use crate::{
    Alpha, Format, Layout, Op, Transfer,
    pixel::layout::{Family, Sample},
};

/// The Rec. 709 weights of red, green and blue in grey.
pub(crate) const LUMINANCE: [f32; 3] = [0.2126, 0.7152, 0.0722];

/// How a format is read and written for one purpose.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Codec {
    pub(crate) format: Format,
    pub(crate) curve: Curve,
    /// Decoded colour is multiplied by alpha, and divided by it before encoding.
    pub(crate) needs_premultiply: bool,
    /// Loads divide, and the sRGB table rounds exactly. Conversions pay for that.
    pub(crate) is_precise: bool,
    /// Decoded white is the greatest code of so many bits.
    pub(crate) unit_bits: u8,
}

/// How a transfer is computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Curve {
    None,
    /// sRGB on bytes, as they are loaded and stored.
    Table,
    /// sRGB by short polynomials, for four `PremultipliedEncoded` bytes.
    Pieces,
    /// sRGB to a tenth of a 10-bit code, in a stage of its own as are those below.
    Rough,
    /// sRGB to a twentieth of a 16-bit code.
    Fine,
    /// Any curve, to the last bits.
    Series,
}

impl Codec {
    /// Between the format and premultiplied light.
    #[inline]
    pub(crate) const fn new(format: Format) -> Self {
        let format = format.canonical();
        let curve = match (format.transfer(), format.layout().sample()) {
            (Transfer::Linear, _) => Curve::None,
            (Transfer::Srgb, Sample::U8) if !format.has(Alpha::PremultipliedEncoded) => {
                Curve::Table
            }
            (Transfer::Srgb, _) if format.is_in(Family::Rgba8888) => Curve::Pieces,
            (Transfer::Srgb, _) => Curve::Fine,
            _ => Curve::Series,
        };
        Self {
            format,
            curve,
            needs_premultiply: format.needs_premultiply(),
            is_precise: false,
            unit_bits: 1,
        }
    }

    /// Between the format and light, which stays straight if the format's colour is.
    #[inline]
    pub(crate) const fn unmultiplied(format: Format) -> Self {
        Self { needs_premultiply: false, ..Self::new(format) }
    }

    /// Those of a job's destination and source.
    pub(crate) const fn for_mixing(job: &Job) -> [Self; 2] {
        let [mut dst, mut src] = [Self::unmultiplied(job.dst), Self::unmultiplied(job.src)];
        (dst.unit_bits, src.unit_bits) = (Self::unit_bits(job), Self::unit_bits(job));
        src.needs_premultiply = job.premultiplies_source_first();
        // Other operators may magnify an error, and a faint alpha magnifies premultiplied colour.
        let is_gentle = matches!(job.op, Op::SrcOver) && !job.needs_floats() && job.dst.is_opaque();
        if is_gentle && job.dst.layout().fields()[0].bits <= 10 && matches!(dst.curve, Curve::Fine)
        {
            dst.curve = Curve::Rough;
        }
        [dst, src]
    }

    /// What white is, once it is decoded.
    #[inline]
    pub(crate) const fn unit(&self) -> f32 {
        ((1u32 << self.unit_bits) - 1) as f32
    }

    /// Where a job only mixes stored values, they stay the destination's codes.
    #[cfg_attr(inlines, inline(always))]
    const fn unit_bits(job: &Job) -> u8 {
        let layout = job.dst.layout();
        let [red, green, ..] = layout.fields();
        let has_codes = !layout.is_float() && red.bits == green.bits && red.bits > 0;
        let only_mixes = job.op.is_porter_duff_or_plus() && !job.needs_floats();
        match has_codes && only_mixes && job.dst.is_linear() && job.src.is_linear() {
            true => red.bits,
            false => 1,
        }
    }

    /// Those of destination and source for a conversion. Steps that one would do and the other undo
    /// are left out, which is both faster and more exact.
    pub(crate) const fn for_conversion(dst: Format, src: Format) -> [Self; 2] {
        let (dst, src) = without_cancelling_curves(dst, src);
        let stays_straight = dst.has(Alpha::Straight) && src.has(Alpha::Straight);
        // Near a tie the pieces may round another way. Into linear bytes, none is that near.
        let decodes_by_pieces = dst.is_in(Family::Deep)
            || dst.is_linear() && matches!(dst.family(), Family::Rgba8888 | Family::Rgb888);
        let [mut dst, mut src] = [Self::new(dst), Self::new(src)];
        if matches!(dst.curve, Curve::Pieces | Curve::Fine) {
            dst.curve = Curve::Series;
        }
        if matches!((src.curve, decodes_by_pieces), (Curve::Pieces, false) | (Curve::Fine, _)) {
            src.curve = Curve::Series;
        }
        (dst.is_precise, src.is_precise) = (matches!(dst.curve, Curve::Table), true);
        dst.needs_premultiply &= !stays_straight;
        src.needs_premultiply &= !stays_straight;
        [dst, src]
    }

    /// This codec, with a curve that leaves stored values as floats so that they can be dithered.
    pub(crate) const fn unrounded(self) -> Self {
        match self.curve {
            Curve::Table | Curve::Pieces => Self { curve: Curve::Fine, ..self },
            _ => self,
        }
    }

    /// This codec with no curve and no premultiplying, so that it gives stored values.
    #[inline]
    pub(crate) const fn stored(self) -> Self {
        Self { curve: Curve::None, needs_premultiply: false, ..self }
    }

    #[inline]
    pub(crate) const fn layout(&self) -> Layout {
        self.format.layout()
    }

    #[inline]
    pub(crate) const fn size(&self) -> usize {
        self.format.bytes_per_pixel()
    }

    #[inline]
    pub(crate) const fn has_curve_stage(&self) -> bool {
        matches!(self.curve, Curve::Rough | Curve::Fine | Curve::Series)
    }

    /// Whether images of this format can be stacked in one pass.
    #[cfg(feature = "alloc")]
    pub(crate) const fn stacks(&self) -> bool {
        !self.has_curve_stage() && (self.layout().is_8888() || self.layout().is(Layout::RgbaF32))
    }

    /// Whether loading and storing a pixel may change its last bits.
    #[inline]
    pub(crate) const fn is_lossy(&self) -> bool {
        self.layout().is_float() && (self.needs_premultiply || self.has_curve_stage())
    }
}

/// The two formats, without the curves if one would undo the other.
#[cfg_attr(inlines, inline(always))]
pub(crate) const fn without_cancelling_curves(dst: Format, src: Format) -> (Format, Format) {
    use Alpha::*;
    if !dst.has_curve_of(src) || dst.is_linear() {
        return (dst, src);
    }
    let curves_cancel = match (src.alpha(), dst.alpha()) {
        // Luminance is a sum of light.
        _ if dst.layout().is_gray() && !src.layout().is_gray() => false,
        (Opaque, _)
        | (Straight, Straight)
        | (Premultiplied, Premultiplied | Opaque)
        | (PremultipliedEncoded, PremultipliedEncoded) => true,
        // Only the encoded kind saturates floats.
        (Straight, PremultipliedEncoded) | (PremultipliedEncoded, Straight) => {
            !dst.layout().is_float() && !src.layout().is_float()
        }
        _ => false,
    };
    if !curves_cancel {
        return (dst, src);
    }
    (
        dst.with_transfer(Transfer::Linear).canonical(),
        src.with_transfer(Transfer::Linear).canonical(),
    )
}
