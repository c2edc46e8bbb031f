//! Takes seeded photos of hides whose true outline is known.
//!
//! Light is added up in linear units, as it is in a room. Then come the lens, the sensor's noise and JPEG.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;

use super::plane::TestPlane;
use crate::geometry::{Affine, Point, Rect, Region, Ring, Vec2};

pub type Rgb = [u8; 3];

pub const BLACK: Rgb = [34, 32, 33];
pub const BROWN: Rgb = [122, 70, 42];
pub const CREAM: Rgb = [226, 212, 186];
pub const GREY: Rgb = [140, 140, 142];
pub const WHITE: Rgb = [228, 228, 226];
pub const STEEL: Rgb = [165, 168, 174];

const HIDES: [Rgb; 11] = [
    BLACK,
    BROWN,
    CREAM,
    [70, 45, 33],
    [170, 105, 55],
    [205, 165, 120],
    [120, 35, 40],
    [40, 52, 90],
    [75, 88, 55],
    [232, 224, 206],
    [200, 150, 45],
];
const PLYWOOD: Rgb = [205, 180, 140];
const TABLES: [Rgb; 8] =
    [WHITE, [238, 238, 240], [200, 202, 200], [160, 163, 168], [45, 110, 80], [55, 90, 150], [42, 44, 48], PLYWOOD];
const FLOORS: [Rgb; 5] = [[78, 78, 84], [130, 126, 118], [110, 75, 50], [175, 170, 160], [35, 35, 38]];
const RULERS: [Rgb; 4] = [STEEL, [225, 195, 60], [200, 165, 110], [240, 240, 235]];
const SKINS: [Rgb; 3] = [[228, 178, 150], [190, 135, 100], [115, 75, 55]];

/// All lengths are millimetres on the table, from its near left corner.
pub struct Shot {
    pub seed: u64,
    pub columns: usize,
    pub outline: Ring,
    pub holes: Vec<Ring>,
    pub hide: Rgb,
    /// By what share the fine grain and the broad mottling change the hide's colour.
    pub grain: f32,
    pub mottling: f32,
    pub table: Rgb,
    pub size: (f64, f64),
    /// Without one, the table fills the picture.
    pub floor: Option<Rgb>,
    /// In radians: the camera's lean forwards and sideways, and its turn about its own axis.
    pub tilt: [f64; 3],
    /// The shadow of the hide's own edge.
    pub lift: Option<Vec2>,
    pub shadows: Vec<Shadow>,
    pub glare: Option<Glare>,
    /// Rulers, hands and lines, from the lowest up.
    pub things: Vec<(Region, Rgb)>,
}

pub struct Shadow {
    pub shape: Ring,
    /// The share of the light that it keeps off.
    pub depth: f32,
    pub softness: f64,
}

pub struct Glare {
    pub centre: Point,
    pub radius: f64,
    /// At its peak, as a share of white.
    pub strength: f32,
}

fn between(random: &mut Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * random.f64()
}

fn pick(random: &mut Rng, colours: &[Rgb]) -> Rgb {
    colours[random.usize(..colours.len())].map(|part| part.saturating_add_signed(random.i8(-4..=4)))
}

/// A colour that a person could tell from `other` at a glance.
fn unlike(random: &mut Rng, colours: &[Rgb], other: Rgb) -> Rgb {
    loop {
        let colour = pick(random, colours);
        if (0..3).any(|part| colour[part].abs_diff(other[part]) >= 20) {
            return colour;
        }
    }
}

pub fn ellipse(centre: Point, radii: (f64, f64), turn: f64) -> Ring {
    let circle = Ring::new((0..60).map(|step| Vec2::from_angle(f64::from(step) * TAU / 60.0).to_point()));
    circle.transformed(Affine::scale_non_uniform(radii.0, radii.1).then_rotate(turn).then_translate(centre.to_vec2()))
}

