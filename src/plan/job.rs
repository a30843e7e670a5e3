//! The one description of a draw, and what it is applied to.

use crate::{Alpha, Backend, Format, MaskLayout, Op, Overlap, pixel::layout::Family, view::Rows};

/// The places in [`Job::masks`]. The first scales the source, and the others are coverage.
pub(crate) const MASK: usize = 0;
pub(crate) const COVERAGE: usize = 1;
pub(crate) const CLIP: usize = 2;
pub(crate) const MASK_PLACES: usize = 3;

/// Everything that the choice of a kernel depends on.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Job {
    /// Both formats are canonical.
    pub(crate) dst: Format,
    pub(crate) src: Format,
    pub(crate) backend: Backend,
    pub(crate) op: Op,
    /// The source is [`Operands::color`].
    pub(crate) is_solid: bool,
    /// [`Operands::opacity`] is not 1.
    pub(crate) is_faded: bool,
    /// [`Operands::level`] is not 1.
    pub(crate) has_level: bool,
    pub(crate) masks: [Option<MaskLayout>; MASK_PLACES],
    pub(crate) has_key: bool,
    pub(crate) has_screen_door: bool,
    pub(crate) dithers: bool,
    pub(crate) overlap: Overlap,
    /// A blend mode, or else [`Op::SrcOver`].
    pub(crate) blend: Op,
    /// A bit for each place whose mask is of an image, and has weights that no byte holds.
    pub(crate) fine_masks: u8,
}

const _: () =
    assert!(align_of::<Job>() == 1 && size_of::<Format>() == 8 && size_of::<Backend>() == 1);

// SAFETY: its fields are formats, which are packed, and single bytes that always hold a value.
#[allow(unsafe_code)]
unsafe impl bytemuck::NoUninit for Job {}

/// The memory and numbers of one draw. All rows that the job has are of the destination's size,
/// which is not empty.
#[derive(Clone, Copy)]
pub(crate) struct Operands<'a> {
    pub(crate) dst: Rows<'a>,
    pub(crate) src: Rows<'a>,
    pub(crate) masks: [Rows<'a>; MASK_PLACES],
    /// Those of the masks that are of images.
    pub(crate) mask_formats: [Format; MASK_PLACES],
    pub(crate) opacity: f32,
    /// Coverage that is the same all over.
    pub(crate) level: f32,
    /// The pixel of a solid source, or else the colour key.
    pub(crate) color: u128,
    /// Where the first pixel lies in the ordered pattern.
    pub(crate) position: (u32, u32),
}

impl Job {
    /// An image with no effects.
    #[inline]
    pub(crate) fn new(backend: Backend, op: Op, dst: Format, src: Format) -> Self {
        Self {
            backend,
            op,
            dst: dst.canonical(),
            src: src.canonical(),
            is_solid: false,
            is_faded: false,
            has_level: false,
            masks: [None; MASK_PLACES],
            has_key: false,
            has_screen_door: false,
            dithers: false,
            overlap: Overlap::Uncorrelated,
            blend: Op::SrcOver,
            fine_masks: 0,
        }
    }

    /// The whole job, from the part that a layer or a span knows.
    #[inline]
    pub(crate) fn on(&self, dst: Format, op: Op, backend: Backend) -> Self {
        let mut src = self.src;
        if self.is_solid {
            src = src.with_transfer(dst.transfer());
            if (src.alpha(), dst.alpha()) == (Alpha::PremultipliedEncoded, Alpha::Premultiplied) {
                src = src.with_alpha(Alpha::Premultiplied);
            }
        }
        Self { backend, op, dst: dst.canonical(), src: src.canonical(), ..*self }
    }

