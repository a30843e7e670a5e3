//! From a layer's pixels to their alpha and premultiplied Y′CbCr.

use super::{
    conversion::{Coding, strength},
    misuse::Misuse,
    tiles::Tile,
};
use crate::{
    Alpha, Backend, Color, Error, Format, Image, ImageMut, Layer, Layout, Op, Overlap, Transfer,
    error::broken,
    job::{
        Job, MASK_PLACES, Masks, Tint,
        video::{Conversion, TILE, Weighed},
    },
    kernel::video as stages,
    pixel::layout::Family,
    run::{Repack, staging::as_stored},
    source::Source,
    view::{Rect, Rows},
};

/// What any layer can be drawn into first.
const SHORTS: Format = Format::new(Layout::Rgba16, Alpha::Premultiplied, Transfer::Linear);

/// The greatest input that a byte gives.
const WHITE_BYTE: u16 = 0xff00;

pub(super) fn check_options(layer: &Layer<'_>) -> Result<(), Misuse> {
    let job = &layer.source.job;
    let options = [
        (job.has_per_channel_mask(), "a per-channel mask"),
        (job.dithers, "dithering"),
        (job.overlap != Overlap::Uncorrelated, "an overlap"),
        (job.blend != Op::SrcOver, "a blend mode"),
        (job.keeps_alpha, "keep_alpha"),
        (layer.is_unbounded, "an unbounded layer"),
    ];
    options
        .into_iter()
        .find(|&(is_set, _)| is_set)
        .map_or(Ok(()), |(_, name)| Err(Misuse::Option(name)))
}

/// A colour's stored values, premultiplied.
fn premultiplied(color: Color) -> [f64; 4] {
    let [r, g, b, a] = color.precise_values();
    let alpha = a.clamp(0.0, 1.0);
    let gain = if color.format().has(Alpha::PremultipliedEncoded) { 1.0 } else { alpha };
    [r * gain, g * gain, b * gain, alpha]
}

fn straight([r, g, b, alpha]: [f64; 4]) -> [f64; 3] {
    [r, g, b].map(|c| if alpha == 0.0 { 0.0 } else { c / alpha })
}

/// How a layer's pixels get to the stages.
enum Way {
    /// One colour, through at most one mask of bytes.
    Color { values: [u16; 3], strength: u16 },
    /// An image of bytes with the same, perhaps repacked.
    Bytes(Conversion, Option<Repack>),
    /// Anything else is drawn on transparent [`SHORTS`].
    Drawn(Conversion),
}

/// It is asked only about rows and tiles that it covers.
pub(super) struct Placed<'a> {
    backend: Backend,
    /// Its format has no curve, but where that is needed to find its straight colour.
    layer: Layer<'a>,
    area: Rect,
    way: Way,
    /// The parts in the area: the image, and the masks of bytes.
    image: Option<Rows<'a>>,
    masks: [Option<Rows<'a>>; MASK_PLACES],
    /// The bits of alpha in 16 bytes of the image, if it has any.
    alpha_bits: Option<[u8; 16]>,
}

/// For what cannot be read where it lies.
pub(super) struct Scratch {
    /// A tile of four bytes, or two pieces of [`SHORTS`].
    pixels: [u8; 16 * PIECE],
    /// With no mask, it stays full.
    weights: [u8; TILE],
}

impl Scratch {
    pub(super) const NEW: Self = Self { pixels: [0; _], weights: [u8::MAX; _] };
}

impl<'a> Placed<'a> {
    pub(super) fn new(mut layer: Layer<'a>, area: Rect, coding: &Coding, backend: Backend) -> Self {
        let src = &mut layer.source.job.src;
        if !src.canonical().has(Alpha::Premultiplied) || src.canonical().is_linear() {
            *src = src.with_transfer(Transfer::Linear).canonical();
        }
        let (job, operands) = (layer.source.job, layer.crop(area, Rows::NONE, (0, 0)));
        let (size, bits) = (job.src.bytes_per_pixel(), job.src.layout().alpha_bits());
        let is_bytes =
            |place: usize| job.masks[place].is_some_and(|mask| mask.bits_per_pixel() == 8);
        Self {
            backend,
            way: Way::of(&mut layer.source, coding, backend),
            layer,
            area,
            image: (!job.is_solid).then_some(operands.src),
            masks: core::array::from_fn(|place| is_bytes(place).then_some(operands.masks[place])),
            alpha_bits: (!job.src.is_opaque())
                .then(|| core::array::from_fn(|i| (bits >> (8 * (i % size))) as u8)),
        }
    }