pub fn bar(centre: Point, length: f64, width: f64, turn: f64) -> Ring {
    Ring::rectangle(Rect::from_center_size(Point::ZERO, (length, width)))
        .transformed(Affine::rotate(turn).then_translate(centre.to_vec2()))
}

pub fn pen_ring(centre: Point, radius: f64, width: f64) -> Region {
    let disc = |radius: f64| Region::enclosed_by([&ellipse(centre, (radius, radius), 0.0)]);
    disc(radius + width / 2.0).difference(&disc(radius - width / 2.0))
}

/// Fingers that reach to `tips`, and an arm that leaves the picture in the direction `away`.
pub fn hand(tips: Point, away: f64) -> Region {
    let at =
        |along: f64, across: f64| tips + Vec2::from_angle(away) * along + Vec2::from_angle(away).turn_90() * across;
    let mut parts: Vec<Ring> = [-33.0, -11.0, 11.0, 33.0].map(|side| ellipse(at(55.0, side), (55.0, 9.0), away)).into();
    parts.extend([ellipse(at(125.0, 0.0), (60.0, 46.0), away), bar(at(1150.0, 0.0), 2000.0, 62.0, away)]);
    Region::enclosed_by(&parts)
}

/// A body with four legs, a neck to the right and a wavy edge.
fn hide_outline(random: &mut Rng, width: f64) -> Ring {
    let limbs = [0.0, 0.8, 2.35, 3.93, 5.48]
        .map(|angle| (angle + between(random, -0.1, 0.1), between(random, 0.18, 0.42), between(random, 0.09, 0.18)));
    let waves =
        [3.0, 5.0, 9.0, 17.0, 29.0].map(|turns| (turns, between(random, 0.0, TAU), random.f64() * 0.16 / turns));
    let point = |step: u32| {
        let angle = f64::from(step) * TAU / 720.0;
        let limb = |(at, length, breadth): (f64, f64, f64)| {
            length * (-(((angle - at + PI).rem_euclid(TAU) - PI) / breadth).powi(2)).exp()
        };
        let wave = |(turns, phase, height): (f64, f64, f64)| height * (turns * angle + phase).sin();
        (Vec2::from_angle(angle) * (1.0 + limbs.map(limb).iter().chain(&waves.map(wave)).sum::<f64>())).to_point()
    };
    let shape = Ring::new((0..720).map(point));
    let shape = shape.transformed(
        Affine::scale_non_uniform(1.0, between(random, 0.65, 0.85)).then_rotate(between(random, -0.15, 0.15)),
    );
    shape.transformed(Affine::translate(-shape.bounds().center().to_vec2()).then_scale(width / shape.bounds().width()))
}

impl Shot {
    /// A brown hide on a white table that fills the picture, square on, with nothing to confuse it.
    pub fn plain(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let width = between(random, 900.0, 1500.0);
        let outline = hide_outline(random, width);
        let margin = |random: &mut Rng| between(random, 0.1, 0.25) * width;
        let size = ((width + margin(random)).round(), (outline.bounds().height() + margin(random)).round());
        let centre = Point::new(size.0 / 2.0, size.1 / 2.0) + Vec2::from_angle(random.f64() * TAU) * 0.02 * width;
        let hole = |number: u32| {
            let at =
                centre + Vec2::from_angle(2.0 * f64::from(number) + random.f64()) * between(random, 0.1, 0.18) * width;
            ellipse(at, (between(random, 5.0, 35.0), between(random, 4.0, 20.0)), random.f64() * PI)
        };
        Self {
            seed,
            columns: 1000,
            outline: outline.transformed(Affine::translate(centre.to_vec2())),
            holes: (0..(seed % 4) as u32).map(hole).collect(),
            hide: BROWN,
            grain: 0.03,
            mottling: 0.05,
            table: WHITE,
            size,
            floor: None,
            tilt: [0.0; 3],
            lift: None,
            shadows: Vec::new(),
            glare: None,
            things: Vec::new(),
        }
    }

