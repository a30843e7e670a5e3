//! One blend of one row, with all its inputs.

use super::{dice::Dice, pixels::*};
use overblend::{
    Backend, Blender, Color, Format, Image, Layer, Layout, Mask, MaskLayout, Op, Overlap, Span,
};

#[derive(Clone, Copy, Debug)]
pub enum Content {
    Pixels(Format),
    Solid(Color),
}

/// What a source is, and what is done to it.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub content: Content,
    pub opacity: f32,
    pub mask: Option<MaskLayout>,
    pub coverage: Option<MaskLayout>,
    pub key: Option<Color>,
    pub screen_door: bool,
    pub overlap: Overlap,
    pub blend: Op,
    pub dithers: bool,
    pub tint: Option<Color>,
    pub keeps_alpha: bool,
}

impl Recipe {
    pub fn plain(content: Content) -> Self {
        Self {
            content,
            opacity: 1.0,
            mask: None,
            coverage: None,
            key: None,
            screen_door: false,
            overlap: Overlap::Uncorrelated,
            blend: Op::SrcOver,
            dithers: false,
            tint: None,
            keeps_alpha: false,
        }
    }

    /// Opacity and masks at random, on a source that often matches `dst`.
    pub fn weighted(dice: &mut Dice, dst: Format) -> Self {
        let other = any_format(dice);
        let content = match dice.below(8) {
            0 | 1 => Content::Pixels(dst),
            2 | 3 => Content::Solid(any_color(dice)),
            4 => Content::Pixels(other),
            _ => Content::Pixels(Format::new(other.layout(), other.alpha(), dst.transfer())),
        };
        Self {
            opacity: if dice.one_in(3) { dice.fraction() as f32 } else { 1.0 },
            mask: dice.one_in(2).then(|| dice.pick(&MASKS)),
            coverage: dice.one_in(4).then(|| dice.pick(&MASKS)),
            ..Self::plain(content)
        }
    }

    /// With an overlap or a blend mode at times, where `op` can have one.
    pub fn with_options(self, dice: &mut Dice, op: Op) -> Self {
        let mode = dice.pick(&modes());
        let is_porter_duff = op as u8 <= Op::Xor as u8;
        let takes_mode = matches!(op, Op::Plus | Op::PlusDarker | Op::Saturate);
        let overlap = dice.pick(&[Overlap::Uncorrelated, Overlap::Disjoint, Overlap::Conjoint]);
        Self {
            overlap: if is_porter_duff || modes().contains(&op) {
                overlap
            } else {
                Overlap::Uncorrelated
            },
            blend: if (is_porter_duff || takes_mode) && dice.one_in(2) {
                mode
            } else {
                Op::SrcOver
            },
            ..self
        }
    }

    /// With a tint, or an alpha lock if `op` can have one, or both.
    pub fn tinted_or_locked(self, dice: &mut Dice, op: Op) -> Self {
        let keeps_alpha = lockable().contains(&op) && !dice.one_in(3);
        Self {
            keeps_alpha,
            tint: (!keeps_alpha || dice.one_in(3)).then(|| any_color(dice)),
            ..self
        }
    }

    /// The same at times, where the tint may be premultiplied, or brighten.
    pub fn perhaps_tinted_or_locked(self, dice: &mut Dice, op: Op) -> Self {
        if !dice.one_in(4) {
            return self;
        }
        let recipe = self.tinted_or_locked(dice, op);
        let bright = Color::rgba_f32(2.5, 0.5, -0.25, dice.fraction() as f32);
        Self {
            tint: recipe.tint.map(|own| dice.pick(&[own, own, own.premultiplied(), bright])),
            ..recipe
        }
    }

    /// With a colour key or screen door too, at times.
    pub fn any(dice: &mut Dice, dst: Format) -> Self {
        let recipe = Self::weighted(dice, dst);
        let has_color =
            matches!(recipe.content, Content::Pixels(format) if format.layout() != Layout::A8);
        Self {
            key: (has_color && dice.one_in(10)).then_some(Color::BLACK),
            screen_door: dice.one_in(10),
            ..recipe
        }
    }
}

/// A recipe with the bytes of its image and masks.
#[derive(Clone, Debug)]
pub struct Source {
    pub recipe: Recipe,
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<u8>,
    pub mask: Vec<u8>,
    pub coverage: Vec<u8>,
}