    #[inline]
    fn part(&self, rows: &Rows<'a>, y: usize, tile: &Tile) -> &'a [u8] {
        tile.part(rows.row(y - self.area.top as usize), self.area.left as usize, rows.pixel_size())
    }

    /// Draws so many pixels from (`x`, `y`) on into `shorts`, with as much room to `spare`.
    fn draw_piece(
        &self,
        (x, y): (usize, usize),
        shorts: &mut [u8],
        spare: &mut [u8],
    ) -> Result<(), Error> {
        let (mut layer, len) = (self.layer.seen_from(x, y), (shorts.len() / 8) as u32);
        let transfer = layer.source.job.src.transfer();
        // With a curve the tint would apply to light, so it comes in a draw of its own.
        let later = layer.source.tint().filter(|_| transfer != Transfer::Linear);
        if later.is_some() {
            layer.source.job.tint = Tint::None;
        }
        // An opacity of 1 is exact, and spares the stack that a mask fallback takes.
        layer.source.job.has_opacity = true;
        shorts.fill(0);
        let encoded = Format::new(Layout::Rgba16, Alpha::PremultipliedEncoded, transfer);
        let view = ImageMut::new(shorts, len, 1, encoded)?.with_backend(self.backend);
        view.with_origin(x as u32, y as u32).composite(Op::SrcOver, layer)?;
        let Some(tint) = later else { return Ok(()) };
        spare[..shorts.len()].copy_from_slice(shorts);
        let tinted = Layer::image(Image::new(spare, len, 1, SHORTS)?).tint(tint);
        ImageMut::new(shorts, len, 1, SHORTS)?.with_backend(self.backend).composite(Op::Src, tinted)
    }

    #[inline(never)]
    fn weigh_drawn(
        &self,
        how: &Conversion,
        y: usize,
        tile: &Tile,
        scratch: &mut Scratch,
        mut to: Weighed<'_>,
    ) {
        let (shorts, spare) = scratch.pixels.split_at_mut(8 * PIECE);
        let most = if self.layer.source.job.has_masks() { PIECE / 2 } else { PIECE };
        for first in (0..tile.len).step_by(most) {
            let (left, len) = (tile.left + first, most.min(tile.len - first));
            let (start, end) = (tile.covered.start.max(left), tile.covered.end.min(left + len));
            if start < end {
                let piece = &mut shorts[8 * (start - left)..8 * (end - left)];
                self.draw_piece((start, y), piece, spare).unwrap_or_else(|_| broken());
                let to = to.each_mut().map(|channel| &mut **channel);
                stages::weigh_shorts(self.backend)(how, &shorts[..8 * len], first, to);
            }
        }
    }

    /// Whether it is quick to see that the layer has no alpha there.
    #[inline]
    pub(super) fn is_clear(&self, y: usize, tile: &Tile) -> bool {
        let has_none = |bits, rows| stages::is_clear(self.backend)(bits, self.part(rows, y, tile));
        self.masks.iter().flatten().any(|mask| has_none([u8::MAX; 16], mask))
            || self
                .image
                .as_ref()
                .zip(self.alpha_bits)
                .is_some_and(|(image, bits)| has_none(bits, image))
    }

    #[inline]
    pub(super) fn weigh(&self, y: usize, tile: &Tile, scratch: &mut Scratch, to: Weighed<'_>) {
        let mask = self.masks.iter().flatten().next().map(|mask| self.part(mask, y, tile));
        let image = self.image.as_ref().map_or(&[][..], |image| self.part(image, y, tile));
        match &self.way {
            Way::Drawn(how) => self.weigh_drawn(how, y, tile, scratch, to),
            &Way::Color { values, strength } => {
                let weights = match mask {
                    Some(mask) => tile.padded(mask, 1, &mut scratch.weights),
                    None => &scratch.weights[..tile.len],
                };
                stages::weigh_color(self.backend)(values, strength, weights, to);
            }
            Way::Bytes(how, repack) => {
                let pixels = match repack {
                    Some(repack) => {
                        let (len, src) = (tile.covered.len(), self.layer.source.job.src);
                        let rgba = Rows::line_mut(
                            &mut scratch.pixels[4 * (tile.covered.start - tile.left)..],
                            len,
                            4,
                        );
                        repack.run(
                            [as_stored(how.format), as_stored(src)],
                            &rgba,
                            &Rows::line(image, len, src.bytes_per_pixel()),
                        );
                        &scratch.pixels[..4 * tile.len]
                    }
                    None => tile.padded(image, 4, &mut scratch.pixels),
                };
                let weights = mask.map(|mask| tile.padded(mask, 1, &mut scratch.weights));
                stages::weigh_8888(self.backend)(how, pixels, weights, to);
            }
        }
    }
}

/// The most pixels that are drawn at once. More would take more stack.
const PIECE: usize = 128;

impl Way {
    /// Leaves in `source` what is still to be drawn, if that is the way.
    fn of(source: &mut Source<'_>, coding: &Coding, backend: Backend) -> Self {
        let (job @ Job { src, .. }, opacity) = (source.job, f64::from(source.inputs().opacity));
        let tint = source.tint().map_or([1.0; 4], premultiplied);
        let has_plain_weights = matches!(job.mask_kind(), Masks::None | Masks::One)
            && !job.has_key
            && !job.has_pattern();
        if job.is_solid {
            let own = premultiplied(source.color());
            let color: [f64; 4] = core::array::from_fn(|i| own[i] * tint[i]);
            let values = coding.of_color(straight(color).map(|c| c.clamp(0.0, 1.0)));
            if has_plain_weights {
                return Self::Color { values, strength: strength(opacity * color[3], WHITE_BYTE) };
            }
            // Only its alpha is drawn, so that an opaque colour keeps its nearest codes.
            source.set_color(Color::BLACK);
            source.set_opacity((opacity * color[3]) as f32);
            source.job.tint = Tint::None;
            return Self::Drawn(Conversion {
                base: values,
                ..coding.of_image(SHORTS, u16::MAX, [0.0; 3], 1.0)
            });
        }
        let has_bytes = src.is_linear() && !matches!(src.family(), Family::Packed | Family::Deep);
        if !has_bytes
            || !has_plain_weights
            || !straight(tint).iter().all(|c| (0.0..=1.0).contains(c))
        {
            return Self::Drawn(coding.of_image(SHORTS, u16::MAX, [1.0; 3], 1.0));
        }
        let rgba = if src.layout().has_alpha_last() { src } else { src.with_layout(Layout::Rgba8) };
        let repack = (rgba != src).then(|| Repack::new(backend, rgba, src));
        let how = coding.of_image(rgba, WHITE_BYTE, straight(tint), opacity * tint[3]);
        Self::Bytes(Conversion { ahead: source.inputs().src.step().wrapping_mul(2), ..how }, repack)
    }
}