    /// Whatever a workshop might do to it. `docs/leather.md` lists the chances.
    pub fn random(seed: u64) -> Self {
        let mut shot = Self::plain(seed);
        let random = &mut Rng::with_seed(!seed);
        let bounds = shot.outline.bounds();
        let anywhere =
            |random: &mut Rng| Point::new(between(random, bounds.x0, bounds.x1), between(random, bounds.y0, bounds.y1));
        shot.columns = random.usize(1000..1400);
        shot.hide = pick(random, &HIDES);
        shot.table = unlike(random, &TABLES, shot.hide);
        (shot.grain, shot.mottling) = (0.01 + 0.06 * random.f32(), 0.02 + 0.08 * random.f32());
        shot.floor = random.bool().then(|| unlike(random, &FLOORS, shot.table));
        if shot.floor.is_some() && random.f64() < 0.7 {
            shot.tilt = [between(random, -0.1, 0.4), between(random, -0.15, 0.15), between(random, -0.1, 0.1)];
        }
        shot.lift = (random.f64() < 0.6).then(|| Vec2::from_angle(random.f64() * TAU) * between(random, 1.0, 6.0));
        for (chance, softness) in [(0.35, (8.0, 60.0)), (0.2, (1.0, 5.0))] {
            if random.f64() < chance {
                let (at, turn) = (anywhere(random), random.f64() * TAU);
                let shape = match random.u8(..3) {
                    0 => bar(at + Vec2::from_angle(turn) * 2500.0, 5000.0, 9000.0, turn),
                    1 => bar(at, 9000.0, between(random, 60.0, 300.0), turn),
                    _ => ellipse(at, (between(random, 100.0, 400.0), between(random, 80.0, 200.0)), turn),
                };
                let softness = between(random, softness.0, softness.1);
                shot.shadows.push(Shadow { shape, depth: 0.3 + 0.45 * random.f32(), softness });
            }
        }
        shot.glare = (random.f64() < 0.25).then(|| Glare {
            centre: anywhere(random),
            radius: between(random, 50.0, 200.0),
            strength: 0.05 + 0.45 * random.f32().powi(2),
        });
        if random.f64() < 0.08 { shot.obstructed() } else { shot }
    }

    /// With a ruler or a hand across some part of the edge.
    pub fn obstructed(mut self) -> Self {
        let random = &mut Rng::with_seed(self.seed + 2000);
        let on_edge = self.outline.points()[random.usize(..self.outline.points().len())];
        let outwards = (on_edge - self.outline.bounds().center()).atan2();
        self.things = vec![if random.bool() {
            let ruler = bar(on_edge, between(random, 300.0, 500.0), between(random, 22.0, 35.0), random.f64() * PI);
            (Region::enclosed_by([&ruler]), pick(random, &RULERS))
        } else {
            let tips = on_edge - Vec2::from_angle(outwards) * between(random, 30.0, 130.0);
            (hand(tips, outwards + between(random, -0.5, 0.5)), pick(random, &SKINS))
        }];
        self
    }

    pub fn truth(&self) -> Region {
        Region::enclosed_by([&self.outline]).difference(&Region::enclosed_by(&self.holes))
    }

    pub fn rows(&self) -> usize {
        self.columns * 3 / 4
    }

