//! Runs a page's operators, and keeps what they show.

use std::collections::BTreeSet;
use std::rc::Rc;

use hayro_interpret::hayro_syntax::content::UntypedIter;
use hayro_interpret::hayro_syntax::object::{self, Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_interpret::hayro_syntax::page::{Page, Resources};

use super::layers::{self, Layers};
use super::lettering::{TextState, Typesetter};
use super::paint::Paint;
use super::path::{Path, bounds, extent, filled, is_box_round};
use super::{damaged, guard};
use crate::geometry::{Affine, Curve, Rect, Ring};
use crate::model::Style;
use crate::read::drawing::{Drawing, StyledCurve};
use crate::read::text::{excerpt, quoted};
use crate::{Error, Result, limits};

/// Put after a stream's operators. The library stops at a fault as it does at the end, and this tells them apart.
const LAST: &[u8] = b"hornero_end";

/// Operators that change neither a shape nor what it means.
const HARMLESS: [&[u8]; 12] = [b"w", b"J", b"j", b"M", b"ri", b"i", b"MP", b"DP", b"BX", b"EX", b"d0", b"d1"];

/// In millimetres. A line that sticks out of its clip by less is whole, as far as anyone can see.
const SLACK: f64 = 1.0;

const MOST_TAGS: usize = 64;
const WHITE: [u8; 3] = [255; 3];

/// The work done on a file so far.
#[derive(Default)]
pub struct Budget {
    operations: u64,
    bytes: u64,
    segments: u64,
}

#[derive(Default)]
pub struct Found {
    pub drawing: Drawing,
    pub images: usize,
    /// The hidden layers that have lines on them.
    pub hidden: BTreeSet<String>,
    /// Curves that do not show at all, and those that show in part.
    unseen: usize,
    cropped: usize,
    unknown: BTreeSet<String>,
}

#[derive(Clone)]
struct State {
    /// To millimetres.
    transform: Affine,
    paint: Paint,
    text: TextState,
    /// The bounds of what the page and all clips leave, and the last clip's own curves.
    visible: Rect,
    clip: Rc<[Curve]>,
}

/// What marked content says of all that lies in it.
#[derive(Clone, Default)]
struct Marking {
    layer: Option<String>,
    tags: Vec<String>,
    name: Option<String>,
    /// The names of the layers that hide it.
    hidden_by: Option<Vec<String>>,
}

pub struct Walk<'a, 'b> {
    layers: &'b Layers<'b>,
    budget: &'b mut Budget,
    typesetter: Typesetter<'a>,
    paper: Rect,
    state: State,
    marking: Marking,
    /// The forms being drawn, from the outermost.
    forms: Vec<ObjectIdentifier>,
    found: Found,
}

impl Found {
    pub fn with_warnings(self) -> Drawing {
        let mut drawing = self.drawing;
        let counts = [
            ("skipped images, which have no outline", self.images),
            ("skipped lines that lie off the page or are clipped away", self.unseen),
            ("lines that run off the page or out of a clip, as on one tile of many, and are read whole", self.cropped),
        ];
        drawing
            .warnings
            .extend(counts.iter().filter(|(_, count)| *count > 0).map(|(what, count)| format!("{what}: {count}")));
        let lists = [
            ("skipped hidden layers, which --sizes or --cut can choose", self.hidden),
            ("skipped operators that are not known", self.unknown),
        ];
        let worded =
            |(what, names): &(&str, BTreeSet<String>)| format!("{what}: {}", quoted(names.iter().map(String::as_str)));
        drawing.warnings.extend(lists.iter().filter(|(_, names)| !names.is_empty()).map(worded));
        drawing
    }
}

impl<'a, 'b> Walk<'a, 'b> {
    pub fn page(
        page: &Page<'a>,
        transform: Affine,
        paper: Rect,
        layers: &'b Layers,
        budget: &'b mut Budget,
    ) -> Result<Found> {
        let state =
            State { transform, paint: Paint::default(), text: TextState::default(), visible: paper, clip: Rc::new([]) };
        let (typesetter, marking) = (Typesetter::new(page.xref()), Marking::default());
        let mut walk =
            Self { layers, budget, typesetter, paper, state, marking, forms: Vec::new(), found: Found::default() };
        let (streams, count): (Vec<Stream>, usize) = match page.raw().get::<Array>("Contents") {
            Some(several) => (several.iter().collect(), several.raw_iter().count()),
            None => (page.raw().get("Contents").into_iter().collect(), page.raw().get_ref("Contents").iter().count()),
        };
        if streams.len() < count {
            return Err(damaged("part of the page is missing"));
        }
        walk.run(&streams, page.resources())?;
        let Self { mut found, typesetter, .. } = walk;
        (found.drawing.texts, found.drawing.page) = (typesetter.finish(), Some(paper));
        Ok(found)
    }

    fn run(&mut self, streams: &[Stream<'a>], resources: &Resources<'a>) -> Result<()> {
        let mut bytes = Vec::new();
        for stream in streams {
            let operators = guard::operators(stream)?;
            self.budget.bytes += operators.len() as u64;
            limits::PDF_BYTES.check(self.budget.bytes)?;
            bytes.extend(operators.into_iter().chain([b'\n']));
        }
        bytes.extend(LAST);
        let (mut states, mut markings, mut path, mut clips) = (Vec::new(), Vec::new(), Path::default(), false);
        let mut instructions = UntypedIter::new(&bytes);
        while let Some(instruction) = instructions.next() {
            let (operator, operands): (&[u8], Vec<&Object>) = (instruction.operator, instruction.operands().collect());
            let number =
                |operand: &&Object| if let Object::Number(number) = operand { Some(number.as_f64()) } else { None };
            let numbers: Vec<f64> = operands.iter().filter_map(number).collect();
            let malformed =
                || damaged(&format!("the operator `{}` has the wrong operands", String::from_utf8_lossy(operator)));
            self.budget.operations += 1;
            limits::PDF_OPERATIONS.check(self.budget.operations)?;
            limits::PDF_DEPTH.check((states.len() + markings.len()) as u64)?;
            match operator {
                LAST => return Ok(()),
                b"m" | b"l" | b"c" | b"v" | b"y" | b"re" | b"h" => {
                    self.count_segments(if operator == b"re" { 4 } else { u64::from(operator != b"m") })?;
                    path.obey(operator, &numbers, self.state.transform).then_some(()).ok_or_else(malformed)?;
                }
                b"S" | b"s" | b"f" | b"F" | b"f*" | b"B" | b"B*" | b"b" | b"b*" | b"n" => {
                    self.end_path(operator, &mut path, std::mem::take(&mut clips))?;
                }
                b"W" | b"W*" => clips = true,
                b"q" => states.push(self.state.clone()),
                b"Q" => states.pop().into_iter().for_each(|saved| self.state = saved),
                b"cm" => self.state.transform *= Affine::new(numbers.try_into().map_err(|_| malformed())?),
                b"G" | b"g" | b"RG" | b"rg" | b"K" | b"k" | b"CS" | b"cs" | b"SC" | b"sc" | b"SCN" | b"scn" | b"d"
                | b"gs" => {
                    self.state.paint.obey(operator, &operands, &numbers, resources);
                }
                b"BMC" | b"BDC" => {
                    markings.push(self.marking.clone());
                    self.mark(&operands, resources);
                }
                b"EMC" => markings.pop().into_iter().for_each(|outer| self.marking = outer),
                b"Do" => self.object(operands.first().copied(), resources)?,
                b"BI" => self.found.images += 1,
                b"sh" => self.shade()?,
                b"BT" => self.typesetter.discard(),
                b"ET" => self.end_text(resources)?,
                [b'T', _] | b"'" | b"\"" => self.typesetter.note(operator, &operands, &mut self.state.text),
                _ if HARMLESS.contains(&operator) || self.found.unknown.len() > 20 => {}
                _ => _ = self.found.unknown.insert(excerpt(&String::from_utf8_lossy(operator))),
            }
        }
        Err(damaged("the page's operators break off"))
    }

    fn count_segments(&mut self, count: u64) -> Result<()> {
        self.budget.segments += count;
        limits::DRAWING_SEGMENTS.check(self.budget.segments)
    }

    fn end_text(&mut self, resources: &Resources<'a>) -> Result<()> {
        let style = Style::new(self.marking.layer.clone(), Some(self.state.paint.fill.colour));
        match self.marking.hidden_by {
            Some(_) => self.typesetter.discard(),
            None => self.typesetter.set(resources, self.state.transform, style, self.state.visible),
        }
        limits::ENTITIES.check(self.typesetter.count() as u64)
    }

    fn mark(&mut self, operands: &[&Object], resources: &Resources) {
        match operands {
            [Object::Name(tag), Object::Name(key)] if tag.as_str() == "OC" => {
                resources.properties.get::<Dict>(key).into_iter().for_each(|group| self.enter_layer(&group));
            }
            [Object::Name(tag), Object::Dict(own)]
                if tag.as_str() == "Hornero" && self.marking.tags.len() < MOST_TAGS =>
            {
                self.marking.tags.extend(own.get::<Name>("Role").map(|role| excerpt(role.as_str())));
                self.marking.name = layers::words(own, "Piece");
            }
            _ => {}
        }
    }

    /// The innermost layer is a curve's own, and the others are its tags. One that several share has only tags.
    fn enter_layer(&mut self, group: &Dict) {
        let (mut membership, marking) = (self.layers.membership(group), &mut self.marking);
        if membership.is_hidden {
            marking.hidden_by.get_or_insert_with(|| membership.names.clone());
        }
        if membership.names.len() == 1 {
            membership.names = std::mem::replace(&mut marking.layer, membership.names.pop()).into_iter().collect();
        }
        marking.tags.extend(membership.names);
        marking.tags.truncate(MOST_TAGS);
    }

    /// An image or a form.
    fn object(&mut self, name: Option<&Object>, resources: &Resources<'a>) -> Result<()> {
        let Some(Object::Name(name)) = name else { return Err(damaged("an object is drawn with no name")) };
        let missing = || damaged(&format!("the object `{}` is missing", excerpt(name.as_str())));
        let stream = resources.get_x_object(name).ok_or_else(missing)?;
        let dict = stream.dict();
        if dict.get::<Name>("Subtype").is_some_and(|kind| kind.as_str() == "Image") {
            self.found.images += 1;
            return Ok(());
        }
        if self.forms.contains(&stream.obj_id()) {
            return Err(damaged(&format!("the form `{}` is inside itself", excerpt(name.as_str()))));
        }
        self.forms.push(stream.obj_id());
        limits::NESTING_DEPTH.check(self.forms.len() as u64)?;
        // Opening a form costs as much as many operations do.
        self.budget.operations += 20;
        let outer = (self.state.clone(), self.marking.clone());
        dict.get::<Dict>("OC").into_iter().for_each(|group| self.enter_layer(&group));
        self.state.transform *= dict.get::<[f64; 6]>("Matrix").map_or(Affine::IDENTITY, Affine::new);
        if let Some(object::Rect { x0, y0, x1, y1 }) = dict.get("BBox") {
            let own = self.state.transform.transform_rect_bbox(Rect { x0, y0, x1, y1 });
            self.state.visible = self.state.visible.intersect(own);
        }
        let own = dict.get::<Dict>("Resources").map(Resources::new);
        self.run(std::slice::from_ref(&stream), own.as_ref().unwrap_or(resources))?;
        (self.state, self.marking) = outer;
        self.forms.pop();
        Ok(())
    }

    fn end_path(&mut self, operator: &[u8], path: &mut Path, clips: bool) -> Result<()> {
        if matches!(operator[0], b's' | b'b') {
            path.close();
        }
        let (curves, kind) = (path.take(), operator[0].to_ascii_lowercase());
        if !curves.iter().flat_map(|curve| &curve.segments).all(|segment| segment.is_well_formed(limits::COORDINATE)) {
            let problem = format!("a path is not within the limit of {:e} mm", limits::COORDINATE);
            return Err(Error::new(problem, "correct it, or export the pattern again"));
        }
        let clip: Option<Rc<[Curve]>> = clips.then(|| curves.iter().cloned().map(filled).collect());
        let even_odd = matches!(kind, b'f' | b'b').then(|| operator.ends_with(b"*"));
        if let Some(style) = self.state.paint.style(matches!(kind, b's' | b'b'), even_odd, self.state.transform) {
            self.paint(curves, style)?;
        }
        if let Some((clip, own)) = clip.and_then(|clip| extent(&clip).map(|own| (clip, own))) {
            // A box that takes nothing away leaves the clip its shape.
            if !matches!(&clip[..], [only] if is_box_round(only, self.state.visible, SLACK)) {
                self.state.clip = clip;
            }
            self.state.visible = self.state.visible.intersect(own);
        }
        Ok(())
    }

    /// A gradient covers the clip.
    fn shade(&mut self) -> Result<()> {
        let Some(style) = self.state.paint.style(false, Some(false), self.state.transform) else { return Ok(()) };
        self.paint(vec![(&Ring::rectangle(self.paper)).into()], style)
    }

    fn paint(&mut self, mut curves: Vec<Curve>, style: Style) -> Result<()> {
        if let Some(names) = &self.marking.hidden_by {
            self.found.hidden.extend(names.iter().filter(|_| !curves.is_empty()).cloned());
            return Ok(());
        }
        let Some(fill) = style.bare_fill() else { return self.keep(curves, style) };
        let covers = |area: Rect| matches!(&curves[..], [only] if is_box_round(only, area, SLACK));
        if covers(self.state.visible) && !self.state.clip.is_empty() {
            // All that shows is the shape of the clip.
            curves = self.state.clip.to_vec();
            self.count_segments(curves.iter().map(|curve| curve.segments.len() as u64).sum())?;
        }
        let is_backdrop = matches!(&curves[..], [only] if is_box_round(only, self.paper, SLACK));
        if is_backdrop || (fill.colour == WHITE && self.found.drawing.curves.is_empty()) {
            return Ok(());
        }
        self.keep(curves.into_iter().filter(|curve| curve.as_dot().is_none()).map(filled).collect(), style)
    }

    fn keep(&mut self, curves: Vec<Curve>, mut style: Style) -> Result<()> {
        let (Found { drawing, unseen, cropped, .. }, Marking { layer, tags, name, .. }) =
            (&mut self.found, &self.marking);
        style.layer = layer.clone();
        // Some programs fill a shape and then stroke it, where others do both at once.
        let last = drawing.curves.len().saturating_sub(curves.len());
        let is_fill_of = |(drawn, curve): (&StyledCurve, &Curve)| {
            drawn.style.bare_fill().is_some() && drawn.style.layer == *layer && drawn.curve == filled(curve.clone())
        };
        if style.fill.is_none()
            && !curves.is_empty()
            && curves.len() <= drawing.curves.len()
            && drawing.curves[last..].iter().zip(&curves).all(is_fill_of)
        {
            style.fill = drawing.curves.drain(last..).next().and_then(|drawn| drawn.style.fill);
            style.fill.iter_mut().for_each(|fill| fill.bare = false);
        }
        let ink = if style.bare_fill().is_some() { &self.state.paint.fill } else { &self.state.paint.line };
        let tags: Vec<String> =
            tags.iter().cloned().chain(ink.spot()).chain(style.dashes.is_some().then(|| "dashed".into())).collect();
        let (figure, visible) = (Some(drawing.curves.len() as u32), self.state.visible);
        for curve in curves {
            let (own, room) = (
                curve.as_dot().map_or_else(|| bounds(&curve), |at| Rect::from_points(at, at)),
                visible.inflate(SLACK, SLACK),
            );
            if visible.is_zero_area() || !room.overlaps(own) {
                *unseen += 1;
                continue;
            }
            *cropped += usize::from(!room.contains_rect(own));
            let list = if curve.as_dot().is_some() { &mut drawing.points } else { &mut drawing.curves };
            list.push(StyledCurve {
                name: name.clone(),
                tags: tags.clone(),
                figure,
                ..StyledCurve::new(curve, style.clone())
            });
        }
        limits::ENTITIES.check((drawing.curves.len() + drawing.points.len()) as u64)
    }
}