impl Source {
    pub fn new(dice: &mut Dice, recipe: Recipe, width: usize, height: usize) -> Self {
        let mut weights = |layout: Option<MaskLayout>| {
            any_weights(dice, layout.map_or(0, |layout| mask_row_size(layout, width) * height))
        };
        let (mask, coverage) = (weights(recipe.mask), weights(recipe.coverage));
        let pixels = match recipe.content {
            Content::Pixels(format) => any_pixels(dice, format.layout(), width * height),
            Content::Solid(_) => Vec::new(),
        };
        Self { recipe, width: width as u32, height: height as u32, pixels, mask, coverage }
    }

    fn view<'a>(&self, layout: Option<MaskLayout>, bytes: &'a [u8]) -> Option<Mask<'a>> {
        Some(mask_view(layout?, bytes, self.width, self.height))
    }

    pub fn layer(&self) -> Layer<'_> {
        self.layer_in([&self.pixels, &self.mask, &self.coverage])
    }

    /// The layer, on copies of the buffers.
    pub fn layer_in<'a>(&self, [pixels, mask_bytes, coverage_bytes]: [&'a [u8]; 3]) -> Layer<'a> {
        let Recipe {
            content,
            opacity,
            mask,
            coverage,
            key,
            screen_door,
            overlap,
            blend,
            dithers,
            ..
        } = self.recipe;
        let layer = match content {
            Content::Pixels(format) => {
                Layer::image(Image::new(pixels, self.width, self.height, format).unwrap())
            }
            Content::Solid(color) => Layer::rectangle(color, self.width, self.height),
        };
        let layer = self.view(mask, mask_bytes).into_iter().fold(layer, Layer::mask);
        let layer = self.view(coverage, coverage_bytes).into_iter().fold(layer, Layer::coverage);
        let layer = key.into_iter().fold(layer, Layer::color_key).opacity(opacity);
        let layer = if dithers { layer.dither() } else { layer }.overlap(overlap).blend(blend);
        let layer = self.recipe.tint.into_iter().fold(layer, Layer::tint);
        let layer = if self.recipe.keeps_alpha { layer.keep_alpha() } else { layer };
        if screen_door { layer.screen_door() } else { layer }
    }
}

#[derive(Clone, Debug)]
pub struct Job {
    pub op: Op,
    pub format: Format,
    pub dst: Vec<u8>,
    pub source: Source,
}

impl Job {
    pub fn new(dice: &mut Dice, op: Op, format: Format, recipe: Recipe, len: usize) -> Self {
        let source = Source::new(dice, recipe, len, 1);
        Self { op, format, dst: any_pixels(dice, format.layout(), len), source }
    }

    pub fn any(dice: &mut Dice) -> Self {
        let (op, format) = (any_op(dice), any_format(dice));
        let (recipe, limit) = (Recipe::any(dice, format), dice.pick(&[20, 64, 64, 600]));
        let len = dice.below(limit);
        Self::new(dice, op, format, recipe, len)
    }

    /// The same with an overlap, a blend mode or dithering, as often as not.
    pub fn any_with_options(dice: &mut Dice) -> Self {
        let mut job = Self::any(dice);
        if dice.one_in(2) {
            job.source.recipe =
                Recipe { dithers: dice.one_in(3), ..job.source.recipe.with_options(dice, job.op) };
        }
        job.source.recipe = job.source.recipe.perhaps_tinted_or_locked(dice, job.op);
        job
    }