    /// Where a pinhole camera, a little farther off than the table is long, sees a point.
    pub fn pixel_of(&self, point: Point) -> Point {
        let (length, width) = self.size;
        let project = |point: Point| {
            let ([forwards, sideways, turn], at) = (self.tilt, point - Point::new(length / 2.0, width / 2.0));
            let (y, depth) = (at.y * forwards.cos(), at.y * forwards.sin());
            let (x, depth) =
                (at.x * sideways.cos() - depth * sideways.sin(), at.x * sideways.sin() + depth * sideways.cos());
            Affine::rotate(turn) * (Vec2::new(x, -y) / (1.0 + depth / (1.3 * length))).to_point()
        };
        let corners = [(0.0, 0.0), (length, 0.0), (length, width), (0.0, width)].map(|corner| project(corner.into()));
        let seen = Ring::new(corners).bounds();
        let zoom = (self.columns as f64 / seen.width()).min(self.rows() as f64 / seen.height());
        let zoom = zoom * if self.floor.is_some() { 0.93 } else { 1.0 };
        Point::new(self.columns as f64 / 2.0, self.rows() as f64 / 2.0) + (project(point) - seen.center()) * zoom
    }

    /// In pixels, at the middle of the table.
    fn millimetre(&self) -> f64 {
        let centre = Point::new(self.size.0 / 2.0, self.size.1 / 2.0);
        self.pixel_of(centre).distance(self.pixel_of(centre + (1.0, 0.0)))
    }

    fn cover(&self, region: &Region) -> TestPlane {
        // What is far off the table may be behind the camera.
        let near = Rect::from_origin_size(Point::ZERO, self.size).inflate(0.5 * self.size.0, 0.5 * self.size.0);
        let region = region.intersection(&Region::enclosed_by([&Ring::rectangle(near)]));
        let rings = region.rings().map(|ring| Ring::new(ring.points().iter().map(|&point| self.pixel_of(point))));
        TestPlane::covered(self.columns, self.rows(), rings)
    }

    /// The red, green and blue that each pixel reflects, and the share of it that is not bare table.
    fn surfaces(&self, random: &mut Rng) -> ([TestPlane; 3], TestPlane) {
        let (columns, rows) = (self.columns, self.rows());
        let mut noise = |across: f64, down: f64| TestPlane::noise(columns, rows, across, down, random);
        let (fine, broad) = (noise(2.0, 2.0), noise(60.0, 60.0));
        let is_wood = self.table[0] > self.table[2].saturating_add(40);
        let (figure, depth) = if is_wood { (noise(120.0, 5.0), 0.07) } else { (noise(25.0, 25.0), 0.015) };
        let mut colours = [0; 3].map(|_| TestPlane::filled(columns, rows, 0.0));
        let mut lay = |cover: &TestPlane, colour: Rgb, texture: &dyn Fn(usize) -> f32| {
            for (plane, part) in colours.iter_mut().zip(colour) {
                plane.change(|index, under| match cover.values[index] {
                    0.0 => under,
                    share => under + share * ((f32::from(part) / 255.0 * (1.0 + texture(index))).powi(2) - under),
                });
            }
        };
        let everywhere = TestPlane::filled(columns, rows, 1.0);
        let table = match self.floor {
            Some(floor) => {
                lay(&everywhere, floor, &|index| 0.05 * fine.values[index] - 0.08 * broad.values[index]);
                self.cover(&Region::enclosed_by([&Ring::rectangle(Rect::from_origin_size(Point::ZERO, self.size))]))
            }
            None => everywhere,
        };
        lay(&table, self.table, &|index| depth * figure.values[index]);
        let mut raised = self.cover(&self.truth());
        lay(&raised, self.hide, &|index| self.grain * fine.values[index] + self.mottling * broad.values[index]);
        for (shape, colour) in &self.things {
            let cover = self.cover(shape);
            lay(&cover, *colour, &|index| 0.02 * fine.values[index]);
            raised.change(|index, share| share.max(cover.values[index]));
        }
        (colours, raised)
    }

    /// The share of the lamp's light that reaches each pixel.
    fn lamplight(&self, raised: &TestPlane) -> TestPlane {
        let mut light = TestPlane::filled(self.columns, self.rows(), 1.0);
        for Shadow { shape, depth, softness } in &self.shadows {
            let shade = self.cover(&Region::enclosed_by([shape])).blurred(softness * self.millimetre());
            light.change(|index, light| light.min(1.0 - depth * shade.values[index]));
        }
        if let Some(lift) = self.lift {
            let shade = self.cover(&self.truth().transformed(Affine::translate(lift)));
            let shade = shade.blurred(0.6 * lift.hypot() * self.millimetre());
            light.change(|index, light| light * (1.0 - 0.55 * shade.values[index] * (1.0 - raised.values[index])));
        }
        light
    }

