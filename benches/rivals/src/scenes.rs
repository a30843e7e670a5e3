//! Frames made from a real font and a real rasterizer, as lists of draws.

use anyhow::{Context, Result};
use std::{collections::HashMap, f32::consts::TAU};
use swash::{
    FontRef,
    scale::{Render, ScaleContext, Source},
    zeno::Format,
};

pub const SIZE: (u32, u32) = (1280, 800);
const FONT: &str = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
const PROSE: &str = "A scan converter hands over what it finds on each line: a faint pixel at the \
    edge, a long run inside, and another faint pixel. Glyphs are quicker still, just a dozen pixels \
    wide (0.75 em), and every window brings a shadow, icons & a few thousand of them! ";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A byte of coverage.
    Gray,
    /// Blue, green, red and the greatest of them.
    Lcd,
    /// Premultiplied BGRA.
    Image,
}

/// Its rows are padded to four bytes, as pixman needs.
pub struct Bitmap {
    pub kind: Kind,
    pub width: u32,
    pub height: u32,
    pub stride: usize,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
pub enum What {
    Rectangle,
    /// One row with one coverage.
    Run(u8),
    /// One row of a grey bitmap, from this place in it on.
    Covered(usize, [u32; 2]),
    Bitmap(usize),
}

#[derive(Clone, Copy)]
pub struct Draw {
    pub what: What,
    /// Straight RGBA.
    pub color: [u8; 4],
    /// Left, top, width and height, all inside the frame.
    pub area: [u32; 4],
}

#[derive(Default)]
pub struct Scene {
    pub bitmaps: Vec<Bitmap>,
    pub draws: Vec<Draw>,
}

/// A bitmap, its offset from the pen, and the advance.
type Glyph = (usize, [i32; 2], f32);

/// Builds a scene.
pub struct Setter {
    pub scene: Scene,
    font: Vec<u8>,
    context: ScaleContext,
    /// By letter, size and whether it is for an LCD.
    glyphs: HashMap<(char, u32, bool), Glyph>,
}

impl Setter {
    pub fn new() -> Result<Self> {
        let font = std::fs::read(FONT).with_context(|| format!("cannot read {FONT}"))?;
        Ok(Self {
            scene: Scene::default(),
            font,
            context: ScaleContext::new(),
            glyphs: HashMap::new(),
        })
    }

    fn add(
        &mut self,
        kind: Kind,
        [width, height]: [u32; 2],
        pixel: impl Fn(u32, u32) -> [u8; 4],
    ) -> usize {
        let size = if kind == Kind::Gray { 1 } else { 4 };
        let stride = (width as usize * size).next_multiple_of(4);
        let mut bytes = vec![0; stride * height as usize];
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            bytes[y as usize * stride + x as usize * size..][..size]
                .copy_from_slice(&pixel(x, y)[..size]);
        }
        self.scene.bitmaps.push(Bitmap { kind, width, height, stride, bytes });
        self.scene.bitmaps.len() - 1
    }

    fn glyph(&mut self, letter: char, size: u32, is_lcd: bool) -> Glyph {
        if let Some(&glyph) = self.glyphs.get(&(letter, size, is_lcd)) {
            return glyph;
        }
        let font = FontRef::from_index(&self.font, 0).expect("it is a font");
        let id = font.charmap().map(letter);
        let mut scaler = self.context.builder(font).size(size as f32).build();
        let advance = font.glyph_metrics(&[]).scale(size as f32).advance_width(id);
        let format = if is_lcd { Format::Subpixel } else { Format::Alpha };
        let image = Render::new(&[Source::Outline])
            .format(format)
            .render(&mut scaler, id)
            .unwrap_or_default();
        let (place, kind) = (image.placement, if is_lcd { Kind::Lcd } else { Kind::Gray });
        let bitmap = self.add(kind, [place.width, place.height], |x, y| {
            let at = (y * place.width + x) as usize;
            let [r, g, b] =
                [0, 1, 2].map(|channel| image.data[if is_lcd { 4 * at + channel } else { at }]);
            [b, g, r, r.max(g).max(b)]
        });
        *self.glyphs.entry((letter, size, is_lcd)).or_insert((
            bitmap,
            [place.left, -place.top],
            advance,
        ))
    }

    fn place(&mut self, bitmap: usize, color: [u8; 4], [x, y]: [u32; 2]) {
        let Bitmap { width, height, .. } = self.scene.bitmaps[bitmap];
        if width > 0 && height > 0 {
            self.scene.draws.push(Draw {
                what: What::Bitmap(bitmap),
                color,
                area: [x, y, width, height],
            });
        }
    }