    /// Blends copies of the job's buffers, by the narrowest method that takes its recipe.
    pub fn blend(&self, backend: Backend, dst: &mut [u8], [pixels, mask, coverage]: [&[u8]; 3]) {
        let recipe = self.source.recipe;
        let (span, src_format) = match recipe.content {
            Content::Pixels(format) => (Span::pixels(pixels), format),
            Content::Solid(color) => (Span::solid(color), self.format),
        };
        let blender = Blender::new(self.op, self.format, src_format).with_backend(backend);
        let is_simple = recipe.opacity == 1.0
            && recipe.coverage.is_none()
            && recipe.key.is_none()
            && recipe.tint.is_none()
            && !recipe.keeps_alpha
            && !recipe.screen_door
            && (recipe.overlap, recipe.blend, recipe.dithers)
                == (Overlap::Uncorrelated, Op::SrcOver, false);
        match (is_simple, recipe.content, recipe.mask) {
            (true, Content::Pixels(_), None) => blender.row(dst, pixels),
            (true, Content::Pixels(_), Some(MaskLayout::A8)) => {
                blender.row_masked(dst, pixels, mask)
            }
            (true, Content::Solid(color), None) => blender.solid(dst, color),
            (true, Content::Solid(color), Some(MaskLayout::A8)) => {
                blender.solid_masked(dst, color, mask)
            }
            _ => {
                let span = self.source.view(recipe.mask, mask).into_iter().fold(span, Span::mask);
                let span = self
                    .source
                    .view(recipe.coverage, coverage)
                    .into_iter()
                    .fold(span, Span::coverage);
                let span =
                    recipe.key.into_iter().fold(span, Span::color_key).opacity(recipe.opacity);
                let span = if recipe.dithers { span.dither(0, 0) } else { span }
                    .overlap(recipe.overlap)
                    .blend(recipe.blend);
                let span = recipe.tint.into_iter().fold(span, Span::tint);
                let span = if recipe.keeps_alpha { span.keep_alpha() } else { span };
                blender.span(dst, if recipe.screen_door { span.screen_door(0, 0) } else { span })
            }
        }
        .unwrap();
    }

    /// The result, with the destination and the source that many bytes past a cache line.
    pub fn run_at(&self, backend: Backend, dst_offset: usize, src_offset: usize) -> Vec<u8> {
        let place = |bytes: &[u8], offset: usize| {
            let mut buffer = vec![0xa5; bytes.len() + 192];
            let start = buffer.as_ptr().align_offset(64) + offset;
            buffer[start..][..bytes.len()].copy_from_slice(bytes);
            (buffer, start..start + bytes.len())
        };
        let Source { pixels, mask, coverage, .. } = &self.source;
        let inputs = [pixels, mask, coverage].map(|bytes| place(bytes, src_offset));
        let (mut buffer, range) = place(&self.dst, dst_offset);
        self.blend(
            backend,
            &mut buffer[range.clone()],
            inputs.each_ref().map(|(bytes, range)| &bytes[range.clone()]),
        );
        let result = buffer.drain(range).collect();
        assert!(
            buffer.iter().all(|&byte| byte == 0xa5),
            "{backend} wrote outside the row: {self:?}"
        );
        with_plain_nans(self.format.layout(), result)
    }

    pub fn run(&self, backend: Backend) -> Vec<u8> {
        self.run_at(backend, 0, 0)
    }

    pub fn assert_back_ends_agree(&self, dst_offset: usize, src_offset: usize) {
        let expected = self.run(Backend::SCALAR);
        for backend in Backend::available() {
            let got = self.run_at(backend, dst_offset, src_offset);
            assert_same_pixels(self.format, &got, &expected, || {
                format!("{backend}: {} on {} with {:?}", self.op, self.format, self.source.recipe)
            });
        }
    }
}

/// The blend modes.
pub fn modes() -> Vec<Op> {
    let from_multiply = Op::ALL[Op::Multiply as usize..].iter().copied();
    from_multiply.filter(|op| !matches!(op, Op::Saturate | Op::PlusDarker)).collect()
}

/// The operators that take an alpha lock.
pub fn lockable() -> Vec<Op> {
    [vec![Op::SrcOver, Op::Plus], modes()].concat()
}

/// Over, which has the most kernels, more often than the rest.
pub fn any_op(dice: &mut Dice) -> Op {
    let any = dice.pick(Op::ALL);
    dice.pick(&[Op::SrcOver, Op::SrcOver, Op::Src, any, any, any])
}

#[track_caller]
pub fn assert_same_pixels(
    format: Format,
    got: &[u8],
    expected: &[u8],
    context: impl Fn() -> String,
) {
    assert_eq!(got.len(), expected.len());
    let size = format.bytes_per_pixel();
    for (i, (got, expected)) in got.chunks(size).zip(expected.chunks(size)).enumerate() {
        assert_eq!(got, expected, "pixel {i}, {}", context());
    }
}
