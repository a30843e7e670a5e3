//! The steps between a format's bytes and premultiplied linear light.

use crate::{
    Alpha, Format, Layout, Transfer,
    pixel::layout::{Family, Sample},
    plan::conversion::without_cancelling_curves,
};

/// The Rec. 709 weights of red, green and blue in grey.
pub(crate) const LUMINANCE: [f32; 3] = [0.2126, 0.7152, 0.0722];

/// A format, unpacked into the questions that kernels ask.
#[derive(Clone, Copy)]
pub(crate) struct Codec {
    pub(crate) layout: Layout,
    pub(crate) alpha: Alpha,
    pub(crate) transfer: Transfer,
    /// Decoded colour is multiplied by alpha, and divided by it before encoding.
    pub(crate) multiplies: bool,
    /// The curve is sRGB on 8-bit codes, so tables serve.
    pub(crate) uses_tables: bool,
    /// The curve is sRGB on four `PremultipliedEncoded` bytes, so short polynomials serve.
    pub(crate) uses_pieces: bool,
    /// Loads divide, and the sRGB encoder rounds exactly. Conversions pay for that.
    pub(crate) is_precise: bool,
    /// For 8-bit layouts: the bytes that hold red, green, blue and alpha.
    pub(crate) to_rgba: [u8; 4],
    /// For 8-bit layouts: the channel that each byte holds.
    pub(crate) from_rgba: [u8; 4],
    /// For 8-bit layouts: the alpha byte if the format is opaque, or else 0.
    pub(crate) fill: u32,
}

impl Codec {
    #[inline]
    pub(crate) fn new(format: Format) -> Self {
        let format = format.canonical();
        let (layout, alpha, transfer) = (format.layout(), format.alpha(), format.transfer());
        let [to_rgba, from_rgba] = layout.byte_orders();
        Self {
            layout,
            alpha,
            transfer,
            multiplies: format.multiplies(),
            uses_tables: layout.sample() == Sample::U8
                && transfer == Transfer::Srgb
                && alpha != Alpha::PremultipliedEncoded,
            uses_pieces: layout.is_quad()
                && transfer == Transfer::Srgb
                && alpha == Alpha::PremultipliedEncoded,
            is_precise: false,
            to_rgba,
            from_rgba,
            fill: if layout.sample() == Sample::U8 { format.fill() } else { 0 },
        }
    }

    /// The codecs of destination and source for a conversion. Steps that one would do and the
    /// other undo are left out, which is both faster and more exact.
    pub(crate) fn for_conversion(dst: Format, src: Format) -> (Self, Self) {
        let (dst, src) = without_cancelling_curves(dst, src);
        let stays_straight = (src.alpha(), dst.alpha()) == (Alpha::Straight, Alpha::Straight);
        // Near a tie the pieces may round another way. Into linear bytes, none is that near.
        let decodes_by_pieces = dst.family() == Family::Deep
            || dst.is_linear() && matches!(dst.family(), Family::Quad | Family::Triple);
        let [dst, src] = [dst, src]
            .map(Self::new)
            .map(|codec| Self { multiplies: codec.multiplies && !stays_straight, ..codec });
        (
            Self { uses_pieces: false, is_precise: dst.uses_tables, ..dst },
            Self { uses_pieces: src.uses_pieces && decodes_by_pieces, is_precise: true, ..src },
        )
    }

    pub(crate) fn size(&self) -> usize {
        self.layout.bytes_per_pixel()
    }

    /// Whether the curve must be computed, there being one and no table for it.
    pub(crate) fn computes_curve(&self) -> bool {
        self.transfer != Transfer::Linear && !self.uses_tables
    }

    /// Whether [`stack`](crate::plan::FloatStages::stack) takes this format.
    #[cfg(feature = "alloc")]
    pub(crate) fn stacks(&self) -> bool {
        !self.computes_curve() && (self.layout.is_quad() || self.layout == Layout::RgbaF32)
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn has_format_of(&self, other: &Self) -> bool {
        (self.layout, self.alpha, self.transfer) == (other.layout, other.alpha, other.transfer)
    }

    /// Whether loading and storing a pixel may change its last bits.
    pub(crate) fn is_lossy(&self) -> bool {
        self.layout.is_float() && (self.multiplies || self.computes_curve())
    }
}
