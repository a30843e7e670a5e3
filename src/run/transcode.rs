//! The stages that read a format into a block, and those that write one.

use crate::{
    Backend, Format,
    job::{Block, Codec},
    kernel::floats::{self, Load, Store, Transform},
};

#[derive(Clone, Copy)]
pub(crate) struct Reader {
    pub(crate) codec: Codec,
    load: Load,
    decode: Option<Transform>,
}

impl Reader {
    pub(crate) const fn new(backend: Backend, codec: Codec) -> Self {
        let decode =
            if codec.has_curve_stage() { Some(floats::decode(backend, codec.curve)) } else { None };
        Self { codec, load: floats::load(backend, codec.layout()), decode }
    }

    /// One that gives premultiplied light.
    pub(crate) const fn of(backend: Backend, format: Format) -> Self {
        Self::new(backend, Codec::new(format))
    }

    pub(super) fn decodes(&self) -> bool {
        self.decode.is_some()
    }

    #[inline]
    pub(crate) fn read(&self, bytes: &[u8], block: &mut Block) {
        (self.load)(&self.codec, bytes, block);
        if let Some(decode) = self.decode {
            decode(&self.codec, block);
        }
    }
}

/// Takes the step of each channel, and the rank of each pixel.
type Dither = fn([f32; 4], &[u8], &mut Block);

#[derive(Clone, Copy)]
pub(crate) struct Writer {
    pub(crate) codec: Codec,
    gray: Option<fn(&mut Block)>,
    encode: Option<Transform>,
    dither: Option<Dither>,
    store: Store,
}

impl Writer {
    /// `has_color` says that blocks may hold more than grey. Only integers can be dithered.
    pub(crate) const fn new(
        backend: Backend,
        codec: Codec,
        has_color: bool,
        dithers: bool,
    ) -> Self {
        // The pattern is added to the values that are stored, so they are made in floats first.
        let codec = if dithers { codec.unrounded() } else { codec };
        let encodes = codec.has_curve_stage() || dithers && codec.needs_premultiply;
        Self {
            codec,
            gray: if has_color && codec.layout().is_gray() {
                Some(floats::to_gray(backend))
            } else {
                None
            },
            encode: if encodes { Some(floats::encode(backend, codec.curve)) } else { None },
            dither: if dithers { Some(floats::dither(backend)) } else { None },
            store: floats::store(backend, codec.layout()),
        }
    }

    pub(crate) fn dithers(&self) -> bool {
        self.dither.is_some()
    }

    /// Leaves the colours of `block` unspecified. `ranks` are needed only to dither.
    #[inline]
    pub(crate) fn write(&self, block: &mut Block, ranks: &[u8], bytes: &mut [u8]) {
        if let Some(gray) = self.gray {
            gray(block);
        }
        if let Some(encode) = self.encode {
            encode(&self.codec, block);
        }
        let Some(dither) = self.dither else { return (self.store)(&self.codec, block, bytes) };
        // In 16 bits, less than a whole step keeps rounding in `f32` from moving an exact code.
        let fields = self.codec.layout().fields();
        dither(
            fields
                .map(|field| if field.bits < 16 { 1.0 } else { 0.875 } / field.max().max(1) as f32),
            ranks,
            block,
        );
        (self.store)(&self.codec.stored(), block, bytes);
    }

    pub(super) fn describe(&self, name: &mut dyn FnMut(&'static str)) {
        let stages = [
            (self.gray.is_some(), "luminance"),
            (self.encode.is_some(), "encode"),
            (self.dithers(), "dither"),
            (true, "store"),
        ];
        stages.into_iter().filter(|&(is_run, _)| is_run).for_each(|(_, stage)| name(stage));
    }
}
