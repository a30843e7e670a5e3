//! Random expressions.

use super::{
    dice::Dice,
    job::{Recipe, Source, any_op, assert_same_pixels},
    pixels::{any_format, any_pixels, with_plain_nans},
};
use overblend::{Backend, Expr, Format, ImageMut, Op};

#[derive(Clone, Debug)]
pub enum Tree {
    Destination,
    Layer {
        source: Source,
        x: i32,
        y: i32,
    },
    /// 0 darkens, 1 dissolves and 2 is opaque.
    Unary {
        kind: usize,
        factor: f32,
        of: Box<Tree>,
    },
    Binary {
        op: Op,
        src: Box<Tree>,
        dst: Box<Tree>,
    },
    Arithmetic {
        k: [f32; 4],
        a: Box<Tree>,
        b: Box<Tree>,
    },
}

/// A destination, and an expression to render on it.
#[derive(Clone, Debug)]
pub struct Scene {
    pub format: Format,
    pub width: usize,
    pub height: usize,
    pub dst: Vec<u8>,
    pub tree: Tree,
}

/// How to fill in a tree.
pub struct Grammar<'a> {
    pub op: &'a dyn Fn(&mut Dice) -> Op,
    /// Makes a source of the given width and height.
    pub source: &'a dyn Fn(&mut Dice, usize, usize) -> Source,
    pub largest_factor: f64,
    /// Whether there is arithmetic, and layers have overlaps and blend modes.
    pub has_options: bool,
}

impl Tree {
    pub fn grow(
        dice: &mut Dice,
        grammar: &Grammar,
        leaves: usize,
        (width, height): (usize, usize),
    ) -> Self {
        let grow =
            |dice: &mut Dice, leaves| Box::new(Self::grow(dice, grammar, leaves, (width, height)));
        if dice.one_in(8) {
            let factor = (dice.fraction() * grammar.largest_factor) as f32;
            Self::Unary { kind: dice.below(3), factor, of: grow(dice, leaves) }
        } else if leaves > 1 {
            let any = 1 + dice.below(leaves - 1);
            let in_source = dice.pick(&[1, 1, leaves - 1, any]);
            let op = (grammar.op)(dice);
            let (mut src, dst) = (grow(dice, in_source), grow(dice, leaves - in_source));
            if grammar.has_options && dice.one_in(12) {
                return Self::Arithmetic {
                    k: [(); 4].map(|()| (dice.fraction() * 1.5 - 0.5) as f32),
                    a: src,
                    b: dst,
                };
            } else if let (Self::Layer { source, .. }, true) =
                (&mut *src, grammar.has_options && dice.one_in(5))
            {
                source.recipe = source.recipe.with_options(dice, op);
            }
            Self::Binary { op, src, dst }
        } else if dice.one_in(8) {
            Self::Destination
        } else if dice.one_in(4) {
            Self::Layer { source: (grammar.source)(dice, width, height), x: 0, y: 0 }
        } else {
            let (w, h) = (dice.below(width.min(70) + 1), 1 + dice.below(height.min(6)));
            let (x, y) = (dice.below(width + 8) as i32 - 8, dice.below(height + 1) as i32 - 1);
            Self::Layer { source: (grammar.source)(dice, w, h), x, y }
        }
    }

    pub fn expr(&self) -> Expr<'_> {
        match self {
            Self::Destination => Expr::destination(),
            Self::Layer { source, x, y } => source.layer().at(*x, *y).into(),
            Self::Unary { kind, factor, of } => {
                [Expr::darken, Expr::dissolve, Expr::opaque][*kind](of.expr(), *factor)
            }
            Self::Binary { op, src, dst } => src.expr().apply(*op, dst.expr()),
            Self::Arithmetic { k, a, b } => a.expr().arithmetic(b.expr(), *k),
        }
    }
}

impl Scene {
    /// Any operators, formats, effects and bits.
    pub fn any(dice: &mut Dice) -> Self {
        let format = any_format(dice);
        let (width, height) = dice.pick(&[(5, 1), (48, 2), (70, 3), (300, 2), (20, 40), (530, 17)]);
        let source = |dice: &mut Dice, width, height| {
            let recipe = Recipe::any(dice, format);
            let recipe = if dice.one_in(2) { Recipe::plain(recipe.content) } else { recipe };
            Source::new(dice, recipe, width, height)
        };
        let op = |dice: &mut Dice| {
            let any = any_op(dice);
            dice.pick(&[any, Op::SrcOver, Op::DstOver])
        };
        let most_leaves = dice.pick(&[4, 8, 40]);
        let leaves = 1 + dice.below(most_leaves);
        let tree = Tree::grow(
            dice,
            &Grammar { op: &op, source: &source, largest_factor: 2.0, has_options: true },
            leaves,
            (width, height),
        );
        Self { format, width, height, dst: any_pixels(dice, format.layout(), width * height), tree }
    }

    pub fn draw(&self, draw: impl FnOnce(ImageMut<'_>)) -> Vec<u8> {
        let mut pixels = self.dst.clone();
        draw(
            ImageMut::new(&mut pixels, self.width as u32, self.height as u32, self.format).unwrap(),
        );
        with_plain_nans(self.format.layout(), pixels)
    }

    pub fn render(&self, backend: Backend) -> Vec<u8> {
        self.draw(|image| image.with_backend(backend).render(&self.tree.expr()).unwrap())
    }

    /// Also renders in two parts, which moves every block boundary and prunes differently.
    pub fn assert_back_ends_and_cuts_agree(&self, cut: usize) {
        let expected = self.render(Backend::SCALAR);
        for backend in Backend::available().skip(1) {
            assert_same_pixels(self.format, &self.render(backend), &expected, || {
                backend.to_string()
            });
        }
        let (cut, width) = ((cut % self.width) as u32, self.width as u32);
        let in_parts = self.draw(|mut image| {
            for (left, width) in [(0, cut), (cut, width - cut)] {
                let mut part = image.sub_image(left, 0, width, self.height as u32).unwrap();
                for (top, mut band) in part.bands(3).unwrap() {
                    band.render(&self.tree.expr().translate(-(left as i32), -(top as i32)))
                        .unwrap();
                }
            }
        });
        assert_same_pixels(self.format, &in_parts, &expected, || format!("cut at {cut}"));
    }
}