    /// All but the destination's format, as words to compare.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn fingerprint(&self) -> [u64; 3] {
        let (bytes, mut words) = (&bytemuck::bytes_of(self)[size_of::<Format>()..], [0; 3]);
        bytemuck::bytes_of_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
        words
    }

    #[inline]
    pub(crate) fn has_masks(&self) -> bool {
        !matches!(self.masks, [None, None, None])
    }

    #[inline]
    pub(crate) fn has_per_channel_mask(&self) -> bool {
        self.masks.iter().flatten().any(|mask| mask.is_per_channel())
    }

    /// Whether it has any of the options that only the floats space knows.
    #[inline]
    pub(crate) fn needs_floats(&self) -> bool {
        self.has_key | self.has_pattern() | self.changes_operator()
    }

    /// Whether the result depends on [`Operands::position`].
    #[inline]
    pub(crate) fn has_pattern(&self) -> bool {
        self.has_screen_door | self.dithers
    }

    #[inline]
    pub(crate) fn changes_operator(&self) -> bool {
        (self.overlap != Overlap::Uncorrelated) | (self.blend != Op::SrcOver)
    }

    /// Whether the source is drawn as it is.
    #[inline]
    pub(crate) fn is_bare(&self) -> bool {
        !(self.is_faded | self.has_level | self.needs_floats() | self.has_masks())
    }

    /// Whether both formats have a `Linear` byte for each colour, and the destination's are not
    /// straight.
    #[inline]
    pub(crate) fn is_between_plain_bytes(&self) -> bool {
        let is_plain = |format: Format| {
            format.is_linear() && matches!(format.family(), Family::Quad | Family::Triple)
        };
        is_plain(self.dst) && is_plain(self.src) && self.dst.alpha() != Alpha::Straight
    }

    /// Whether there is coverage of any kind.
    #[inline]
    pub(crate) fn is_covered(&self) -> bool {
        self.has_level | self.masks[1].is_some() | self.masks[2].is_some()
    }

    /// Whether coverage may scale the source, as a mask does, with the same effect.
    #[inline]
    pub(crate) fn coverage_weighs(&self) -> bool {
        matches!(self.op, Op::SrcOver | Op::DstOut)
    }

    /// Whether coverage mixes the operator's result with the destination.
    #[inline]
    pub(crate) fn mixes_result(&self) -> bool {
        self.is_covered() && !self.coverage_weighs()
    }

    /// Whether the bytes space rounds the weighed source to codes before the operator. That gives
    /// the bytes of pixman and Cairo.
    #[inline]
    pub(crate) fn rounds_source(&self) -> bool {
        self.op == Op::SrcOver
            && self.src.alpha() == Alpha::Premultiplied
            && !self.is_solid
            && !self.is_faded
    }

    /// The place of the first mask, or the last place.
    #[inline]
    pub(crate) fn first_mask(&self) -> usize {
        match self.masks {
            [Some(_), ..] => 0,
            [_, Some(_), _] => 1,
            _ => 2,
        }
    }

    /// Whether there are two masks of bytes, and no other coverage.
    #[inline]
    pub(crate) fn has_two_a8(&self) -> bool {
        use MaskLayout::A8;
        matches!(
            self.masks,
            [Some(A8), None, Some(A8)] | [None, Some(A8), Some(A8)] | [Some(A8), Some(A8), None]
        ) && !self.has_level
    }

    /// The place of the last mask, if there are two.
    #[inline]
    pub(crate) fn second_mask(&self) -> usize {
        if self.masks[CLIP].is_some() { CLIP } else { COVERAGE }
    }

    /// Whether there is just one mask, of `layout`, in any place.
    #[inline]
    pub(crate) fn has_only(&self, layout: MaskLayout) -> bool {
        match self.masks {
            [only, None, None] | [None, only, None] | [None, None, only] => only == Some(layout),
            _ => false,
        }
    }
}

impl<'a> Operands<'a> {
    #[inline]
    pub(crate) fn new(dst: Rows<'a>, src: Rows<'a>) -> Self {
        Self {
            dst,
            src,
            masks: [Rows::NONE; MASK_PLACES],
            mask_formats: [Format::UNSET; MASK_PLACES],
            opacity: 1.0,
            level: 1.0,
            color: 0,
            position: (0, 0),
        }
    }

    /// A solid source of four bytes.
    #[inline]
    pub(crate) fn quad(&self) -> u32 {
        self.color as u32
    }

    /// The opacity as a product of two codes.
    #[inline]
    pub(crate) fn wide_opacity(&self) -> u16 {
        nearest(self.opacity * 65025.0)
    }

    /// The level as a fraction of 65,535.
    #[inline]
    pub(crate) fn level_fraction(&self) -> u16 {
        nearest(self.level * 65535.0)
    }

    /// The same draw in rectangles of `width` × `height`, or smaller at the edges.
    pub(crate) fn for_each_part(
        &self,
        job: &Job,
        (width, height): (usize, usize),
        body: &mut dyn FnMut(&Self),
    ) {
        if self.dst.width() <= width && self.dst.height() <= height {
            return body(self);
        }
        let mut part = *self;
        for y in (0..self.dst.height()).step_by(height) {
            for x in (0..self.dst.width()).step_by(width) {
                let width = width.min(self.dst.width() - x);
                let height = height.min(self.dst.height() - y);
                part.dst = self.dst.part(x, y, width, height);
                if !job.is_solid {
                    part.src = self.src.part(x, y, width, height);
                }
                for place in (0..MASK_PLACES).filter(|&place| job.masks[place].is_some()) {
                    part.masks[place] = self.masks[place].part(x, y, width, height);
                }
                part.position = (
                    self.position.0.wrapping_add(x as u32),
                    self.position.1.wrapping_add(y as u32),
                );
                body(&part);
            }
        }
    }

    /// Makes the draw one long row, if no rows have a gap between them.
    #[inline]
    pub(crate) fn join(&mut self, job: &Job) {
        if self.dst.height() > 1 && self.dst.is_packed() {
            self.join_to_packed_destination(job);
        }
    }

    fn join_to_packed_destination(&mut self, job: &Job) {
        let [a, b, c] = job.masks.map(|mask| mask.is_some());
        let ([mask, coverage, clip], Self { dst, src, .. }) = (self.masks.each_ref(), &self);
        let all = [(true, dst), (!job.is_solid, src), (a, mask), (b, coverage), (c, clip)];
        if job.has_pattern() || all.iter().any(|(is_used, rows)| *is_used && !rows.is_packed()) {
            return;
        }
        for rows in [&mut self.dst, &mut self.src].into_iter().chain(&mut self.masks) {
            *rows = rows.joined().unwrap_or(*rows);
        }
    }
}

#[inline]
fn nearest(value: f32) -> u16 {
    // Adding 2²³ leaves the rounded value in the low bits.
    (value + 8_388_608.0).to_bits() as u16
}