    pub fn rectangle(&mut self, color: [u8; 4], area: [u32; 4]) {
        self.scene.draws.push(Draw { what: What::Rectangle, color, area });
    }

    /// Fills `area` with lines of prose.
    pub fn text(
        &mut self,
        color: [u8; 4],
        size: u32,
        is_lcd: bool,
        [left, top, width, height]: [u32; 4],
    ) {
        let mut letters = PROSE.chars().cycle();
        for baseline in (top + size..top + height - size / 3).step_by(size as usize * 4 / 3) {
            let mut pen = (left + 2) as f32;
            while pen < (left + width - size) as f32 {
                let (bitmap, [dx, dy], advance) =
                    self.glyph(letters.next().unwrap_or(' '), size, is_lcd);
                self.place(
                    bitmap,
                    color,
                    [
                        (pen.round() as u32).saturating_add_signed(dx),
                        baseline.saturating_add_signed(dy),
                    ],
                );
                pen += advance;
            }
        }
    }

    pub fn page(mut self, is_lcd: bool) -> Scene {
        self.text([20, 20, 30, 255], 15, is_lcd, [20, 20, SIZE.0 - 40, SIZE.1 - 40]);
        self.scene
    }

    /// Large outlines as spans. Neighbouring runs of under four pixels are merged.
    pub fn shapes(mut self) -> Scene {
        for (i, letter) in (0..150).zip("&@g8SQ%§ß".chars().cycle()) {
            let (index, ..) = self.glyph(letter, 40 + i % 7 * 40, false);
            let color =
                [(i * 53) as u8, (i * 97) as u8, (i * 29) as u8, [255, 160][i as usize % 2]];
            let corner = [i * 271 % 980, i * 139 % 500];
            let Scene { bitmaps, draws } = &mut self.scene;
            for (y, row) in (0..).zip(bitmaps[index].bytes.chunks(bitmaps[index].stride)) {
                let mut x = 0;
                for run in row.chunk_by(|a, b| a == b) {
                    let area = [corner[0] + x, corner[1] + y, run.len() as u32, 1];
                    match draws.last_mut() {
                        _ if run[0] == 0 => {}
                        _ if run.len() >= 4 => {
                            draws.push(Draw { what: What::Run(run[0]), color, area })
                        }
                        Some(Draw { what: What::Covered(..), area: last, .. })
                            if [last[0] + last[2], last[1]] == area[..2] =>
                        {
                            last[2] += area[2]
                        }
                        _ => draws.push(Draw { what: What::Covered(index, [x, y]), color, area }),
                    }
                    x += area[2];
                }
            }
        }
        self.scene
    }

    /// Windows with shadows, translucent bars, icons and text.
    pub fn desktop(mut self) -> Scene {
        const WINDOW: [u32; 2] = [440, 320];
        let shadow = self.add(Kind::Gray, WINDOW.map(|side| side + 48), |x, y| {
            let inside = |at: u32, side: u32| (at.min(side + 47 - at) as f32 / 36.0).min(1.0);
            [(inside(x, WINDOW[0]) * inside(y, WINDOW[1]) * 255.0) as u8; 4]
        });
        let icon = self.add(Kind::Image, [48, 48], |x, y| {
            let (dx, dy) = (x as f32 - 23.5, y as f32 - 23.5);
            let alpha = (20.0 + 3.0 * (6.0 * dy.atan2(dx)).sin() - dx.hypot(dy)).clamp(0.0, 1.0);
            [5.0 * x as f32, 128.0 + 127.0 * (y as f32 / 48.0 * TAU).sin(), 200.0, 255.0]
                .map(|c| (c * alpha) as u8)
        });
        for i in 0..8 {
            let ([x, y], [width, height]) = ([30 + i * 311 % 780, 30 + i * 173 % 420], WINDOW);
            self.place(shadow, [0, 0, 0, 110], [x - 24, y - 18]);
            self.rectangle([40, 70, 140, 220], [x, y, width, 28]);
            self.rectangle([246, 246, 242, 255], [x, y + 28, width, height - 28]);
            self.text([255; 4], 14, false, [x + 6, y + 4, 240, 22]);
            (0..7).for_each(|column| self.place(icon, [0; 4], [x + 10 + 60 * column, y + 36]));
            self.text([20, 20, 30, 255], 13, false, [x + 8, y + 92, width - 16, height - 100]);
        }
        self.scene
    }
}

/// Draws a whole scene.
pub type Painter<'a> = Box<dyn FnMut() + 'a>;