    pub fn image(&self) -> RgbImage {
        let random = &mut Rng::with_seed(self.seed + 1000);
        let (colours, raised) = self.surfaces(random);
        let lamplight = self.lamplight(&raised);
        let (slope, fall_off) =
            (Vec2::from_angle(random.f64() * TAU) * between(random, 0.0, 0.45), between(random, 0.1, 0.8));
        let (cast, blur, noise) = (0.1 * (random.f32() - 0.4), between(random, 0.4, 1.0), 2.0 + 9.0 * random.f32());
        let glare = self
            .glare
            .as_ref()
            .map(|glare| (self.pixel_of(glare.centre), glare.radius * self.millimetre(), glare.strength));
        let (mut lamp, mut shine) = (lamplight.clone(), raised);
        let point = |index: usize| Point::new((index % self.columns) as f64, (index / self.columns) as f64);
        lamp.change(|index, light| {
            let off = (point(index) - Point::new(self.columns as f64, self.rows() as f64).midpoint(Point::ZERO))
                / self.columns as f64;
            light * ((1.0 + off.dot(slope)) * (1.0 - fall_off * off.hypot2())) as f32
        });
        shine.change(|index, raised| {
            let fade = |centre: Point, radius: f64| {
                (-2.0 * point(index).distance_squared(centre) / (radius * radius)).exp() as f32
            };
            glare.map_or(0.0, |(centre, radius, strength)| strength * fade(centre, radius) * (0.2 + 0.8 * raised))
        });
        // The lamp is warm or cool, and shade is a little bluer than light.
        let mut blueness = [-1.0, 0.0, 1.0].into_iter();
        let colours = colours.map(|mut plane| {
            let blueness = blueness.next().unwrap_or_default();
            plane.change(|index, reflected| {
                let tint = 1.0 + blueness * (0.08 * (1.0 - lamplight.values[index]) - cast);
                (reflected * lamp.values[index] + shine.values[index]) * tint
            });
            let mut plane = plane.blurred(blur);
            plane.change(|_, light| 255.0 * light.max(0.0).sqrt() + noise * (random.f32() - random.f32()));
            plane
        });
        with_coarse_tint(&colours)
    }

    pub fn jpeg(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let quality = Rng::with_seed(self.seed).u8(65..95);
        JpegEncoder::new_with_quality(&mut bytes, quality).encode_image(&self.image()).unwrap();
        bytes
    }
}

/// Cameras keep one tint for each two by two pixels, which the encoder here does not do.
fn with_coarse_tint([red, green, blue]: &[TestPlane; 3]) -> RgbImage {
    let (columns, rows) = (red.columns, red.values.len() / red.columns);
    let light = |index: usize| 0.299 * red.values[index] + 0.587 * green.values[index] + 0.114 * blue.values[index];
    RgbImage::from_fn(columns as u32, rows as u32, |x, y| {
        let (x, y) = (x as usize, y as usize);
        let (left, right, top, bottom) =
            (x & !1, (x | 1).min(columns - 1), (y & !1) * columns, (y | 1).min(rows - 1) * columns);
        let (a, b, c, d) = (top + left, top + right, bottom + left, bottom + right);
        let own = light(y * columns + x) - (light(a) + light(b) + light(c) + light(d)) / 4.0;
        let part = |TestPlane { values, .. }: &TestPlane| {
            (own + (values[a] + values[b] + values[c] + values[d]) / 4.0 + 0.5) as u8
        };
        [part(red), part(green), part(blue)].into()
    })
}
